/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What each kind of container promises, and what cannot be known of it. */
#pragma once

#include "source.h"

typedef enum {
  LENGTH_NONE,
  LENGTH_OF_FILE,   /* the duration of its longest stream */
  LENGTH_OF_INDEX,  /* an entry for each picture */
  LENGTH_IN_FRAMES, /* a number of ticks from zero, each with one picture at most */
} Length;

typedef struct {
  const gchar *demuxer, *name;
  Length length;
  gboolean is_steady;    /* its pictures come at a constant rate, so a pause is a hole */
  gboolean is_recording; /* it may start and end anywhere in a group of pictures */
  gsize max_zeros;       /* a whole file neither starts nor ends with this many; 0 is no limit */
} Container;

/* How far the packets of a stream, or of all the streams, have reached. All zero is none. */
typedef struct {
  gint64 n_packets;
  gint64 start, end, total_duration;
  gint64 start_byte, last_byte, end_byte;
  /* The most bytes from the start of one packet to the next, and the time of that next one. */
  gint64 longest_stride, time_after_stride;
} Extent;

/* What a container promised of a stream, and its packets did not bring. */
typedef struct {
  gint64 end;     /* where it should have ended, or NO_TIME if it has all its packets */
  gint64 lost_at; /* where the time up to `end` was lost, if that is not at the end; or NO_TIME */
  gboolean has_holes; /* its packets' durations do not fill the time that it spans */
} Promise;

void extent_add (Extent *extent, const AVStream *stream, const AVPacket *packet);

const Container *container_of (const AVFormatContext *format);
/* The time of the file's start, as a player counts, or NO_TIME if that is its first picture. */
gint64 container_start (const AVFormatContext *format);
Promise container_promise (
    const Source *source, AVStream *stream, const Extent *of_stream, const Extent *of_file);
/* Adds what the file's two ends show, and what cannot be known of it. */
void container_judge (
    const Source *source, AVStream *stream, const Extent *of_file, Findings *findings);
