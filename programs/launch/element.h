/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One of the plugin's elements in the pipeline, as clients see it. */
#pragma once

#include "meter.h"
#include "pace.h"
#include "picture.h"

typedef struct {
  GstElement *gst;
  gchar *name; /* UTF-8, and no other has it */
  const gchar *factory;
  const gchar *lut_dir;
  JsonObject *presets;

  gboolean has_pace;
  Pace pace;
  guint64 n_warnings;
  Meter *meter; /* both NULL unless it is an hdrmeter */
  Picture *picture;

  /* What the event streams were last told. */
  gchar *sent_properties;
  gint64 sent_reading;
  GHashTable *known_properties; /* their names; pads may bring more at any time */
} Element;

gboolean element_is_ours (GstObject *object);
gboolean element_is_meter (GstElement *gst);
Element *element_new (GstElement *gst, const gchar *name, const gchar *lut_dir);
void element_free (Element *element);

/* Call once a second. */
void element_update_pace (Element *element);
gboolean element_can_reset (const Element *element);

/* The values of the properties that can be set. */
JsonObject *element_get_properties (const Element *element);
/* What changes by itself: the other properties, the formats, the pace and the alarms. */
JsonObject *element_get_status (const Element *element);
/* Both of those, the controls and presets, and the latest reading. */
JsonObject *element_describe (const Element *element);
