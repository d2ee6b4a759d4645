/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What an hdrmeter has posted: its latest reading, its history and its alarms. Each `now` is in
 * nanoseconds, on the clock of model_get_time (). */
#pragma once

#include "common/json.h"
#include "programme/history.h"

typedef struct {
  GstStructure *reading; /* NULL if there is no present one */
  gint64 reading_time;
  HdrHistory history;
  gboolean is_active[HDR_N_ALARMS];
  guint64 n_alarms[HDR_N_ALARMS];
  GQueue log; /* a JsonObject for each alarm message, oldest first */
} Meter;

Meter *meter_new (void);
void meter_free (Meter *meter);

void meter_add_reading (Meter *meter, const GstStructure *reading, gint64 now);
/* Keeps a reference to `event`, which has the message's fields. */
void meter_add_alarm (Meter *meter, const GstStructure *alarm, JsonObject *event);
/* Forgets the reading if the next one is overdue. `interval` is the meter's. */
void meter_expire_reading (Meter *meter, GstClockTime interval, gint64 now);

JsonArray *meter_list_active_alarms (const Meter *meter);
/* The history's point for the last whole second, or NULL if that had no reading. */
JsonObject *meter_describe_last_second (const Meter *meter, gint64 now);
/* An object of "points" and "alarms". */
JsonObject *meter_describe_history (const Meter *meter, gint64 now);
