/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "reformat/reformatter.h"

#include <string.h>

#include "convert/convert.h"
#include "interlace/fields.h"
#include "picture/region.h"
#include "rows/crop.h"
#include "rows/upsample.h"

/* The filters read the rows around a slice as well, so slices are few. */
#define SLICES_PER_THREAD 3
/* The bits that are kept between a filter and a conversion. */
#define MIN_WORKING_DEPTH 10
#define MAX_WORKING_DEPTH 12

struct HdrReformatter {
  HdrPlan before, after; /* the filters */
  bool has_before, has_after;
  bool is_filtered; /* otherwise `after` does it all */

  const HdrKernels *kernels;
  HdrReformatSetup setup;
  HdrFormat before_format; /* what `before` makes */
  HdrFormat format;        /* that the filters work in */
  HdrFrame work;           /* their input */
  HdrColorimetry color;    /* of that */

  HdrScaler *scaler; /* NULL if nothing is scaled */
  HdrScalerSetup scaling;
  int n_threads;
};

static bool
is_scaled (const HdrReformatSetup *setup)
{
  return setup->crop.width != setup->out.width || setup->crop.height != setup->out.height ||
      setup->place.width != setup->out.width || setup->place.height != setup->out.height;
}

bool
hdr_reformat_keeps_geometry (const HdrReformatSetup *setup)
{
  return hdr_orientation_is_upright (setup->orientation) && !is_scaled (setup) &&
      setup->crop.width == setup->in.width && setup->crop.height == setup->in.height;
}

static HdrRect
fit_into (const HdrFrame *frame, double aspect, const HdrFormat *sampling)
{
  HdrScaleGeometry geometry = { .out_width = frame->width, .out_height = frame->height };

  hdr_scale_geometry_fit (&geometry, aspect, sampling, frame->scan == HDR_SCAN_INTERLEAVED);
  return (HdrRect){ geometry.x, geometry.y, geometry.width, geometry.height };
}

void
hdr_reformat_fit (HdrReformatSetup *setup, double aspect, bool crops)
{
  HdrFormat sampling;
  const HdrFrame in = hdr_orient_shape (&setup->in, setup->orientation, &sampling);

  setup->crop = fit_into (&in, crops ? 1 / aspect : 1, &sampling);
  /* The borders are drawn in the sampling of either side. */
  sampling.x_sub |= setup->out.format->x_sub;
  sampling.y_sub = setup->out.format->y_sub;
  setup->place = fit_into (&setup->out, crops ? 1 : aspect, &sampling);
}

HdrReformatter *
hdr_reformatter_new (void)
{
  return g_aligned_alloc0 (1, sizeof (HdrReformatter), HDR_ALIGN);
}

void
hdr_reformatter_free (HdrReformatter *self)
{
  g_clear_pointer (&self->scaler, hdr_scaler_free);
  g_aligned_free (self);
}

static bool
converts_first (const HdrReformatSetup *setup)
{
  const int64_t n_in = (int64_t) setup->crop.width * setup->crop.height;
  const int64_t n_out = (int64_t) setup->out.width * setup->out.height;

  /* A filter's overshoot would take PQ past the peak that the recipe holds it to. */
  return n_in < n_out / (setup->out.scan == HDR_SCAN_INTERLEAVED ? 2 : 1) &&
      setup->out_color.transfer != HDR_TRANSFER_PQ;
}

static HdrFormat
row_format (const HdrFormat *like, int depth, bool has_alpha)
{
  const HdrFormat format = { .depth = (uint8_t) depth, .is_rgb = like->is_rgb, has_alpha };

  return hdr_format_planar (&format, like->x_sub, like->y_sub);
}

/* Whether rows in the one format would need a plan to become the other's. */
static bool
needs_plan (const HdrPlan *plan, const HdrFrame *from, const HdrFrame *to)
{
  const HdrFormat *a = from->format, *b = to->format;

  return plan->n_steps > 0 || plan->legalizes || a->depth != b->depth || a->is_rgb != b->is_rgb ||
      a->x_sub != b->x_sub || a->y_sub != b->y_sub || (a->has_alpha && !b->has_alpha) ||
      (a->x_sub && from->siting.x_centered != to->siting.x_centered) ||
      (a->y_sub && from->siting.y_centered != to->siting.y_centered);
}

/* Chooses the format between the two plans, and shares the recipe out. It stays as fine as the
 * coarser side has any use for, so that nothing is rounded or subsampled twice. */
static void
plan_filters (HdrReformatter *self, const HdrRecipe *recipe)
{
  const HdrReformatSetup *setup = &self->setup;
  const HdrFormat *to = setup->out.format;
  HdrFormat from;
  const HdrFrame in = hdr_orient_shape (&setup->in, setup->orientation, &from);
  const int n_legal =
      recipe->n_stages > 0 && recipe->stages[recipe->n_stages - 1].kind == HDR_STAGE_LEGALIZE;
  const bool is_converted = recipe->n_stages > n_legal || from.depth < to->depth;
  HdrRecipe first = HDR_RECIPE_INIT, last = *recipe;

  self->work = (HdrFrame){ &self->before_format, setup->crop.width, setup->crop.height,
    .siting = in.siting, .is_premultiplied = in.is_premultiplied };
  self->color = setup->in_color;
  self->before_format = row_format (&from,
      MAX (from.depth, is_converted ? CLAMP (to->depth, MIN_WORKING_DEPTH, MAX_WORKING_DEPTH) : 0),
      from.has_alpha);
  if (converts_first (setup) && (is_converted || !to->y_sub)) {
    self->work.siting = setup->out.siting;
    self->color = setup->out_color;
    self->before_format = row_format (
        to, MAX (to->depth, is_converted ? MIN_WORKING_DEPTH : 0), from.has_alpha && to->has_alpha);
    self->before_format.x_sub &= from.x_sub;
    self->before_format.y_sub &= from.y_sub;
    first = *recipe;
    first.n_stages -= n_legal;
    last.n_stages = 0;
    if (n_legal)
      hdr_recipe_add_stage (&last, &recipe->stages[first.n_stages]);
  }
  self->work.is_premultiplied &= self->before_format.has_alpha;
  hdr_plan_init (&self->before, self->kernels, &first, (HdrCoding){ &from, setup->in_color.range },
      (HdrCoding){ &self->before_format, self->color.range });
  self->has_before = needs_plan (&self->before, &in, &self->work);

  self->format = self->before_format;
  self->format.y_sub &= to->y_sub;
  self->work.format = &self->format;
  hdr_plan_init (&self->after, self->kernels, &last,
      (HdrCoding){ &self->format, self->color.range }, (HdrCoding){ to, setup->out_color.range });
}

static bool
is_same_scaling (const HdrScalerSetup *a, const HdrScalerSetup *b)
{
  return a->range == b->range && a->is_premultiplied == b->is_premultiplied &&
      a->method == b->method && a->transfer == b->transfer && a->encoding == b->encoding &&
      a->black == b->black && memcmp (&a->geometry, &b->geometry, sizeof a->geometry) == 0;
}

static bool
is_same_rows (const HdrFrame *a, const HdrFrame *b)
{
  const HdrFormat *x = a->format, *y = b->format;

  return x->depth == y->depth && x->is_rgb == y->is_rgb && x->has_alpha == y->has_alpha &&
      x->x_sub == y->x_sub && x->y_sub == y->y_sub &&
      a->siting.x_centered == b->siting.x_centered && a->siting.y_centered == b->siting.y_centered;
}

/* zimg's filters take milliseconds to make, and a fader changes the recipe in every frame. */
static void
update_scaling (HdrReformatter *self, bool has_same_rows)
{
  const HdrReformatSetup *setup = &self->setup;
  const HdrRect place = setup->place;
  const HdrScalerSetup scaling = { &self->format, self->color.range, self->work.is_premultiplied,
    setup->method,
    { setup->crop.width, setup->crop.height, setup->out.width, setup->out.height, place.x, place.y,
        place.width, place.height },
    self->color.transfer, self->color.encoding, hdr_colorimetry_black (&self->color) };

  if (!has_same_rows || !is_same_scaling (&scaling, &self->scaling))
    g_clear_pointer (&self->scaler, hdr_scaler_free);
  self->scaling = scaling;
}

static bool
prepare_scaler (HdrReformatter *self, int n_threads)
{
  const HdrReformatSetup *setup = &self->setup;
  HdrFrame scaled = self->work;

  if (n_threads != self->n_threads)
    g_clear_pointer (&self->scaler, hdr_scaler_free);
  self->n_threads = n_threads;
  if (self->scaler || !is_scaled (setup))
    return true;
  self->scaler = hdr_scaler_new (self->kernels, &self->scaling, n_threads);
  scaled.width = setup->out.width;
  scaled.height = setup->out.height;
  if (!hdr_scaler_prepare (self->scaler, &self->work, &scaled))
    g_clear_pointer (&self->scaler, hdr_scaler_free);
  return self->scaler != NULL;
}

void
hdr_reformatter_configure (HdrReformatter *self, const HdrKernels *kernels,
    const HdrReformatSetup *setup, const HdrRecipe *recipe, bool dithers)
{
  const HdrFormat old_format = self->format;
  const HdrFrame old_rows = { &old_format, .siting = self->work.siting };

  self->kernels = kernels;
  self->setup = *setup;
  self->is_filtered = !hdr_reformat_keeps_geometry (setup) ||
      (setup->out.scan == HDR_SCAN_INTERLEAVED && !setup->keeps_fields);
  if (self->is_filtered) {
    plan_filters (self, recipe);
  } else {
    self->work = setup->in;
    self->format = *setup->in.format;
    hdr_plan_init (&self->after, kernels, recipe,
        (HdrCoding){ setup->in.format, setup->in_color.range },
        (HdrCoding){ setup->out.format, setup->out_color.range });
  }
  self->after.dither = dithers;
  self->has_after = needs_plan (&self->after, &self->work, &setup->out) ||
      (!self->is_filtered && setup->in.format != setup->out.format);
  update_scaling (self, is_same_rows (&old_rows, &self->work));
}

typedef struct {
  const HdrReformatter *reformatter;
  const HdrFrame *const *in;
  const HdrFrame *out;
  int first_field;
} Job;

/* A progressive picture, or with keeps_fields, the field that goes out. */
static HdrRowStage *
source_stage (const Job *job, HdrSlice *slice)
{
  const HdrReformatter *self = job->reformatter;
  const HdrFrame *now = job->in[HDR_DEINTERLACE_REACH];
  HdrRowStage *fields[HDR_DEINTERLACE_FIELDS];

  for (int i = 0; i < HDR_DEINTERLACE_FIELDS; i++)
    fields[i] = job->in[i] ? hdr_unpack_stage (slice, self->kernels, job->in[i]) : NULL;
  if (now->scan == HDR_SCAN_PROGRESSIVE ||
      (self->setup.keeps_fields && now->scan == job->out->scan))
    return fields[HDR_DEINTERLACE_REACH];
  if (!self->setup.keeps_fields)
    return hdr_deinterlace_stage (fields, &self->setup.in, self->setup.in_color.range);

  const HdrFrame shape = hdr_field_shape (&self->setup.in, job->out->scan == HDR_SCAN_BOTTOM_FIELD);

  return hdr_swap_field_stage (
      fields[HDR_DEINTERLACE_REACH], &shape, job->first_field == 0 ? -1 : 1);
}

static HdrRowStage *
filter_stages (const Job *job, HdrRowStage *rows)
{
  const HdrReformatter *self = job->reformatter;
  const int field = job->out->scan == HDR_SCAN_BOTTOM_FIELD;
  HdrFrame before = self->work;

  before.format = &self->before_format;
  rows = hdr_crop_stage (hdr_orient_stage (rows, self->setup.orientation), self->setup.crop);
  if (self->has_before)
    rows = hdr_convert_stage (rows, &self->before, &before);
  if (!self->format.y_sub)
    rows = hdr_upsample_stage (rows);
  if (!hdr_frame_is_field (job->out))
    return self->scaler ? hdr_scale_stage (rows, self->scaler) : rows;
  return self->scaler ? hdr_scale_field_stage (rows, self->scaler, field)
                      : hdr_interlace_stage (rows, field, self->color.range);
}

static void
reformat_slice (HdrSlice *slice, void *user_data)
{
  const Job *job = user_data;
  const HdrReformatter *self = job->reformatter;
  HdrRowStage *rows = source_stage (job, slice);

  if (self->is_filtered)
    rows = filter_stages (job, rows);
  hdr_pack_rows (
      self->has_after ? hdr_convert_stage (rows, &self->after, job->out) : rows, job->out);
}

bool
hdr_reformat_picture (HdrEngine *engine, HdrReformatter *self,
    const HdrFrame *const in[HDR_DEINTERLACE_FIELDS], const HdrFrame *out, int first_field)
{
  const HdrFrame *now = in[HDR_DEINTERLACE_REACH];

  if (!prepare_scaler (self, hdr_engine_n_threads (engine)))
    return false;
  if (!self->is_filtered && self->has_after && now->scan == out->scan)
    hdr_convert_picture (engine, &self->after, now, out);
  else
    hdr_engine_run (engine,
        (HdrSlicing){
            out->height, HDR_RESAMPLER_STRIP_ROWS << self->format.y_sub, SLICES_PER_THREAD },
        reformat_slice, &(Job){ self, in, out, first_field });
  return true;
}
