# SPDX-License-Identifier: LGPL-2.1-or-later
"""With nothing set, the output has a legal range, a steady signal and light levels that are true."""

import unittest
from itertools import product

import numpy as np

import harness
from harness import HLG, PQ, SDR, Gst, GstVideo, Picture, convert, flat

MASTERING = "35400:14600:8500:39850:6550:2300:15635:16450:{}0000:50"
PQ_CODES = {200: 571, 700: 689, 1000: 723, 2200: 798, 4000: 855}
HALF = "width=32,height=18"

needs_scaler = unittest.skipUnless(harness.has_element("hdrscale"), "built without zimg")


def hdr10(max_cll=0, mastering=1000):
    fields = [PQ]
    fields += [f"mastering-display-info=(string){MASTERING.format(mastering)}"] if mastering else []
    fields += [f"content-light-level=(string){max_cll}:200"] if max_cll else []
    return ",".join(fields)


def grey(light, width=64, height=36):
    return flat((PQ_CODES[light], 512, 512), width, height)


def with_highlight(rows, columns, width=64, height=36):
    planes = [np.full((height, width), code) for code in (PQ_CODES[200], 512, 512)]
    planes[0][5:5 + rows, 7:7 + columns] = PQ_CODES[4000]
    return Picture("Y444_10LE", planes)


class Stream:
    """An element that is fed frame by frame, and the caps that it has sent."""

    def __init__(self, description):
        self.pipeline = Gst.parse_launch(
            f"appsrc name=in format=time ! {description} name=it ! appsink name=out sync=false"
        )
        self.element = self.pipeline.get_by_name("it")
        self.sent = []
        self.element.get_static_pad("src").add_probe(Gst.PadProbeType.EVENT_DOWNSTREAM, self.note)
        self.pipeline.set_state(Gst.State.PLAYING)

    def note(self, pad, info):
        if info.get_event().type == Gst.EventType.CAPS:
            self.sent.append(info.get_event().parse_caps().to_string())
        return Gst.PadProbeReturn.OK

    def push(self, picture, fields):
        source = self.pipeline.get_by_name("in")
        source.set_property("caps", picture.caps(fields))
        source.emit("push-buffer", Gst.Buffer.new_wrapped(harness.to_bytes(picture)))
        caps = self.pipeline.get_by_name("out").emit("try-pull-sample", 20 * Gst.SECOND).get_caps()
        return caps.get_structure(0).copy()

    def restart(self):
        self.pipeline.set_state(Gst.State.READY)
        self.pipeline.set_state(Gst.State.PLAYING)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.pipeline.set_state(Gst.State.NULL)


class Range(unittest.TestCase):
    CASES = (
        ("hdrmap target=sdr", "1:3:5:1", "bt709"),
        ("hdrmap target=hlg", "1:6:15:7", "bt2100-hlg"),
        ("hdrmap target=pq", "1:6:14:7", "bt2100-pq"),
        ("hdrtranscode target=hlg", "1:6:15:7", "bt2100-hlg"),
        ("hdrtranscode target=pq", "1:6:14:7", "bt2100-pq"),
    )
    FULL = harness.from_pixels([(0, 512, 512), (1023, 512, 512)])

    def test_full_range_that_passes_through_becomes_narrow(self):
        for element, full, narrow in self.CASES:
            for wish in "", f'colorimetry=(string){{"{full}",{narrow}}}':
                result = convert(element, self.FULL, f"colorimetry={full}", wish)
                self.assertEqual(result.picture.planes[0].tolist(), [[64, 940]], element)
                self.assertEqual(result.caps.get_string("colorimetry"), narrow)
                self.assertEqual(result.warnings, [])

    def test_black_reaches_sdi_as_64(self):
        source = "hdrbars pattern=flat level=0 num-buffers=1 ! video/x-raw,format=I420,colorimetry=1:3:5:1"
        sdi = "hdrmap target=sdr ! video/x-raw,format=v210"
        read = "hdrpaint ! video/x-raw,format=I422_10LE"
        self.assertEqual(np.unique(harness.launch(f"{source} ! {sdi} ! {read}").picture.planes[0]), [64])

    def test_it_stays_full_on_request(self):
        for element, full, _ in self.CASES:
            for words, wish in (" output-range=full", ""), ("", f"colorimetry={full}"):
                result = convert(element + words, self.FULL, f"colorimetry={full}", wish)
                self.assertEqual(result.picture.planes[0].tolist(), [[0, 1023]], element)

    def test_rgb_keeps_its_range(self):
        for colorimetry in "1:1:15:7", "2:1:15:7":
            picture = harness.from_pixels([(20, 500, 1000)], "GBR_10LE")
            result = convert("hdrmap target=hlg", picture, f"colorimetry={colorimetry}")
            np.testing.assert_array_equal(result.picture.pixels(), picture.pixels())


class Signal(unittest.TestCase):
    def signals(self, stream, inputs):
        return [stream.push(grey(200), fields).get_string("colorimetry") for fields in inputs]

    def test_a_running_stream_keeps_its_first_signal(self):
        for element, inputs, expected in (
            ("hdrmap", (HLG, SDR, PQ), "bt709"),
            ("hdrmap", (SDR, HLG, PQ), "bt2100-hlg"),
            ("hdrtranscode on-fault=black", (HLG, PQ, SDR, HLG), "bt2100-pq"),
            ("hdrtranscode on-fault=black", (PQ, HLG, SDR), "bt2100-hlg"),
        ):
            with Stream(element) as stream:
                self.assertEqual(self.signals(stream, inputs), [expected] * len(inputs))

    def test_a_target_wins_and_auto_returns_to_the_first_signal(self):
        with Stream("hdrmap") as stream:
            self.assertEqual(self.signals(stream, [HLG]), ["bt709"])
            for target, expected in ("pq", "bt2100-pq"), ("auto", "bt709"):
                Gst.util_set_object_arg(stream.element, "target", target)
                self.assertEqual(self.signals(stream, [SDR]), [expected])

    def test_a_new_run_chooses_again(self):
        with Stream("hdrmap") as stream:
            self.assertEqual(self.signals(stream, [HLG]), ["bt709"])
            stream.restart()
            self.assertEqual(self.signals(stream, [SDR]), ["bt2100-hlg"])


class LightLevels(unittest.TestCase):
    def level(self, element, wish=""):
        result = convert(element, grey(700), hdr10(700), wish)
        self.assertEqual((result.errors, result.warnings), ([], []))
        self.assertTrue(result.caps.has_field("mastering-display-info"))
        return result.caps.get_string("content-light-level")

    def test_they_go_where_the_picture_may_break_them(self):
        for element in "hdrpaint exposure=2", "hdrpaint saturation=2", "interlacefilter":
            self.assertIsNone(self.level(element), element)
        for words in "limit=yrgb", "limit=ycbcr", "limit=ictcp", "limit=max-rgb black=0.5":
            self.assertIsNone(self.level(f"hdrtranscode target=pq {words}"), words)
        self.assertIsNone(self.level("hdrmap target=pq", "colorimetry=2:6:14:11"))

    def test_they_stay_where_they_hold(self):
        for element in "hdrpaint", "hdrpaint exposure=2 bypass=true", "hdrmap target=pq", "hdrmeter":
            self.assertEqual(self.level(element), "700:200", element)
        self.assertEqual(self.level("hdrtranscode target=pq limit=max-rgb peak=600"), "600:200")

    @needs_scaler
    def test_the_scaler_keeps_them_only_at_the_same_size(self):
        self.assertIsNone(self.level("hdrscale", HALF))
        self.assertEqual(self.level("hdrscale"), "700:200")
        self.assertEqual(self.level("hdrscale", HALF + ",content-light-level=(string)900:300"), "900:300")

    @needs_scaler
    def test_a_bright_source_is_still_rolled_off_afterwards(self):
        elements = (f"hdrscale ! video/x-raw,{HALF}", "interlacefilter", "hdrkeyer", "hdroverlay")
        for fields in hdr10(4000), hdr10(4000, mastering=0):
            for before, converter in product(elements, ("hdrmap target=sdr", "hdrtranscode")):
                direct = convert(converter, grey(1000), fields)
                scaled = convert(f"{before} ! {converter}", grey(1000), fields)
                unaware = convert(converter, grey(1000), hdr10())
                self.assertEqual(scaled.picture.planes[0][0, 0], direct.picture.planes[0][0, 0], before)
                self.assertLess(scaled.picture.planes[0][0, 0], unaware.picture.planes[0][0, 0])
                self.assertFalse(scaled.caps.has_field("hdr-source-peak"))

    def test_a_fader_changes_the_caps_once(self):
        with Stream("hdrpaint") as stream:
            levels = []
            for exposure in 0, 0.1, 0.2, 0, 1, 0, -1:
                stream.element.set_property("exposure", exposure)
                levels.append(stream.push(grey(700), hdr10(700)).get_string("content-light-level"))
            self.assertEqual(levels, ["700:200"] + [None] * 6)
            self.assertEqual(len(stream.sent), 2)


class Warnings(unittest.TestCase):
    def test_an_unasked_clip_is_told_once_with_its_cures(self):
        for element in "hdrmap target=hlg", "hdrtranscode":
            result = convert(element, [grey(200), grey(4000), grey(200), grey(4000)], PQ)
            self.assertEqual(result.picture.planes[0][0, 0], 940)
            self.assertEqual(len(result.warnings), 1)
            self.assertRegex(result.warnings[0], "1000 cd/m2.*clipped.*source-peak.*limit=max-rgb")

    def test_so_is_one_that_wrong_metadata_causes(self):
        result = convert("hdrpaint exposure=2 ! hdrtranscode", grey(700), hdr10(700))
        self.assertEqual(len(result.warnings), 1)

    def test_no_warning_without_such_a_clip(self):
        for element, picture, fields in (
            ("hdrtranscode", grey(1000), PQ),
            ("hdrtranscode", with_highlight(2, 4), PQ),
            ("hdrtranscode", grey(4000), hdr10(4000)),
            ("hdrtranscode limit=clip", grey(4000), PQ),
            ("hdrtranscode limit=max-rgb", grey(4000), PQ),
            ("hdrtranscode peak=4000", grey(4000), PQ),
            ("hdrtranscode gain=0.25", grey(4000), PQ),
            ("hdrmap target=hlg source-peak=1000", grey(4000), PQ),
            ("hdrmap target=pq", grey(4000), PQ),
        ):
            self.assertEqual(convert(element, picture, fields).warnings, [], element)

    def test_a_large_picture_is_covered_a_few_rows_at_a_time(self):
        dark, few, many = (with_highlight(1, columns, 960, 540) for columns in (0, 40, 200))
        for pictures, expected in ([many], 1), ([dark] + [many] * 8, 1), ([dark] + [few] * 24, 0):
            self.assertEqual(len(convert("hdrtranscode", pictures, PQ).warnings), expected)

    def test_a_false_max_cll_in_the_caps_downstream(self):
        label = "content-light-level=(string)1000:400"
        for picture, fields in (grey(200), hdr10(2200)), (grey(2200), hdr10(mastering=4000)):
            warnings = convert("hdrmap target=pq", [picture] * 3, fields, label).warnings
            self.assertEqual(len(warnings), 1)
            self.assertRegex(warnings[0], "MaxCLL of 1000.*hdrconvert")
        for element, picture, fields in (
            ("hdrmap target=pq", grey(1000), hdr10(mastering=4000)),
            ("hdrmap target=pq", grey(700), hdr10(700)),
            ("hdrtranscode target=pq limit=max-rgb peak=1000", grey(2200), hdr10(2200)),
        ):
            self.assertEqual(convert(element, picture, fields, label).warnings, [], element)


class Refusals(unittest.TestCase):
    def error(self, element, caps, wish):
        picture, sink = grey(200), "fakesink async=false"
        pipeline = Gst.parse_launch(f"appsrc name=in format=time ! {element} ! {wish} ! {sink}")
        pipeline.get_by_name("in").set_property("caps", Gst.Caps.from_string(caps))
        pipeline.set_state(Gst.State.PLAYING)
        for field in GstVideo.VideoBufferFlags.TOP_FIELD, GstVideo.VideoBufferFlags.BOTTOM_FIELD:
            buffer = Gst.Buffer.new_wrapped(harness.to_bytes(picture))
            buffer.mini_object.flags |= int(field)
            pipeline.get_by_name("in").emit("push-buffer", buffer)
        pipeline.get_by_name("in").emit("end-of-stream")
        message = pipeline.get_bus().timed_pop_filtered(20 * Gst.SECOND, Gst.MessageType.ERROR)
        self.assertIsNotNone(message, (element, caps, wish))
        pipeline.get_by_name("in").set_state(Gst.State.READY)  # waits for its thread
        for later in iter(lambda: pipeline.get_bus().pop_filtered(Gst.MessageType.ERROR), None):
            self.assertNotEqual(later.parse_error()[0].message, message.parse_error()[0].message)
        pipeline.set_state(Gst.State.NULL)
        return message.parse_error()[0].message

    def test_the_error_names_the_real_cause(self):
        raw = "video/x-raw"
        shape = f"format=Y444_10LE,width=64,height=36,framerate=25/1,{HLG},interlace-mode="
        elements = ["hdrmap", "hdrmeter", "hdrsync", "hdrmeter ! hdrmap"]
        for element in elements + ["hdrscale"] * harness.has_element("hdrscale"):
            for caps, wish, cause in (
                (f"{raw},{shape}interleaved", f"{raw},interlace-mode=progressive", "is interlaced"),
                (f"{raw},{shape}progressive", f"{raw},interlace-mode=interleaved", "is progressive"),
                (f"{raw}(format:Interlaced),{shape}alternate", raw, "format:Interlaced"),
                (f"{raw},{shape}progressive", f"{raw},width=32", "size"),
                (f"{raw},{shape}progressive", f"{raw},framerate=50/1", "frame rate"),
            ):
                if (element, cause) not in (("hdrscale", "size"), ("hdrsync", "frame rate")):
                    error = self.error(element, caps, wish)
                    self.assertIn(cause, error, element)
                    self.assertIn("hdrconvert", error)


if __name__ == "__main__":
    unittest.main(verbosity=2)
