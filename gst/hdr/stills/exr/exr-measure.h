/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Where an OpenEXR file ends. Nothing marks the place: it is the end of the chunk that the offset
 * tables put last. */
#pragma once

#include "hdr/stills/gsthdrsplitter.h"

extern const GstHdrFileType hdr_exr_file_type;
