/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What is learnt of one file, in memory that does not grow with its length. */
#pragma once

#include "history.h"
#include "programme/alarms.h"

/* Beyond these, alarms are only counted, and warnings dropped. */
#define MAX_ALARMS 2000
#define MAX_WARNINGS 20

typedef struct {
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
  gdouble value;
} Worst;

typedef struct {
  const gchar *path;
  gchar *error; /* why it could not be read to its end */
  GPtrArray *warnings;

  GstCaps *caps;      /* of the first picture */
  const gchar *doubt; /* why the colorimetry may be GStreamer's, and not the file's */
  gchar *orientation; /* as GST_TAG_IMAGE_ORIENTATION */
  guint64 n_damaged;  /* frames that the decoder had to patch up */

  GstStructure *summary;
  GArray *alarms;
  guint64 n_alarms[HDR_N_ALARMS];
  History history;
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

/* A field of a message. Without it, a number is NAN, and a time or count GST_CLOCK_TIME_NONE. */
gdouble number_in (const GstStructure *message, const gchar *field);
guint64 time_in (const GstStructure *message, const gchar *field);
