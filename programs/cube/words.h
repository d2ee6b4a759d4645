/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Elements from the words that gst-launch-1.0 takes. Unlike it, a bad value is an error here. */
#pragma once

#include "hdr/base/gsthdrconverter.h"

/* One chain of conversions to an array of GstHdrConverter. */
GPtrArray *words_to_converters (const gchar *const *words, GError **error);
/* The words as one line for a shell. */
gchar *words_join (const gchar *const *words);
/* The words that would set every property that bears on the conversion, defaults included. */
gchar *words_from_converter (GstHdrConverter *converter);
