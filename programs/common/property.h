/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Describes the plugin's properties, as data and in words, for the programs and the reference. */
#pragma once

#include <gst/gst.h>

typedef enum {
  HDR_PROPERTY_BOOLEAN,
  HDR_PROPERTY_INTEGER,
  HDR_PROPERTY_NUMBER,
  HDR_PROPERTY_CHOICE,
  HDR_PROPERTY_TEXT,
  HDR_PROPERTY_FLAGS,
  HDR_PROPERTY_OTHER, /* a structure, which is only read */
} HdrPropertyType;

/* The values that a property takes. */
typedef struct {
  HdrPropertyType type;
  gdouble minimum, maximum; /* of an integer or number; an integer's are at most 2^53 */
  GStrv choices, meanings;  /* of a choice or of flags, else NULL */
} HdrPropertyValues;

HdrPropertyValues hdr_property_values (GParamSpec *pspec);
void hdr_property_values_clear (HdrPropertyValues *values);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (HdrPropertyValues, hdr_property_values_clear)
/* Such as "a number from 80 to 100" or "one of these: knee, clip, dynamic". */
gchar *hdr_property_values_describe (const HdrPropertyValues *values);

/* "input" or "output" for a base class whose properties many elements share, "main" for any other
 * class of the plugin that has properties, and NULL for the rest. */
const gchar *hdr_property_group (GType owner);
/* The GParamSpecs that the plugin's classes give an element or pad, and a pad's `zorder`. */
GPtrArray *hdr_property_list (GType type);
gboolean hdr_property_is_path (GParamSpec *pspec);
gboolean hdr_property_can_change_while_playing (GParamSpec *pspec);

/* Reads a value as a launch line gives it, and checks its range. `value` starts as zeros, and the
 * caller unsets it, also after a failure. */
gboolean hdr_property_parse (GParamSpec *pspec, const gchar *text, GValue *value);
/* The reverse, with no quotes. NULL for empty text. */
gchar *hdr_property_print (const GValue *value);
/* Gives `to` the value of each of the plugin's writable properties that both have from one class.
 */
void hdr_property_copy_all (GstElement *from, GstElement *to);
