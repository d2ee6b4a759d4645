/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* All that clients can see and change: the plugin's elements in one pipeline, and what they have
 * said. One thread at a time uses it. */
#pragma once

#include "element.h"
#include "events.h"
#include "state.h"

typedef struct {
  GstElement *pipeline;
  const gchar *lut_dir; /* or NULL */
  State *state;         /* or NULL */

  GPtrArray *elements;
  Events *events;
  GQueue warnings; /* JsonObject, oldest first */
  gboolean restores_on_air;
  guint n_restored; /* properties, from the state file */
  guint64 n_late_frames;
  gboolean is_state_saved;
} Room;

/* Gives the elements what `state` has kept for them: now, or once the pipeline plays. */
Room *room_new (GstElement *pipeline, const gchar *lut_dir, State *state, gboolean restores_on_air);
void room_free (Room *room);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Room, room_free)

Element *room_find (const Room *room, const gchar *name);
Element *room_find_object (const Room *room, gconstpointer gst);
/* Adds elements and pads that have appeared since, and forgets elements that have gone. */
void room_update_elements (Room *room);
/* Applies `values` whole, keeps them in the state file, and tells the event streams. */
Refusal *room_change (Room *room, Element *element, JsonObject *values);
/* For the event streams and the page. `element` may be NULL. */
void room_warn (Room *room, Element *element, const gchar *text);

/* Call once a second: it extends the histories and sends the `status` event. */
void room_tick (Room *room);
GstState room_get_pipeline_state (const Room *room);
/* The body of GET /api/elements. */
JsonObject *room_describe (const Room *room);

/* A new event's data, with the time, and the name of `element` unless that is NULL. */
JsonObject *room_new_event (const Element *element);
