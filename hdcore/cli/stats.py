"""This module defines the command `hdcore stats`."""

import json
from collections import Counter
from typing import Any

from hdcore.cli import options
from hdcore.cli.console import ProgressBar
from hdcore.cli.tables import print_table
from hdcore.evaluation.comparison import percent
from hdcore.render.words import Arc
from hdcore.treebank.karta import HEURISTICS
from hdcore.treebank.statistics import stats

_MOST_KARAKAS, _MOST_MARKERS = 12, 15


def _print_sizes(found: dict[str, Any]) -> None:
    def share(part: str, whole: str) -> list[object]:
        return [found[part], f"{percent(found[part], found[whole]):.2f}%"]

    print_table(
        [
            ["Sentences", found["sentences"], ""],
            ["Tokens", found["tokens"], ""],
            ["Chunks", found["chunks"], ""],
            ["Mean sentence", found["tokens"] / max(found["sentences"], 1), ""],
            ["Longest sentence", found["longest_sentence"], ""],
            ["Non-projective arcs", *share("non_projective_arcs", "tokens")],
            ["Non-projective sentences", *share("non_projective_sentences", "sentences")],
            ["NULL nodes", *share("nulls", "tokens")],
            ["Sentences with a NULL", *share("sentences_with_nulls", "sentences")],
        ]
    )


def _print_karakas(table: dict[str, dict[str, int]]) -> None:
    karakas = sorted(sorted(table, key=lambda karaka: -sum(table[karaka].values()))[:_MOST_KARAKAS])
    totals = sum((Counter(table[karaka]) for karaka in karakas), Counter[str]())
    markers = [marker for marker, _ in totals.most_common(_MOST_MARKERS)]
    rows = [["", *(table[karaka].get(marker, ".") for karaka in karakas), marker] for marker in markers]
    rest = [sum(count for marker, count in table[karaka].items() if marker not in markers) for karaka in karakas]
    print("\nKaraka by vibhakti")
    print_table([["", *karakas, "vibhakti"], *rows, ["", *rest, "others"]], last_is_text=True)


def _print_heuristics(table: dict[str, dict[str, int]], kartas: int) -> None:
    def row(name: str, applies: int, finds: int, others: int, description: str) -> list[object]:
        return [name, applies, finds, percent(finds, applies), percent(finds, finds + others), description]

    rows = [row(name, **counts, description=HEURISTICS[name]) for name, counts in table.items()]
    finds, others = (sum(counts[key] for counts in table.values()) for key in ("finds", "others"))
    print("\nHeuristics for the karta")
    heading = ["", "k1", "Found", "Coverage", "Precision", "Cue"]
    print_table([heading, *rows, row("All", kartas, finds, others, "")], last_is_text=True)


def command(
    files: options.Files = None,
    source_format: options.From = None,
    as_json: options.Json = False,
    encoding: options.Encoding = None,
    on_error: options.Policy = "stop",
) -> None:
    """Count what a treebank holds.

    Shows sizes, non-projectivity, empty categories, labels, karakas by vibhakti, and how many kartas five heuristics
    find. --json has the tables in full.

    \b
    Example:
      hdcore stats train.ssf.gz
    """
    with options.Reading(source_format, encoding, on_error) as reading, ProgressBar("Counting") as bar:
        found = stats(reading.batches(files, bar))
    if as_json:
        print(json.dumps(found, indent=2, ensure_ascii=False))
        return
    _print_sizes(found)
    if found["empty_categories"]:
        print()
        print_table([["Empty category", "Count"], *found["empty_categories"].items()])
    if labels := found["labels"]:
        crossing, total = found["non_projective_labels"], sum(labels.values())
        rows = [
            [label, n, percent(n, total), crossing.get(label, 0), Arc(0, label).name] for label, n in labels.items()
        ]
        print()
        print_table([["Label", "Count", "%", "Non-projective", "Name"], *rows], last_is_text=True)
    if found["karaka_by_vibhakti"]:
        _print_karakas(found["karaka_by_vibhakti"])
        _print_heuristics(found["karta_heuristics"], labels.get("k1", 0))
