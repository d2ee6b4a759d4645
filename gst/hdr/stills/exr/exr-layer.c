/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/stills/exr/exr-layer.h"

#include <string.h>

#define MAX_LAYERS 256
#define MAX_LISTED 400 /* characters of layer names in an error */

typedef struct {
  HdrExrLayer layer;
  const exr_attr_chlist_t *list;
  const gchar *part_name;
  gchar name[256]; /* what comes before the last dot of its channels' names */
} Candidate;

static int
find_channel (const Candidate *candidate, const gchar *suffix)
{
  const gsize length = strlen (candidate->name);

  for (int i = 0; i < candidate->list->num_channels; i++) {
    const gchar *name = candidate->list->entries[i].name.str;

    if (length > 0 && (strncmp (name, candidate->name, length) != 0 || name[length] != '.'))
      continue;
    if (g_ascii_strcasecmp (name + length + (length > 0), suffix) == 0)
      return i;
  }
  return -1;
}

/* Whether channel `index` is the red of a whole layer, or the part's grey. */
static gboolean
complete_candidate (Candidate *candidate, int index)
{
  static const gchar *const spellings[][4] = { { "R", "G", "B", "A" },
    { "red", "green", "blue", "alpha" }, { "Y", "Y", "Y", "A" } };
  const gchar *name = candidate->list->entries[index].name.str, *dot = strrchr (name, '.');
  int *channels = candidate->layer.channels;

  g_strlcpy (
      candidate->name, name, MIN (dot ? (gsize) (dot - name) + 1 : 1, sizeof candidate->name));
  /* In a named layer, Y is one axis of a vector. */
  for (gsize i = 0; i < G_N_ELEMENTS (spellings) - (dot != NULL); i++) {
    if (g_ascii_strcasecmp (dot ? dot + 1 : name, spellings[i][0]) != 0)
      continue;
    for (int c = 0; c < 4; c++)
      channels[c] = find_channel (candidate, spellings[i][c]);
    if (channels[0] == channels[1] && find_channel (candidate, "X") >= 0)
      return FALSE;
    return channels[0] >= 0 && channels[1] >= 0 && channels[2] >= 0;
  }
  return FALSE;
}

static GArray *
list_candidates (const HdrExr *exr)
{
  GArray *candidates = g_array_new (FALSE, FALSE, sizeof (Candidate));
  int n_parts = 0;

  exr_get_count (exr->context, &n_parts);
  for (int part = 0; part < n_parts; part++) {
    const exr_attribute_t *name = hdr_exr_attribute (exr, part, "name", EXR_ATTR_STRING);
    Candidate candidate = { .layer.part = part, .part_name = name ? name->string->str : "" };

    if (exr_get_channels (exr->context, part, &candidate.list) != EXR_ERR_SUCCESS)
      continue;
    for (int i = 0; i < candidate.list->num_channels && candidates->len < MAX_LAYERS; i++)
      if (complete_candidate (&candidate, i))
        g_array_append_val (candidates, candidate);
  }
  return candidates;
}

static const gchar *
label (const Candidate *candidate)
{
  return candidate->name[0] || !candidate->part_name ? candidate->name : candidate->part_name;
}

static gboolean
is_finished_picture (const Candidate *candidate)
{
  const gchar *dot = strrchr (label (candidate), '.'), *word = dot ? dot + 1 : label (candidate);

  return !g_ascii_strcasecmp (word, "combined") || !g_ascii_strcasecmp (word, "beauty") ||
      !g_ascii_strcasecmp (word, "rgba") || !g_ascii_strcasecmp (word, "rgb");
}

static const Candidate *
choose (const GArray *candidates, const gchar *name)
{
  const Candidate *all = (const Candidate *) candidates->data, *best = NULL;
  int best_score = 0;

  for (guint i = 0; i < candidates->len; i++) {
    const gboolean is_grey = all[i].layer.channels[0] == all[i].layer.channels[1];
    int score = 8 * is_finished_picture (&all[i]) + (candidates->len == 1);

    if (!all[i].name[0])
      score += is_grey ? 2 : 16;
    if (name)
      score = g_str_equal (label (&all[i]), name);
    if (score > best_score) {
      best = &all[i];
      best_score = score;
    }
  }
  return best;
}

static gboolean
refuse_choice (const GArray *candidates, GError **error)
{
  g_autoptr (GString) names = g_string_new (NULL);

  if (candidates->len == 0)
    return GST_HDR_STILL_FAIL (error, FORMAT,
        "The OpenEXR file has neither R, G and B channels nor a Y channel. Export it as RGB.");
  for (guint i = 0; i < candidates->len && names->len < MAX_LISTED; i++)
    g_string_append_printf (
        names, "%s\"%s\"", i ? ", " : "", label (&g_array_index (candidates, Candidate, i)));

  g_autofree gchar *text = g_utf8_make_valid (names->str, -1);

  return GST_HDR_STILL_FAIL (
      error, FORMAT, "Set \"layer\" to one of the OpenEXR file's layers: %s.", text);
}

gboolean
hdr_exr_find_layer (const HdrExr *exr, const gchar *name, HdrExrLayer *layer, GError **error)
{
  g_autoptr (GArray) candidates = list_candidates (exr);
  const Candidate *chosen = choose (candidates, name && *name ? name : NULL);

  if (!chosen)
    return refuse_choice (candidates, error);
  *layer = chosen->layer;

  gboolean is_plain = layer->channels[0] != layer->channels[1] || find_channel (chosen, "RY") < 0;

  for (int i = 0; i < chosen->list->num_channels; i++)
    is_plain = is_plain && chosen->list->entries[i].x_sampling == 1 &&
        chosen->list->entries[i].y_sampling == 1;
  if (!is_plain)
    return GST_HDR_STILL_FAIL (error, FORMAT,
        "The OpenEXR file has luminance and chroma, or subsampled channels. Export it as RGB.");
  return TRUE;
}
