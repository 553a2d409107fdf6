import pickle

import numpy as np
import pytest

import hdcore
from hdcore.parsing.neural.confidence import Calibration, calibration_error
from tests.support import FIXTURES, run

TEXT = "राम ने सीता को किताब दी। कल शाम को वे सब लोग बाज़ार से लौटकर देर तक बातें करते रहे।"


def confidences(corpus):
    return [float(token.misc["Confidence"]) for sentence in corpus for token in sentence]


def test_a_fit_recovers_the_line_that_made_the_data():
    random = np.random.default_rng(0)
    odds = random.normal(2, 3, 50_000)
    chances, right = 1 / (1 + np.exp(-odds)), random.random(len(odds)) < 1 / (1 + np.exp(0.3 - 0.6 * odds))
    fitted = Calibration.fit(chances, right)
    assert fitted == pytest.approx((0.6, -0.3), abs=0.03)
    assert calibration_error(fitted(chances), right) < 1 < 5 < calibration_error(chances, right)


def test_confidence_is_added_on_request_and_changes_nothing_else(nlp):
    sure = pickle.loads(pickle.dumps(hdcore.load(confidence=True)))
    parsed = sure(TEXT)
    assert run("parse", "--confidence", stdin=TEXT).stdout == hdcore.dumps(parsed)
    assert all(0 <= value <= 1 for value in confidences(parsed))
    assert confidences(parsed)[1] > 0.95  # ने under राम
    assert hdcore.dumps(nlp(parsed)) == hdcore.dumps(nlp(TEXT))


def test_scrambled_words_get_less_confidence():
    sure, words = hdcore.load(confidence=True), TEXT.replace("।", " ।").split()[7:]
    assert np.mean(confidences(sure([sorted(words)]))) < np.mean(confidences(sure([words]))) - 0.1


def test_calibrating_on_trees_that_disagree_lowers_confidence(nlp, tmp_path):
    trees = hdcore.dumps(nlp(TEXT)) * 10
    (tmp_path / "trees.conllu").write_text(trees + trees.replace("\tlwg__psp\t", "\tcase\t"), encoding="utf-8")
    run("calibrate", tmp_path / "trees.conllu", "-o", tmp_path / "model")
    before, after = (hdcore.load(path, confidence=True)(TEXT) for path in (None, tmp_path / "model"))
    assert confidences(after)[1] < confidences(before)[1] - 0.05
    assert after.heads.tolist() == before.heads.tolist()


def test_too_few_trees_and_other_kinds_of_model(tmp_path):
    assert "200 words" in run("calibrate", FIXTURES / "tiny.conllu", "-o", tmp_path / "model", status=1).stderr
    with pytest.warns(hdcore.HdcoreWarning, match="not calibrated"):
        hdcore.load(FIXTURES / "neural-format-1.safetensors", confidence=True)
    with pytest.raises(hdcore.UsageError, match="neural"):
        hdcore.load(FIXTURES / "arc-eager-format-1.safetensors", confidence=True)
