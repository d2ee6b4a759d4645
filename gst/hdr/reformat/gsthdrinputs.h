/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The input buffers that hdrconvert holds, seen as a sequence of fields. Streaming thread only. */
#pragma once

#include "hdr/buffers/gsthdrframe.h"
#include "hdr/reformat/gsthdrcadence.h"
#include "interlace/deinterlace.h"

G_BEGIN_DECLS

typedef struct {
  GstBuffer *buffer;
  GstHdrArrival arrival;
  gint first_field;         /* 0 for the top; the others alternate */
  gboolean is_whole;        /* a progressive frame, even if the caps are mixed */
  gboolean is_second_field; /* of a frame whose fields come in separate buffers */
  gboolean is_late;
  gboolean is_stand_in; /* the buffer already has the output's format */
  gboolean was_inspected, was_shown;
  GstHdrSpan span; /* once it has been placed */

  /*< private >*/
  gboolean is_mapped;
  GstHdrFrame frame;
} GstHdrInput;

/* All zero is empty. */
typedef struct {
  GQueue past, waiting; /* of GstHdrInput, oldest first */
  gboolean has_flags;   /* a buffer with the present caps has told its field order */
} GstHdrInputs;

/* The field that comes first in this buffer, or HDR_NO_FIELD if it is progressive. `buffer` may be
 * NULL. */
gint gst_hdr_inputs_first_field (GstHdrInputs *inputs, GstBuffer *buffer, const GstVideoInfo *info);
/* Takes the buffer, and adds it to `waiting`. */
GstHdrInput *gst_hdr_inputs_add (GstHdrInputs *inputs, GstBuffer *buffer, const GstVideoInfo *info);
/* Whether the fields that deinterlacing the first that waits needs have come. */
gboolean gst_hdr_inputs_see_ahead (const GstHdrInputs *inputs);
/* Moves the first that waits to `past`. */
void gst_hdr_inputs_advance (GstHdrInputs *inputs);
/* Frees the past inputs that the latest `n_fields` are not in. */
void gst_hdr_inputs_forget (GstHdrInputs *inputs, gint n_fields);
void gst_hdr_inputs_clear (GstHdrInputs *inputs);

/* The input's picture, which stays mapped until it is freed. NULL if that has posted an error. */
const GstHdrFrame *gst_hdr_input_map (
    GstHdrInput *input, GstElement *element, const GstHdrStream *stream);
/* The input that holds field `n`, counted from the first of `input`, and that field's parity. NULL
 * if there is none, or the sequence is broken on the way. */
GstHdrInput *gst_hdr_inputs_find_field (
    const GstHdrInputs *inputs, GstHdrInput *input, gint n, gint *field);

G_END_DECLS
