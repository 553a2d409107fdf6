"""The choices that decide a model's weights, beside the data."""

from dataclasses import dataclass, replace

from hdcore.errors import UsageError
from hdcore.models.kinds import GRAPH_PARSERS, KINDS

_PARTICULAR = ("unit", "order", "k_best", "frames", "base", "rules", "clauses")  # not every parser takes these


@dataclass(frozen=True)
class Recipe:
    """None means the parser's default."""

    parser: str = "neural"
    features: str | None = None
    epochs: int | None = None
    seed: int = 1
    unit: str | None = None  # "words" or "chunks"
    order: int | None = None
    k_best: int | None = None
    nulls: bool = False  # fold NULL nodes into labels
    frames: str | None = None  # a file of demand frames
    base: str | None = None  # the parser inside a staged one
    rules: str | None = None  # a file of expansion rules
    clauses: str | None = None  # "boundaries", "heads" or "both"

    def __post_init__(self) -> None:
        kind = KINDS[self.parser]
        if self.base and kind.bases and self.base not in kind.bases:
            raise UsageError(f"the --base of {self.parser} is one of {', '.join(kind.bases)}, not {self.base}.")
        for option in _PARTICULAR:
            if getattr(self, option) and option not in kind.options:
                takers = ", ".join(name for name, other in KINDS.items() if option in other.options)
                raise UsageError(f"--{option.replace('_', '-')} is for {takers}, not {self.parser}.")
        if kind.bases:
            _ = self.learner  # which checks the options that it is handed
        if self.parser == "neural" and self.unit == "chunks":
            raise UsageError(
                "--unit chunks is for the linear parsers. The neural one parses all the words it is given."
            )
        if self.parser == "neural" and self.features not in (None, "words", "tags"):
            raise UsageError(f"the neural parser's features are 'words' or 'tags', not '{self.features}'.")

    @property
    def learner(self) -> "Recipe":
        """The recipe of a staged parser's base; for any other parser, its own."""
        if not (bases := KINDS[self.parser].bases):
            return self
        base = self.base or bases[0]
        frames = self.frames if "frames" in KINDS[base].options else None
        return replace(self, parser=base, frames=frames, base=None, rules=None, clauses=None)

    @property
    def epoch_count(self) -> int:
        return self.epochs or KINDS[self.learner.parser].epochs

    @property
    def is_graph(self) -> bool:
        return self.parser in GRAPH_PARSERS

    @property
    def is_projective(self) -> bool:
        return self.parser in ("arc-eager", "covington-projective", "eisner")
