/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/analyser.h"

#include <glib.h>
#include <math.h>

#include "measure/active-area.h"
#include "measure/flash.h"
#include "measure/outage.h"
#include "measure/r103.h"

struct HdrAnalyser {
  HdrAnalyserOptions options;
  HdrLightMeter *light_meter;

  /* NULL or empty where they are not needed. */
  HdrR103 *r103;
  HdrAreaFinder *area_finder;
  HdrFlashDetector *flash_detector;
  HdrFreezeDetector *freeze_detector;
};

/* The measures that share one pass over a picture. */
typedef struct {
  HdrAnalyser *analyser;
  const HdrFrame *picture;
  HdrRegion region;
  HdrBlackDetector black_detector;
  int64_t n_out_of_range[HDR_MAX_THREADS];
} Pass;

HdrAnalyser *
hdr_analyser_new (void)
{
  return g_new0 (HdrAnalyser, 1);
}

/* Frees all that has no memory of earlier pictures, and the measures that are not to be kept. */
static void
free_measures (HdrAnalyser *self, const HdrAnalyserOptions *keep)
{
  g_clear_pointer (&self->light_meter, hdr_light_meter_free);
  g_clear_pointer (&self->r103, hdr_r103_free);
  if (keep->area_mode != HDR_AREA_AUTO)
    g_clear_pointer (&self->area_finder, hdr_area_finder_free);
  if (!keep->flash)
    g_clear_pointer (&self->flash_detector, hdr_flash_detector_free);
  if (!keep->freeze)
    g_clear_pointer (&self->freeze_detector, hdr_freeze_detector_free);
}

void
hdr_analyser_free (HdrAnalyser *self)
{
  free_measures (self, &(HdrAnalyserOptions){ 0 });
  g_free (self);
}

void
hdr_analyser_configure (HdrAnalyser *self, const HdrAnalyserOptions *options)
{
  free_measures (self, options);
  self->options = *options;
  self->light_meter =
      hdr_light_meter_new (options->kernels, options->format, options->signal, options->display);
  if (options->robust_peak)
    hdr_light_meter_enable_robust_peak (self->light_meter, hdr_engine_n_threads (options->engine));
  if (options->r103)
    self->r103 = hdr_r103_new (options->kernels, options->format, options->signal);
  if (options->area_mode == HDR_AREA_AUTO && !self->area_finder)
    self->area_finder = hdr_area_finder_new ();
  if (options->freeze && !self->freeze_detector)
    self->freeze_detector = hdr_freeze_detector_new ();
  if (options->flash && !self->flash_detector)
    self->flash_detector = hdr_flash_detector_new ();
  if (options->flash)
    hdr_flash_detector_configure (self->flash_detector, options->kernels, options->format,
        &options->signal, options->is_srgb);
}

void
hdr_analyser_interrupt (HdrAnalyser *self)
{
  if (self->flash_detector)
    hdr_flash_detector_restart (self->flash_detector);
}

/* The rows that both fields have in an area of the frame, counted in a field; at least one. */
static HdrRect
in_either_field (HdrRect area, int field_height)
{
  const int first = MIN ((area.y + 1) / 2, field_height - 1), end = (area.y + area.height) / 2;

  return (HdrRect){ area.x, first, area.width, MAX (end - first, 1) };
}

/* In the picture's own rows. */
static HdrRect
find_area (HdrAnalyser *self, const HdrFrame *frame, int64_t time)
{
  const HdrRect fixed = self->options.area;

  if (self->area_finder)
    return hdr_area_finder_add (self->area_finder, self->options.engine, self->options.kernels,
        frame, self->options.signal.range, time);
  if (self->options.area_mode == HDR_AREA_FULL ||
      !hdr_rect_fits (fixed, frame->width, hdr_frame_full_height (frame)))
    return (HdrRect){ 0, 0, frame->width, frame->height };
  return hdr_frame_is_field (frame) ? in_either_field (fixed, frame->height) : fixed;
}

/* Fields are shown one after the other, and a flash may last for only one. */
static double
measure_flashing (HdrAnalyser *self, const HdrFrame *picture, HdrRect area, bool bottom_field_first,
    HdrPlacement place)
{
  HdrEngine *engine = self->options.engine;
  const int field_height = picture->height / 2;
  double worst = 0.0;

  /* BT.1702's area is a share of the screen, which includes the bars. */
  if (self->area_finder)
    area = (HdrRect){ 0, 0, picture->width, picture->height };
  if (picture->scan != HDR_SCAN_INTERLEAVED || field_height == 0)
    return hdr_flash_detector_add (self->flash_detector, engine, picture, area, place.start);

  for (int i = 0; i < 2; i++) {
    HdrFrame field = hdr_frame_field (picture, i != bottom_field_first);

    field.height = field_height;
    worst = fmax (worst,
        hdr_flash_detector_add (self->flash_detector, engine, &field,
            in_either_field (area, field_height), place.start + i * place.duration / 2));
  }
  return worst;
}

/* The first measure brings the slice into the cache for the others. */
static void
measure_slice (HdrSlice *slice, void *user_data)
{
  Pass *pass = user_data;
  const HdrAnalyser *self = pass->analyser;
  HdrRowStage *rows = hdr_unpack_stage (slice, self->options.kernels, pass->picture);

  hdr_light_meter_add (self->light_meter, rows);
  if (self->r103)
    pass->n_out_of_range[slice->thread] += hdr_r103_count (self->r103, rows, &pass->region);
  if (self->options.black)
    hdr_black_detector_add (&pass->black_detector, rows);
  if (self->freeze_detector)
    hdr_freeze_detector_add (self->freeze_detector, rows);
}

static double
percent_out_of_range (const Pass *pass)
{
  int64_t count = 0;

  for (int thread = 0; thread < HDR_MAX_THREADS; thread++)
    count += pass->n_out_of_range[thread];
  return 100.0 * (double) count / (double) hdr_region_count_pixels (&pass->region, pass->picture);
}

void
hdr_analyser_measure (HdrAnalyser *self, const HdrFrame *picture, bool bottom_field_first,
    HdrPlacement place, const HdrLightObserver *observer, HdrMeasuredFrame *result)
{
  const HdrAnalyserOptions *options = &self->options;
  const HdrRect area = find_area (self, picture, place.start);
  const int scale = hdr_frame_is_field (picture) ? 2 : 1;
  Pass pass = { self, picture, { area, options->row_step },
    { { picture->format, options->signal.range }, area } };

  if (hdr_region_count_pixels (&pass.region, picture) == 0)
    pass.region.row_step = 1;
  if (place.rewound)
    hdr_analyser_interrupt (self);

  hdr_light_meter_begin (self->light_meter, picture, &pass.region, observer);
  if (self->freeze_detector)
    hdr_freeze_detector_begin (self->freeze_detector, picture, options->signal.range, area);
  hdr_engine_run (options->engine, hdr_frame_slicing (picture), measure_slice, &pass);

  result->area = (HdrRect){ area.x, area.y * scale, area.width, area.height * scale };
  result->light = hdr_light_meter_result (self->light_meter);
  result->out_of_range = self->r103 ? percent_out_of_range (&pass) : NAN;
  result->is_black = options->black && hdr_black_detector_result (&pass.black_detector);
  result->is_unchanged =
      self->freeze_detector && hdr_freeze_detector_result (self->freeze_detector);
  result->flash_area =
      options->flash ? measure_flashing (self, picture, area, bottom_field_first, place) : NAN;
}

void
hdr_analyser_repeat (HdrAnalyser *self, int64_t time, HdrMeasuredFrame *result)
{
  result->is_unchanged = self->freeze_detector != NULL;
  if (self->freeze_detector)
    hdr_freeze_detector_repeat (self->freeze_detector);
  if (self->flash_detector && result->flash_area > 0.0)
    result->flash_area = hdr_flash_detector_hold (self->flash_detector, time);
}

bool
hdr_area_parse (const char *text, HdrAreaMode *mode, HdrRect *area)
{
  g_auto (GStrv) words = g_strsplit (text, ",", -1);
  guint64 numbers[4];

  *area = (HdrRect){ 0 };
  *mode = g_ascii_strcasecmp (text, "auto") == 0 ? HDR_AREA_AUTO : HDR_AREA_FULL;
  if (*mode == HDR_AREA_AUTO || text[0] == '\0' || g_ascii_strcasecmp (text, "full") == 0)
    return true;

  if (g_strv_length (words) != G_N_ELEMENTS (numbers))
    return false;
  for (gsize i = 0; i < G_N_ELEMENTS (numbers); i++)
    if (!g_ascii_string_to_unsigned (
            g_strstrip (words[i]), 10, i < 2 ? 0 : 1, HDR_MAX_DIMENSION, &numbers[i], NULL))
      return false;
  *mode = HDR_AREA_FIXED;
  *area = (HdrRect){ (int) numbers[0], (int) numbers[1], (int) numbers[2], (int) numbers[3] };
  return true;
}
