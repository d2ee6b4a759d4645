/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The events that wait behind a frame which a filter holds back. A splice point or a request for a
 * key frame must stay with its frame. They are kept in a GQueue, on the streaming thread. */
#pragma once

#include <gst/base/gstbasetransform.h>

G_BEGIN_DECLS

/* Whether a serialised event may wait. Otherwise the frames that are held must go out first. */
gboolean gst_hdr_event_may_wait (const GQueue *events, GstEvent *event);
/* Hands them to the filter's parent class. */
void gst_hdr_held_events_send (GQueue *events, GstBaseTransform *trans, gpointer parent_class);
/* At a flush. The sticky ones go out with the next frame. */
void gst_hdr_held_events_discard (GQueue *events, GstBaseTransform *trans);

G_END_DECLS
