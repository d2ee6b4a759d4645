/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Random caps and property values, each of which works with all the others. */
#pragma once

#include <gst/gst.h>

/* Writes the LUTs that `location` is chosen from into a temporary folder, and removes them. */
void soak_luts_create (void);
void soak_luts_remove (void);
const char *soak_lut_path (guint index);

GstCaps *soak_choose_caps (GRand *rand);
/* One to three of the element's properties that may change while playing, with values. */
GstStructure *soak_choose_properties (GRand *rand, GstElement *element);
/* Sets them as one batch. */
void soak_set_properties (GstElement *element, const GstStructure *properties);
