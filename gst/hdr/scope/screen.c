/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/scope/screen.h"

#include "convert/convert.h"

/* Every thread has counts of its own to add up, so more would gain little. */
#define MAX_THREADS 8

struct ScopeScreen {
  ScopeSetup setup;
  ScopeCanvas canvas;
  const ScopeViewClass *view_class;
  gpointer view;
  double after_label;
  HdrFormat without_alpha; /* the canvas's format */
  HdrPlan *to_output;      /* NULL if the output has the canvas's format */
};

static void
plan_output (ScopeScreen *self, const GstHdrStream *output)
{
  HdrRecipe recipe = HDR_RECIPE_INIT;

  self->without_alpha = *self->canvas.frame.format;
  self->without_alpha.has_alpha = false;
  self->to_output = hdr_plan_new ();
  hdr_stages_from_rgb (&recipe, &output->color);
  hdr_plan_init (self->to_output, self->setup.kernels, &recipe,
      (HdrCoding){ &self->without_alpha, HDR_RANGE_FULL },
      (HdrCoding){ output->format, output->color.range });
}

static void
draw_notice (ScopeCanvas *canvas, const char *notice)
{
  const double x = canvas->width / 2.0, y = canvas->height / 2.0;

  scope_top_strip_draw_notice (canvas, notice);
  scope_text (
      canvas, x, y - 12.0, (ScopeStyle){ SCOPE_RED, SCOPE_ALIGN_CENTER, TRUE, 40.0 }, notice);
  scope_text (canvas, x, y + 28.0, (ScopeStyle){ SCOPE_LABEL, SCOPE_ALIGN_CENTER },
      "Nothing is being measured");
}

ScopeScreen *
scope_screen_new (const ScopeSetup *setup, const ScopeViewClass *view_class,
    const GstHdrStream *output, int n_threads)
{
  ScopeScreen *self = g_new0 (ScopeScreen, 1);
  ScopeCanvas *canvas = &self->canvas;
  const GstVideoInfo *out = &output->info;

  self->setup = *setup;
  self->setup.engine = hdr_engine_new (MIN (n_threads, MAX_THREADS));
  self->view_class = view_class;

  scope_canvas_init (canvas, out->width, out->height, (double) out->par_n / out->par_d);
  scope_fill (canvas, (ScopeBox){ 0.0, 0.0, canvas->width, SCOPE_STRIP_HEIGHT }, SCOPE_PANEL);
  scope_fill (canvas,
      (ScopeBox){ 0.0, canvas->height - SCOPE_STRIP_HEIGHT, canvas->width, SCOPE_STRIP_HEIGHT },
      SCOPE_PANEL);
  self->after_label = scope_top_strip_prepare (canvas, setup->label);
  if (view_class)
    self->view = view_class->create (&self->setup, canvas,
        (ScopeBox){
            0.0, SCOPE_STRIP_HEIGHT, canvas->width, canvas->height - 2.0 * SCOPE_STRIP_HEIGHT });
  else
    draw_notice (canvas, setup->notice);
  scope_canvas_save_background (canvas);
  if (output->format != canvas->frame.format)
    plan_output (self, output);
  return self;
}

void
scope_screen_free (ScopeScreen *self)
{
  if (self->view)
    self->view_class->free (self->view);
  scope_canvas_clear (&self->canvas);
  hdr_engine_free (self->setup.engine);
  g_clear_pointer (&self->to_output, hdr_plan_free);
  g_free (self);
}

const HdrLightObserver *
scope_screen_observe (ScopeScreen *self, const HdrFrame *frame)
{
  return self->view_class->observe ? self->view_class->observe (self->view, frame) : NULL;
}

typedef struct {
  const ScopeScreen *screen;
  const HdrFrame *frame;
  const HdrRect *area;
} Reading;

/* All the views read a slice in turn, so the picture comes from memory once. */
static void
read_slice (HdrSlice *slice, void *user_data)
{
  const Reading *reading = user_data;
  const ScopeScreen *self = reading->screen;

  self->view_class->read (
      self->view, hdr_unpack_stage (slice, self->setup.kernels, reading->frame), reading->area);
}

void
scope_screen_draw (
    ScopeScreen *self, const HdrFrame *frame, const HdrStatus *measured, const ScopeTopStrip *strip)
{
  const int rows_per_row = hdr_frame_full_height (frame) / frame->height;
  HdrStatus status = *measured;

  /* A field that comes alone has half the rows of the area. */
  status.area.y /= rows_per_row;
  status.area.height /= rows_per_row;
  if (self->view_class->read)
    hdr_engine_run (self->setup.engine, (HdrSlicing){ frame->height, HDR_SLICE_ROWS }, read_slice,
        &(Reading){ self, frame, &status.area });
  self->view_class->draw (self->view, &self->canvas, frame, &status);
  scope_top_strip_draw (&self->canvas, self->after_label, &self->setup.input, strip);
  scope_bottom_strip_draw (&self->canvas, &status);
}

void
scope_screen_write (ScopeScreen *self, const HdrFrame *out)
{
  if (self->to_output) {
    HdrFrame drawn = self->canvas.frame;

    drawn.format = &self->without_alpha;
    scope_canvas_lock (&self->canvas);
    hdr_convert_picture (self->setup.engine, self->to_output, &drawn, out);
    scope_canvas_unlock (&self->canvas);
  }
  scope_canvas_finish (&self->canvas, self->setup.engine, self->to_output ? NULL : out);
}
