/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Between a GValue and a field of a plain struct. */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

typedef struct {
  gsize offset, size;
} GstHdrField;

/* For any type but text. */
gsize gst_hdr_field_size (GType type);
void gst_hdr_field_set (const GstHdrField *field, gpointer base, const GValue *value);
/* Empty text reads as NULL. */
void gst_hdr_field_get (const GstHdrField *field, gconstpointer base, GValue *value);
/* Initialises `to` as a valid value of the property, from a value of a like type or from text. */
gboolean gst_hdr_field_convert (GParamSpec *pspec, const GValue *from, GValue *to);

G_END_DECLS
