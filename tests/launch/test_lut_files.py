# SPDX-License-Identifier: LGPL-2.1-or-later
"""LUT files as people have them: other dialects, headings, names and locations."""

import itertools
import os
import re
import shlex
import shutil
import subprocess
import unittest
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from harness import HLG, Result, flat, media, to_bytes
from keying import Rig, stamped, wait_until
from lut_peers import FolderTest, decode, difference, encode, hdrlut, opencolorio, random_picture

# After the harness, which chooses the version.
from gi.repository import Gst

VLT_HEADING = '# panasonic vlt file version 1.0\n# source vlt file ""\n'
EXTENDED = "# INPUT EXTENDED PROCESSING RANGE: 1\n# OUTPUT EXTENDED PROCESSING RANGE: 1\n"
HLG_TO_SDR = "# INPUT CICP: 9 9 18\n# OUTPUT CICP: 1 1 1\n"
CORNERS = [(r, g, b) for b, g, r in itertools.product((0, 1), repeat=3)]


def table(white: float = 1) -> str:
    rows = "".join(f"{r * white} {g * white} {b * white}\n" for r, g, b in CORNERS)
    return f"LUT_3D_SIZE 2\n\n{rows}"


def saved_forms(text: str) -> Iterator[bytes]:
    for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
        yield f"\ufeff{text.rstrip()}".encode(encoding)
    for old, new in (("\n", "\r\n"), ("\n", "\r"), (" ", "\t"), (" ", "\u00a0 "), ("\n", " \n\n")):
        yield text.replace(old, new).encode()
    for changed in (text.lower(), text.upper(), text.rstrip(), text.replace("# ", "#")):
        yield changed.encode()
    yield f"TITLE caf\u00e9\nVENDOR_KEY 1\n{text}# end".encode("latin-1")


class LutCase(FolderTest):
    def apply(
        self, file: str | bytes, properties: str = "", name: str = "a.cube", signal: str = "hlg"
    ) -> Result:
        (self.folder / name).write_bytes(file.encode() if isinstance(file, str) else file)
        return hdrlut(self.folder / name, properties, [flat((502, 512, 512))] * 2, signal)

    def assert_quiet(self, result: Result, luma: int = 502) -> None:
        self.assertEqual(result.picture.pixels()[0, 0].tolist(), [luma, 512, 512])
        self.assertEqual(result.warnings, [])

    def assert_warns(self, result: Result, pattern: str) -> None:
        self.assertEqual(len(result.warnings), 1, result.warnings)
        self.assertRegex(result.warnings[0], pattern)


class Vlt(LutCase):
    def test_identity_in_every_saved_form(self) -> None:
        for file in saved_forms(VLT_HEADING + table(4095)):
            with self.subTest(file[:60]):
                self.assert_quiet(self.apply(file))
        self.assert_quiet(self.apply(table(4095), name="no-heading.VLT"))
        self.assert_quiet(self.apply(VLT_HEADING + table(4096)))

    def test_is_the_cube_of_its_codes(self) -> None:
        codes = np.random.default_rng(1).integers(0, 4096, (17**3, 3))
        size = "LUT_3D_SIZE 17"
        np.savetxt(self.folder / "a.vlt", codes, "%d", header=VLT_HEADING + size, comments="")
        np.savetxt(self.folder / "a.cube", codes / 4095, "%.7f", header=size, comments="")
        picture = random_picture("hlg", 0, 1)
        peer = encode(opencolorio(self.folder / "a.cube", decode(picture, "hlg")), "hlg")
        ours = hdrlut(self.folder / "a.vlt", "", picture, "hlg").picture
        self.assertLessEqual(difference(ours, peer), 1)

    def test_a_converted_cube_may_keep_the_heading(self) -> None:
        self.assert_quiet(self.apply(VLT_HEADING + table(1)))
        self.assert_quiet(self.apply(VLT_HEADING + table(1.5)), 721)

    def test_other_integer_codes_do_not_pass_in_silence(self) -> None:
        self.assert_warns(self.apply(table(1023)), "integer codes")
        self.assertIn("end at 4095", self.apply(VLT_HEADING + table(65535)).errors[0])


class Encodings(LutCase):
    def test_utf16_with_no_mark_is_refused_with_the_cure(self) -> None:
        error = self.apply(table().encode("utf-16-le")).errors[0]
        self.assertRegex(error, "a.cube:1: .*no byte-order mark.*as UTF-8")


class Heading(LutCase):
    # Half of code 502 is 251, and half of its 50% is code 283.
    def test_scales_in_every_saved_form(self) -> None:
        text = EXTENDED + HLG_TO_SDR + table(0.5)
        others = [text.replace(": ", " = ").encode(), (table(0.5) + EXTENDED).encode()]
        for file in [*saved_forms(text), *others]:
            with self.subTest(file[:60]):
                self.assert_quiet(self.apply(file, "target=sdr"), 251)

    def test_each_side_has_its_own_scale(self) -> None:
        self.assert_quiet(self.apply("# Type III\n" + EXTENDED.replace("1", "0") + table(0.5)), 283)
        self.assert_quiet(self.apply(EXTENDED.replace("1", "0", 1) + table(0.5)), 256)
        self.assert_quiet(self.apply(EXTENDED + table(0.5), "input-scale=nominal"), 256)

    def test_the_conversion_names_the_scales_and_the_file(self) -> None:
        (self.folder / "look.cube").write_text("LUT_IN_VIDEO_RANGE\n" + table(0.5))
        line = "gst-launch-1.0 -v hdrbars num-buffers=1 ! video/x-raw,width=64,height=36 ! hdrlut"
        line += f" location={self.folder}/look.cube ! fakesink"
        said = subprocess.check_output(line.split(), text=True, timeout=120)
        self.assertRegex(said, "conversion = HLG .*, extended to nominal scale, look.cube")

    def test_keywords_outweigh_comments(self) -> None:
        flags = "LUT_IN_VIDEO_RANGE\nLUT_OUT_VIDEO_RANGE\n"
        for heading, luma in (
            (EXTENDED.replace("1", "0") + flags, 251),
            (EXTENDED + "DOMAIN_MAX 2 2 2\n", 173.5),
        ):
            result = self.apply(heading + table(0.5))
            self.assert_warns(result, "contradict.*input-scale")
            self.assertAlmostEqual(result.picture.pixels()[0, 0, 0], luma, delta=0.5)
            settled = self.apply(heading + table(), "input-scale=nominal output-scale=nominal")
            self.assertEqual(settled.warnings, [])

    def test_cicp_that_disagrees(self) -> None:
        for file in saved_forms(HLG_TO_SDR + table()):
            self.assert_warns(self.apply(file), "CICP.*Set target=sdr")
        for heading, properties, warning in (
            (HLG_TO_SDR, "target=sdr-2020", r"Set target=sdr\."),
            ("# INPUT CICP: 9 9 16\n", "input=hlg", "made for pq input"),
            ("# INPUT CICP: 9/16/9\n", "", "made for pq input"),
            ("# INPUT CICP: 12, 9, 18\n", "", "primaries 12.*input-primaries"),
            ("# OUTPUT CICP: 9 1 18\n", "", "matrix 1.*output-matrix"),
            ("# OUTPUT CICP: HLG\n", "", "cannot be read"),
            ("# INPUT EXTENDED PROCESSING RANGE: 2\n", "", "cannot be read"),
        ):
            with self.subTest(heading):
                self.assert_warns(self.apply(heading + table(), properties), warning)

    def test_cicp_that_agrees(self) -> None:
        for points in ("9 9 18", "9-18-9", "9 0 18", "2 2 2", "9 9 18 0"):
            heading = f"# INPUT CICP: {points}\n# OUTPUT CICP: {points}\n"
            self.assert_quiet(self.apply(heading + table()))
        self.assert_quiet(self.apply("# OUTPUT CICP: 1 1 6\n" + table(), signal="sdr"))

    def test_range_of_a_missing_table(self) -> None:
        curve = "LUT_1D_SIZE 2\n0 0 0\n1 1 1\n"
        self.assert_warns(self.apply("LUT_1D_INPUT_RANGE 0 2\n" + table()), "no 1D table")
        self.assert_warns(self.apply("LUT_3D_INPUT_RANGE -1 1\n" + curve), "no 3D table")
        self.assert_quiet(self.apply("LUT_1D_INPUT_RANGE 0 1\n" + table()))

    def test_published_lut_with_these_comments(self) -> None:
        # Developed by NBCUniversal Media, LLC.
        text = media("luts/3-NBCU_HLG2SDR_DL_v1.2.cube").read_text()
        (self.folder / "3.cube").write_text(EXTENDED + HLG_TO_SDR + text)
        result = hdrlut(self.folder / "3.cube", "target=sdr", flat((721, 512, 512)), "hlg")
        self.assert_quiet(result, 889)


class Names(LutCase):
    def test_another_output_signal(self) -> None:
        for name, target in {
            "7-HLG2PQ-1000nit_v1.2": "pq",
            "hlg_to_rec709": "sdr",
            "HLG-BT.2100 to SDR-BT.709": "sdr",
            "HLGtoSDR": "sdr",
            "hlgtopq": "pq",
            "SLog3ToLC-709": "sdr",
            "HLG -> HDR10": "pq",
            "VLog2ST2084": "pq",
        }.items():
            with self.subTest(name):
                for file, path in ((table(), f"{name}.cube"), (f'TITLE "{name}"\n{table()}', "a")):
                    self.assert_warns(self.apply(file, name=path), f"or title.*target={target}")
                    self.assert_quiet(self.apply(file, f"target={target}", path))
                    self.assert_quiet(self.apply(file, "target=hlg", path))

    def test_another_input_signal(self) -> None:
        self.assert_warns(self.apply(table(), "target=hlg", "SDR2HLG.cube"), "made for sdr input")
        self.assert_quiet(self.apply(table(), "input=hlg", "SDR2HLG.cube"))

    def test_a_signal_on_no_stated_side(self) -> None:
        for name in ("Film_Rec709.cube", "HLG_SDR.cube", "PQ look v1.2 HLG.cube"):
            self.assert_warns(self.apply(table(), name=name), "in its name or title.*Set target")
            self.assert_quiet(self.apply(table(), "target=hlg", name))

    def test_harmless_names(self) -> None:
        for name in ("Warm_HLG", "Photo_HLG", "HLG to HLG", "DSC_17090", "pqrs", "day_to_night"):
            with self.subTest(name):
                self.assert_quiet(self.apply(table(), name=f"{name}.cube"))
        self.assert_quiet(self.apply("# OUTPUT CICP: 9 9 18\n" + table(), name="HLG2PQ.cube"))

    def test_published_lut_with_no_target(self) -> None:
        path = media("luts/7-NBCU-HLG2PQ-1000nit-VRT_v1_v1.2.cube")
        self.assert_warns(hdrlut(path, "", flat((721, 512, 512)), "hlg"), "Set target=pq")
        self.assert_quiet(hdrlut(path, "target=pq", flat((721, 512, 512)), "hlg"), 573)


class OnAir(LutCase):
    """What was set for one file does not excuse the next."""

    def write(self, name: str, heading: str = "") -> Path:
        (self.folder / name).write_text(heading + table())
        return self.folder / name

    def start(self, properties: str, name: str = "first.cube") -> None:
        self.rig = Rig(
            self,
            f"appsrc name=p format=time ! hdrlut name=lut location={self.write(name)} {properties}"
            " ! appsink name=out sync=false",
        )
        self.assertEqual(self.play(), [])

    def play(self) -> list[str]:
        """The warnings that two more frames bring."""
        before, picture = len(self.rig.warnings()), flat((721, 512, 512))
        for _ in range(2):
            self.rig.push_buffer("p", stamped(to_bytes(picture), None), picture.caps(HLG))
            self.rig.pull()
        return self.rig.warnings()[before:]

    def change(self, path: Path, **properties: str) -> str:
        n_loaded = self.rig.count("hdrlut-loaded")
        with self.rig["lut"].freeze_notify():
            self.rig["lut"].set_property("location", str(path))
            for name, value in properties.items():
                Gst.util_set_object_arg(self.rig["lut"], name, value)
        wait_until(lambda: self.rig.count("hdrlut-loaded") > n_loaded)
        warnings = self.play()
        self.assertLessEqual(len(warnings), 1, warnings)
        return "".join(warnings)

    def test_the_published_lut_for_another_target(self) -> None:
        self.start("target=sdr")
        path = media("luts/7-NBCU-HLG2PQ-1000nit-VRT_v1_v1.2.cube")
        self.assertRegex(self.change(path), "7-NBCU.*labelled sdr. Set target=pq")

    def test_each_new_name_is_checked(self) -> None:
        self.start("input=hlg target=sdr")
        for name, warning in (
            ("HLG2PQ.cube", "labelled sdr. Set target=pq"),
            ("HLG2SDR.cube", "^$"),
            ("night_HLG2PQ.cube", "Set target=pq"),
            ("PQ2SDR.cube", "made for pq input"),
            ("Film_PQ.cube", "has pq in its name.*labelled sdr"),
            ("Film_709.cube", "^$"),
        ):
            self.assertRegex(self.change(self.write(name)), warning, name)

    def test_a_target_that_comes_with_the_file_outweighs_its_name(self) -> None:
        self.start("target=sdr")
        self.assertEqual(self.change(self.write("HLG2PQ.cube"), target="sdr"), "")
        self.assertEqual(self.change(self.write("HLG2PQ.cube")), "")
        self.assertRegex(self.change(self.write("other_HLG2PQ.cube")), "Set target=pq")

    def test_a_failed_load_does_not_make_the_old_file_new(self) -> None:
        self.start("target=sdr", "HLG2PQ.cube")
        self.rig["lut"].set_property("location", str(self.folder / "missing.cube"))
        wait_until(self.rig.warnings)
        Gst.util_set_object_arg(self.rig["lut"], "interpolation", "trilinear")
        self.assertEqual(self.play(), [])

    def test_scales_that_were_set_for_the_last_file(self) -> None:
        flags = "LUT_IN_VIDEO_RANGE\nLUT_OUT_VIDEO_RANGE\n"
        for scale, heading, warning in (
            ("nominal", "# Type III\n", "extended scale, but input-scale is still nominal"),
            ("nominal", "LUT_OUT_VIDEO_RANGE\n", "output-scale is still nominal"),
            ("extended", "# Type III\nDOMAIN_MAX 2 2 2\n", "input-scale is still extended"),
            ("extended", flags, "^$"),
            ("extended", "", "^$"),
        ):
            with self.subTest(scale=scale, heading=heading):
                self.start(f"input-scale={scale} output-scale={scale}")
                self.assertRegex(self.change(self.write("a.cube", heading)), warning)
                again = {"input-scale": scale, "output-scale": scale}
                self.assertEqual(self.change(self.write("b.cube", heading), **again), "")


def other_formats() -> dict[str, str]:
    """A table that halves its input, in each format. In these, blue changes fastest."""
    corners = list(itertools.product((0, 1), repeat=3))
    halves = [" ".join(str(c / 2) for c in corner) for corner in corners]
    mesh = [0, 256, 512, 768, 1023]
    codes = [f"{2 * r} {2 * g} {2 * b}" for r, g, b in itertools.product(mesh, repeat=3)]
    return {
        ".clf": '<?xml version="1.0"?>\n<ProcessList id="a" compCLFversion="3">\n'
        '<LUT3D inBitDepth="32f" outBitDepth="32f">\n<Array dim="2 2 2 3">\n'
        + "\n".join(halves)
        + "\n</Array>\n</LUT3D>\n</ProcessList>\n",
        ".spi3d": "SPILUT 1.0\n3 3\n2 2 2\n"
        + "".join(f"{r} {g} {b} {half}\n" for (r, g, b), half in zip(corners, halves)),
        # The largest value gives this format its depth, so white alone keeps its level.
        ".3dl": "\n".join([" ".join(map(str, mesh)), *codes[:-1], "4095 4095 4095\n"]),
    }


class OtherFormats(LutCase):
    def test_are_named_by_name_or_content(self) -> None:
        for extension, text in other_formats().items():
            for name in (f"look{extension.upper()}", "misnamed.cube"):
                error = self.apply(text, name=name).errors[0]
                self.assertRegex(error, rf"this is .*\{extension}.*ociobakelut")

    @unittest.skipUnless(shutil.which("ociobakelut"), "ociobakelut is not installed")
    def test_the_advised_command_converts_them(self) -> None:
        for extension, text in other_formats().items():
            with self.subTest(extension):
                error = self.apply(text, name=f"my look{extension}").errors[0]
                command = shlex.split(re.findall("ociobakelut .*", error)[0])
                subprocess.run(command, cwd=self.folder, check=True)
                self.assert_quiet(self.apply((self.folder / command[-1]).read_text()), 283)


@unittest.skipUnless(shutil.which("convert"), "ImageMagick is not installed")
class Pictures(LutCase):
    def hald(self, extension: str, level: int = 2) -> bytes:
        """A Hald CLUT that halves its input."""
        command = f"convert hald:{level} -evaluate multiply 0.5 -depth 16 {extension}:-"
        return subprocess.check_output(command.split())

    def test_are_named_by_content(self) -> None:
        for extension in "png", "tiff", "jpeg", "dpx", "gif":
            for name in (f"hald.{extension}", "misnamed.cube"):
                error = self.apply(self.hald(extension), name=name).errors[0]
                self.assertRegex(error, f"this is a {extension.upper()} picture.*Hald")

    def test_are_named_by_extension(self) -> None:
        for extension in "bmp", "ppm":
            error = self.apply(self.hald(extension), name=f"hald.{extension}").errors[0]
            self.assertRegex(error, f"this is a {extension.upper()} picture.*Hald")

    @unittest.skipUnless(shutil.which("ociolutimage"), "ociolutimage is not installed")
    def test_the_advised_commands_convert_a_hald(self) -> None:
        error = self.apply(self.hald("png", 8), name="my look.png").errors[0]
        command = re.findall("ociolutimage .*", error)[0]
        subprocess.run(command, shell=True, cwd=self.folder, check=True)
        out = hdrlut(self.folder / "converted.cube", "", flat((502, 600, 400)), "hlg")
        self.assertEqual(out.picture.pixels()[0, 0].tolist(), [283, 556, 456])


class Trial(LutCase):
    def test_a_target_that_downstream_refuses(self) -> None:
        (self.folder / "a.cube").write_text(table())
        pipeline = Gst.parse_launch(
            "hdrbars ! video/x-raw,width=64,height=36 ! hdrlut name=lut"
            f" location={self.folder}/a.cube ! video/x-raw,colorimetry=bt2100-hlg ! fakesink"
        )
        self.addCleanup(pipeline.set_state, Gst.State.NULL)
        pipeline.set_state(Gst.State.PAUSED)
        pipeline.get_state(120 * Gst.SECOND)
        for target, is_refused in (("pq", True), ("hlg", False)):
            trial = Gst.Structure.new_from_string(f"properties,target={target}")
            refusal = pipeline.get_by_name("lut").emit("check-properties", trial)
            self.assertEqual(refusal is not None, is_refused, refusal)


class Locations(LutCase):
    def test_home_and_uris(self) -> None:
        path = self.folder / "50% look #1.cube"
        path.write_text(table())
        uris = [path.as_uri(), path.as_uri().replace("///", "//localhost/"), f"file://{path}"]
        line = "gst-launch-1.0 hdrbars num-buffers=1 ! video/x-raw,width=64,height=36 ! hdrlut"
        for location in (f"~/{path.name}", *uris):
            with self.subTest(location):
                command = [*line.split(), f"location={location}", "!", "fakesink"]
                environment = os.environ | {"HOME": str(self.folder)}
                done = subprocess.run(command, env=environment, capture_output=True, timeout=120)
                self.assertEqual(done.returncode, 0, done.stderr)


if __name__ == "__main__":
    unittest.main(verbosity=2)
