"""The interactive page in headless Chromium, which is found on PATH or in $CHROMIUM."""

import os
import shutil
from collections.abc import Callable

import numpy as np
from playwright.sync_api import Browser, Page, sync_playwright

from support import HOSTILE, Case

POINTS = "[(t, sin(t) + type2(-1, -0.4, 0, 0.2, 0.9)) for t in range(6)]"
WEIGHTS = "weights=[1, fuzzy(0.2, 1, 6), 1, type2(1, 2, 3, 4, 9), 1, 1]"
GRID = "[[(i, j, sin(i * j) + fuzzy(-0.2, 0, 0.6)) for j in range(4)] for i in range(5)]"
SHAPES = [
    f"interpolate {POINTS}",
    f"nurbs {POINTS} {WEIGHTS} knots=[0, 0, 0, 0, fuzzy(0.1, 0.3, 0.4), 0.7, 1, 1, 1, 1]",
    f"interpolate {POINTS} {WEIGHTS}",
    f"nurbs {GRID} weights=[[fuzzy(1, 2, 3 + i * j) for j in range(4)] for i in range(5)]",
]
TRACKS_AT = """(params) => frameAt(model.panels[0].layers[0], settings.mode, settings.alpha)
    .tracks.map((track) => pointAt(track.net, params))"""
SPOT = "viewers[0].spots[viewers[0].spots.length >> 1].pixel"


class InteractivePage(Case):
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        playwright = sync_playwright().start()
        cls.addClassCleanup(playwright.stop)
        found = (
            os.environ.get("CHROMIUM")
            or shutil.which("chromium")
            or shutil.which("chromium-browser")
        )
        cls.browser = playwright.chromium.launch(executable_path=found)
        cls.addClassCleanup(cls.browser.close)

    def open(self, code: str, options: str = "") -> Page:
        self.fzs(f"{code} |> plot 'a.html' {options}")
        page, address = self.browser.new_page(offline=True), (self.folder / "a.html").as_uri()
        trouble: list[str] = []
        page.on("pageerror", lambda error: trouble.append(error.message))
        page.on(
            "request",
            lambda request: None if request.url == address else trouble.append(request.url),
        )
        self.addCleanup(lambda: self.assertEqual(trouble, []))
        self.addCleanup(page.close)
        page.goto(address)
        return page

    def picture(self, page: Page) -> str:
        return str(page.evaluate("viewers[0].canvas.toDataURL()"))

    def test_every_level_and_mode_agrees_with_the_engine(self) -> None:
        for code in SHAPES:
            page, params = self.open(code), [0.37, 0.81][: 2 if GRID in code else 1]
            for mode, treatment in [
                ("original", "cut 0"),
                ("reduced", "reduce"),
                ("defuzzified", "defuzz"),
            ]:
                page.check(f"input[value={mode}]")
                for alpha in ["0", "0.33", "0.9", "1"]:
                    page.fill("#alpha", alpha)
                    found = np.array(page.evaluate(TRACKS_AT, params))[:, : len(params) + 1]
                    place = " ".join(map(str, params))
                    expected = self.numbers(
                        f"print {code} |> cut {alpha} |> {treatment} |> at {place}"
                    )
                    self.close(found.ravel(), expected)

    def test_each_control_changes_the_picture(self) -> None:
        page = self.open(SHAPES[3])
        seen = [self.picture(page)]
        acts: list[Callable[[], None]] = [
            lambda: page.fill("#alpha", "0.5"),
            lambda: page.uncheck("input[name=left]"),
            lambda: page.uncheck("input[name='control net']"),
            lambda: page.check("input[value=defuzzified]"),
            lambda: page.drag_and_drop("canvas", "canvas", target_position={"x": 300, "y": 200}),
            lambda: page.dispatch_event("canvas", "wheel", {"deltaY": -200}),
        ]
        for act in acts:
            act()
            self.assertNotIn(self.picture(page), seen)
            seen.append(self.picture(page))

    def test_hovering_shows_the_values_of_the_engine(self) -> None:
        page = self.open(SHAPES[1])
        x, y, _ = page.evaluate(SPOT)
        page.hover("canvas", position={"x": x, "y": y})
        head, *rows = page.inner_text("#tip").splitlines()
        shown = [
            float(number) for row in rows for number in row.split("(")[1].rstrip(")").split(",")
        ]
        self.close(
            shown, self.numbers(f"print {SHAPES[1]} |> at {head.removeprefix('t = ')}"), 1e-7
        )

    def test_text_stays_text(self) -> None:
        page = self.open(f"[{SHAPES[0]}, {POINTS}]", f'title="{HOSTILE}" labels=["{HOSTILE}", "b"]')
        self.assertEqual(
            [page.inner_text("h1"), page.evaluate("model.panels[0].layers[0].label")], [HOSTILE] * 2
        )
        self.assertEqual(page.locator("b").count(), 0)
