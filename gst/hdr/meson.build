element_sources = files(
  'base/gsthdrallocation.c',
  'base/gsthdrconverter.c',
  'base/gsthdrenums.c',
  'base/gsthdrfilter-properties.c',
  'base/gsthdrfilter.c',
  'base/gsthdrframe.c',
  'base/gsthdrmetadata.c',
  'base/gsthdrnegotiation.c',
  'base/gsthdroffer.c',
  'base/gsthdrsettings.c',
  'base/gsthdrstream.c',
  'base/gsthdrtag.c',
  'convert/gsthdrcurves.c',
  'convert/gsthdrfollower.c',
  'convert/gsthdrgamma.c',
  'convert/gsthdrmap.c',
  'convert/gsthdrtranscode.c',
  'interlace/gstinterlacefilter.c',
  'lut/gsthdrlut.c',
  'lut/gsthdrlutconversion.c',
  'lut/gsthdrlutstore.c',
  'meter/gsthdrmeter.c',
  'meter/gsthdrmetermessages.c',
  'meter/gsthdrmonitor.c',
  'sources/gsthdrbars.c',
  'sources/gsthdrpatterncache.c',
  'sources/gsthdrpatterncaps.c',
  'sources/gsthdrpatternsrc.c',
  'sources/gstpluge.c',
  'stills/gsthdrsplitter.c',
  'stills/gsthdrstill.c',
  'stills/gsthdrstilldec-output.c',
  'stills/gsthdrstilldec.c',
  'stills/gsthdrstillenc.c',
  'stills/limited-rgb.c',
)
element_deps = [core_dep, gst_dep, gst_base_dep, gst_video_dep]

if cairo_dep.found()
  element_deps += cairo_dep
  element_sources += files(
    'scope/axis.c',
    'scope/banners.c',
    'scope/canvas.c',
    'scope/gsthdrscope.c',
    'scope/gsthdrscopecaps.c',
    'scope/preview.c',
    'scope/view-brightness.c',
    'scope/view-false-color.c',
    'scope/view-waveform.c',
    'scope/view-zebra.c',
  )
endif

if png_dep.found()
  element_deps += png_dep
  element_sources += files(
    'png/gsthdrpngdec.c',
    'png/gsthdrpngenc.c',
    'png/png-chunks.c',
    'png/png-file.c',
  )
endif

if openexr_dep.found()
  element_deps += openexr_dep
  element_sources += files(
    'exr/exr-context.c',
    'exr/exr-header.c',
    'exr/exr-layer.c',
    'exr/exr-light.c',
    'exr/exr-measure.c',
    'exr/exr-read.c',
    'exr/exr-write.c',
    'exr/extended-pq.c',
    'exr/gsthdrexrdec.c',
    'exr/gsthdrexrenc.c',
  )
endif
