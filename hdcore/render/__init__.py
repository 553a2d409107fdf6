"""This package draws trees, scores, discourse relations and alignments: for the terminal, as SVG and as HTML."""
