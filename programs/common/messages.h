/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reads the structures of hdrmeter's messages, and puts them in words. */
#pragma once

#include <gst/gst.h>

#include "programme/history.h"

/* A double or guint64 field. NAN if it is missing, or if `fields` is NULL. */
gdouble hdr_message_number (const GstStructure *fields, const gchar *name);
/* A guint64 field: a count, or a time in nanoseconds. GST_CLOCK_TIME_NONE if it is missing. */
guint64 hdr_message_uint64 (const GstStructure *fields, const gchar *name);
/* FALSE if it is missing. */
gboolean hdr_message_boolean (const GstStructure *fields, const gchar *name);
/* The kind of an `hdrmeter-alarm`, or HDR_N_ALARMS for one that only a newer plugin has. */
HdrAlarmKind hdr_message_alarm_kind (const GstStructure *alarm);
/* Adds an `hdrmeter` reading to the one step that holds `time`, which is in nanoseconds. */
void hdr_message_add_to_history (const GstStructure *reading, gint64 time, HdrHistory *history);

/* An `hdrmeter-alarm`: "0:00:03.0 (10:00:03:00) range alarm starts at 172.4 cd/m2". */
gchar *hdr_message_describe_alarm (const GstStructure *alarm);
/* An `hdrmeter-summary`, as whole lines that are indented by two spaces. */
gchar *hdr_message_describe_summary (const GstStructure *summary);
