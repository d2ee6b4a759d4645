/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/sync/gsthdrtimecode.h"

/* A feed that returns after a loss may be a slip away from the count, which is then kept. */
#define MAX_SLIP 2

static gint64
frames_between (const GstVideoTimeCode *from, const GstVideoTimeCode *to)
{
  return (gint64) gst_video_time_code_frames_since_daily_jam (to) -
      (gint64) gst_video_time_code_frames_since_daily_jam (from);
}

void
gst_hdr_timecode_read (GstHdrTimecode *timecode, GstBuffer *buffer)
{
  const GstVideoTimeCodeMeta *meta = gst_buffer_get_video_time_code_meta (buffer);

  if (!meta || !gst_video_time_code_is_valid (&meta->tc) || meta->tc.config.fps_n == 0)
    return;
  timecode->has_jumped |= !timecode->input || frames_between (timecode->input, &meta->tc) != 1;
  g_clear_pointer (&timecode->input, gst_video_time_code_free);
  timecode->input = gst_video_time_code_copy (&meta->tc);
}

static gboolean
has_rate (const GstVideoTimeCode *code, const GstVideoInfo *info)
{
  return gst_util_fraction_compare (
             (gint) code->config.fps_n, (gint) code->config.fps_d, info->fps_n, info->fps_d) == 0;
}

/* The same time of day at the output's rate. NULL if timecode cannot have that rate. */
static GstVideoTimeCode *
convert (const GstVideoTimeCode *from, const GstVideoInfo *info)
{
  GstVideoTimeCode *code = gst_video_time_code_copy (from);
  const guint old_count = (from->config.fps_n + from->config.fps_d - 1) / from->config.fps_d;
  const guint count = (info->fps_n + info->fps_d - 1) / info->fps_d;

  code->config.fps_n = info->fps_n;
  code->config.fps_d = info->fps_d;
  code->frames = from->frames * count / old_count;
  if (info->fps_d != 1001 || count % 30 != 0)
    code->config.flags &= ~GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME;
  if (!gst_video_time_code_is_valid (code))
    g_clear_pointer (&code, gst_video_time_code_free);
  return code;
}

static void
set_from (GstHdrTimecode *timecode, const GstVideoTimeCode *from, const GstVideoInfo *info)
{
  GstVideoTimeCode *code = convert (from, info), *old = timecode->next;

  if (code && old && has_rate (old, info) && ABS (frames_between (old, code)) <= MAX_SLIP) {
    gst_video_time_code_free (code);
    return;
  }
  timecode->next = code;
  g_clear_pointer (&old, gst_video_time_code_free);
}

void
gst_hdr_timecode_write (GstHdrTimecode *timecode, GstBuffer *buffer, const GstVideoInfo *info)
{
  if (timecode->has_jumped)
    set_from (timecode, timecode->input, info);
  else if (timecode->next && !has_rate (timecode->next, info))
    set_from (timecode, timecode->next, info);
  timecode->has_jumped = FALSE;
  for (GstMeta *meta; (meta = gst_buffer_get_meta (buffer, GST_VIDEO_TIME_CODE_META_API_TYPE));)
    gst_buffer_remove_meta (buffer, meta);
  if (timecode->next)
    gst_buffer_add_video_time_code_meta (buffer, timecode->next);
}

void
gst_hdr_timecode_advance (GstHdrTimecode *timecode, gint64 n_frames)
{
  if (timecode->next)
    gst_video_time_code_add_frames (timecode->next, n_frames);
}

void
gst_hdr_timecode_clear (GstHdrTimecode *timecode)
{
  g_clear_pointer (&timecode->input, gst_video_time_code_free);
  g_clear_pointer (&timecode->next, gst_video_time_code_free);
  timecode->has_jumped = FALSE;
}
