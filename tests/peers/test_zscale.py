# SPDX-License-Identifier: LGPL-2.1-or-later
"""PQ and HLG against zimg, through ffmpeg's zscale filter in its exact mode.

zimg takes negative R'G'B' as 0 and does not limit PQ to the HLG display's peak, so the colours
here are those on which the two are meant to agree.
"""

import unittest

import numpy as np

import harness
from harness import HLG, PQ, Picture

KR, KB = 0.2627, 0.0593
PQ_1000 = 0.7518
SIDE = 256


def random_colors(top: float) -> Picture:
    """Just inside 0..top, so that rounding to codes leaves every component inside too."""
    r, g, b = np.random.default_rng(2100).uniform(0.003, top - 0.003, (3, SIDE, SIDE))
    y = KR * r + (1 - KR - KB) * g + KB * b
    codes = [876 * y + 64, 896 * (b - y) / (2 - 2 * KB) + 512, 896 * (r - y) / (2 - 2 * KR) + 512]
    return Picture("Y444_10LE", [np.rint(plane).astype(np.int64) for plane in codes])


def zscale(picture: Picture, source: str, target: str, peak: int = 1000) -> Picture:
    tags = f"tin={source}:pin=2020:min=2020_ncl:rin=tv"
    filters = f"zscale={tags}:t={target}:p=2020:m=2020_ncl:r=tv:npl={peak}:agamma=0"
    return harness.ffmpeg(picture, "yuv444p10le", filters)


@unittest.skipUnless(harness.has_zscale(), "needs ffmpeg with zscale")
class AgainstZscale(unittest.TestCase):
    def check(self, description: str, picture: Picture, fields: str, peer: Picture) -> None:
        expected = np.clip(peer.pixels(), 4, 1019)
        for backend in harness.backends():
            error = np.abs(harness.convert(description, picture, fields).picture.pixels() - expected)
            print(f"{description}, {backend}: {np.mean(error == 0):.2%} equal, most {error.max()}")
            self.assertLessEqual(error.max(), 1, backend)

    def test_hlg_to_pq(self) -> None:
        picture = random_colors(1)
        self.check("hdrtranscode target=pq", picture, HLG, zscale(picture, "arib-std-b67", "smpte2084"))

    def test_pq_to_hlg(self) -> None:
        picture = random_colors(PQ_1000)
        self.check("hdrtranscode target=hlg", picture, PQ, zscale(picture, "smpte2084", "arib-std-b67"))

    def test_real_hlg_footage(self) -> None:
        clip = harness.media("media/hlg10-color-test.mp4")
        source = f'filesrc location="{clip}" ! qtdemux ! h265parse ! avdec_h265'
        unpack = "hdrmap target=hlg ! video/x-raw,format=Y444_10LE"
        frame = harness.launch(f"{source} ! {unpack}", limit=1).picture
        picture = Picture(frame.format, [plane[::4, ::4] for plane in frame.planes])
        peer = zscale(picture, "arib-std-b67", "smpte2084")
        self.check("hdrtranscode sub-blacks=clip", picture, HLG, peer)


if __name__ == "__main__":
    unittest.main(verbosity=2)
