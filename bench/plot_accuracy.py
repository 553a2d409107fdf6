"""Plots accuracy against speed on the development set: python -m bench.plot_accuracy OUT.svg PEERS [NAME=MODEL...]."""

import gzip
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt

import hdcore
from bench.measure import measure
from hdcore.corpus.trees import without_arcs
from tests.support import HDCORE, data_file, read_whole

REPEATS = 10  # of the development set, for hdcore; the peers get it once


def point(command, sentences, copies, folder, gold):
    """Words a second, less the start-up that one sentence shows, and LAS. The command takes input and output."""
    seconds = []
    for text in (sentences[0], "".join(sentences) * copies):
        (folder / "in").write_text(text, encoding="utf-8")
        seconds.append(min(measure(*command(folder / "in", folder / "out")).seconds for _ in range(2)))
    parsed = read_whole(folder / "out", "conllu")[: len(gold)]
    return gold.token_count * copies / (seconds[1] - seconds[0]), hdcore.evaluate(gold, parsed)["las"]


def measure_all(peers, models, folder):
    """For each parser: whether it is given gold tags, its speed, and its LAS."""
    gold = read_whole(data_file("hdtb/dev.plain.conll.gz"))
    words = hdcore.dumps(gold, "tokens").splitlines(keepends=True)
    tagged, for_udpipe = (
        [f"{block}\n\n" for block in text.strip().split("\n\n")]
        for text in (
            hdcore.dumps(without_arcs(gold)),
            gzip.decompress((peers / "dev.udpipe.conllu.gz").read_bytes()).decode(),
        )
    )

    def peer(name, model):
        return lambda source, target: (sys.executable, "-m", "bench.peers", name, peers / model, source, target)

    def ours(model, format):
        options = "--from", format, "--model", model, "--threads", 1
        return lambda source, target: (*HDCORE, "parse", source, *options, "-o", target)

    yield "spaCy", False, *point(peer("spacy", "spacy"), words, 1, folder, gold)
    yield "UDPipe", True, *point(peer("udpipe", "parser.udpipe"), for_udpipe, 1, folder, gold)
    for name, model in {"default": hdcore.load().info["path"], "fast": "fast", **models}.items():
        reads = bool(hdcore.load(model).info["reads"])
        command = ours(model, "conllu" if reads else "tokens")
        yield f"hdcore {name}", reads, *point(command, tagged if reads else words, REPEATS, folder, gold)


def main(target, peers, *models):
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "hdcore", "font.size": 9})
    figure, panels = plt.subplots(1, 2, figsize=(10, 3.6), sharex=True, sharey=True, layout="constrained")
    with tempfile.TemporaryDirectory() as folder:
        for name, reads, speed, las in measure_all(Path(peers), dict(m.split("=") for m in models), Path(folder)):
            print(f"{name:<28}{speed:>10,.0f} words a second   LAS {las:.2f}")
            panels[int(reads)].semilogx(speed, las, "o", color="C0" if "hdcore" in name else "C1")
            panels[int(reads)].annotate(name, (speed, las), (0, 6), textcoords="offset points", ha="center")
    for axes, title in zip(panels, ("From words alone", "With gold tags and chunks"), strict=True):
        axes.set(title=title, xlabel="words a second, one thread")
        axes.margins(0.13)
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("LAS")
    figure.savefig(target, metadata={"Date": None})


if __name__ == "__main__":
    main(*sys.argv[1:])
