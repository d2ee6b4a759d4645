/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the plugin tells the programs about its properties, beyond what a GParamSpec holds. They
 * load the plugin and cannot link to its types, so this is attached as qdata. */
#pragma once

#include <glib.h>

/* On the GType of each class that has settings. It is a static string: "input" or "output" for a
 * base class whose properties many elements share, and otherwise "main". */
#define GST_HDR_GROUP_QUARK (g_quark_from_static_string ("gst-hdr-property-group"))

/* Not NULL on the GParamSpec of a property that names a file. */
#define GST_HDR_PATH_QUARK (g_quark_from_static_string ("gst-hdr-property-is-path"))
