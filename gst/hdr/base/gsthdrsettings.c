/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/base/gsthdrsettings.h"

#include <string.h>

#include "hdr/base/gsthdrstream.h"

/* Text that does not fit ends in dots, so that it is refused and not misread. */
static void
set_text (gchar *field, const gchar *text)
{
  memset (field, 0, GST_HDR_TEXT_SIZE);
  if (text && g_strlcpy (field, text, GST_HDR_TEXT_SIZE) >= GST_HDR_TEXT_SIZE) {
    gchar *cut = g_utf8_find_prev_char (field, field + GST_HDR_TEXT_SIZE - sizeof "...");

    g_strlcpy (cut ? cut : field, "...", sizeof "...");
  }
}

void
gst_hdr_settings_set (GstHdrSettings *settings, gsize offset, const GValue *value)
{
  gpointer field = settings->bytes + offset;

  if (G_VALUE_HOLDS_DOUBLE (value))
    *(gdouble *) field = g_value_get_double (value);
  else if (G_VALUE_HOLDS_UINT (value))
    *(guint *) field = g_value_get_uint (value);
  else if (G_VALUE_HOLDS_UINT64 (value))
    *(guint64 *) field = g_value_get_uint64 (value);
  else if (G_VALUE_HOLDS_BOOLEAN (value))
    *(gboolean *) field = g_value_get_boolean (value);
  else if (G_VALUE_HOLDS_ENUM (value))
    *(gint *) field = g_value_get_enum (value);
  else
    set_text (field, g_value_get_string (value));
}

void
gst_hdr_settings_get (const GstHdrSettings *settings, gsize offset, GValue *value)
{
  gconstpointer field = settings->bytes + offset;

  if (G_VALUE_HOLDS_DOUBLE (value))
    g_value_set_double (value, *(const gdouble *) field);
  else if (G_VALUE_HOLDS_UINT (value))
    g_value_set_uint (value, *(const guint *) field);
  else if (G_VALUE_HOLDS_UINT64 (value))
    g_value_set_uint64 (value, *(const guint64 *) field);
  else if (G_VALUE_HOLDS_BOOLEAN (value))
    g_value_set_boolean (value, *(const gboolean *) field);
  else if (G_VALUE_HOLDS_ENUM (value))
    g_value_set_enum (value, *(const gint *) field);
  else
    g_value_set_string (value, *(const gchar *) field ? field : NULL);
}

gsize
gst_hdr_setting_size (const GParamSpec *pspec)
{
  if (pspec->value_type == G_TYPE_STRING)
    return GST_HDR_TEXT_SIZE;
  if (pspec->value_type == G_TYPE_DOUBLE || pspec->value_type == G_TYPE_UINT64)
    return sizeof (guint64);
  return sizeof (gint);
}

void
gst_hdr_mailbox_commit (GstHdrMailbox *mailbox, gsize offset, gsize size)
{
  memcpy (mailbox->wanted.bytes + offset, mailbox->staged.bytes + offset, size);
  memset (mailbox->touched.bytes + offset, 1, size);
  mailbox->has_news = TRUE;
}

gboolean
gst_hdr_mailbox_collect (GstHdrMailbox *mailbox, GstHdrSettings *settings)
{
  if (!mailbox->has_news)
    return FALSE;
  for (gsize i = 0; i < sizeof settings->bytes; i++)
    if (mailbox->touched.bytes[i])
      settings->bytes[i] = mailbox->wanted.bytes[i];
  mailbox->touched = (GstHdrSettings){ 0 };
  mailbox->has_news = FALSE;
  return TRUE;
}
