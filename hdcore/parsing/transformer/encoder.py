"""A frozen pretrained encoder gives each word a vector that depends on its sentence."""

import math
import os
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
import torch
import transformers
from numpy.typing import NDArray

from hdcore.errors import ModelError, option
from hdcore.parsing.transformer import DEFAULT_ENCODER

Vectors: TypeAlias = NDArray[np.float16]  # [word, width]

# Syntax is strongest in the middle layers (Hewitt and Manning 2019), so the top third is never run.
_DEPTH_FRACTION = 2 / 3
_POOLED_LAYERS = 3
_BATCH_PIECES = 1024
_MAX_WORD_PIECES = 16  # a longer word is a URL or noise, and its start says enough
_MAX_WINDOW = 512


def _load(name: str) -> tuple[Any, Any]:
    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    try:
        config = transformers.AutoConfig.from_pretrained(name)
        config.num_hidden_layers = math.ceil(config.num_hidden_layers * _DEPTH_FRACTION)
        network = transformers.AutoModel.from_pretrained(name, config=config, dtype=torch.float32)
        return transformers.AutoTokenizer.from_pretrained(name), network.eval()
    except (OSError, ValueError, AttributeError) as error:
        reason = str(error).strip().partition("\n")[0]
        raise ModelError(
            f"the encoder cannot be loaded: {reason.rstrip('.')}.",
            name,
            remedy="Name a BERT-like model on huggingface.co, which is downloaded on first use. With no network, run "
            f"`hf download {DEFAULT_ENCODER} --local-dir FOLDER` on another machine, and give a copy of FOLDER as "
            f"{option('encoder')}.",
        ) from None


class Encoder:
    """A BERT-like model, by its name on the Hugging Face hub or by its folder.

    A word's vector is the mean over its subword pieces, and over the last layers that are run.
    """

    def __init__(self, name: str | os.PathLike[str]) -> None:
        self.name = os.fspath(name)
        self._tokeniser, self._network = _load(self.name)
        self.width = int(self._network.config.hidden_size)
        positions = getattr(self._network.config, "max_position_embeddings", _MAX_WINDOW) - 2  # RoBERTa reserves two
        self._window = min(positions, self._tokeniser.model_max_length, _MAX_WINDOW) - 2  # less the start and end marks

    def encode(self, sentences: Sequence[Sequence[str]]) -> Vectors:
        """Return the vectors of all the words of `sentences`, in order."""
        windows = list(self._windows(sentences))
        starts = np.cumsum([0, *map(len, windows)])
        vectors = np.empty((starts[-1], self.width), np.float16)
        sizes = np.array([sum(map(len, window)) for window in windows])
        for size in np.unique(sizes).tolist():  # windows of one size need no padding
            alike = np.flatnonzero(sizes == size)
            for batch in np.array_split(alike, math.ceil(len(alike) / max(1, _BATCH_PIECES // (size + 2)))):
                rows = np.concatenate([np.arange(starts[index], starts[index + 1]) for index in batch])
                vectors[rows] = self._encode_batch([windows[index] for index in batch])
        return vectors

    def _windows(self, sentences: Sequence[Sequence[str]]) -> Iterator[list[list[int]]]:
        """Yield each sentence as its words' pieces, cut between words where it is too long for the encoder."""
        words = list({word for sentence in sentences for word in sentence})
        if not words:
            return
        # The space makes a byte-level tokeniser see the start of a word.
        found = self._tokeniser([f" {word}" for word in words], add_special_tokens=False)["input_ids"]
        unknown, longest = [self._tokeniser.unk_token_id or 0], min(_MAX_WORD_PIECES, self._window)
        pieces = {word: ids[:longest] or unknown for word, ids in zip(words, found, strict=True)}
        for sentence in sentences:
            window: list[list[int]] = []
            size = 0
            for word in sentence:
                if size + len(pieces[word]) > self._window:
                    yield window
                    window, size = [], 0
                window.append(pieces[word])
                size += len(pieces[word])
            yield window

    @torch.no_grad()
    def _encode_batch(self, windows: list[list[list[int]]]) -> Vectors:
        start, end = self._tokeniser("")["input_ids"][:1], self._tokeniser("")["input_ids"][-1:]
        ids = torch.tensor([[*start, *(piece for word in window for piece in word), *end] for window in windows])
        layers = self._network(input_ids=ids, output_hidden_states=True).hidden_states[1:][-_POOLED_LAYERS:]
        states = torch.stack(layers).mean(0)[:, len(start) : ids.shape[1] - len(end)].flatten(0, 1)
        counts = torch.tensor([len(word) for window in windows for word in window])
        vectors: Vectors = torch.segment_reduce(states, "mean", lengths=counts).half().numpy()
        return vectors


@lru_cache(maxsize=1)
def shared_encoder(name: str) -> Encoder:
    """Return the encoder, loaded once for all the models that read it."""
    return Encoder(name)
