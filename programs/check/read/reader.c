/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A cover need not be marked as one, and shows only by having a single picture. So every video
 * stream is measured, and the choice is made at the end. */
#include "reader.h"

#include "tags.h"
#include "track.h"

#define NOT_PROGRAMME (AV_DISPOSITION_ATTACHED_PIC | AV_DISPOSITION_TIMED_THUMBNAILS)
/* A stream with under one picture in this many of another's is its thumbnails. */
#define THUMBNAIL_RATIO 10

typedef struct {
  AVStream *stream;
  Extent extent;
  gint64 first_packet, last_packet; /* their places among all the file's packets */
  Findings *findings;               /* NULL unless it is video */
  Track *track;
} Stream;

typedef struct {
  const gchar *path;
  const Options *options;
  Source *source;
  GArray *streams;
  Extent extent;
} Reader;

static Stream *
stream_at (const Reader *self, guint index)
{
  return &g_array_index (self->streams, Stream, index);
}

/* A transport stream may add streams at any time. */
static void
add_new_streams (Reader *self)
{
  for (guint i = self->streams->len; i < self->source->format->nb_streams; i++) {
    const Stream stream = { self->source->format->streams[i] };

    g_array_append_val (self->streams, stream);
  }
}

static gboolean
is_video (const AVStream *stream)
{
  return stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
      !(stream->disposition & NOT_PROGRAMME);
}

static gboolean
has_programmes (const Reader *self)
{
  return self->source->format->nb_programs > 0;
}

/* NULL also for a stream that its programme's table no longer lists. */
static const AVProgram *
programme_of (const Reader *self, const Stream *stream)
{
  return av_find_program_from_stream (self->source->format, NULL, stream->stream->index);
}

static void
add_packet (Reader *self, AVPacket *packet)
{
  Stream *stream = stream_at (self, (guint) packet->stream_index);

  extent_add (&self->extent, stream->stream, packet);
  extent_add (&stream->extent, stream->stream, packet);
  stream->last_packet = self->extent.n_packets;
  if (!stream->track && is_video (stream->stream)) {
    stream->first_packet = stream->last_packet;
    stream->findings = findings_new (self->path);
    tags_settle_format (stream->stream, packet, stream->findings);
    stream->track = track_new (self->source, stream->stream, self->options, stream->findings);
  }
  if (stream->track)
    track_add_packet (stream->track, packet);
}

/* Whether to read on. Video may have been refused at its first picture, or may be yet to come. */
static gboolean
has_work (const Reader *self)
{
  gboolean may_come = (self->source->format->ctx_flags & AVFMTCTX_NOHEADER) != 0;

  for (guint i = 0; i < self->streams->len; i++) {
    const Stream *stream = stream_at (self, i);

    if (is_video (stream->stream) && !(stream->findings && stream->findings->error))
      return TRUE;
    may_come &= !is_video (stream->stream);
  }
  return may_come;
}

static void
read_packets (Reader *self, Findings *of_file)
{
  g_autoptr (AVPacket) packet = av_packet_alloc ();
  Source *source = self->source;

  add_new_streams (self);
  while (has_work (self) && source_read (source, packet, of_file)) {
    add_new_streams (self);
    add_packet (self, packet);
    av_packet_unref (packet);
    if (source->size > 0)
      source->progress->share = MIN ((gdouble) self->extent.end_byte / (gdouble) source->size, 1);
  }
}

/* A recording of one programme still lists the others, but has none of their packets. */
static gboolean
is_recorded (const Reader *self, const AVProgram *programme)
{
  for (guint i = 0; programme && i < programme->nb_stream_indexes; i++)
    if (programme->stream_index[i] < self->streams->len &&
        stream_at (self, programme->stream_index[i])->extent.n_packets > 0)
      return TRUE;
  return !programme;
}

static void
name_stream (const Reader *self, const Stream *stream)
{
  const AVProgram *programme = programme_of (self, stream);
  const AVDictionaryEntry *name =
      programme ? av_dict_get (programme->metadata, "service_name", NULL, 0) : NULL;

  stream->findings->stream = (StreamName){ stream->stream->index,
    has_programmes (self) ? stream->stream->id : 0, programme ? programme->program_num : 0,
    name ? g_strdup (name->value) : NULL, avcodec_get_name (stream->stream->codecpar->codec_id) };
}

/* A programme that has lost data is not whole, even if that was sound or came before its first
 * picture. */
static void
note_losses (const Reader *self, const Stream *video)
{
  for (guint i = 0; i < self->streams->len; i++) {
    const Stream *other = stream_at (self, i);

    if (complaints_show_loss (other->stream->index) &&
        programme_of (self, other) == programme_of (self, video)) {
      g_autofree gchar *text = g_strdup_printf ("stream %u has lost data", i);

      findings_set_damage (video->findings, text);
    }
  }
}

static void
close_stream (const Reader *self, Stream *stream, const Findings *of_file)
{
  if (!stream->track && is_video (stream->stream) &&
      is_recorded (self, programme_of (self, stream)))
    stream->findings = findings_new (self->path);
  if (!stream->findings)
    return;
  name_stream (self, stream);
  if (of_file->error)
    findings_set_error (stream->findings, "%s", of_file->error);
  if (stream->track)
    track_close (stream->track,
        container_promise (self->source, stream->stream, &stream->extent, &self->extent));
  container_judge (self->source, stream->stream, &self->extent, stream->findings);
  note_losses (self, stream);
  findings_conclude (stream->findings);
}

/* One picture, beside other streams that go on. */
static gboolean
is_cover (const Reader *self, const Stream *stream)
{
  return stream->extent.n_packets == 1 && !stream->findings->error &&
      self->extent.end - stream->extent.end > HDR_SECOND / 2;
}

static gboolean
is_thumbnail_of (const Stream *small, const Stream *other)
{
  const gint64 count = small->extent.n_packets;

  return count < other->extent.n_packets &&
      (count <= 1 || count * THUMBNAIL_RATIO < other->extent.n_packets);
}

static gint64
area_of (const Stream *stream)
{
  return (gint64) stream->stream->codecpar->width * stream->stream->codecpar->height;
}

static gboolean
is_default (const Stream *stream)
{
  return (stream->stream->disposition & AV_DISPOSITION_DEFAULT) != 0;
}

static gboolean
is_better (const Stream *a, const Stream *b)
{
  if (is_thumbnail_of (a, b) || is_thumbnail_of (b, a))
    return is_thumbnail_of (b, a);
  if (area_of (a) != area_of (b))
    return area_of (a) > area_of (b);
  return is_default (a) && !is_default (b);
}

/* Where a programme's video moves to another PID, each is a part of it, and neither is a rival. */
static gboolean
are_rivals (const Reader *self, const Stream *a, const Stream *b)
{
  const gboolean take_turns = a->extent.n_packets > 1 && b->extent.n_packets > 1 &&
      (a->last_packet < b->first_packet || b->last_packet < a->first_packet);

  return programme_of (self, a) == programme_of (self, b) && !(has_programmes (self) && take_turns);
}

static void
warn_of_other (Findings *findings, const Stream *other)
{
  findings_add_warning (findings,
      "It has other video, which was not checked: stream %d, %dx%d pixels.", other->stream->index,
      other->stream->codecpar->width, other->stream->codecpar->height);
}

/* Returns the Stream of each programme. */
static GPtrArray *
choose_streams (const Reader *self)
{
  GPtrArray *chosen = g_ptr_array_new ();

  for (guint i = 0; i < self->streams->len; i++) {
    Stream *stream = stream_at (self, i);
    guint place = 0;

    if (!stream->findings || is_cover (self, stream))
      continue;
    while (place < chosen->len && !are_rivals (self, stream, chosen->pdata[place]))
      place++;
    if (place == chosen->len)
      g_ptr_array_add (chosen, stream);
    else if (is_better (stream, chosen->pdata[place]))
      chosen->pdata[place] = stream;
  }
  return chosen;
}

static void
collect_findings (const Reader *self, GPtrArray *all)
{
  g_autoptr (GPtrArray) chosen = choose_streams (self);

  for (guint i = 0; i < chosen->len; i++) {
    Stream *stream = chosen->pdata[i];

    for (guint k = 0; k < self->streams->len; k++) {
      const Stream *other = stream_at (self, k);

      if (other != stream && other->extent.n_packets > 1 && is_video (other->stream) &&
          are_rivals (self, stream, other))
        warn_of_other (stream->findings, other);
    }
    stream->findings->is_one_of_several = chosen->len > 1;
    g_ptr_array_add (all, g_steal_pointer (&stream->findings));
  }
}

GPtrArray *
read_file (const gchar *path, const Options *options, Progress *progress)
{
  GPtrArray *all = g_ptr_array_new_with_free_func ((GDestroyNotify) findings_free);
  g_autoptr (Findings) of_file = findings_new (path);
  g_autoptr (GArray) streams = g_array_new (FALSE, FALSE, sizeof (Stream));
  g_auto (Source) source;
  Reader reader = { path, options, &source, streams };

  complaints_listen ();
  if (source_open (&source, path, progress, of_file))
    read_packets (&reader, of_file);
  for (guint i = 0; i < streams->len; i++)
    close_stream (&reader, stream_at (&reader, i), of_file);
  collect_findings (&reader, all);
  for (guint i = 0; i < streams->len; i++)
    g_clear_pointer (&stream_at (&reader, i)->findings, findings_free);
  if (all->len == 0) {
    findings_set_error (of_file, NO_VIDEO);
    g_ptr_array_add (all, g_steal_pointer (&of_file));
  }
  return all;
}
