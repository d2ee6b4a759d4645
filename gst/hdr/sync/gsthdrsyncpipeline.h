/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What hdrsync needs of the whole pipeline that it is in. Call these with no lock held. */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* Whether any element takes sound, or is there to take it once it comes. */
gboolean gst_hdr_pipeline_has_sound (GstElement *member);
/* A sink that prerolls does not play until every other sink and every decodebin has had data too,
 * so one absent feed would keep all outputs off air. This turns off `async` on the sinks. Call it
 * before they reach PAUSED. */
void gst_hdr_pipeline_skip_preroll (GstElement *member);
/* Whether a sink waits for a first frame all the same, as playbin has its sinks do. */
gboolean gst_hdr_pipeline_prerolls (GstElement *member);

G_END_DECLS
