# SPDX-License-Identifier: LGPL-2.1-or-later
"""The converters between real decoders and encoders."""

import json
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

import harness


def decoded(name: str) -> str:
    return f'filesrc location="{harness.media(name)}" ! decodebin ! video/x-raw'


class Footage(unittest.TestCase):
    def test_hlg_to_sdr_by_way_of_pq(self) -> None:
        source = decoded("media/hlg10-color-test.mp4")
        result = harness.launch(f"{source} ! hdrtranscode target=pq ! hdrmap target=sdr", limit=1)
        self.assertEqual(result.warnings, [])
        self.assertEqual(result.picture.format, "I420_10LE")
        self.assertEqual(result.caps.get_string("colorimetry"), "bt709")
        self.assertFalse(result.caps.has_field("mastering-display-info"))

    def test_going_by_way_of_pq_changes_nothing(self) -> None:
        """In 4:4:4 and with 16 bits between, so that nothing is filtered or rounded twice."""
        source = decoded("media/hlg10-color-test.mp4")
        detour = "hdrtranscode target=pq ! video/x-raw,format=Y444_16LE"
        to_sdr = "hdrmap target=sdr ! video/x-raw,format=Y444_10LE"
        direct = harness.launch(f"{source} ! {to_sdr}", limit=1).picture
        chained = harness.launch(f"{source} ! {detour} ! {to_sdr}", limit=1).picture
        error = np.abs(direct.pixels() - chained.pixels()).max(axis=-1)
        self.assertGreaterEqual(np.mean(error <= 1), 0.999)

    def test_pq_that_only_the_bitstream_signals(self) -> None:
        source = decoded("media/hdr10-video-with-sdr-container.mp4")
        found = harness.launch(f"{source} ! hdrmap target=hlg", limit=1)
        told = harness.launch(f"{source} ! hdrtranscode input=pq", limit=1)
        self.assertEqual(found.warnings, [])
        self.assertEqual(found.caps.get_string("colorimetry"), "bt2100-hlg")
        np.testing.assert_array_equal(found.picture.planes[0], told.picture.planes[0])

    @unittest.skipUnless(shutil.which("ffprobe"), "needs ffprobe")
    def test_encoder_is_told_of_pq(self) -> None:
        if not harness.has_element("x265enc"):
            self.skipTest("needs x265enc")
        with tempfile.TemporaryDirectory() as folder:
            clip = Path(folder) / "pq.hevc"
            pipeline = (
                "videotestsrc num-buffers=2 ! video/x-raw,format=I420,width=64,height=64,"
                "colorimetry=bt709 ! hdrmap target=pq ! x265enc speed-preset=ultrafast ! filesink"
            )
            launch = ["gst-launch-1.0", "-q", *pipeline.split(), f"location={clip}"]
            subprocess.run(launch, check=True, capture_output=True)
            probe = ["ffprobe", "-v", "error", "-of", "json", "-show_frames", str(clip)]
            frame = json.loads(subprocess.check_output(probe))["frames"][0]
        self.assertEqual(frame["pix_fmt"], "yuv420p10le")
        self.assertEqual(frame["color_transfer"], "smpte2084")
        self.assertEqual(frame["color_primaries"], "bt2020")
        peaks = [data.get("max_luminance") for data in frame["side_data_list"]]
        self.assertIn("10000000/10000", peaks)


if __name__ == "__main__":
    unittest.main(verbosity=2)
