/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/caps/gsthdrrefusal.h"

#define FIELDS(...) ((const gchar *const[]){ __VA_ARGS__, NULL })

/* Whether downstream refuses these fields of the offer, whatever the others are. */
static gboolean
refuses (const GstCaps *downstream, const GstStructure *offered, const gchar *const *fields)
{
  g_autoptr (GstStructure) part = gst_structure_new_empty (gst_structure_get_name (offered));

  for (; *fields; fields++)
    if (gst_structure_has_field (offered, *fields))
      gst_structure_set_value (part, *fields, gst_structure_get_value (offered, *fields));
  for (guint i = 0; i < gst_caps_get_size (downstream); i++)
    if (gst_structure_can_intersect (part, gst_caps_get_structure (downstream, i)))
      return FALSE;
  return TRUE;
}

static gboolean
has_separate_fields (const GstCaps *caps)
{
  for (guint i = 0; i < gst_caps_get_size (caps); i++)
    if (gst_caps_features_is_any (gst_caps_get_features (caps, i)) ||
        gst_caps_features_contains (
            gst_caps_get_features (caps, i), GST_CAPS_FEATURE_FORMAT_INTERLACED))
      return TRUE;
  return FALSE;
}

static const gchar *
explain_scan (const GstStructure *offered)
{
  if (g_strcmp0 (gst_structure_get_string (offered, "interlace-mode"), "progressive") == 0)
    return "The input is progressive, and the next element takes only interlaced pictures. Use "
           "hdrconvert with a target, or put \"interlacefilter ! interlace\" between.";
  return "The input is interlaced, and the next element asks for progressive pictures, or for "
         "fields in another form or order. Use hdrconvert with a target, or put deinterlace before "
         "this element.";
}

const gchar *
gst_hdr_find_refusal (GstPad *srcpad, const GstCaps *offered)
{
  g_autoptr (GstCaps) downstream = gst_pad_peer_query_caps (srcpad, NULL);
  const GstStructure *offer =
      gst_caps_get_size (offered) ? gst_caps_get_structure (offered, 0) : NULL;

  if (!offer || !gst_structure_has_name (offer, "video/x-raw") ||
      refuses (downstream, offer, FIELDS (NULL)))
    return NULL;
  if (g_strcmp0 (gst_structure_get_string (offer, "interlace-mode"), "alternate") == 0 &&
      !has_separate_fields (downstream))
    return "The input is interlaced, with each field in a buffer of its own, and the next element "
           "takes only frames. Use hdrconvert with a target. If the next is a caps filter, "
           "\"video/x-raw(format:Interlaced)\" lets the fields through.";
  if (refuses (downstream, offer, FIELDS ("interlace-mode", "field-order")))
    return explain_scan (offer);
  if (refuses (downstream, offer, FIELDS ("width", "height", "pixel-aspect-ratio")))
    return "The next element does not take the input's size or pixel shape. Use hdrconvert with a "
           "target, or put hdrscale before this element.";
  if (refuses (downstream, offer, FIELDS ("framerate")))
    return "The next element does not take the input's frame rate. Use hdrconvert with a target, "
           "or put hdrsync or videorate between.";
  if (refuses (downstream, offer, FIELDS ("format", "colorimetry", "chroma-site")))
    return "The next element does not take the input's pixel format or signal. Put hdrmap before "
           "this element, and name the format in caps after it.";
  return NULL;
}

const gchar *
gst_hdr_explain_refusal (GstPad *srcpad, const GstCaps *offered)
{
  const gchar *cause = gst_hdr_find_refusal (srcpad, offered);

  return cause ? cause
               : "The next element takes none of the raw video that this one can put out. Compare "
                 "their caps with \"gst-launch-1.0 -v\", or use hdrconvert with a target.";
}
