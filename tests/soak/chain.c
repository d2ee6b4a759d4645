/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "chain.h"

#include "choices.h"
#include "keying.h"
#include "stage.h"

#define MAX_FRAMES_BETWEEN_ACTIONS 24
#define STALL_SECONDS 120

struct SoakChain {
  char *elements;
  GstElement *pipeline, *source, *capsfilter;
  GPtrArray *stages;
  SoakKeyer *keyer; /* or NULL */
  GThread *thread;
  guint n_frames, n_loads, n_refusals, n_faults, is_stopping; /* atomic */

  /* The thread that disturbs. */
  GRand *rand;
  SoakTotals totals;

  GstClockTime next_time; /* the sink's thread */
};

static GstBusSyncReply
on_message (GstBus *bus, GstMessage *message, gpointer data)
{
  SoakChain *chain = data;
  g_autoptr (GError) error = NULL;
  g_autofree char *detail = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
    gst_message_parse_error (message, &error, &detail);
    g_error ("%s: %s (%s)", GST_MESSAGE_SRC_NAME (message), error->message, detail);
  } else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING) {
    gst_message_parse_warning (message, &error, NULL);
    if (strstr (error->message, "stay in force"))
      g_atomic_int_inc (&chain->n_refusals);
  } else if (gst_message_has_name (message, "hdrlut-loaded")) {
    g_atomic_int_inc (&chain->n_loads);
  } else if (gst_message_has_name (message, "hdr-fault-ended")) {
    g_atomic_int_inc (&chain->n_faults);
  }
  gst_message_unref (message);
  return GST_BUS_DROP;
}

/* Within a segment, each frame starts where the last one ended. */
static GstPadProbeReturn
on_arrival (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  SoakChain *chain = data;

  if (!GST_IS_BUFFER (info->data)) {
    if (GST_EVENT_TYPE (info->data) == GST_EVENT_SEGMENT)
      chain->next_time = GST_CLOCK_TIME_NONE;
    return GST_PAD_PROBE_OK;
  }
  if (GST_CLOCK_TIME_IS_VALID (chain->next_time) && GST_BUFFER_PTS (info->data) != chain->next_time)
    g_error ("The frame at %" GST_TIME_FORMAT " is missing", GST_TIME_ARGS (chain->next_time));
  chain->next_time = GST_BUFFER_PTS (info->data) + GST_BUFFER_DURATION (info->data);
  g_atomic_int_inc (&chain->n_frames);
  return GST_PAD_PROBE_OK;
}

static void
doze (guint *n_dozes, const SoakChain *chain, const char *what)
{
  if (++*n_dozes > STALL_SECONDS * 1000)
    g_error ("%s has stalled, waiting for %s", chain->elements, what);
  g_usleep (1000);
}

static void
wait_for_count (const SoakChain *chain, const guint *counter, guint count, const char *what)
{
  for (guint n_dozes = 0; (guint) g_atomic_int_get (counter) < count;)
    doze (&n_dozes, chain, what);
}

static void
wait_for_a_whole_frame (const SoakChain *chain, SoakStage *stage)
{
  const guint count = soak_stage_n_frames (stage) + 3;

  for (guint n_dozes = 0; soak_stage_n_frames (stage) < count;)
    doze (&n_dozes, chain, GST_OBJECT_NAME (soak_stage_element (stage)));
}

static SoakStage *
choose_stage (SoakChain *chain)
{
  return chain->stages->pdata[g_rand_int (chain->rand) % chain->stages->len];
}

/* A LUT's own properties wait for its file, and those of its base classes do not. */
static void
keep_own_properties (GstElement *element, GstStructure *properties)
{
  for (gint i = gst_structure_n_fields (properties) - 1; i >= 0; i--) {
    const char *name = gst_structure_nth_field_name (properties, i);

    if (g_object_class_find_property (G_OBJECT_GET_CLASS (element), name)->owner_type !=
        G_OBJECT_TYPE (element))
      gst_structure_remove_field (properties, name);
  }
}

static void
apply (SoakChain *chain, SoakStage *stage, GstStructure *properties)
{
  const guint n_loads = g_atomic_int_get (&chain->n_loads);

  /* beyond-domain loads the file only if it differs; location always does. */
  if (gst_structure_has_field (properties, "beyond-domain"))
    gst_structure_set (properties, "location", G_TYPE_STRING, soak_lut_path (n_loads), NULL);
  if (gst_structure_has_field (properties, "location"))
    keep_own_properties (soak_stage_element (stage), properties);
  soak_stage_begin_change (stage, properties);
  soak_set_properties (soak_stage_element (stage), properties);
  if (gst_structure_has_field (properties, "location"))
    wait_for_count (chain, &chain->n_loads, n_loads + 1, "a LUT");
  soak_stage_end_change (stage);
  chain->totals.property_changes++;
}

static void
change_properties (SoakChain *chain)
{
  SoakStage *stage = choose_stage (chain);
  g_autoptr (GstStructure) properties =
      soak_choose_properties (chain->rand, soak_stage_element (stage));

  apply (chain, stage, properties);
}

/* The history does not hear of the mistake: the frames must go on as if it had not been made. */
static void
make_a_mistake (SoakChain *chain)
{
  SoakStage *stage = choose_stage (chain);
  GstElement *element = soak_stage_element (stage);
  g_autofree char *primaries = NULL;

  if (element == chain->source)
    return;

  g_autoptr (GstStructure) later = soak_choose_properties (chain->rand, element);

  gst_structure_remove_field (later, "input-primaries");
  g_object_get (element, "input-primaries", &primaries, NULL);
  wait_for_a_whole_frame (chain, stage);
  g_object_set (element, "input-primaries", "nonsense", NULL);
  wait_for_count (chain, &chain->n_refusals, ++chain->totals.refusals, "a refusal");
  apply (chain, stage, later);
  wait_for_a_whole_frame (chain, stage);
  g_object_set (element, "input-primaries", primaries, NULL);
  wait_for_a_whole_frame (chain, stage);
}

static void
change_caps (SoakChain *chain)
{
  g_autoptr (GstCaps) caps = soak_choose_caps (chain->rand);

  g_object_set (chain->capsfilter, "caps", caps, NULL);
  chain->totals.caps_changes++;
}

static void
seek (SoakChain *chain)
{
  const GstSeekFlags flags = g_rand_boolean (chain->rand) ? GST_SEEK_FLAG_FLUSH : 0;
  const gint64 position = g_rand_int_range (chain->rand, 0, 100000) * GST_MSECOND;

  if (!gst_element_seek_simple (chain->pipeline, GST_FORMAT_TIME, flags, position))
    g_error ("A seek failed");
  chain->totals.seeks++;
}

static void
flush (SoakChain *chain)
{
  gst_element_send_event (chain->source, gst_event_new_flush_start ());
  gst_element_send_event (chain->source, gst_event_new_flush_stop (g_rand_boolean (chain->rand)));
  chain->totals.flushes++;
}

/* A stand-in must reach the sink for each, or a timestamp is missing. */
static void
break_frames (SoakChain *chain)
{
  soak_stage_break_frames (choose_stage (chain), g_rand_int_range (chain->rand, 1, 4));
}

static gpointer
operate (gpointer data)
{
  static void (*const actions[]) (SoakChain *) = { change_properties, change_properties,
    change_properties, change_properties, change_properties, change_properties, change_caps,
    change_caps, make_a_mistake, seek, flush, break_frames };
  SoakChain *chain = data;

  wait_for_count (chain, &chain->n_frames, 1, "its first frame");
  while (!g_atomic_int_get (&chain->is_stopping)) {
    /* A quarter of the actions follow at once, so that they collide. */
    const gint pause =
        g_rand_int_range (chain->rand, -MAX_FRAMES_BETWEEN_ACTIONS / 3, MAX_FRAMES_BETWEEN_ACTIONS);

    if (chain->keyer)
      soak_keyer_disturb (chain->keyer, chain->rand);
    actions[g_rand_int (chain->rand) % G_N_ELEMENTS (actions)](chain);
    wait_for_count (
        chain, &chain->n_frames, soak_chain_n_frames (chain) + MAX (pause, 0), "frames");
  }
  return NULL;
}

static void
find_elements (SoakChain *chain)
{
  chain->stages = g_ptr_array_new_with_free_func ((GDestroyNotify) soak_stage_free);
  for (const GList *child = GST_BIN_CHILDREN (chain->pipeline); child; child = child->next) {
    GstElement *element = child->data;
    GstPluginFeature *factory = GST_PLUGIN_FEATURE (gst_element_get_factory (element));

    if (g_str_equal (GST_OBJECT_NAME (factory), "hdrkeyer"))
      chain->keyer = soak_keyer_new (element);
    else if (g_str_equal (gst_plugin_feature_get_plugin_name (factory), "hdr"))
      g_ptr_array_add (chain->stages, soak_stage_new (element));
    if (g_str_equal (GST_OBJECT_NAME (element), "source"))
      chain->source = element;
    if (g_str_equal (GST_OBJECT_NAME (element), "input-caps"))
      chain->capsfilter = element;
    if (g_str_equal (GST_OBJECT_NAME (element), "sink"))
      gst_pad_add_probe (
          element->sinkpads->data, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, on_arrival, chain, NULL);
  }
}

SoakChain *
soak_chain_start (const char *elements, guint32 seed)
{
  SoakChain *chain = g_new0 (SoakChain, 1);
  g_autoptr (GError) error = NULL;
  g_autofree char *description =
      g_strdup_printf ("hdrbars name=source motion=true ! capsfilter name=input-caps "
                       "! %s ! fakesink name=sink async=false",
          elements);

  chain->pipeline = gst_parse_launch (description, &error);
  if (error)
    g_error ("%s", error->message);
  chain->elements = g_strdup (elements);
  chain->rand = g_rand_new_with_seed (seed);
  find_elements (chain);
  change_caps (chain);
  /* Only now: a delayed filter that starts from ANY keeps every caps that it is given. */
  gst_util_set_object_arg (G_OBJECT (chain->capsfilter), "caps-change-mode", "delayed");
  gst_bus_set_sync_handler (GST_ELEMENT_BUS (chain->pipeline), on_message, chain, NULL);
  gst_element_set_state (chain->pipeline, GST_STATE_PLAYING);
  chain->thread = g_thread_new ("operator", operate, chain);
  return chain;
}

guint
soak_chain_n_frames (SoakChain *chain)
{
  return g_atomic_int_get (&chain->n_frames);
}

void
soak_chain_stop (SoakChain *chain, SoakTotals *totals)
{
  g_atomic_int_set (&chain->is_stopping, TRUE);
  g_thread_join (chain->thread);
  gst_element_set_state (chain->pipeline, GST_STATE_NULL);
  if (chain->n_refusals != chain->totals.refusals)
    g_error ("%u mistakes gave %u warnings", chain->totals.refusals, chain->n_refusals);

  totals->frames += chain->n_frames;
  totals->property_changes += chain->totals.property_changes;
  totals->caps_changes += chain->totals.caps_changes;
  totals->refusals += chain->totals.refusals;
  totals->faults += chain->n_faults;
  totals->seeks += chain->totals.seeks;
  totals->flushes += chain->totals.flushes;
  for (guint i = 0; i < chain->stages->len; i++)
    totals->compared += soak_stage_n_compared (chain->stages->pdata[i]);

  g_ptr_array_unref (chain->stages);
  g_clear_pointer (&chain->keyer, soak_keyer_free);
  gst_object_unref (chain->pipeline);
  g_rand_free (chain->rand);
  g_free (chain->elements);
  g_free (chain);
}
