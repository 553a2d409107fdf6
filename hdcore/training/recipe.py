"""This module holds the training options, which with the data decide a model's weights, and checks them."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from hdcore.errors import UsageError, option, require_choice, require_range
from hdcore.models.kinds import GRAPH_PARSERS, KINDS

if TYPE_CHECKING:
    from hdcore.parsing.linear.templates import FeatureSet

UNITS = ("words", "chunks")
SIZES = ("base", "small")
CLAUSE_FEATURES = ("boundaries", "heads", "both")
MAX_K_BEST = 100
MAX_SEED = 2**32

_KIND_SPECIFIC_OPTIONS = ("unit", "order", "k_best", "frames", "base", "rules", "clauses", "encoder", "cache", "size")


@dataclass(frozen=True)
class Recipe:
    """The options of one training run, as `hdcore.train` describes them. None means the parser's default."""

    parser: str = "neural"
    features: "str | FeatureSet | None" = None  # experiments give a FeatureSet, which is never stored
    epochs: int | None = None
    seed: int = 1
    unit: str | None = None
    order: int | None = None
    k_best: int | None = None
    nulls: bool = False
    frames: str | None = None
    base: str | None = None
    rules: str | None = None
    clauses: str | None = None
    encoder: str | None = None
    cache: str | None = None
    size: str | None = None

    def __post_init__(self) -> None:
        require_choice("parser", self.parser, KINDS)
        self._check_values()
        self._check_fit()
        if KINDS[self.parser].bases:
            _ = self.learner  # making it checks the options that the base is handed

    def _check_values(self) -> None:
        choices: dict[str, Collection[str]] = {"unit": UNITS, "clauses": CLAUSE_FEATURES, "base": KINDS, "size": SIZES}
        for name, allowed in choices.items():
            if getattr(self, name) is not None:
                require_choice(name, getattr(self, name), allowed)
        require_range("epochs", self.epochs, 1)
        require_range("seed", self.seed, 0, MAX_SEED)
        require_range("order", self.order, 1, 2)
        require_range("k_best", self.k_best, 1, MAX_K_BEST)

    def _check_fit(self) -> None:
        """Refuse options that this kind of parser does not take."""
        kind = KINDS[self.parser]
        if self.base and kind.bases and self.base not in kind.bases:
            raise UsageError(
                f"the {option('base')} of {self.parser} is one of {', '.join(kind.bases)}, not {self.base}."
            )
        for name in _KIND_SPECIFIC_OPTIONS:
            if getattr(self, name) and name not in kind.options:
                takers = ", ".join(parser for parser, other in KINDS.items() if name in other.options)
                raise UsageError(f"{option(name)} is for {takers}, not {self.parser}.")
        if self.parser == "neural" and self.unit == "chunks":
            cause = f"{option('unit', 'chunks')} is for the linear parsers."
            raise UsageError(f"{cause} The neural one parses all the words it is given.")
        if self.parser == "transformer" and self.features not in (None, "words"):
            raise UsageError(f"the transformer parser reads words alone, so it takes no {option('features')}.")
        if self.parser == "neural" and self.features not in (None, "words", "tags"):
            raise UsageError(f"the neural parser's features are 'words' or 'tags', not '{self.features}'.")

    @property
    def learner(self) -> "Recipe":
        """The recipe of a staged parser's base parser. For any other parser, this recipe itself."""
        if not (bases := KINDS[self.parser].bases):
            return self
        base = self.base or bases[0]
        frames = self.frames if "frames" in KINDS[base].options else None
        return replace(self, parser=base, frames=frames, base=None, rules=None, clauses=None)

    @property
    def epoch_count(self) -> int:
        """The number of epochs, with the default filled in."""
        return self.epochs or KINDS[self.learner.parser].epochs

    @property
    def is_graph(self) -> bool:
        """Whether the parser is a graph-based linear one."""
        return self.parser in GRAPH_PARSERS

    @property
    def is_projective(self) -> bool:
        """Whether the parser can build only projective trees."""
        return self.parser in ("arc-eager", "covington-projective", "eisner")
