/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "stage.h"

#include <gst/check/gstharness.h>
#include <gst/video/video.h>

#include "choices.h"
#include "keying.h"

/* More changes than can be made while one frame is inside. */
#define HISTORY 64
/* Less than any picture. */
#define BROKEN_SIZE 10

struct SoakStage {
  GstElement *element;
  guint n_frames, n_compared, n_to_break; /* atomic */

  GMutex lock;
  GstStructure *history[HISTORY];
  guint begun, ended; /* the numbers of changes */

  /* Streaming thread. */
  GstBuffer *input;
  guint oldest; /* the last change that had ended when `input` came */
  GstHarness *twin;
  GstCaps *twin_caps;
  guint twin_change;
  const char *first_signal;
  gboolean twin_has_memory;
};

static gboolean
follows_the_picture (GstElement *element)
{
  const GParamSpec *pspec =
      g_object_class_find_property (G_OBJECT_GET_CLASS (element), "highlights");
  gint value;

  if (!pspec)
    return FALSE;
  g_object_get (element, "highlights", &value, NULL);
  return value ==
      g_enum_get_value_by_nick (G_PARAM_SPEC_ENUM (pspec)->enum_class, "dynamic")->value;
}

static gboolean
is_a (GstElement *element, const char *type_name)
{
  return g_str_equal (G_OBJECT_TYPE_NAME (element), type_name);
}

static const char *
signal_of (const GstCaps *caps)
{
  const char *text = gst_structure_get_string (gst_caps_get_structure (caps, 0), "colorimetry");
  GstVideoColorimetry tag = { 0 };

  if (text)
    gst_video_colorimetry_from_string (&tag, text);
  if (tag.transfer == GST_VIDEO_TRANSFER_SMPTE2084)
    return "pq";
  if (tag.transfer == GST_VIDEO_TRANSFER_ARIB_STD_B67)
    return "hlg";
  return tag.primaries == GST_VIDEO_COLOR_PRIMARIES_BT2020 ? "sdr-2020" : "sdr";
}

/* With target=auto the element keeps the signal of its first frame, which the twin has not seen. */
static void
set_first_signal (SoakStage *stage, GstElement *twin)
{
  gint target = -1;

  if (is_a (twin, "GstHdrMap") || is_a (twin, "GstHdrTranscode"))
    g_object_get (twin, "target", &target, NULL);
  if (target == 0 && stage->first_signal)
    gst_util_set_object_arg (G_OBJECT (twin), "target", stage->first_signal);
}

/* hdrpaint leaves the light levels out once it has painted, which the twin may not have. */
static gboolean
have_same_caps (SoakStage *stage, const GstCaps *expected, const GstCaps *actual)
{
  g_autoptr (GstCaps) a = gst_caps_copy (expected), b = gst_caps_copy (actual);
  GstStructure *fields[] = { gst_caps_get_structure (a, 0), gst_caps_get_structure (b, 0) };

  if (is_a (stage->element, "GstHdrPaint") &&
      !gst_structure_has_field (fields[1], "content-light-level"))
    for (int i = 0; i < 2; i++)
      gst_structure_remove_fields (fields[i], "content-light-level", "hdr-source-peak", NULL);
  return gst_caps_is_equal (a, b);
}

static void
make_twin (SoakStage *stage, guint change, GstCaps *caps, GstCaps *out_caps)
{
  g_autoptr (GstElement) element = gst_object_ref_sink (
      gst_element_factory_create (gst_element_get_factory (stage->element), NULL));

  g_mutex_lock (&stage->lock);
  g_assert (stage->begun - change < HISTORY);
  soak_set_properties (element, stage->history[change % HISTORY]);
  g_mutex_unlock (&stage->lock);
  g_object_set (element, "n-threads", 1, NULL);
  set_first_signal (stage, element);

  g_clear_pointer (&stage->twin, gst_harness_teardown);
  stage->twin = gst_harness_new_with_element (element, "sink", "src");
  if (is_a (element, "GstHdrScale") || is_a (element, "GstHdrConvert"))
    gst_harness_set_sink_caps (stage->twin, gst_caps_ref (out_caps));
  gst_harness_set_src_caps (stage->twin, gst_caps_ref (caps));
  gst_caps_replace (&stage->twin_caps, caps);
  stage->twin_change = change;
  stage->twin_has_memory = follows_the_picture (element);
}

static gboolean
have_same_bytes (GstBuffer *a, GstBuffer *b)
{
  GstMapInfo map;

  if (!gst_buffer_map (a, &map, GST_MAP_READ))
    return FALSE;

  const gboolean are_same =
      gst_buffer_get_size (b) == map.size && gst_buffer_memcmp (b, 0, map.data, map.size) == 0;

  gst_buffer_unmap (a, &map);
  return are_same;
}

static gboolean
twin_agrees (SoakStage *stage, guint change, GstCaps *in_caps, GstCaps *out_caps, GstBuffer *output)
{
  if (!stage->twin || stage->twin_change != change || stage->twin_caps != in_caps)
    make_twin (stage, change, in_caps, out_caps);
  if (gst_harness_push (stage->twin, gst_buffer_ref (stage->input)) != GST_FLOW_OK)
    return FALSE;

  g_autoptr (GstBuffer) expected = gst_harness_pull (stage->twin);
  g_autoptr (GstCaps) expected_caps = gst_pad_get_current_caps (stage->twin->sinkpad);

  if (!have_same_caps (stage, expected_caps, out_caps))
    return FALSE;
  /* A dynamic curve depends on frames that the twin has not seen. */
  if (stage->twin_has_memory)
    return TRUE;
  if (!have_same_bytes (expected, output))
    return FALSE;
  g_atomic_int_inc (&stage->n_compared);
  return TRUE;
}

static void
check_frame (SoakStage *stage, GstPad *srcpad, GstBuffer *output)
{
  g_autoptr (GstPad) sinkpad = gst_element_get_static_pad (stage->element, "sink");
  g_autoptr (GstCaps) in_caps = gst_pad_get_current_caps (sinkpad);
  g_autoptr (GstCaps) out_caps = gst_pad_get_current_caps (srcpad);

  /* The chain is stopping, and the pad has lost its caps under this last frame. */
  if (!out_caps && !gst_pad_is_active (srcpad))
    return;

  g_mutex_lock (&stage->lock);
  const guint newest = stage->begun;
  g_mutex_unlock (&stage->lock);

  for (guint change = stage->oldest; change <= newest; change++) {
    if (!twin_agrees (stage, change, in_caps, out_caps, output))
      continue;
    if (!stage->first_signal)
      stage->first_signal = signal_of (out_caps);
    return;
  }

  g_autoptr (GstCaps) expected_caps = gst_pad_get_current_caps (stage->twin->sinkpad);

  gst_printerrln ("in: %" GST_PTR_FORMAT "\nout: %" GST_PTR_FORMAT "\nexpected: %" GST_PTR_FORMAT
                  "\n%" GST_PTR_FORMAT,
      in_caps, out_caps, expected_caps, stage->history[newest % HISTORY]);
  g_error ("%s put out a wrong frame, between changes %u and %u", GST_OBJECT_NAME (stage->element),
      stage->oldest, newest);
}

static GstPadProbeReturn
break_frame (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  SoakStage *stage = data;

  if (g_atomic_int_get (&stage->n_to_break) == 0)
    return GST_PAD_PROBE_OK;

  g_autoptr (GstBuffer) whole = info->data;

  g_atomic_int_add (&stage->n_to_break, -1);
  info->data = gst_buffer_new_and_alloc (BROKEN_SIZE);
  gst_buffer_copy_into (info->data, whole, GST_BUFFER_COPY_TIMESTAMPS, 0, (gsize) -1);
  return GST_PAD_PROBE_OK;
}

/* hdrconvert's frames can be compared only where each is made of one input alone. */
static gboolean
makes_one_frame (const SoakStage *stage, GstPad *sinkpad)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (sinkpad);
  GstVideoInfo info;

  return !is_a (stage->element, "GstHdrConvert") ||
      (g_str_equal (GST_OBJECT_NAME (stage->element), "house") && caps &&
          gst_video_info_from_caps (&info, caps) && !GST_VIDEO_INFO_IS_INTERLACED (&info));
}

static GstPadProbeReturn
on_input (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  SoakStage *stage = data;
  const gboolean is_compared =
      gst_buffer_get_size (info->data) != BROKEN_SIZE && makes_one_frame (stage, pad);

  gst_buffer_replace (&stage->input, is_compared ? info->data : NULL);
  g_mutex_lock (&stage->lock);
  stage->oldest = stage->ended;
  g_mutex_unlock (&stage->lock);
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn
on_output (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  SoakStage *stage = data;

  if (stage->input)
    check_frame (stage, pad, GST_PAD_PROBE_INFO_BUFFER (info));
  gst_clear_buffer (&stage->input);
  g_atomic_int_inc (&stage->n_frames);
  return GST_PAD_PROBE_OK;
}

/* All that the launch line may have set. */
static GstStructure *
read_properties (GstElement *element)
{
  GstStructure *properties = gst_structure_new_empty ("properties");
  guint n_pspecs;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (element), &n_pspecs);

  for (guint i = 0; i < n_pspecs; i++) {
    GValue value = G_VALUE_INIT;

    if (!(pspecs[i]->flags & GST_PARAM_MUTABLE_PLAYING))
      continue;
    g_object_get_property (G_OBJECT (element), pspecs[i]->name, &value);
    gst_structure_take_value (properties, pspecs[i]->name, &value);
  }
  return properties;
}

SoakStage *
soak_stage_new (GstElement *element)
{
  SoakStage *stage = g_new0 (SoakStage, 1);
  const gboolean is_overlay = is_a (element, "GstHdrOverlay");
  g_autoptr (GstPad) sinkpad = gst_element_get_static_pad (element, "sink");
  g_autoptr (GstPad) srcpad = gst_element_get_static_pad (element, "src");

  stage->element = element;
  g_mutex_init (&stage->lock);
  if (is_overlay)
    soak_feed_overlay (element);
  if (sinkpad) {
    gst_util_set_object_arg (G_OBJECT (element), "on-fault", "black");
    gst_pad_add_probe (sinkpad, GST_PAD_PROBE_TYPE_BUFFER, break_frame, stage, NULL);
  }
  stage->history[0] = read_properties (element);
  if (g_type_is_a (G_OBJECT_TYPE (element), g_type_from_name ("GstHdrConverter")) ||
      is_a (element, "GstHdrScale") || is_overlay)
    gst_pad_add_probe (sinkpad, GST_PAD_PROBE_TYPE_BUFFER, on_input, stage, NULL);
  gst_pad_add_probe (srcpad, GST_PAD_PROBE_TYPE_BUFFER, on_output, stage, NULL);
  return stage;
}

void
soak_stage_free (SoakStage *stage)
{
  for (guint i = 0; i < HISTORY; i++)
    gst_clear_structure (&stage->history[i]);
  g_clear_pointer (&stage->twin, gst_harness_teardown);
  gst_clear_caps (&stage->twin_caps);
  gst_clear_buffer (&stage->input);
  g_mutex_clear (&stage->lock);
  g_free (stage);
}

GstElement *
soak_stage_element (const SoakStage *stage)
{
  return stage->element;
}

void
soak_stage_begin_change (SoakStage *stage, const GstStructure *properties)
{
  g_mutex_lock (&stage->lock);

  GstStructure *next = gst_structure_copy (stage->history[stage->begun++ % HISTORY]);

  for (gint i = 0; i < gst_structure_n_fields (properties); i++) {
    const char *name = gst_structure_nth_field_name (properties, i);

    gst_structure_set_value (next, name, gst_structure_get_value (properties, name));
  }
  gst_clear_structure (&stage->history[stage->begun % HISTORY]);
  stage->history[stage->begun % HISTORY] = next;
  g_mutex_unlock (&stage->lock);
}

void
soak_stage_end_change (SoakStage *stage)
{
  g_mutex_lock (&stage->lock);
  stage->ended = stage->begun;
  g_mutex_unlock (&stage->lock);
}

void
soak_stage_break_frames (SoakStage *stage, guint n_frames)
{
  g_atomic_int_add (&stage->n_to_break, (gint) n_frames);
}

guint
soak_stage_n_frames (SoakStage *stage)
{
  return g_atomic_int_get (&stage->n_frames);
}

guint
soak_stage_n_compared (SoakStage *stage)
{
  return g_atomic_int_get (&stage->n_compared);
}
