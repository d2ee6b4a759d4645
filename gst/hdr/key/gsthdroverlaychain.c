/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/key/gsthdroverlaychain.h"

#include <string.h>

#define FEATURE GST_CAPS_FEATURE_META_GST_VIDEO_OVERLAY_COMPOSITION
/* Keys of data that is kept on an overlay, and on its source pad. */
#define WARNED "gst-hdr-warned"
#define ASKED "gst-hdr-asked-for-composition"

#define CURE_CHAIN                                                                                 \
  "An element after it hides this one's request for its drawing. Put hdroverlay directly after "   \
  "it."
#define CURE_CAIRO "Set its draw-on-transparent-surface, and put hdroverlay directly after it."
#define CURE_CANVAS                                                                                \
  "It cannot attach its drawing. Let it draw on a blank SDR picture, and key that with "           \
  "hdrkeyer, as the recipes for subtitles do."

static const gchar *
factory_name (GstElement *element)
{
  GstElementFactory *factory = gst_element_get_factory (element);

  return factory ? GST_OBJECT_NAME (factory) : G_OBJECT_TYPE_NAME (element);
}

/* A bin, such as subtitleoverlay, is judged by what it holds. */
static gboolean
is_overlay (GstElement *element)
{
  const gchar *kind = gst_element_get_metadata (element, GST_ELEMENT_METADATA_KLASS);

  return !GST_IS_BIN (element) &&
      (strstr (factory_name (element), "overlay") || (kind && strstr (kind, "Overlay")));
}

static gboolean
allows_composition (const GstCaps *caps)
{
  for (guint i = 0; i < gst_caps_get_size (caps); i++)
    if (gst_caps_features_contains (gst_caps_get_features (caps, i), FEATURE))
      return TRUE;
  return FALSE;
}

/* The query is slow, so a pad remembers the caps for which the answer was yes. */
static gboolean
is_asked_for_composition (GstPad *srcpad, GstCaps *caps)
{
  if (g_object_get_data (G_OBJECT (srcpad), ASKED) == caps)
    return TRUE;

  g_autoptr (GstCaps) wanted = gst_pad_peer_query_caps (srcpad, NULL);

  if (!allows_composition (wanted))
    return FALSE;
  g_object_set_data_full (
      G_OBJECT (srcpad), ASKED, gst_caps_ref (caps), (GDestroyNotify) gst_mini_object_unref);
  return TRUE;
}

/* NULL if the overlay attaches its drawing. `caps` are those of its `srcpad`. */
static const gchar *
find_cure (GstElement *element, GstPad *srcpad, GstCaps *caps, GstBuffer *buffer)
{
  const gchar *name = factory_name (element);
  gboolean is_transparent;

  /* It negotiates the composition, and then draws all the same. */
  if (g_str_equal (name, "ttmlrender"))
    return CURE_CANVAS;
  /* Its caps never show the composition, but it attaches one to every frame or to none. */
  if (g_str_equal (name, "cairooverlay")) {
    g_object_get (element, "draw-on-transparent-surface", &is_transparent, NULL);
    return is_transparent && gst_buffer_get_video_overlay_composition_meta (buffer) ? NULL
                                                                                    : CURE_CAIRO;
  }
  if (allows_composition (caps))
    return NULL;

  g_autoptr (GstCaps) possible = gst_pad_get_pad_template_caps (srcpad);

  if (!allows_composition (possible))
    return CURE_CANVAS;
  /* It negotiates the composition, and then passes on its input's caps all the same. */
  return g_str_equal (name, "dvdspu") && is_asked_for_composition (srcpad, caps) ? NULL
                                                                                 : CURE_CHAIN;
}

static const gchar *
colorimetry_of (const GstCaps *caps)
{
  return gst_structure_get_string (gst_caps_get_structure (caps, 0), "colorimetry");
}

/* The `input` property also corrects the same label further up. */
static gboolean
is_hdr (const GstHdrFilter *overlay, const GstCaps *caps)
{
  GstVideoColorimetry tag;

  if (g_strcmp0 (colorimetry_of (caps), colorimetry_of (overlay->input_caps)) == 0)
    return overlay->input.color.transfer != HDR_TRANSFER_SDR;
  return gst_hdr_tag_parse (&tag, colorimetry_of (caps)) &&
      gst_hdr_tag_transfer (&tag) != HDR_TRANSFER_SDR;
}

static void
check_overlay (
    GstHdrFilter *overlay, GstElement *element, GstPad *srcpad, GstCaps *caps, GstBuffer *buffer)
{
  if (g_object_get_data (G_OBJECT (element), WARNED) || !is_hdr (overlay, caps))
    return;

  const gchar *cure = find_cure (element, srcpad, caps, buffer);

  if (!cure)
    return;

  g_autofree gchar *path = gst_object_get_path_string (GST_OBJECT (element));

  g_object_set_data (G_OBJECT (element), WARNED, element);
  GST_ELEMENT_WARNING (overlay, CORE, NEGOTIATION,
      ("%s draws by itself into the HDR picture, where SDR white is far above graphics white. %s",
          factory_name (element), cure),
      ("%s", path));
}

static void
add_pad (const GValue *value, gpointer pads)
{
  if (!g_ptr_array_find (pads, g_value_get_object (value), NULL))
    g_ptr_array_add (pads, g_value_dup_object (value));
}

/* Adds the sink pads that feed `srcpad`. Through a ghost pad, they are inside or outside a bin. */
static void
add_inputs (GPtrArray *sinkpads, GstPad *srcpad)
{
  g_autoptr (GstIterator) links = gst_pad_iterate_internal_links (srcpad);

  while (links && gst_iterator_foreach (links, add_pad, sinkpads) == GST_ITERATOR_RESYNC)
    gst_iterator_resync (links);
}

gboolean
gst_hdr_overlay_chain_check (GstHdrFilter *overlay, GstBuffer *buffer)
{
  g_autoptr (GPtrArray) sinkpads = g_ptr_array_new_with_free_func (gst_object_unref);
  gboolean has_dvdspu = FALSE;

  g_ptr_array_add (sinkpads, gst_object_ref (GST_BASE_TRANSFORM_SINK_PAD (overlay)));
  for (guint i = 0; i < sinkpads->len; i++) {
    g_autoptr (GstPad) srcpad = gst_pad_get_peer (sinkpads->pdata[i]);
    g_autoptr (GstCaps) caps = srcpad ? gst_pad_get_current_caps (srcpad) : NULL;
    g_autoptr (GstObject) parent = caps ? gst_pad_get_parent (srcpad) : NULL;

    if (!parent || G_OBJECT_TYPE (parent) == G_OBJECT_TYPE (overlay) ||
        !gst_structure_has_name (gst_caps_get_structure (caps, 0), "video/x-raw"))
      continue;
    add_inputs (sinkpads, srcpad);
    if (GST_IS_ELEMENT (parent) && is_overlay (GST_ELEMENT (parent))) {
      check_overlay (overlay, GST_ELEMENT (parent), srcpad, caps, buffer);
      has_dvdspu |= g_str_equal (factory_name (GST_ELEMENT (parent)), "dvdspu");
    }
  }
  return has_dvdspu;
}
