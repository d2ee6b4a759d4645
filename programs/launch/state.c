/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "state.h"

#include <glib/gstdio.h>

#define FORMAT "gst-hdr-launch state 1"

struct State {
  gchar *path;
  JsonNode *root;
  JsonObject *elements; /* within `root`; entries for elements that are gone stay */
};

void
state_free (State *state)
{
  g_free (state->path);
  g_clear_pointer (&state->root, json_node_unref);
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
  g_autofree gchar *json = hdr_json_print_node (state->root, TRUE);
  g_autofree gchar *text = g_strconcat (json, "\n", NULL);

  return g_file_set_contents_full (state->path, text, -1,
      G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_DURABLE, 0666, error);
}

static gboolean
load (State *state, GError **error)
{
  const gchar *empty = "{\"format\": \"" FORMAT "\", \"elements\": {}}";
  g_autofree gchar *text = NULL;
  JsonObject *root;

  if (g_file_test (state->path, G_FILE_TEST_EXISTS)) {
    if (!g_file_test (state->path, G_FILE_TEST_IS_REGULAR)) {
      g_set_error_literal (error, G_FILE_ERROR, G_FILE_ERROR_INVAL, "It is not a plain file");
      return FALSE;
    }
    if (!g_file_get_contents (state->path, &text, NULL, error))
      return FALSE;
  }
  state->root = json_from_string (text && text[0] ? text : empty, NULL);
  root = state->root && JSON_NODE_HOLDS_OBJECT (state->root) ? json_node_get_object (state->root)
                                                             : NULL;
  state->elements = g_strcmp0 (hdr_json_get_text (root, "format"), FORMAT) == 0
      ? object_in (root, "elements")
      : NULL;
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
