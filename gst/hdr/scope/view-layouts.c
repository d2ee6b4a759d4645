/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The modes that are several views side by side: brightness and quad. */
#include "hdr/scope/view.h"

#define MAX_PARTS 5
#define BRIGHTNESS_PICTURE_SHARE 0.52
#define BRIGHTNESS_MEANS_HEIGHT 104.0
#define QUAD_PICTURE_SHARE 0.43
#define QUAD_MEANS_WIDTH 96.0
#define QUAD_GAP 3.0

typedef struct {
  const ScopeViewClass *klass;
  ScopeBox box;
} Part;

typedef struct {
  int n_parts;
  const ScopeViewClass *classes[MAX_PARTS];
  gpointer views[MAX_PARTS];
  double text_size;
} Layout;

static gpointer
layout_create (
    const ScopeSetup *setup, ScopeCanvas *canvas, double text_size, const Part *parts, int n_parts)
{
  Layout *layout = g_new0 (Layout, 1);

  layout->n_parts = n_parts;
  canvas->text_size = layout->text_size = text_size;
  for (int i = 0; i < n_parts; i++) {
    layout->classes[i] = parts[i].klass;
    layout->views[i] = parts[i].klass->create (setup, canvas, parts[i].box);
  }
  canvas->text_size = SCOPE_TEXT_SIZE;
  return layout;
}

static void
layout_free (gpointer data)
{
  Layout *layout = data;

  for (int i = 0; i < layout->n_parts; i++)
    layout->classes[i]->free (layout->views[i]);
  g_free (layout);
}

static void
layout_read (gpointer data, HdrRowStage *source, const HdrRect *area)
{
  const Layout *layout = data;

  for (int i = 0; i < layout->n_parts; i++)
    if (layout->classes[i]->read)
      layout->classes[i]->read (layout->views[i], source, area);
}

static void
layout_draw (gpointer data, ScopeCanvas *canvas, const HdrFrame *frame, const HdrStatus *status)
{
  const Layout *layout = data;

  canvas->text_size = layout->text_size;
  for (int i = 0; i < layout->n_parts; i++)
    layout->classes[i]->draw (layout->views[i], canvas, frame, status);
  canvas->text_size = SCOPE_TEXT_SIZE;
}

static gpointer
brightness_create (const ScopeSetup *setup, ScopeCanvas *canvas, ScopeBox box)
{
  const double split = BRIGHTNESS_PICTURE_SHARE * box.width;
  const double x = box.x + SCOPE_MARGIN, width = split - 2.0 * SCOPE_MARGIN;
  const double means_y = box.y + box.height - SCOPE_MARGIN - BRIGHTNESS_MEANS_HEIGHT;
  const Part parts[] = {
    { &scope_picture_view,
        { x, box.y + SCOPE_MARGIN, width, means_y - box.y - 2.0 * SCOPE_MARGIN } },
    { &scope_means_view, { x, means_y, width, BRIGHTNESS_MEANS_HEIGHT } },
    { &scope_history_view, { box.x + split, box.y, box.width - split, box.height } },
  };

  return layout_create (setup, canvas, SCOPE_TEXT_SIZE, parts, G_N_ELEMENTS (parts));
}

static gpointer
quad_create (const ScopeSetup *setup, ScopeCanvas *canvas, ScopeBox box)
{
  const double left = QUAD_PICTURE_SHARE * box.width, right = box.width - left;
  const double height = box.height / 2.0, x = box.x + left, y = box.y + height;
  const ScopeBox inside = { box.x + QUAD_GAP, QUAD_GAP, left - 2.0 * QUAD_GAP,
    height - 2.0 * QUAD_GAP };
  const Part parts[] = {
    { &scope_picture_view, { inside.x, box.y + inside.y, inside.width, inside.height } },
    { &scope_waveform_view, { x, box.y, right, height } },
    { &scope_vectorscope_view, { box.x, y, left, height } },
    { &scope_means_view, { x + QUAD_GAP, y + inside.y, QUAD_MEANS_WIDTH, inside.height } },
    { &scope_history_view,
        { x + QUAD_MEANS_WIDTH + SCOPE_MARGIN, y, right - QUAD_MEANS_WIDTH - SCOPE_MARGIN,
            height } },
  };

  return layout_create (setup, canvas, SCOPE_SMALL_TEXT_SIZE, parts, G_N_ELEMENTS (parts));
}

const ScopeViewClass scope_brightness_view = { brightness_create, layout_free, NULL, layout_read,
  layout_draw };
const ScopeViewClass scope_quad_view = { quad_create, layout_free, NULL, layout_read, layout_draw };
