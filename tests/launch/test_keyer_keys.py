# SPDX-License-Identifier: LGPL-2.1-or-later
"""hdrkeyer's key pads, and premultiplied fill."""

import unittest
from collections.abc import Iterable

import numpy as np

from harness import HLG, PQ, SDR, Picture, convert, flat, from_pixels, to_bytes
from keying import (
    BLACK,
    FRAME,
    GREY,
    SRGB,
    WHITE,
    Case,
    Rig,
    box,
    feed,
    formats,
    grey,
    keyed,
    keyer,
    luma,
    stamped,
    wait_until,
)

from gi.repository import Gst  # after harness, which chooses the version

SHAPED = "sink_1::input-alpha=premultiplied"
ZERO = np.array([64, 512, 512])


def level(code: int, width: int = 8, height: int = 4) -> Picture:
    return flat((code, 512, 512), width, height)


def with_alpha(picture: Picture, alpha: object) -> Picture:
    key = np.broadcast_to(np.array(alpha), picture.planes[0].shape)
    return Picture("A" + picture.format[1:], [*picture.planes, key])


class Levels(Case):
    def test_black_to_white_of_the_key_s_range_is_0_to_1(self) -> None:
        narrow = "key_1::input-range=narrow"
        for key, fields, properties, shares in (
            (from_pixels([(y, 300, 700) for y in (4, 64, 283, 940, 1019)]), SDR, "", 0.25),
            (from_pixels([(y, 512, 512) for y in (4, 64, 502, 940, 1019)]), PQ, "", 0.5),
            (Picture("GRAY8", [np.array([[0, 0, 51, 255, 255]])]), "", "", 0.2),
            (Picture("GRAY8", [np.array([[0, 16, 89, 235, 255]])]), "", narrow, 1 / 3),
            (from_pixels([(y, y, y) for y in (0, 0, 102, 255, 255)], "RGB"), SRGB, "", 0.4),
        ):
            out = self.key(grey(), HLG, box(width=5, height=1), SRGB, properties, (key, fields))
            expected = GREY + np.array([0, 0, shares, 1, 1]) * (WHITE - GREY)
            np.testing.assert_allclose(out.planes[0][0, :5], expected, atol=0.6)
            self.assertEqual(self.rig.warnings(), [])

    def test_a_key_in_every_format(self) -> None:
        for name in formats():
            with self.subTest(name):
                size = "width=128,height=64,framerate=25/1"
                fill = f"videotestsrc pattern=white ! video/x-raw,format=v210,{size},{SDR}"
                corners = []
                for pattern in "black", "white":
                    key = f"videotestsrc pattern={pattern} ! video/x-raw,format={name},{size}"
                    rig = keyer(self, "", f"{key} ! key.key_1 {fill}")
                    rig.push("p", grey(), 0)
                    corners.append(luma(rig.pull())[9, 40])
                    rig.pipeline.set_state(Gst.State.NULL)
                # videotestsrc does not scale its levels exactly, and makes grey narrow.
                np.testing.assert_allclose(corners, [GREY, WHITE], atol=25 if "GRAY" in name else 4)

    def test_a_key_pad_equals_the_same_key_as_alpha(self) -> None:
        random = np.random.default_rng(2)
        for name, y_step, x_step in ("Y444_10LE", 1, 1), ("I422_10LE", 1, 2), ("I420_10LE", 2, 2):
            shapes = [(24, 200)] + [(24 // y_step, 200 // x_step)] * 2
            fill = Picture(name, [random.integers(300, 700, shape) for shape in shapes])
            alpha = random.integers(0, 1024, (24, 200)) * (np.arange(200) > 70)
            key = Picture("Y444_10LE", [alpha] * 3), "colorimetry=1:3:5:1"
            for scan in "progressive", "interleaved":
                for more in "", SHAPED, "sink_1::width=90 sink_1::height=14":
                    scene = grey(240, 32), f"{HLG},interlace-mode={scan}"
                    rest = f"{SDR},interlace-mode={scan}", f"sink_1::xpos=-3 {more}"
                    out = self.key(*scene, fill, *rest, key)
                    expected = self.key(*scene, with_alpha(fill, alpha), *rest)
                    for got, plane in zip(out.planes, expected.planes):
                        self.assertLessEqual(abs(got - plane).max(), 1, (name, scan, more))


class Premultiplied(Case):
    def test_fill_is_added_as_in_a_linear_keyer(self) -> None:
        random = np.random.default_rng(3)
        for name, step in ("Y444_10LE", 1), ("I422_10LE", 2):
            shapes = [(16, 256), (16, 256 // step), (16, 256 // step)]
            under, over = ([random.integers(4, 1020, shape) for shape in shapes] for _ in range(2))
            alpha = random.integers(0, 1024, (16, 256))
            alpha[:, 64:] = 0
            for plane, zero, shape in zip(over, ZERO, shapes):
                plane[:, shape[1] // 2 : 3 * shape[1] // 4] = zero
            for opacity in 1, 0.4:
                graphic = with_alpha(Picture(name, over), alpha)
                setting = f"{SHAPED} sink_1::alpha={opacity}"
                out = self.key(Picture(name, under), HLG, graphic, HLG, setting)
                for c, got in enumerate(out.planes):
                    key = opacity * alpha[:, :: step if c else 1] / 1023
                    added = opacity * (over[c] - ZERO[c]) + (1 - key) * (under[c] - ZERO[c])
                    np.testing.assert_allclose(got, (added + ZERO[c]).clip(4, 1019), atol=0.6)

    def test_a_mapped_glow_is_what_hdrmap_makes_of_it(self) -> None:
        glows = from_pixels([(100, 100, 100, 0), (0, 0, 120, 0), (200, 90, 0, 60)], "RGBA")
        for signal, target in (HLG, "hlg"), (PQ, "pq"):
            mapper = f"hdrmap input-alpha=premultiplied target={target}"
            mapped = convert(mapper, glows, SRGB, "format=Y444_10LE").picture.pixels()
            out = self.key(level(GREY, 3, 1), signal, glows, SRGB, SHAPED).pixels()
            mapped[..., 0] += np.rint((GREY - 64) * (1 - glows.planes[3] / 255)).astype(int)
            self.assertLessEqual(abs(out - mapped).max(), 1)

    def test_a_coloured_glow_is_as_bright_in_y_cb_cr_as_in_r_g_b(self) -> None:
        glows = from_pixels([(0, 0, 128, 0), (128, 0, 0, 0), (0, 128, 0, 0)], "RGBA")
        fill = from_pixels([(96, 737, 491), (157, 460, 737), (378, 339, 308)])
        expected = self.key(level(64, 3, 1), HLG, glows, SRGB, SHAPED).pixels() - ZERO
        key = level(64, 3, 1), SDR
        out = self.key(level(64, 3, 1), HLG, fill, SDR, SHAPED, key).pixels() - ZERO
        # Narrow range is divided by a little less, to leave room for its super-whites.
        np.testing.assert_allclose(out, expected, rtol=0.1, atol=2)

    def test_a_white_glow_adds_its_share_of_graphics_white(self) -> None:
        for name in "I422_10LE", "I420_10LE":
            chroma = [np.full((16 if name == "I422_10LE" else 8, 24), 400)] * 2
            programme = Picture(name, [grey().planes[0], *chroma])
            for size in "", "sink_1::width=16":
                out = self.key(programme, HLG, box(51, 0), SRGB, f"{SHAPED} {size}")
                self.assertEqual(out.planes[0][1, 1], round(GREY + 0.2 * (WHITE - 64)))
                self.assertEqual(set(out.planes[1].flat), {400})

    def test_shaped_fill_keeps_a_clean_edge(self) -> None:
        red = from_pixels(np.tile((255, 0, 0, 255), (4, 8, 1)), "RGBA")
        for x in 4, 5:
            place = f"sink_1::xpos={x}"
            shaped = self.key(grey(), HLG, red, SRGB, f"{place} {SHAPED}")
            for got, plane in zip(shaped.planes, self.key(grey(), HLG, red, SRGB, place).planes):
                np.testing.assert_array_equal(got, plane)

    def test_over_a_programme_with_alpha(self) -> None:
        programme = with_alpha(level(GREY), 512)
        straight = self.key(programme, HLG, box(255, 102), SRGB).pixels()
        shaped = self.key(programme, HLG, box(102, 102), SRGB, SHAPED).pixels()
        self.assertLessEqual(abs(shaped - straight).max(), 1)


def fill_of(frame: int) -> Picture:
    return level(500 + 10 * frame, 32)


def key_of(frame: int) -> Picture:
    """It is open in one column, which tells its frame."""
    key = level(64, 32)
    key.planes[0][:, frame] = 940
    return key


class Pairing(unittest.TestCase):
    def read(self, rig: Rig) -> int | None:
        """The number of the pair on the next frame."""
        row = luma(rig.pull())[0]
        columns = list(np.flatnonzero(row != GREY))
        self.assertEqual([row[x] for x in columns], [500 + 10 * x for x in columns])
        self.assertLessEqual(len(columns), 1)
        return int(columns[0]) if columns else None

    def play(self, fills: Iterable[int], keys: Iterable[int], skew: float = 0) -> list[int | None]:
        rig = keyed(self)
        for i in fills:
            rig.push("g", fill_of(i), i)
        for i in keys:
            rig.push("k", key_of(i), max(i + skew, 0))
        rig.end("g", "k")
        feed(rig, 12)
        return [self.read(rig) for _ in range(12)]

    def test_timestamps_need_not_be_exactly_alike(self) -> None:
        for skew in 0, 0.3, -0.3:
            self.assertEqual(self.play(range(12), range(12), skew), [*range(12)])

    def test_either_may_start_later_or_end_sooner(self) -> None:
        expected = [None] * 5 + [5, 6] + [None] * 5
        self.assertEqual(self.play(range(12), range(5, 7)), expected)
        self.assertEqual(self.play(range(5, 7), range(12)), expected)
        self.assertEqual(self.play(range(12), []), [None] * 12)

    def test_the_last_pair_stays_when_either_drops_frames(self) -> None:
        fills, keys = set(range(12)) - {2}, set(range(12)) - {4, 5, 6, 7, 8}
        expected = [0, 1, 1, 3, 3, 3, 3, 3, 3, 9, 10, 11]
        self.assertEqual(self.play(sorted(fills), sorted(keys)), expected)

    def test_a_key_that_is_stamped_ahead_costs_one_frame(self) -> None:
        rig = keyed(self)
        for i in range(6):
            rig.push("g", fill_of(i), i)
            rig.push("k", key_of(i), 90000 if i == 2 else i)
        feed(rig, 6)
        self.assertEqual([self.read(rig) for _ in range(6)], [0, 1, 1, 3, 4, 5])
        self.assertRegex(rig.warnings()[0], "key_1: .*ahead")

    def test_a_repeated_key_does_not_go_with_a_new_fill(self) -> None:
        rig = keyed(self)
        for i, key in enumerate(map(key_of, (0, 0, 2))):
            buffer = stamped(to_bytes(key), i)
            if i == 1:
                buffer.add_custom_meta("GstHdrStandInMeta")
            rig.push_buffer("k", buffer, key.caps(HLG))
            rig.push("g", fill_of(i), i)
        feed(rig, 3)
        self.assertEqual([self.read(rig) for _ in range(3)], [0, 0, 2])

    def test_a_still_goes_with_every_picture_of_the_other(self) -> None:
        for still, moving in "kg", "gk", ("gk", ""):
            rig = keyed(self)
            for name in still:
                rig.push(name, level(940), 0, None)
            for i in range(4 if moving else 0):
                rig.push(moving, level(940 if i % 2 else 64), i)
            rig.end("g", "k")
            feed(rig, 5)
            dark = BLACK if moving == "g" else GREY
            self.assertEqual(rig.corners(), [dark, 940, dark, 940, GREY] if moving else [940] * 5)

    def test_a_key_of_another_size_is_a_fault(self) -> None:
        for live in False, True:
            rig = keyed(self, f"latency={1000 * FRAME}", live)
            rig.push("g", fill_of(0), 0)
            rig.push("k", level(940), 0)
            feed(rig, 1)
            self.assertEqual(rig.corners(), [GREY] * live)
            text = (rig.warnings() if live else rig.errors())[0]
            self.assertRegex(text, "key_1: .*8x4.*32x4.*hdrscale")

    def test_a_live_key_that_is_late_dies_and_returns(self) -> None:
        rig = keyed(self, live=True)
        frame = 0

        def step(again: int | None = None) -> int | None:
            nonlocal frame
            rig.push("p", grey(), again or frame)
            frame += not again
            return self.read(rig)

        for i in range(20):
            rig.push("g", fill_of(i), i)
        self.assertEqual([step() for _ in range(4)], [None] * 4)
        rig.push("k", key_of(1), 1)
        wait_until(lambda: step(3) == 1)
        # The fill's source is not held up while its key is dead.
        wait_until(lambda: step() == 1 and rig["g"].get_property("current-level-bytes") == 0)
        rig.push("k", key_of(19), 19)
        wait_until(lambda: step() == 19)

        rig["key.key_1"].set_active(False)
        rig["k"].set_state(Gst.State.NULL)
        rig["key"].release_request_pad(rig["key.key_1"])
        rig.push("g", fill_of(20), frame)
        self.assertEqual([step() for _ in range(20)], [None] * 20)
        self.assertEqual(rig.errors(), [])

    def test_a_live_fill_whose_key_never_comes_gets_one_warning(self) -> None:
        rig = keyed(self, live=True)
        for frame in range(200):
            rig.push("g", fill_of(0), frame)
            rig.push("p", grey(), frame)
            self.assertIsNone(self.read(rig))
        wait_until(rig.warnings)
        (warning,) = rig.warnings()
        self.assertRegex(warning, "sink_1: .*key_1")

    def test_a_file_goes_on_when_a_key_is_taken_from_its_fill(self) -> None:
        rig = keyed(self)
        rig["key.key_1"].set_active(False)
        rig["k"].set_state(Gst.State.NULL)
        rig["key"].release_request_pad(rig["key.key_1"])
        for frame in range(20):
            rig.push("g", fill_of(frame), frame)
        feed(rig, 20)
        self.assertEqual(rig.corners(), [GREY] * 20)

    def test_the_names_of_pads(self) -> None:
        element = Gst.ElementFactory.make("hdrkeyer")
        asked = "sink_%u", "sink_%u", "key_%u", "key_%u", "sink_%u", "key_0", "sink_x"
        names = [pad and pad.name for pad in map(element.request_pad_simple, asked)]
        self.assertEqual(names, ["sink_0", "sink_1", "key_1", "key_2", "sink_2", None, None])


if __name__ == "__main__":
    unittest.main(verbosity=2)
