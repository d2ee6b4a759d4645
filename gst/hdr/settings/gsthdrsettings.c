/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/settings/gsthdrsettings.h"

#include <string.h>

#include "hdr/settings/gsthdrfield.h"

GST_DEBUG_CATEGORY_STATIC (settings_debug);
#define GST_CAT_DEFAULT settings_debug

/* A setting's property id is this plus its offset. */
#define FIRST_ID 0x1000

/* Which fields of the settings are meant: those whose bytes are not zero. */
typedef GstHdrSettings Fields;

typedef struct {
  GMutex *lock, own_lock;
  GstHdrSettingsFunc watch;

  GstHdrSettings latest; /* what the properties read as */
  GstHdrSettings whole;  /* the same, less the batches that may still be open */
  Fields open, untaken;
  gboolean has_open, has_untaken;
  guint64 n_sets;
  GThread *syncing_thread;
} Store;

/* A thread's question whether any batch is open; see dispatch_properties_changed (). */
typedef struct {
  GObject *object;
  guint64 n_sets;
} Probe;

static GPrivate current_probe;
static GParamSpec *probe_pspec;
static GQuark store_quark, field_quark;

static void
free_store (gpointer data)
{
  g_mutex_clear (&((Store *) data)->own_lock);
  g_free (data);
}

/* Settings are set at construction, so the store is made before a second thread can ask. */
static Store *
store_of (gpointer object)
{
  Store *store = g_object_get_qdata (object, store_quark);

  if (!store) {
    store = g_new0 (Store, 1);
    g_mutex_init (&store->own_lock);
    store->lock = &store->own_lock;
    g_object_set_qdata_full (object, store_quark, store, free_store);
  }
  return store;
}

static Store *
lock_store (gpointer object)
{
  Store *store = store_of (object);

  g_mutex_lock (store->lock);
  return store;
}

static const GstHdrField *
field_of (GParamSpec *pspec)
{
  return g_param_spec_get_qdata (pspec, field_quark);
}

static void
copy_fields (GstHdrSettings *restrict to, const GstHdrSettings *from, const Fields *fields)
{
  for (gsize i = 0; i < sizeof to->bytes; i++)
    to->bytes[i] = fields->bytes[i] ? from->bytes[i] : to->bytes[i];
}

static void
commit (GObject *object, Store *store, const Fields *fields)
{
  copy_fields (&store->whole, &store->latest, fields);
  copy_fields (&store->untaken, fields, fields);
  store->has_untaken = TRUE;
  if (store->watch)
    store->watch (object, &store->whole, fields);
}

static void
commit_open (GObject *object, Store *store)
{
  if (!store->has_open)
    return;

  const Fields fields = store->open;

  store->open = (Fields){ 0 };
  store->has_open = FALSE;
  commit (object, store, &fields);
}

void
gst_hdr_set_setting (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  const GstHdrField *field = field_of (pspec);

  if (!field) {
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
    return;
  }
  if (gst_debug_category_get_threshold (GST_CAT_DEFAULT) >= GST_LEVEL_DEBUG) {
    g_autofree gchar *text = gst_value_serialize (value);

    GST_DEBUG_OBJECT (object, "%s is set to %s", pspec->name, GST_STR_NULL (text));
  }

  Store *store = lock_store (object);

  gst_hdr_field_set (field, &store->latest, value);
  if (store->syncing_thread == g_thread_self ()) {
    Fields controlled = { 0 };

    memset (controlled.bytes + field->offset, 1, field->size);
    commit (object, store, &controlled);
  } else {
    memset (store->open.bytes + field->offset, 1, field->size);
    store->has_open = TRUE;
    store->n_sets++;
  }
  g_mutex_unlock (store->lock);
}

void
gst_hdr_get_setting (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  const GstHdrField *field = field_of (pspec);

  if (!field) {
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
    return;
  }

  Store *store = lock_store (object);

  gst_hdr_field_get (field, &store->latest, value);
  g_mutex_unlock (store->lock);
}

static void
send_probe (GObject *object)
{
  Store *store = lock_store (object);
  Probe probe = { object, store->n_sets }, *outer = g_private_get (&current_probe);
  const gboolean has_open = store->has_open;

  g_mutex_unlock (store->lock);
  if (!has_open)
    return;
  g_private_set (&current_probe, &probe);
  g_object_notify_by_pspec (object, probe_pspec);
  g_private_set (&current_probe, outer);
}

/* If more was set meanwhile, the end of that batch sends another probe. */
static void
receive_probe (Probe *probe)
{
  GObject *object = g_steal_pointer (&probe->object);
  Store *store = lock_store (object);

  if (store->n_sets == probe->n_sets)
    commit_open (object, store);
  g_mutex_unlock (store->lock);
}

/* GObject calls this when the last open batch of any thread has ended, but by now another thread
 * may be half way through its next. So a private notification is sent as a probe. It comes
 * straight back only if no batch is open; otherwise it comes with the end of that batch. */
static void
dispatch_properties_changed (GObject *object, guint n_pspecs, GParamSpec **pspecs)
{
  const GObjectClass *parent_class = g_type_class_peek_static (GST_TYPE_OBJECT);
  GParamSpec **visible = g_newa (GParamSpec *, n_pspecs);
  Probe *probe = g_private_get (&current_probe);
  guint n_visible = 0;

  for (guint i = 0; i < n_pspecs; i++)
    if (pspecs[i] != probe_pspec)
      visible[n_visible++] = pspecs[i];
  if (probe && probe->object == object)
    receive_probe (probe);
  else
    send_probe (object);
  if (n_visible > 0)
    parent_class->dispatch_properties_changed (object, n_visible, visible);
}

static void
add_field (GObjectClass *klass, GstHdrField field, GParamSpec *pspec)
{
  static gsize is_ready;

  if (g_once_init_enter (&is_ready)) {
    GST_DEBUG_CATEGORY_INIT (settings_debug, "hdrsettings", 0, "Properties as they are set");
    store_quark = g_quark_from_static_string ("gst-hdr-settings");
    field_quark = g_quark_from_static_string ("gst-hdr-field");
    probe_pspec = g_param_spec_boolean ("probe", NULL, NULL, FALSE, G_PARAM_READABLE);
    g_once_init_leave (&is_ready, TRUE);
  }
  g_assert (field.offset + field.size <= sizeof (GstHdrSettings));
  if (!klass->set_property)
    klass->set_property = gst_hdr_set_setting;
  if (!klass->get_property)
    klass->get_property = gst_hdr_get_setting;
  klass->dispatch_properties_changed = dispatch_properties_changed;
  g_param_spec_set_qdata_full (pspec, field_quark, g_memdup2 (&field, sizeof field), g_free);
  g_object_class_install_property (klass, FIRST_ID + field.offset, pspec);
}

void
gst_hdr_class_add_setting (gpointer klass, gsize offset, GParamSpec *pspec)
{
  const gsize size = pspec->value_type == G_TYPE_STRING ? GST_HDR_TEXT_SIZE
                                                        : gst_hdr_field_size (pspec->value_type);

  add_field (klass, (GstHdrField){ offset, size }, pspec);
}

void
gst_hdr_class_add_path_setting (gpointer klass, gsize offset, GParamSpec *pspec)
{
  add_field (klass, (GstHdrField){ offset, GST_HDR_PATH_SIZE }, pspec);
}

void
gst_hdr_settings_read (gpointer object, gpointer settings, gsize size)
{
  Store *store = lock_store (object);

  memcpy (settings, &store->whole, size);
  g_mutex_unlock (store->lock);
}

gboolean
gst_hdr_settings_have_changed (gpointer object)
{
  Store *store = lock_store (object);
  const gboolean have_changed = store->has_untaken;

  g_mutex_unlock (store->lock);
  return have_changed;
}

gboolean
gst_hdr_settings_take (gpointer object, GstHdrSettings *settings, GstHdrSettings *amended)
{
  Store *store = lock_store (object);
  const gboolean have_changed = store->has_untaken;

  *settings = store->whole;
  if (amended)
    copy_fields (amended, &store->whole, &store->untaken);
  store->untaken = (Fields){ 0 };
  store->has_untaken = FALSE;
  g_mutex_unlock (store->lock);
  return have_changed;
}

void
gst_hdr_settings_flush (gpointer object)
{
  Store *store = lock_store (object);

  commit_open (object, store);
  g_mutex_unlock (store->lock);
}

static void
set_syncing_thread (gpointer object, GThread *thread)
{
  Store *store = lock_store (object);

  store->syncing_thread = thread;
  g_mutex_unlock (store->lock);
}

void
gst_hdr_settings_sync (gpointer object, GstClockTime stream_time)
{
  if (!GST_CLOCK_TIME_IS_VALID (stream_time))
    return;
  set_syncing_thread (object, g_thread_self ());
  gst_object_sync_values (object, stream_time);
  set_syncing_thread (object, NULL);
}

gboolean
gst_hdr_settings_amend (
    gpointer object, GstHdrSettings *settings, const GstStructure *properties, GError **error)
{
  for (gint i = 0; i < gst_structure_n_fields (properties); i++) {
    const gchar *name = gst_structure_nth_field_name (properties, i);
    GParamSpec *pspec = g_object_class_find_property (G_OBJECT_GET_CLASS (object), name);
    g_auto (GValue) value = G_VALUE_INIT;

    if (!pspec ||
        !gst_hdr_field_convert (pspec, gst_structure_get_value (properties, name), &value)) {
      g_set_error (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
          pspec ? "That value does not suit \"%s\"." : "There is no property \"%s\".", name);
      return FALSE;
    }
    if (field_of (pspec))
      gst_hdr_field_set (field_of (pspec), settings, &value);
  }
  return TRUE;
}

void
gst_hdr_settings_watch (gpointer object, GMutex *lock, GstHdrSettingsFunc func)
{
  Store *store = store_of (object);

  store->lock = lock;
  store->watch = func;
}

gconstpointer
gst_hdr_settings_peek (gpointer object)
{
  return &store_of (object)->whole;
}

void
gst_hdr_settings_write (gpointer object, gsize offset, gconstpointer data, gsize size)
{
  Store *store = store_of (object);

  memmove (store->whole.bytes + offset, data, size);
  memset (store->untaken.bytes + offset, 1, size);
  store->has_untaken = TRUE;
  for (gsize i = offset; i < offset + size; i++)
    if (!store->open.bytes[i])
      store->latest.bytes[i] = store->whole.bytes[i];
}
