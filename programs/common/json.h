/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* GStreamer's values as JSON. Whatever goes in, what comes out is valid JSON in UTF-8. */
#pragma once

#include <gst/gst.h>
#include <json-glib/json-glib.h>

/* An enum becomes its nick, and a structure, which must not be NULL, an object. A NULL string,
 * GST_CLOCK_TIME_NONE and a number that is not finite become null. Other types are serialized. */
JsonNode *hdr_json_from_value (const GValue *value);
JsonObject *hdr_json_from_structure (const GstStructure *structure);
/* Sets a member for each of the structure's fields, under the field's own name. */
void hdr_json_set_fields (JsonObject *object, const GstStructure *structure);

/* For text from outside, such as a file's name, which may be NULL or not UTF-8. */
void hdr_json_set_text (JsonObject *object, const gchar *member, const gchar *text);
/* Null if it is not finite. */
void hdr_json_set_number (JsonObject *object, const gchar *member, gdouble number);

/* `texts` may be NULL. */
JsonArray *hdr_json_array_from_strv (gchar *const *texts);
/* Adds a reference to each JsonObject. */
JsonArray *hdr_json_array_from_objects (const GList *objects);

/* NULL unless the text is a JSON object. A `size` of -1 is up to the NUL. */
JsonObject *hdr_json_parse_object (const gchar *text, gssize size);
/* NULL if `object` is NULL, or if the member is missing or is not a string. */
const gchar *hdr_json_get_text (JsonObject *object, const gchar *member);

/* Ends in a newline. Unless it is `pretty`, that is the only one. */
gchar *hdr_json_print (JsonObject *object, gboolean pretty);
