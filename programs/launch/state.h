/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The file of --state: what the operator set, by element and property. */
#pragma once

#include "common/json.h"

typedef struct State State;

/* Makes the file if there is none. Fails, and leaves it alone, if it is not a state file or could
 * not be replaced. */
State *state_open (const gchar *path, GError **error);
void state_free (State *state);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (State, state_free)

/* The values kept for an element of this name and factory, or NULL. */
JsonObject *state_find (State *state, const gchar *element, const gchar *factory);
/* Adds `values`, and replaces the file in one step. After a failure the next call tries again. */
gboolean state_store (
    State *state, const gchar *element, const gchar *factory, JsonObject *values, GError **error);
