/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/ancillary/gsthdrtimecode.h"

/* A feed that returns after a loss may be a slip away from the count, which is then kept. */
#define MAX_SLIP 2
/* Timestamps may have been rounded to a millisecond. In frames. */
#define OFFSET_TOLERANCE 0.125

static guint
labels_per_second (const GstVideoTimeCode *code)
{
  return (code->config.fps_n + code->config.fps_d - 1) / code->config.fps_d;
}

static gboolean
is_drop_frame (const GstVideoTimeCode *code)
{
  return (code->config.flags & GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME) != 0;
}

/* How many labels drop-frame skips at the start of nine minutes in ten (SMPTE ST 12-1). */
static guint
skipped_labels (const GstVideoTimeCode *code)
{
  return is_drop_frame (code) ? labels_per_second (code) / 15 : 0;
}

static gboolean
has_rate (const GstVideoTimeCode *code, guint fps_n, guint fps_d)
{
  return (guint64) code->config.fps_n * fps_d == (guint64) fps_n * code->config.fps_d;
}

/* The shorter way round the day. G_MAXINT if the two do not count alike. */
static gint64
frames_between (const GstVideoTimeCode *from, const GstVideoTimeCode *to)
{
  if (!has_rate (from, to->config.fps_n, to->config.fps_d) ||
      is_drop_frame (from) != is_drop_frame (to))
    return G_MAXINT;

  const gint64 day = 24 * (3600 * (gint64) labels_per_second (to) - 54 * skipped_labels (to));
  const gint64 frames = (gint64) gst_video_time_code_frames_since_daily_jam (to) -
      (gint64) gst_video_time_code_frames_since_daily_jam (from);

  return (frames + day + day / 2) % day - day / 2;
}

const GstVideoTimeCode *
gst_hdr_timecode_read (GstHdrTimecode *timecode, GstBuffer *buffer)
{
  const GstVideoTimeCodeMeta *meta = gst_buffer_get_video_time_code_meta (buffer);

  if (!meta || !gst_video_time_code_is_valid (&meta->tc) || meta->tc.config.fps_n == 0) {
    /* The count has yet to be set, and must be set from this frame's time. */
    if (timecode->has_jumped)
      gst_video_time_code_increment_frame (timecode->input);
    return NULL;
  }
  timecode->has_jumped |= !timecode->input || frames_between (timecode->input, &meta->tc) != 1;
  g_clear_pointer (&timecode->input, gst_video_time_code_free);
  timecode->input = gst_video_time_code_copy (&meta->tc);
  return timecode->input;
}

/* The time of day `offset` after `from`, at the output's rate. NULL if timecode cannot have that
 * rate. */
static GstVideoTimeCode *
convert (const GstVideoTimeCode *from, const GstVideoInfo *info, GstClockTime offset)
{
  GstVideoTimeCode *code = gst_video_time_code_copy (from);
  /* Other labels run 0.1% slow, as they will at 29.97 and 59.94 if none is skipped. */
  const gboolean keeps_time = is_drop_frame (from) || from->config.fps_d != 1001;

  code->config.fps_n = info->fps_n;
  code->config.fps_d = info->fps_d;
  code->config.flags &= ~GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME;
  if (keeps_time && info->fps_d == 1001 && (info->fps_n == 30000 || info->fps_n == 60000))
    code->config.flags |= GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME;

  const guint first = code->seconds == 0 && code->minutes % 10 != 0 ? skipped_labels (code) : 0;
  const gdouble frames =
      (gdouble) from->frames * labels_per_second (code) / labels_per_second (from) +
      (gdouble) offset / GST_SECOND * info->fps_n / info->fps_d + OFFSET_TOLERANCE;

  code->frames = first;
  if (info->fps_n == 0 || !gst_video_time_code_is_valid (code))
    g_clear_pointer (&code, gst_video_time_code_free);
  else
    gst_video_time_code_add_frames (code, MAX ((gint64) frames - first, 0));
  return code;
}

static void
set_from (GstHdrTimecode *timecode, const GstVideoTimeCode *from, const GstVideoInfo *info,
    GstClockTime offset)
{
  GstVideoTimeCode *code = convert (from, info, offset), *old = timecode->next;

  if (code && old && ABS (frames_between (old, code)) <= MAX_SLIP) {
    gst_video_time_code_free (code);
    return;
  }
  timecode->next = code;
  g_clear_pointer (&old, gst_video_time_code_free);
}

void
gst_hdr_timecode_write (
    GstHdrTimecode *timecode, GstBuffer *buffer, const GstVideoInfo *info, GstClockTime offset)
{
  if (timecode->has_jumped)
    set_from (timecode, timecode->input, info, offset);
  else if (timecode->next && !has_rate (timecode->next, info->fps_n, info->fps_d))
    set_from (timecode, timecode->next, info, 0);
  /* After a rate that timecode cannot have, the count is set from the input again. */
  timecode->has_jumped = timecode->input && !timecode->next;
  for (GstMeta *meta; (meta = gst_buffer_get_meta (buffer, GST_VIDEO_TIME_CODE_META_API_TYPE));)
    gst_buffer_remove_meta (buffer, meta);
  if (timecode->next)
    gst_buffer_add_video_time_code_meta (buffer, timecode->next);
}

void
gst_hdr_timecode_follow_input (GstHdrTimecode *timecode)
{
  g_clear_pointer (&timecode->next, gst_video_time_code_free);
  timecode->next = gst_video_time_code_copy (timecode->input);
  timecode->has_jumped = FALSE;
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
