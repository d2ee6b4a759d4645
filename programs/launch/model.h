/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What clients can see and change: the plugin's elements in one pipeline, and what they have
 * posted. Only one thread may use it at a time. */
#pragma once

#include "element.h"
#include "events.h"
#include "http-error.h"
#include "state.h"

typedef struct {
  GstElement *pipeline;
  const gchar *lut_dir; /* or NULL */
  State *state;         /* or NULL */
  gboolean restores_on_air;

  GPtrArray *elements;
  Events events;
  GQueue warnings;   /* JsonObject, oldest first */
  gint64 start_time; /* as g_get_monotonic_time () */
  guint n_restored;  /* properties, from the state file */
  guint64 n_late_frames;
  gboolean is_state_saved;
} Model;

/* Restores the values in `state`: at once, or with `restores_on_air` when the pipeline plays. */
Model *model_new (
    GstElement *pipeline, const gchar *lut_dir, State *state, gboolean restores_on_air);
void model_free (Model *model);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Model, model_free)

Element *model_find (const Model *model, const gchar *name);
Element *model_find_object (const Model *model, gconstpointer gst);
/* Adds elements and pads that have appeared since, and forgets elements that have gone. */
void model_update_elements (Model *model);
/* Applies `values` whole, keeps them in the state file, and tells the event streams. */
HttpError *model_change (Model *model, Element *element, JsonObject *values);
/* For the event streams and the page. `element` may be NULL. */
void model_warn (Model *model, Element *element, const gchar *text);

/* Nanoseconds since the model was made. Setting the system's clock does not change it. */
gint64 model_get_time (const Model *model);
/* Sends the `status` event. Call it just after each whole second of model_get_time (). */
void model_tick (Model *model);
GstState model_get_pipeline_state (const Model *model);
/* The body of GET /api/elements. */
JsonObject *model_describe (const Model *model);

/* A new event's data, with the time, and the name of `element` unless that is NULL. */
JsonObject *model_new_event (const Element *element);
