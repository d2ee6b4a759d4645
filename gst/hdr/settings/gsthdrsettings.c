/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/settings/gsthdrsettings.h"

#include <string.h>

#include "hdr/settings/gsthdrfield.h"
#include "hdr/settings/gsthdrtraits.h"

GST_DEBUG_CATEGORY_STATIC (settings_debug);
#define GST_CAT_DEFAULT settings_debug

/* A setting's property id is this plus its offset. */
#define FIRST_ID 0x1000
#define MAX_FIELDS 64

typedef struct {
  GMutex *lock, own_lock;
  GstHdrSettingsFunc watch;

  GstHdrSettings latest;          /* what the properties read as */
  GstHdrSettings whole;           /* the same, less the batches that may still be open */
  GstHdrField fields[MAX_FIELDS]; /* by their bits in GstHdrChanges */
  guint n_fields;
  GstHdrChanges open, unapplied;
  guint64 n_sets;
  GThread *syncing_thread;
} Store;

/* A thread's question whether any batch is open; see gst_hdr_settings_dispatch_changes (). */
typedef struct {
  GObject *object;
  guint64 n_sets;
} Probe;

typedef struct {
  gsize offset;
  GstHdrStatusFunc get;
} Status;

static GPrivate current_probe;
static GParamSpec *probe_pspec;
static GQuark store_quark, field_quark, status_quark;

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

/* A field gets its bit when it is first set. */
static GstHdrChanges
bit_of (Store *store, GstHdrField field)
{
  guint i = 0;

  while (i < store->n_fields && memcmp (&store->fields[i], &field, sizeof field) != 0)
    i++;
  g_assert (i < MAX_FIELDS);
  if (i == store->n_fields)
    store->fields[store->n_fields++] = field;
  return (GstHdrChanges) 1 << i;
}

static void
copy_fields (
    const Store *store, GstHdrSettings *to, const GstHdrSettings *from, GstHdrChanges which)
{
  for (const GstHdrField *field = store->fields; which; field++, which >>= 1)
    if (which & 1)
      memcpy (to->bytes + field->offset, from->bytes + field->offset, field->size);
}

static void
commit (GObject *object, Store *store, GstHdrChanges batch)
{
  copy_fields (store, &store->whole, &store->latest, batch);
  store->unapplied |= batch;
  if (store->watch)
    store->watch (object, &store->whole, batch);
}

static void
commit_open (GObject *object, Store *store)
{
  const GstHdrChanges batch = store->open;

  store->open = 0;
  if (batch)
    commit (object, store, batch);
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
    commit (object, store, bit_of (store, *field));
  } else {
    store->open |= bit_of (store, *field);
    store->n_sets++;
  }
  g_mutex_unlock (store->lock);
}

void
gst_hdr_get_setting (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  const Status *status = g_param_spec_get_qdata (pspec, status_quark);

  if (status) {
    GST_OBJECT_LOCK (object);
    status->get (G_STRUCT_MEMBER_P (object, status->offset), value);
    GST_OBJECT_UNLOCK (object);
  } else if (field_of (pspec)) {
    Store *store = lock_store (object);

    gst_hdr_field_get (field_of (pspec), &store->latest, value);
    g_mutex_unlock (store->lock);
  } else {
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
}

static void
send_probe (GObject *object)
{
  Store *store = lock_store (object);
  Probe probe = { object, store->n_sets }, *outer = g_private_get (&current_probe);
  const gboolean has_open = store->open != 0;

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
gst_hdr_settings_dispatch_changes (GObject *object, guint n_pspecs, GParamSpec **pspecs)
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
prepare_class (GObjectClass *klass)
{
  static gsize is_ready;

  if (g_once_init_enter (&is_ready)) {
    GST_DEBUG_CATEGORY_INIT (settings_debug, "hdrsettings", 0, "Properties as they are set");
    store_quark = g_quark_from_static_string ("gst-hdr-settings");
    field_quark = g_quark_from_static_string ("gst-hdr-field");
    status_quark = g_quark_from_static_string ("gst-hdr-status");
    probe_pspec = g_param_spec_boolean ("probe", NULL, NULL, FALSE, G_PARAM_READABLE);
    g_once_init_leave (&is_ready, TRUE);
  }
  if (!klass->set_property)
    klass->set_property = gst_hdr_set_setting;
  if (!klass->get_property)
    klass->get_property = gst_hdr_get_setting;
  klass->dispatch_properties_changed = gst_hdr_settings_dispatch_changes;
  if (!g_type_get_qdata (G_TYPE_FROM_CLASS (klass), GST_HDR_GROUP_QUARK))
    g_type_set_qdata (G_TYPE_FROM_CLASS (klass), GST_HDR_GROUP_QUARK, (gpointer) "main");
}

static void
add_field (GObjectClass *klass, GstHdrField field, GParamSpec *pspec)
{
  g_assert (field.offset + field.size <= sizeof (GstHdrSettings));
  prepare_class (klass);
  if (G_IS_PARAM_SPEC_ENUM (pspec) || G_IS_PARAM_SPEC_FLAGS (pspec))
    gst_type_mark_as_plugin_api (pspec->value_type, 0);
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
  g_param_spec_set_qdata (pspec, GST_HDR_PATH_QUARK, GINT_TO_POINTER (TRUE));
  add_field (klass, (GstHdrField){ offset, GST_HDR_PATH_SIZE }, pspec);
}

void
gst_hdr_class_add_status (gpointer klass, gsize offset, GstHdrStatusFunc get, GParamSpec *pspec)
{
  const Status status = { offset, get };

  prepare_class (klass);
  g_param_spec_set_qdata_full (pspec, status_quark, g_memdup2 (&status, sizeof status), g_free);
  g_object_class_install_property (klass, FIRST_ID - 1, pspec);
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
  const gboolean have_changed = store->unapplied != 0;

  g_mutex_unlock (store->lock);
  return have_changed;
}

/* A fader that keeps asking for the impossible gets one warning, not one a frame. */
static void
warn_of_refusal (gpointer object, GstHdrActiveSettings *active, const GError *error)
{
  const gboolean is_pad = GST_IS_PAD (object);
  g_autoptr (GstElement) element =
      is_pad ? gst_pad_get_parent_element (object) : gst_object_ref (object);

  if (!element || g_strcmp0 (active->warning, error->message) == 0)
    return;
  g_free (active->warning);
  active->warning = g_strdup (error->message);
  GST_ELEMENT_WARNING (element, LIBRARY, SETTINGS,
      ("%s%s%s The earlier settings stay in force.", is_pad ? GST_PAD_NAME (object) : "",
          is_pad ? ": " : "", error->message),
      (NULL));
}

gboolean
gst_hdr_settings_apply (gpointer object, GstHdrActiveSettings *active, GstHdrValidateFunc validate,
    GstCaps *caps, GError **error)
{
  Store *store = lock_store (object);
  const GstHdrSettings wanted = store->whole;
  const GstHdrChanges latest = store->unapplied;
  g_autoptr (GError) first_refusal = NULL, latest_refusal = NULL;

  store->unapplied = 0;
  g_mutex_unlock (store->lock);
  active->refused |= latest;

  /* On air a wrong value must neither stop the picture nor block the changes that follow it. So
   * this tries every change, then only the latest, and then none. */
  const GstHdrChanges tries[] = { active->refused, latest, 0 };

  for (guint i = 0; i < (active->is_valid ? G_N_ELEMENTS (tries) : 1); i++) {
    GstHdrSettings candidate = i == 0 ? wanted : active->values;
    GError **refusal = i == 0 ? &first_refusal : tries[i] ? &latest_refusal : NULL;

    copy_fields (store, &candidate, &wanted, tries[i]);
    if ((i > 0 && tries[i] == tries[i - 1]) || !validate (object, &candidate, caps, refusal))
      continue;
    active->values = candidate;
    active->is_valid = TRUE;
    active->refused &= ~tries[i];
    GST_DEBUG_OBJECT (
        object, "takes %s settings for %" GST_PTR_FORMAT, i ? "earlier" : "its", caps);
    if (!active->refused)
      g_clear_pointer (&active->warning, g_free);
    else if (active->refused & latest)
      warn_of_refusal (object, active, latest_refusal ? latest_refusal : first_refusal);
    return TRUE;
  }
  g_propagate_error (error, g_steal_pointer (&first_refusal));
  return FALSE;
}

void
gst_hdr_active_settings_clear (GstHdrActiveSettings *active)
{
  g_clear_pointer (&active->warning, g_free);
  active->is_valid = FALSE;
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

/* Writes the named properties over `settings`, and leaves the object as it is. */
static gboolean
amend_settings (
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

static gchar *
check_properties (gpointer object, const GstStructure *properties, GstHdrValidateFunc validate)
{
  g_autoptr (GError) error = NULL;
  GstHdrSettings settings;

  g_return_val_if_fail (properties != NULL, NULL);
  gst_hdr_settings_read (object, &settings, sizeof settings);
  if (amend_settings (object, &settings, properties, &error) &&
      validate (object, &settings, NULL, &error))
    return NULL;
  return g_strdup (error->message);
}

void
gst_hdr_class_add_check_signal (gpointer klass, GstHdrValidateFunc validate)
{
  const GType type = G_TYPE_FROM_CLASS (klass);
  const guint inherited = g_signal_lookup ("check-properties", g_type_parent (type));
  GClosure *handler = g_cclosure_new (G_CALLBACK (check_properties), (gpointer) validate, NULL);
  GType parameter = GST_TYPE_STRUCTURE | G_SIGNAL_TYPE_STATIC_SCOPE;

  if (inherited)
    g_signal_override_class_closure (inherited, type, handler);
  else
    g_signal_newv ("check-properties", type, G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION, handler, NULL,
        NULL, NULL, G_TYPE_STRING, 1, &parameter);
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

gboolean
gst_hdr_settings_batch_has (gpointer object, GstHdrChanges batch, gsize offset)
{
  for (const GstHdrField *field = store_of (object)->fields; batch; field++, batch >>= 1)
    if (batch & 1 && field->offset == offset)
      return TRUE;
  return FALSE;
}

/* A batch that is still open keeps its values. */
void
gst_hdr_settings_write (gpointer object, gsize offset, gconstpointer data, gsize size)
{
  Store *store = store_of (object);
  const GstHdrSettings before = store->latest;

  memcpy (store->whole.bytes + offset, data, size);
  memcpy (store->latest.bytes + offset, data, size);
  copy_fields (store, &store->latest, &before, store->open);
  store->unapplied |= bit_of (store, (GstHdrField){ offset, size });
}
