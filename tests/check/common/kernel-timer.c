/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "kernel-timer.h"

#include <time.h>

#include "kernels/denormals.h"
#include "rows/packing.h"

/* The best of many short batches is steady on a busy machine. */
#define BATCH 16
#define N_BATCHES 100
#define PAIRS (HDR_TILE_PIXELS / 2)

static HdrTile tile;

static gint64
now (void)
{
  struct timespec time;

  clock_gettime (CLOCK_MONOTONIC, &time);
  return time.tv_sec * G_GINT64_CONSTANT (1000000000) + time.tv_nsec;
}

KernelTimer
kernel_timer_start (const char *format, ...)
{
  KernelTimer timer = { .best = G_MAXINT64 };
  va_list arguments;

  va_start (arguments, format);
  g_vsnprintf (timer.label, sizeof timer.label, format, arguments);
  va_end (arguments);
  return timer;
}

gboolean
kernel_timer_next (KernelTimer *timer, const HdrKernels *kernels)
{
  const int call = timer->n_calls++;

  if (call == 0 && !g_getenv ("GST_HDR_TIME_KERNELS"))
    return FALSE;
  if (call % BATCH == 0) {
    const gint64 time = now ();

    if (call > 0)
      timer->best = MIN (timer->best, time - timer->start);
    timer->start = time;
  }
  if (call < BATCH * N_BATCHES)
    return TRUE;
  g_print ("%-7s %-28s %6.3f ns a pixel\n", kernels->name, timer->label,
      (double) timer->best / (BATCH * HDR_TILE_PIXELS));
  return FALSE;
}

void
time_format (const HdrKernels *kernels, const HdrFormat *format)
{
  HdrFrame frame = { format, HDR_TILE_PIXELS, 1 };
  HdrRow row = hdr_row_alloc (HDR_TILE_PIXELS);

  for (int plane = 0; plane < hdr_format_n_planes (format); plane++)
    frame.data[plane] = g_malloc0 (hdr_format_row_bytes (format, plane, frame.width));
  TIME_KERNEL (kernels, "unpack %s", format->name)
    hdr_row_unpack (kernels, &frame, 0, HDR_ROW_COLOR, &row);
  TIME_KERNEL (kernels, "pack %s", format->name)
    hdr_row_pack (kernels, &frame, 0, HDR_ROW_COLOR, &row);
  for (gsize plane = 0; plane < G_N_ELEMENTS (frame.data); plane++)
    g_free (frame.data[plane]);
  hdr_row_free (&row);
}

static void
time_shortcuts (const HdrKernels *kernels, const HdrRow *row)
{
  const HdrShortcuts *shortcuts = &kernels->shortcuts;
  const uint16_t *const *codes = (const uint16_t *const *) row->codes;
  const HdrDequantizer dequantizers[3] = { { 1 }, { 1 }, { 1 } };
  const HdrQuantizer quantizers[3] = { { 0, 4, 1019 }, { 0, 4, 1019 }, { 0, 4, 1019 } };
  const HdrMatrixStep matrix = { 0 };

  if (shortcuts->load_rgb)
    TIME_KERNEL (kernels, "load_rgb")
      shortcuts->load_rgb (&tile, codes, PAIRS, PAIRS, dequantizers, &matrix);
  if (shortcuts->load_site_rgb)
    TIME_KERNEL (kernels, "load_site_rgb")
      shortcuts->load_site_rgb (&tile, codes, codes[3], 4, PAIRS, dequantizers, &matrix);
  if (shortcuts->store_ycbcr)
    TIME_KERNEL (kernels, "store_ycbcr")
      shortcuts->store_ycbcr (row->codes, &tile, PAIRS, quantizers, &matrix);
}

void
time_tile_kernels (const HdrKernels *kernels)
{
  const HdrDequantizer dequantizer = { 1 };
  const HdrQuantizer quantizer = { 0, 4, 1019 };
  const float *const rgb[3] = { tile.plane[0], tile.plane[1], tile.plane[2] };
  float *even = tile.plane[0], *odd = even + PAIRS;
  HdrRow row = hdr_row_alloc (HDR_TILE_PIXELS);
  HdrLightTotals totals = { 0 };

  TIME_KERNEL (kernels, "blend")
    kernels->row.blend (row.codes[2], row.codes[0], row.codes[1], 3, HDR_TILE_PIXELS);
  TIME_KERNEL (kernels, "load_full")
    kernels->tile.load_full (even, odd, row.codes[0], PAIRS, &dequantizer);
  TIME_KERNEL (kernels, "load_cosited")
    kernels->tile.load_cosited (even, odd, row.codes[0], PAIRS, &dequantizer);
  TIME_KERNEL (kernels, "load_centered")
    kernels->tile.load_centered (even, odd, row.codes[0], PAIRS, &dequantizer);
  TIME_KERNEL (kernels, "store_full")
    kernels->tile.store_full (row.codes[0], even, odd, PAIRS, &quantizer);
  TIME_KERNEL (kernels, "store_half")
    kernels->tile.store_half (row.codes[0], even, PAIRS, &quantizer);
  TIME_KERNEL (kernels, "total_light")
    kernels->total_light (&totals, rgb, HDR_TILE_PIXELS, (const float[3]){ 1, 1, 1 }, 1);
  time_shortcuts (kernels, &row);
  hdr_row_free (&row);
}

/* A step runs on its own result, which may shrink to nothing. */
void
time_step (const HdrKernels *kernels, const HdrStep *step, const HdrTile *input)
{
  const HdrFloatMode mode = hdr_flush_denormals ();

  tile = *input;
  TIME_KERNEL (kernels, "%s", hdr_op_name (step->op))
    step->run (step, &tile, HDR_TILE_PIXELS);
  hdr_restore_float_mode (mode);
}
