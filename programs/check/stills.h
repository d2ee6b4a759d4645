/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Frames as small SDR pictures for the report. */
#pragma once

#include "options.h"

/* A data: URI, or NULL and an error. `orientation` is as GST_TAG_IMAGE_ORIENTATION, or NULL. */
gchar *still_as_uri (
    GstSample *frame, const gchar *orientation, const Options *options, GError **error);
