"""Finds the sites of NULL nodes in parsed sentences, with a Forest for each kind."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from hdcore.corpus.column import Offsets
from hdcore.errors import ModelError
from hdcore.models.base import NULL_CLASSIFIER
from hdcore.models.file import ModelFile, read_model_file
from hdcore.paninian.nulls.cues import ChunkCues
from hdcore.paninian.nulls.forest import Forest
from hdcore.paninian.nulls.sites import KINDS, Site
from hdcore.resources import FOLDER

BUNDLED_CLASSIFIER = FOLDER / "nulls.safetensors"


class Classifier:
    def __init__(self, file: ModelFile) -> None:
        if file.description.get("parser") != NULL_CLASSIFIER:
            raise ModelError("this is not a NULL classifier. Give a file that `hdcore train-nulls` wrote.", file.source)
        try:
            self._forests = {kind: Forest.of(file.part(kind)) for kind in KINDS}
            self._threshold = float(file.description["threshold"])
            self._source = file.source
        except (ValueError, LookupError, TypeError) as error:
            cause = f"{error} is missing" if isinstance(error, KeyError) else error
            raise ModelError(f"the classifier is damaged: {cause}. Copy or train it again.", file.source) from None

    def chances(self, cues: ChunkCues) -> dict[str, tuple[Offsets, NDArray[np.float32]]]:
        """For each kind: its candidates, and the chance that each is a site."""
        rows = {kind: np.flatnonzero(mask) for kind, mask in cues.candidates().items()}
        every = np.unique(np.concatenate(list(rows.values())))
        known, found = cues.cues(every), {}
        for kind, forest in self._forests.items():
            for cue in {cue for cue, _ in forest.questions} - known.keys():
                raise ModelError(
                    f"the classifier is damaged, or from a newer release: no cue is '{cue}'.", self._source
                )
            found[kind] = rows[kind], 1 / (1 + np.exp(-forest.log_odds(known, np.searchsorted(every, rows[kind]))))
        return found

    def sites(self, cues: ChunkCues) -> list[Site]:
        found = self.chances(cues).items()
        return [Site(kind, row) for kind, (rows, chances) in found for row in rows[chances > self._threshold].tolist()]


@cache
def bundled_classifier() -> Classifier:
    return Classifier(read_model_file(BUNDLED_CLASSIFIER))
