#!/bin/sh
# SPDX-License-Identifier: LGPL-2.1-or-later
# Draws the pictures in docs/line-up.md:  meson devenv -C build ../tools/docs/line-up.sh
set -eu
cd "$(dirname "$0")/../../docs/images"

# Takes the source, the file, and the 8-bit codes to show as black and white.
draw() {
  gst-launch-1.0 -q "$1" signal=sdr num-buffers=1 \
    ! 'video/x-raw,format=RGB,width=640,height=360,colorimetry=(string)2:1:5:1' ! fdsink |
    convert -size 640x360 -depth 8 rgb:- -level "$(($3 * 257)),$(($4 * 257))" -strip "$2"
}

draw hdrbars bars.png 16 235
draw pluge pluge.png 10 34
gst-launch-1.0 -q hdrbars pattern=conversion sync-flash=true num-buffers=1 \
  ! video/x-raw,format=Y444_10LE,width=640,height=360 ! hdrmap target=sdr dither=none \
  ! video/x-raw,format=RGB ! fdsink | convert -size 640x360 -depth 8 rgb:- -strip conversion.png
