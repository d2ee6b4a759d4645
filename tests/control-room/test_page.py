# SPDX-License-Identifier: LGPL-2.1-or-later
"""gst-hdr-launch's page in headless Chromium."""

import re
import signal
import unittest

from browser import ENTER, SELECT_ALL, Browser
from program import CHAIN, GREY, Case, sdr_nits, wait_for

MAP, HDR, SDR = (f'[data-element="{name}"]' for name in ("map", "hdr", "sdr"))
WHITE = f'{MAP} [data-property="sdr-white"]'


class Page(Case):
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def tearDown(self) -> None:
        self.assertEqual(self.browser.errors(), [])
        self.browser.open("about:blank")

    def wait_for_text(self, selector: str, text: str) -> None:
        wait_for(lambda: text in self.browser.text(selector), f"for {text!r} in {selector}")

    def wait_for_nits(self, meter: str, nits: float) -> None:
        def is_shown() -> bool:
            text = self.browser.text(f'{meter} [data-reading="mean"]')
            return text not in ("", "–") and abs(float(text) - nits) < 0.6

        wait_for(is_shown, f"for {nits} cd/m2")

    def value(self, selector: str) -> str:
        return str(self.browser.script("return arguments[0].value", self.browser.find(selector)))

    def test_moving_a_control_changes_the_reading(self) -> None:
        program = self.start(CHAIN)
        self.browser.open(program.url)
        self.wait_for_nits(SDR, sdr_nits(95))
        self.browser.drag(f"{WHITE} [type=range]", -300)
        self.wait_for_nits(SDR, sdr_nits(80))
        self.assertEqual(self.value(f"{WHITE} [type=number]"), "80")

        self.browser.type(f"{WHITE} [type=number]", f"{SELECT_ALL}85{ENTER}")
        self.wait_for_nits(SDR, sdr_nits(85))
        self.browser.click(f'{MAP} [data-preset="sdr-web"]')
        self.wait_for_nits(SDR, sdr_nits(90))
        self.browser.find('[data-preset="sdr-web"][aria-pressed="true"]')
        self.browser.click(f"{WHITE} .revert")
        self.wait_for_nits(SDR, sdr_nits(95))
        self.browser.click(f'{MAP} [data-property="highlights"] [value="clip"]')
        self.wait_for_nits(SDR, 100)
        self.browser.click(f'{MAP} [data-property="expand"] input')
        wait_for(lambda: program.element("map")["properties"]["expand"])

    def test_hdrconvert_shows_its_formats_and_takes_a_mode(self) -> None:
        program = self.start(
            f"{GREY} ! hdrconvert name=map mode=576i25 ! hdrmeter name=sdr window=0 ! fakesink"
        )
        self.browser.open(program.url)
        self.wait_for_text(f"{MAP} .conversion", "to 576i25")
        self.wait_for_text(f"{MAP} .formats", "720×576i25")
        self.browser.click(f'{MAP} [data-property="mode"] [value="720p50"]')
        self.wait_for_text(f"{MAP} .formats", "1280×720p50")
        self.browser.click(f'{MAP} [data-preset="sdr-web"]')
        self.wait_for_nits(SDR, sdr_nits(90))
        # It counts the 25 frames that come in, and not the 50 that go out.
        pace = wait_for(lambda: (found := program.element("map")["status"]["pace"])["load"] and found)
        self.assertAlmostEqual(pace["load"] / pace["frame-time"], 25, delta=0.5)

    def test_a_finger_moves_a_slider_only_by_its_knob(self) -> None:
        program = self.start(CHAIN)
        self.browser.open(program.url, 820, 1180, touch=True)
        self.browser.drag(f"{WHITE} [type=range]", 0, "touch")
        self.assertEqual(self.value(f"{WHITE} [type=range]"), "95")

        program.patch("map", {"sdr-white": 90})
        wait_for(lambda: self.value(f"{WHITE} [type=range]") == "90")
        self.browser.drag(f"{WHITE} [type=range]", -300, "touch")
        self.wait_for_nits(SDR, sdr_nits(80))

    def test_it_follows_another_panel_and_shows_a_refusal(self) -> None:
        program = self.start(CHAIN)
        self.browser.open(program.url)
        self.browser.find(WHITE)
        program.patch("map", {"sdr-white": 88})
        wait_for(lambda: self.value(f"{WHITE} [type=range]") == "88")
        self.browser.type(f"{WHITE} [type=number]", f"{SELECT_ALL}20{ENTER}")
        self.wait_for_text(f"{MAP} .refusal", "from 80 to 100")
        wait_for(lambda: self.value(f"{WHITE} [type=number]") == "88")

    def test_what_the_cards_show_all_comes_from_the_program(self) -> None:
        self.need("hdrscale")
        self.need("timecodestamper")
        program = self.start(CHAIN.replace("! hdrmeter", "! timecodestamper ! hdrmeter", 1))
        self.browser.open(program.url)
        self.wait_for_text(f"{HDR} .active", "Outside comfort range")
        self.assertRegex(
            self.browser.text(f"{HDR} li"), r"\d\d:\d\d:\d\d\s+00:00:\d\d:\d\d\s+Outside"
        )
        self.wait_for_text(f"{MAP} .conversion", "to SDR")
        self.wait_for_text(f"{MAP} .health", "Keeping up")
        self.browser.find(f"{HDR} img[src]:not([hidden])")

        # 203 cd/m2 is drawn in the top zone, and the normal zone follows its limits.
        zone_of_line = """const card = document.querySelector(arguments[0]);
            const line = card.querySelector('.short-term').getBBox();
            const zones = [...card.querySelectorAll('rect')];
            return line.width && zones.find((r) => r.getBBox().y <= line.y).dataset.zone"""
        self.assertEqual(wait_for(lambda: self.browser.script(zone_of_line, HDR)), "above")
        program.patch("hdr", {"high": 300, "extended-high": 400})
        wait_for(lambda: self.browser.script(zone_of_line, HDR) == "normal")

        fetched = self.browser.script(
            "return performance.getEntriesByType('resource').map((e) => e.name)"
        )
        self.assertEqual({url[: len(program.url)] for url in fetched}, {program.url})

    def test_it_shows_a_lost_program_and_reconnects(self) -> None:
        program = self.start(CHAIN)
        self.browser.open(program.url)
        self.wait_for_text("#state", "Playing")
        # As when a cable is pulled: the connection stays open, and nothing comes.
        program.process.send_signal(signal.SIGSTOP)
        try:
            self.wait_for_text("#lost", "Lost the program")
        finally:
            program.process.send_signal(signal.SIGCONT)
        wait_for(lambda: not self.browser.text("#lost"))

        program.stop(signal.SIGKILL)
        self.wait_for_text("#lost", "Lost the program")
        self.start(f"{GREY} ! hdrmeter name=new ! fakesink", port=program.port)
        self.wait_for_nits('[data-element="new"]', 203)
        self.assertEqual((self.browser.text("#lost"), self.browser.text(MAP)), ("", ""))

    def test_a_meter_without_frames_says_so(self) -> None:
        short = GREY.replace("name=bars", "num-buffers=10")
        program = self.start(f"{short} ! hdrmeter name=hdr ! fakesink {GREY} ! fakesink")
        self.browser.open(program.url)
        self.wait_for_text(f"{HDR} .zone", "No picture")

    def test_no_signal_takes_the_readings_and_the_picture_away(self) -> None:
        self.need("hdrscale")
        program, send = self.start_feed("hdrsync name=sync ! hdrmeter name=hdr ! fakesink")
        self.browser.open(program.url)
        picture = f"return document.querySelector('{HDR} img').checkVisibility()"
        for _ in range(2):
            with send():
                self.wait_for_nits(HDR, 203)
                wait_for(lambda: self.browser.script(picture))
                self.assertNotIn("No signal", self.browser.text(f"{HDR} .active"))
            self.wait_for_text(f"{HDR} .active", "No signal")
            self.assertNotRegex(self.browser.text(f"{HDR} .readings dl"), r"\d")
            self.assertEqual(self.browser.text(f'{HDR} [data-reading="short-term"]'), "–")
            self.assertFalse(self.browser.script(picture))
            self.wait_for_text('[data-element="sync"] .health', " lost")

    def test_names_stay_text(self) -> None:
        self.need("hdrscale")
        name = "<img id=made src=x>/?#&amp;"
        program = self.start(f'{GREY} ! hdrmeter name="{name}" window=0 ! fakesink')
        self.browser.open(program.url)
        self.wait_for_text(".meter h2", name)
        self.browser.find(".meter figure img[src]:not([hidden])")
        self.browser.click(".meter details:last-of-type summary")
        self.browser.type('.meter [data-property="input-primaries"] input', f"{name}{ENTER}")
        self.wait_for_text(".meter .refusal", name)
        self.assertIsNone(self.browser.script("return document.getElementById('made')"))

    def test_with_a_token(self) -> None:
        self.need("hdrscale")
        token = "a-token-of-some-length"
        program = self.start(CHAIN, token=token)
        self.browser.open(program.url.replace("//", f"//wall:{token}@"))
        self.browser.click(f'{MAP} [data-preset="sdr-web"]')
        self.wait_for_nits(SDR, sdr_nits(90))
        self.browser.find(f"{HDR} img[src]:not([hidden])")

    def test_the_browser_understands_every_style(self) -> None:
        program = self.start(CHAIN)
        self.browser.open(program.url)
        css = re.sub(r"/\*.*?\*/", "", program.ask("GET", "/style.css").body.decode(), flags=re.S)
        rules = re.findall(r"([^{}]+)\{([^{}]*)\}", css)
        claims = [f"selector({part})" for selectors, _ in rules for part in selectors.split(",")]
        claims += [part for _, body in rules for part in body.split(";") if part.strip()]
        self.assertGreater(len(claims), 300)
        unknown = "return arguments[0].filter((claim) => !CSS.supports(claim))"
        self.assertEqual(self.browser.script(unknown, claims), [])

    def test_it_fits_a_wall_and_a_tablet(self) -> None:
        program = self.start(CHAIN)
        overflow = """const page = document.documentElement;
            return [page.scrollWidth - page.clientWidth, page.scrollHeight - page.clientHeight]"""
        for width, height in ((1920, 1080), (3840, 2160)):
            self.browser.open(program.url + "#wall", width, height)
            self.wait_for_nits(SDR, sdr_nits(95))
            self.assertEqual(self.browser.script(overflow), [0, 0])
            self.assertEqual(self.browser.text(WHITE), "")

        smallest = """const all = [...document.querySelectorAll('button, select, [type=range]')];
            return Math.min(...all.filter((n) => n.checkVisibility()).map((n) => n.offsetHeight))"""
        for width, height in ((1180, 820), (768, 1024)):
            self.browser.open(program.url, width, height, touch=True)
            self.wait_for_nits(SDR, sdr_nits(95))
            self.assertEqual(self.browser.script(overflow)[0], 0)
            self.assertGreaterEqual(self.browser.script(smallest), 44)


if __name__ == "__main__":
    unittest.main()
