# SPDX-License-Identifier: LGPL-2.1-or-later
"""Which graphic hdrkeyer shows when, and that the programme goes on whatever the graphics do."""

import threading
import time
import unittest
from typing import Any

from harness import HLG, PQ, to_bytes
from keying import (
    BLACK,
    FRAME,
    GREY,
    PATIENCE,
    PROGRAMME,
    SRGB,
    WHITE,
    Rig,
    box,
    control,
    feed,
    grey,
    keyer,
    luma,
    stamped,
    wait_until,
)

from gi.repository import GLib, Gst, GstVideo  # after harness, which chooses the versions

BARS = f"hdrbars pattern=flat level=40 name=p {{}} ! {PROGRAMME}"
WHITE_BOX = f"videotestsrc pattern=white {{}} ! video/x-raw,format=RGBA,width=8,height=4,{SRGB}"
HOUR = 3600 * 25  # frames
STAND_IN = "GstHdrStandInMeta"


class Files(unittest.TestCase):
    """Pipelines that are not live, where every frame waits for its graphics."""

    def play(self, properties: str, *pictures: tuple[int, float | None, float | None]) -> list[int]:
        rig = keyer(self, properties)
        for level, frame, length in pictures:
            rig.push("g", box(level), frame, length)
        rig.end("g")
        feed(rig, 5)
        return rig.corners()

    def test_a_graphic_shows_from_its_start_to_its_end(self) -> None:
        self.assertEqual(self.play("", (255, 1, 1), (0, 2, 2)), [GREY, WHITE, BLACK, BLACK, GREY])

    def test_a_picture_with_no_duration_stays(self) -> None:
        self.assertEqual(self.play("", (255, 0, None), (0, 2, None)), [WHITE] * 2 + [BLACK] * 3)

    def test_pictures_with_no_timestamps_go_one_to_a_frame(self) -> None:
        self.assertEqual(self.play("", (255, None, None), (0, None, None)), [WHITE] + [BLACK] * 4)

    def test_a_faster_graphic_with_rounded_timestamps(self) -> None:
        pictures = [(255 * (i % 2 == 0), i / 2 + 0.01, 0.5) for i in range(10)]
        self.assertEqual(self.play("", *pictures), [WHITE] * 5)

    def test_a_repeated_timestamp_counts_on(self) -> None:
        pictures = [(255, 0, 1)] * 3 + [(0, 3, 1)]
        self.assertEqual(self.play("", *pictures[:3]), [WHITE] * 3 + [GREY] * 2)
        self.assertEqual(self.play("", *pictures), [WHITE] * 3 + [BLACK, GREY])

    def test_pictures_that_are_stamped_ahead_go_with_a_warning(self) -> None:
        for wrong, lead in ({2}, HOUR), ({0}, HOUR), ({2, 3}, HOUR), ({2}, 50):
            rig = keyer(self)
            for i in range(8):
                rig.push("g", box(255 * (i < 4)), i + lead * (i in wrong))
            rig.end("g")
            feed(rig, 8)
            self.assertEqual(rig.corners()[1:], [WHITE] * 3 + [BLACK] * 4)
            (warning,) = rig.warnings()
            self.assertRegex(warning, "sink_1: .*ahead")

    def test_a_graphic_may_start_much_later(self) -> None:
        rig = keyer(self)
        rig.push("g", box(), 60, 2)
        feed(rig, 62)
        self.assertEqual(rig.corners(), [GREY] * 60 + [WHITE] * 2)
        self.assertEqual(rig.warnings(), [])

    def test_every_frame_comes_out_whatever_its_timestamp(self) -> None:
        rig = keyer(self)
        rig.push("g", box(), 0, None)
        rig.end("g")
        frames = [5, 5, 3, HOUR, None, 0, 6]
        for frame in frames:
            rig.push("p", grey(), frame)
        rig.end("p")
        self.assertEqual(rig.corners(), [WHITE] * len(frames))

    def test_a_tee_needs_no_queues(self) -> None:
        moving = f"videotestsrc num-buffers=9 pattern=snow ! {PROGRAMME} ! tee name=t"
        for pads in ("sink_0", "sink_1"), ("sink_1", "sink_0"):
            links = " ".join(f"t. ! key.{pad}" for pad in pads)
            sink = "appsink name=out sync=false"
            rig = Rig(self, f"hdrkeyer name=key sink_1::xpos=24 ! {sink} {moving} {links}")
            frames = [luma(sample).clip(4, 1019) for sample in rig.pull_all()]
            self.assertEqual([(f[:, :24] == f[:, 24:]).all() for f in frames], [True] * 9)

    def test_a_pad_that_is_never_linked_delays_only_the_start(self) -> None:
        rig = keyer(self, "", WHITE_BOX.format(""))
        rig["key"].request_pad_simple("sink_%u")
        feed(rig, 50)
        self.assertEqual(rig.corners(), [WHITE] * 50)

    def test_graphics_without_a_programme_get_a_warning(self) -> None:
        rig = Rig(self, f"{WHITE_BOX.format('')} ! key.sink_1 hdrkeyer name=key ! fakesink")
        wait_until(rig.warnings)
        self.assertIn("Link it to sink_0", rig.warnings()[0])

    def test_the_pipeline_can_be_played_again(self) -> None:
        graphic = WHITE_BOX.format("num-buffers=2") + ",framerate=25/1"
        sink = "appsink name=out sync=false"
        rig = Rig(self, f"{BARS.format('num-buffers=3')} ! hdrkeyer name=k ! {sink} {graphic} ! k.")
        for _ in range(3):
            self.assertEqual(rig.corners(), [WHITE, WHITE, GREY])
            rig.pipeline.set_state(Gst.State.NULL)
            rig.pipeline.set_state(Gst.State.PLAYING)

    def test_late_frames_are_skipped_and_the_graphic_keeps_its_time(self) -> None:
        for qos, expected in ("", [0, 4, 5]), ("qos=false", [0, 1, 2, 3, 4, 5]):
            rig = keyer(self, qos)
            for i in range(6):
                rig.push("g", box(255 * (i != 4)), i)
            rig.push("p", grey(), 0)
            samples = [rig.pull()]
            rig["key.src"].send_event(Gst.Event.new_qos(Gst.QOSType.UNDERFLOW, 2, 4 * FRAME, 0))
            for i in range(1, 6):
                rig.push("p", grey(), i)
            rig.end("p")
            samples += rig.pull_all()
            self.assertEqual([s.get_buffer().pts // FRAME for s in samples], expected)
            self.assertEqual([luma(s)[0, 0] for s in samples[-2:]], [BLACK, WHITE])
            self.assertEqual(samples[1].get_buffer().has_flags(Gst.BufferFlags.DISCONT), not qos)
            stats = rig["key"].get_property("stats")
            self.assertEqual(stats.get_value("frames"), 6)
            self.assertEqual(stats.get_value("dropped"), 6 - len(expected))

    def test_only_the_programme_s_stand_ins_are_marked(self) -> None:
        for properties in "", "fade=0.5", "sink_0::width=24":
            rig = keyer(self, f"on-fault=black {properties}")
            for frame, marked in enumerate("gp"):
                for name, picture, signal in ("g", box(), SRGB), ("p", grey(), HLG):
                    buffer = stamped(to_bytes(picture), frame)
                    if name == marked:
                        buffer.add_custom_meta(STAND_IN)
                    rig.push_buffer(name, buffer, picture.caps(signal))
            rig.push_buffer("p", stamped(b"short", 2))
            rig.push("p", grey(), 3)
            rig.end("p", "g")
            marks = [bool(s.get_buffer().get_custom_meta(STAND_IN)) for s in rig.pull_all()]
            self.assertEqual(marks, [False, True, True, False])

    def test_the_properties_that_repeat_a_picture(self) -> None:
        self.assertEqual(self.play("sink_1::repeat-after-eos=true", (255, 0, 1)), [WHITE] * 5)
        self.assertEqual(
            self.play(f"sink_1::max-last-buffer-repeat={FRAME}", (255, 0, 1), (0, 4, 1)),
            [WHITE, WHITE, GREY, GREY, BLACK],
        )

    def test_the_programme_ends_while_a_graphic_is_silent(self) -> None:
        rig = keyer(self)
        rig.push("g", box(), 0, 2)
        feed(rig, 2)
        self.assertEqual(rig.corners(), [WHITE] * 2)

    def test_the_first_pad_with_no_name_is_the_programme(self) -> None:
        rig = Rig(
            self,
            f"{WHITE_BOX.format('')} ! key.sink_1 {BARS.format('num-buffers=2')}"
            " ! hdrkeyer name=key ! appsink name=out sync=false",
        )
        self.assertEqual(rig.corners(), [WHITE] * 2)

    def test_gaps(self) -> None:
        rig = keyer(self)
        for name, frame in ("g", 0), ("p", 0), ("p", 1), ("g", 1), ("p", 2):
            if (name, frame) in (("g", 1), ("p", 1)):
                gap = stamped(b"", frame)
                gap.set_flags(Gst.BufferFlags.GAP)
                rig.push_buffer(name, gap)
            else:
                rig.push(name, grey() if name == "p" else box(), frame)
        rig.end("p", "g")
        first, gap, last = rig.pull_all()
        self.assertEqual((luma(first)[0, 0], luma(last)[0, 0]), (WHITE, GREY))
        self.assertEqual((gap.get_buffer().get_size(), gap.get_buffer().pts), (0, FRAME))
        self.assertEqual(rig.errors() + rig.warnings(), [])

    def test_each_frame_keeps_its_timestamps_timecode_and_captions(self) -> None:
        rig = keyer(self, "", WHITE_BOX.format(""))
        frames, kept = [3, 4, 4.3, 8], []
        for i, frame in enumerate(frames):
            buffer = stamped(to_bytes(grey()), frame)
            timecode = GstVideo.VideoTimeCode.new(
                25, 1, GLib.DateTime.new_now_utc(), 0, 10, 0, 0, i, 0
            )
            GstVideo.buffer_add_video_time_code_meta(buffer, timecode)
            GstVideo.buffer_add_video_caption_meta(
                buffer, GstVideo.VideoCaptionType.CEA708_RAW, [0xFC, i, 0x80]
            )
            kept.append(buffer)
            rig.push_buffer("p", buffer, grey().caps(HLG))
        rig.end("p")
        samples = rig.pull_all()
        self.assertEqual([s.get_buffer().pts for s in samples], [b.pts for b in kept])
        for sample, original in zip(samples, kept):
            buffer = sample.get_buffer()
            self.assertEqual(luma(sample)[0, 0], WHITE)
            self.assertEqual(buffer.get_n_meta(GstVideo.video_time_code_meta_api_get_type()), 1)
            self.assertEqual(buffer.get_n_meta(GstVideo.video_caption_meta_api_get_type()), 1)
            self.assertEqual(original.extract_dup(0, original.get_size()), to_bytes(grey()))

    def test_the_output_follows_the_programme_s_caps(self) -> None:
        rig = keyer(self, "", WHITE_BOX.format(""))
        items = [
            (grey(), HLG, WHITE),
            (grey(96, 32), PQ, 573),
            (grey(), "colorimetry=bt709,interlace-mode=interleaved", 940),
        ]
        for i, (picture, fields, white) in enumerate(items):
            rig.push_buffer("p", stamped(to_bytes(picture), i), picture.caps(fields))
            sample = rig.pull()
            self.assertTrue(sample.get_caps().is_equal(picture.caps(fields)))
            self.assertEqual(luma(sample)[0, 0], white)
        self.assertEqual(rig.errors() + rig.warnings(), [])

    def test_controllers(self) -> None:
        rig = keyer(self, "", WHITE_BOX.format("num-buffers=1") + " ! imagefreeze")
        control(rig["key.sink_1"], "xpos", (0, 0), (4, 12))
        control(rig["key.sink_1"], "alpha", (0, 1), (4, 0.5))
        feed(rig, 5)
        for i, sample in enumerate(rig.pull_all()):
            expected: list[float] = [GREY] * 48
            expected[3 * i : 3 * i + 8] = [GREY + (WHITE - GREY) * (1 - i / 8)] * 8
            self.assertLess(abs(luma(sample)[0] - expected).max(), 0.6)
        self.assertEqual(rig["key"].get_property("stats").get_value("frames"), 5)

    def test_what_a_handler_sets_acts_on_the_frame_that_it_is_told_of(self) -> None:
        def cut(key: Any, segment: Any, pts: int, *_: Any) -> None:
            frame = segment.to_running_time(Gst.Format.TIME, pts) // FRAME
            key.get_static_pad("sink_1").set_property("alpha", frame % 2)
            key.set_property("fade", frame == 4)

        for emits, expected in (("true", [GREY, WHITE, GREY, WHITE, BLACK]), ("false", [WHITE] * 5)):
            rig = keyer(self, f"emit-signals={emits}", WHITE_BOX.format(""))
            rig["key"].connect("samples-selected", cut)
            feed(rig, 5)
            self.assertEqual(rig.corners(), expected)

    def test_zorder(self) -> None:
        black = WHITE_BOX.format("").replace("white", "black")
        rig = keyer(self, "sink_0::zorder=9", WHITE_BOX.format(""), black)
        for frame, (zorder, expected) in enumerate([(0, BLACK), (7, WHITE)]):
            rig["key.sink_1"].set_property("zorder", zorder)
            rig.push("p", grey(), frame)
            self.assertEqual(luma(rig.pull())[0, 0], expected)

    def test_bad_input_is_an_error_that_names_the_cause(self) -> None:
        for name in "pg":
            rig = keyer(self)
            rig.push("pg".replace(name, ""), grey(), 0)
            rig.push_buffer(name, stamped(b"short", 0), grey().caps(HLG))
            self.assertIsNone(rig.pull())
            self.assertIn("too short", rig.errors()[0])


class Flushing(unittest.TestCase):
    def test_a_query_is_not_handed_back_while_it_is_being_answered(self) -> None:
        rig = Rig(self, "hdrkeyer name=key ! appsink name=out async=false")
        source = Gst.Pad.new(None, Gst.PadDirection.SRC)
        source.link(rig["key"].request_pad_simple("sink_0"))
        source.set_active(True)
        source.push_event(Gst.Event.new_stream_start("programme"))
        source.push_event(Gst.Event.new_caps(grey().caps(HLG)))
        is_asked, is_back, was_back = threading.Event(), threading.Event(), []

        def answer_slowly(*_: Any) -> Any:
            is_asked.set()
            was_back.append(is_back.wait(0.5))
            return Gst.PadProbeReturn.REMOVE

        def ask() -> None:
            source.peer_query(Gst.Query.new_drain())
            is_back.set()

        while not rig["key.src"].has_current_caps():
            time.sleep(0.001)
        rig["key.src"].add_probe(
            Gst.PadProbeType.QUERY_DOWNSTREAM | Gst.PadProbeType.PUSH, answer_slowly
        )
        threading.Thread(target=ask).start()
        self.assertTrue(is_asked.wait(10))
        source.push_event(Gst.Event.new_flush_start())
        self.assertTrue(is_back.wait(10))
        self.assertEqual(was_back, [False])

    def start_a_graphic_during_a_flush(self, *first_events: Any) -> None:
        rig = Rig(self, "hdrkeyer name=key ! appsink name=out sync=false async=false")
        programme, graphic = (Gst.Pad.new(None, Gst.PadDirection.SRC) for _ in range(2))
        for i, source in enumerate((programme, graphic)):
            source.link(rig["key"].request_pad_simple(f"sink_{i}"))
            source.set_active(True)
        segment = Gst.Segment()
        segment.init(Gst.Format.TIME)

        def play(source: Any, picture: Any, signal: str, *events: Any) -> None:
            start = Gst.Event.new_stream_start(signal), Gst.Event.new_caps(picture.caps(signal))
            for event in *events, *start, Gst.Event.new_segment(segment):
                source.push_event(event)
            for frame in range(5):
                source.push(stamped(to_bytes(picture), frame))
            source.push_event(Gst.Event.new_eos())

        programme.push_event(Gst.Event.new_flush_start())
        threading.Thread(target=play, args=(graphic, box(), SRGB, *first_events)).start()
        time.sleep(0.2)  # for the graphic to fill its queue, if it can
        stop = Gst.Event.new_flush_stop(True)
        threading.Thread(target=play, args=(programme, grey(), HLG, stop)).start()
        self.assertEqual(rig.corners(), [WHITE] * 5)

    def test_a_graphic_starts_during_the_programme_s_flush(self) -> None:
        self.start_a_graphic_during_a_flush()

    def test_a_graphic_flushes_during_the_programme_s_flush(self) -> None:
        self.start_a_graphic_during_a_flush(
            Gst.Event.new_flush_start(), Gst.Event.new_flush_stop(True)
        )


class Seeking(unittest.TestCase):
    def start(self, graphic: str) -> Rig:
        sink = "appsink name=out sync=false max-buffers=1"
        programme = BARS.format("")
        return Rig(self, f"hdrkeyer name=key ! {sink} {programme} ! key. {graphic} ! key.")

    def settle(self, rig: Rig) -> None:
        """A source that flushes while its pipeline is changing state can leave any sink paused."""
        self.assertEqual(rig.pipeline.get_state(PATIENCE).state, Gst.State.PLAYING)

    def check(self, rig: Rig, target: Any, frame: int, expected: int) -> None:
        flags, kind = Gst.SeekFlags.FLUSH, Gst.SeekType.SET
        self.settle(rig)
        self.assertTrue(
            target.seek(1, Gst.Format.TIME, flags, kind, frame * FRAME, kind, (frame + 3) * FRAME)
        )
        samples = rig.pull_all()
        self.assertEqual([s.get_buffer().pts // FRAME - frame for s in samples], [0, 1, 2])
        self.assertEqual([luma(sample)[0, 0] for sample in samples], [expected] * 3)
        self.assertEqual(rig.errors(), [])

    def test_a_graphic_follows_the_seek(self) -> None:
        rig = self.start(WHITE_BOX.format("timestamp-offset=0") + ",framerate=25/1")
        starts = []

        def note(_: Any, info: Any) -> Any:
            starts.append(info.get_buffer().pts // FRAME)
            return Gst.PadProbeReturn.OK

        rig.pull()
        rig["key.sink_1"].add_probe(Gst.PadProbeType.BUFFER, note)
        for frame in 500, 20:  # the second comes after the end
            self.check(rig, rig.pipeline, frame, WHITE)
            self.assertIn(frame, starts)

    def test_a_still_that_cannot_seek_stays(self) -> None:
        rig = self.start("appsrc name=g format=time")
        rig.push("g", box(), 0, None)
        rig.end("g")
        rig.pull()
        for target in rig.pipeline, rig.pipeline, rig["p"]:
            self.check(rig, target, 50, WHITE)

    def test_a_seek_on_the_programme_alone_leaves_the_graphic_running(self) -> None:
        rig = self.start(WHITE_BOX.format(""))
        rig.pull()
        for frame in 500, 20, 70:
            self.settle(rig)
            self.assertTrue(
                rig["p"].seek_simple(Gst.Format.TIME, Gst.SeekFlags.FLUSH, frame * FRAME)
            )
            samples = [rig.pull() for _ in range(30)]
            self.assertEqual(samples[0].get_buffer().pts, frame * FRAME)
            self.assertEqual(luma(samples[-1])[0, 0], WHITE)

    def test_a_clip_that_cannot_seek_continues_from_where_it_was(self) -> None:
        rig = self.start("appsrc name=g format=time max-bytes=0")
        for i in range(60):
            rig.push("g", box(4 * i), i)
        before = [luma(rig.pull())[0, 0] for _ in range(20)]
        self.settle(rig)
        self.assertTrue(rig.pipeline.seek_simple(Gst.Format.TIME, Gst.SeekFlags.FLUSH, 0))
        after = [luma(rig.pull())[0, 0] for _ in range(10)]
        self.assertEqual(before + after, sorted(set(before + after)))


class Live(unittest.TestCase):
    def setUp(self) -> None:
        self.frame = 0

    def step(self, rig: Rig) -> int:
        """Sends a frame of the programme through, and gives its corner."""
        rig.push("p", grey(), self.frame)
        sample = rig.pull()
        self.assertEqual(sample.get_buffer().pts, self.frame * FRAME)
        self.frame += 1
        return int(luma(sample)[0, 0])

    def until(self, rig: Rig, expected: int) -> None:
        give_up = time.monotonic() + PATIENCE / Gst.SECOND
        while self.step(rig) != expected:
            self.assertLess(time.monotonic(), give_up)
            time.sleep(0.01)
        self.assertEqual(rig.errors(), [])

    def test_a_graphic_that_never_comes_is_late_stalls_and_ends(self) -> None:
        rig = keyer(self, live=True)
        self.assertEqual([self.step(rig) for _ in range(5)], [GREY] * 5)
        rig.push("g", box(), 0)
        self.until(rig, WHITE)
        self.assertEqual([self.step(rig) for _ in range(5)], [WHITE] * 5)
        rig.end("g")
        self.until(rig, GREY)
        self.assertEqual(rig.warnings(), [])

    def test_the_programme_ends_without_its_graphic(self) -> None:
        rig = keyer(self, live=True)
        feed(rig, 3)
        self.assertEqual(rig.corners(), [GREY] * 3)

    def test_a_graphic_adds_no_latency(self) -> None:
        slow = f"appsrc format=time is-live=true min-latency={3600 * Gst.SECOND}"
        rig = keyer(self, "", slow, live=True)
        self.step(rig)
        query = Gst.Query.new_latency()
        self.assertTrue(rig["key.src"].query(query))
        self.assertEqual(query.parse_latency()[:2], (True, 0))

    def test_the_properties_that_add_latency(self) -> None:
        rig = keyer(self, "latency=7 min-upstream-latency=30 force-live=true")
        self.assertEqual(self.step(rig), GREY)
        query = Gst.Query.new_latency()
        self.assertTrue(rig["key.src"].query(query))
        self.assertEqual(query.parse_latency()[:2], (True, 37))

    def test_a_frame_waits_for_a_slower_graphic_within_the_latency(self) -> None:
        rig = keyer(self, f"latency={2 * PATIENCE}", live=True)
        for i in range(4):
            rig.push("p", grey(), i)
            self.assertIsNone(rig["out"].emit("try-pull-sample", FRAME))
            rig.push("g", box(255 * (i % 2)), i)
            self.assertEqual(luma(rig.pull())[0, 0], WHITE if i % 2 else BLACK)

    def test_a_programme_that_is_stamped_ahead_is_not_held(self) -> None:
        for lead in 50, HOUR:
            self.frame = lead
            rig = keyer(self, "", WHITE_BOX.format("is-live=true"), live=True)
            self.until(rig, WHITE)
            self.assertEqual([self.step(rig) for _ in range(50)], [WHITE] * 50)

    def test_a_graphic_keeps_to_the_clock_when_the_programme_lags(self) -> None:
        rig = keyer(self, live=True)
        self.step(rig)
        wait_until(lambda: rig.pipeline.get_current_running_time() > 40 * FRAME)
        rig.push("g", box(), 35)
        wait_until(lambda: rig["g"].get_property("current-level-bytes") == 0)
        time.sleep(0.2)  # for it to reach the queue
        self.until(rig, WHITE)
        self.assertLess(self.frame, 10)

    def test_a_graphic_whose_timestamps_jump_goes_on(self) -> None:
        rig = keyer(self, live=True)
        for i, start in enumerate([0, HOUR, 0]):
            for frame in range(start, start + 5):
                rig.push("g", box(255 * (i % 2)), frame)
            self.until(rig, WHITE if i % 2 else BLACK)

    def test_one_frame_that_is_stamped_ahead_does_not_use_up_a_clip(self) -> None:
        rig = keyer(self, f"latency={PATIENCE}", "appsrc name=g format=time max-bytes=0", live=True)
        for i in range(6):
            rig.push("g", box(255 * (i % 2)), i)
            rig.push("p", grey(), HOUR if i == 2 else i)
        rig.end("p", "g")
        self.assertEqual(rig.corners(), [BLACK, WHITE] * 3)

    def test_a_file_is_not_held_by_a_live_graphic(self) -> None:
        rig = keyer(self, "", "appsrc format=time is-live=true")
        feed(rig, 5)
        self.assertEqual(rig.corners(), [GREY] * 5)

    def test_a_graphic_that_turns_bad_is_left_out(self) -> None:
        good = box().caps(SRGB)
        faults = {
            "too short": (b"short", good),
            "colorimetry": (to_bytes(box()), box().caps("colorimetry=nonsense")),
            "format": (b"text", Gst.Caps.from_string("text/x-raw")),
        }
        rig = keyer(self, live=True)
        for i, (cause, (data, caps)) in enumerate(faults.items()):
            for _ in range(3):
                rig.push_buffer("g", stamped(data, self.frame), caps)
                self.until(rig, GREY)
            while len(rig.warnings()) == i:
                self.step(rig)
            rig.push("g", box(), self.frame)
            self.until(rig, WHITE)
            self.assertRegex(rig.warnings()[i], f"sink_1: .*{cause}")
        self.assertEqual((len(rig.warnings()), rig.count("hdr-fault-ended")), (3, 3))

    def test_a_bad_programme_is_replaced(self) -> None:
        for policy, expected in ("auto", BLACK), ("hold", GREY):
            rig = keyer(self, f"on-fault={policy}", live=True)
            rig.push("g", box(), 0, None)
            self.until(rig, WHITE)
            for caps in None, grey().caps("colorimetry=nonsense"):
                rig.push_buffer("p", stamped(b"short", self.frame), caps)
                sample = rig.pull()
                self.assertEqual(sample.get_buffer().pts, self.frame * FRAME)
                self.assertEqual((luma(sample)[0, 0], luma(sample)[8, 8]), (WHITE, expected))
                self.frame += 1
            self.until(rig, WHITE)
            self.assertEqual((len(rig.warnings()), rig.count("hdr-fault-ended")), (1, 1))
            self.assertEqual(rig["key"].get_property("stats").get_value("faults"), 2)

    def test_a_wrong_setting_leaves_the_earlier_ones_in_force(self) -> None:
        rig = keyer(self, "", WHITE_BOX.format(""), live=True)
        self.until(rig, WHITE)
        trial = Gst.Structure.new_from_string("properties,input-primaries=nonsense")
        self.assertIn("input-primaries", rig["key.sink_1"].emit("check-properties", trial))
        rig["key.sink_1"].set_property("input-primaries", "nonsense")
        self.assertEqual([self.step(rig) for _ in range(3)], [WHITE] * 3)
        self.assertEqual(len(rig.warnings()), 1)

    def test_a_refused_batch_acts_in_no_part_and_blocks_no_other(self) -> None:
        rig = keyer(self, "", WHITE_BOX.format(""), live=True)
        self.until(rig, WHITE)
        pad = rig["key.sink_1"]
        with pad.freeze_notify():
            pad.set_property("input-primaries", "nonsense")
            pad.set_property("xpos", 20)
        self.assertEqual([self.step(rig) for _ in range(3)], [WHITE] * 3)
        pad.set_property("alpha", 0.0)
        self.assertEqual(self.step(rig), GREY)
        self.assertEqual(len(rig.warnings()), 1)

    def test_graphics_come_and_go_on_air(self) -> None:
        """The manual's recipe, at every point from a source's first event to its full queue."""
        rig = keyer(self, live=True)
        for i in range(300):
            description = WHITE_BOX.format(f"is-live={i % 2 == 0}") + " ! queue" * (i % 3 == 0)
            source = Gst.parse_bin_from_description(f"{description} ! identity", True)
            pad = rig["key"].request_pad_simple("sink_%u")
            rig.pipeline.add(source)
            source.get_static_pad("src").link(pad)
            source.sync_state_with_parent()
            if i % 25 == 0:
                self.until(rig, WHITE)
            time.sleep(i % 10 / 5000)
            pad.set_active(False)
            source.set_state(Gst.State.NULL)
            rig["key"].release_request_pad(pad)
            rig.pipeline.remove(source)
            self.assertEqual(self.step(rig), GREY)
        self.assertEqual(rig.errors() + rig.warnings(), [])


if __name__ == "__main__":
    unittest.main(verbosity=2)
