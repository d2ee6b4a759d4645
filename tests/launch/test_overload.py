# SPDX-License-Identifier: LGPL-2.1-or-later
"""What the elements do with frames that are already late."""

import tempfile
import unittest
from pathlib import Path

from harness import Gst, GstVideo, has_element

PERIOD = 20 * Gst.MSECOND
SHAPE = "format=I422_10LE,width=32,height=16,framerate=50/1,colorimetry=bt2100-hlg"
CAPS = f"video/x-raw,{SHAPE}"
FIELDS = f"video/x-raw(format:Interlaced),{SHAPE},interlace-mode=alternate"
IDENTITY_LUT = "LUT_1D_SIZE 2\n0 0 0\n1 1 1\n"


class Chain:
    """Frames go straight into the description, and its sink reports lateness when told to."""

    def __init__(self, test, description, caps=CAPS):
        self.pipeline = Gst.parse_launch(
            f"identity name=in ! {description} ! fakesink name=out async=false"
        )
        self.input = self.pipeline.get_by_name("in").get_static_pad("sink")
        self.output = self.pipeline.get_by_name("out").get_static_pad("sink")
        self.output.add_probe(Gst.PadProbeType.BUFFER, self.on_buffer)
        self.out = []
        caps = Gst.Caps.from_string(caps)
        self.size = GstVideo.VideoInfo.new_from_caps(caps).size
        self.pipeline.set_state(Gst.State.PLAYING)
        test.addCleanup(self.pipeline.set_state, Gst.State.NULL)
        self.input.send_event(Gst.Event.new_stream_start("feed"))
        self.input.send_event(Gst.Event.new_caps(caps))
        self.start_segment()

    def start_segment(self):
        segment = Gst.Segment()
        segment.init(Gst.Format.TIME)
        self.input.send_event(Gst.Event.new_segment(segment))

    def on_buffer(self, pad, info):
        buffer = info.get_buffer()
        self.out.append((buffer.pts, buffer.get_flags()))
        return Gst.PadProbeReturn.OK

    def push(self, *numbers, period=PERIOD, flags=lambda n: 0):
        for n in numbers:
            buffer = Gst.Buffer.new_wrapped(b"\0\2" * (self.size // 2))
            buffer.pts, buffer.duration = n * period, period
            buffer.set_flags(Gst.BufferFlags(flags(n)))
            assert self.input.chain(buffer) == Gst.FlowReturn.OK

    def report_late_until(self, time):
        self.output.push_event(Gst.Event.new_qos(Gst.QOSType.UNDERFLOW, 1.5, time, 0))

    def numbers(self, period=PERIOD):
        return [pts // period for pts, _ in self.out]

    def stats(self):
        stats = self.pipeline.get_by_name("it").get_property("stats")
        return stats.get_value("frames"), stats.get_value("dropped")


class Overload(unittest.TestCase):
    def test_every_filter_skips_late_frames_by_default(self):
        folder = self.enterContext(tempfile.TemporaryDirectory())
        Path(folder, "same.cube").write_text(IDENTITY_LUT)
        for description in (
            "hdrmap name=it target=sdr",
            "hdrmap name=it target=hlg",
            "hdrtranscode name=it",
            "hdrgamma name=it input=sdr",
            "hdrpaint name=it exposure=1",
            f"hdrlut name=it location={folder}/same.cube",
            "hdrscale name=it ! video/x-raw,width=16,height=8",
            "hdroverlay name=it",
            "interlacefilter name=it",
        ):
            if not has_element(description.split()[0]):
                continue
            with self.subTest(description):
                chain = Chain(self, description)
                chain.push(0, 1)
                chain.report_late_until(6 * PERIOD - 1)
                chain.push(*range(2, 8))
                self.assertEqual(chain.numbers(), [0, 1, 6, 7])
                self.assertTrue(chain.out[2][1] & Gst.BufferFlags.DISCONT)
                self.assertEqual(chain.stats(), (8, 4))
                message = chain.pipeline.get_bus().pop_filtered(Gst.MessageType.QOS)
                self.assertEqual(message.parse_qos_stats()[1:], (2, 1))

    def test_the_still_decoders_skip_late_files(self):
        for kind in "png", "exr":
            if has_element(f"hdr{kind}dec"):
                chain = Chain(self, f"hdr{kind}enc ! hdr{kind}dec name=it")
                chain.push(0, 1)
                chain.report_late_until(2 * PERIOD)
                chain.push(*range(2, 10))
                n_frames, n_dropped = chain.stats()
                self.assertEqual((n_frames, len(chain.out)), (10, 10 - n_dropped))
                self.assertNotIn(2, chain.numbers())
                self.assertIn(9, chain.numbers())

    def test_qos_can_be_turned_off_and_the_meter_never_skips(self):
        for description in "hdrmap name=it qos=false", "hdrmeter name=it":
            chain = Chain(self, description)
            chain.report_late_until(Gst.SECOND)
            chain.push(*range(8))
            self.assertEqual(chain.numbers(), list(range(8)))
            self.assertEqual(chain.stats(), (8, 0))

    def test_an_old_report_does_not_outlast_a_flush_or_a_step_back(self):
        chain = Chain(self, "hdrmap")
        chain.push(500)
        chain.report_late_until(510 * PERIOD)
        chain.push(501, 0, 1)
        chain.report_late_until(510 * PERIOD)
        chain.input.send_event(Gst.Event.new_flush_start())
        chain.input.send_event(Gst.Event.new_flush_stop(True))
        chain.start_segment()
        chain.push(2)
        self.assertEqual(chain.numbers(), [500, 0, 1, 2])

    def test_separate_fields_are_skipped_in_pairs(self):
        top, bottom = GstVideo.VideoBufferFlags.TOP_FIELD, GstVideo.VideoBufferFlags.BOTTOM_FIELD
        field = PERIOD // 2
        for order, first, second in ("top", top, bottom), ("bottom", bottom, top):
            for n_before, late in (2, 5), (3, 5), (3, 6), (1, 2):
                chain = Chain(self, "hdrmap", f"{FIELDS},field-order={order}-field-first")
                how = {"period": field, "flags": lambda n: int(second if n % 2 else first)}
                chain.push(*range(n_before), **how)
                chain.report_late_until(late * field - 1)
                chain.push(*range(n_before, 10), **how)
                kept = [n for n in range(10) if not n_before <= n // 2 * 2 < late]
                self.assertEqual(chain.numbers(field), kept)

    def test_frames_that_become_fields_are_skipped_in_pairs(self):
        for mode in "vertical", "motion-adaptive":
            chain = Chain(self, f"interlacefilter mode={mode}")
            chain.push(0, 1, 2)
            chain.report_late_until(5 * PERIOD - 1)
            chain.push(*range(3, 10))
            chain.input.send_event(Gst.Event.new_eos())
            self.assertEqual(chain.numbers(), [0, 1, 2, 3, 6, 7, 8, 9])
            discont = [pts // PERIOD for pts, flags in chain.out if flags & Gst.BufferFlags.DISCONT]
            self.assertEqual(discont, [6])

    def test_a_fault_is_marked_through_every_filter(self):
        scale = "hdrscale ! video/x-raw,width=16,height=8 !" if has_element("hdrscale") else ""
        chain = Chain(
            self,
            f"hdrpaint on-fault=hold ! hdrtranscode ! hdrmap ! hdrgamma ! {scale} hdrkeyer "
            "! interlacefilter ! hdroverlay ! hdrmeter",
        )
        marks = []

        def note(pad, info):
            marks.append(info.get_buffer().get_custom_meta("GstHdrStandInMeta") is not None)
            return Gst.PadProbeReturn.OK

        chain.output.add_probe(Gst.PadProbeType.BUFFER, note)
        whole = chain.size
        for n, size in enumerate((whole, 16, 16, whole)):
            chain.size = size
            chain.push(n)
        chain.input.send_event(Gst.Event.new_eos())
        chain.pipeline.get_bus().timed_pop_filtered(60 * Gst.SECOND, Gst.MessageType.EOS)
        self.assertEqual(marks, [False, True, True, False])


if __name__ == "__main__":
    unittest.main(verbosity=2)
