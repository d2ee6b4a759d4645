/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The properties that clients can reach, found by introspection. */
#pragma once

#include "refusal.h"

typedef struct {
  gchar *name; /* "sdr-white", or "sink_1::xpos" for a pad's */
  GObject *owner;
  GParamSpec *pspec;
  const gchar *lut_dir; /* not NULL if the property is a LUT, which clients know by name */
} Property;

/* Those that this plugin gives the element and its pads, and `zorder`; less any that names a file,
 * except the LUT if there is a `lut_dir`. */
GPtrArray *property_list (GstElement *element, const gchar *lut_dir);
const Property *property_find (GPtrArray *properties, const gchar *name);
gboolean property_names_file (GParamSpec *pspec);

gboolean property_is_writable (const Property *property);
JsonNode *property_get (const Property *property);
/* All that a control for it needs: its type, range or values, default and description. */
JsonObject *property_describe (const Property *property);
/* `value` starts as zeros, and the caller unsets it, also after a refusal. */
Refusal *property_parse (const Property *property, JsonNode *node, GValue *value);
