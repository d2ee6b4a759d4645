/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cube/reader.h"
#include "files/path.h"

static void
set_system_error (GError **error, const char *name, int code)
{
  g_set_error (error, HDR_CUBE_ERROR, code == ENOENT ? HDR_CUBE_ERROR_NOT_FOUND : HDR_CUBE_ERROR_IO,
      "%s: %s", name, g_strerror (code));
}

HdrCube *
hdr_cube_load (const char *location, const gint *cancelled, GError **error)
{
  g_autofree char *path = hdr_path_from_location (location);
  g_autofree char *name = g_filename_display_name (path);
  /* Without O_NONBLOCK, opening a pipe would wait for a writer. */
  int descriptor = open (path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  FILE *file = descriptor < 0 ? NULL : fdopen (descriptor, "rb");
  HdrCube *cube = NULL;
  struct stat status;

  if (!file || fstat (descriptor, &status) != 0) {
    set_system_error (error, name, errno);
  } else if (!S_ISREG (status.st_mode)) {
    g_set_error (error, HDR_CUBE_ERROR, HDR_CUBE_ERROR_IO, "%s: not a regular file", name);
  } else if (status.st_size > HDR_CUBE_MAX_FILE_BYTES) {
    g_set_error (error, HDR_CUBE_ERROR, HDR_CUBE_ERROR_INVALID,
        "%s: the file is larger than the limit of %d MiB", name, HDR_CUBE_MAX_FILE_BYTES >> 20);
  } else {
    cube = hdr_cube_read (file, name, cancelled, error);
  }

  if (file)
    fclose (file);
  else if (descriptor >= 0)
    close (descriptor);
  return cube;
}
