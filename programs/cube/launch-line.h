/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Converters to and from gst-launch-1.0's syntax. A value that is out of range is an error here. */
#pragma once

#include "hdr/base/gsthdrconverter.h"

/* The words must be one chain of conversions. Returns an array of GstHdrConverter. */
GPtrArray *launch_line_parse (const gchar *const *words, GError **error);
/* The words as one line for a shell. */
gchar *launch_line_quote (const gchar *const *words);
/* The words that would set every property that bears on the conversion, defaults included. */
gchar *launch_line_from_converter (GstHdrConverter *converter);
