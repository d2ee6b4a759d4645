/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A live feed into hdrsync that dies, stalls, jumps in time and is overloaded. The output must keep
 * its ticks, the meter must tell of each loss, and pictures must return. Anything wrong aborts the
 * process. */
#pragma once

#include <gst/gst.h>

typedef struct SoakFeed SoakFeed;

SoakFeed *soak_feed_start (guint32 seed);
/* Waits until each kind of fault has been tried, frees the feed, and gives the number of faults. */
guint soak_feed_stop (SoakFeed *feed);
