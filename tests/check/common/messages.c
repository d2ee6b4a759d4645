/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "messages.h"

GPtrArray *
test_run_structures (TestRun *run, const char *name)
{
  g_autoptr (GPtrArray) messages = test_run_messages (run, GST_MESSAGE_ELEMENT);
  GPtrArray *found = g_ptr_array_new ();

  for (guint i = 0; i < messages->len; i++)
    if (gst_message_has_name (messages->pdata[i], name))
      g_ptr_array_add (found, (gpointer) gst_message_get_structure (messages->pdata[i]));
  return found;
}

guint
test_run_n_structures (TestRun *run, const char *name)
{
  g_autoptr (GPtrArray) found = test_run_structures (run, name);

  return found->len;
}

const GstStructure *
test_run_last_structure (TestRun *run, const char *name)
{
  g_autoptr (GPtrArray) found = test_run_structures (run, name);

  fail_unless (found->len > 0, "no %s message [%s]", name, test_context ());
  return found->pdata[found->len - 1];
}

double
test_field_double (const GstStructure *fields, const char *name)
{
  double value = 0.0;

  fail_unless (gst_structure_get_double (fields, name, &value), "no double %s", name);
  return value;
}

guint64
test_field_uint64 (const GstStructure *fields, const char *name)
{
  guint64 value = 0;

  fail_unless (gst_structure_get_uint64 (fields, name, &value), "no uint64 %s", name);
  return value;
}

gboolean
test_field_boolean (const GstStructure *fields, const char *name)
{
  gboolean value = FALSE;

  fail_unless (gst_structure_get_boolean (fields, name, &value), "no boolean %s", name);
  return value;
}
