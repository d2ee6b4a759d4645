/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/caps/gsthdrlosses.h"

#include "rows/packing.h"

GParamSpec *
gst_hdr_allow_loss_param_spec (void)
{
  static const GFlagsValue values[] = {
    { GST_HDR_LOSS_ALPHA, "The key", "alpha" },
    { GST_HDR_LOSS_DEPTH, "HDR in 8 bits", "depth" },
    { GST_HDR_LOSS_COLOR, "Colour, in a grey format", "color" },
    { 0 },
  };
  static gsize type;

  if (g_once_init_enter (&type))
    g_once_init_leave (&type, g_flags_register_static ("GstHdrLosses", values));
  return g_param_spec_flags ("allow-loss", "Allow loss",
      "What the output's format may lose without a warning; no effect on the picture", type, 0,
      GST_HDR_UNCONTROLLED_FLAGS);
}

GstHdrLosses
gst_hdr_losses_between (const HdrFormat *from, const GstHdrStream *output)
{
  const HdrFormat *to = output->format;

  return (from && from->has_alpha && !to->has_alpha ? GST_HDR_LOSS_ALPHA : 0) |
      (to->depth <= 8 && output->color.transfer != HDR_TRANSFER_SDR ? GST_HDR_LOSS_DEPTH : 0) |
      (from && !gst_hdr_format_is_grey (from) && gst_hdr_format_is_grey (to) ? GST_HDR_LOSS_COLOR
                                                                             : 0);
}

void
gst_hdr_warn_of_losses (
    gpointer element, GstHdrLosses losses, const HdrFormat *to, GstHdrLosses *warned)
{
  static const struct {
    GstHdrLosses loss;
    const gchar *what, *cure, *nick;
  } warnings[] = {
    { GST_HDR_LOSS_ALPHA, "The key (alpha) is discarded",
        "Key with hdrkeyer, or ask for a format with alpha, such as AYUV64", "alpha" },
    { GST_HDR_LOSS_DEPTH, "HDR goes out in 8 bits, which shows as banding",
        "Use elements that take a format of 10 bits, such as I420_10LE", "depth" },
    { GST_HDR_LOSS_COLOR, "Colour is discarded", "Ask for a format with colour", "color" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (warnings); i++)
    if (losses & ~*warned & warnings[i].loss)
      GST_ELEMENT_WARNING (element, STREAM, FORMAT,
          ("%s: the output's format is %s. %s. If this is meant, set allow-loss=%s.",
              warnings[i].what, to->name, warnings[i].cure, warnings[i].nick),
          (NULL));
  *warned |= losses;
}

gboolean
gst_hdr_rows_are_opaque (const HdrKernels *kernels, const HdrFrame *picture, int first, int step)
{
  HdrRow row = hdr_row_alloc (picture->width);
  guint16 all = G_MAXUINT16;

  for (int y = first; y < picture->height && all == G_MAXUINT16; y += step) {
    hdr_row_unpack_alpha (kernels, picture, y, row.codes[HDR_ALPHA]);
    for (int x = 0; x < picture->width; x++)
      all &= row.codes[HDR_ALPHA][x];
  }
  hdr_row_free (&row);
  return all == G_MAXUINT16;
}
