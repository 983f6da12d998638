"""report.html in a real browser."""

import shutil
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest
from helpers import HOSTILE, cantilever, needs, solve, solved
from PIL import Image
from playwright.sync_api import sync_playwright
from shared.checked_trusses import space
from shared.imposed_trusses import girder
from shared.shaped_trusses import sampler

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--enable-unsafe-swiftshader",
]


@contextmanager
def opened(result):
    needs(chromium := shutil.which("chromium") or shutil.which("google-chrome"), "Chromium")
    address, trouble = result.save(Path.cwd(), "html")[0].as_uri(), []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium, args=QUIET).new_page(
            viewport={"width": 1200, "height": 1000}
        )
        page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("request", lambda request: request.url != address and trouble.append(request.url))
        page.goto(address)
        page.wait_for_selector("#convergence .main-svg")
        yield page
    assert trouble == []


def hover(page, point):
    place = """([x, y]) => {
        const view = document.getElementById("view"), box = view.getBoundingClientRect();
        const { xaxis, yaxis } = view._fullLayout;
        return [box.x + xaxis._offset + xaxis.l2p(x), box.y + yaxis._offset + yaxis.l2p(y)];
    }"""
    page.mouse.move(0, 0)
    page.mouse.move(*page.evaluate(place, point.tolist()), steps=3)
    page.wait_for_timeout(300)
    return page.locator("#view .hovertext tspan.line").all_text_contents()


def test_switching_hovering_and_sorting():
    loads = [
        {"at": [2, 0], "force": [0, force], "case": case}
        for force, case in ((-1, HOSTILE), (0.5, "up"))
    ]
    result = solve(
        cantilever((1, 1), name=HOSTILE, description=HOSTILE, loads=loads, material={"young": 2})
    )
    with opened(result) as page:
        assert (
            page.title()
            == page.inner_text("h1")
            == page.locator("#case option").nth(1).text_content()
            == HOSTILE
        )
        assert "proven gap" in page.inner_text("#summary") and "buckle" in page.inner_text(
            "#warnings"
        )
        middle = result.nodes[result.bars[0]].mean(axis=0)
        assert hover(page, middle)[1:4] == ["area 2", "force -2", "utilisation 1.000"]
        assert hover(page, middle)[-1] == f"case {HOSTILE}"
        page.select_option("#case", label="up")
        assert hover(page, middle)[1:4] == ["area 2", "force 1", "utilisation 0.500"]
        page.click("#bars th:has-text('force')")
        forces = list(map(float, page.locator("#bars td:nth-child(6)").all_text_contents()))
        assert forces == pytest.approx(np.sort(result.forces[:, 1]), rel=1e-4)


def test_a_space_truss_rotates():
    with opened(solved("bracket-3d")) as page:
        eye, box = (
            "document.getElementById('view')._fullLayout.scene._scene.getCamera().eye",
            page.locator("#view").bounding_box(),
        )
        before = page.evaluate(eye)
        page.mouse.move(box["x"] + 500, box["y"] + 300)
        page.mouse.down()
        page.mouse.move(box["x"] + 700, box["y"] + 300, steps=4)
        page.mouse.up()
        page.wait_for_timeout(300)
        assert page.evaluate(eye) != before


@pytest.mark.long
def test_thousands_of_bars_make_few_elements():
    result = solve(cantilever((50, 25), bars={"max_length": 0.06}, design={"min_area": 0.001}))
    with opened(result) as page:
        assert (
            len(result.bars) > 5000
            and page.evaluate("document.querySelectorAll('#view .trace').length") < 60
        )
        page.click("#next")
        assert page.inner_text("#page") == f"101 to 200 of {len(result.bars)}"


@pytest.mark.long
def test_a_mast_opens_whole_lists_its_checks_and_prints():
    with opened(space()) as page:
        page.wait_for_timeout(500)
        view = np.array(Image.open(BytesIO(page.locator("#view").screenshot())).convert("RGB"), int)
        rows = np.flatnonzero((np.ptp(view, axis=2) > 100)[60:].any(axis=1)) + 60
        assert rows.min() > 65 and rows.max() < len(view) - 20 and np.ptp(rows) > len(view) / 3
        assert "strut buckling" in page.inner_text("#checks") and "Euler" in page.inner_text(
            "#checks"
        )
        for view in ("utilisation", "deflection", "mode"):
            page.select_option("#show", view)
        assert page.locator("img").count() == 4
        page.emulate_media(media="print")
        assert not page.locator("#view").is_visible() and page.pdf().startswith(b"%PDF")


def test_solid_bars_stand_as_their_sections_do():
    with opened(sampler()) as page:
        assert f"CHS 88.9x4\tround\t{HOSTILE}\t1\t6.318" in page.inner_text("#sections")
        page.select_option("#show", "solid")
        mesh = page.evaluate("document.getElementById('view').data[0]")
        points = np.array([mesh[axis] for axis in "xyz"]).T
        turned = points[["HE 140 A" in text for text in mesh["text"]]]
        assert np.ptp(turned, axis=0) == pytest.approx([3, 0.133, 0.14])


def test_springs_temperatures_and_settlements_are_told():
    with opened(girder()) as page:
        rows = page.inner_text("#imposed").splitlines()
        assert "sun alone\ttemperature\t+35 °C\tbars 2, 3, 6, 10" in rows
        assert "winter\tsettlement\t(0, -0.002) m\tnode 3" in rows
        assert "spring" in page.locator("#view .legendtext").all_text_contents()
