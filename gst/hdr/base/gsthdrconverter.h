/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The base of the elements that turn each pixel into another: it negotiates the output, and runs
 * the subclass's recipe. A subclass says which signals it can make, and how. */
#pragma once

#include "convert/plan.h"
#include "hdr/base/gsthdrpeakwatch.h"
#include "hdr/caps/gsthdrlosses.h"
#include "hdr/caps/gsthdrnegotiation.h"
#include "methods/signal-stages.h"

G_BEGIN_DECLS

#define GST_TYPE_HDR_CONVERTER (gst_hdr_converter_get_type ())
#define GST_HDR_CONVERTER(obj)                                                                     \
  (G_TYPE_CHECK_INSTANCE_CAST ((obj), GST_TYPE_HDR_CONVERTER, GstHdrConverter))
#define GST_HDR_CONVERTER_CLASS(klass)                                                             \
  (G_TYPE_CHECK_CLASS_CAST ((klass), GST_TYPE_HDR_CONVERTER, GstHdrConverterClass))
#define GST_HDR_CONVERTER_GET_CLASS(obj)                                                           \
  (G_TYPE_INSTANCE_GET_CLASS ((obj), GST_TYPE_HDR_CONVERTER, GstHdrConverterClass))

typedef struct {
  GstHdrFilterSettings filter;
  GstHdrRange output_range;
  GstHdrMatrix output_matrix;
  GstHdrDither dither;
  HdrLegalize legalize;
  GstHdrLosses allowed_losses;
} GstHdrConverterSettings;

typedef struct {
  GstHdrFilter parent;

  /* For the streaming thread. */
  gboolean keeps_colors;
  GstHdrPeakWatch peak_watch;
  GString *other_work; /* what `conversion` says after the colours, each part after a comma */

  /*< private >*/
  HdrPlan *plan;
  gboolean warned_of_relabel;
  GstHdrLosses warned_losses;
  guint n_keys_seen; /* opaque ones, since the caps were set */
  gint first_signal; /* atomic; the GstHdrSignal of the first frame, once the filter is running */
  gchar *conversion; /* object lock */
  /* What the output caps were last chosen for. The streaming thread writes them with the object
   * lock. */
  GstHdrRequest request;
  GstCaps *request_caps;
  GstVideoColorimetry request_tag;
  GstCaps *settled_caps; /* object lock; see gst_hdr_converter_settle () */
  GstHdrStream settled;
} GstHdrConverter;

typedef struct {
  GstHdrFilterClass parent_class;

  /* Lists what the element may put out, best first, or refuses the settings or the input. It may
   * replace pq_metadata, which starts as PQ input's own, or else a 1000 cd/m2 mastering display.
   * Any thread may call it. */
  gboolean (*list_targets) (GstHdrConverter *converter, gconstpointer settings,
      const GstHdrStream *input, GstHdrTargets *targets, GError **error);
  /* Appends the conversion. An empty recipe between like formats passes buffers on untouched. */
  void (*make_recipe) (GstHdrConverter *converter, gconstpointer settings,
      const GstHdrStream *input, const GstHdrStream *output, HdrRecipe *recipe);
  /* Optional. Appends the choices that shape this conversion, each after a comma and a space. */
  void (*describe) (
      gconstpointer settings, const GstHdrStream *input, const GstHdrStream *output, GString *text);
  /* Optional. The light of PQ input, in cd/m2, above which the conversion clips although no
   * property asks it to, or 0. */
  gdouble (*unasked_clip) (
      gconstpointer settings, const GstHdrStream *input, const GstHdrStream *output);
  /* Sees each frame before it is converted. A subclass chains up. */
  void (*inspect) (GstHdrConverter *converter, const GstHdrFrame *in);

  /* A subclass that changes more than the colours replaces these two. The first starts as
   * gst_hdr_negotiate (), and any thread may call it. The second makes the whole recipe ready. */
  GstCaps *(*negotiate) (const GstHdrRequest *request, const GstCaps *in_caps,
      const GstHdrStream *input, GstCaps *downstream, gboolean *relabelled, GError **error);
  void (*make_plan) (GstHdrConverter *converter, const HdrRecipe *recipe, gboolean dithers);
} GstHdrConverterClass;

GType gst_hdr_converter_get_type (void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstHdrConverter, gst_object_unref)

/* For list_targets (): adds the signal that a running stream began with, if there is one. */
void gst_hdr_converter_add_first_signal (
    GstHdrConverter *converter, const GstHdrStream *input, GstHdrTargets *targets);

/* From now until the element stops, the output is chosen as if this were the input, so that no
 * change of input changes it. Only the first call counts. Any thread. */
void gst_hdr_converter_settle (
    GstHdrConverter *converter, GstCaps *caps, const GstHdrStream *input);
gboolean gst_hdr_converter_is_settled (GstHdrConverter *converter);

/* Has make_recipe () called again, for a recipe that follows the pictures. Streaming thread only.
 */
void gst_hdr_converter_update_plan (GstHdrConverter *converter);

/* For an element that is in no pipeline: the output that its properties would make of `caps` if
 * downstream took anything, and the recipe for it. */
gboolean gst_hdr_converter_describe (GstHdrConverter *converter, const GstCaps *caps,
    GstHdrStream *input, GstHdrStream *output, HdrRecipe *recipe, GError **error);

G_END_DECLS
