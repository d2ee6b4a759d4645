#!/bin/sh
# SPDX-License-Identifier: LGPL-2.1-or-later
# Draws the pictures in docs/scope.md:  meson devenv -C build ../tools/docs/scope.sh
set -eu
cd "$(dirname "$0")/../../docs/images"

hd='video/x-raw,format=I422_10LE,width=1920,height=1080,framerate=25/1,interlace-mode=progressive'
bars="hdrbars num-buffers=1 ! $hd"

# Takes the file's name, a source and the scope's properties, and keeps the last picture.
draw() {
  # shellcheck disable=SC2086 # a launch description is split into words
  gst-launch-1.0 -q $2 ! timecodestamper ! hdrscope label=CAM-1 $3 \
    ! video/x-raw,format=RGB,width=640,height=360 ! fdsink | tail -c $((640 * 360 * 3)) |
    convert -size 640x360 -depth 8 rgb:- +dither -colors 128 -strip "PNG8:scope-$1.png"
}

# A minute of greys that ends on bars, at five frames a second.
minute=
for level in 40 50 52 15 70 45 30; do
  minute="$minute hdrbars pattern=flat level=$level num-buffers=38 ! join."
done
minute="$minute hdrbars num-buffers=34 ! join. concat name=join"
minute="$minute ! video/x-raw,format=I422_10LE,width=640,height=360,framerate=5/1"

draw quad "$minute" mode=quad
draw brightness "$minute" mode=brightness
draw waveform "$bars" mode=waveform
draw black-zoom "pluge signal=hlg num-buffers=1 ! $hd" "mode=waveform zoom=black"
draw parade "$bars" mode=parade
draw vectorscope "$bars" mode=vectorscope
draw cie "$bars" mode=cie
draw false-color "$bars" "mode=false-color false-color-scale=fine"
draw zebra "$bars" "mode=zebra zebra-level=74 r103=true"
# The scope's first frame, since no picture comes.
timeout 5 gst-launch-1.0 -q hdrbars is-live=true ! valve drop=true ! hdrscope label=CAM-1 \
  ! video/x-raw,format=RGB,width=640,height=360 ! fdsink | head -c $((640 * 360 * 3)) |
  convert -size 640x360 -depth 8 rgb:- +dither -colors 128 -strip PNG8:scope-no-signal.png
