/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/settings/gsthdrfield.h"

#include <string.h>

gsize
gst_hdr_field_size (GType type)
{
  return type == G_TYPE_DOUBLE || type == G_TYPE_UINT64 ? sizeof (guint64) : sizeof (gint);
}

/* Text that does not fit ends in dots, so that it is refused and not misread. */
static void
set_text (gchar *field, gsize size, const gchar *text)
{
  memset (field, 0, size);
  if (text && g_strlcpy (field, text, size) >= size) {
    gchar *cut = g_utf8_find_prev_char (field, field + size - sizeof "...");

    g_strlcpy (cut ? cut : field, "...", sizeof "...");
  }
}

void
gst_hdr_field_set (const GstHdrField *field, gpointer base, const GValue *value)
{
  gpointer place = G_STRUCT_MEMBER_P (base, field->offset);

  if (G_VALUE_HOLDS_DOUBLE (value))
    *(gdouble *) place = g_value_get_double (value);
  else if (G_VALUE_HOLDS_INT (value))
    *(gint *) place = g_value_get_int (value);
  else if (G_VALUE_HOLDS_UINT (value))
    *(guint *) place = g_value_get_uint (value);
  else if (G_VALUE_HOLDS_UINT64 (value))
    *(guint64 *) place = g_value_get_uint64 (value);
  else if (G_VALUE_HOLDS_BOOLEAN (value))
    *(gboolean *) place = g_value_get_boolean (value);
  else if (G_VALUE_HOLDS_ENUM (value))
    *(gint *) place = g_value_get_enum (value);
  else if (G_VALUE_HOLDS_FLAGS (value))
    *(guint *) place = g_value_get_flags (value);
  else
    set_text (place, field->size, g_value_get_string (value));
}

void
gst_hdr_field_get (const GstHdrField *field, gconstpointer base, GValue *value)
{
  gconstpointer place = (const guint8 *) base + field->offset;

  if (G_VALUE_HOLDS_DOUBLE (value))
    g_value_set_double (value, *(const gdouble *) place);
  else if (G_VALUE_HOLDS_INT (value))
    g_value_set_int (value, *(const gint *) place);
  else if (G_VALUE_HOLDS_UINT (value))
    g_value_set_uint (value, *(const guint *) place);
  else if (G_VALUE_HOLDS_UINT64 (value))
    g_value_set_uint64 (value, *(const guint64 *) place);
  else if (G_VALUE_HOLDS_BOOLEAN (value))
    g_value_set_boolean (value, *(const gboolean *) place);
  else if (G_VALUE_HOLDS_ENUM (value))
    g_value_set_enum (value, *(const gint *) place);
  else if (G_VALUE_HOLDS_FLAGS (value))
    g_value_set_flags (value, *(const guint *) place);
  else
    g_value_set_string (value, *(const gchar *) place ? place : NULL);
}

gboolean
gst_hdr_field_convert (GParamSpec *pspec, const GValue *from, GValue *to)
{
  g_value_init (to, pspec->value_type);

  const gboolean is_converted = G_VALUE_HOLDS_STRING (from) && !G_VALUE_HOLDS_STRING (to)
      ? g_value_get_string (from) && gst_value_deserialize (to, g_value_get_string (from))
      : g_value_transform (from, to);

  return is_converted && !g_param_value_validate (pspec, to);
}
