"""The HTML editor in Chromium, with real keys, clicks and downloads."""

import pytest
from translate.storage.tmx import tmxfile

import hdcore
from hdcore import Bead
from tests.alignment.browser import chromium, opened, saved
from tests.alignment.texts import sides

SOURCE = ["One.", "</td><script>alert(1)</script> & two", "", "Three\twith \u202ba tab\x01.", "Four.", "Five."]
TARGET = ["एक।", "दो।", "<p>", "तीन।", "चार।", "पाँच।"]
BEADS = [
    Bead((0,), (0,), 0.99),
    Bead((1,), (1,), 0.5),
    Bead((2,), (2,), 1),
    Bead((3, 4), (3,), 0.95),
    Bead((5,), (4, 5), 0.25),
]
START = sides(BEADS)


def write(path, beads=BEADS, source=SOURCE, target=TARGET):
    hdcore.write_alignment(beads, source, target, path, source_lang="en", target_lang="hi")
    return path


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser, tmp_path):
    with opened(browser, write(tmp_path / "check.html")) as page:
        yield page


def press(page, keys):
    for key in keys.split():
        page.keyboard.press(key)


def test_unedited_files_are_those_that_python_writes(page, tmp_path):
    for button in ("TMX", "TSV", "Beads"):
        path = saved(page, button, tmp_path)
        assert path.read_bytes() == write(tmp_path / f"python{path.suffix}").read_bytes()


def test_each_key_makes_its_change_and_can_be_undone(page, tmp_path):
    changes = {
        "m": [((0, 1), (0, 1)), *START[2:]],
        "n m": [START[0], ((1, 2, 3, 4), (1, 2, 3)), START[4]],
        "u": [((0,), ()), ((), (0,)), *START[1:]],
        "n n s": [*START[:4], ((5,), (4,)), ((), (5,))],
        "n n ArrowUp Shift+ArrowDown": [*START[:3], ((3,), (3,)), ((4, 5), (4, 5))],
        "n n ArrowRight Shift+ArrowUp": [*START[:3], ((3, 4), (3, 4)), ((5,), (5,))],
        "Shift+ArrowUp": [((0,), ()), ((), (0,)), *START[1:]],
    }
    for keys, expected in changes.items():
        page.get_by_text("One.").click()
        press(page, f"{keys} z y")
        assert sides(hdcore.read_alignment(saved(page, "Beads", tmp_path))) == expected, keys
        press(page, "Control+z")
    assert hdcore.read_alignment(saved(page, "Beads", tmp_path)) == BEADS


def test_from_the_mouse_and_typing_to_a_memory(page, tmp_path):
    page.get_by_text("चार।").click()
    page.get_by_role("button", name="Shift up").click()
    page.get_by_text("Five.").dblclick()
    page.keyboard.type(" <b>mus</b>")  # m, u and s are commands only outside a cell
    press(page, "Enter Enter x Escape ArrowUp s p Space")
    assert page.locator("#status").inner_text() == "Row 2 of 6: 0 doubtful, 0 unmatched, 4 confirmed."
    units = tmxfile.parsestring(saved(page, "TMX", tmp_path).read_bytes()).units
    assert [(unit.source, unit.target) for unit in units[-2:]] == [("Four.", "चार।"), ("Five. <b>mus</b>", "पाँच।")]
    assert hdcore.read_alignment(saved(page, "Anchors", tmp_path)) == [((n,), (n,), 1) for n in (1, 3, 4, 5)]

    hdcore.align_files(saved(page, "TSV", tmp_path), output=tmp_path / "again.tmx", source_lang="en", target_lang="hi")
    assert tmxfile.parsestring((tmp_path / "again.tmx").read_bytes()).units[-1].source == "Five. <b>mus</b>"


def test_a_long_page_jumps_to_a_far_doubt_and_lays_out_little(browser, tmp_path):
    lines = [f"Sentence {number}." for number in range(10_000)]
    beads = [Bead((n,), (n,), 0.5 if n == 8049 else 1) for n in range(len(lines))]
    with opened(browser, write(tmp_path / "long.html", beads, lines, lines)) as page:
        press(page, "n m")
        assert 100 < page.locator(".selected").bounding_box()["y"] < 800
        laid_out = "rows.filter(row => row.checkVisibility({contentVisibilityAuto: true})).length"
        assert page.evaluate(laid_out) < 500
        assert hdcore.read_alignment(saved(page, "Anchors", tmp_path)) == [((8049, 8050), (8049, 8050), 1)]
