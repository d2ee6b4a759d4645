# SPDX-License-Identifier: LGPL-2.1-or-later
"""Every element that chooses a pixel format takes the one that loses least."""
import tempfile
import unittest
from pathlib import Path

from harness import has_element, launch

SMALL = "video/x-raw,width=64,height=36"
IDENTITY_CUBE = "LUT_1D_SIZE 2\n0 0 0\n1 1 1\n"

# In each list, every format but the last loses the key, or all but two bits of it.
KEYED_LISTS = [
    ["Y444_10LE", "A444_10LE"],
    ["Y444_16LE", "A420"],
    ["Y444_16LE", "AV12"],
    ["GBR_10LE", "GBRA_10LE"],
    ["Y410", "AYUV"],
    ["Y444_10LE", "Y410"],
]


def chosen(description: str, names: list[str]) -> str:
    caps = f"{SMALL},format={{{','.join(names)}}}"
    return str(launch(f"{description} ! {caps}").picture.format)


def keyed(colorimetry: str) -> str:
    source = "videotestsrc num-buffers=1 pattern=solid-color foreground-color=0x80c08040"
    return f"{source} ! {SMALL},format=AYUV64,colorimetry={colorimetry}"


class FormatChoice(unittest.TestCase):
    def assert_keeps_key(self, description: str) -> None:
        for names in KEYED_LISTS:
            for order in (names, names[::-1]):
                with self.subTest(description, formats=order):
                    self.assertEqual(chosen(description, order), names[-1])

    def need(self, element: str) -> None:
        if not has_element(element):
            self.skipTest(f"{element} is not built")

    def test_converters_keep_a_key(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            cube = Path(folder, "identity.cube")
            cube.write_text(IDENTITY_CUBE)
            for element in ("hdrmap", "hdrtranscode", "hdrpaint", f"hdrlut location={cube}"):
                self.assert_keeps_key(f"{keyed('bt2100-hlg')} ! {element}")
        self.assert_keeps_key(f"{keyed('bt709')} ! hdrgamma source-gamma=2.2")

    def test_the_png_decoder_keeps_a_key(self) -> None:
        self.need("hdrpngdec")
        self.assert_keeps_key(f"{keyed('bt2100-hlg')} ! hdrpngenc ! hdrpngdec")

    def test_an_opaque_png_gives_up_no_bits_for_a_key(self) -> None:
        self.need("hdrpngdec")
        description = f"hdrbars num-buffers=1 ! {SMALL} ! hdrpngenc ! hdrpngdec"
        self.assertEqual(chosen(description, ["A420", "I420_10LE"]), "I420_10LE")

    def test_the_exr_decoder_keeps_a_key(self) -> None:
        self.need("hdrexrdec")
        self.assert_keeps_key(f"{keyed('bt2100-hlg')} ! hdrexrenc ! hdrexrdec")

    def test_a_filter_does_not_talk_its_source_out_of_a_key(self) -> None:
        for names in (["A444_10LE", "Y444_10LE"], ["GBRA_10LE", "GBR_10LE"]):
            for element in ("hdrmeter", "interlacefilter", "hdroverlay"):
                description = f"videotestsrc num-buffers=1 ! {element} input=sdr"
                self.assertEqual(chosen(description, names), names[0], element)

    def test_sources_keep_bits_and_chroma(self) -> None:
        for source in ("hdrbars", "pluge"):
            for names in (["UYVY", "v216"], ["I420_10LE", "Y444_10LE"], ["v216", "I422_12LE"]):
                self.assertEqual(chosen(f"{source} num-buffers=1", names), names[-1])

    def test_the_scope_keeps_its_colours(self) -> None:
        self.need("hdrscope")
        for names in (["I420", "xRGB"], ["I420", "Y444"], ["UYVY", "v216"], ["RGBx", "BGRx"]):
            description = f"hdrbars num-buffers=1 ! {SMALL} ! hdrscope"
            self.assertEqual(chosen(description, names), names[-1])


if __name__ == "__main__":
    unittest.main(verbosity=2)
