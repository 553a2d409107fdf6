"""Pictures as a real browser lays them out, with its own fonts, in a window of 1280 by 720."""

import json
import re
import shutil
import subprocess

import pytest

import hdcore
from hdcore.render.page import page
from tests.support import data_file
from tests.trees import corpus_of

pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")

MEASURE = """
const measured = [...document.querySelectorAll("svg")].map(svg => {
  const frame = svg.getBoundingClientRect();
  const texts = [...svg.querySelectorAll("text")].map(node => ({node, box: node.getBoundingClientRect()}));
  const sameRow = (a, b) => a !== b && a.node.getAttribute("y") === b.node.getAttribute("y") && a.box.top < b.box.bottom
    && b.box.top < a.box.bottom;
  const collide = (a, b) => sameRow(a, b) && a.box.left < b.box.right - 1 && b.box.left < a.box.right - 1;
  return {
    scrolls: svg.parentNode.scrollWidth > svg.parentNode.clientWidth,
    height: frame.height,
    clipped: texts.filter(({box}) => box.left < frame.left || box.right > frame.right).length,
    collisions: texts.filter(a => texts.some(b => collide(a, b))).length,
  };
});
document.title = JSON.stringify(measured);
"""

# Form, head, label and chunk.
CLAUSE = (
    "राज्य 2 pof__cn NP,सरकार 14 k1 NP,ने 2 lwg__psp NP,पिछले 5 nmod__adj NP2,सोमवार 14 k7t NP2,को 5 lwg__psp NP2,"
    "राजधानी 14 k7p NP3,में 7 lwg__psp NP3,किसानों 14 rt NP4,के 9 lwg__psp NP4,लिए 9 lwg__psp NP4,"
    "परियोजना 14 k2 NP5,शुरू 14 pof JJP,कर 0 main VGF,दी 14 lwg__vaux VGF"
)


def thirty_words():
    rows = []
    for offset in (0, 15):
        for form, head, label, chunk in map(str.split, CLAUSE.split(",")):
            root = 29 if offset == 0 else 0
            rows.append((form, int(head) + offset if int(head) else root, label, f"ChunkId={chunk}{offset or ''}"))
    return corpus_of(rows)


def check_on_screen(pictures, folder):
    file = folder / "page.html"
    file.write_text("".join(page("", (picture._repr_html_() for picture in pictures), script=MEASURE)), "utf-8")
    options = "--headless --no-sandbox --disable-gpu --disable-background-networking --window-size=1280,720 --dump-dom"
    command = ["chromium", *options.split(), f"--user-data-dir={folder / 'profile'}", file.as_uri()]
    shown = subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout
    measured = json.loads(re.search("<title>(.*?)</title>", shown)[1])
    assert len(measured) >= len(pictures)
    for picture in measured:
        assert picture.pop("height") < 600  # what the browser's own bars leave
        assert picture == {"scrolls": False, "clipped": 0, "collisions": 0}


def test_thirty_words_fit_the_screen(tmp_path):
    corpus = thirty_words()
    check_on_screen([hdcore.view(corpus), hdcore.view(corpus, chunks=True)], tmp_path)


def test_real_sentences_of_thirty_words_fit_the_screen(tmp_path):
    batches = [
        next(hdcore.read(data_file(name))) for name in ("hdtb/dev.words.conll.gz", "ud/hi_pud-ud-test.conllu.gz")
    ]
    check_on_screen([hdcore.view(batch.select(batch.lengths == 30)) for batch in batches], tmp_path)
