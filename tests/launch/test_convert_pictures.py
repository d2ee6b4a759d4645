# SPDX-License-Identifier: LGPL-2.1-or-later
"""hdrconvert's caps and pixels, beside those of the elements whose work it does."""

import os
import random
import unittest
from itertools import product
from pathlib import Path

import numpy as np

import harness
from converting import (
    BOTTOM_FIRST,
    PROGRESSIVE,
    TOP_FIRST,
    Feed,
    from_luma,
    grey,
    interlace,
    run,
    weave,
)
from harness import HLG, PQ, SDR, Gst, Picture, convert

RATES = {
    "2398": (24000, 1001),
    "24": (24, 1),
    "25": (25, 1),
    "2997": (30000, 1001),
    "30": (30, 1),
    "50": (50, 1),
    "5994": (60000, 1001),
    "60": (60, 1),
}
WIDTHS = {486: 720, 576: 720, 720: 1280, 1080: 1920, 2160: 3840, 4320: 7680}
SIGNALS = {"sdr": SDR, "hlg": HLG, "pq": PQ}
PQ_CODES = {100: 509, 203: 573, 600: 674, 1000: 723, 4000: 855}


def setUpModule():
    os.environ["GST_PRESET_PATH"] = str(Path(__file__).parents[2] / "data" / "presets")
    if not harness.has_element("hdrconvert"):
        raise unittest.SkipTest("built without zimg")


def noise(width=64, height=48, format="I422_10LE", seed=1, low=200, high=560, colour=40):
    """Within 1,000 cd/m2 in any signal, unless `high` is raised."""
    rng = np.random.default_rng(seed)
    shape = (height // 2 if "420" in format else height, width if "444" in format else width // 2)
    planes = [rng.integers(low, high, (height, width))]
    planes += [rng.integers(512 - colour, 512 + colour, shape) for _ in range(2)]
    return Picture(format, [plane if "10" in format else plane // 4 for plane in planes])


def hdr10(max_cll):
    return f"{PQ},content-light-level=(string){max_cll}:200"


def size(width, height):
    return f"width={width},height={height}"


def fraction(caps, field):
    return tuple(caps.get_fraction(field)[1:])


class Case(unittest.TestCase):
    def assert_same(self, a, b, within=0):
        self.assertEqual(a.format, b.format)
        for ours, theirs in zip(a.planes, b.planes, strict=True):
            np.testing.assert_allclose(ours, theirs, atol=within, rtol=0)


class Caps(Case):
    def first_caps(self, words, picture, rate="25/1", fields="", output=""):
        with Feed(f"hdrconvert {words}", output) as feed:
            feed.set_caps(picture, rate, fields)
            feed.pad.push_event(Gst.Event.new_gap(0, 1))
            self.assertEqual(feed.messages(Gst.MessageType.ERROR), [])
            (caps,) = feed.caps_sent
        return caps

    def test_every_mode(self):
        modes = [(486, "i", "2997"), (576, "i", "25"), (720, "p", "50"), (720, "p", "5994")]
        modes += [(1080, "i", "25"), (1080, "i", "2997"), *product((1080, 2160, 4320), "p", RATES)]
        for height, scan, rate in modes:
            caps = self.first_caps(f"mode={height}{scan}{rate} target=sdr", grey(64, 32, 18))
            order = (
                None if scan == "p" else "bottom-field-first" if height == 486 else "top-field-first"
            )
            self.assertEqual(
                (caps.get_value("width"), caps.get_value("height")), (WIDTHS[height], height)
            )
            self.assertEqual(fraction(caps, "framerate"), RATES[rate])
            self.assertEqual(
                caps.get_string("interlace-mode"), "progressive" if scan == "p" else "interleaved"
            )
            self.assertEqual(caps.get_string("field-order"), order)
            self.assertEqual(
                fraction(caps, "pixel-aspect-ratio"), {486: (6, 5), 576: (64, 45)}.get(height, (1, 1))
            )
            self.assertEqual(caps.get_string("colorimetry"), "bt601" if height < 720 else "bt709")

    def test_sd_takes_its_shape_from_the_first_picture_or_the_caps(self):
        for picture, fields, output, shape in (
            (grey(64, 32, 24), "", "", (16, 15)),
            (grey(64, 720, 576), "pixel-aspect-ratio=12/11", "", (12, 11)),
            (grey(64, 32, 24), "", "pixel-aspect-ratio=16/11", (16, 11)),
        ):
            caps = self.first_caps("mode=576i25 target=sdr", picture, "25/1", fields, output)
            self.assertEqual(fraction(caps, "pixel-aspect-ratio"), shape)

    def test_sd_first_does_not_give_hd_its_matrix_or_its_siting(self):
        fields = "colorimetry=2:4:5:1,chroma-site=jpeg,pixel-aspect-ratio=16/15"
        caps = self.first_caps("mode=1080p50 target=sdr", grey(64, 720, 576), "25/1", fields)
        self.assertEqual(
            [caps.get_string("colorimetry"), caps.get_string("chroma-site")], ["bt709", "mpeg2"]
        )

    def test_auto(self):
        for rate, fields, output, wanted in (
            ("50/1", "", "", (64, 48, (50, 1), "progressive")),
            ("25/1", TOP_FIRST, "", (64, 48, (25, 1), "interleaved")),
            ("25/1", "interlace-mode=alternate", "", (64, 48, (25, 1), "interleaved")),
            ("25/1", TOP_FIRST, PROGRESSIVE, (64, 48, (50, 1), "progressive")),
            ("25/1", TOP_FIRST, "framerate=50/1", (64, 48, (50, 1), "progressive")),
            ("50/1", "", "interlace-mode=interleaved", (64, 48, (25, 1), "interleaved")),
            ("25/1", "", "interlace-mode=interleaved", (64, 48, (25, 1), "interleaved")),
            ("25/1", "", "width=128", (128, 96, (25, 1), "progressive")),
            ("25/1", "", size(160, 90), (160, 90, (25, 1), "progressive")),
        ):
            caps = self.first_caps("target=sdr", grey(64, 64, 48), rate, fields, output)
            found = caps.get_value("width"), caps.get_value("height"), fraction(caps, "framerate")
            self.assertEqual((*found, caps.get_string("interlace-mode")), wanted, (fields, output))
            self.assertEqual(fraction(caps, "pixel-aspect-ratio"), (1, 1))

    def test_a_mode_that_downstream_refuses_is_named(self):
        with Feed("hdrconvert mode=1080p50", "width=1280") as feed:
            feed.set_caps(grey(64), "25/1")
            self.assertEqual(feed.push(grey(64), 0), Gst.FlowReturn.NOT_NEGOTIATED)
            (error,) = feed.messages(Gst.MessageType.ERROR)
        self.assertIn("mode=1080p50", error)

    def test_no_input_changes_the_caps(self):
        rng = random.Random(4)
        labels = [SDR, HLG, PQ, hdr10(4000), hdr10(400), "colorimetry=1:4:7:1", "colorimetry=bt601"]
        formats = ["I422_10LE", "I420_10LE", "I420", "Y444_10LE", "Y42B", "Y444"]
        for target in ("sdr", "hlg", "pq", "auto") * 3:
            with Feed(f"hdrconvert target={target}") as feed:
                for item in range(12):
                    picture = noise(
                        2 * rng.randrange(4, 40), 4 * rng.randrange(2, 20), rng.choice(formats)
                    )
                    fields = [rng.choice(labels), rng.choice([PROGRESSIVE, TOP_FIRST, BOTTOM_FIRST])]
                    fields += [f"chroma-site={rng.choice(['jpeg', 'mpeg2', 'cosited'])}"]
                    fields += [f"pixel-aspect-ratio={rng.choice(['1/1', '4/3'])}"]
                    feed.start_item(str(item))
                    orientation = rng.choice(["", "", "rotate-90", "rotate-180"])
                    feed.play(
                        [picture] * 3,
                        rng.choice(["25/1", "50/1", "24/1"]),
                        ",".join(fields),
                        orientation,
                    )
                    if rng.random() < 0.3:
                        feed.element.get_static_pad("src").mark_reconfigure()
                self.assertGreater(len(feed.end()), 20)
                self.assertEqual(len(feed.caps_sent), 1)

    def test_conversion_says_what_is_done(self):
        for words, picture, fields, text in (
            ("target=sdr", grey(64), "", "SDR BT.709 narrow to SDR BT.709 narrow, unchanged"),
            (
                "target=hlg mode=720p50",
                grey(64, 720, 576),
                f"{TOP_FIRST},pixel-aspect-ratio=16/15",
                "SDR BT.709 narrow to HLG BT.2020 narrow, hybrid-linear, "
                "576i25 to 720p50, adaptive deinterlacing, borders",
            ),
            (
                "target=pq mode=720p5994 fit=crop",
                grey(64),
                HLG,
                "HLG BT.2020 narrow to PQ BT.2020 narrow, peak 1000 cd/m2, 16x16p25 to 720p59.94, cropped",
            ),
        ):
            with Feed(f"hdrconvert {words}") as feed:
                feed.play([picture], "25/1", fields)
                self.assertEqual(feed.element.get_property("conversion"), text)


class Signal(Case):
    def test_it_gives_the_codes_of_hdrmap(self):
        options = [
            "",
            "method=bt2446a",
            "highlights=dynamic gamut=soft legalize=r103",
            "output-range=full",
        ]
        formats = [("I422_10LE", "I422_10LE"), ("I420", "I422_10LE"), ("Y444_10LE", "I420")]
        for _, (name, fields), target, words in product(
            harness.backends(), SIGNALS.items(), SIGNALS, options
        ):
            for (source, made), scan in zip(formats, (TOP_FIRST, PROGRESSIVE, PROGRESSIVE)):
                pictures = [noise(format=source, seed=seed) for seed in (1, 2)]
                fields_ = f"{hdr10(900) if name == 'pq' else fields},{scan}"
                theirs = convert(
                    f"hdrmap target={target} {words}", pictures, fields_, f"format={made}"
                )
                ours = run(f"target={target} {words}", pictures, "25/1", fields_, f"format={made}")
                with self.subTest(f"{name} {source} to {target} {made} {words}"):
                    for frame, picture in zip(ours, theirs.pictures, strict=True):
                        self.assert_same(frame.picture, picture)

    def test_it_has_the_presets_of_hdrmap(self):
        names = Gst.ElementFactory.make("hdrmap").get_preset_names()
        self.assertIn("sdr-live", names)
        self.assertEqual(Gst.ElementFactory.make("hdrconvert").get_preset_names(), names)
        for name in names:
            ours, theirs = (Gst.ElementFactory.make(factory) for factory in ("hdrconvert", "hdrmap"))
            for element in ours, theirs:
                element.set_property("reference-white", 250)
                self.assertTrue(element.load_preset(name))
            self.assertEqual(ours.get_meta(name, "comment"), theirs.get_meta(name, "comment"))
            for pspec in theirs.list_properties():
                if pspec.name not in ("name", "stats", "input-status"):
                    self.assertEqual(ours.get_property(pspec.name), theirs.get_property(pspec.name))
        self.assertFalse(ours.load_preset("no-such-preset"))

    def test_a_brighter_item_is_limited_as_hdrtranscode_limits_it(self):
        picture = noise(high=855)
        for peak in 600, 1000:
            theirs = convert(
                f"hdrtranscode target=pq limit=max-rgb peak={peak}", picture, hdr10(4000)
            )
            (ours,) = run(f"target=pq peak={peak}", [picture], "25/1", hdr10(4000))
            self.assert_same(ours.picture, theirs.picture)
            self.assertRegex(ours.caps.to_string(), f":{peak}0000:1")

    def brightest(self, words, code, fields, output=""):
        """Of a square on black, which makes any filter ring."""
        luma = np.full((48, 64), 64)
        luma[11:30, 13:40] = code
        return max(
            frame.luma.max()
            for frame in run(f"target=pq {words}", [from_luma(luma)] * 3, "25/1", fields, output)
        )

    def test_nothing_passes_the_peak(self):
        items = [(855, hdr10(4000)), (855, PQ), (855, hdr10(900)), (1019, HLG), (1019, SDR)]
        shapes = [
            ("", ""),
            ("", size(128, 96)),
            ("", size(32, 24)),
            ("", size(100, 70)),
            ("", TOP_FIRST),
        ]
        shapes += [(f",{TOP_FIRST}", PROGRESSIVE)]
        for (code, fields), (scan, output), peak in product(items, shapes, (600, 1000)):
            words = f"peak={peak} expand=true source-peak={4000 if fields == SDR else 0}"
            with self.subTest(f"{fields}{scan} {output} {peak}"):
                self.assertAlmostEqual(
                    self.brightest(words, code, fields + scan, output), PQ_CODES[peak] - 1, delta=1
                )

    def test_log_between_borders_does_not_pass_the_peak(self):
        self.assertAlmostEqual(self.brightest("input=slog3", 940, SDR, size(256, 96)), 723, delta=1)

    def test_a_declared_peak_does_not_ring_past_the_label(self):
        self.assertEqual(self.brightest("", 723, hdr10(1000), size(128, 96)), 723)

    def test_a_label_in_the_caps_downstream_is_kept_true(self):
        self.assertEqual(
            self.brightest("", 855, hdr10(4000), "content-light-level=(string)600:200"), 674
        )

    def test_reference_white_stays_under_a_lower_peak(self):
        for code, fields in (721, HLG), (940, SDR), (573, hdr10(1000)):
            (frame,) = run("target=pq peak=600", [grey(code)], "25/1", fields)
            self.assertEqual(frame.luma[0, 0], PQ_CODES[203])

    def test_pq_with_no_metadata_keeps_its_codes_within_the_peak(self):
        self.assert_same(run("target=pq", [noise()], "25/1", PQ)[0].picture, noise())

    def test_false_metadata_gets_one_warning(self):
        with Feed("hdrconvert target=pq") as feed:
            feed.play([grey(855, 64, 48)] * 3, "25/1", hdr10(900))
            (warning,) = feed.messages(Gst.MessageType.WARNING)
        self.assertIn("source-peak", warning)

    def test_the_longest_recipes_fit(self):
        methods = (
            "hybrid-linear",
            "gamma-adjusted",
            "scene-light",
            "simplified",
            "bt2446a",
            "bt2446c",
            "cmg",
        )
        inputs = [
            "input=sdr",
            "input=slog3",
            "input=hlg input-matrix=ictcp",
            "input=pq input-matrix=ictcp input-primaries=p3",
        ]
        for method, words in product(methods, inputs):
            words += f" method={method} expand=true source-peak=4000 peak=400 output-matrix=ictcp"
            (frame,) = run(f"target=pq {words}", [grey(940)], output=size(32, 32))
            self.assertLess(frame.luma.max(), PQ_CODES[600])

    def test_scaling_comes_before_the_legaliser(self):
        luma = np.full((48, 64), 64)
        luma[11:30, 13:40] = 984
        for output in size(128, 96), size(32, 24), TOP_FIRST:
            frame = run("target=sdr legalize=r103", [from_luma(luma)], output=output)[0]
            self.assertEqual(frame.luma.max(), 984)
            self.assertGreaterEqual(frame.luma.min(), 20)


class Size(Case):
    def test_it_is_the_chain_of_its_parts(self):
        for _ in harness.backends():
            for to in size(32, 24), size(40, 30):
                theirs = convert("hdrscale ! hdrmap target=sdr", noise(), HLG, to)
                self.assert_same(
                    run("target=sdr", [noise()], "25/1", HLG, to)[0].picture, theirs.picture
                )
            for to in size(128, 96), size(100, 75):
                theirs = convert("hdrmap target=hlg ! hdrscale", noise(), SDR, to)
                self.assert_same(
                    run("target=hlg", [noise()], "25/1", SDR, to)[0].picture, theirs.picture
                )

    def test_scale_method(self):
        theirs = convert("hdrscale method=bilinear", noise(), SDR, size(32, 24))
        self.assert_same(
            run("target=sdr scale-method=bilinear", [noise()], output=size(32, 24))[0].picture,
            theirs.picture,
        )

    def test_unused_bits_are_ignored(self):
        stray = Picture("I422_10LE", [plane | 0xA400 for plane in noise().planes])
        outputs = size(32, 24), size(128, 96), size(40, 30), f"{size(32, 24)},{TOP_FIRST}", TOP_FIRST
        for _, output in product(harness.backends(), outputs):
            self.assert_same(
                *(run("target=sdr", [p], output=output)[0].picture for p in (stray, noise()))
            )

    def test_eight_bits_are_not_rounded_twice(self):
        output = f"format=I422_10LE,{size(40, 30)}"
        shallow = noise(format="Y42B")
        deep = Picture("I422_10LE", [plane * 4 for plane in shallow.planes])
        self.assert_same(*(run("target=hlg", [p], output=output)[0].picture for p in (shallow, deep)))

    def test_halved_420_keeps_all_its_rows_of_chroma(self):
        picture = grey(500, 64, 48, "I420_10LE")
        picture.planes[1] = picture.planes[1] + np.array([[100], [100], [-100], [-100]] * 6)
        (frame,) = run("target=sdr", [picture], output=f"format=I422_10LE,{size(32, 24)}")
        np.testing.assert_array_less(
            50, (frame.picture.planes[1] - 512)[4:20, 8] * ([1, 1, -1, -1] * 4)
        )

    def test_fit(self):
        luma = np.full((48, 64), 500)
        luma[:6] = luma[-6:] = 900
        for fit, top, left in ("borders", 900, 64), ("crop", 500, 500), ("stretch", 900, 500):
            (frame,) = run(f"target=sdr fit={fit}", [from_luma(luma)], output=size(128, 72))
            self.assertEqual(
                [frame.luma[0, 64], frame.luma[36, 15], frame.luma[36, 16]], [top, left, 500], fit
            )

    def test_borders_are_the_output_s_black(self):
        inputs = ["input=sdr", "input=hlg", "input=pq", "input=slog3"]
        inputs += ["input=sdr input-range=full", "input=slog3 input-range=full"]
        for words, target, to in product(inputs, SIGNALS, (size(64, 24), size(256, 96))):
            (frame,) = run(f"target={target} {words}", [noise()], output=to)
            self.assertEqual(
                [plane[5, 2] for plane in frame.picture.planes], [64, 512, 512], (words, target, to)
            )

    def test_any_format_size_and_scan_keeps_a_flat_colour(self):
        rng = random.Random(5)
        formats = "I422_10LE v210 UYVP Y210 P010_10LE I420 I420_12LE NV12 UYVY".split()
        formats += "AYUV64 BGRA GBR_10LE A420 NV21 Y444".split()
        colour = harness.flat((600, 400, 560))
        for _ in range(150):
            sizes = [size(2 * rng.randrange(1, 40), rng.randrange(2, 60)) for _ in range(2)]
            scans = [rng.choice([PROGRESSIVE, TOP_FIRST, BOTTOM_FIRST]) for _ in range(2)]
            sides = [
                f"video/x-raw,format={rng.choice(formats)},{s},{scan}"
                for s, scan in zip(sizes, scans)
            ]
            words = f"fit={rng.choice(['stretch', 'crop'])} n-threads={rng.randrange(1, 4)}"
            chain = f"hdrconvert target=sdr fit=stretch ! {sides[0]}"
            chain += f" ! hdrconvert target=sdr {words} ! {sides[1]}"
            with self.subTest(chain):
                result = convert(
                    f"{chain} ! hdrmap target=sdr", [colour] * 3, SDR, "format=Y444_10LE"
                )
                np.testing.assert_allclose(result.picture.pixels() - (600, 400, 560), 0, atol=7)


class Orientation(Case):
    TURNS = {
        "rotate-0": lambda a: a,
        "rotate-90": lambda a: np.rot90(a, -1),
        "rotate-180": lambda a: np.rot90(a, 2),
        "rotate-270": np.rot90,
        "flip-rotate-0": np.fliplr,
        "flip-rotate-90": lambda a: np.rot90(np.fliplr(a), -1),
        "flip-rotate-180": np.flipud,
        "flip-rotate-270": lambda a: np.rot90(np.fliplr(a)),
    }

    def test_each_tag(self):
        picture = noise(format="Y444_10LE")
        for name, turn in self.TURNS.items():
            with Feed("hdrconvert target=sdr") as feed:
                feed.play([picture], orientation=name)
                self.assert_same(
                    feed.end()[0].picture, Picture(picture.format, list(map(turn, picture.planes)))
                )
                self.assertEqual(len(feed.caps_sent), 1)
                (tags,) = feed.sent(Gst.EventType.TAG)
                self.assertEqual(tags.parse_tag().get_string("image-orientation")[1], "rotate-0")

    def test_item_by_item(self):
        picture = noise(48, 48)
        with Feed("hdrconvert target=sdr") as feed:
            for name in "rotate-90", "", "rotate-180", "":
                feed.start_item(name or "plain")
                feed.play([picture] * 2, "25/1", "", name)
            frames = feed.end()
        for frame, name in zip(
            frames[::2], ("rotate-90", "rotate-0", "rotate-180", "rotate-0"), strict=True
        ):
            np.testing.assert_array_equal(frame.luma, self.TURNS[name](picture.planes[0]))

    def test_a_portrait_clip_stands_between_borders(self):
        luma = np.full((36, 64), 300)
        luma[:, :32] = 800
        (frame,) = run(
            "target=sdr mode=720p50", [from_luma(luma, "I420_10LE")], "50/1", orientation="rotate-90"
        )
        self.assertEqual(
            [frame.luma[y, x] for y, x in ((100, 640), (600, 640), (100, 430), (100, 850))],
            [800, 300, 64, 64],
        )


class Fields(Case):
    def test_a_still_is_exact(self):
        for _, format, scan in product(
            harness.backends(), ("I422_10LE", "I420_10LE", "Y42B"), (TOP_FIRST, BOTTOM_FIRST)
        ):
            picture = noise(format=format, low=4, high=1020, colour=500)
            frames = run("target=sdr", [picture] * 3, "25/1", scan, PROGRESSIVE)
            self.assertEqual(len(frames), 6)
            for frame in frames:
                self.assert_same(frame.picture, picture)

    def test_a_still_is_exact_in_v210(self):
        chain = "hdrmap target=sdr ! video/x-raw,format=v210 ! hdrconvert target=sdr"
        chain += f" ! video/x-raw,format=v210,{PROGRESSIVE} ! hdrmap target=sdr"
        result = convert(chain, [noise()] * 3, f"{SDR},{TOP_FIRST}", "format=I422_10LE")
        self.assertEqual(len(result.pictures), 6)
        for picture in result.pictures:
            self.assert_same(picture, noise())

    def test_separate_fields_give_the_same_frames(self):
        pictures = interlace([noise(seed=seed) for seed in range(6)])
        for output in PROGRESSIVE, TOP_FIRST:
            with Feed("hdrconvert target=hlg", output) as feed:
                feed.set_caps(pictures[0], "25/1", "interlace-mode=alternate")
                for i in range(6):
                    field = Picture(
                        "I422_10LE", [plane[i % 2 :: 2] for plane in pictures[i // 2].planes]
                    )
                    flags = harness.GstVideo.VideoBufferFlags
                    feed.push(
                        field,
                        i * 20 * Gst.MSECOND,
                        flags=flags.BOTTOM_FIELD if i % 2 else flags.TOP_FIELD,
                    )
                frames = feed.end()
            for ours, theirs in zip(
                frames, run("target=hlg", pictures, "25/1", TOP_FIRST, output), strict=True
            ):
                self.assert_same(ours.picture, theirs.picture)

    def test_interlacing_has_the_filter_of_interlacefilter(self):
        for format, (output, top_first) in product(
            ("I422_10LE", "I420_10LE"), ((TOP_FIRST, True), (BOTTOM_FIRST, False))
        ):
            pictures = [noise(format=format, seed=seed) for seed in range(4)]
            theirs = interlace(convert("interlacefilter", pictures, SDR).pictures, top_first)
            for frame, picture in zip(
                run("target=sdr", pictures, "50/1", "", output), theirs, strict=True
            ):
                self.assert_same(frame.picture, picture)

    def test_halving_and_interlacing_at_once(self):
        pictures = [noise(128, 96, seed=seed) for seed in range(2)]
        theirs = weave(*convert("hdrscale ! interlacefilter", pictures, SDR, size(64, 48)).pictures)
        (frame,) = run("target=sdr", pictures, "50/1", "", f"{size(64, 48)},{TOP_FIRST}")
        self.assert_same(frame.picture, theirs, within=1)

    def test_a_wrong_field_order_is_corrected_by_one_line(self):
        luma = noise().planes[0]
        (up,) = run("target=sdr", [noise()], "25/1", BOTTOM_FIRST, TOP_FIRST)
        (down,) = run("target=sdr", [noise()], "25/1", TOP_FIRST, BOTTOM_FIRST)
        np.testing.assert_array_equal(up.luma, np.vstack([luma[1:], luma[-2]]))
        np.testing.assert_array_equal(down.luma, np.vstack([luma[1], luma[:-1]]))


if __name__ == "__main__":
    unittest.main(verbosity=2)
