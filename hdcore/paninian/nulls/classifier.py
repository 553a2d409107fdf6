"""This module finds the sites of NULL nodes in parsed sentences with a trained classifier."""

import numpy as np

from hdcore.errors import ModelError, phrase
from hdcore.formats.source import PathLike
from hdcore.models.base import NULL_CLASSIFIER
from hdcore.models.file import ModelFile, read_model_file
from hdcore.paninian.nulls.boosted_trees import BoostedTrees
from hdcore.paninian.nulls.features import ChunkFeatures
from hdcore.paninian.nulls.rules import PROCEDURES, Procedures, read_cues
from hdcore.paninian.nulls.sites import KINDS, Site
from hdcore.resources import FOLDER, or_bundled

BUNDLED_CLASSIFIER = FOLDER / "nulls.safetensors"
MAKER = phrase("hdcore train-nulls", "hdcore.train_nulls")


class Classifier:
    """An ensemble of boosted trees for each kind of NULL node, and the rules' procedures that suit its treebank."""

    def __init__(self, file: ModelFile) -> None:
        self._source = file.source
        self._cues = read_cues()
        if file.description.get("parser") != NULL_CLASSIFIER:
            remedy = f"Give a file that `{MAKER}` wrote."
            raise ModelError("this is not a NULL classifier.", file.source, remedy=remedy)
        try:
            self._ensembles = {kind: BoostedTrees.of(file.part(kind)) for kind in KINDS}
            self._threshold = float(file.description["threshold"])
            self._procedures = {name: PROCEDURES[name] for name in file.description.get("procedures", ())}
        except (ValueError, LookupError, TypeError) as error:
            raise self._damaged(f"{error} is missing" if isinstance(error, KeyError) else str(error)) from None

    def sites(self, features: ChunkFeatures) -> list[Site]:
        """Return the sites that the procedures find, and the candidates whose probability is above the threshold."""
        candidates = features.candidates()
        all_rows = np.flatnonzero(np.any(list(candidates.values()), axis=0))
        values = features.of(all_rows)
        found = Procedures(features.table, self._cues).sites(self._procedures) if self._procedures else ()
        sites = [Site(site.kind, site.chunk) for site in found]
        for kind, ensemble in self._ensembles.items():
            for name in {*ensemble.tested[0].vocabulary.strings} - values.keys():
                raise self._damaged(f"this release has no feature '{name}'")
            own = np.flatnonzero(candidates[kind][all_rows])
            probabilities = 1 / (1 + np.exp(-ensemble.log_odds(values, own)))
            sites += [Site(kind, row) for row in all_rows[own][probabilities > self._threshold].tolist()]
        return list(dict.fromkeys(sites))

    def _damaged(self, cause: str) -> ModelError:
        return ModelError(f"the classifier is damaged: {cause}.", self._source, remedy="Copy or train it again.")


@or_bundled(BUNDLED_CLASSIFIER)
def read_classifier(path: PathLike) -> Classifier:
    """Return the classifier at `path`, or else the bundled one."""
    return Classifier(read_model_file(path, MAKER))
