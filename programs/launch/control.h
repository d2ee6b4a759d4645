/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The properties of an element and its pads that clients can reach. */
#pragma once

#include "common/property.h"
#include "http-error.h"

typedef struct {
  gchar *name; /* "sdr-white", or "sink_1::xpos" for a pad's */
  GObject *owner;
  GParamSpec *pspec;
  const gchar *lut_dir; /* not NULL if the property is a LUT, which clients know by name */
} Control;

/* Leaves out each property that names a file, except for hdrlut's if there is a `lut_dir`. */
GPtrArray *control_list (GstElement *element, const gchar *lut_dir);
/* NULL if there is none of that name. */
const Control *control_find (GPtrArray *controls, const gchar *name);

gboolean control_is_writable (const Control *control);
JsonNode *control_get (const Control *control);
/* Its type, range or values, default and description. It must be writable. */
JsonObject *control_describe (const Control *control);
/* Reads the member of `object` that has the control's name. `value` starts as zeros, and the caller
 * unsets it, also after an error. */
HttpError *control_parse (const Control *control, JsonObject *object, GValue *value);
