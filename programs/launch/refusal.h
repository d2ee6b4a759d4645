/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Why a request is refused, as the API tells it. */
#pragma once

#include <libsoup/soup.h>

#include "common/json.h"

typedef struct {
  SoupStatus status;
  JsonObject *body; /* "error", and where they apply "property" and "valid" */
} Refusal;

Refusal *refusal_new (SoupStatus status, const gchar *format, ...) G_GNUC_PRINTF (2, 3);
void refusal_free (Refusal *refusal);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Refusal, refusal_free)

/* Adds the names that would have been taken. Takes `names`, and returns `refusal`. */
Refusal *refusal_list (Refusal *refusal, JsonArray *names);
const gchar *refusal_text (const Refusal *refusal);
