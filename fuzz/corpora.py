"""Fuzz targets for the readers of treebanks, text, documents and compressed files."""

import importlib
import io
import zipfile
from contextlib import suppress
from xml.etree import ElementTree

import hdcore
from hdcore.formats.registry import FORMATS, INPUT_FORMATS
from hdcore.formats.source import COMPRESSORS, Source
from hdcore.formats.ssf.markup import MarkupCheck
from hdcore.formats.streams import read_sources
from hdcore.text.damage import intended_forms
from hdcore.text.normalise import Normaliser, spelling
from hdcore.text.splitter import LAYOUTS, Splitter
from hdcore.treebank.faults import find_faults
from tests.formats import samples
from tests.support import FIXTURES

_READERS = [None, *INPUT_FORMATS]
_WRITERS = ["ssf", "ssf-chunks", "conllu", "conllup", "conllx", "jsonl"]
_USES = [
    lambda corpus: list(find_faults(corpus)),
    hdcore.stats,
    lambda corpus: hdcore.evaluate(corpus, corpus[::-1]),
    lambda corpus: ElementTree.fromstring(hdcore.view(corpus[:3]).svg()),
    lambda corpus: str(hdcore.view(corpus)),
    lambda corpus: hdcore.dumps(hdcore.transliterate(corpus, "wx"), "ssf-chunks"),
    lambda corpus: hdcore.dumps(hdcore.transliterate(corpus, "devanagari")),
]


def _valid_utf8(data):
    """Most changes to Devanagari break its UTF-8, and would get no further than that check."""
    return data.decode(errors="ignore").encode()


def _words(corpus):
    return [[token.form.split() for token in sentence] for sentence in corpus]


def _check_round_trip(corpus, format):
    try:
        assert _words(hdcore.loads(hdcore.dumps(corpus, format), format)) == _words(corpus)
    except hdcore.DataError as error:  # CoNLL-U's ranges pass through unchecked, but those in JSON must be placed
        assert "is not a range or an empty node" in error.cause, error


def _read_and_use(data, format, choice, text_field=None):
    """Whatever is read can be written, and reads back as the same words."""
    try:
        batches = list(read_sources([Source("input", data=data)], format, lambda error: None, text_field))
    except hdcore.DataError:
        return
    choice %= len(_WRITERS) + len(_USES)
    for corpus in batches:
        if choice >= len(_WRITERS):
            with suppress(hdcore.DataError):
                _USES[choice - len(_WRITERS)](corpus)
        else:
            _check_round_trip(corpus, _WRITERS[choice])


def readers(data):
    """The first byte chooses a reader, and the second what is done with the sentences."""
    if len(data) < 2:
        return
    content = data[2:] if data[1] >= 224 else _valid_utf8(data[2:])
    reader = data[0] % (len(_READERS) + 2)
    if reader < len(_READERS):
        _read_and_use(content, _READERS[reader], data[1])
    elif reader == len(_READERS):
        _read_and_use(content, None, data[1], text_field="text")
    else:
        check = MarkupCheck(lambda line, cause: None)
        with suppress(hdcore.DataError):
            for block in Source("input", data=content).blocks():
                check.feed(block)
        check.close()


def reader_seeds():
    for name, format in (("tiny.ssf", "ssf"), ("tiny.conllu", "conllu"), ("tiny.conllx", "conllx")):
        corpus = hdcore.loads((FIXTURES / name).read_text(encoding="utf-8"), format)
        for index in range(len(corpus)):
            for number, writer in enumerate(FORMATS):
                yield bytes([_READERS.index(writer), index + number]) + hdcore.dumps(corpus[index], writer).encode()
    for choice in range(len(_WRITERS)):
        for text in (samples.GUIDE, samples.PLUS, "घर\tNN\tB-NP\nमें\tPSP\tI-NP\n"):
            yield bytes([0, choice]) + text.encode()
        yield bytes([0, choice]) + hdcore.dumps(hdcore.loads(samples.PLUS, "conllu"), "jsonl").encode()
    yield bytes([len(_READERS), 2]) + '{"id": 1, "text": "राम आया। चलो"}\n{"text": null}\n'.encode()
    yield bytes([len(_READERS) + 1, 0]) + samples.GUIDE.encode()


def text(data):
    """No character is lost or moved, and repair keeps words apart."""
    if not data:
        return
    content = data[1:].decode(errors="ignore")
    splitter = Splitter(LAYOUTS[max(data[0] % 8 - 4, 0)], ["ग्रा."], spaces_after=data[0] >= 128)
    corpus = splitter.split(content)
    tokens = [token for sentence in corpus for token in sentence]
    for token in tokens:
        first_half, _, second_half = token.form.partition(" ")
        assert content.startswith(first_half, token.start) and content.endswith(second_half, 0, token.end)
    streamed = hdcore.Corpus.concatenate(splitter.split_stream([content[:20], content[20:]], "input"))
    assert _words(streamed) == _words(corpus) == _words(hdcore.loads(hdcore.dumps(corpus), "conllu"))
    words = intended_forms(corpus).vocabulary
    assert len(words.transform(spelling)) == len(words.transform(Normaliser())) == len(words)


def text_seeds():
    texts = [
        "काम:\n1. फ़ॉर्म भरें\n(क) दें\n• लें\n- चलो\nमोहन: हाँ\nमीरा: न\n# नाम\n---\n2.1 अंत",
        "खंड ३.२. में है।[1] दो ॥१॥ ''आओ।'' ”जाओ।“ गया l ग्रा. डॉ. ए. के. 天亮了。",
        "अाज मंे िकसान किवता मुख ् य दु:ख सर-\nकार कल\xad\r\nकल a.b@c.org #टैग 👩🏽‍🌾 http://a.org/x",
    ]
    return [bytes([choice]) + each.encode() for each in texts for choice in (0, 5, 6, 7, 128)]


_DOCUMENTS = {"html": samples.PAGE, "markdown": samples.MARKDOWN, "srt": samples.SRT, "vtt": samples.VTT}


def documents(data):
    """The first byte chooses a kind of document, the XML inside a Word file, or a whole ZIP or compressed file."""
    if len(data) < 2:
        return
    kind = data[0] % (len(_DOCUMENTS) + 2)
    if kind < len(_DOCUMENTS):
        _read_and_use(_valid_utf8(data[2:]), list(_DOCUMENTS)[kind], data[1])
    elif kind == len(_DOCUMENTS):
        _read_and_use(samples.zipped({"word/document.xml": _valid_utf8(data[2:])}), None, data[1])
    else:
        _read_and_use(data[2:], None, data[1])


def document_seeds():
    for kind, content in enumerate(_DOCUMENTS.values()):
        yield bytes([kind, 2]) + content.encode()
    yield bytes([len(_DOCUMENTS), 2]) + zipfile.ZipFile(io.BytesIO(samples.DOCX)).read("word/document.xml")
    whole_files = [samples.DOCX, b'<html><meta charset="cp1252">caf\xe9', "घर".encode("utf-16")]
    whole_files += [2 * importlib.import_module(name).compress("घर चलो।\n".encode()) for name in COMPRESSORS.values()]
    yield from (bytes([len(_DOCUMENTS) + 1, 2]) + content for content in whole_files)
