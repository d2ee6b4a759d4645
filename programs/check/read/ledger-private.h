/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "ledger.h"

/* No decoder holds half as many packets, with all its threads and reordering. */
#define WINDOW 256
#define MAX_REORDERING 16
/* H.222.0 2.7.4: a stream need give a timestamp only this often. */
#define MAX_UNTIMED (7 * HDR_SECOND / 10)

typedef struct {
  Complaint complaint;
  gint64 serial; /* from 1; 0 is a free entry */
  gint64 time, duration;
  gboolean has_pts, may_be_empty, is_hidden, is_decoded, is_damaged;
} Entry;

struct Ledger {
  const Container *container;
  Findings *findings;
  gint64 period;

  /* Of the packets that have come. */
  Entry entries[WINDOW];
  gint64 n_packets, offset;
  gint64 first_time, last_time, last_dts, last_duration, latest_time;
  gint64 key_serial, key_time; /* of the first key picture */
  gint64 loss_serial;
  gboolean uses_pts, has_untimed;

  /* `origin` is stream time zero. Until `has_origin`, it is the latest that this may be. */
  gint64 origin, shown, decoded_serial;
  gboolean has_origin;

  /* Of the packets that have left the window. */
  Entry last;
  gint64 n_pictures, start, run_in, longest_pause;
};

/* A second field comes half a period after the first. */
static inline gint64
shortest_step (const Ledger *self)
{
  return self->period * 3 / 4;
}

/* Pull-down shows a picture for one and a half periods. */
static inline gboolean
is_pause (const Ledger *self, gint64 step, gint64 period)
{
  return step >= period + shortest_step (self) && (!self->has_untimed || step > MAX_UNTIMED);
}

static inline GstClockTime
stream_time (const Ledger *self, gint64 time)
{
  return self->has_origin && time > self->origin ? (GstClockTime) (time - self->origin) : 0;
}

/* Fixes stream time zero, once: at `time` or at an earlier picture that is promised. */
void ledger_settle_origin (Ledger *ledger, gint64 time);
/* Accounts for an entry, and frees it. */
void ledger_retire (Ledger *ledger, Entry *entry);
/* After the last entry. */
void ledger_conclude (Ledger *ledger, Promise promise);
