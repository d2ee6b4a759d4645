/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/stills/exr/exr-measure.h"

#include <string.h>

#include "picture/bytes.h"
#include "hdr/stills/exr/exr-context.h"

#define PREAMBLE_SIZE 8 /* magic number, version and flags */
#define MULTI_PART_FLAG 0x1000
#define MAX_NAME_SIZE 256 /* with its terminator */
#define COMPRESSION_HTJ2K256 10
#define COMPRESSION_HTJ2K32 11
#define MAX_HEADER_BYTES (16 << 20)

static gboolean
corrupt (const gchar *cause, GError **error)
{
  return GST_HDR_STILL_FAIL (
      error, DECODE, "The OpenEXR file is corrupt (%s). Copy or export it again.", cause);
}

/* A library that does not know a compression miscounts its chunks, and finds the file corrupt. */
static gboolean
check_compression (guint8 compression, GError **error)
{
  if (compression < EXR_COMPRESSION_LAST_TYPE)
    return TRUE;
  if (compression == COMPRESSION_HTJ2K256 || compression == COMPRESSION_HTJ2K32)
    return GST_HDR_STILL_FAIL (error, CODEC_NOT_FOUND,
        "The OpenEXR file has HTJ2K compression, which needs OpenEXR 3.4. Export it with ZIP or "
        "PIZ, or build with a later OpenEXR.");
  return GST_HDR_STILL_FAIL (error, CODEC_NOT_FOUND,
      "The OpenEXR file is corrupt, or has a compression (%u) that is newer than this OpenEXR. "
      "Export it with ZIP or PIZ.",
      compression);
}

/* Steps over attributes: a name, a type, a size and a value each. A zero byte ends a header, and
 * another ends a list of them. `needed` is the end of the headers, if that has arrived. */
static gboolean
measure_headers (
    GstAdapter *adapter, gboolean is_multi_part, gsize *position, guint64 *needed, GError **error)
{
  static const gchar compression[] = "compression\0compression";
  const gsize available = gst_adapter_available (adapter);

  for (*position = MAX (*position, PREAMBLE_SIZE);; *position = *needed) {
    guint8 head[2 * MAX_NAME_SIZE + 4] = { 0 };
    const gsize n = MIN (sizeof head, available - *position);

    if (n > 0)
      gst_adapter_copy (adapter, head, *position, n);
    if (head[0] == 0) {
      *needed = *position + 1 + (is_multi_part && head[1] == 0);
      if (!is_multi_part || head[1] == 0)
        return TRUE;
      continue;
    }

    const gsize name = strnlen ((const char *) head, MAX_NAME_SIZE) + 1;
    const gsize type = strnlen ((const char *) head + name, MAX_NAME_SIZE) + 1;

    if (name > MAX_NAME_SIZE || type > MAX_NAME_SIZE)
      return corrupt ("an attribute's name has no end", error);
    *needed = *position + name + type + 4;
    if (*needed <= available)
      *needed += hdr_read_dword (head + name + type);
    if (*needed > MAX_HEADER_BYTES)
      return corrupt ("its header claims more than the limit of 16 MiB", error);
    if (*needed > available)
      return TRUE;
    if (memcmp (head, compression, sizeof compression) == 0 &&
        !check_compression (head[sizeof compression + 4], error))
      return FALSE;
  }
}

static gboolean
check_window (const exr_attr_box2i_t *window, GError **error)
{
  return gst_hdr_still_check_size ((gint64) window->max.x - window->min.x + 1,
      (gint64) window->max.y - window->min.y + 1, error);
}

/* Checks each part's size, and counts the entries of the offset tables. */
static gboolean
count_chunks (const HdrExr *exr, int n_parts, guint64 *total, GError **error)
{
  for (int part = 0; part < n_parts; part++) {
    exr_attr_box2i_t data, display;
    int32_t n_chunks = 0;

    if (!hdr_exr_check (exr, exr_get_data_window (exr->context, part, &data), error) ||
        !hdr_exr_check (exr, exr_get_display_window (exr->context, part, &display), error) ||
        !check_window (&data, error) || !check_window (&display, error) ||
        !hdr_exr_check (exr, exr_get_chunk_count (exr->context, part, &n_chunks), error))
      return FALSE;
    if (n_chunks < 1)
      return corrupt ("a part has no chunks", error);
    *total += n_chunks;
  }
  return TRUE;
}

static gboolean
find_last_chunk (GstAdapter *adapter, gsize tables, gsize end, guint64 *last, GError **error)
{
  const guint8 *data = gst_adapter_map (adapter, end);
  guint64 first = G_MAXUINT64;

  for (gsize at = tables; at < end; at += 8) {
    first = MIN (first, hdr_read_qword (data + at));
    *last = MAX (*last, hdr_read_qword (data + at));
  }
  gst_adapter_unmap (adapter);
  if (first == 0)
    return GST_HDR_STILL_FAIL (error, DECODE,
        "The OpenEXR file is incomplete: the program that wrote it did not finish. Wait for it, or "
        "export the file again.");
  if (first < end || *last > GST_HDR_STILL_MAX_BYTES)
    return corrupt ("a chunk's offset is in the header, or past the limit of 1 GiB", error);
  return TRUE;
}

/* A chunk starts with its part if there are several, its place, and its size or sizes. */
static gboolean
measure_chunk (const HdrExr *exr, GstAdapter *adapter, gboolean is_multi_part, guint64 start,
    guint64 *needed, GError **error)
{
  const gsize available = gst_adapter_available (adapter);
  guint8 bytes[24] = { 0 };
  exr_storage_t storage;

  *needed = start + (is_multi_part ? 4 : 0);
  if (*needed > available)
    return TRUE;
  if (is_multi_part)
    gst_adapter_copy (adapter, bytes, start, 4);
  if (!hdr_exr_check (
          exr, exr_get_storage (exr->context, (int) hdr_read_dword (bytes), &storage), error))
    return FALSE;

  const gboolean is_tiled = storage == EXR_STORAGE_TILED || storage == EXR_STORAGE_DEEP_TILED;
  const gboolean is_deep = storage != EXR_STORAGE_TILED && storage != EXR_STORAGE_SCANLINE;
  const gsize sizes = is_deep ? 24 : 4;

  *needed += (is_tiled ? 16 : 4) + sizes;
  if (*needed > available)
    return TRUE;
  gst_adapter_copy (adapter, bytes, *needed - sizes, sizes);
  if (is_deep)
    *needed +=
        MIN (hdr_read_qword (bytes), G_MAXUINT32) + MIN (hdr_read_qword (bytes + 8), G_MAXUINT32);
  else
    *needed += hdr_read_dword (bytes);
  return TRUE;
}

static gboolean
hdr_exr_measure (GstAdapter *adapter, gsize *position, guint64 *needed, GError **error)
{
  const gsize available = gst_adapter_available (adapter);
  guint8 preamble[PREAMBLE_SIZE];

  *needed = PREAMBLE_SIZE;
  if (*needed > available)
    return TRUE;
  gst_adapter_copy (adapter, preamble, 0, sizeof preamble);

  const gboolean is_multi_part = (hdr_read_dword (preamble + 4) & MULTI_PART_FLAG) != 0;

  if (!measure_headers (adapter, is_multi_part, position, needed, error))
    return FALSE;
  if (*needed > available)
    return TRUE;

  const gsize tables = *needed;
  g_autoptr (GBytes) headers = gst_adapter_copy_bytes (adapter, 0, tables);
  g_auto (HdrExr) exr = { 0 };
  guint64 n_chunks = 0, last = 0;
  int n_parts = 0;

  if (!hdr_exr_open (&exr, g_bytes_get_data (headers, NULL), tables, FALSE, error) ||
      !hdr_exr_check (&exr, exr_get_count (exr.context, &n_parts), error) ||
      !count_chunks (&exr, n_parts, &n_chunks, error))
    return FALSE;
  *needed = tables + 8 * n_chunks;
  if (*needed > available)
    return TRUE;
  return find_last_chunk (adapter, tables, *needed, &last, error) &&
      measure_chunk (&exr, adapter, is_multi_part, last, needed, error);
}

const GstHdrFileType hdr_exr_file_type = { "OpenEXR", "\x76\x2f\x31\x01\x02", 5, hdr_exr_measure };
