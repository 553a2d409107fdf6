"""The choices that decide a model's weights, beside the data."""

from dataclasses import dataclass

from hdcore.errors import UsageError

DEFAULT_EPOCHS = {
    "neural": 60,
    "arc-eager": 12,
    "covington": 12,
    "covington-projective": 12,
    "eisner": 6,
    "chu-liu-edmonds": 6,
}
PARSERS = tuple(DEFAULT_EPOCHS)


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

    def __post_init__(self) -> None:
        if not self.is_graph and (self.order or self.k_best):
            raise UsageError(f"--order and --k-best are for eisner and chu-liu-edmonds, not {self.parser}.")
        if self.parser == "neural" and self.unit == "chunks":
            raise UsageError(
                "--unit chunks is for the linear parsers. The neural one parses all the words it is given."
            )
        if self.parser == "neural" and self.features not in (None, "words", "tags"):
            raise UsageError(f"the neural parser's features are 'words' or 'tags', not '{self.features}'.")

    @property
    def epoch_count(self) -> int:
        return self.epochs or DEFAULT_EPOCHS[self.parser]

    @property
    def is_graph(self) -> bool:
        return self.parser in ("eisner", "chu-liu-edmonds")

    @property
    def is_projective(self) -> bool:
        return self.parser in ("arc-eager", "covington-projective", "eisner")
