/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/stills/exr/exr-context.h"

#include <string.h>

/* The library calls this with its context locked when writing, so it cannot be asked for the user
 * data then. */
static void
on_write_error (exr_const_context_t context, exr_result_t code, const char *message)
{
}

static void
on_read_error (exr_const_context_t context, exr_result_t code, const char *message)
{
  void *user_data = NULL;

  if (!context || exr_get_user_data (context, &user_data) != EXR_ERR_SUCCESS || !user_data)
    return;

  HdrExr *exr = user_data;
  gchar *copy = g_utf8_make_valid (message, -1);

  if (!g_atomic_pointer_compare_and_exchange (&exr->message, NULL, copy))
    g_free (copy);
}

/* Bounded, whatever a file claims; and zeroed, so that no corrupt file shows old memory. */
static void *
allocate (size_t size)
{
  return size <= 2 * HDR_EXR_MAX_CHUNK_BYTES ? g_try_malloc0 (MAX (size, 1)) : NULL;
}

static int64_t
read_bytes (exr_const_context_t context, void *user_data, void *to, uint64_t size, uint64_t offset,
    exr_stream_error_func_ptr_t report)
{
  const HdrExr *exr = user_data;

  if (offset >= exr->size)
    return 0;
  size = MIN (size, exr->size - offset);
  memcpy (to, exr->data + offset, size);
  return (int64_t) size;
}

static int64_t
query_size (exr_const_context_t context, void *user_data)
{
  const HdrExr *exr = user_data;

  return (int64_t) (exr->is_whole ? exr->size : GST_HDR_STILL_MAX_BYTES);
}

static int64_t
write_bytes (exr_const_context_t context, void *user_data, const void *from, uint64_t size,
    uint64_t offset, exr_stream_error_func_ptr_t report)
{
  GByteArray *output = ((HdrExr *) user_data)->output;

  if (offset + size > output->len)
    g_byte_array_set_size (output, offset + size);
  memcpy (output->data + offset, from, size);
  return (int64_t) size;
}

static exr_context_initializer_t
initializer (HdrExr *exr)
{
  exr_context_initializer_t init = EXR_DEFAULT_CONTEXT_INITIALIZER;

  init.user_data = exr;
  init.alloc_fn = allocate;
  init.free_fn = g_free;
  return init;
}

gboolean
hdr_exr_open (HdrExr *exr, const guint8 *data, gsize size, gboolean is_whole, GError **error)
{
  exr_context_initializer_t init = initializer (exr);

  *exr = (HdrExr){ .data = data, .size = size, .is_whole = is_whole };
  init.error_handler_fn = on_read_error;
  init.read_fn = read_bytes;
  init.size_fn = query_size;
#ifdef EXR_CONTEXT_FLAG_DISABLE_CHUNK_RECONSTRUCTION
  init.flags = EXR_CONTEXT_FLAG_DISABLE_CHUNK_RECONSTRUCTION;
#endif
  return hdr_exr_check (exr, exr_start_read (&exr->context, "input", &init), error);
}

exr_result_t
hdr_exr_create (HdrExr *exr, GByteArray *output)
{
  exr_context_initializer_t init = initializer (exr);

  *exr = (HdrExr){ .output = output };
  init.error_handler_fn = on_write_error;
  init.write_fn = write_bytes;
  return exr_start_write (&exr->context, "output", EXR_WRITE_FILE_DIRECTLY, &init);
}

void
hdr_exr_clear (HdrExr *exr)
{
  if (exr->context)
    exr_finish (&exr->context);
  g_clear_pointer (&exr->message, g_free);
}

gboolean
hdr_exr_check (const HdrExr *exr, exr_result_t result, GError **error)
{
  if (result == EXR_ERR_SUCCESS)
    return TRUE;

  const gchar *cause = exr->message ? exr->message : exr_get_default_error_message (result);

  if (exr->output)
    return GST_HDR_STILL_FAIL (error, ENCODE, "The OpenEXR file cannot be written (%s).", cause);
  return GST_HDR_STILL_FAIL (
      error, DECODE, "The OpenEXR file is corrupt (%s). Copy or export it again.", cause);
}

const exr_attribute_t *
hdr_exr_attribute (const HdrExr *exr, int part, const gchar *name, exr_attribute_type_t type)
{
  const exr_attribute_t *attribute = NULL;

  if (exr_get_attribute_by_name (exr->context, part, name, &attribute) != EXR_ERR_SUCCESS)
    return NULL;
  return attribute->type == type ? attribute : NULL;
}

const gchar *
hdr_exr_text (const HdrExr *exr, int part, const gchar *name)
{
  const exr_attribute_t *attribute = hdr_exr_attribute (exr, part, name, EXR_ATTR_STRING);

  return attribute ? attribute->string->str : NULL;
}
