/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/stills/png/png-chunks.h"

#include <math.h>
#include <string.h>

#include "picture/bytes.h"
#include "files/icc.h"

#define SIGNATURE_SIZE 8
#define CHUNK_HEAD 8 /* length and type */
#define CHUNK_CRC 4
#define MDCV_SIZE 24
#define CLLI_SIZE 8
#define CLLI_UNITS 10000 /* to a cd/m2 */

static const GstVideoColorimetry srgb = { GST_VIDEO_COLOR_RANGE_0_255, GST_VIDEO_COLOR_MATRIX_RGB,
  GST_VIDEO_TRANSFER_SRGB, GST_VIDEO_COLOR_PRIMARIES_BT709 };

static gboolean
is_type (const guint8 *chunk, const gchar *type)
{
  return memcmp (chunk + 4, type, 4) == 0;
}

static gboolean
hdr_png_measure (GstAdapter *adapter, gsize *position, guint64 *needed, GError **error)
{
  const gsize available = gst_adapter_available (adapter);

  for (*position = MAX (*position, SIGNATURE_SIZE);; *position = *needed) {
    const gboolean is_first = *position == SIGNATURE_SIZE;
    guint8 head[CHUNK_HEAD + 8];
    const gsize head_size = is_first ? sizeof head : CHUNK_HEAD;

    *needed = *position + head_size;
    if (*needed > available)
      return TRUE;
    gst_adapter_copy (adapter, head, *position, head_size);
    if (is_first && is_type (head, "CgBI"))
      return GST_HDR_STILL_FAIL (error, FORMAT,
          "The file is in Apple's CgBI variant of PNG. Export it again as a standard PNG.");

    gboolean is_valid = is_first == is_type (head, "IHDR");

    for (int i = 4; i < CHUNK_HEAD; i++)
      is_valid = is_valid && g_ascii_isalpha (head[i]);
    if (!is_valid)
      return GST_HDR_STILL_FAIL (error, DECODE,
          "The PNG file is corrupt: there is no valid chunk at byte %" G_GSIZE_FORMAT
          ". Copy or export it again.",
          *position);
    if (is_first &&
        !gst_hdr_still_check_size (
            hdr_read_dword_be (head + 8), hdr_read_dword_be (head + 12), error))
      return FALSE;

    *needed = (guint64) *position + CHUNK_HEAD + hdr_read_dword_be (head) + CHUNK_CRC;
    if (*needed > available || is_type (head, "IEND"))
      return TRUE;
  }
}

const GstHdrFileType hdr_png_file_type = { "PNG", "\x89PNG\r\n\x1a\n", SIGNATURE_SIZE,
  hdr_png_measure };

/* The data of the first chunk of a type, or NULL. */
static const guint8 *
find_chunk (const guint8 *data, gsize size, const gchar *type)
{
  for (gsize at = SIGNATURE_SIZE; at < size;
       at += CHUNK_HEAD + hdr_read_dword_be (data + at) + CHUNK_CRC)
    if (is_type (data + at, type))
      return data + at + CHUNK_HEAD;
  return NULL;
}

static gboolean
check_length (const guint8 *chunk, guint32 expected, GError **error)
{
  if (!chunk || hdr_read_dword_be (chunk - CHUNK_HEAD) == expected)
    return TRUE;
  return GST_HDR_STILL_FAIL (error, DECODE,
      "The PNG file is corrupt: its %.4s chunk is not %u bytes long. Export it again.", chunk - 4,
      expected);
}

/* The code points are those of H.273. */
static GstVideoColorimetry
read_cicp (const guint8 *cicp, HdrPngWarnFunc warn, gpointer user_data)
{
  GstVideoColorimetry tag = {
    .range = cicp[3] ? GST_VIDEO_COLOR_RANGE_0_255 : GST_VIDEO_COLOR_RANGE_16_235,
    .matrix = GST_VIDEO_COLOR_MATRIX_RGB,
    .transfer = gst_video_transfer_function_from_iso (cicp[1]),
    .primaries = gst_video_color_primaries_from_iso (cicp[0]),
  };
  HdrPrimaries primaries;

  if (tag.transfer == GST_VIDEO_TRANSFER_UNKNOWN) {
    tag.transfer = GST_VIDEO_TRANSFER_SRGB;
    warn (user_data,
        "The PNG's CICP names no known transfer function, so it is read as sRGB. If that is "
        "wrong, set \"input\" on the element that follows.");
  }
  if (!gst_hdr_tag_primaries (&tag, &primaries)) {
    tag.primaries = gst_hdr_tag_transfer (&tag) == HDR_TRANSFER_SDR
        ? GST_VIDEO_COLOR_PRIMARIES_BT709
        : GST_VIDEO_COLOR_PRIMARIES_BT2020;
    warn (user_data,
        "The PNG's CICP names no known primaries, so SDR is read as BT.709 "
        "and HDR as BT.2020. Export it on those primaries.");
  }
  if (cicp[2] != 0)
    warn (user_data, "The PNG's CICP names a matrix, which is ignored: a PNG holds R'G'B'.");
  return tag;
}

/* Whether the chunks that rank below an ICC profile agree with sRGB, in their order. */
static gboolean
looks_like_srgb (const guint8 *data, gsize size)
{
  const guint8 *gama = find_chunk (data, size, "gAMA"), *chrm = find_chunk (data, size, "cHRM");

  if (find_chunk (data, size, "sRGB"))
    return TRUE;
  /* Both are in units of 0.00001. Gammas of 2.2 to 2.4, and BT.709's 1.96, pass. */
  if (gama && check_length (gama, 4, NULL) && fabs (hdr_read_dword_be (gama) / 1e5 - 0.46) > 0.06)
    return FALSE;
  return !chrm || !check_length (chrm, 32, NULL) ||
      fabs (hdr_read_dword_be (chrm + 8) / 1e5 - hdr_primaries_bt709.red.x) < 0.015;
}

/* For a file with no cICP chunk. */
static void
read_older_signalling (const guint8 *data, gsize size, png_structp png, png_infop info,
    HdrPngHeader *header, HdrPngWarnFunc warn, gpointer user_data)
{
  png_charp name;
  png_bytep profile = NULL;
  png_uint_32 profile_size = 0;
  int compression;

  png_get_iCCP (png, info, &name, &compression, &profile, &profile_size);

  const guint8 *cicp = hdr_icc_cicp (profile, profile_size);

  header->tag = cicp ? read_cicp (cicp, warn, user_data) : srgb;
  header->tag_source = cicp ? "the ICC profile's cicp tag" : "default";
  if (cicp)
    return;
  if (!profile && find_chunk (data, size, "iCCP") && !find_chunk (data, size, "sRGB"))
    warn (user_data,
        "The PNG's ICC profile cannot be read, so the file is read as sRGB. Export it again, or "
        "set \"input\" on the element that follows.");
  else if (!(profile ? hdr_icc_is_srgb (profile, profile_size) : looks_like_srgb (data, size)))
    warn (user_data,
        "The PNG has no cICP chunk, so it is read as sRGB, but its ICC profile, gAMA or cHRM says "
        "otherwise. Export it as sRGB or with cICP, or set \"input\" on the element that follows.");
}

/* The order and the units are also GStreamer's. */
static GstVideoMasteringDisplayInfo
read_mdcv (const guint8 *mdcv)
{
  GstVideoMasteringDisplayInfo display = { 0 };

  for (int i = 0; i < 4; i++) {
    GstVideoMasteringDisplayInfoCoordinates *point =
        i < 3 ? &display.display_primaries[i] : &display.white_point;

    point->x = hdr_read_word_be (mdcv + 4 * i);
    point->y = hdr_read_word_be (mdcv + 4 * i + 2);
  }
  display.max_display_mastering_luminance = hdr_read_dword_be (mdcv + 16);
  display.min_display_mastering_luminance = hdr_read_dword_be (mdcv + 20);
  return display;
}

static guint16
read_light_level (const guint8 *bytes)
{
  return (guint16) fmin (round ((double) hdr_read_dword_be (bytes) / CLLI_UNITS), G_MAXUINT16);
}

gboolean
hdr_png_read_chunks (const guint8 *data, gsize size, png_structp png, png_infop info,
    HdrPngHeader *header, HdrPngWarnFunc warn, gpointer user_data, GError **error)
{
  const guint8 *cicp = find_chunk (data, size, "cICP"), *subs = find_chunk (data, size, "suBS");
  const guint8 *mdcv = find_chunk (data, size, "mDCV"), *clli = find_chunk (data, size, "cLLI");
  GstHdrMetadata *metadata = &header->still.metadata;

  /* Drafts of the third edition spelt these two otherwise, and files from that time remain. */
  mdcv = mdcv ? mdcv : find_chunk (data, size, "mDCv");
  clli = clli ? clli : find_chunk (data, size, "cLLi");
  if (!check_length (cicp, HDR_CICP_SIZE, error) || !check_length (mdcv, MDCV_SIZE, error) ||
      !check_length (clli, CLLI_SIZE, error))
    return FALSE;

  if (cicp) {
    header->tag = read_cicp (cicp, warn, user_data);
    header->tag_source = "the cICP chunk";
  } else {
    read_older_signalling (data, size, png, info, header, warn, user_data);
  }
  if (!header->still.has_alpha && find_chunk (data, size, "tRNS"))
    warn (user_data,
        "The PNG's tRNS chunk is damaged or out of place, so the picture is opaque. Export it "
        "again.");
  if (find_chunk (data, size, "acTL"))
    warn (user_data, "The PNG is animated, and only its still picture is read.");

  metadata->has_mastering = mdcv != NULL;
  if (mdcv)
    metadata->mastering = read_mdcv (mdcv);
  metadata->has_light_level = clli != NULL;
  if (clli) {
    metadata->light_level.max_content_light_level = read_light_level (clli);
    metadata->light_level.max_frame_average_light_level = read_light_level (clli + 4);
  }
  if (subs && check_length (subs, 1, NULL) && subs[0] <= GST_HDR_SAMPLING_420)
    header->still.sampling = subs[0];
  return TRUE;
}

static void
write_chunk (png_structp png, const gchar *type, const guint8 *data, gsize size)
{
  png_write_chunk (png, (png_const_bytep) type, data, size);
}

static void
write_mdcv (png_structp png, const GstVideoMasteringDisplayInfo *display)
{
  guint8 mdcv[MDCV_SIZE];

  for (int i = 0; i < 4; i++) {
    const GstVideoMasteringDisplayInfoCoordinates *point =
        i < 3 ? &display->display_primaries[i] : &display->white_point;

    hdr_write_word_be (mdcv + 4 * i, point->x);
    hdr_write_word_be (mdcv + 4 * i + 2, point->y);
  }
  hdr_write_dword_be (mdcv + 16, display->max_display_mastering_luminance);
  hdr_write_dword_be (mdcv + 20, display->min_display_mastering_luminance);
  write_chunk (png, "mDCV", mdcv, sizeof mdcv);
}

void
hdr_png_write_chunks (png_structp png, const HdrPngHeader *header)
{
  const GstHdrMetadata *metadata = &header->still.metadata;
  const guint8 cicp[HDR_CICP_SIZE] = { gst_video_color_primaries_to_iso (header->tag.primaries),
    gst_video_transfer_function_to_iso (header->tag.transfer), 0,
    header->tag.range == GST_VIDEO_COLOR_RANGE_0_255 };
  const guint8 intent = PNG_sRGB_INTENT_RELATIVE, sampling = header->still.sampling;

  write_chunk (png, "cICP", cicp, sizeof cicp);
  if (gst_video_colorimetry_is_equal (&header->tag, &srgb))
    write_chunk (png, "sRGB", &intent, 1);
  if (metadata->has_mastering)
    write_mdcv (png, &metadata->mastering);
  if (metadata->has_light_level) {
    guint8 clli[CLLI_SIZE];

    hdr_write_dword_be (clli, metadata->light_level.max_content_light_level * CLLI_UNITS);
    hdr_write_dword_be (clli + 4, metadata->light_level.max_frame_average_light_level * CLLI_UNITS);
    write_chunk (png, "cLLI", clli, sizeof clli);
  }
  /* By its name private and unsafe to copy: an editor that changes the picture drops it. */
  if (sampling != GST_HDR_SAMPLING_FULL)
    write_chunk (png, "suBS", &sampling, 1);
}
