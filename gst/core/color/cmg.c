/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "color/cmg.h"

#include <math.h>

#define N_POINTS (HDR_CMG_N_JOINTS + 2)

const double hdr_cmg_hlg_joints[HDR_CMG_N_JOINTS] = { 0.40, 0.75, 0.79 };

static const double sdr_levels[N_POINTS] = { 0, 0.40, 0.90, 1.00, 1.09 };

/* The tables differ only in the HLG level that goes with 109% SDR. */
static const double down_top = 1.00, up_top = 0.825;

static double
hlg_level (int point, double top)
{
  if (point == 0)
    return 0;
  return point == N_POINTS - 1 ? top : hdr_cmg_hlg_joints[point - 1];
}

static double
width (int segment, double top)
{
  return hlg_level (segment + 1, top) - hlg_level (segment, top);
}

static double
secant (int segment, double top)
{
  return (sdr_levels[segment + 1] - sdr_levels[segment]) / width (segment, top);
}

/* A weighted harmonic mean of the secants on either side keeps the curve monotonic. */
static double
slope_at (int point, double top)
{
  if (point == 0)
    return secant (0, top);
  if (point == N_POINTS - 1) /* no curvature at the end */
    return (3 * secant (point - 1, top) - slope_at (point - 1, top)) / 2;

  const double before = 2 * width (point, top) + width (point - 1, top);
  const double after = width (point, top) + 2 * width (point - 1, top);

  return (before + after) / (before / secant (point - 1, top) + after / secant (point, top));
}

typedef struct {
  double start, width, c[4];
} Segment;

static Segment
segment_at (int index, double top)
{
  const double h = width (index, top), rise = sdr_levels[index + 1] - sdr_levels[index];
  const double first = h * slope_at (index, top), last = h * slope_at (index + 1, top);

  return (Segment){ hlg_level (index, top), h,
    { sdr_levels[index], first, 3 * rise - 2 * first - last, first + last - 2 * rise } };
}

static double
segment_value (const Segment *segment, double t)
{
  return segment->c[0] + t * (segment->c[1] + t * (segment->c[2] + t * segment->c[3]));
}

double
hdr_cmg_sdr_from_hlg (double hlg)
{
  int index = 0;

  while (index < N_POINTS - 2 && hlg > hlg_level (index + 1, down_top))
    index++;

  const Segment segment = segment_at (index, down_top);

  return segment_value (&segment, fmin ((hlg - segment.start) / segment.width, 1));
}

double
hdr_cmg_hlg_from_sdr (double sdr)
{
  const int last = N_POINTS - 1;
  int index = 0;

  if (sdr >= sdr_levels[last])
    return up_top + (sdr - sdr_levels[last]) / slope_at (last, up_top);
  while (sdr > sdr_levels[index + 1])
    index++;

  /* Newton's method; no segment is far from straight. */
  const Segment segment = segment_at (index, up_top);
  double t = (sdr - sdr_levels[index]) / (sdr_levels[index + 1] - sdr_levels[index]);

  for (int i = 0; i < 6; i++)
    t -= (segment_value (&segment, t) - sdr) /
        (segment.c[1] + t * (2 * segment.c[2] + 3 * t * segment.c[3]));
  return segment.start + t * segment.width;
}
