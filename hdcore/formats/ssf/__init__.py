"""This package reads and writes Shakti Standard Format, bracketed or expanded.

Beside the usual columns, the reader keeps the file's own text under names that start with `ssf_`. The writer gives that
text back wherever the usual columns still agree with it, and rewrites only the attributes that they contradict.

| for each token | |
| `ssf_fs`, `ssf_name` | its feature structures, and its name |
| `ssf_before` | the bracket lines before it, and its address |
| `ssf_chunk_fs` | on a chunk's head: the chunk's feature structures |
| `ssf_target` | the name in its arc, if no node has that name |
| `ssf_line` | the line of its arc |
| `ssf_lemma`, `ssf_feats`, `ssf_deprel`, `ssf_misc`, `ssf_shape` | what was read, to tell what has changed |

| for each sentence | |
| `ssf_header`, `ssf_opening` | the text before a file's first sentence, and the `<Sentence>` line |
| `ssf_closing`, `ssf_ending` | the last bracket lines; `</Sentence>` and all the text up to the next sentence |
| `ssf_bracketed` | set if it has brackets |
| `ssf_remarks` | the faults that did not stop the reading, one a line: line number, kind and text, between tabs |
"""

import pkgutil

__path__ = pkgutil.extend_path(__path__, __name__)  # see hdcore/__init__.py
