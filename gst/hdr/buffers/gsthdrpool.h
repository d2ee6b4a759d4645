/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Picture memory that is quick to use: in huge pages, and mapped before the first frame. */
#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

/* A GstVideoBufferPool that asks for huge pages. */
#define GST_TYPE_HDR_POOL (gst_hdr_pool_get_type ())
G_DECLARE_FINAL_TYPE (GstHdrPool, gst_hdr_pool, GST, HDR_POOL, GstVideoBufferPool)

GstBufferPool *gst_hdr_pool_new (void);
/* Activates a configured GstHdrPool, and has the system map its first buffers. Any other pool is
 * left alone. */
void gst_hdr_pool_warm_up (GstBufferPool *pool);
/* For a new buffer of any pool, before anything is written to it. */
void gst_hdr_buffer_ask_for_huge_pages (GstBuffer *buffer);

G_END_DECLS
