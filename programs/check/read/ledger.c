/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Gives each packet and each picture its time. Packets wait in a window until the decoder must have
 * finished with them, and leave it for the audit in the order of display. */
#include "ledger-private.h"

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

GstClockTime
ledger_position (const Ledger *self)
{
  return stream_time (self, self->latest_time);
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
    ledger_retire (self, entry);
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

  ledger_settle_origin (self, time);
  *place = (Place){ stream_time (self, time),
    (GstClockTime) MAX (entry ? entry->duration : 0, self->period),
    follows_pause && (serial >= self->loss_serial || has_skipped (self, time)) };
  self->shown = time;
  return TRUE;
}

void
ledger_close (Ledger *self, Promise promise)
{
  for (Entry *entry; (entry = find_earliest (self, self->n_packets));)
    ledger_retire (self, entry);
  ledger_conclude (self, promise);
}
