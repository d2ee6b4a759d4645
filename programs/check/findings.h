/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The measurements of one programme, in memory that does not grow with its length. Times are stream
 * times, in nanoseconds. */
#pragma once

#include <gst/video/video.h>

#include "common/messages.h"
#include "moments.h"

/* Beyond these, alarms are only counted, and warnings dropped. */
#define MAX_ALARMS 2000
#define MAX_WARNINGS 20

/* Sentences that several errors have. */
#define AGAIN "Copy or fetch it again."
#define MORE_MEMORY "Allow the program more memory, or give a smaller --jobs."
#define NO_MEMORY "There is not enough memory to read it. " MORE_MEMORY
#define NO_VIDEO "It has no video that can be measured."

typedef struct {
  HdrAlarmKind kind;
  GstStructure *start; /* the meter's message */
  Moment end;          /* none for a jump, and for one that lasts to the end */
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
  Moment moment;
  gdouble value; /* in cd/m2, but a ratio for a jump, and percent for an area */
} Worst;

/* In whole cd/m2. A declared level of 0 stands for none. */
typedef struct {
  gint max_cll, max_fall;
} LightLevel;

typedef struct {
  gint index;          /* among all the file's streams, as ffprobe counts them */
  gint pid, programme; /* of a transport stream, or 0 */
  gchar *service;      /* the programme's name, or NULL */
  const gchar *codec;  /* NULL if no stream was found */
} StreamName;

typedef struct {
  const gchar *path;
  StreamName stream;
  gboolean is_one_of_several; /* programmes in the file */
  gchar *error;               /* why it could not be read whole */
  GPtrArray *warnings;
  GPtrArray *unknowns; /* sentences on what cannot be known of it */

  GstStructure *input;         /* the meter's `input-status` at the first picture */
  gint depth;                  /* in bits, if it is not that of `input` */
  LightLevel declared;         /* the first that it declares */
  const gchar *signal_warning; /* why the colorimetry is our choice, and not the file's */
  GstVideoOrientationMethod orientation;
  Timecode timecode;

  Spans missing, damaged, held;
  guint64 n_damaged;      /* frames that were decoded with an error */
  gchar *first_complaint; /* about any frame that is missing or damaged */
  gchar *damage;          /* a phrase for damage that is in no frame */
  gboolean is_cut_short;  /* the last of the missing pictures are at the end */

  GstStructure *summary;
  GArray *alarms;
  guint64 n_alarms[HDR_N_ALARMS];
  HdrHistory history;
  Moment start;     /* of the first frame */
  GstClockTime end; /* of the latest frame */
  Worst worst[N_WORST];
} Findings;

Findings *findings_new (const gchar *path);
void findings_free (Findings *findings);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Findings, findings_free)

/* Only the first error is kept, and each warning once. Damage is kept if none is known yet. The
 * first of these returns FALSE, for its caller to return. */
gboolean findings_set_error (Findings *findings, const gchar *format, ...) G_GNUC_PRINTF (2, 3);
void findings_set_damage (Findings *findings, const gchar *text);
void findings_add_warning (Findings *findings, const gchar *format, ...) G_GNUC_PRINTF (2, 3);
void findings_add_unknown (Findings *findings, const gchar *format, ...) G_GNUC_PRINTF (2, 3);
Moment findings_moment (const Findings *findings, GstClockTime time);
/* Takes in any of hdrmeter's messages. `frame` is the one that the meter is at, or NULL to keep no
 * pictures. */
void findings_add_message (Findings *findings, const GstStructure *message, GstSample *frame);
/* Makes an error of pictures that are missing. Then there is a summary, or an error, or both. */
void findings_conclude (Findings *findings);
