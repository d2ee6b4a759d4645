/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Packets wait in a window until the decoder must have finished with them. They leave it in the
 * order of display, and each is then compared with the one before. */
#include "ledger.h"

/* No decoder holds half as many packets, with all its threads and reordering. */
#define WINDOW 256
#define MAX_REORDERING 16
/* The longest that a recording may run before its first picture: x264's 250 frames. */
#define MAX_RUN_IN (10 * ONE_SECOND)
/* H.222.0 2.7.4: a stream need give a timestamp only this often. */
#define MAX_UNTIMED (7 * ONE_SECOND / 10)
/* With a pause after more than one picture in this many, the frame rate is taken as variable. */
#define VARIABLE_RATE 10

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
  gint64 n_pictures, start, run_in;
};

Ledger *
ledger_new (const Container *container, gint64 start, Findings *findings)
{
  Ledger *self = g_new0 (Ledger, 1);

  self->container = container;
  self->findings = findings;
  self->origin = start == NO_TIME ? G_MAXINT64 : start;
  self->last_dts = self->shown = NO_TIME;
  self->loss_serial = G_MAXINT64;
  return self;
}

void
ledger_free (Ledger *self)
{
  g_free (self);
}

void
ledger_set_period (Ledger *self, gint64 period)
{
  self->period = period;
}

void
ledger_note_loss (Ledger *self)
{
  self->loss_serial = MIN (self->loss_serial, self->n_packets - MAX_REORDERING);
}

/* A second field comes half a period after the first. */
static gint64
shortest_step (const Ledger *self)
{
  return self->period * 3 / 4;
}

/* Pull-down shows a picture for one and a half periods. */
static gboolean
is_pause (const Ledger *self, gint64 step, gint64 period)
{
  return step >= period + shortest_step (self) && (!self->has_untimed || step > MAX_UNTIMED);
}

/* Whether the pictures that it refers to may lie before the start of the file. */
static gboolean
may_be_undecodable (const Ledger *self, const Entry *entry)
{
  if (self->container->is_recording && self->n_pictures == 0 &&
      entry->time - self->first_time < MAX_RUN_IN)
    return TRUE;
  if (entry->serial <= self->key_serial || entry->serial > self->key_serial + MAX_REORDERING)
    return FALSE;
  return self->uses_pts ? entry->time < self->key_time
                        : self->n_pictures <= 1 && !complaint_is_made (&entry->complaint);
}

static void
settle_origin (Ledger *self, gint64 time)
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

static GstClockTime
stream_time (const Ledger *self, gint64 time)
{
  return self->has_origin && time > self->origin ? (GstClockTime) (time - self->origin) : 0;
}

GstClockTime
ledger_position (const Ledger *self)
{
  return stream_time (self, self->latest_time);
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

  if (is_unclaimed && is_in_last_group (self, last->time + claimed))
    findings_add_warning (
        findings, "It ends inside a group of pictures, as a recording does. It may be cut short.");
  else if (is_unclaimed && next->serial >= self->loss_serial)
    add_span (self, &findings->missing, last->time + claimed, next->time);
  else if (is_unclaimed || !self->container->is_steady)
    add_span (self, &findings->held, last->time + self->period, next->time);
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

static void
retire (Ledger *self, Entry *entry)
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
    settle_origin (self, entry->time);
    if (self->last.serial)
      account_for_last (self, entry);
    else
      self->start = entry->time;
    self->last = *entry;
    self->n_pictures += entry->is_decoded;
  }
  entry->serial = 0;
}

/* The earliest in time of the entries up to `serial`, or NULL. Of two, the decoded one is first. */
static Entry *
find_earliest (Ledger *self, gint64 serial)
{
  Entry *found = NULL;

  for (Entry *entry = self->entries; entry < self->entries + WINDOW; entry++)
    if (entry->serial && entry->serial <= serial &&
        (!found || entry->time < found->time || (entry->time == found->time && entry->is_decoded)))
      found = entry;
  return found;
}

/* Where recordings were joined, the time goes back. The new part is laid after the old. */
static void
follow_splice (Ledger *self, const PacketInfo *packet)
{
  if (!self->container->is_recording || packet->dts == NO_TIME || self->last_dts == NO_TIME ||
      packet->dts + self->offset >= self->last_dts - self->period)
    return;

  const gint64 end = self->latest_time + self->period;
  g_autofree gchar *place =
      moment_describe (findings_moment (self->findings, stream_time (self, end)));

  self->offset = end - (self->uses_pts && packet->pts != NO_TIME ? packet->pts : packet->dts);
  findings_add_warning (
      self->findings, "Its timestamps go back at %s, as where two recordings were joined.", place);
}

static gint64
time_of (const Ledger *self, const PacketInfo *packet)
{
  if (self->uses_pts && packet->pts != NO_TIME)
    return packet->pts + self->offset;
  if (packet->dts != NO_TIME && !self->uses_pts)
    return packet->dts + self->offset;
  if (self->n_packets == 0)
    return 0;
  return self->last_time + (self->last_duration > 0 ? self->last_duration : self->period);
}

Complaint *
ledger_add_packet (Ledger *self, const PacketInfo *packet, gint64 *serial)
{
  Entry *entry = self->n_packets < WINDOW ? &self->entries[self->n_packets]
                                          : find_earliest (self, self->n_packets - WINDOW / 2);

  if (entry->serial)
    retire (self, entry);
  if (self->n_packets == 0)
    self->uses_pts = packet->pts != NO_TIME;
  follow_splice (self, packet);

  const gint64 time = time_of (self, packet);

  if (self->n_packets == 0)
    self->first_time = self->latest_time = time;
  *serial = ++self->n_packets;
  *entry = (Entry){ .serial = *serial,
    .time = time,
    .duration = packet->duration,
    .may_be_empty = packet->may_be_empty,
    .has_pts = self->uses_pts && packet->pts != NO_TIME,
    .is_hidden = packet->is_hidden };
  self->has_untimed |= self->uses_pts && !entry->has_pts;
  self->last_time = time;
  self->last_duration = packet->duration;
  self->latest_time = MAX (self->latest_time, time);
  if (packet->dts != NO_TIME)
    self->last_dts = packet->dts + self->offset;
  if (packet->is_key && !self->key_serial) {
    self->key_serial = *serial;
    self->key_time = time;
  }
  return self->key_serial || !self->container->is_recording ? &entry->complaint : NULL;
}

/* A picture whose decoder has lost its serial number belongs to the oldest packet that has none. */
static Entry *
find_packet (Ledger *self, gint64 serial)
{
  Entry *oldest = NULL;

  for (Entry *entry = self->entries; entry < self->entries + WINDOW; entry++) {
    if (entry->serial && entry->serial == serial)
      return entry;
    if (entry->serial && !entry->is_decoded && (!oldest || entry->serial < oldest->serial))
      oldest = entry;
  }
  return serial == NO_TIME ? oldest : NULL;
}

/* Whether a packet for a time between the last picture and `time` has given none. */
static gboolean
has_skipped (const Ledger *self, gint64 time)
{
  for (const Entry *entry = self->entries; entry < self->entries + WINDOW; entry++)
    if (entry->serial && !entry->is_decoded && !entry->may_be_empty &&
        entry->time >= self->shown + shortest_step (self) && entry->time < time)
      return TRUE;
  return FALSE;
}

/* The earliest time from `start` on of a packet that has given a picture, or still may. */
static gint64
find_next_time (const Ledger *self, gint64 start)
{
  gint64 found = G_MAXINT64;

  for (const Entry *entry = self->entries; entry < self->entries + WINDOW; entry++)
    if (entry->serial && entry->time >= start &&
        (entry->is_decoded ||
            (!complaint_is_made (&entry->complaint) &&
                entry->serial > self->decoded_serial - MAX_REORDERING)))
      found = MIN (found, entry->time);
  return found < G_MAXINT64 ? found : self->shown + self->period;
}

static gint64
display_time (const Ledger *self, const Entry *entry)
{
  if (self->shown == NO_TIME)
    return entry ? entry->time : self->first_time;
  if (!entry || (self->uses_pts && !entry->has_pts))
    return self->shown + self->period;
  if (self->uses_pts)
    return entry->time > self->shown
        ? entry->time
        : MIN (find_next_time (self, self->shown + 1), self->shown + self->period);
  /* The times are in the order of decoding, so the pictures take them in turn. */
  return find_next_time (self, self->shown + shortest_step (self));
}

gboolean
ledger_add_picture (Ledger *self, gint64 serial, gboolean is_damaged, Place *place)
{
  Entry *entry = find_packet (self, serial);

  if (entry) {
    entry->is_decoded = TRUE;
    entry->is_damaged |= is_damaged;
    self->decoded_serial = MAX (self->decoded_serial, entry->serial);
    if (entry->is_hidden)
      return FALSE;
  }

  const gint64 time = display_time (self, entry);
  const gboolean follows_pause =
      self->shown != NO_TIME && is_pause (self, time - self->shown, self->period);

  settle_origin (self, time);
  *place = (Place){ stream_time (self, time),
    (GstClockTime) MAX (entry ? entry->duration : 0, self->period),
    follows_pause && (serial >= self->loss_serial || has_skipped (self, time)) };
  self->shown = time;
  return TRUE;
}

/* A steady stream that lost no data may still have been made with a variable rate. */
static void
judge_pauses (Ledger *self, gboolean is_steady)
{
  Findings *findings = self->findings;

  if (!is_steady || findings->held.count == 0)
    return;
  if (self->loss_serial == G_MAXINT64 && findings->held.count > 2 &&
      (gint64) findings->held.count > self->n_pictures / VARIABLE_RATE)
    findings_add_unknown (
        findings, "Its frame rate varies, so a pause with no damage is read as a held picture.");
  else
    spans_move (&findings->held, &findings->missing);
}

void
ledger_close (Ledger *self, Promise promise)
{
  Findings *findings = self->findings;

  for (Entry *entry; (entry = find_earliest (self, self->n_packets));)
    retire (self, entry);
  if (!self->last.serial)
    return;
  account_for_last (self, NULL);
  judge_pauses (self, self->container->is_steady || promise.has_holes);
  if (self->run_in > 0)
    findings_add_warning (findings,
        "It starts inside a group of pictures, as a recording does. Its first %.2f s cannot be "
        "decoded, and were not checked.",
        (gdouble) self->run_in / ONE_SECOND);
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
