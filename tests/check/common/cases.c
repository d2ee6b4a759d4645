/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "cases.h"

static TestCase cases[256];
static int n_cases;

static void
add (const char *group, const char *in, const char *out, const char *element, const char *options)
{
  g_assert (n_cases < (int) G_N_ELEMENTS (cases));
  TestCase *added = &cases[n_cases++];

  *added = (TestCase){ group, "", in, out };
  g_snprintf (added->description, sizeof added->description, "%s %s", element, options);
}

static void
add_transcoding (void)
{
  const char *element = "hdrtranscode";

  add ("PQ and HLG", TAG_HLG, TAG_PQ, element, "");
  add ("PQ and HLG", TAG_PQ, TAG_HLG, element, "");
  add ("PQ and HLG", TAG_HLG, TAG_PQ, "hdrmap", "");
  add ("PQ and HLG", TAG_PQ, TAG_HLG, "hdrmap", "source-peak=4000");
  add ("PQ and HLG", TAG_HLG, TAG_PQ, element, "peak=4000");
  add ("PQ and HLG", TAG_HLG, TAG_PQ, element, "peak=400");
  add ("PQ and HLG", TAG_HLG, TAG_PQ, element, "gain=0.5");
  add ("PQ and HLG", TAG_PQ, TAG_HLG, element, "peak=2000 limit=clip");
  add ("PQ and HLG", TAG_PQ, TAG_HLG, element, "gain=2 source-peak=1000");
  add ("PQ and HLG", TAG_PQ, TAG_PQ, element, "gain=1.5");
  add ("PQ and HLG", TAG_PQ, TAG_PQ, element, "limit=clip peak=600");
  add ("PQ and HLG", TAG_HLG, TAG_PQ, element, "sub-blacks=clip");
  add ("PQ and HLG", TAG_PQ, TAG_HLG, element, "sub-blacks=clip");
  for (int limit = REF_LIMIT_MAX_RGB; ref_limit_names[limit]; limit++) {
    g_autofree char *limited = g_strconcat ("hdrtranscode limit=", ref_limit_names[limit], NULL);

    add ("EETF", TAG_PQ, TAG_HLG, limited, "");
    add ("EETF", TAG_PQ, TAG_PQ, limited, "source-peak=4000 peak=600");
    add ("EETF", TAG_PQ, TAG_PQ, limited, "source-peak=1000 peak=203 source-black=0.005 black=0.1");
    add ("EETF", TAG_PQ, TAG_HLG, limited, "source-peak=2000 source-black=0.05 gain=1.2");
    add ("EETF", TAG_HLG, TAG_PQ, limited, "gain=2");
  }
}

static void
add_method (RefMethod method)
{
  const char *group = ref_method_names[method];
  g_autofree char *element = g_strconcat ("hdrmap method=", group, NULL);

  add (group, TAG_SDR, TAG_HLG, element, "");
  add (group, TAG_SDR, TAG_PQ, element, "");
  add (group, TAG_HLG, TAG_SDR, element, "");
  add (group, TAG_PQ, TAG_SDR, element, "");
  add (group, TAG_SDR_2020, TAG_HLG, element, "sub-blacks=clip");
  add (group, TAG_HLG, TAG_SDR_2020, element, "sub-blacks=clip");
  if (method <= REF_SIMPLIFIED) {
    add (group, TAG_SDR, TAG_HLG, element, "expand=true");
    add (group, TAG_SDR, TAG_PQ, element, "expand=true reference-white=300");
    add (group, TAG_HLG, TAG_SDR, element, "highlights=clip");
    add (group, TAG_PQ, TAG_SDR, element,
        "source-peak=4000 reference-white=100 sdr-white=90 sdr-peak=109 highlight-desaturation=1");
  } else {
    add (group, TAG_HLG, TAG_SDR, element, "sdr-white=80 sdr-peak=100 highlights=clip");
  }
}

static void
add_encodings (void)
{
  add ("ICtCp", TAG_HLG, TAG_PQ_ICTCP, "hdrtranscode", "output-matrix=ictcp");
  add ("ICtCp", TAG_PQ, TAG_HLG_ICTCP, "hdrtranscode", "output-matrix=ictcp");
  add ("ICtCp", TAG_PQ, TAG_PQ_ICTCP, "hdrtranscode", "output-matrix=ictcp");
  add ("ICtCp", TAG_SDR, TAG_HLG_ICTCP, "hdrmap", "output-matrix=ictcp");
  add ("ICtCp", TAG_HLG_ICTCP, TAG_PQ, "hdrtranscode", "input-matrix=ictcp");
  add ("ICtCp", TAG_HLG_ICTCP, TAG_HLG, "hdrtranscode", "input-matrix=ictcp output-matrix=bt2020");
  add ("ICtCp", TAG_PQ_ICTCP, TAG_HLG, "hdrtranscode", "input-matrix=ictcp");
  add ("ICtCp", TAG_PQ_ICTCP, TAG_SDR, "hdrmap", "input-matrix=ictcp");
  add ("ICtCp", TAG_PQ_ICTCP, TAG_PQ_ICTCP, "hdrtranscode",
      "input-matrix=ictcp output-matrix=ictcp limit=ictcp");

  add ("full range and RGB", "1:6:15:7", "1:6:14:7", "hdrtranscode", "");
  add ("full range and RGB", "1:1:14:7", TAG_HLG, "hdrtranscode", "");
  add ("full range and RGB", TAG_HLG, "2:1:14:7", "hdrtranscode", "");
  add ("full range and RGB", "2:1:15:7", "1:1:14:7", "hdrtranscode", "");
  add ("full range and RGB", "sRGB", TAG_HLG, "hdrmap", "");
  add ("full range and RGB", TAG_HLG, "1:3:5:1", "hdrmap", "");
  add ("full range and RGB", TAG_PQ, "sRGB", "hdrmap", "");
}

static void
add_gamuts (void)
{
  const char *group = "primaries and gamut";

  add (group, TAG_SDR, TAG_SDR_2020, "hdrmap", "");
  add (group, TAG_SDR_2020, TAG_SDR, "hdrmap", "");
  add (group, "bt601", TAG_SDR, "hdrmap", "");
  add (group, "bt601", TAG_HLG, "hdrmap", "");
  add (group, "2:4:5:3", TAG_PQ, "hdrmap", "");   /* 625-line BT.601 */
  add (group, "2:4:7:1", TAG_HLG, "hdrmap", "");  /* graphics through videoconvert */
  add (group, "2:3:5:11", TAG_HLG, "hdrmap", ""); /* P3 D65 */
  add (group, "2:6:14:11", TAG_HLG, "hdrtranscode", "");
  add (group, "2:6:14:11", TAG_SDR, "hdrmap", "");
  add (group, "2:3:15:1", TAG_PQ, "hdrtranscode", "");
  add (group, TAG_HLG, "bt601", "hdrmap", "");
  add (group, TAG_SDR, TAG_HLG, "hdrmap", "input-primaries=\"0.66,0.32,0.25,0.65,0.14,0.05\"");
  add (group, TAG_HLG, TAG_SDR, "hdrmap", "highlight-desaturation=0");
  add (group, TAG_HLG, TAG_SDR, "hdrmap", "gamut=desaturate");
  add (group, TAG_PQ, TAG_SDR, "hdrmap", "gamut=desaturate method=scene-light");
  add (group, TAG_HLG, TAG_SDR, "hdrmap", "gamut=desaturate method=bt2446c");
  add (group, TAG_SDR_2020, TAG_SDR, "hdrmap", "gamut=desaturate");
}

static void
add_soft_gamut (void)
{
  const char *group = "soft gamut", *element = "hdrmap gamut=soft";

  add (group, TAG_HLG, TAG_SDR, element, "");
  add (group, TAG_PQ, TAG_SDR, element, "method=gamma-adjusted source-peak=4000");
  add (group, TAG_HLG, TAG_SDR, element, "method=scene-light highlights=clip");
  add (group, TAG_HLG, TAG_SDR, element, "method=bt2446c");
  add (group, TAG_HLG, TAG_SDR, element, "method=cmg");
  add (group, TAG_SDR_2020, TAG_SDR, element, "");
}

static void
add_painting (void)
{
  static const char *const signals[] = { TAG_SDR, TAG_HLG, TAG_PQ };
  const char *group = "painting";

  for (gsize i = 0; i < G_N_ELEMENTS (signals); i++) {
    add (group, signals[i], signals[i], "hdrpaint", "exposure=0.7 saturation=0.6 black=-2");
    add (group, signals[i], signals[i], "hdrpaint", "exposure=-1 contrast=0.8");
    add (group, signals[i], signals[i], "hdrpaint",
        "exposure=0.3 red-gain=1.1 green-gain=0.98 blue-gain=0.9 black=2 contrast=1.2 "
        "saturation=1.3 hue=8");
  }
  add (group, "bt601", "bt601", "hdrpaint", "hue=-120");
  add (group, "sRGB", "sRGB", "hdrpaint", "black=20 contrast=2");
  add (group, TAG_HLG, TAG_HLG, "hdrpaint", "exposure=-6 contrast=0.5 saturation=4");
  add (group, TAG_PQ, TAG_PQ, "hdrpaint", "exposure=6 saturation=0");

  group = "exchange";
  add (group, TAG_SDR, TAG_SDR, "hdrgamma", "exchange=203-to-100 exchange-gamma=1.15");
  add (group, TAG_SDR, TAG_SDR, "hdrgamma", "exchange=203-to-100 exchange-key=max-rgb");
  add (group, TAG_SDR_2020, TAG_SDR_2020, "hdrgamma",
      "exchange=100-to-203 exchange-key=max-rgb exchange-gamma=1.5");
}

static void
add_slog3 (void)
{
  const char *group = "S-Log3", *element = "hdrmap input=slog3";

  add (group, TAG_HLG, TAG_HLG, element, "");
  add (group, TAG_HLG, TAG_SDR, element, "method=scene-light");
  add (group, "1:6:15:7", TAG_PQ, element, "sub-blacks=clip");
  add (group, "1:1:15:7", TAG_HLG, element, "input-primaries=s-gamut3");
  add (group, TAG_HLG, TAG_SDR, element, "input-primaries=s-gamut3-cine gamut=soft");
}

static void
add_legalizer (void)
{
  const char *group = "legaliser";

  add (group, TAG_SDR, "2:4:5:1", "hdrmap", "legalize=r103");
  add (group, TAG_HLG, TAG_SDR, "hdrmap", "legalize=r103 method=bt2446c");
  add (group, TAG_HLG, "2:1:5:1", "hdrmap", "legalize=nominal");
  add (group, TAG_PQ, TAG_HLG, "hdrtranscode", "legalize=nominal");
  add (group, TAG_SDR, TAG_SDR, "hdrgamma", "legalize=r103 exchange=203-to-100");
  add (group, "1:6:14:7", "1:6:14:7", "hdrpaint", "legalize=nominal black=-3 exposure=-0.5");
}

/* The ends of the properties' ranges. */
static void
add_extreme_settings (void)
{
  const char *group = "extreme settings";

  add (group, TAG_HLG, TAG_PQ, "hdrtranscode", "peak=10000");
  add (group, TAG_HLG, TAG_PQ, "hdrtranscode", "peak=100 gain=0.01");
  add (group, TAG_PQ, TAG_HLG, "hdrtranscode", "peak=100 source-peak=10000");
  add (group, TAG_PQ, TAG_HLG, "hdrtranscode", "peak=10000 gain=100");
  add (group, TAG_HLG, TAG_HLG, "hdrtranscode", "gain=100 limit=rgb");
  add (group, TAG_PQ, TAG_PQ, "hdrtranscode", "limit=rgb peak=100 black=10");
  add (group, TAG_PQ, TAG_PQ, "hdrtranscode", "limit=max-rgb source-black=10");
  add (group, TAG_HLG, TAG_SDR, "hdrmap", "sdr-white=100 sdr-peak=100 reference-white=400");
  add (group, TAG_PQ, TAG_SDR, "hdrmap",
      "sdr-white=80 sdr-peak=100 reference-white=100 source-peak=10000");
  add (group, TAG_PQ, TAG_SDR, "hdrmap", "source-peak=1");
  add (group, TAG_SDR, TAG_HLG, "hdrmap", "expand=true sdr-white=100 sdr-peak=100");
  add (group, TAG_SDR, TAG_PQ, "hdrmap", "expand=true sdr-white=80 sdr-peak=100 source-peak=10000");
  add (
      group, TAG_SDR, TAG_PQ, "hdrmap", "expand=true sdr-white=99 sdr-peak=100 method=scene-light");
  add (group, "1:3:5:1", TAG_HLG, "hdrmap", "expand=true");
}

int
test_n_cases (void)
{
  if (n_cases == 0) {
    add_transcoding ();
    for (int method = 0; ref_method_names[method]; method++)
      add_method (method);
    add_encodings ();
    add_gamuts ();
    add_soft_gamut ();
    add_painting ();
    add_slog3 ();
    add_legalizer ();
    add_extreme_settings ();
  }
  return n_cases;
}

const TestCase *
test_case (int index)
{
  const int count = test_n_cases ();

  g_assert (index < count);
  return &cases[index];
}

GstVideoFormat
test_format_444 (const RefSignal *signal, int depth)
{
  if (signal->is_rgb)
    return depth == 10 ? GST_VIDEO_FORMAT_GBR_10LE : GST_VIDEO_FORMAT_GBR_12LE;
  return depth == 10 ? GST_VIDEO_FORMAT_Y444_10LE : GST_VIDEO_FORMAT_Y444_12LE;
}

TestPicture *
test_random_colors (const RefSignal *signal, GstVideoFormat format, int width, int height)
{
  TestPicture *picture = test_picture_new (format, width, height);
  g_autoptr (GRand) rand = g_rand_new_with_seed (2100);

  for (int n = 0; n < width * height; n++) {
    const double grey = g_rand_double_range (rand, 0.03, 0.99);
    const double ranges[3][2] = { { -0.07, 1.09 }, { -0.07, 0.4 }, { grey - 0.1, grey + 0.1 } };
    const RefColor rgb = REF_EACH (g_rand_double_range (rand, ranges[n % 3][0], ranges[n % 3][1]));

    test_picture_set (picture, n % width, n / width, ref_encode (signal, rgb, picture->depth));
  }
  return picture;
}

TestPicture *
test_case_convert (const TestCase *conversion, const TestPicture *input, GstVideoFormat format)
{
  g_autofree char *fields = g_strdup_printf ("colorimetry=(string)%s", conversion->in);
  g_autofree char *output_fields = g_strdup_printf (
      "format=%s,colorimetry=(string)%s", gst_video_format_to_string (format), conversion->out);

  test_set_context ("%s, %s %s to %s %s, %dx%d", conversion->description,
      gst_video_format_to_string (input->format), conversion->in,
      gst_video_format_to_string (format), conversion->out, input->width, input->height);
  return test_convert (conversion->description, input, fields, output_fields);
}

TestPicture *
test_case_expect (const TestCase *conversion, const TestPicture *input, GstVideoFormat format)
{
  const RefConversion model =
      ref_conversion (conversion->description, conversion->in, conversion->out);
  TestPicture *expected = test_picture_new (format, input->width, input->height);

  /* Backwards, so that subsampled chroma ends up as that of its top left pixel. */
  for (int y = input->height - 1; y >= 0; y--)
    for (int x = input->width - 1; x >= 0; x--) {
      const TestPixel pixel = test_picture_get (input, x, y);
      TestPixel result = ref_convert (&model, pixel, input->depth, expected->depth);
      const double alpha = input->n_components == 4 ? pixel.c[3] / ((1 << input->depth) - 1.0) : 1;

      result.c[3] = (int) lround (alpha * ((1 << expected->depth) - 1));
      test_picture_set (expected, x, y, result);
    }
  return expected;
}

void
test_assert_near (double actual, double expected, double tolerance, const char *what)
{
  if (!(fabs (actual - expected) <= tolerance))
    ck_abort_msg ("%s is %.9g, not %.9g [%s]", what, actual, expected, test_context ());
}
