/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The measurements of one file, in memory that does not grow with its length. Times are stream
 * times, in nanoseconds. */
#pragma once

#include <gst/video/video.h>

#include "common/messages.h"

/* Beyond these, alarms are only counted, and warnings dropped. */
#define MAX_ALARMS 2000
#define MAX_WARNINGS 20

typedef struct {
  HdrAlarmKind kind;
  GstStructure *start; /* the meter's message */
  GstClockTime end;    /* none for a jump, and for one that lasts to the end */
} Alarm;

typedef enum {
  WORST_BRIGHTEST,
  WORST_DARKEST,
  WORST_PEAK,
  WORST_JUMP,
  WORST_OUT_OF_RANGE,
  WORST_FLASH,
  N_WORST,
} WorstKind;

typedef struct {
  GstSample *frame; /* NULL if there is none of this kind */
  GstClockTime time;
  gdouble value; /* in cd/m2, but a ratio for a jump, and percent for an area */
} Worst;

typedef struct {
  const gchar *path;
  gchar *error; /* why it could not be read to its end */
  GPtrArray *warnings;

  GstStructure *input;         /* the meter's `input-status` at the first picture */
  const gchar *signal_warning; /* why the colorimetry may be GStreamer's, and not the file's */
  GstVideoOrientationMethod orientation;
  guint64 n_damaged; /* frames that the decoder had to patch up */

  GstStructure *summary;
  GArray *alarms;
  guint64 n_alarms[HDR_N_ALARMS];
  HdrHistory history;
  GstClockTime end; /* of the latest frame */
  Worst worst[N_WORST];
} Findings;

Findings *findings_new (const gchar *path);
void findings_free (Findings *findings);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Findings, findings_free)

/* Only the first error is kept, and each warning once. */
void findings_set_error (Findings *findings, const gchar *format, ...) G_GNUC_PRINTF (2, 3);
void findings_add_warning (Findings *findings, const gchar *text);
/* Takes in any of hdrmeter's messages. `frame` is the one that the meter is at, or NULL to keep no
 * pictures. */
void findings_add_message (Findings *findings, const GstStructure *message, GstSample *frame);
