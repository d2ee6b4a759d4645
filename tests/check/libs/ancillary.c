/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Timecode, captions and packets across a change of rate. The captions are also compared with those
 * of GStreamer's ccconverter. */
#include <gst/check/gstcheck.h>
#include <gst/check/gstharness.h>
#include <gst/video/video-sei.h>

#include "hdr/ancillary/gsthdrancillary.h"

#define RAW_608 GST_VIDEO_CAPTION_TYPE_CEA608_RAW
#define S334 GST_VIDEO_CAPTION_TYPE_CEA608_S334_1A
#define CC_DATA GST_VIDEO_CAPTION_TYPE_CEA708_RAW
#define CDP GST_VIDEO_CAPTION_TYPE_CEA708_CDP
#define DROP_FRAME GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME
#define INTERLACED GST_VIDEO_TIME_CODE_FLAGS_INTERLACED

typedef struct {
  int n, d, cc_count, n_608, code;
} Rate;

enum {
  R23,
  R24,
  R25,
  R29,
  R30,
  R50,
  R59,
  R60,
  N_USUAL,
  R48 = N_USUAL,
  R120,
  R12_5,
  N_RATES
};
static const Rate rates[N_RATES] = { { 24000, 1001, 25, 3, 0x1f }, { 24, 1, 25, 2, 0x2f },
  { 25, 1, 24, 2, 0x3f }, { 30000, 1001, 20, 2, 0x4f }, { 30, 1, 20, 2, 0x5f },
  { 50, 1, 12, 1, 0x6f }, { 60000, 1001, 10, 1, 0x7f }, { 60, 1, 10, 1, 0x8f }, { 48, 1, 12, 2 },
  { 120, 1, 5, 1 }, { 25, 2, 31, 5 } };

static GstVideoInfo
info_at (const Rate *rate)
{
  return (GstVideoInfo){ .fps_n = rate->n, .fps_d = rate->d };
}

static GstClockTime
time_of (const Rate *rate, guint64 frame)
{
  return gst_util_uint64_scale (frame, rate->d * GST_SECOND, rate->n);
}

static GPtrArray *
new_frames (void)
{
  return g_ptr_array_new_with_free_func ((GDestroyNotify) gst_buffer_unref);
}

static GstBuffer *
add_frame (GPtrArray *frames)
{
  g_ptr_array_add (frames, gst_buffer_new ());
  return frames->pdata[frames->len - 1];
}

/* Repeats and drops frames as an element would. Without `n_losses`, nothing may be lost. */
static GPtrArray *
convert (GPtrArray *input, const Rate *from, const Rate *to, int *n_losses)
{
  g_autoptr (GstHdrAncillary) ancillary = gst_hdr_ancillary_new ();
  const GstVideoInfo info = info_at (to);
  GPtrArray *output = new_frames ();

  for (guint i = 0; i < input->len; i++) {
    if (!gst_hdr_ancillary_read (
            ancillary, input->pdata[i], FALSE, from == to ? 0 : GST_HDR_AFFECTS_RATE)) {
      ck_assert_msg (n_losses, "data was lost at frame %u", i);
      ++*n_losses;
    }
    for (GstClockTime time; (time = time_of (to, output->len)) < time_of (from, i + 1);) {
      GstBuffer *frame = add_frame (output);

      gst_hdr_ancillary_write_timecode (ancillary, frame, &info, 0, time - time_of (from, i));
      gst_hdr_ancillary_write_data (ancillary, frame, &info);
    }
  }
  return output;
}

/* Captions */

static guint16
read_16 (const guint8 *data)
{
  return data[0] << 8 | data[1];
}

static const guint8 services[2][7] = { { 0x80, 'e', 'n', 'g', 0x7e, 0x3f, 0xff },
  { 0xe1, 's', 'p', 'a', 0xc1, 0x3f, 0xff } };

/* With a timecode section, and half of the list of services. */
static void
add_cdp (GstBuffer *frame, const Rate *rate, guint16 sequence, const guint8 *cc_data)
{
  const guint8 flags = sequence % 2 ? 0x10 : 0x40;
  guint8 data[255] = { 0x96, 0x69, 0, rate->code, 0xe3 | flags >> 2, sequence >> 8, sequence & 0xff,
    0x71, 0xc1, 0x80, 0, 0, 0x72, 0xe0 | rate->cc_count };
  guint8 *end = data + 14 + 3 * rate->cc_count;

  memcpy (data + 14, cc_data, 3 * rate->cc_count);
  end[0] = 0x73;
  end[1] = 0x81 | flags;
  memcpy (end + 2, services[sequence % 2], 7);
  end[9] = 0x74;
  memcpy (end + 10, data + 5, 2);
  data[2] = end + 13 - data;
  for (int i = 0; i < data[2] - 1; i++)
    end[12] -= data[i];
  gst_buffer_add_video_caption_meta (frame, CDP, data, data[2]);
}

static void
add_captions (GstBuffer *frame, GstVideoCaptionType type, const Rate *rate, guint index,
    const guint8 *cc_data)
{
  guint8 data[99];
  gsize size = 0;

  if (type == CDP) {
    add_cdp (frame, rate, index, cc_data);
    return;
  }
  for (int i = 0; i < (type == CC_DATA ? rate->cc_count : rate->n_608); i++, cc_data += 3) {
    if (type == RAW_608 && cc_data[0] & 1)
      continue;
    if (type != RAW_608)
      data[size++] = type == CC_DATA ? cc_data[0] : cc_data[0] & 1 ? 0x0b : 0x8c;
    data[size++] = cc_data[1];
    data[size++] = cc_data[2];
  }
  if (size > 0)
    gst_buffer_add_video_caption_meta (frame, type, data, size);
}

/* Random captions in a share `load` of the room, and then two seconds of padding. */
static GPtrArray *
make_captions (GstVideoCaptionType type, const Rate *rate, guint64 seconds, double load)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (rate->n + type);
  GPtrArray *frames = new_frames ();
  guint field = 0, n_missing = 0;

  while (time_of (rate, frames->len) < (seconds + 2) * GST_SECOND) {
    const gboolean is_over = time_of (rate, frames->len) >= seconds * GST_SECOND;
    const guint index = frames->len;
    gboolean is_padding = is_over || g_rand_double (random) >= load;
    guint8 cc_data[99] = { 0 }, *triplet = cc_data;

    for (int i = 0; i < rate->cc_count; i++, triplet += 3) {
      triplet[1] = g_rand_int_range (random, 0x10, 0x80);
      triplet[2] = g_rand_int_range (random, 0x20, 0x80);
      if (i < rate->n_608) {
        triplet[0] = 0xfc | field;
        field = !field;
        if (is_padding)
          memcpy (triplet, (guint8[]){ triplet[0] & 0xfb, 0x80, 0x80 }, 3);
      } else if (n_missing > 0) {
        triplet[0] = 0xfe;
        n_missing--;
      } else if (is_padding || (load < 1 && i > rate->n_608)) {
        memcpy (triplet, (guint8[]){ 0xfa, 0, 0 }, 3);
      } else {
        triplet[0] = 0xff;
        triplet[1] = g_rand_int_range (random, 1, rate->cc_count * 3 / 2);
        n_missing = triplet[1] - 1;
      }
    }
    add_captions (add_frame (frames), type, rate, index, cc_data);
  }
  return frames;
}

/* The triplets of a CDP, or of cc_data or ST 334-1. */
static const guint8 *
find_triplets (const GstVideoCaptionMeta *meta, gsize *size)
{
  *size = meta->size;
  if (meta->caption_type != CDP)
    return meta->data;

  const guint8 *section = meta->data + (meta->data[4] & 0x80 ? 12 : 7);

  ck_assert_int_eq (section[0], 0x72);
  *size = 3 * (section[1] & 0x1f);
  return section + 2;
}

/* Field 1, field 2 or DTVCC (0 to 2) as text, without padding. */
static char *
get_payload (GPtrArray *frames, int stream)
{
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < frames->len; i++) {
    const GstVideoCaptionMeta *meta = gst_buffer_get_video_caption_meta (frames->pdata[i]);
    const gsize step = meta && meta->caption_type == RAW_608 ? 2 : 3;
    gsize size = 0;

    for (const guint8 *at = meta ? find_triplets (meta, &size) : NULL; size;
         size -= step, at += step) {
      const int kind = step == 2 ? 4 : meta->caption_type == S334 ? 5 - (at[0] >> 7) : at[0] & 7;
      const int pair = read_16 (at + step - 2);

      if (MIN (kind - 4, 2) == stream && (stream == 2 || pair & 0x7f7f))
        g_string_append_printf (text, "%d%04x ", kind, pair);
    }
  }
  return g_string_free (text, FALSE);
}

static void
assert_same_payload (GPtrArray *a, GPtrArray *b)
{
  for (int stream = 0; stream < 3; stream++) {
    g_autofree char *first = get_payload (a, stream), *second = get_payload (b, stream);

    ck_assert (stream > 0 || *first);
    ck_assert_msg (g_str_equal (first, second), "stream %d differs: %zu and %zu pairs", stream,
        strlen (first) / 6, strlen (second) / 6);
  }
}

/* Gives whether the packet lists the services. */
static gboolean
check_cdp (const guint8 *data, gsize size, const Rate *rate, guint sequence)
{
  const guint8 *rest = data + 9 + 3 * rate->cc_count;
  const gboolean has_services = rest[0] == 0x73;
  guint8 sum = 0;

  for (gsize i = 0; i < size; i++)
    sum += data[i];
  ck_assert (sum == 0 && data[2] == size && data[3] == rate->code);
  ck_assert_int_eq (data[4], has_services ? 0x77 : 0x43);
  if (has_services) {
    ck_assert (rest[1] == 0xd2 && memcmp (rest + 2, services, sizeof services) == 0);
    rest += 2 + sizeof services;
  }
  ck_assert (rest + 4 == data + size && rest[0] == 0x74);
  ck_assert (read_16 (data + 5) == sequence && read_16 (rest + 1) == sequence);
  return has_services;
}

static void
check_layout (GPtrArray *frames, GstVideoCaptionType type, const Rate *rate)
{
  guint field = 0, n_lists = 0, n_missing = 0;

  for (guint i = 0; i < frames->len; i++) {
    const GstVideoCaptionMeta *meta = gst_buffer_get_video_caption_meta (frames->pdata[i]);
    const guint n_metas = gst_buffer_get_n_meta (frames->pdata[i], GST_VIDEO_CAPTION_META_API_TYPE);
    gsize size;

    ck_assert_uint_eq (n_metas, type != RAW_608 || rate->n_608 > 1 || i % 2 == 0);
    ck_assert (!meta || meta->caption_type == type);
    if (type == RAW_608)
      continue;

    const guint8 *at = find_triplets (meta, &size);

    ck_assert_uint_eq (size, 3 * (type == S334 ? rate->n_608 : rate->cc_count));
    for (int k = 0; k < (int) size / 3; k++, at += 3) {
      gboolean is_right;

      if (k < rate->n_608) {
        is_right = type == S334 ? at[0] == (field ? 0x0b : 0x8c) || i < 2
                                : (at[0] & 0xfb) == (0xf8 | field);
        field = !field;
      } else {
        /* No padding comes inside a packet. */
        is_right = n_missing > 0 ? at[0] == 0xfe : at[0] == 0xfa || at[0] == 0xff;
        n_missing = at[0] == 0xff ? at[1] - 1u : at[0] == 0xfe ? n_missing - 1 : 0;
      }
      if (!is_right)
        ck_abort_msg ("triplet %d of frame %u starts with %02x", k, i, at[0]);
    }
    if (type == CDP)
      n_lists += check_cdp (meta->data, meta->size, rate, i);
  }
  ck_assert (type != CDP || n_lists >= frames->len / 12);
}

GST_START_TEST (captions_are_neither_lost_nor_doubled)
{
  const Rate *from = &rates[__i__ / N_RATES], *to = &rates[__i__ % N_RATES];

  for (GstVideoCaptionType type = RAW_608; type <= CDP; type++) {
    g_autoptr (GPtrArray) input = make_captions (type, from, 3, 0.6);
    g_autoptr (GPtrArray) output = convert (input, from, to, NULL);

    assert_same_payload (input, output);
    if (from != to)
      check_layout (output, type == CDP && !to->code ? CC_DATA : type, to);
  }
}
GST_END_TEST;

GST_START_TEST (full_608_is_lost_only_where_the_output_has_less_room)
{
  const Rate *from = &rates[__i__ / N_USUAL], *to = &rates[__i__ % N_USUAL];
  const double excess =
      (double) from->n_608 * from->n / from->d - (double) to->n_608 * to->n / to->d;
  g_autoptr (GPtrArray) input = make_captions (S334, from, 30, 1);
  int n_losses = 0;
  g_autoptr (GPtrArray) output = convert (input, from, to, &n_losses);

  /* The queues take up a small excess for a long time. */
  ck_assert_int_eq (n_losses > 0, excess > 9);
  if (excess < 3)
    assert_same_payload (input, output);
}
GST_END_TEST;

static GPtrArray *
run_ccconverter (GPtrArray *input, const Rate *from, const Rate *to, GstVideoCaptionType type)
{
  GstHarness *harness = gst_harness_new ("ccconverter");
  GstCaps *caps[2] = { gst_video_caption_type_to_caps (CDP),
    gst_video_caption_type_to_caps (type) };
  GPtrArray *output = new_frames ();

  gst_caps_set_simple (caps[0], "framerate", GST_TYPE_FRACTION, from->n, from->d, NULL);
  gst_caps_set_simple (caps[1], "framerate", GST_TYPE_FRACTION, to->n, to->d, NULL);
  gst_harness_set_caps (harness, caps[0], caps[1]);
  for (guint i = 0; i < input->len; i++) {
    const GstVideoCaptionMeta *meta = gst_buffer_get_video_caption_meta (input->pdata[i]);
    GstBuffer *buffer = gst_buffer_new_memdup (meta->data, meta->size);

    GST_BUFFER_PTS (buffer) = time_of (from, i);
    GST_BUFFER_DURATION (buffer) = time_of (from, i + 1) - time_of (from, i);
    ck_assert_int_eq (gst_harness_push (harness, buffer), GST_FLOW_OK);
    for (; (buffer = gst_harness_try_pull (harness)); gst_buffer_unref (buffer)) {
      guint8 data[256];
      const gsize size = gst_buffer_extract (buffer, 0, data, sizeof data);

      if (size > 0)
        gst_buffer_add_video_caption_meta (add_frame (output), type, data, size);
    }
  }
  gst_harness_teardown (harness);
  return output;
}

GST_START_TEST (ccconverter_agrees)
{
  const Rate *from = &rates[__i__ / N_USUAL], *to = &rates[__i__ % N_USUAL];
  g_autoptr (GstElementFactory) factory = gst_element_factory_find ("ccconverter");

  if (!factory) {
    g_print ("SKIPPED: there is no ccconverter\n");
    return;
  }

  g_autoptr (GPtrArray) input = make_captions (CDP, from, 3, 0.25);
  g_autoptr (GPtrArray) ours = convert (input, from, to, NULL);
  g_autoptr (GPtrArray) theirs = run_ccconverter (input, from, to, CDP);
  g_autoptr (GPtrArray) unpacked = run_ccconverter (ours, to, to, CC_DATA);
  gsize size;

  assert_same_payload (ours, unpacked);
  assert_same_payload (ours, theirs);
  find_triplets (gst_buffer_get_video_caption_meta (theirs->pdata[0]), &size);
  ck_assert_uint_eq (size, 3 * to->cc_count);
}
GST_END_TEST;

/* What a CTA-608 decoder acts on. It ignores a control code that directly repeats one. */
static char *
decode_608 (GPtrArray *frames)
{
  GString *text = g_string_new (NULL);
  int last = 0;

  for (guint i = 0; i < frames->len; i++) {
    const GstVideoCaptionMeta *meta = gst_buffer_get_video_caption_meta (frames->pdata[i]);

    for (gsize at = 0; meta && at < meta->size; at += 2) {
      const int pair = read_16 (meta->data + at) & 0x7f7f;

      last = pair >> 12 == 1 && pair == last ? 0 : pair;
      if (last)
        g_string_append_printf (text, "%04x ", pair);
    }
  }
  return g_string_free (text, FALSE);
}

GST_START_TEST (a_608_decoder_acts_on_the_same_control_codes)
{
  const Rate *from = &rates[__i__ / N_USUAL], *to = &rates[__i__ % N_USUAL];
  static const guint8 pairs[4][2] = { { 0x80, 0x80 }, { 0x94, 0x2f }, { 0x94, 0xad },
    { 0xc1, 0xc2 } };
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);
  g_autoptr (GPtrArray) input = new_frames ();

  for (int i = 0, slot = 0; i < 600; i++) {
    GstBuffer *frame = add_frame (input);
    guint8 data[4];
    gsize size = 0;

    for (int k = 0; k < from->n_608; k++) {
      if (slot++ % 2 == 0) {
        memcpy (
            data + size, pairs[i < 500 && i % 50 < 25 ? g_rand_int_range (random, 0, 4) : 0], 2);
        size += 2;
      }
    }
    if (size > 0)
      gst_buffer_add_video_caption_meta (frame, RAW_608, data, size);
  }

  g_autoptr (GPtrArray) output = convert (input, from, to, NULL);
  g_autofree char *before = decode_608 (input), *after = decode_608 (output);

  ck_assert (g_str_equal (before, after));
}
GST_END_TEST;

GST_START_TEST (malformed_captions_are_reported)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);
  g_autoptr (GPtrArray) input =
      make_captions (__i__ % 2 ? CDP : RAW_608 + __i__ / 2 % 3, &rates[R25], 40, 1);
  int n_losses = 0;

  for (guint i = 0; i < input->len; i++) {
    GstVideoCaptionMeta *meta = gst_buffer_get_video_caption_meta (input->pdata[i]);

    if (g_rand_boolean (random))
      meta->size = g_rand_int_range (random, 1, (int) meta->size + 1);
    meta->data = g_realloc (meta->data, meta->size);
    for (int k = g_rand_int_range (random, 0, 12); k > 0; k--)
      meta->data[g_rand_int_range (random, 0, (int) meta->size)] = g_rand_int (random);
  }
  g_ptr_array_unref (convert (input, &rates[R25], &rates[R29 + __i__ % 8], &n_losses));
  ck_assert_int_gt (n_losses, 0);
}
GST_END_TEST;

GST_START_TEST (an_equal_rate_catches_up_and_then_changes_nothing)
{
  g_autoptr (GstHdrAncillary) ancillary = gst_hdr_ancillary_new ();
  g_autoptr (GPtrArray) input = make_captions (CDP, &rates[R25], 2, 0.6);
  g_autoptr (GPtrArray) output = new_frames ();
  const GstVideoInfo info = info_at (&rates[R25]);

  ck_assert (!gst_hdr_ancillary_has_captions (ancillary));
  for (guint i = 0; i < input->len; i++) {
    ck_assert (gst_hdr_ancillary_read (ancillary, input->pdata[i], FALSE, 0));
    ck_assert (!gst_hdr_ancillary_pass (ancillary, input->pdata[i]));
    if (i < 10 || i > 15)
      gst_hdr_ancillary_write_data (ancillary, add_frame (output), &info);
    if (i < 10 || i > 75) {
      const GstVideoCaptionMeta *in = gst_buffer_get_video_caption_meta (input->pdata[i]);
      const GstVideoCaptionMeta *out =
          gst_buffer_get_video_caption_meta (output->pdata[output->len - 1]);

      ck_assert (in->size == out->size && memcmp (in->data, out->data, in->size) == 0);
    }
  }
  assert_same_payload (input, output);
  ck_assert_int_eq (gst_buffer_get_video_caption_meta (output->pdata[10])->data[6], 10);
  ck_assert (gst_hdr_ancillary_pass (ancillary, input->pdata[0]));
  ck_assert (gst_hdr_ancillary_has_captions (ancillary));
  gst_hdr_ancillary_reset (ancillary);
  ck_assert (!gst_hdr_ancillary_has_captions (ancillary));
}
GST_END_TEST;

GST_START_TEST (padding_stops_when_the_input_has_no_captions)
{
  g_autoptr (GPtrArray) input = make_captions (CDP, &rates[R50], 1, 0.5);

  for (int i = 0; i < 100; i++)
    add_frame (input);

  g_autoptr (GPtrArray) output = convert (input, &rates[R50], &rates[R25], NULL);

  ck_assert (!gst_buffer_get_video_caption_meta (output->pdata[output->len - 1]));
}
GST_END_TEST;

GST_START_TEST (two_forms_of_the_same_captions_stay_apart)
{
  g_autoptr (GPtrArray) input = make_captions (CC_DATA, &rates[R25], 2, 0.6);

  for (guint i = 0; i < input->len; i++)
    add_cdp (
        input->pdata[i], &rates[R25], i, gst_buffer_get_video_caption_meta (input->pdata[i])->data);

  g_autoptr (GPtrArray) output = convert (input, &rates[R25], &rates[__i__ ? R50 : R48], NULL);

  assert_same_payload (input, output);
  ck_assert_int_eq (
      gst_buffer_get_n_meta (output->pdata[9], GST_VIDEO_CAPTION_META_API_TYPE), 1 + __i__);
}
GST_END_TEST;

/* Other packets */

GST_START_TEST (each_sei_message_goes_out_once)
{
  g_autoptr (GPtrArray) input = new_frames ();
  guint8 uuid[16] = { 1 }, next = 0;

  for (guint8 i = 0; i < 101; i++)
    ck_assert (gst_hdr_ancillary_has_meta (
        &gst_buffer_add_video_sei_user_data_unregistered_meta (add_frame (input), uuid, &i, 1)
             ->meta));

  g_autoptr (GPtrArray) output =
      convert (input, &rates[__i__ ? R25 : R50], &rates[__i__ ? R60 : R25], NULL);

  for (guint i = 0; i < output->len; i++) {
    gpointer state = NULL;

    for (GstMeta *meta; (meta = gst_buffer_iterate_meta (output->pdata[i], &state)); next++)
      ck_assert_int_eq (((GstVideoSEIUserDataUnregisteredMeta *) meta)->data[0], next);
  }
  ck_assert_int_eq (next, 101);
}
GST_END_TEST;

GST_START_TEST (waiting_packets_are_bounded)
{
  g_autoptr (GstHdrAncillary) ancillary = gst_hdr_ancillary_new ();
  g_autoptr (GstBuffer) frame = gst_buffer_new ();
  guint8 uuid[16] = { 1 };

  gst_buffer_add_video_sei_user_data_unregistered_meta (frame, uuid, uuid, 1);
  for (int i = 0; gst_hdr_ancillary_read (ancillary, frame, FALSE, 0); i++)
    ck_assert_int_lt (i, 2000);
}
GST_END_TEST;

#if GST_CHECK_VERSION(1, 24, 0)
static void
add_packet (GstBuffer *frame, guint id, const guint8 *data, gsize size)
{
  GstAncillaryMeta *packet = gst_buffer_add_ancillary_meta (frame);

  packet->line = 9;
  packet->DID = id >> 8;
  packet->SDID_block_number = id & 0xff;
  packet->data_count = size;
  packet->data = g_new (guint16, size);
  for (gsize i = 0; i < size; i++)
    packet->data[i] = data[i];
}

GST_START_TEST (caption_packets_are_made_again_and_stale_ones_left_out)
{
  const GstVideoCaptionType type = __i__ ? CDP : S334;
  const guint id = __i__ ? 0x6101 : 0x6102;
  g_autoptr (GPtrArray) captions = make_captions (type, &rates[R50], 2, 0.6);
  g_autoptr (GPtrArray) input = new_frames (), unpacked = new_frames ();
  guint n_others = 0;

  for (guint i = 0; i < captions->len; i++) {
    const GstVideoCaptionMeta *meta = gst_buffer_get_video_caption_meta (captions->pdata[i]);
    GstBuffer *frame = add_frame (input);

    add_packet (frame, id, meta->data, meta->size);
    add_packet (frame, 0x6060, meta->data, 1); /* timecode */
    add_packet (frame, 0x4101, meta->data, 1); /* payload identifier */
    add_packet (frame, 0x4107, meta->data, 1); /* SCTE 104 */
  }
  add_frame (input);

  g_autoptr (GPtrArray) output = convert (input, &rates[R50], &rates[R29], NULL);

  for (guint i = 0; i < output->len; i++) {
    gpointer state = NULL;
    guint8 data[255];
    gsize size = 0;

    for (GstAncillaryMeta *packet;
         (packet = (GstAncillaryMeta *) gst_buffer_iterate_meta (output->pdata[i], &state));) {
      guint sum = packet->DID + packet->SDID_block_number + packet->data_count;

      if (packet->DID == 0x41 && packet->SDID_block_number == 0x07) {
        n_others++;
        continue;
      }
      ck_assert (packet->DID == 0x161 && packet->SDID_block_number == (0x100 | (id & 0xff)));
      for (int k = 0; k < (packet->data_count & 0xff); k++) {
        data[size++] = packet->data[k] & 0xff;
        sum += packet->data[k];
      }
      ck_assert (packet->line == 9 && (packet->checksum & 0x1ff) == (sum & 0x1ff));
    }
    gst_buffer_add_video_caption_meta (add_frame (unpacked), type, data, size);
  }
  assert_same_payload (captions, unpacked);
  check_layout (unpacked, type, &rates[R29]);
  ck_assert_uint_eq (n_others, captions->len);
}
GST_END_TEST;
#endif

/* Timecode */

/* A semicolon marks drop-frame. */
static GstVideoTimeCode
parse_timecode (const char *text, const Rate *rate)
{
  GstVideoTimeCode code = { { rate->n, rate->d, text[8] == ';' ? DROP_FRAME : 0 } };
  guint *parts[] = { &code.hours, &code.minutes, &code.seconds, &code.frames };

  for (gsize i = 0; i < 4; i++)
    *parts[i] = g_ascii_strtoull (text + 3 * i, NULL, 10);
  return code;
}

/* As in SMPTE ST 12-1, without GStreamer's arithmetic. */
static void
count_on (GstVideoTimeCode *code)
{
  const guint count = (code->config.fps_n + code->config.fps_d - 1) / code->config.fps_d;

  if ((code->frames = (code->frames + 1) % count) || (code->seconds = (code->seconds + 1) % 60))
    return;
  if (!(code->minutes = (code->minutes + 1) % 60))
    code->hours = (code->hours + 1) % 24;
  if (code->config.flags & DROP_FRAME && code->minutes % 10)
    code->frames = count / 15;
}

static void
add_timecodes (GPtrArray *frames, const char *first, const Rate *rate, int n)
{
  for (GstVideoTimeCode code = parse_timecode (first, rate); n > 0; n--, count_on (&code))
    gst_buffer_add_video_time_code_meta (add_frame (frames), &code);
}

static void
assert_timecodes (GPtrArray *frames, guint from, guint until, const char *first, const Rate *rate)
{
  for (GstVideoTimeCode code = parse_timecode (first, rate); from < until;
       from++, count_on (&code)) {
    const GstVideoTimeCodeMeta *meta = gst_buffer_get_video_time_code_meta (frames->pdata[from]);

    ck_assert (meta && (int) meta->tc.config.fps_n == rate->n);

    g_autofree char *got = gst_video_time_code_to_string (&meta->tc),
                    *expected = gst_video_time_code_to_string (&code);

    ck_assert_str_eq (got, expected);
  }
}

GST_START_TEST (timecode_counts_without_gap_or_double)
{
  const Rate *from = &rates[__i__ / N_USUAL], *to = &rates[__i__ % N_USUAL];
  static const char *const starts[] = { "23:59:58", "10:00:58", "10:09:58" };
  const gboolean drops_in = from == &rates[R29] || from == &rates[R59];
  const gboolean drops_out = (to == &rates[R29] || to == &rates[R59]) && from != &rates[R23];

  for (gsize i = 0; i < G_N_ELEMENTS (starts); i++) {
    g_autofree char *in = g_strconcat (starts[i], drops_in ? ";00" : ":00", NULL);
    g_autofree char *out = g_strconcat (starts[i], drops_out ? ";00" : ":00", NULL);
    g_autoptr (GPtrArray) input = new_frames ();

    add_timecodes (input, in, from, 180);
    /* A later source has none. */
    for (int k = 0; k < 20; k++)
      add_frame (input);

    g_autoptr (GPtrArray) output = convert (input, from, to, NULL);

    assert_timecodes (output, 0, output->len, out, to);
  }
}
GST_END_TEST;

/* The input jumps after `n_before` frames, and the output does at frame `at`. */
static const struct {
  int from, to, n_before;
  guint at;
  const char *input, *output;
} jumps[] = {
  { R50, R25, 10, 5, "10:00:00:48", "10:00:00:24" },
  { R50, R25, 9, 5, "10:00:00:49", "10:00:01:00" },
  { R25, R50, 10, 20, "10:00:00:24", "10:00:00:48" },
  { R29, R59, 10, 20, "10:01:00;02", "10:01:00;04" },
  { R29, R59, 10, 20, "10:01:00:00", "10:01:00:00" },
  { R29, R25, 30, 26, "10:00:00;15", "10:00:00:13" },
  { R25, R29, 0, 0, "10:01:00:00", "10:01:00;02" },
  { R25, R59, 0, 0, "10:01:00:01", "10:01:00;04" },
  { R25, R59, 0, 0, "10:10:00:01", "10:10:00;02" },
  { R23, R29, 1, 2, "23:59:59:23", "23:59:59:29" },
  { R23, R29, 3, 4, "23:59:59:23", "23:59:59:29" },
  { R24, R60, 1, 3, "23:59:59:23", "23:59:59:58" },
  { R25, R25, 10, 10, "01:00:00:11", "01:00:00:11" },
};

GST_START_TEST (timecode_follows_a_jump)
{
  const Rate *from = &rates[jumps[__i__].from], *to = &rates[jumps[__i__].to];
  g_autoptr (GPtrArray) input = new_frames ();

  add_timecodes (input, "01:00:00:00", from, jumps[__i__].n_before);
  add_timecodes (input, jumps[__i__].input, from, 20);

  g_autoptr (GPtrArray) output = convert (input, from, to, NULL);

  assert_timecodes (output, jumps[__i__].at, output->len, jumps[__i__].output, to);
}
GST_END_TEST;

static void
assert_next_timecode (GstHdrAncillary *ancillary, int rate, gboolean is_interlaced, guint n_missed,
    const char *expected)
{
  g_autoptr (GstBuffer) frame = gst_buffer_new ();
  GstVideoInfo info = info_at (&rates[rate]);

  info.interlace_mode =
      is_interlaced ? GST_VIDEO_INTERLACE_MODE_INTERLEAVED : GST_VIDEO_INTERLACE_MODE_PROGRESSIVE;
  gst_hdr_ancillary_write_timecode (ancillary, frame, &info, n_missed, 0);

  const GstVideoTimeCodeMeta *meta = gst_buffer_get_video_time_code_meta (frame);
  g_autofree char *text = meta ? gst_video_time_code_to_string (&meta->tc) : g_strdup ("none");

  ck_assert_str_eq (text, expected);
  ck_assert (!meta ||
      ((int) meta->tc.field_count == is_interlaced &&
          !!(meta->tc.config.flags & INTERLACED) == is_interlaced));
}

GST_START_TEST (timecode_suits_an_output_that_changes)
{
  g_autoptr (GstHdrAncillary) ancillary = gst_hdr_ancillary_new ();
  g_autoptr (GPtrArray) input = new_frames ();
  g_autoptr (GstBuffer) bare = gst_buffer_new ();

  add_timecodes (input, "10:00:00:10", &rates[R50], 20);
  ck_assert (gst_hdr_ancillary_pass (ancillary, bare));
  ck_assert (gst_hdr_ancillary_pass (ancillary, input->pdata[0]));
  ck_assert (!gst_hdr_ancillary_pass (ancillary, bare));
  /* A second field needs no timecode of its own. */
  GST_BUFFER_FLAG_SET (bare, GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD);
  ck_assert (gst_hdr_ancillary_pass (ancillary, bare));
  ck_assert (!gst_hdr_ancillary_pass (ancillary, bare));
  assert_next_timecode (ancillary, R50, FALSE, 0, "10:00:00:11");
  assert_next_timecode (ancillary, R25, TRUE, 0, "10:00:00.06");
  assert_next_timecode (ancillary, R25, TRUE, 2, "10:00:00.09");
  assert_next_timecode (ancillary, R50, FALSE, 0, "10:00:00:20");
  assert_next_timecode (ancillary, R12_5, FALSE, 0, "none");
  for (int i = 1; i < 17; i++)
    gst_hdr_ancillary_read (ancillary, input->pdata[i], FALSE, GST_HDR_AFFECTS_RATE);
  gst_hdr_ancillary_read (ancillary, input->pdata[0], TRUE, GST_HDR_AFFECTS_RATE);
  assert_next_timecode (ancillary, R25, FALSE, 0, "10:00:00:13");
  gst_hdr_ancillary_reset (ancillary);
  assert_next_timecode (ancillary, R25, FALSE, 0, "none");
}
GST_END_TEST;

static Suite *
ancillary_suite (void)
{
  Suite *suite = suite_create ("ancillary");
  TCase *all = tcase_create ("all");
  const int n_pairs = N_USUAL * N_USUAL;

  suite_add_tcase (suite, all);
  tcase_add_loop_test (all, captions_are_neither_lost_nor_doubled, 0, N_USUAL * N_RATES);
  tcase_add_loop_test (all, full_608_is_lost_only_where_the_output_has_less_room, 0, n_pairs);
  tcase_add_loop_test (all, ccconverter_agrees, 0, n_pairs);
  tcase_add_loop_test (all, a_608_decoder_acts_on_the_same_control_codes, 0, n_pairs);
  tcase_add_loop_test (all, malformed_captions_are_reported, 0, 16);
  tcase_add_test (all, an_equal_rate_catches_up_and_then_changes_nothing);
  tcase_add_test (all, padding_stops_when_the_input_has_no_captions);
  tcase_add_loop_test (all, two_forms_of_the_same_captions_stay_apart, 0, 2);
  tcase_add_loop_test (all, each_sei_message_goes_out_once, 0, 2);
  tcase_add_test (all, waiting_packets_are_bounded);
#if GST_CHECK_VERSION(1, 24, 0)
  tcase_add_loop_test (all, caption_packets_are_made_again_and_stale_ones_left_out, 0, 2);
#endif
  tcase_add_loop_test (all, timecode_counts_without_gap_or_double, 0, n_pairs);
  tcase_add_loop_test (all, timecode_follows_a_jump, 0, G_N_ELEMENTS (jumps));
  tcase_add_test (all, timecode_suits_an_output_that_changes);
  return suite;
}

GST_CHECK_MAIN (ancillary);
