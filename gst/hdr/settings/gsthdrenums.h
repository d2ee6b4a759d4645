/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Property types that several elements share. */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

typedef enum {
  GST_HDR_SIGNAL_AUTO,
  GST_HDR_SIGNAL_SDR,
  GST_HDR_SIGNAL_SDR_2020,
  GST_HDR_SIGNAL_HLG,
  GST_HDR_SIGNAL_PQ,
  GST_HDR_SIGNAL_SLOG3, /* only in GST_TYPE_HDR_INPUT_SIGNAL */
} GstHdrSignal;

typedef enum {
  GST_HDR_RANGE_AUTO,
  GST_HDR_RANGE_NARROW,
  GST_HDR_RANGE_FULL,
} GstHdrRange;

typedef enum {
  GST_HDR_MATRIX_AUTO,
  GST_HDR_MATRIX_BT601,
  GST_HDR_MATRIX_BT709,
  GST_HDR_MATRIX_BT2020,
  GST_HDR_MATRIX_ICTCP,
} GstHdrMatrix;

typedef enum {
  GST_HDR_ALPHA_AUTO,
  GST_HDR_ALPHA_STRAIGHT,
  GST_HDR_ALPHA_PREMULTIPLIED,
} GstHdrAlpha;

typedef enum {
  GST_HDR_DITHER_AUTO,
  GST_HDR_DITHER_NONE,
  GST_HDR_DITHER_ORDERED,
} GstHdrDither;

#define GST_TYPE_HDR_SIGNAL (gst_hdr_signal_get_type ())
#define GST_TYPE_HDR_INPUT_SIGNAL (gst_hdr_input_signal_get_type ()) /* GstHdrSignal */
#define GST_TYPE_HDR_RANGE (gst_hdr_range_get_type ())
#define GST_TYPE_HDR_MATRIX (gst_hdr_matrix_get_type ())
#define GST_TYPE_HDR_ALPHA (gst_hdr_alpha_get_type ())
#define GST_TYPE_HDR_DITHER (gst_hdr_dither_get_type ())
#define GST_TYPE_HDR_METHOD (gst_hdr_method_get_type ())         /* HdrMethod */
#define GST_TYPE_HDR_SUB_BLACKS (gst_hdr_sub_blacks_get_type ()) /* HdrSubBlacks */
#define GST_TYPE_HDR_LEGALIZE (gst_hdr_legalize_get_type ())     /* HdrLegalize */

GType gst_hdr_signal_get_type (void);
GType gst_hdr_input_signal_get_type (void);
GType gst_hdr_range_get_type (void);
GType gst_hdr_matrix_get_type (void);
GType gst_hdr_alpha_get_type (void);
GType gst_hdr_dither_get_type (void);
GType gst_hdr_method_get_type (void);
GType gst_hdr_sub_blacks_get_type (void);
GType gst_hdr_legalize_get_type (void);

/* The short name of a value that the enum has. */
const gchar *gst_hdr_enum_nick (GType type, gint value);

/* Defines `GType function (void)` for an enum with the GEnumValues that follow. */
#define GST_HDR_DEFINE_ENUM(function, type_name, ...)                                              \
  GType function (void)                                                                            \
  {                                                                                                \
    static gsize type;                                                                             \
    static const GEnumValue values[] = { __VA_ARGS__, { 0, NULL, NULL } };                         \
    if (g_once_init_enter (&type))                                                                 \
      g_once_init_leave (&type, g_enum_register_static (type_name, values));                       \
    return type;                                                                                   \
  }                                                                                                \
  GType function (void)

G_END_DECLS
