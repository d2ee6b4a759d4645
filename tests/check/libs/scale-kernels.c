/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The kernels that halve and double, with random taps, beside double precision. */
#include <gst/check/gstcheck.h>
#include <math.h>

#include "rows/packing.h"

#define N_CASES 240
#define UNIT (1 << HDR_TWOFOLD_TAP_BITS)

typedef struct {
  bool is_halving;
  int n_in, n_out;
  HdrTwofoldCoding coding;
  HdrTwofoldTaps down, across[2];
  /* Each is an allocation of its exact size, so that the sanitizer sees any access beyond. */
  uint16_t *rows[HDR_TWOFOLD_MAX_ROWS];
  int n_rows;
  int top; /* of the rows that count: halving makes two, and either is checked */
} Case;

/* A flat filter, made uneven enough to ring as Lanczos does. */
static HdrTwofoldTaps
random_taps (GRand *rng, int length, bool is_halving)
{
  HdrTwofoldTaps taps = { length, is_halving && g_rand_boolean (rng) };
  const int n = length >> taps.is_symmetric, total = UNIT >> taps.is_symmetric;

  for (int k = 0; k < n; k++)
    taps.weights[k] = (int16_t) (total * (k + 1) / n - total * k / n);
  for (int k = 0; k + 1 < n; k += 2) {
    const int most = (is_halving ? UNIT / 2 : UNIT) * 15 / 16 - total / n;
    const int moved = g_rand_int_range (rng, 0, MIN (most, 3 * total / 2 / n));

    taps.weights[k] = (int16_t) (taps.weights[k] + moved);
    taps.weights[k + 1] = (int16_t) (taps.weights[k + 1] - moved);
  }
  for (int k = n; k < length; k++)
    taps.weights[k] = taps.weights[length - 1 - k];
  return taps;
}

/* The first widths are all tried, since they are around those of the vectors. */
static Case
random_case (GRand *rng, int index, int depth)
{
  const bool is_halving = index % 2 || depth > HDR_DOUBLING_MAX_DEPTH;
  const int wide = index < 140 ? 1 + index / 2 : g_rand_int_range (rng, 1, 4200);
  const int narrow = (wide + 1) / 2, step = is_halving ? 4 : 2;
  const int bits = is_halving ? 2 * g_rand_boolean (rng) : HDR_DOUBLING_FRACTION_BITS;
  const int middle = 1 << (depth - 1);
  const int length = step * g_rand_int_range (rng, 1, 4), reserved = g_rand_int_range (rng, 0, 5);
  Case c = { is_halving, is_halving ? wide : narrow, is_halving ? narrow : wide,
    { middle, bits, (int16_t) - (middle << bits), (int16_t) ((middle - 1) << bits), reserved,
        2 * middle - 1 - reserved } };

  c.down = random_taps (rng, length + (is_halving ? 12 * g_rand_boolean (rng) : 0), is_halving);
  for (int phase = 0; phase < 2; phase++)
    c.across[phase] = random_taps (rng, length, is_halving);
  c.n_rows = c.down.length + (is_halving ? hdr_halving_step (c.down.length) : 0);
  c.top = g_rand_boolean (rng) ? c.n_rows - c.down.length : 0;
  for (int k = 0; k < c.n_rows; k++) {
    c.rows[k] = g_new (uint16_t, c.n_in);
    /* Stretches of the lowest and the highest codes come to be clipped. */
    for (int x = 0; x < c.n_in; x++)
      c.rows[k][x] = x / 16 % 2 ? g_rand_boolean (rng) * (2 * middle - 1)
                                : g_rand_int_range (rng, 0, 2 * middle);
  }
  return c;
}

static void
repeat_ends (uint16_t *row, int n)
{
  for (int i = 0; i < HDR_TWOFOLD_REACH; i++) {
    row[-1 - i] = row[0];
    row[n + i] = row[n - 1];
  }
}

static uint16_t *
run_case (const HdrKernels *kernels, const Case *c)
{
  uint16_t *out = g_new (uint16_t, c->n_out);
  HdrRow space[2] = { hdr_row_alloc (2 * c->n_in), hdr_row_alloc (2 * c->n_in) };
  uint16_t *first = space[1].codes[3];
  const int16_t *samples[HDR_TWOFOLD_MAX_TAPS];
  const HdrRowsAhead ahead = { 0 };

  if (c->is_halving) {
    int16_t *halved[2] = { (int16_t *) space[0].codes[0], (int16_t *) space[0].codes[0] };

    halved[c->top > 0] = (int16_t *) first;
    kernels->halving.down (
        halved, (const uint16_t *const *) c->rows, c->n_in, &c->down, &c->coding, &ahead);
    repeat_ends (first, c->n_in);
    kernels->halving.across (out, (int16_t *) first, c->n_out, c->across, &c->coding);
  } else {
    for (int k = 0; k < c->down.length; k++) {
      int16_t *wide = (int16_t *) space[k / 4].codes[k % 4];

      kernels->doubling.centre ((int16_t *) first, c->rows[k], c->n_in, &c->coding);
      repeat_ends (first, c->n_in);
      kernels->doubling.across (wide, (int16_t *) first, c->n_out, c->across, &c->coding);
      samples[k] = wide;
    }
    kernels->doubling.down (out, samples, c->n_out, &c->down, &c->coding, &ahead);
  }
  hdr_row_free (&space[0]);
  hdr_row_free (&space[1]);
  return out;
}

static double
expected_code (const Case *c, int x)
{
  const HdrTwofoldTaps *across = &c->across[c->is_halving ? 0 : x % 2];
  const HdrTwofoldTaps *first = c->is_halving ? &c->down : across;
  const HdrTwofoldTaps *second = c->is_halving ? across : &c->down;
  const int left = (c->is_halving ? 2 * x + 1 : (x + 1) / 2) - across->length / 2;
  const int last_code = 2 * c->coding.middle - 1;
  double code = 0;

  for (int j = 0; j < second->length; j++) {
    double between = 0;

    for (int i = 0; i < first->length; i++) {
      const int row = c->is_halving ? i : j, column = left + (c->is_halving ? j : i);

      between += first->weights[i] * c->rows[c->top + row][CLAMP (column, 0, c->n_in - 1)];
    }
    between = CLAMP (between / UNIT, 0, last_code);
    if (c->is_halving)
      between =
          ldexp (floor (ldexp (between, c->coding.fraction_bits) + 0.5), -c->coding.fraction_bits);
    code += second->weights[j] * between;
  }
  return CLAMP (code / UNIT, c->coding.min_code, c->coding.max_code);
}

static void
check_case (const HdrKernels *kernels, const Case *c, int index)
{
  g_autofree uint16_t *codes = run_case (kernels, c);
  g_autofree uint16_t *defined = run_case (hdr_kernels_get (HDR_BACKEND_C), c);

  for (int x = 0; x < c->n_out; x++) {
    const double expected = expected_code (c, x);

    if (fabs (codes[x] - expected) > (c->is_halving ? 0.5 : 0.75) || codes[x] != defined[x])
      ck_abort_msg ("%s, case %d, middle %d: code %d of %d is %d; C gives %d, for %.2f",
          kernels->name, index, c->coding.middle, x, c->n_out, codes[x], defined[x], expected);
  }
}

GST_START_TEST (test_codes_are_those_of_double_precision)
{
  const HdrKernels *kernels = hdr_kernels_get (__i__);
  g_autoptr (GRand) rng = g_rand_new_with_seed (2160);

  for (int depth = 8; kernels && depth <= kernels->halving.max_depth; depth += 2)
    for (int i = 0; i < N_CASES; i++) {
      const Case c = random_case (rng, i, depth);

      check_case (kernels, &c, i);
      for (int k = 0; k < c.n_rows; k++)
        g_free (c.rows[k]);
    }
}
GST_END_TEST

static Suite *
scale_kernels_suite (void)
{
  Suite *suite = suite_create ("scale-kernels");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_codes_are_those_of_double_precision, 0, HDR_N_BACKENDS);
  return suite;
}

GST_CHECK_MAIN (scale_kernels)
