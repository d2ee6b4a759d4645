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
  HdrRow rows[HDR_MAX_THREADS];
};

HdrAnalyser *
hdr_analyser_new (void)
{
  return g_new0 (HdrAnalyser, 1);
}

/* Frees all that has no memory of earlier pictures, and the measures that are not to be kept. */
static void
release (HdrAnalyser *self, const HdrAnalyserOptions *keep)
{
  g_clear_pointer (&self->light_meter, hdr_light_meter_free);
  g_clear_pointer (&self->r103, hdr_r103_free);
  for (int i = 0; i < HDR_MAX_THREADS; i++)
    hdr_row_free (&self->rows[i]);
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
  release (self, &(HdrAnalyserOptions){ 0 });
  g_free (self);
}

void
hdr_analyser_configure (HdrAnalyser *self, const HdrAnalyserOptions *options)
{
  const int n_threads = hdr_engine_n_threads (options->engine);

  release (self, options);
  self->options = *options;
  self->light_meter =
      hdr_light_meter_new (options->kernels, options->format, options->signal, options->display);
  if (options->robust_peak)
    hdr_light_meter_enable_robust_peak (self->light_meter, n_threads);
  if (options->r103)
    self->r103 = hdr_r103_new (options->kernels, options->format, options->signal, options->width,
        options->height, n_threads);
  if (options->area_mode == HDR_AREA_AUTO && !self->area_finder)
    self->area_finder = hdr_area_finder_new ();
  if (options->freeze && !self->freeze_detector)
    self->freeze_detector = hdr_freeze_detector_new ();
  if (options->flash && !self->flash_detector)
    self->flash_detector = hdr_flash_detector_new ();
  if (options->flash)
    hdr_flash_detector_configure (self->flash_detector, options->kernels, options->format,
        &options->signal, options->is_srgb, n_threads);
  if (self->area_finder || options->flash || options->black || options->freeze)
    for (int i = 0; i < n_threads; i++)
      self->rows[i] = hdr_row_alloc (options->width);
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
find_area (HdrAnalyser *self, const HdrCodes *picture, int64_t time)
{
  const HdrFrame *frame = &picture->frame;
  const HdrRect fixed = self->options.area;

  if (self->area_finder)
    return hdr_area_finder_add (self->area_finder, picture, time);
  if (self->options.area_mode == HDR_AREA_FULL ||
      !hdr_rect_fits (fixed, frame->width, hdr_frame_full_height (frame)))
    return (HdrRect){ 0, 0, frame->width, frame->height };
  return hdr_frame_full_height (frame) > frame->height ? in_either_field (fixed, frame->height)
                                                       : fixed;
}

/* Fields are shown one after the other, and a flash may last for only one. */
static double
measure_flashing (HdrAnalyser *self, const HdrCodes *picture, HdrRect area, bool bottom_field_first,
    HdrPlacement place)
{
  const int field_height = picture->frame.height / 2;
  double worst = 0.0;

  if (picture->frame.scan != HDR_SCAN_INTERLEAVED || field_height == 0)
    return hdr_flash_detector_add (self->flash_detector, picture, area, place.start);

  for (int i = 0; i < 2; i++) {
    HdrCodes field = *picture;

    field.frame = hdr_frame_field (&picture->frame, i != bottom_field_first);
    field.frame.height = field_height;
    worst = fmax (worst,
        hdr_flash_detector_add (self->flash_detector, &field, in_either_field (area, field_height),
            place.start + i * place.duration / 2));
  }
  return worst;
}

void
hdr_analyser_measure (HdrAnalyser *self, const HdrFrame *picture, bool bottom_field_first,
    HdrPlacement place, const HdrLightObserver *observer, HdrMeasuredFrame *result)
{
  const HdrAnalyserOptions *options = &self->options;
  const HdrCodes codes = { options->kernels, options->engine, *picture, options->signal.range,
    self->rows };
  const HdrRect area = find_area (self, &codes, place.start);
  const int scale = hdr_frame_full_height (picture) / picture->height;
  HdrRegion region = { area, options->row_step };

  if (hdr_region_count_pixels (&region, picture) == 0)
    region.row_step = 1;
  if (place.rewound)
    hdr_analyser_interrupt (self);

  result->area = (HdrRect){ area.x, area.y * scale, area.width, area.height * scale };
  result->light =
      hdr_light_meter_measure (self->light_meter, options->engine, picture, &region, observer);
  result->out_of_range =
      self->r103 ? hdr_r103_measure (self->r103, options->engine, picture, &region) : NAN;
  result->flash_area =
      options->flash ? measure_flashing (self, &codes, area, bottom_field_first, place) : NAN;
  result->is_black = options->black && hdr_picture_is_black (&codes, area);
  result->is_unchanged =
      options->freeze && hdr_freeze_detector_add (self->freeze_detector, &codes, area);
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
