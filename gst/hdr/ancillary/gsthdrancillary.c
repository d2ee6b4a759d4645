/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/ancillary/gsthdrancillary.h"

#include <gst/video/video-sei.h>

#include "hdr/ancillary/gsthdrcaptiontrack.h"
#include "hdr/ancillary/gsthdrtimecode.h"

#define MAX_PACKETS 1024
/* After this many input buffers without captions, the output is no longer padded. */
#define MAX_IDLE 60

struct GstHdrAncillary {
  GstHdrTimecode timecode;
  const GstVideoTimeCode *own_timecode; /* the latest frame's, if it is to go out as it is */
  gboolean had_timecode;                /* the latest buffer did */
  /* Empty buffers that hold waiting metas, or NULL. */
  GstBuffer *packets;
  GstBuffer *captions; /* those of one input buffer, which need no change */
  guint n_packets;
  GstHdrCaptionTrack tracks[GST_HDR_N_CAPTION_FORMS];
  guint padded_forms; /* a bit for each track that is written even if it is empty */
  guint n_idle;
  gboolean has_captions;
};

GstHdrAncillary *
gst_hdr_ancillary_new (void)
{
  return g_new0 (GstHdrAncillary, 1);
}

void
gst_hdr_ancillary_free (GstHdrAncillary *self)
{
  gst_hdr_ancillary_reset (self);
  g_free (self);
}

void
gst_hdr_ancillary_reset (GstHdrAncillary *self)
{
  gst_hdr_timecode_clear (&self->timecode);
  gst_clear_buffer (&self->packets);
  gst_clear_buffer (&self->captions);
  memset (self, 0, sizeof *self);
}

static gboolean
is_packet (const GstMeta *meta)
{
#if GST_CHECK_VERSION(1, 24, 0)
  if (meta->info->api == GST_ANCILLARY_META_API_TYPE)
    return TRUE;
#endif
  return meta->info->api == GST_VIDEO_SEI_USER_DATA_UNREGISTERED_META_API_TYPE;
}

/* SMPTE ST 12-2 and ST 12-3. */
static gboolean
is_timecode_packet (const GstMeta *meta)
{
  const guint id = gst_hdr_meta_packet_id (meta);

  return id == 0x6060 || id == 0x6061;
}

gboolean
gst_hdr_ancillary_has_meta (const GstMeta *meta)
{
  return meta->info->api == GST_VIDEO_TIME_CODE_META_API_TYPE ||
      meta->info->api == GST_VIDEO_CAPTION_META_API_TYPE || is_packet (meta);
}

static void
hold_meta (GstBuffer **holder, GstBuffer *input, GstMeta *meta)
{
  if (!*holder)
    *holder = gst_buffer_new ();
  gst_hdr_meta_copy (*holder, meta, input);
}

static void
release_metas (GstBuffer **holder, GstBuffer *output)
{
  if (*holder)
    gst_buffer_copy_into (output, *holder, GST_BUFFER_COPY_META, 0, -1);
  gst_clear_buffer (holder);
}

/* A bit for each form of captions that the buffer has. */
static guint
find_caption_forms (GstBuffer *buffer)
{
  gpointer state = NULL;
  guint forms = 0;

  for (const GstMeta *meta; (meta = gst_buffer_iterate_meta (buffer, &state));)
    forms |= 1u << gst_hdr_caption_form (meta);
  return forms & ~(1u << GST_HDR_CAPTION_NONE);
}

static gboolean
has_waiting_captions (const GstHdrAncillary *self)
{
  for (guint form = 0; form < GST_HDR_N_CAPTION_FORMS; form++)
    if (!gst_hdr_caption_queue_is_empty (&self->tracks[form].queue))
      return TRUE;
  return self->captions != NULL;
}

static gboolean
queue_captions (GstHdrAncillary *self, GstBuffer *buffer)
{
  gpointer state = NULL;
  gboolean is_whole = TRUE;

  for (const GstMeta *meta; (meta = gst_buffer_iterate_meta (buffer, &state));) {
    const GstHdrCaptionForm form = gst_hdr_caption_form (meta);

    if (form != GST_HDR_CAPTION_NONE)
      is_whole &= gst_hdr_caption_track_read (&self->tracks[form], meta);
  }
  return is_whole;
}

/* For a buffer whose captions go out unchanged. */
static void
follow_captions (GstHdrAncillary *self, GstBuffer *buffer)
{
  gpointer state = NULL;

  self->padded_forms = 0;
  for (const GstMeta *meta; (meta = gst_buffer_iterate_meta (buffer, &state));) {
    const GstHdrCaptionForm form = gst_hdr_caption_form (meta);

    if (form != GST_HDR_CAPTION_NONE) {
      gst_hdr_caption_track_follow (&self->tracks[form], meta);
      self->has_captions = TRUE;
    }
  }
}

static gboolean
read_captions (
    GstHdrAncillary *self, GstBuffer *input, gboolean is_second_field, gboolean changes_rate)
{
  const guint forms = find_caption_forms (input);
  gboolean is_whole = TRUE;
  gpointer state = NULL;

  self->has_captions |= forms != 0;
  self->n_idle = forms ? 0 : MIN (self->n_idle + 1, MAX_IDLE);
  if (forms)
    self->padded_forms = forms | (is_second_field ? self->padded_forms : 0);
  else if (self->n_idle == MAX_IDLE || (!changes_rate && !is_second_field))
    self->padded_forms = 0;

  /* The queues drop padding, so a stream that has fallen behind at an equal rate catches up. */
  if (changes_rate || (forms && has_waiting_captions (self))) {
    if (self->captions)
      is_whole = queue_captions (self, self->captions);
    gst_clear_buffer (&self->captions);
    return queue_captions (self, input) && is_whole;
  }
  for (GstMeta *meta; (meta = gst_buffer_iterate_meta (input, &state));)
    if (gst_hdr_caption_form (meta) != GST_HDR_CAPTION_NONE)
      hold_meta (&self->captions, input, meta);
  return TRUE;
}

static gboolean
read_packets (GstHdrAncillary *self, GstBuffer *input, GstHdrEffects effects)
{
  gpointer state = NULL;

  for (GstMeta *meta; (meta = gst_buffer_iterate_meta (input, &state));) {
    if (!is_packet (meta) || gst_hdr_caption_form (meta) != GST_HDR_CAPTION_NONE ||
        gst_hdr_meta_is_outdated (meta, effects) ||
        (effects & GST_HDR_AFFECTS_RATE && is_timecode_packet (meta)))
      continue;
    if (self->n_packets == MAX_PACKETS)
      return FALSE;
    hold_meta (&self->packets, input, meta);
    self->n_packets++;
  }
  return TRUE;
}

gboolean
gst_hdr_ancillary_read (
    GstHdrAncillary *self, GstBuffer *input, gboolean is_second_field, GstHdrEffects effects)
{
  const gboolean changes_rate = (effects & GST_HDR_AFFECTS_RATE) != 0;
  const gboolean is_whole = read_captions (self, input, is_second_field, changes_rate);

  self->had_timecode = gst_buffer_get_video_time_code_meta (input) != NULL;
  if (!is_second_field) {
    const GstVideoTimeCode *code = gst_hdr_timecode_read (&self->timecode, input);

    self->own_timecode = changes_rate ? NULL : code;
  }
  return read_packets (self, input, effects) && is_whole;
}

static void
set_interlaced (GstVideoTimeCode *code, gboolean is_interlaced)
{
  code->config.flags &= ~GST_VIDEO_TIME_CODE_FLAGS_INTERLACED;
  if (is_interlaced)
    code->config.flags |= GST_VIDEO_TIME_CODE_FLAGS_INTERLACED;
  code->field_count = is_interlaced ? 1 : 0;
}

void
gst_hdr_ancillary_write_timecode (GstHdrAncillary *self, GstBuffer *output,
    const GstVideoInfo *info, guint64 n_missed, GstClockTime offset)
{
  const GstVideoTimeCode *own = g_steal_pointer (&self->own_timecode);
  const gboolean is_interlaced = GST_VIDEO_INFO_IS_INTERLACED (info);

  if (own) {
    gst_buffer_add_video_time_code_meta (output, own);
    gst_hdr_timecode_follow_input (&self->timecode);
  } else {
    gst_hdr_timecode_advance (&self->timecode, (gint64) n_missed);
    gst_hdr_timecode_write (&self->timecode, output, info, offset);
  }
  gst_hdr_timecode_advance (&self->timecode, 1);

  GstVideoTimeCodeMeta *meta = gst_buffer_get_video_time_code_meta (output);

  if (meta &&
      (!own || is_interlaced != !!(own->config.flags & GST_VIDEO_TIME_CODE_FLAGS_INTERLACED)))
    set_interlaced (&meta->tc, is_interlaced);
}

void
gst_hdr_ancillary_write_data (GstHdrAncillary *self, GstBuffer *output, const GstVideoInfo *info)
{
  if (self->captions)
    follow_captions (self, self->captions);
  release_metas (&self->captions, output);
  for (guint form = 0; form < GST_HDR_N_CAPTION_FORMS; form++)
    if (self->padded_forms & 1u << form ||
        !gst_hdr_caption_queue_is_empty (&self->tracks[form].queue))
      gst_hdr_caption_track_write (&self->tracks[form], form, output, info);
  release_metas (&self->packets, output);
  self->n_packets = 0;
}

gboolean
gst_hdr_ancillary_pass (GstHdrAncillary *self, GstBuffer *input)
{
  const gboolean has_timecode = gst_buffer_get_video_time_code_meta (input) != NULL;
  /* Of two separate fields, only the first may have a timecode. */
  const gboolean is_field = GST_BUFFER_FLAG_IS_SET (input, GST_VIDEO_BUFFER_FLAG_ONEFIELD);
  const gboolean lacks_count =
      self->timecode.next && !has_timecode && !(is_field && self->had_timecode);

  if (self->packets || has_waiting_captions (self) || lacks_count)
    return FALSE;
  follow_captions (self, input);
  self->had_timecode = has_timecode;
  self->own_timecode = NULL;
  if (has_timecode && gst_hdr_timecode_read (&self->timecode, input)) {
    gst_hdr_timecode_follow_input (&self->timecode);
    gst_hdr_timecode_advance (&self->timecode, 1);
  }
  return TRUE;
}

gboolean
gst_hdr_ancillary_has_captions (const GstHdrAncillary *self)
{
  return self->has_captions;
}
