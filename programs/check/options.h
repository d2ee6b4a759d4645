/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The command line. */
#pragma once

#include <gst/gst.h>

#define MAX_JOBS 256

typedef struct {
  GStrv files;
  gchar *html;
  gboolean json, version;
  gint jobs;
  gdouble timeout;   /* in seconds; 0 is no limit */
  GStrv allowed;     /* the checks that do not fail a file */
  GstElement *meter; /* an hdrmeter that only holds the settings, for others to copy */
} Options;

/* Also starts GStreamer. */
gboolean options_parse (Options *options, gint argc, gchar **argv, GError **error);
void options_clear (Options *options);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Options, options_clear)
