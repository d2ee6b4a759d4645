/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "log/file.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "log/columns.h"

#define PIPE_WAIT_MS 500

static void
continue_file (HdrLogFile *file, off_t size)
{
  const int fd = open (file->path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  char last;

  if (fd < 0)
    return;
  file->n_missing_columns = hdr_log_count_missing_columns (fd, file->header);
  hdr_log_cut_columns (file->pending, 0, file->n_missing_columns);
  /* A power cut or a full disk can leave the last line unfinished. */
  file->pending_has_lead = pread (fd, &last, 1, size - 1) == 1 && last != '\n';
  if (file->pending_has_lead)
    g_string_prepend_c (file->pending, '\n');
  close (fd);
}

/* Returns 0 or an errno. */
static int
open_file (HdrLogFile *file)
{
  struct stat status;

  /* Without O_NONBLOCK, a pipe that nobody reads would block the thread for ever. */
  file->fd = open (file->path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC | O_NONBLOCK, 0666);
  if (file->fd < 0)
    return errno;
  if (fstat (file->fd, &status) == 0 && status.st_size > 0) {
    continue_file (file, status.st_size);
  } else {
    g_string_prepend (file->pending, file->header);
    file->pending_has_lead = true;
  }
  return 0;
}

int
hdr_log_file_write (HdrLogFile *file, gsize first_new)
{
  hdr_log_cut_columns (file->pending, first_new, file->n_missing_columns);

  int error = file->fd < 0 ? open_file (file) : 0;

  while (error == 0 && file->pending->len > 0) {
    const ssize_t written = write (file->fd, file->pending->str, file->pending->len);

    if (written > 0) {
      file->pending_has_lead = file->pending->str[written - 1] != '\n';
      g_string_erase (file->pending, 0, written);
    } else if (written < 0 && errno == EAGAIN) {
      error = poll (&(struct pollfd){ file->fd, POLLOUT }, 1, PIPE_WAIT_MS) > 0 ? 0 : EAGAIN;
    } else if (written == 0 || errno != EINTR) {
      error = written == 0 ? EIO : errno;
    }
  }
  return error;
}
