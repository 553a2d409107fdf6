import json
from typing import Annotated

import typer

from hdcore.alignment.aligner import METHODS
from hdcore.alignment.evaluation import Score, one_to_one_score, strict_score
from hdcore.alignment.experiment import Run, choose_sizes, run_all, summarise
from hdcore.cli import options
from hdcore.cli.align import LengthModel, MethodName
from hdcore.cli.console import ProgressBar
from hdcore.errors import DataError, UsageError
from hdcore.formats.beads import read_beads
from hdcore.formats.bitext import PARAGRAPH_MARKS, read_lines
from hdcore.formats.source import Source


def _score_files(files: list[str], encoding: str | None, as_json: bool) -> None:
    scores = {"strict": Score(), "one_to_one": Score()}
    for gold_name, system_name in zip(files[::2], files[1::2], strict=True):
        gold, system = read_beads(Source(gold_name, encoding)), read_beads(Source(system_name, encoding))
        if not gold:
            raise DataError("the gold file has no beads. Check its name.", gold_name)
        scores["strict"] += strict_score(gold, system)
        scores["one_to_one"] += one_to_one_score(gold, system)
    if as_json:
        figures = {name: {"precision": s.precision, "recall": s.recall, "f": s.f} for name, s in scores.items()}
        print(json.dumps(figures, indent=2))
        return
    print(f"{'beads':<8}{'P':>7}{'R':>7}{'F':>7}")
    for title, score in zip(("strict", "1-1"), scores.values(), strict=True):
        print(f"{title:<8}{score.precision:7.3f}{score.recall:7.3f}{score.f:7.3f}")


def _read_pairs(source: str, target: str, encoding: str | None) -> list[tuple[str, str]]:
    sides = [read_lines(Source(name, encoding)) for name in (source, target)]
    for lines in sides:
        while lines and not lines[-1].strip():
            lines.pop()
    if len(sides[0]) != len(sides[1]):
        raise DataError(
            f"{source} has {len(sides[0]):,} lines and {target} has {len(sides[1]):,}. They must match line for line. "
            "To score an aligner's output, pass --score."
        )
    return [pair for pair in zip(*sides, strict=True) if PARAGRAPH_MARKS.isdisjoint(map(str.strip, pair))]


def _read_noise(name: str, encoding: str | None) -> list[str]:
    sentences = [line for line in read_lines(Source(name, encoding)) if line.strip() not in PARAGRAPH_MARKS]
    if not sentences:
        raise DataError("the file of noise has no sentences. Check its name.", name)
    return sentences


def _print_tables(runs: list[Run]) -> None:
    print(f"{'condition':<12}{'method':<12}{'P':>7}{'R':>7}{'F':>7}{'seconds':>9}{'size':>9}{'seed':>6}")
    for run in runs:
        scores = f"{run.precision:7.3f}{run.recall:7.3f}{run.f:7.3f}{run.seconds:9.2f}"
        print(f"{run.condition:<12}{run.method:<12}{scores}{run.size:9}{run.seed:6}")
    print(f"\n{'means':<24}{'P':>7}{'R':>7}{'F':>7}{'seconds':>9}  95% interval of F")
    for mean in summarise(runs):
        scores = f"{mean.precision:7.3f}{mean.recall:7.3f}{mean.f:7.3f}{mean.seconds:9.2f}"
        interval = "{:.3f} to {:.3f}".format(*mean.interval) if mean.interval else "-"
        print(f"{mean.condition:<12}{mean.method:<12}{scores}  {interval}")


def command(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="SRC and TGT, line for line; with --score, GOLD and SYSTEM.")
    ],
    score: Annotated[bool, typer.Option("--score", help="Score alignments: one or more pairs of GOLD SYSTEM.")] = False,
    methods: Annotated[list[MethodName] | None, typer.Option("--method", help="Repeatable. By default all.")] = None,
    sizes: Annotated[
        list[int] | None,
        typer.Option("--size", min=1, metavar="N", help="Repeatable. By default 500, 1000, 5000 and 10000 pairs."),
    ] = None,
    seeds: Annotated[
        list[int] | None, typer.Option("--seed", metavar="N", help="Places the noise. Repeatable. By default 1.")
    ] = None,
    noise: Annotated[
        tuple[str, str] | None,
        typer.Option(metavar="SRC TGT", help="Unrelated sentences to add. By default, the rest of the corpus."),
    ] = None,
    length_model: Annotated[LengthModel | None, typer.Option(help="For gale-church and brown.")] = None,
    as_json: options.Json = False,
    threads: options.Threads = None,
    encoding: options.Encoding = None,
) -> None:
    """Compare the alignment methods on a parallel corpus, or score any aligner's output.

    Each size of the corpus is aligned clean, with 10% of unmatched sentences on each side, and with 5% and 15%.

    \b
    Examples:
      hdcore align-eval corpus.en corpus.hi --size 1000 --seed 1 --seed 2
      hdcore align-eval --score book.gold book.ladder
    """
    if len(files) % 2 or (len(files) > 2 and not score):
        raise UsageError(
            f"expected {'pairs of GOLD and SYSTEM' if score else 'SRC and TGT'}, but got {len(files)} files."
        )
    if score:
        if methods or sizes or seeds or noise or length_model:
            raise UsageError("--score runs no method. Leave out --method, --size, --seed, --noise and --length-model.")
        return _score_files(files, encoding, as_json)
    pairs = _read_pairs(files[0], files[1], encoding)
    pools = noise and (_read_noise(noise[0], encoding), _read_noise(noise[1], encoding))
    names, seeds = list(dict.fromkeys(map(str, methods or METHODS))), list(dict.fromkeys(seeds or [1]))
    sizes, runs = choose_sizes(sizes or [], len(pairs), bool(noise)), []
    work = sum(sizes) * len(names) * (1 + 2 * len(seeds))
    with ProgressBar("Evaluating") as bar:
        for run in run_all(pairs, pools, names, sizes, seeds, length_model, threads):
            runs.append(run)
            bar.progress(sum(run.size for run in runs) / work, f"{run.size:,} pairs, {run.condition}")
    if as_json:
        report = {"runs": [run._asdict() for run in runs], "means": [mean._asdict() for mean in summarise(runs)]}
        print(json.dumps(report, indent=2))
    else:
        _print_tables(runs)
