/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Every conversion on every back end, against the double-precision reference model.
 * With GST_HDR_ACCURACY_TABLE set, prints the measured figures in place of testing them. */
#include "common/cases.h"

#define WIDTH 128
#define TABLE_HEIGHT 512
#define MAX_BACKENDS 4

typedef struct {
  double equal;       /* percent of samples */
  double within_one;  /* percent of pixels */
  double delta_e;     /* the largest among the other pixels */
  double mean_error;  /* of displayed luminance, in percent */
  TestPixel worst[3]; /* at that largest delta E: the input, the output and the model's output */
} Figures;

typedef struct {
  const TestCase *conversion;
  RefSignal out;
  TestPicture *input, *expected;
  double luminance; /* the expected picture's, summed */
} Trial;

static Trial
trial_new (const TestCase *conversion, int depth, int height)
{
  const RefSignal in = ref_signal (conversion->in);
  Trial trial = { conversion, ref_signal (conversion->out) };

  trial.input = test_random_colors (&in, test_format_444 (&in, depth), WIDTH, height);
  trial.expected = test_case_expect (conversion, trial.input, test_format_444 (&trial.out, depth));
  for (int n = 0; n < WIDTH * height; n++)
    trial.luminance += ref_luminance (
        ref_displayed (&trial.out, test_picture_get (trial.expected, n % WIDTH, n / WIDTH), depth));
  return trial;
}

static void
trial_clear (Trial *trial)
{
  test_picture_free (trial->input);
  test_picture_free (trial->expected);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Trial, trial_clear)

static Figures
measure (const Trial *trial)
{
  g_autoptr (TestPicture) output =
      test_case_convert (trial->conversion, trial->input, trial->expected->format);
  const int n_pixels = WIDTH * output->height;
  int n_unequal = 0, n_beyond_one = 0;
  double excess = 0;
  Figures figures = { 0 };

  for (int n = 0; n < n_pixels; n++) {
    const TestPixel got = test_picture_get (output, n % WIDTH, n / WIDTH);
    const TestPixel wanted = test_picture_get (trial->expected, n % WIDTH, n / WIDTH);
    int error = 0;

    for (int c = 0; c < 3; c++) {
      n_unequal += got.c[c] != wanted.c[c];
      error = MAX (error, abs (got.c[c] - wanted.c[c]));
    }
    if (error == 0)
      continue;
    const RefColor shown = ref_displayed (&trial->out, got, output->depth);
    const RefColor meant = ref_displayed (&trial->out, wanted, output->depth);

    excess += ref_luminance (shown) - ref_luminance (meant);
    n_beyond_one += error > 1;
    if (error > 1 && ref_delta_e (shown, meant) >= figures.delta_e) {
      figures.delta_e = ref_delta_e (shown, meant);
      figures.worst[0] = test_picture_get (trial->input, n % WIDTH, n / WIDTH);
      figures.worst[1] = got;
      figures.worst[2] = wanted;
    }
  }
  figures.equal = 100 - 100.0 * n_unequal / (3 * n_pixels);
  figures.within_one = 100 - 100.0 * n_beyond_one / n_pixels;
  figures.mean_error = 100 * fabs (excess) / trial->luminance;
  return figures;
}

static void
check_bounds (const TestCase *conversion, int depth)
{
  g_auto (Trial) trial = trial_new (conversion, depth, depth == 10 ? 96 : 32);

  FOR_EACH_BACKEND (backend)
  {
    const Figures f = measure (&trial);
    const gboolean close_enough = depth == 10
        ? f.equal >= 95 && f.within_one >= 99.9 && f.delta_e <= 3
        : f.within_one >= 99.5;

    fail_unless (close_enough && f.mean_error <= 0.1,
        "%.2f%% equal, %.3f%% within 1, mean off by %.3f%%, delta E %.2f where (%d, %d, %d) gives "
        "(%d, %d, %d) for (%d, %d, %d) [%s]",
        f.equal, f.within_one, f.mean_error, f.delta_e, f.worst[0].c[0], f.worst[0].c[1],
        f.worst[0].c[2], f.worst[1].c[0], f.worst[1].c[1], f.worst[1].c[2], f.worst[2].c[0],
        f.worst[2].c[1], f.worst[2].c[2], test_context ());
  }
}

GST_START_TEST (test_random_colors_are_within_bounds)
{
  check_bounds (test_case (__i__), 10);
  check_bounds (test_case (__i__), 12);
}
GST_END_TEST

/* The worst figures so far, at 10 and at 12 bits, for each back end. */
typedef struct {
  Figures figures[MAX_BACKENDS][2];
  int n_backends, n_cases;
} Summary;

static void
keep_worst (Figures *worst, Figures f, gboolean is_first)
{
  if (!is_first)
    f = (Figures){ fmin (worst->equal, f.equal), fmin (worst->within_one, f.within_one),
      fmax (worst->delta_e, f.delta_e), fmax (worst->mean_error, f.mean_error) };
  *worst = f;
}

static void
add_case (const TestCase *conversion, Summary *group, Summary *all)
{
  for (int deep = 0; deep < 2; deep++) {
    g_auto (Trial) trial = trial_new (conversion, deep ? 12 : 10, TABLE_HEIGHT);
    int n = 0;

    FOR_EACH_BACKEND (backend)
    {
      const Figures f = measure (&trial);

      keep_worst (&group->figures[n][deep], f, group->n_cases == 0);
      keep_worst (&all->figures[n][deep], f, all->n_cases == 0);
      group->n_backends = ++n;
    }
  }
  group->n_cases++;
  all->n_cases++;
}

static void
print_groups (Summary *all)
{
  Summary group = { 0 };

  g_print ("| conversions | cases |");
  FOR_EACH_BACKEND (backend)
  g_print (" `%s` |", backend);
  g_print ("\n|---|---|");
  FOR_EACH_BACKEND (backend)
  g_print ("---|");
  for (int i = 0; i < test_n_cases (); i++) {
    add_case (test_case (i), &group, all);
    if (i + 1 < test_n_cases () && g_str_equal (test_case (i)->group, test_case (i + 1)->group))
      continue;
    g_print ("\n| %s | %d |", test_case (i)->group, group.n_cases);
    for (int n = 0; n < group.n_backends; n++)
      g_print (" %.2f / %.3f / %.2f |", group.figures[n][0].equal, group.figures[n][0].within_one,
          group.figures[n][1].within_one);
    group = (Summary){ 0 };
  }
}

GST_START_TEST (print_tables)
{
  Summary all = { 0 };
  int n = 0;

  print_groups (&all);
  g_print ("\n\n| worst of %d cases | 10-bit samples equal | 10-bit pixels within 1 | "
           "largest delta E ITP of the rest | 12-bit pixels within 1 | mean luminance error |\n"
           "|---|---|---|---|---|---|\n",
      all.n_cases);
  FOR_EACH_BACKEND (backend)
  {
    const Figures *f = all.figures[n++];

    g_print ("| `%s` | %.2f%% | %.3f%% | %.2f | %.2f%% | %.3f%% |\n", backend, f[0].equal,
        f[0].within_one, f[0].delta_e, f[1].within_one, fmax (f[0].mean_error, f[1].mean_error));
  }
}
GST_END_TEST

static Suite *
accuracy_suite (void)
{
  Suite *suite = suite_create ("convert-accuracy");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  if (g_getenv ("GST_HDR_ACCURACY_TABLE")) {
    tcase_set_timeout (tests, 0);
    tcase_add_test (tests, print_tables);
  } else {
    tcase_add_loop_test (tests, test_random_colors_are_within_bounds, 0, test_n_cases ());
  }
  return suite;
}

GST_CHECK_MAIN (accuracy)
