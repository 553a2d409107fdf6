"""Encoded sentences are kept on disk, because encoding costs far more than an epoch of training."""

import hashlib
from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
import safetensors.numpy

from hdcore.corpus import Column, Corpus
from hdcore.formats.sink import replacing
from hdcore.parsing.transformer.encoder import Encoder, Vectors
from hdcore.text.normalise import spelling

_SHARD_TOKENS = 20_000  # a minute's work on one core, which is the most that an interruption loses


def sentence_words(corpus: Corpus) -> list[list[str]]:
    """Return each sentence's words, as the encoder is given them."""
    forms = corpus.column("form").compact()
    words = Column(forms.codes, forms.vocabulary.transform(spelling)).tolist()
    return [words[start:end] for start, end in pairwise(corpus.offsets.tolist())]


def _digest(texts: Sequence[str]) -> int:
    return int.from_bytes(hashlib.blake2b("\t".join(texts).encode(), digest_size=8).digest())


def encode_corpus(
    encoder: Encoder, corpus: Corpus, cache: Path | None = None, on_progress: Callable[[float], None] | None = None
) -> Vectors:
    """Return a vector for each token. Sentences found in the `cache` folder are not encoded again, and others join it.

    The cache holds shards, each with its sentences' hashes, so any order or selection of sentences can use it, and so
    can several processes at once.
    """
    sentences = sentence_words(corpus)
    vectors = np.empty((corpus.token_count, encoder.width), np.float16)
    missing: dict[int, list[int]] = {}  # for each sentence's hash, the first row of each of its copies
    for words, start in zip(sentences, corpus.offsets.tolist(), strict=False):
        missing.setdefault(_digest(words), []).append(start)

    def fill(shard: dict[str, np.ndarray]) -> None:
        for key, (first, end) in zip(shard["keys"].tolist(), pairwise(shard["offsets"].tolist()), strict=True):
            for start in missing.pop(key, ()):
                vectors[start : start + end - first] = shard["vectors"][first:end]

    if cache:
        cache = cache / f"{_digest([encoder.name]):016x}"
        cache.mkdir(parents=True, exist_ok=True)
        for path in sorted(cache.glob("*.safetensors")):
            with safetensors.safe_open(path, "numpy") as file:
                is_wanted = not missing.keys().isdisjoint(file.get_tensor("keys").tolist())
            if is_wanted:
                fill(safetensors.numpy.load_file(path))

    # Sentences of like length share a shard, so that the encoder's batches are full.
    pending = sorted((sentences[corpus.sentence_of[starts[0]]] for starts in missing.values()), key=len)
    shard_numbers = np.cumsum([0, *map(len, pending)])[:-1] // _SHARD_TOKENS
    bounds = [*np.unique(shard_numbers, return_index=True)[1].tolist(), len(pending)]
    for done, (first, end) in enumerate(pairwise(bounds), 1):
        part = pending[first:end]
        shard = {
            "keys": np.array(list(map(_digest, part)), np.uint64),
            "offsets": np.cumsum([0, *map(len, part)]),
            "vectors": encoder.encode(part),
        }
        if cache:
            with replacing(
                cache / f"{hashlib.blake2b(shard['keys'].data, digest_size=8).hexdigest()}.safetensors"
            ) as out:
                out.write(safetensors.numpy.save(shard))
        fill(shard)
        if on_progress:
            on_progress(done / (len(bounds) - 1))
    return vectors
