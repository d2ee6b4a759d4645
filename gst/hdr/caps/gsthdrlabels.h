/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a bitstream or its container says of the pictures, and which of the two is believed. */
#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

/* What a sequence header states. All zero is nothing. A field of `tag` that is stated and still
 * unknown has a value that GStreamer cannot name, such as ICtCp. */
typedef struct {
  GstVideoColorimetry tag;
  gboolean has_matrix, has_transfer, has_primaries;
  GstVideoChromaSite site;
} GstHdrColor;

/* What the messages beside the pictures state. All zero is nothing. */
typedef struct {
  GstVideoTransferFunction preferred_transfer;
  GstVideoMasteringDisplayInfo mastering;
  GstVideoContentLightLevel light;
} GstHdrMessages;

typedef struct {
  GstHdrColor color;
  GstHdrMessages messages;
} GstHdrLabels;

/* Sets the matrix, transfer and primaries from the code points of ITU-T H.273. */
void gst_hdr_color_set_codes (
    GstHdrColor *color, guint primaries, guint transfer, guint matrix, gboolean is_444);
gboolean gst_hdr_color_equal (const GstHdrColor *a, const GstHdrColor *b);

gboolean gst_hdr_messages_are_empty (const GstHdrMessages *messages);
/* Copies each message that `newer` has. */
void gst_hdr_messages_update (GstHdrMessages *messages, const GstHdrMessages *newer);
/* Clears each message that `other` has. */
void gst_hdr_messages_remove (GstHdrMessages *messages, const GstHdrMessages *other);

gboolean gst_hdr_labels_equal (const GstHdrLabels *a, const GstHdrLabels *b);
GstHdrLabels gst_hdr_labels_from_caps (const GstCaps *caps);
/* Sets or removes each of the caps' fields for them. The caps must be writable. */
void gst_hdr_labels_to_caps (const GstHdrLabels *labels, GstCaps *caps);

/* The labels to believe, with any preferred transfer applied. A container describes the start of
 * its stream. Once the stream `has_changed`, it only fills in colour that is not stated. */
GstHdrLabels gst_hdr_labels_merge (
    const GstHdrLabels *stream, const GstHdrLabels *container, gboolean has_changed);
/* Sentences that say how the two contradict each other and which is believed, or NULL. They end
 * with `cure`, which says how to override the labels. */
gchar *gst_hdr_labels_describe_conflict (
    const GstHdrLabels *stream, const GstHdrLabels *container, const gchar *cure);

G_END_DECLS
