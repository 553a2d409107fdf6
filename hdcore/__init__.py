"""hdcore is a fast Hindi dependency parser with Paninian karaka labels, and a sentence aligner."""

import importlib
import pkgutil
from typing import TYPE_CHECKING, Any

from hdcore.catalogue import register_kinds as _register_kinds

# Python started in a checkout finds this folder first, and it has no compiled modules: look in the installed copy too.
__path__ = pkgutil.extend_path(__path__, __name__)

__version__ = "0.1.0"

_register_kinds()

# Each public name and its module. They are imported on first use, which keeps start-up short.
_HOMES = {
    "Bead": "hdcore.alignment",
    "Corpus": "hdcore.corpus",
    "DataError": "hdcore.errors",
    "HdcoreError": "hdcore.errors",
    "HdcoreWarning": "hdcore.errors",
    "ModelError": "hdcore.errors",
    "Pipeline": "hdcore.parsing.pipeline",
    "Sentence": "hdcore.corpus",
    "Token": "hdcore.corpus",
    "UsageError": "hdcore.errors",
    "align": "hdcore.alignment",
    "align_files": "hdcore.aligning",
    "alignment": "hdcore.alignment",
    "read_alignment": "hdcore.alignment",
    "score_alignment": "hdcore.alignment",
    "write_alignment": "hdcore.aligning",
    "calibrate": "hdcore.training.api",
    "distil": "hdcore.training.api",
    "train": "hdcore.training.api",
    "Evaluation": "hdcore.analysis",
    "experiment": "hdcore.training.experiments",
    "decode": "hdcore.decode",
    "dumps": "hdcore.formats",
    "evaluate": "hdcore.evaluation.scores",
    "load": "hdcore.loading",
    "loads": "hdcore.formats",
    "read": "hdcore.formats",
    "relation": "hdcore.corpus.scheme",
    "transliterate": "hdcore.text.transliteration",
    "view": "hdcore.render.picture",
    "transition": "hdcore.transition",
    "write": "hdcore.formats",
    "chunks": "hdcore.paninian.chunk_view",
    "expand": "hdcore.paninian.expansion",
    "annotate": "hdcore.paninian.annotator",
    "frames": "hdcore.paninian.demand_frames",
    "clauses": "hdcore.paninian.clause_finder",
    "constraint_parses": "hdcore.paninian.constraints",
    "restore_nulls": "hdcore.paninian.nulls",
    "discourse": "hdcore.paninian.discourse",
    "prepositions": "hdcore.paninian.prepositions",
    "roles": "hdcore.treebank.predicates",
    "search": "hdcore.render.matches",
    "stats": "hdcore.treebank.statistics",
    "train_expander": "hdcore.paninian.expansion.statistical",
    "train_nulls": "hdcore.paninian.nulls.trainer",
    "to_ud": "hdcore.treebank.ud",
    "validate": "hdcore.treebank.validation",
}

if TYPE_CHECKING:
    from hdcore import alignment as alignment
    from hdcore import decode as decode
    from hdcore import transition as transition
    from hdcore.aligning import align_files as align_files
    from hdcore.aligning import write_alignment as write_alignment
    from hdcore.alignment import Bead as Bead
    from hdcore.alignment import align as align
    from hdcore.alignment import read_alignment as read_alignment
    from hdcore.alignment import score_alignment as score_alignment
    from hdcore.analysis import Evaluation as Evaluation
    from hdcore.corpus import Corpus as Corpus
    from hdcore.corpus import Sentence as Sentence
    from hdcore.corpus import Token as Token
    from hdcore.corpus.scheme import relation as relation
    from hdcore.errors import DataError as DataError
    from hdcore.errors import HdcoreError as HdcoreError
    from hdcore.errors import HdcoreWarning as HdcoreWarning
    from hdcore.errors import ModelError as ModelError
    from hdcore.errors import UsageError as UsageError
    from hdcore.evaluation.scores import evaluate as evaluate
    from hdcore.formats import dumps as dumps
    from hdcore.formats import loads as loads
    from hdcore.formats import read as read
    from hdcore.formats import write as write
    from hdcore.loading import load as load
    from hdcore.paninian.annotator import annotate as annotate
    from hdcore.paninian.chunk_view import chunks as chunks
    from hdcore.paninian.clause_finder import clauses as clauses
    from hdcore.paninian.constraints import constraint_parses as constraint_parses
    from hdcore.paninian.demand_frames import frames as frames
    from hdcore.paninian.discourse import discourse as discourse
    from hdcore.paninian.expansion import expand as expand
    from hdcore.paninian.expansion.statistical import train_expander as train_expander
    from hdcore.paninian.nulls import restore_nulls as restore_nulls
    from hdcore.paninian.nulls.trainer import train_nulls as train_nulls
    from hdcore.paninian.prepositions import prepositions as prepositions
    from hdcore.parsing.pipeline import Pipeline as Pipeline
    from hdcore.render.matches import search as search
    from hdcore.render.picture import view as view
    from hdcore.text.transliteration import transliterate as transliterate
    from hdcore.training.api import calibrate as calibrate
    from hdcore.training.api import distil as distil
    from hdcore.training.api import train as train
    from hdcore.training.experiments import experiment as experiment
    from hdcore.treebank.predicates import roles as roles
    from hdcore.treebank.statistics import stats as stats
    from hdcore.treebank.ud import to_ud as to_ud
    from hdcore.treebank.validation import validate as validate
else:
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'hdcore' has no attribute {name!r}")
        home = importlib.import_module(_HOMES[name])
        globals()[name] = home if home.__name__ == f"hdcore.{name}" else getattr(home, name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*_HOMES, "__version__"]
