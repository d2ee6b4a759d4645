/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The pipeline around an element, for what its own pads cannot tell it. */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* A reference to the outermost bin, or NULL. */
GstBin *gst_hdr_pipeline_of (GstElement *member);
/* Calls `func` for every element in that bin, at any depth. It may be called twice for one. */
void gst_hdr_pipeline_foreach (GstElement *member, GstIteratorForeachFunction func, gpointer data);

G_END_DECLS
