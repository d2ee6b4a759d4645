/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The ORC programs become machine code, and the back end is not offered where they cannot. */
#include <float.h>
#include <gst/check/gstcheck.h>

#ifdef __linux__
#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#endif

#include "kernels/backends.h"
#include "orc/program.h"

#if (defined(__x86_64__) || defined(__aarch64__)) && G_BYTE_ORDER == G_LITTLE_ENDIAN
#define EXPECTS_ORC TRUE
#else
#define EXPECTS_ORC FALSE
#endif

static gboolean
skip_unless (gboolean condition, const char *why)
{
  if (!condition)
    g_printerr ("SKIPPED: %s\n", why);
  return !condition;
}

GST_START_TEST (test_every_program_is_machine_code)
{
  if (skip_unless (EXPECTS_ORC, "ORC is only required on x86-64 and AArch64"))
    return;
  fail_unless (hdr_kernels_get (HDR_BACKEND_ORC), "no ORC back end; ORC_DEBUG=2 tells why");
  for (const HdrOrcPart *const *part = hdr_orc_parts; *part; part++) {
    for (HdrOrcProgram *const *program = (*part)->programs; *program; program++) {
      const OrcCode *code = (*program)->code;

      fail_unless (code && code->code_size > 0 && code->exec != orc_executor_emulate,
          "%s is not machine code", (*program)->name);
    }
  }
}
GST_END_TEST

static const struct {
  const char *name;
  unsigned flags;
} targets[] = {
  { "neon", ORC_TARGET_NEON_NEON | ORC_TARGET_NEON_64BIT },
  { "sse",
      ORC_TARGET_SSE_64BIT | ORC_TARGET_SSE_SSE2 | ORC_TARGET_SSE_SSE3 | ORC_TARGET_SSE_SSSE3 |
          ORC_TARGET_SSE_SSE4_1 },
  { "sse", ORC_TARGET_SSE_64BIT | ORC_TARGET_SSE_SSE2 },
};

GST_START_TEST (test_every_program_compiles_for_other_processors)
{
  /* Kept to the end: QEMU does not notice when ORC puts new code where old code was. */
  g_autoptr (GPtrArray) codes = g_ptr_array_new_with_free_func ((GDestroyNotify) orc_code_free);

  orc_init ();

  OrcTarget *target = orc_target_get_by_name (targets[__i__].name);

  if (skip_unless (target != NULL, "this ORC was built without the target"))
    return;
  for (const HdrOrcPart *const *part = hdr_orc_parts; *part; part++) {
    for (HdrOrcProgram *const *program = (*part)->programs; *program; program++) {
      HdrOrcProgram copy = **program;

      fail_unless (
          hdr_orc_compile (&copy, target, targets[__i__].flags) && copy.code->code_size > 0,
          "%s does not compile for %s with flags %#x", copy.name, targets[__i__].name,
          targets[__i__].flags);
      fail_if (target == hdr_orc_native_target () && !hdr_orc_verify (&copy),
          "%s is compiled wrongly with flags %#x", copy.name, targets[__i__].flags);
      g_ptr_array_add (codes, copy.code);
    }
  }
}
GST_END_TEST

GST_START_TEST (test_only_look_ups_and_bit_layouts_are_left_to_c)
{
  const HdrKernels *orc = hdr_kernels_get (HDR_BACKEND_ORC), *c = hdr_kernels_get (HDR_BACKEND_C);

  if (skip_unless (orc != NULL, "there is no ORC back end"))
    return;
  for (HdrOp op = 0; op < HDR_N_OPS; op++) {
    const gboolean looks_up = op == HDR_OP_SPLINE || op == HDR_OP_FINE_HLG_DECODE ||
        op == HDR_OP_FINE_PQ_DECODE || op == HDR_OP_FINE_PQ_ENCODE || op == HDR_OP_TABLE_1D ||
        op == HDR_OP_TETRAHEDRAL || op == HDR_OP_TRILINEAR;

    fail_unless (looks_up || orc->steps[op] != c->steps[op], "step %d runs in C", op);
  }
#define assert_own(kernel) fail_unless (orc->kernel != c->kernel, #kernel " runs in C")
  assert_own (row.unpack_words);
  assert_own (row.pack_words);
  assert_own (row.unpack_word_pairs);
  assert_own (row.pack_word_pairs);
  assert_own (row.unpack_bytes);
  assert_own (row.pack_bytes);
  assert_own (row.blend);
  assert_own (tile.load_full);
  assert_own (tile.load_cosited);
  assert_own (tile.load_centered);
  assert_own (tile.store_full);
  assert_own (tile.store_half);
  assert_own (halving.down);
  assert_own (halving.across);
  assert_own (doubling.centre);
  assert_own (doubling.across);
  assert_own (doubling.down);
  assert_own (total_light);
}
GST_END_TEST

static void
build_sum (HdrOrcBuilder *b)
{
  hdr_orc_store (0, hdr_orc_op ("addf", hdr_orc_load_input (b, 0, 4), hdr_orc_param (b, 0, 4)));
}

static void
build_difference (HdrOrcBuilder *b)
{
  hdr_orc_store (0, hdr_orc_op ("subf", hdr_orc_load_input (b, 0, 4), hdr_orc_param (b, 0, 4)));
}

GST_START_TEST (test_wrong_machine_code_is_noticed)
{
  if (skip_unless (hdr_kernels_get (HDR_BACKEND_ORC) != NULL, "there is no ORC back end"))
    return;

  OrcTarget *target = hdr_orc_native_target ();
  const unsigned flags = orc_target_get_default_flags (target);
  HdrOrcProgram sum = { "sum", build_sum }, difference = { "difference", build_difference };

  fail_unless (hdr_orc_compile (&sum, target, flags));
  fail_unless (hdr_orc_compile (&difference, target, flags));
  fail_unless (hdr_orc_verify (&sum));
  sum.code->exec = difference.code->exec;
  fail_if (hdr_orc_verify (&sum));
  orc_code_free (sum.code);
  orc_code_free (difference.code);
}
GST_END_TEST

/* ORC's x86 code leaves denormals flushed, and the thread that starts the back end is not ours. */
GST_START_TEST (test_starting_keeps_denormals)
{
  volatile float tiny = FLT_MIN;

  hdr_kernels_get (HDR_BACKEND_ORC);
  tiny /= 4;
  fail_unless (tiny > 0);
}
GST_END_TEST

/* ORC looks at its surroundings once, so these tests need a process of their own. */
static gboolean
skip_unless_forked (void)
{
  return skip_unless (g_strcmp0 (g_getenv ("CK_FORK"), "no") != 0, "needs CK_FORK");
}

static void
assert_not_offered (void)
{
  const char *refused = NULL;

  fail_unless (hdr_kernels_get (HDR_BACKEND_ORC) == NULL);
  g_setenv ("GST_HDR_BACKEND", "orc", TRUE);
  fail_unless (hdr_kernels_choose (&refused)->backend != HDR_BACKEND_ORC);
  assert_equals_string (refused, "orc");
}

GST_START_TEST (test_unavailable_when_told_not_to_compile)
{
  if (skip_unless_forked ())
    return;
  g_setenv ("ORC_CODE", __i__ == 0 ? "backup" : "emulate", TRUE);
  assert_not_offered ();
}
GST_END_TEST

/* As a hardened system does, to this process alone. */
static gboolean
forbid_executable_memory (void)
{
#if defined(__linux__) && EXPECTS_ORC
  struct sock_filter rules[] = {
    BPF_STMT (BPF_LD | BPF_W | BPF_ABS, offsetof (struct seccomp_data, nr)),
    BPF_JUMP (BPF_JMP | BPF_JEQ | BPF_K, SYS_mmap, 0, 3),
    BPF_STMT (BPF_LD | BPF_W | BPF_ABS, offsetof (struct seccomp_data, args[2])),
    BPF_JUMP (BPF_JMP | BPF_JSET | BPF_K, PROT_EXEC, 0, 1),
    BPF_STMT (BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
    BPF_STMT (BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
  };
  const struct sock_fprog filter = { G_N_ELEMENTS (rules), rules };

  return prctl (PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
      prctl (PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) == 0;
#else
  return FALSE;
#endif
}

GST_START_TEST (test_unavailable_without_executable_memory)
{
  if (skip_unless_forked () || skip_unless (forbid_executable_memory (), "needs seccomp"))
    return;
  assert_not_offered ();
}
GST_END_TEST

#define N_THREADS 4

/* Gives the number of wrong results. Each thread has parameters of its own. */
static gpointer
start_and_run (gpointer user_data)
{
  const int scale = GPOINTER_TO_INT (user_data);
  const HdrDequantizer dequantizer = { (float) scale, 0 };
  _Alignas(HDR_ALIGN) uint16_t codes[2 * HDR_LANES];
  _Alignas(HDR_ALIGN) float even[HDR_LANES], odd[HDR_LANES];
  HdrKernels kernels;
  int n_wrong = 0;

  if (!hdr_kernels_init_orc (&kernels))
    return GINT_TO_POINTER (-1);
  for (int i = 0; i < 2 * HDR_LANES; i++)
    codes[i] = i;
  for (int round = 0; round < 20000; round++) {
    kernels.tile.load_full (even, odd, codes, HDR_LANES, &dequantizer);
    for (int i = 0; i < HDR_LANES; i++)
      n_wrong += (int) even[i] != 2 * i * scale || (int) odd[i] != (2 * i + 1) * scale;
  }
  return GINT_TO_POINTER (n_wrong);
}

GST_START_TEST (test_threads_start_and_run_at_once)
{
  GThread *threads[N_THREADS];

  if (skip_unless (EXPECTS_ORC, "ORC is only required on x86-64 and AArch64"))
    return;
  for (int i = 0; i < N_THREADS; i++)
    threads[i] = g_thread_new ("orc", start_and_run, GINT_TO_POINTER (i + 1));
  for (int i = 0; i < N_THREADS; i++)
    assert_equals_int (GPOINTER_TO_INT (g_thread_join (threads[i])), 0);
}
GST_END_TEST

static Suite *
programs_suite (void)
{
  Suite *suite = suite_create ("orc-programs");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_test (tests, test_starting_keeps_denormals);
  tcase_add_test (tests, test_every_program_is_machine_code);
  tcase_add_loop_test (
      tests, test_every_program_compiles_for_other_processors, 0, G_N_ELEMENTS (targets));
  tcase_add_test (tests, test_only_look_ups_and_bit_layouts_are_left_to_c);
  tcase_add_test (tests, test_wrong_machine_code_is_noticed);
  tcase_add_loop_test (tests, test_unavailable_when_told_not_to_compile, 0, 2);
  tcase_add_test (tests, test_unavailable_without_executable_memory);
  tcase_add_test (tests, test_threads_start_and_run_at_once);
  return suite;
}

GST_CHECK_MAIN (programs)
