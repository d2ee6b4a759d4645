/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <errno.h>
#include <sys/stat.h>

#include "cube/reader.h"
#include "files/path.h"

HdrCube *
hdr_cube_load (const char *location, const gint *cancelled, GError **error)
{
  g_autofree char *path = hdr_path_from_location (location);
  g_autofree char *name = g_filename_display_name (path);
  g_autofree char *bytes = NULL;
  g_autoptr (GError) cause = NULL;
  struct stat status;
  gsize size;

  if (stat (path, &status) != 0) {
    const int code = errno;

    g_set_error (error, HDR_CUBE_ERROR,
        code == ENOENT ? HDR_CUBE_ERROR_NOT_FOUND : HDR_CUBE_ERROR_IO, "%s: %s", name,
        g_strerror (code));
  } else if (!S_ISREG (status.st_mode)) {
    /* Reading a pipe or a device might never end. */
    g_set_error (error, HDR_CUBE_ERROR, HDR_CUBE_ERROR_IO, "%s: not a regular file", name);
  } else if (status.st_size > HDR_CUBE_MAX_FILE_BYTES) {
    g_set_error (error, HDR_CUBE_ERROR, HDR_CUBE_ERROR_INVALID,
        "%s: the file is larger than the limit of %d MiB", name, HDR_CUBE_MAX_FILE_BYTES >> 20);
  } else if (!g_file_get_contents (path, &bytes, &size, &cause)) {
    g_set_error_literal (error, HDR_CUBE_ERROR, HDR_CUBE_ERROR_IO, cause->message);
  } else {
    return hdr_cube_read (bytes, size, name, cancelled, error);
  }
  return NULL;
}
