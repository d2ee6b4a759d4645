/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "property.h"

#include "hdr/settings/gsthdrtraits.h"

/* Many JSON readers have only doubles, which count exactly up to here. */
#define MAX_EXACT_INTEGER 0x1p53

#define RANGE(type, spec, limit)                                                                   \
  ((HdrPropertyValues){ type, (gdouble) (spec)->minimum, MIN ((gdouble) (spec)->maximum, limit) })

static HdrPropertyValues
list_choices (GParamSpec *pspec)
{
  const GEnumClass *enums =
      G_IS_PARAM_SPEC_ENUM (pspec) ? G_PARAM_SPEC_ENUM (pspec)->enum_class : NULL;
  const GFlagsClass *flags = enums ? NULL : G_PARAM_SPEC_FLAGS (pspec)->flags_class;
  const guint n_choices = enums ? enums->n_values : flags->n_values;
  const HdrPropertyValues values = { enums ? HDR_PROPERTY_CHOICE : HDR_PROPERTY_FLAGS,
    .choices = g_new0 (gchar *, n_choices + 1), .meanings = g_new0 (gchar *, n_choices + 1) };

  for (guint i = 0; i < n_choices; i++) {
    values.choices[i] =
        g_strdup (enums ? enums->values[i].value_nick : flags->values[i].value_nick);
    values.meanings[i] =
        g_strdup (enums ? enums->values[i].value_name : flags->values[i].value_name);
  }
  return values;
}

HdrPropertyValues
hdr_property_values (GParamSpec *pspec)
{
  switch (G_TYPE_FUNDAMENTAL (pspec->value_type)) {
    case G_TYPE_BOOLEAN:
      return (HdrPropertyValues){ HDR_PROPERTY_BOOLEAN };
    case G_TYPE_INT:
      return RANGE (HDR_PROPERTY_INTEGER, G_PARAM_SPEC_INT (pspec), MAX_EXACT_INTEGER);
    case G_TYPE_UINT:
      return RANGE (HDR_PROPERTY_INTEGER, G_PARAM_SPEC_UINT (pspec), MAX_EXACT_INTEGER);
    case G_TYPE_UINT64:
      return RANGE (HDR_PROPERTY_INTEGER, G_PARAM_SPEC_UINT64 (pspec), MAX_EXACT_INTEGER);
    case G_TYPE_DOUBLE:
      return RANGE (HDR_PROPERTY_NUMBER, G_PARAM_SPEC_DOUBLE (pspec), G_MAXDOUBLE);
    case G_TYPE_ENUM:
    case G_TYPE_FLAGS:
      return list_choices (pspec);
    case G_TYPE_STRING:
      return (HdrPropertyValues){ HDR_PROPERTY_TEXT };
    default:
      return (HdrPropertyValues){ HDR_PROPERTY_OTHER };
  }
}

void
hdr_property_values_clear (HdrPropertyValues *values)
{
  g_clear_pointer (&values->choices, g_strfreev);
  g_clear_pointer (&values->meanings, g_strfreev);
}

/* An end that is only the limit of the C type is left out. */
static gchar *
describe_range (const gchar *noun, gdouble minimum, gdouble maximum)
{
  if (maximum != G_MAXINT && maximum != G_MAXUINT && maximum < MAX_EXACT_INTEGER)
    return g_strdup_printf ("%s from %.15g to %.15g", noun, minimum, maximum);
  return minimum > G_MININT ? g_strdup_printf ("%s from %.15g up", noun, minimum) : g_strdup (noun);
}

gchar *
hdr_property_values_describe (const HdrPropertyValues *values)
{
  g_autofree gchar *choices = values->choices ? g_strjoinv (", ", values->choices) : NULL;

  switch (values->type) {
    case HDR_PROPERTY_BOOLEAN:
      return g_strdup ("true or false");
    case HDR_PROPERTY_INTEGER:
      return describe_range ("a whole number", values->minimum, values->maximum);
    case HDR_PROPERTY_NUMBER:
      return describe_range ("a number", values->minimum, values->maximum);
    case HDR_PROPERTY_CHOICE:
      return g_strconcat ("one of these: ", choices, NULL);
    case HDR_PROPERTY_FLAGS:
      return g_strconcat ("any of these, joined by \"+\": ", choices, NULL);
    case HDR_PROPERTY_TEXT:
      return g_strdup ("text");
    default:
      return g_strdup ("a structure");
  }
}

const gchar *
hdr_property_group (GType owner)
{
  return g_type_get_qdata (owner, GST_HDR_GROUP_QUARK);
}

GPtrArray *
hdr_property_list (GType type)
{
  g_autoptr (GTypeClass) klass = g_type_class_ref (type);
  guint n_pspecs;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties (G_OBJECT_CLASS (klass), &n_pspecs);
  GPtrArray *list = g_ptr_array_new ();

  for (guint i = 0; i < n_pspecs; i++) {
    if (hdr_property_group (pspecs[i]->owner_type) || g_str_equal (pspecs[i]->name, "zorder"))
      g_ptr_array_add (list, pspecs[i]);
  }
  return list;
}

gboolean
hdr_property_is_path (GParamSpec *pspec)
{
  return g_param_spec_get_qdata (pspec, GST_HDR_PATH_QUARK) != NULL;
}

/* GStreamer's own properties, such as `zorder`, often have none of the flags that name a state. */
gboolean
hdr_property_can_change_while_playing (GParamSpec *pspec)
{
  const guint earlier = G_PARAM_CONSTRUCT_ONLY | GST_PARAM_MUTABLE_READY | GST_PARAM_MUTABLE_PAUSED;

  return (pspec->flags & G_PARAM_WRITABLE) &&
      ((pspec->flags & GST_PARAM_MUTABLE_PLAYING) || !(pspec->flags & earlier));
}

gboolean
hdr_property_parse (GParamSpec *pspec, const gchar *text, GValue *value)
{
  g_value_init (value, pspec->value_type);
  if (G_VALUE_HOLDS_STRING (value))
    g_value_set_string (value, text);
  else if (!*text || !gst_value_deserialize (value, text))
    return FALSE;
  return !g_param_value_validate (pspec, value);
}

gchar *
hdr_property_print (const GValue *value)
{
  const gchar *text = G_VALUE_HOLDS_STRING (value) ? g_value_get_string (value) : NULL;
  gchar number[G_ASCII_DTOSTR_BUF_SIZE];

  if (G_VALUE_HOLDS_STRING (value))
    return text && *text ? g_strdup (text) : NULL;
  /* GStreamer would print 17 digits, and so 0.1 as 0.10000000000000001. */
  if (G_VALUE_HOLDS_DOUBLE (value))
    return g_strdup (g_ascii_formatd (number, sizeof number, "%.15g", g_value_get_double (value)));
  return gst_value_serialize (value);
}

void
hdr_property_copy_all (GstElement *from, GstElement *to)
{
  g_autoptr (GPtrArray) pspecs = hdr_property_list (G_OBJECT_TYPE (from));

  for (guint i = 0; i < pspecs->len; i++) {
    const GParamSpec *pspec = pspecs->pdata[i];
    g_auto (GValue) value = G_VALUE_INIT;

    if ((pspec->flags & G_PARAM_WRITABLE) && g_type_is_a (G_OBJECT_TYPE (to), pspec->owner_type)) {
      g_object_get_property (G_OBJECT (from), pspec->name, &value);
      g_object_set_property (G_OBJECT (to), pspec->name, &value);
    }
  }
}
