/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Every piece is interpolated at Chebyshev-Lobatto nodes. They include both ends, so pieces join
 * without a step, zero stays zero, and a ramp cannot step back at a joint. */
#include "kernels/fit.h"

#include <float.h>
#include <glib.h>
#include <math.h>
#include <string.h>

/* Close enough: splitting further would only cost planning time. */
#define SPLINE_TOLERANCE 3e-7
/* How far inside a piece its ends are sampled, so that each side of a step gets its own value. */
#define INSET 1e-9

typedef struct {
  double c[HDR_MAX_DEGREE + 1];
} Polynomial;

static double
node (int index, int degree)
{
  return (1 - cos (G_PI * index / degree)) / 2;
}

/* The polynomial through (x[i], y[i]), by divided differences. Overwrites y. */
static Polynomial
interpolate (const double *x, double *y, int degree)
{
  Polynomial p = { { 0 } };

  for (int order = 1; order <= degree; order++)
    for (int i = degree; i >= order; i--)
      y[i] = (y[i] - y[i - 1]) / (x[i] - x[i - order]);
  for (int i = degree; i >= 0; i--) {
    for (int k = degree; k > 0; k--)
      p.c[k] = p.c[k - 1] - x[i] * p.c[k];
    p.c[0] = y[i] - x[i] * p.c[0];
  }
  return p;
}

static double
polynomial_value (const Polynomial *p, double x)
{
  double y = 0;

  for (int k = HDR_MAX_DEGREE; k >= 0; k--)
    y = y * x + p->c[k];
  return y;
}

static float
saturate (double x)
{
  return fabs (x) < FLT_MIN ? 0 : (float) CLAMP (x, -FLT_MAX, FLT_MAX);
}

void
hdr_fit_power (HdrPower *power, double exponent, double scale)
{
  for (int origin = 0; origin < 2; origin++) {
    double x[HDR_POWER_DEGREE + 1], y[HDR_POWER_DEGREE + 1];

    for (int i = 0; i <= HDR_POWER_DEGREE; i++) {
      x[i] = origin + node (i, HDR_POWER_DEGREE);
      y[i] = pow (1 + node (i, HDR_POWER_DEGREE), exponent);
    }

    const Polynomial p = interpolate (x, y, HDR_POWER_DEGREE);

    for (int k = 0; k <= HDR_POWER_DEGREE; k++)
      (origin ? power->of_mantissa : power->polynomial)[k] = (float) p.c[k];
  }
  /* `low` is centred on 1, so that neither table leaves the floats' range before the product. */
  for (int i = 0; i < 16; i++) {
    power->low[i] = saturate (exp2 (exponent * (i - 8)));
    power->high[i] = saturate (scale * exp2 (exponent * (16 * i + 8 - 127)));
  }
  power->high[0] = 0; /* for zero and the denormals */
  power->exponent = (float) exponent;
  power->scale = (float) scale;
}

static void
store_piece (HdrPieces *pieces, int index, const Polynomial *p, double scale)
{
  for (int k = 0; k <= pieces->layout.degree; k++)
    pieces->coefficient[k][index] = pieces->by_piece[index][k] = saturate (p->c[k] * scale);
}

/* A place on a warp: x as a share of the curve's top, and the polynomial's variable there. */
typedef struct {
  double share, t;
} Sample;

static Sample
sample_piece (HdrPieceLayout layout, double scale, int index, double position)
{
  const double along = (index + position) / layout.n_pieces;
  const double t = layout.local ? position : (index + position) / scale;
  const double last = exp2 (HDR_MAX_PIECES) - 1;

  switch (layout.warp) {
    case HDR_WARP_ROOT:
      return (Sample){ along * along, t };
    case HDR_WARP_OCTAVE: {
      const double u = exp2 (index) * (1 + position);

      return (Sample){ (u - 1) / last, layout.local ? position : u * HDR_OCTAVE_BIAS };
    }
    default:
      return (Sample){ along, t };
  }
}

static void
fit_even_pieces (HdrPieces *pieces, const HdrCurve *curve)
{
  const HdrPieceLayout layout = pieces->layout;
  const double top = curve->top / curve->in_scale;
  int first = 0;

  if (layout.warp == HDR_WARP_OCTAVE) {
    pieces->scale = (float) ((exp2 (HDR_MAX_PIECES) - 1) * HDR_OCTAVE_BIAS / top);
    first = HDR_OCTAVE_BIAS_EXPONENT;
  } else {
    pieces->scale = (float) (layout.n_pieces / (layout.warp == HDR_WARP_LINEAR ? top : sqrt (top)));
  }
  /* The top must fall inside the last piece, even after rounding. */
  pieces->top = (float) (top * (1 - (layout.warp == HDR_WARP_ROOT ? 6e-7 : 3e-7)));

  for (int index = 0; index < layout.n_pieces; index++) {
    double t[HDR_MAX_DEGREE + 1], y[HDR_MAX_DEGREE + 1];

    for (int i = 0; i <= layout.degree; i++) {
      const Sample sample = sample_piece (layout, pieces->scale, index, node (i, layout.degree));

      t[i] = sample.t;
      y[i] = curve->out_scale * curve->function (sample.share * curve->top, curve->args);
      if (layout.cubed)
        y[i] = cbrt (y[i]);
    }

    const Polynomial p = interpolate (t, y, layout.degree);

    store_piece (pieces, (first + index) % layout.n_pieces, &p, 1);
  }
}

typedef struct {
  double start, end, error;
  Polynomial polynomial;
} Piece;

static Piece
fit_piece (const HdrCurve *curve, int degree, double start, double end)
{
  const double width = end - start;
  double t[HDR_MAX_DEGREE + 1], y[HDR_MAX_DEGREE + 1];

  for (int i = 0; i <= degree; i++) {
    t[i] = width * CLAMP (node (i, degree), start > 0 ? INSET : 0, 1 - INSET);
    y[i] = curve->function (start + t[i], curve->args);
  }

  Piece piece = { start, end, 0, interpolate (t, y, degree) };

  for (int i = 1; i < 2 * degree; i += 2) {
    const double between = width * node (i, 2 * degree);
    const double exact = curve->function (start + between, curve->args);
    const double error = fabs (polynomial_value (&piece.polynomial, between) - exact);

    piece.error = fmax (piece.error, error / fmax (fabs (exact), 1));
  }
  return piece;
}

static int
split (Piece *list, int n, int index, double x, const HdrCurve *curve, int degree)
{
  const Piece whole = list[index];

  memmove (&list[index + 1], &list[index], (n - index) * sizeof *list);
  list[index] = fit_piece (curve, degree, whole.start, x);
  list[index + 1] = fit_piece (curve, degree, x, whole.end);
  return n + 1;
}

static void
fit_spline (HdrPieces *pieces, const HdrCurve *curve)
{
  const int degree = pieces->layout.degree;
  Piece list[HDR_MAX_PIECES];
  int n = 1;

  list[0] = fit_piece (curve, degree, 0, curve->top);
  for (int b = 0; b < curve->n_breaks; b++) {
    const double x = curve->breaks[b], margin = 1e-6 * x;

    for (int i = 0; i < n; i++) {
      if (x > list[i].start + margin && x < list[i].end - margin) {
        n = split (list, n, i, x, curve, degree);
        break;
      }
    }
  }
  while (n < pieces->layout.n_pieces) {
    int worst = 0;

    for (int i = 1; i < n; i++)
      if (list[i].error > list[worst].error)
        worst = i;
    if (list[worst].error < SPLINE_TOLERANCE)
      break;

    /* Curves of light bend most near zero, so the piece is split nearer to zero. */
    const double start = list[worst].start, end = list[worst].end;

    n = split (list, n, worst, start > 0 ? sqrt (start * end) : end / 4, curve, degree);
  }

  pieces->scale = (float) curve->in_scale;
  pieces->top = (float) (curve->top / curve->in_scale);
  for (int i = 0; i < HDR_MAX_PIECES; i++)
    pieces->knot[i] = i < n ? (float) list[i].start : FLT_MAX;
  for (int i = 0; i < n; i++)
    store_piece (pieces, i, &list[i].polynomial, curve->out_scale);
}

void
hdr_fit_pieces (HdrPieces *pieces, const HdrCurve *curve, HdrPieceLayout layout)
{
  *pieces = (HdrPieces){ .layout = layout };
  if (layout.warp == HDR_WARP_KNOTS)
    fit_spline (pieces, curve);
  else
    fit_even_pieces (pieces, curve);
}
