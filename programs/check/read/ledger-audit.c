/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Compares each packet that leaves the window with the one before, and records what is missing,
 * damaged or held. */
#include "ledger-private.h"

/* The longest that a recording may run before its first picture: x264's 250 frames. */
#define MAX_RUN_IN (10 * HDR_SECOND)
/* With a pause after more than one picture in this many, the frame rate is taken as variable. */
#define VARIABLE_RATE 10
/* A telephone's camera skips a frame or two now and then. */
#define MAX_SKIP (HDR_SECOND / 10)

/* Whether the pictures that it refers to may lie before the start of the file. */
static gboolean
may_be_undecodable (const Ledger *self, const Entry *entry)
{
  const gboolean has_complaint = complaint_is_made (&entry->complaint);

  if (self->container->is_recording && self->n_pictures == 0 && !has_complaint &&
      entry->time - self->first_time < MAX_RUN_IN)
    return TRUE;
  if (entry->serial <= self->key_serial || entry->serial > self->key_serial + MAX_REORDERING)
    return FALSE;
  return self->uses_pts ? entry->time < self->key_time : self->n_pictures <= 1 && !has_complaint;
}

void
ledger_settle_origin (Ledger *self, gint64 time)
{
  if (self->has_origin)
    return;
  for (const Entry *entry = self->entries; entry < self->entries + WINDOW; entry++)
    if (entry->serial && !entry->is_hidden && !may_be_undecodable (self, entry))
      time = MIN (time, entry->time);
  self->origin = MIN (self->origin, time);
  self->has_origin = TRUE;
  /* A container's timecode is that of its first picture. */
  if (self->container->length != LENGTH_IN_FRAMES)
    self->findings->timecode.time = (GstClockTime) (time - self->origin);
}

static void
add_span (Ledger *self, Spans *spans, gint64 start, gint64 end)
{
  spans_add (spans, findings_moment (self->findings, stream_time (self, start)),
      findings_moment (self->findings, stream_time (self, end)));
}

/* Whether a recording stopped before the pictures for this time had all been sent. */
static gboolean
is_in_last_group (const Ledger *self, gint64 time)
{
  return self->container->is_recording && self->last_dts != NO_TIME && time >= self->last_dts;
}

static void
account_for_pause (Ledger *self, const Entry *last, const Entry *next)
{
  const gint64 claimed = MAX (self->period, last->duration);
  const gboolean is_unclaimed = is_pause (self, next->time - last->time, claimed);
  Findings *findings = self->findings;

  if (is_unclaimed && is_in_last_group (self, last->time + claimed)) {
    findings_add_warning (
        findings, "It ends inside a group of pictures, as a recording does. It may be cut short.");
  } else if (is_unclaimed && next->serial >= self->loss_serial) {
    add_span (self, &findings->missing, last->time + claimed, next->time);
  } else if (is_unclaimed || !self->container->is_steady) {
    add_span (self, &findings->held, last->time + self->period, next->time);
    self->longest_pause = MAX (self->longest_pause, next->time - last->time - claimed);
  }
}

/* For the time from the last entry to `next`, which is NULL at the end. */
static void
account_for_last (Ledger *self, const Entry *next)
{
  const Entry *last = &self->last;
  const gint64 end = next ? next->time : last->time + MAX (self->period, last->duration);
  const gboolean has_complaint = complaint_is_made (&last->complaint);
  Findings *findings = self->findings;

  if (has_complaint && !findings->first_complaint)
    findings->first_complaint = g_strdup (last->complaint.text);
  if (!last->is_decoded && !is_in_last_group (self, last->time)) {
    add_span (self, &findings->missing, last->time, end);
    return;
  }
  if (!last->is_decoded || last->is_damaged || has_complaint) {
    findings->n_damaged++;
    add_span (self, &findings->damaged, last->time, MIN (end, last->time + self->period));
  }
  if (next && is_pause (self, end - last->time, self->period))
    account_for_pause (self, last, next);
}

/* A second field, or a frame that is only a reference, gives no picture of its own. */
static gboolean
is_part_of_last (const Ledger *self, const Entry *entry)
{
  return self->last.is_decoded && entry->time - self->last.time < shortest_step (self);
}

void
ledger_retire (Ledger *self, Entry *entry)
{
  entry->is_decoded |=
      entry->may_be_empty && self->last.is_decoded && !complaint_is_made (&entry->complaint);

  if (entry->is_hidden) {
    /* It is not shown. */
  } else if (!entry->is_decoded && may_be_undecodable (self, entry)) {
    self->run_in += entry->duration > 0 ? entry->duration : self->period;
    if (self->last.serial)
      self->last.duration = entry->time + self->period - self->last.time;
  } else if (!entry->is_decoded && is_part_of_last (self, entry)) {
    self->last.is_damaged |= complaint_is_made (&entry->complaint);
  } else {
    ledger_settle_origin (self, entry->time);
    if (self->last.serial)
      account_for_last (self, entry);
    else
      self->start = entry->time;
    self->last = *entry;
    self->n_pictures += entry->is_decoded;
  }
  entry->serial = 0;
}

/* A steady stream that lost no data may still have been made from one with a variable rate. */
static void
judge_pauses (Ledger *self, gboolean has_holes)
{
  Findings *findings = self->findings;
  const gboolean is_intact = self->loss_serial == G_MAXINT64;
  const gboolean is_variable =
      findings->held.count > 2 && (gint64) findings->held.count > self->n_pictures / VARIABLE_RATE;

  if (findings->held.count == 0 || !(self->container->is_steady || has_holes))
    return;
  if (is_intact && is_variable) {
    findings_add_unknown (
        findings, "Its frame rate varies, so a pause with no damage is read as a held picture.");
  } else if (is_intact && self->container->is_recording && self->longest_pause <= MAX_SKIP) {
    findings_add_warning (findings,
        "Its timestamps skip %.2f s in all, with no damage. The pictures before were taken as "
        "held.",
        (gdouble) findings->held.total / HDR_SECOND);
  } else {
    spans_move (&findings->held, &findings->missing);
    if (is_intact && self->container->is_recording)
      findings_add_warning (findings,
          "No data is lost where its timestamps pause. If a picture is held there on purpose, "
          "encode it at a constant rate.");
  }
}

void
ledger_conclude (Ledger *self, Promise promise)
{
  Findings *findings = self->findings;

  if (!self->last.serial)
    return;
  account_for_last (self, NULL);
  judge_pauses (self, promise.has_holes);
  if (self->run_in > 0)
    findings_add_warning (findings,
        "It starts inside a group of pictures, as a recording does. Its first %.2f s cannot be "
        "decoded, and were not checked.",
        (gdouble) self->run_in / HDR_SECOND);
  if (promise.end == NO_TIME)
    return;

  const gint64 end = self->last.time + MAX (self->period, self->last.duration);

  if (self->container->length == LENGTH_IN_FRAMES && self->container->is_steady &&
      self->start - self->run_in >= shortest_step (self))
    add_span (self, &findings->missing, 0, self->start);
  if (promise.end - end < shortest_step (self))
    return;
  if (promise.lost_at != NO_TIME) {
    add_span (self, &findings->missing, promise.lost_at, promise.lost_at + promise.end - end);
  } else {
    add_span (self, &findings->missing, end, promise.end);
    findings->is_cut_short = TRUE;
  }
}
