"""Plots `hdcore bench --json`, read from standard input, into the file that the argument names."""

import json
import sys

import matplotlib.pyplot as plt

from hdcore.throughput.decoders import DECODERS


def plot(axes, title, rows, key):
    for name in dict.fromkeys(map(key, rows)):
        line = [row for row in rows if key(row) == name]
        axes.loglog([row["words"] for row in line], [row["sentences_per_second"] for row in line], ".-", label=name)
    lengths = sorted({row["words"] for row in rows})
    axes.minorticks_off()
    axes.set(title=title, xlabel="words", xticks=lengths, xticklabels=lengths)
    axes.grid(alpha=0.3)
    axes.legend(fontsize=7, loc="lower left")


def main(target):
    rows = [row for row in json.load(sys.stdin) if row["algorithm"] in DECODERS and "labelled" not in row["algorithm"]]
    best = [row["instruction_set"] for row in rows if row["instruction_set"] != "any"][-1]
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "hdcore", "font.size": 9})
    figure, panels = plt.subplots(1, 3, figsize=(12, 4.2), sharey=True, layout="constrained")
    panels[0].set_prop_cycle(color=plt.colormaps["tab20"].colors)  # the default has too few colours
    fastest = [row for row in rows if row["threads"] == 1 and row["instruction_set"] in (best, "any")]
    plot(panels[0], f"One thread, {best}", fastest, lambda row: row["algorithm"])
    figure.legend(*panels[0].get_legend_handles_labels(), fontsize=7, loc="outside left center")
    panels[0].get_legend().remove()
    for axes, algorithm in zip(panels[1:], ["chu-liu-edmonds", "eisner"], strict=True):
        own = [row for row in rows if row["algorithm"] == algorithm]
        shown = [row for row in own if row["threads"] == 1 or row["instruction_set"] == best]
        plot(axes, algorithm, shown, lambda row: f"{row['instruction_set']}, threads: {row['threads']}")
    panels[0].set_ylabel("sentences a second")
    figure.savefig(target, metadata={"Date": None})


if __name__ == "__main__":
    main(sys.argv[1])
