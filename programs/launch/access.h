/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Access control: the address to listen on, the token, and the Host and Origin headers. */
#pragma once

#include "http-error.h"

typedef struct {
  GInetSocketAddress *address;
  gchar *token_digest; /* or NULL */
  GStrv hosts;         /* further names for this machine, or NULL */
} AccessRules;

/* `listen` is "ADDRESS:PORT" or "PORT". Fails if that is not loopback and there is no token. */
AccessRules *access_rules_new (
    const gchar *listen, const gchar *token_file, GStrv hosts, GError **error);
void access_rules_free (AccessRules *rules);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (AccessRules, access_rules_free)

/* NULL if the request is allowed. Only its headers are read. */
HttpError *access_rules_check (const AccessRules *rules, SoupServerMessage *message);
