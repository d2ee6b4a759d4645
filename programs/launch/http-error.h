/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The status and body of the answer to a request that is refused. */
#pragma once

#include <libsoup/soup.h>

#include "common/json.h"

typedef struct {
  SoupStatus status;
  JsonObject *body; /* "error", and where they apply "property" and "valid" */
} HttpError;

HttpError *http_error_new (SoupStatus status, const gchar *format, ...) G_GNUC_PRINTF (2, 3);
void http_error_free (HttpError *error);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (HttpError, http_error_free)

/* Sets "valid" to the names that are allowed. Takes `names`, and returns `error`. */
HttpError *http_error_set_valid (HttpError *error, JsonArray *names);
