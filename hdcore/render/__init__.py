"""Trees and scores, drawn for the terminal, as SVG and as HTML."""
