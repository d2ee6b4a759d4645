/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One of the plugin's elements in the pipeline, as clients see it. */
#pragma once

#include "meter.h"
#include "pace.h"
#include "grabber.h"

typedef struct {
  GstElement *gst;
  gchar *name; /* UTF-8, and unique in the model */
  const gchar *factory;
  const gchar *lut_dir;
  JsonObject *presets;

  Pace pace;
  guint64 n_warnings;
  Meter *meter; /* both NULL unless it is an hdrmeter */
  FrameGrabber *grabber;

  /* What was last sent to the event streams. */
  gchar *sent_properties;
  gint64 sent_reading;        /* its time, as model_get_time () */
  GHashTable *known_controls; /* their names; new pads can add to them at any time */
} Element;

gboolean element_is_ours (GstObject *object);
gboolean element_is_meter (GstElement *gst);
Element *element_new (GstElement *gst, const gchar *name, const gchar *lut_dir);
void element_free (Element *element);

/* Call once a second. `now` is as model_get_time (). */
void element_tick (Element *element, gint64 now);

gboolean element_can_reset (const Element *element);

/* The values of the properties that can be set. */
JsonObject *element_get_properties (const Element *element);
/* What changes by itself: the other properties, the formats, the pace and the alarms. */
JsonObject *element_get_status (const Element *element);
/* Both of those, the controls and presets, and the latest reading. */
JsonObject *element_describe (const Element *element);
