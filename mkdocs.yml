site_name: hdcore
site_description: A fast Hindi dependency parser and sentence aligner
strict: true
use_directory_urls: false  # so that the built pages also open from a disk
exclude_docs: "*.py"
hooks: [docs/hooks.py]
watch: [README.md]

theme:
  name: material
  font: false  # the pages fetch nothing
  features: [content.code.copy, navigation.sections]

markdown_extensions: [admonition, pymdownx.highlight, pymdownx.superfences, {toc: {permalink: true}}]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            extensions: ["docs/hooks.py:DoctestExamples"]
            docstring_options: {returns_multiple_items: false, returns_named_value: false}
            merge_init_into_class: true
            separate_signature: true
            show_root_heading: true
            show_source: false
            docstring_section_style: list

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - tutorial.md
  - Guides:
      - parsing.md
      - text.md
      - python.md
      - treebanks.md
      - ud.md
      - search.md
      - alignment.md
      - training.md
      - evaluation.md
      - clusters.md
      - ecosystem.md
      - decoders.md
  - The papers' systems:
      - chunks.md
      - annotator.md
      - staged.md
      - clauses.md
      - constraints.md
      - nulls.md
      - discourse.md
      - prepositions.md
  - Reference:
      - reference/commands.md
      - reference/api.md
      - formats.md
      - ssf.md
      - labels.md
      - rules.md
      - features.md
      - glossary.md
  - Results:
      - results/index.md
      - Model card: model-card.md
      - results/parsers.md
      - results/speed.md
      - results/text.md
      - results/analysis.md
      - results/alignment.md
      - results/papers.md
  - development.md
