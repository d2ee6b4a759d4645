/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "refusal.h"

Refusal *
refusal_new (SoupStatus status, const gchar *format, ...)
{
  Refusal *refusal = g_new (Refusal, 1);
  g_autofree gchar *text = NULL;
  va_list arguments;

  va_start (arguments, format);
  text = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  *refusal = (Refusal){ status, json_object_new () };
  hdr_json_set_text (refusal->body, "error", text);
  return refusal;
}

void
refusal_free (Refusal *refusal)
{
  json_object_unref (refusal->body);
  g_free (refusal);
}

Refusal *
refusal_list (Refusal *refusal, JsonArray *names)
{
  json_object_set_array_member (refusal->body, "valid", names);
  return refusal;
}

const gchar *
refusal_text (const Refusal *refusal)
{
  return json_object_get_string_member (refusal->body, "error");
}
