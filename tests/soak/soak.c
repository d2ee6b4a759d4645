/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Plays chains of the elements at once through random property changes, caps changes, seeks,
 * flushes and bad buffers, beside a live feed that keeps failing. It checks the frames, and that
 * memory stays flat. The seed fixes each chain's actions, but not the frames that they fall on. */
#include <stdlib.h>
#include <unistd.h>

#include "../check/common/heap.h"
#include "chain.h"
#include "choices.h"
#include "feed.h"

#define N_PERIODS 10
/* The last periods are compared with as many before them. The others are for warming up. */
#define N_COMPARED 4
#define MIB (1024.0 * 1024)
#define MAX_GROWTH (2 * MIB)
/* The heap moves by several MiB with the sizes and modes in use, which takes long to even out. */
#define MIN_FRAMES_TO_JUDGE_MEMORY 1000000

#define QUEUE "queue max-size-buffers=2"
#define HOUSE "video/x-raw,width=24,height=20"

static double
resident_bytes (void)
{
  g_autofree char *text = NULL;

  if (!g_file_get_contents ("/proc/self/statm", &text, NULL, NULL))
    return 0;
  return g_ascii_strtod (strchr (text, ' '), NULL) * (double) sysconf (_SC_PAGESIZE);
}

/* A class makes quarks under a lock of GLib's that TSan cannot see, so this is done before any
 * chain runs. */
static void
load_classes (void)
{
  GList *features = gst_registry_get_feature_list_by_plugin (gst_registry_get (), "hdr");

  for (const GList *link = features; link; link = link->next)
    gst_object_unref (gst_element_factory_create (link->data, NULL));
  gst_plugin_feature_list_free (features);
}

static GPtrArray *
start_chains (guint32 seed)
{
  GPtrArray *chains = g_ptr_array_new ();
  g_autoptr (GstElementFactory) scope = gst_element_factory_find ("hdrscope");
  g_autoptr (GstElementFactory) scaler = gst_element_factory_find ("hdrscale");
  g_autofree char *with_lut =
      g_strdup_printf ("hdrmeter ! hdrmap ! " QUEUE " ! interlacefilter ! hdrlut location=\"%s\"",
          soak_lut_path (0));
  const char *const descriptions[] = {
    with_lut,
    "hdrmap name=to-hdr target=pq ! hdrtranscode name=transcode ! hdrpaint name=paint ! " QUEUE
    " ! hdrmap name=to-sdr target=sdr ! hdrgamma name=gamma",
    scope ? "hdrmap ! " QUEUE " ! hdrscope ! video/x-raw,width=64,height=36" : NULL,
    scaler ? "hdrscale ! " HOUSE ",pixel-aspect-ratio=1/1 ! " QUEUE " ! hdrmap" : NULL,
    scaler ? "hdrconvert name=house ! " HOUSE ",framerate=50/1,interlace-mode=progressive" : NULL,
    scaler ? "hdrconvert name=interlace ! " HOUSE
             ",framerate=25/1,interlace-mode=interleaved ! " QUEUE
             " ! hdrconvert name=repeat ! video/x-raw,width=48,framerate=60/1"
           : NULL,
    "hdrkeyer ! " QUEUE " ! hdroverlay",
  };

  for (guint i = 0; i < G_N_ELEMENTS (descriptions); i++)
    if (descriptions[i])
      g_ptr_array_add (chains, soak_chain_start (descriptions[i], seed * 16 + i));
  return chains;
}

static guint
count_frames (const GPtrArray *chains)
{
  guint n_frames = 0;

  for (guint i = 0; i < chains->len; i++)
    n_frames += soak_chain_n_frames (chains->pdata[i]);
  return n_frames;
}

/* The mean size of the heap until the chains have put out this many frames in all. */
static double
watch_heap (const GPtrArray *chains, guint n_frames)
{
  double sum = 0;
  guint n_samples = 0;

  do {
    g_usleep (20000);
    sum += test_heap_bytes ();
    n_samples++;
  } while (count_frames (chains) < n_frames);
  return sum / n_samples;
}

int
main (int argc, char **argv)
{
  gint n_frames = MIN_FRAMES_TO_JUDGE_MEMORY, seed = 1;
  const GOptionEntry options[] = {
    { "frames", 0, 0, G_OPTION_ARG_INT, &n_frames, "Frames from all chains (1000000)", "N" },
    { "seed", 0, 0, G_OPTION_ARG_INT, &seed, "Chooses the actions (1)", "N" },
    { NULL },
  };
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);
  g_autoptr (GError) error = NULL;
  SoakTotals totals = { 0 };
  double heap[N_PERIODS];

  g_option_context_add_main_entries (context, options, NULL);
  if (!g_option_context_parse (context, &argc, &argv, &error) || n_frames < N_PERIODS) {
    g_printerr ("%s\n", error ? error->message : "--frames must be 10 or more");
    return 2;
  }
  gst_init (NULL, NULL);
  g_log_set_always_fatal (G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
  soak_luts_create ();
  load_classes ();

  g_autoptr (GPtrArray) chains = start_chains (seed);
  SoakFeed *feed = soak_feed_start (seed);

  g_print ("  frames  mean heap MiB  resident MiB\n");
  for (guint i = 0; i < N_PERIODS; i++) {
    heap[i] = watch_heap (chains, (guint) ((guint64) n_frames * (i + 1) / N_PERIODS));
    g_print ("%8u %14.2f %13.1f\n", count_frames (chains), heap[i] / MIB, resident_bytes () / MIB);
  }
  for (guint i = 0; i < chains->len; i++)
    soak_chain_stop (chains->pdata[i], &totals);
  soak_luts_remove ();
  g_print ("The live feed came through %u faults\n", soak_feed_stop (feed));

  g_print ("Seed %d: %u frames, %u conversions compared, %u property changes, %u refused changes, "
           "%u caps changes, %u seeks, %u flushes, %u faults\n",
      seed, totals.frames, totals.compared, totals.property_changes, totals.refusals,
      totals.caps_changes, totals.seeks, totals.flushes, totals.faults);

  double growth = 0;

  for (guint i = N_PERIODS - N_COMPARED; i < N_PERIODS; i++)
    growth += (heap[i] - heap[i - N_COMPARED]) / N_COMPARED;
  if (n_frames >= MIN_FRAMES_TO_JUDGE_MEMORY && growth > MAX_GROWTH) {
    g_printerr ("The heap grew by %.2f MiB\n", growth / MIB);
    return EXIT_FAILURE;
  }
  return totals.compared > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
