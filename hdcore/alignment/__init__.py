"""This package finds which sentences of a text and its translation correspond, and scores such alignments."""

from hdcore.alignment.evaluation import AlignmentScores, Score, read_alignment, score_alignment
from hdcore.alignment.experiment import Comparison, compare_methods
from hdcore.alignment.sentences import align, align_batch
from hdcore.formats.beads import Bead

__all__ = [
    "AlignmentScores",
    "Bead",
    "Comparison",
    "Score",
    "align",
    "align_batch",
    "compare_methods",
    "read_alignment",
    "score_alignment",
]
