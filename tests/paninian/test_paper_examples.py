"""The constructions of the papers' own examples, in other words, from raw text through the bundled model."""

import re

import pytest

import hdcore
from tests.support import FIXTURES

pytestmark = pytest.mark.filterwarnings("ignore:.*from the bundled Hindi model")


def arcs(corpus):
    return {f"{word.form}>{word.deprel}>{word.parent.form}" for word in corpus[0] if word.head}


@pytest.fixture(scope="module")
def nlp():
    return hdcore.load(threads=1)


# Begum et al. (2008), examples 1 to 6 and coordination.
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("मीरा चिट्ठी लिखती है।", "मीरा>k1>लिखती चिट्ठी>k2>लिखती"),
        ("बच्चा चम्मच से खीर खाता है।", "बच्चा>k1>खाता चम्मच>k3>खाता खीर>k2>खाता"),
        ("हथौड़े ने ताला तोड़ा।", "हथौड़े>k1>तोड़ा ताला>k2>तोड़ा"),
        ("मीरा ने मुझसे वादा किया।", "मीरा>k1>किया वादा>pof>किया"),
        ("मीरा ने मुझसे वादा पिछले महीने किया।", "मीरा>k1>किया महीने>k7t>किया"),  # see docs/results/papers.md for वादा
        ("हमने उनसे एक अनुरोध किया।", "हमने>k1>किया एक>nmod__adj>अनुरोध अनुरोध>pof>किया"),
        ("मीरा और मोहन बाज़ार गए।", "मीरा>ccof>और मोहन>ccof>और और>k1>गए"),
    ],
)
def test_the_annotation_scheme(nlp, text, expected):
    assert set(expected.split()) <= arcs(nlp(text))


# Gupta et al. (2008), example 1.
BORROWING = "कोई मीरा की किताब ले जाता तब भी उसे दुख नहीं होता था।"
BORROWING_ARCS = "कोई>k1>ले मीरा>r6>किताब किताब>k2>ले तब>k7t>होता"


@pytest.mark.parametrize(
    ("text", "rules", "expected"),
    [
        (BORROWING, FIXTURES / "karaka-example.rules", f"{BORROWING_ARCS} उसे>k1>होता दुख>k2>होता"),
        (BORROWING, "full", f"{BORROWING_ARCS} दुख>k1>होता"),
        ("बच्चा चम्मच से खीर खाता है।", "full", "बच्चा>k1>खाता चम्मच>k3>खाता खीर>k2>खाता"),
        ("मीरा तौलिये से बर्तन पोंछती है।", "full", "मीरा>k1>पोंछती तौलिये>k3>पोंछती बर्तन>k2>पोंछती"),
    ],
)
def test_the_karaka_annotator(text, rules, expected):
    assert {arc for arc in arcs(hdcore.annotate(text, rules)) if ">chunk>" not in arc} == set(expected.split())


def test_the_frame_of_the_three_stage_paper(nlp, tmp_path):
    frames, model, text = tmp_path / "frames.txt", tmp_path / "model", "बिल्ली रसोई में घुस आई थी।"
    frames.write_text("frame घुस\nk7 D cat-n|vib-0_में cat-v|vib-0_आ+या_था\n", encoding="utf-8")
    assert "रसोई>k7>घुस" in arcs(hdcore.frames(frames).correct(nlp(text)))
    hdcore.train(FIXTURES / "tiny.conllx", model, parser="three-stage", frames=frames)
    assert "रसोई>k7>घुस" in arcs(hdcore.load(model)(text))


# Prasad et al. (2008): each row of Table 1, in its order, as [Arg1] *connective* {Arg2}.
TABLE_1 = """
because: [हम देर से पहुँचे] *क्योंकि* {बस रास्ते में ख़राब हो गई थी}।
because: *क्योंकि* {बिजली नहीं थी}, *इसलिए* [हमने मोमबत्ती जलाई]।
because: [वह] *इसलिए* [रो रही है] *कि* {उसकी गुड़िया टूट गई}।
if: *यदि* {समय मिले} *तो* [मुझे फ़ोन करना]।
if: {पैसे होते} *तो* [मैं नई साइकिल ख़रीदता]।
when: *जब* {घंटी बजी} *तब* [सब बच्चे मैदान में थे]।
until: *जब तक* {माँ नहीं लौटी} *तब तक* [बच्चा रोता रहा]।
as soon as: *जैसे ही* {गाड़ी रुकी} *तो* [लोग उतरने लगे]।
so that: [चाय] *इतनी* [गरम थी] *कि* {मेरी जीभ जल गई}।
so that: [बच्चा] *इतना* [डर गया] *कि* {रोने लगा}।
so that: [उसने] *ऐसी* [कहानी सुनाई] *कि* {सब हँस पड़े}।
so that: [धीरे बोलो] *ताकि* {दादी की नींद न खुले}।
when: [मैं घर से निकला ही था] *कि* {बारिश शुरू हो गई}।
because of which: [नदी में बाढ़ आ गई], *जिससे* {कई खेत डूब गए}।
because of which: [तुमने क्या देखा] *जो* {तुम डर गए}?
because of which: [रात को आँधी आई], *जिसके कारण* {कई पेड़ गिर गए}।
upon: {पिता के लौटने} *पर* [बच्चे बहुत ख़ुश हुए]।
after: [दादी ने] {चश्मा लगा}*कर* [अख़बार पढ़ा]।
after: {हाथ धो} *के* [खाना खाओ]।
after: {होमवर्क} *करके* [बच्चे सो गए]।
while: {सीढ़ी चढ़ते} *समय* [दादाजी फिसल गए]।
while: {रेडियो सुनते} *हुए* [पिताजी ने दाढ़ी बनाई]।
after: {फ़सल काटने} *के बाद* [किसान मेले गए]।
due to: {ज़्यादा मिठाई खाने} *से* [उसके दाँत ख़राब हो गए]।
before: {स्कूल जाने} *के पहले* [रानी ने दूध पिया]।
in order to: {सब्ज़ी ख़रीदने} *के लिए* [माँ बाज़ार गई]।
while: {दीवार फाँदने} *में* [चोर की टाँग टूट गई]।
because of: {गाड़ी छूटने} *के कारण* [मैं देर से पहुँचा]।
but: [मैंने उसे बुलाया] *लेकिन* {वह नहीं आया}।
but: [कमरा छोटा है] *पर* {उसमें रोशनी बहुत है}।
but: [उसने बहुत कोशिश की] *परन्तु* {ताला नहीं खुला}।
and: [बादल गरजे] *और* {बारिश होने लगी}।
and: [मंत्री ने पुल का उद्घाटन किया] *तथा* {लोगों ने तालियाँ बजाईं}।
or: [तुम ख़ुद आओगे] *या* {मैं गाड़ी भेजूँ}?
but: *यों तो* [वह शांत रहता है] *पर* {आज उसे गुस्सा आ गया}।
not only: [उसने] *न केवल* [खाना बनाया] *बल्कि* {बर्तन भी धोए}।
then: [चोर पकड़ा गया]। *तब* {राजा ने मंत्री को बुलाया}।
later: [वह बहुत बिगड़ा]। *बाद में* {उसे अपनी भूल समझ आई}।
then: [पहले उसने नहाया], *फिर* {पूजा की}।
that is why: [आज छुट्टी है], *इसीलिए* {बाज़ार बंद है}।
otherwise: [छाता ले लो], *नहीं तो* {भीग जाओगे}।
that is why: [वह रोज़ दौड़ता है], *तभी तो* {इतना फुर्तीला है}।
so: [घर में आटा नहीं था], *सो* {हमने चावल बनाए}।
not only that: [उसने मेरी कलम छीन ली]। *यही नहीं*, {उसने मेरी किताब भी फाड़ दी}।
"""
# A subordinate clause that comes first, with no तो; direct speech; and arguments cut to the clauses that they need.
OTHER_CLAUSES = """
if: *अगर* {दुकान खुली होगी}, [मैं दूध लाऊँगा]।
if: *अगर* {कल छुट्टी हुई और मौसम अच्छा रहा}, [हम नदी पर जाएँगे]।
if: माँ ने कहा कि *अगर* {तुम पढ़ोगे}, [तुम पास हो जाओगे]।
if: [मैं चलूँगा], *अगर* {तुम आओगे}।
because: *क्योंकि* {रास्ता लंबा था}, [हम जल्दी निकल पड़े]।
because: *चूँकि* {नल सूखा था}, [हमें कुएँ तक जाना पड़ा]।
although: *यद्यपि* {वह गरीब है}, [वह कभी झूठ नहीं बोलता]।
when: {तुम} *जब* {आओगे}, [मैं खाना बना लूँगी]।
and: [माली उठा] *और* {बोला, “आज पानी नहीं आएगा}।”
but: “[चाय तैयार है],” माँ ने कहा, “*लेकिन* {चीनी ख़त्म हो गई है}।”
after: अगर धूप निकली तो [मैं] {कपड़े धो}*कर* [छत पर डालूँगी]।
"""


@pytest.mark.parametrize("line", (TABLE_1 + OTHER_CLAUSES.lstrip()).strip().splitlines())
def test_discourse_connectives(nlp, line):
    found = hdcore.discourse(nlp(re.sub(r"^.*?: |[][{}*]", "", line)))
    assert line in [f"{relation.meaning}: {relation}" for relation in found]


@pytest.mark.parametrize("text", ["मोहन बाज़ार से आम लेकर आया।", "बच्चा दौड़कर घर गया।", "ज़रा बताओ तो!"])
def test_words_that_relate_no_two_events(nlp, text):
    assert hdcore.discourse(nlp(text)) == []
