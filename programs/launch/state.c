/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "state.h"

#include <glib/gstdio.h>

#define FORMAT "gst-hdr-launch state 1"

struct State {
  gchar *path;
  JsonObject *root;
  JsonObject *elements; /* within `root`; entries for elements that are gone stay */
};

void
state_free (State *state)
{
  g_free (state->path);
  g_clear_pointer (&state->root, json_object_unref);
  g_free (state);
}

static JsonObject *
object_in (JsonObject *object, const gchar *member)
{
  JsonNode *node = object ? json_object_get_member (object, member) : NULL;

  return node && JSON_NODE_HOLDS_OBJECT (node) ? json_node_get_object (node) : NULL;
}

static gboolean
save (State *state, GError **error)
{
  g_autofree gchar *text = hdr_json_print (state->root, TRUE);

  return g_file_set_contents_full (state->path, text, -1,
      G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_DURABLE, 0666, error);
}

static gboolean
load (State *state, GError **error)
{
  const gchar *empty = "{\"format\": \"" FORMAT "\", \"elements\": {}}";
  g_autofree gchar *text = NULL;

  if (g_file_test (state->path, G_FILE_TEST_EXISTS)) {
    if (!g_file_test (state->path, G_FILE_TEST_IS_REGULAR)) {
      g_set_error_literal (error, G_FILE_ERROR, G_FILE_ERROR_INVAL, "It is not a plain file");
      return FALSE;
    }
    if (!g_file_get_contents (state->path, &text, NULL, error))
      return FALSE;
  }
  state->root = hdr_json_parse_object (text && text[0] ? text : empty, -1);
  if (g_strcmp0 (hdr_json_get_text (state->root, "format"), FORMAT) == 0)
    state->elements = object_in (state->root, "elements");
  if (!state->elements)
    g_set_error_literal (error, G_FILE_ERROR, G_FILE_ERROR_INVAL,
        "It is damaged, or is not a state file. Mend it, remove it, or name another");
  return state->elements != NULL;
}

State *
state_open (const gchar *path, GError **error)
{
  State *state = g_new0 (State, 1);

  state->path = g_strdup (path);
  if (load (state, error) && save (state, error))
    return state;
  g_prefix_error (error, "Cannot keep the state in %s: ", path);
  state_free (state);
  return NULL;
}

JsonObject *
state_find (State *state, const gchar *element, const gchar *factory)
{
  JsonObject *entry = object_in (state->elements, element);

  return g_strcmp0 (hdr_json_get_text (entry, "factory"), factory) == 0
      ? object_in (entry, "properties")
      : NULL;
}

static void
copy_member (JsonObject *from, const gchar *name, JsonNode *value, gpointer to)
{
  json_object_set_member (to, name, json_node_copy (value));
}

gboolean
state_store (
    State *state, const gchar *element, const gchar *factory, JsonObject *values, GError **error)
{
  JsonObject *kept = state_find (state, element, factory);

  if (!kept) {
    JsonObject *entry = json_object_new ();

    kept = json_object_new ();
    json_object_set_string_member (entry, "factory", factory);
    json_object_set_object_member (entry, "properties", kept);
    json_object_set_object_member (state->elements, element, entry);
  }
  json_object_foreach_member (values, copy_member, kept);
  return save (state, error);
}
