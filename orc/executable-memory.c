/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "executable-memory.h"

#ifdef __linux__

#include <fcntl.h>
#include <glib.h>
#include <sys/mman.h>
#include <unistd.h>

#define REGION_SIZE 65536 /* what ORC asks for at a time */

static bool
can_map (int protection, int flags, int fd)
{
  void *region = mmap (NULL, REGION_SIZE, protection, flags, fd, 0);

  return region != MAP_FAILED && munmap (region, REGION_SIZE) == 0;
}

static bool
can_run_file_in (const char *folder)
{
  if (!folder)
    return false;

  g_autofree char *path = g_strconcat (folder, "/gst-hdr.XXXXXX", NULL);
  const int fd = g_mkstemp_full (path, O_RDWR | O_CLOEXEC, 0600);

  if (fd < 0)
    return false;
  unlink (path);

  const bool can = ftruncate (fd, REGION_SIZE) == 0 &&
      can_map (PROT_READ | PROT_EXEC, MAP_SHARED, fd) &&
      can_map (PROT_READ | PROT_WRITE, MAP_SHARED, fd);

  close (fd);
  return can;
}

/* The places that ORC tries. */
bool
hdr_orc_has_executable_memory (void)
{
  return can_run_file_in (g_getenv ("XDG_RUNTIME_DIR")) || can_run_file_in (g_getenv ("HOME")) ||
      can_run_file_in (g_getenv ("TMPDIR")) || can_run_file_in ("/tmp") ||
      can_map (PROT_READ | PROT_WRITE | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1);
}

#else

bool
hdr_orc_has_executable_memory (void)
{
  return true;
}

#endif
