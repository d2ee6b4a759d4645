/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Takes every measurement of a picture that the options ask for. One that is off holds no memory
 * and takes no time. */
#pragma once

#include "measure/light.h"
#include "measure/timeline.h"

/* Where in the stream something happened. Unknown times are HDR_TIME_NONE. */
typedef struct {
  uint64_t timestamp, stream_time, running_time, duration;
  char timecode[24]; /* empty if there is none */
} HdrStamp;

typedef struct {
  HdrFrameTime time;
  HdrStamp stamp;
  double rate; /* of the stream's timestamps to its running time */
  HdrLight light;
  HdrRect area;                    /* that was measured, in the frame's pixels */
  double out_of_range, flash_area; /* percent; NAN if they are not measured */
  bool is_black, is_unchanged;
} HdrMeasuredFrame;

typedef enum {
  HDR_AREA_FULL,
  HDR_AREA_AUTO,
  HDR_AREA_FIXED,
} HdrAreaMode;

typedef struct {
  const HdrKernels *kernels;
  HdrEngine *engine;
  const HdrFormat *format;
  HdrColorimetry signal;
  bool is_srgb;
  HdrDisplay display;

  HdrAreaMode area_mode;
  HdrRect area; /* if it is fixed; a picture that cannot hold it is measured whole */
  int row_step;
  bool r103, robust_peak, flash, black, freeze;
} HdrAnalyserOptions;

typedef struct HdrAnalyser HdrAnalyser;

HdrAnalyser *hdr_analyser_new (void);
void hdr_analyser_free (HdrAnalyser *analyser);
/* Measures that stay on keep what they have seen. */
void hdr_analyser_configure (HdrAnalyser *analyser, const HdrAnalyserOptions *options);
/* The next picture does not follow the last. */
void hdr_analyser_interrupt (HdrAnalyser *analyser);
/* Fills in all of `result` but its time and stamp. `observer` may be NULL. */
void hdr_analyser_measure (HdrAnalyser *analyser, const HdrFrame *picture, bool bottom_field_first,
    HdrPlacement place, const HdrLightObserver *observer, HdrMeasuredFrame *result);
/* Turns the last picture's `result` into that of a repeat of it, which starts at `time`. */
void hdr_analyser_repeat (HdrAnalyser *analyser, int64_t time, HdrMeasuredFrame *result);

/* Reads "full", "auto" or "x,y,width,height". No text is "full". */
bool hdr_area_parse (const char *text, HdrAreaMode *mode, HdrRect *area);
