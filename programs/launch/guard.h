/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Who may ask: the rules on the address, the token, Host and Origin. */
#pragma once

#include "refusal.h"

typedef struct {
  GInetSocketAddress *address;
  gchar *token_digest; /* or NULL */
  GStrv hosts;         /* further names for this machine, or NULL */
} Guard;

/* `listen` is "ADDRESS:PORT" or "PORT". Fails if that is not loopback and there is no token. */
Guard *guard_new (const gchar *listen, const gchar *token_file, GStrv hosts, GError **error);
void guard_free (Guard *guard);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Guard, guard_free)

/* NULL if the request, of which only the headers need have come, may go on. */
Refusal *guard_check (const Guard *guard, SoupServerMessage *message);
