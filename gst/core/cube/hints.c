/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "cube/hints.h"

#include <string.h>

#include "color/colorimetry.h"

static const struct {
  const char *word;
  HdrTransfer transfer;
} signal_words[] = {
  { "hlg", HDR_TRANSFER_HLG },
  { "pq", HDR_TRANSFER_PQ },
  { "hdr10", HDR_TRANSFER_PQ },
  { "2084", HDR_TRANSFER_PQ },
  { "sdr", HDR_TRANSFER_SDR },
  { "709", HDR_TRANSFER_SDR },
  { "1886", HDR_TRANSFER_SDR },
};

/* Words part where letters meet anything else, where digits do, and at camelCase's capitals. */
static bool
is_boundary (const char *name, const char *at)
{
  if (at == name || !g_ascii_isalnum (at[-1]) || !g_ascii_isalnum (at[0]) ||
      g_ascii_isdigit (at[-1]) != g_ascii_isdigit (at[0]))
    return true;
  return g_ascii_isupper (at[0]) && (g_ascii_islower (at[-1]) || g_ascii_islower (at[1]));
}

static bool
starts_with (const char *text, const char *word)
{
  return g_ascii_strncasecmp (text, word, strlen (word)) == 0;
}

/* The length of the signal's name that starts here, or 0. */
static size_t
signal_at (const char *name, const char *at, unsigned *signal)
{
  for (size_t i = 0; i < G_N_ELEMENTS (signal_words); i++) {
    size_t length = strlen (signal_words[i].word);

    if (starts_with (at, signal_words[i].word) &&
        (is_boundary (name, at + length) || starts_with (at + length, "to"))) {
      *signal = 1u << signal_words[i].transfer;
      return length;
    }
  }
  return 0;
}

/* The length of a "to", ">" or "2" that starts here, or 0. A version's "1.2 HLG" has none. */
static size_t
link_at (const char *name, const char *at)
{
  unsigned signal;

  if (starts_with (at, "to") && (is_boundary (name, at + 2) || signal_at (name, at + 2, &signal)))
    return 2;
  return *at == '>' ||
      (*at == '2' && at > name && g_ascii_isalpha (at[-1]) && g_ascii_isalpha (at[1]));
}

HdrCubeHints
hdr_cube_hints_from_name (const char *name)
{
  HdrCubeHints hints = { 0 };
  bool is_past_link = false, follows_word = false;

  for (const char *at = name; *at;) {
    unsigned signal = 0;
    size_t length = 0;

    if (follows_word || is_boundary (name, at)) {
      length = signal_at (name, at, &signal);
      length = length ? length : link_at (name, at);
    }
    if (signal && is_past_link)
      return (HdrCubeHints){ hints.input, signal, 0 };
    is_past_link = is_past_link || (length && !signal);
    hints.input = hints.input ? hints.input : signal;
    hints.either |= signal;
    follows_word = length > 0;
    at += MAX (length, 1);
  }
  return (HdrCubeHints){ .either = hints.either };
}
