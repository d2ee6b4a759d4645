/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Properties kept as plain data, so that one copy takes a consistent snapshot of them all. */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* Room for any element's settings struct. */
typedef struct {
  _Alignas(gdouble) guint8 bytes[1024];
} GstHdrSettings;

#define GST_HDR_SETTING_FLAGS                                                                      \
  (G_PARAM_READWRITE | G_PARAM_CONSTRUCT | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING |    \
      GST_PARAM_CONTROLLABLE)

void gst_hdr_settings_set (GstHdrSettings *settings, gsize offset, const GValue *value);
void gst_hdr_settings_get (const GstHdrSettings *settings, gsize offset, GValue *value);

/* Carries changes to the streaming thread in whole batches. Its owner locks it. */
typedef struct {
  GstHdrSettings staged;  /* what the properties read as */
  GstHdrSettings wanted;  /* the same, less the batch that is being set */
  GstHdrSettings touched; /* not zero in each field that is yet to be collected */
  gboolean has_news;
} GstHdrMailbox;

/* Releases a staged field to the streaming thread. */
void gst_hdr_mailbox_commit (GstHdrMailbox *mailbox, gsize offset, gsize size);
/* Writes the fields committed since the last call over `settings`. FALSE if there were none. */
gboolean gst_hdr_mailbox_collect (GstHdrMailbox *mailbox, GstHdrSettings *settings);

/* The bytes that a property's field takes. */
gsize gst_hdr_setting_size (const GParamSpec *pspec);

G_END_DECLS
