/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The element messages that a run has posted. The run keeps the structures. */
#pragma once

#include <math.h>

#include "run.h"

#define assert_reading(actual, expected, tolerance)                                                \
  G_STMT_START                                                                                     \
  {                                                                                                \
    const double got = (actual);                                                                   \
    fail_unless (fabs (got - (expected)) <= (tolerance), "%g is not %g [%s]", got,                 \
        (double) (expected), test_context ());                                                     \
  }                                                                                                \
  G_STMT_END

/* The structures with this name, oldest first. The caller frees the array. */
GPtrArray *test_run_structures (TestRun *run, const char *name);
guint test_run_n_structures (TestRun *run, const char *name);
/* Fails if there is none. */
const GstStructure *test_run_last_structure (TestRun *run, const char *name);

/* Each fails if the field is missing or has another type. */
double test_field_double (const GstStructure *fields, const char *name);
guint64 test_field_uint64 (const GstStructure *fields, const char *name);
gboolean test_field_boolean (const GstStructure *fields, const char *name);
