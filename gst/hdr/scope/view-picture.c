/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The picture alone. */
#include "hdr/scope/preview.h"

static gpointer
view_create (const ScopeSetup *setup, ScopeCanvas *canvas, ScopeBox box)
{
  ScopePreview *preview = g_aligned_alloc0 (1, sizeof *preview, HDR_ALIGN);

  scope_preview_init (preview, setup, canvas, box);
  return preview;
}

static void
view_free (gpointer preview)
{
  scope_preview_clear (preview);
  g_aligned_free (preview);
}

static void
view_read (gpointer preview, HdrRowStage *source, const HdrRect *area)
{
  hdr_thumbnail_read (((ScopePreview *) preview)->thumbnail, source);
}

static void
view_draw (gpointer preview, ScopeCanvas *canvas, const HdrFrame *frame, const HdrStatus *status)
{
  scope_preview_draw (preview, canvas, frame, &status->area);
  scope_preview_outline (preview, canvas, frame, &status->area);
}

const ScopeViewClass scope_picture_view = { view_create, view_free, NULL, view_read, view_draw };
