/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Brings a picture's rounded codes into a legal range, slice by slice, while they are in the cache.
 *
 * Each chroma sample is scaled first, for the luma at its site. Then each pixel's luma is held to
 * what is legal with its chroma, interpolated as a decoder would. So every pixel is legal, and not
 * only those at chroma sites, and so is any mean of pixels, such as R 103's filter takes. */
#pragma once

#include "convert/worker.h"

HdrLegalCodes hdr_legal_codes (const HdrLegalRange *range, HdrCoding coding);
/* The most by which rounding the results of this matrix can change one of its inputs. */
double hdr_rounding_reach (HdrMatrix to_codes);

/* For a slice of `frame` that `worker` has just written. In 4:2:0 its chroma rows end at
 * `end_chroma`, and the luma of its first and last rows is left, since it needs other slices. */
void hdr_legalize_slice (
    HdrWorker *worker, const HdrPlan *plan, const HdrFrame *frame, HdrSlice slice, int end_chroma);
/* Does those rows, once every slice of a 4:2:0 picture is done. */
void hdr_legalize_slice_edges (HdrEngine *engine, const HdrPlan *plan, const HdrFrame *frame);
