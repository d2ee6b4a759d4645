/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "source.h"

#include <errno.h>
#include <fcntl.h>
#include <libavutil/avstring.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "files/path.h"

#define BUFFER_SIZE (64 * 1024)
/* A demuxer that has read the file more often than this, with no packet to show, is in a loop. */
#define MAX_PASSES 4
#define MAX_ERRORS_IN_PLACE 100
#define MAX_EXTENSION 8

#define PLAYLISTS "hls,dash,concat,imf,sdp,vobsub,webm_dash_manifest,avisynth,vapoursynth"
/* These draw any text file as a picture. */
#define TEXT_ART "tty,bin,xbin,adf,idf"

static gint
on_read (gpointer data, guint8 *buffer, gint size)
{
  Source *self = data;
  const gssize count = read (self->fd, buffer, (gsize) size);

  if (count < 0) {
    self->read_errno = errno;
    return AVERROR (errno);
  }
  self->n_bytes_read += count;
  if (count > 0 && (self->size == 0 || self->n_bytes_read / MAX_PASSES < self->size))
    progress_step (self->progress);
  return count > 0 ? (gint) count : AVERROR_EOF;
}

static gint64
on_seek (gpointer data, gint64 offset, gint whence)
{
  const Source *self = data;
  const gint64 result =
      whence & AVSEEK_SIZE ? self->size : lseek (self->fd, offset, whence & ~AVSEEK_FORCE);

  return result < 0 ? AVERROR (errno) : result;
}

static gboolean
open_file (Source *self, const gchar *path, Findings *findings)
{
  struct stat status;

  self->fd = open (path, O_RDONLY | O_CLOEXEC);
  if (self->fd < 0 || fstat (self->fd, &status) != 0)
    return findings_set_error (findings, "%s.", g_strerror (errno));
  if (S_ISDIR (status.st_mode))
    return findings_set_error (findings, "It is a folder. Name the files in it.");
  self->size = S_ISREG (status.st_mode) ? status.st_size : 0;

  guint8 *buffer = av_malloc (BUFFER_SIZE);

  if (buffer)
    self->io = avio_alloc_context (
        buffer, BUFFER_SIZE, FALSE, self, on_read, NULL, self->size > 0 ? on_seek : NULL);
  self->format = avformat_alloc_context ();
  return (self->io && self->format) || findings_set_error (findings, NO_MEMORY);
}

/* FFmpeg is told only the extension, since it would read a name as a protocol or a pattern. */
static gchar *
name_for_probing (const gchar *path)
{
  const gchar *dot = strrchr (path, '.');
  g_autofree gchar *extension = g_strndup (dot ? dot + 1 : "", MAX_EXTENSION);

  return g_strconcat (
      "file.", g_strcanon (extension, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS, '_'), NULL);
}

/* Always FALSE. */
static gboolean
explain_failure (const Source *self, gint code, Findings *findings)
{
  if (self->read_errno)
    return findings_set_error (findings, "It cannot be read: %s.", g_strerror (self->read_errno));
  if (complaints_show_no_memory (code))
    return findings_set_error (findings, NO_MEMORY);
  if (self->n_bytes_read == 0)
    return findings_set_error (findings, "It is empty. Copy or fetch it again.");
  return findings_set_error (findings,
      "It is damaged or cut short, or is not a kind of file that FFmpeg knows (%s). Copy or fetch "
      "it again.",
      complaint_is_made (&self->complaint) ? self->complaint.text : av_err2str (code));
}

static gboolean
read_header (Source *self, const gchar *path, Findings *findings)
{
  g_autofree gchar *name = name_for_probing (path);
  const AVInputFormat *demuxer = NULL;
  gint code = av_probe_input_buffer2 (self->io, &demuxer, name, NULL, 0, 0);

  if (code < 0)
    return explain_failure (self, code, findings);
  if (av_match_name (demuxer->name, PLAYLISTS))
    return findings_set_error (findings,
        "It is a playlist (%s), and what it points to is not opened. Name the media files.",
        demuxer->name);
  if (av_match_name (demuxer->name, TEXT_ART))
    return findings_set_error (findings, NO_VIDEO);

  self->format->pb = self->io;
  self->format->opaque = &self->complaint;
  /* Whatever a demuxer might open goes through a protocol, and none is allowed. */
  self->format->protocol_whitelist = av_strdup ("none");
  /* This has AVI read by its index, without which the pictures after a hole lose their times. */
  if (g_str_equal (demuxer->name, "avi") && self->size > 0)
    self->format->flags |= AVFMT_FLAG_SORT_DTS;
  code = self->format->protocol_whitelist ? avformat_open_input (&self->format, name, demuxer, NULL)
                                          : AVERROR (ENOMEM);
  if (code < 0)
    return explain_failure (self, code, findings);
  /* Whole files have faults in parts of the header that do not matter, such as chapters. */
  self->complaint = (Complaint){ 0 };
  return TRUE;
}

static void
free_header (gpointer data)
{
  AVCodecParameters *header = data;

  avcodec_parameters_free (&header);
}

static gboolean
probe_streams (Source *self, Findings *findings)
{
  for (guint i = 0; i < self->format->nb_streams; i++) {
    AVCodecParameters *header = avcodec_parameters_alloc ();

    g_ptr_array_add (self->headers, header);
    if (!header || avcodec_parameters_copy (header, self->format->streams[i]->codecpar) < 0)
      return findings_set_error (findings, NO_MEMORY);
  }

  /* Probing would decode the whole picture, which the plugin's own decoder then does again. */
  if (g_str_equal (self->format->iformat->name, "exr_pipe"))
    return TRUE;

  /* Any other failure shows again, with its cause, when the pictures are decoded. */
  const gint code = avformat_find_stream_info (self->format, NULL);

  return !complaints_show_no_memory (code) || findings_set_error (findings, NO_MEMORY);
}

gboolean
source_open (Source *self, const gchar *path, Progress *progress, Findings *findings)
{
  g_autofree gchar *resolved = hdr_path_from_location (path);

  *self = (Source){ .progress = progress, .headers = g_ptr_array_new_with_free_func (free_header) };
  return open_file (self, resolved, findings) && read_header (self, resolved, findings) &&
      probe_streams (self, findings);
}

void
source_clear (Source *self)
{
  avformat_close_input (&self->format);
  if (self->io)
    av_freep (&self->io->buffer);
  avio_context_free (&self->io);
  g_ptr_array_unref (self->headers);
  if (self->fd >= 0)
    close (self->fd);
}

gboolean
source_read (Source *self, AVPacket *packet, Findings *findings)
{
  gint64 furthest = avio_tell (self->io);

  for (gint n_errors = 0; n_errors < MAX_ERRORS_IN_PLACE; n_errors++) {
    const gint code = av_read_frame (self->format, packet);

    if (self->read_errno || complaints_show_no_memory (code))
      return explain_failure (self, code, findings);
    if (code == AVERROR_EOF)
      return FALSE;
    if (code >= 0) {
      progress_step (self->progress);
      return TRUE;
    }
    if (code != AVERROR (EAGAIN))
      complaint_make (&self->complaint, av_err2str (code));
    if (avio_tell (self->io) > furthest) {
      furthest = avio_tell (self->io);
      n_errors = 0;
    }
  }
  complaint_make (&self->complaint, "the demuxer cannot go on");
  return FALSE;
}

gboolean
is_all_zeros (const guint8 *bytes, gsize count)
{
  return count > 0 && bytes[0] == 0 && memcmp (bytes, bytes + 1, count - 1) == 0;
}

const AVCodecParameters *
source_header (const Source *self, const AVStream *stream)
{
  return (guint) stream->index < self->headers->len ? self->headers->pdata[stream->index] : NULL;
}

gboolean
source_peek (const Source *self, gint64 offset, guint8 *bytes, gsize count)
{
  return offset >= 0 && pread (self->fd, bytes, count, offset) == (gssize) count;
}
