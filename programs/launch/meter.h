/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What an hdrmeter has said: its latest reading, its history and its alarms. */
#pragma once

#include "bounds.h"
#include "common/json.h"

/* One second of readings, in cd/m2. */
typedef struct {
  gint64 time; /* monotonic, so that setting the system's clock does not bend the history */
  gdouble lowest, highest, short_term, peak;
} Point;

typedef struct {
  const gchar *kind; /* interned */
  gboolean is_active;
  guint64 count;
} Alarm;

typedef struct {
  GstStructure *reading; /* or NULL */
  GArray *alarms;        /* an Alarm for each kind */
  GQueue log;            /* a JsonObject for each alarm message, oldest first */

  Point history[HISTORY_SECONDS];
  guint64 n_points; /* ever added */
  Point open;       /* its time is 0 until it has a reading */
} Meter;

Meter *meter_new (void);
void meter_free (Meter *meter);

void meter_add_reading (Meter *meter, const GstStructure *reading);
/* Keeps a reference to `event`, which has the message's fields. */
void meter_add_alarm (Meter *meter, const GstStructure *alarm, JsonObject *event);
/* Ends a second. Returns its point, or NULL if it had no reading. */
JsonObject *meter_close_point (Meter *meter);

JsonArray *meter_list_active_alarms (const Meter *meter);
/* "points" and "alarms". */
JsonObject *meter_describe_history (const Meter *meter);
