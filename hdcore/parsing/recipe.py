"""The choices that decide a model's weights, beside the data."""

from dataclasses import dataclass

from hdcore.errors import UsageError
from hdcore.parsing.kinds import KINDS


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

    def __post_init__(self) -> None:
        if self.parser == "neural" and self.unit == "chunks":
            raise UsageError(
                "--unit chunks is for the linear parsers. The neural one parses all the words it is given."
            )
        for option in ("order", "k_best", "frames", *(["unit"] if self.parser != "neural" else [])):
            if getattr(self, option) and option not in KINDS[self.parser].options:
                takers = ", ".join(name for name, kind in KINDS.items() if option in kind.options)
                raise UsageError(f"--{option.replace('_', '-')} is for {takers}, not {self.parser}.")
        if self.parser == "neural" and self.features not in (None, "words", "tags"):
            raise UsageError(f"the neural parser's features are 'words' or 'tags', not '{self.features}'.")

    @property
    def epoch_count(self) -> int:
        return self.epochs or KINDS[self.parser].epochs

    @property
    def is_graph(self) -> bool:
        return self.parser in ("eisner", "chu-liu-edmonds")

    @property
    def is_projective(self) -> bool:
        return self.parser in ("arc-eager", "covington-projective", "eisner")
