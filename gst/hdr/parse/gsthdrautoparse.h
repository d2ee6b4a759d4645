/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Has decodebin, parsebin and all that is built on them label pictures as hdrparse does. */
#pragma once

#include "config.h"

#include <glib.h>

G_BEGIN_DECLS

#if HAVE_CODECPARSERS
/* It acts on the whole process. Call it from an element's instance init, and never from a class's
 * or the plugin's, which also run in programs that only scan the plugins. */
void gst_hdr_auto_parse_enable (void);
#else
static inline void
gst_hdr_auto_parse_enable (void)
{
}
#endif

G_END_DECLS
