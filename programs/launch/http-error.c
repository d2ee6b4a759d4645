/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "http-error.h"

HttpError *
http_error_new (SoupStatus status, const gchar *format, ...)
{
  HttpError *error = g_new (HttpError, 1);
  g_autofree gchar *text = NULL;
  va_list arguments;

  va_start (arguments, format);
  text = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  *error = (HttpError){ status, json_object_new () };
  hdr_json_set_text (error->body, "error", text);
  return error;
}

void
http_error_free (HttpError *error)
{
  json_object_unref (error->body);
  g_free (error);
}

HttpError *
http_error_set_valid (HttpError *error, JsonArray *names)
{
  json_object_set_array_member (error->body, "valid", names);
  return error;
}
