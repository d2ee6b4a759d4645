/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Accounts for each packet of a video stream: whether its picture came out of the decoder, whether
 * that had an error, and whether it follows the one before without a hole. */
#pragma once

#include "container.h"

typedef struct Ledger Ledger;

typedef struct {
  gint64 pts, dts; /* either may be NO_TIME */
  gint64 duration; /* or 0 */
  gboolean is_key;
  gboolean may_be_empty; /* it may only repeat the last picture, or end a sequence */
  gboolean is_hidden;    /* an edit list leaves it out, but other pictures need it */
} PacketInfo;

/* Where a decoded picture goes, in stream time. */
typedef struct {
  GstClockTime start, duration;
  gboolean follows_hole;
} Place;

/* `start` is as container_start () gives it. */
Ledger *ledger_new (const Container *container, gint64 start, Findings *findings);
void ledger_free (Ledger *ledger);

/* The time from one picture to the next, as the stream states it. */
void ledger_set_period (Ledger *ledger, gint64 period);
/* Gives the packet its serial number, and the place for the decoder's complaints about it. Returns
 * NULL if it is not to be decoded, because a recording has not yet reached a key picture. */
Complaint *ledger_add_packet (Ledger *ledger, const PacketInfo *packet, gint64 *serial);
/* Takes a decoded picture, in the order of display. FALSE if it is not shown. */
gboolean ledger_add_picture (Ledger *ledger, gint64 serial, gboolean is_damaged, Place *place);
/* Data was lost near the latest packet, so from there on a pause is a hole. */
void ledger_note_loss (Ledger *ledger);
/* The stream time that the packets have reached. */
GstClockTime ledger_position (const Ledger *ledger);
/* Puts the rest into the findings, when the decoder has stopped. */
void ledger_close (Ledger *ledger, Promise promise);
