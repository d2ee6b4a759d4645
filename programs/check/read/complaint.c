/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "complaint.h"

#include <errno.h>
#include <string.h>
#include <sys/resource.h>

/* Errors with these words are about data beside the pictures, and whole files have them. */
static const gchar *const harmless[] = { "SEI", "RPU", "DOVI", "AMF", "APP fields", "mmco: unref" };

/* libavformat's warning for any packet that has lost data. */
#define CORRUPT_PACKET "Packet corrupt (stream = %d"
/* libavformat's own limit. */
#define MAX_STREAMS 1000

static gint has_no_memory;
static gboolean has_lost_data[MAX_STREAMS];

void
complaint_make (Complaint *complaint, const gchar *text)
{
  if (!g_atomic_int_compare_and_exchange (&complaint->is_made, FALSE, TRUE))
    return;
  g_strlcpy (complaint->text, text, sizeof complaint->text);

  const gsize length = strlen (g_strstrip (complaint->text));

  if (length > 0 && complaint->text[length - 1] == '.')
    complaint->text[length - 1] = '\0';
}

gboolean
complaint_is_made (const Complaint *complaint)
{
  return g_atomic_int_get (&complaint->is_made);
}

static Complaint *
complaint_of (gpointer context)
{
  if (!context)
    return NULL;

  const AVClass *class = *(const AVClass **) context;

  if (class == avformat_get_class ())
    return ((AVFormatContext *) context)->opaque;
  return class == avcodec_get_class () ? ((AVCodecContext *) context)->opaque : NULL;
}

G_GNUC_PRINTF (3, 0)
static void
on_log (gpointer context, gint level, const gchar *format, va_list arguments)
{
  gchar text[sizeof (Complaint)];

  if (g_str_has_prefix (format, CORRUPT_PACKET)) {
    has_lost_data[(guint) va_arg (arguments, gint) % MAX_STREAMS] = TRUE;
    return;
  }
  if ((level & 0xff) > AV_LOG_ERROR)
    return;
  /* Many decoders return a failed allocation as invalid data. */
  if (errno == ENOMEM)
    g_atomic_int_set (&has_no_memory, TRUE);
  if (!complaint_of (context))
    return;
  g_vsnprintf (text, sizeof text, format, arguments);
  for (gsize i = 0; i < G_N_ELEMENTS (harmless); i++)
    if (strstr (text, harmless[i]))
      return;
  complaint_make (complaint_of (context), text);
}

void
complaints_listen (void)
{
  av_log_set_callback (on_log);
}

gboolean
complaints_show_loss (gint stream_index)
{
  return has_lost_data[stream_index % MAX_STREAMS];
}

gboolean
complaints_show_no_memory (gint code)
{
  struct rlimit space, data;

  if (g_atomic_int_get (&has_no_memory))
    return TRUE;
  /* Decoders also give this code for some damage. Another thread's errno cannot be seen, but
   * without a cap an allocation of a sane size hardly fails. */
  return code == AVERROR (ENOMEM) &&
      (errno == ENOMEM || (getrlimit (RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY) ||
          (getrlimit (RLIMIT_DATA, &data) == 0 && data.rlim_cur != RLIM_INFINITY));
}
