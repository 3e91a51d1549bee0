title: "Benchmarks: accuracy, learning curves, time and memory"
description: >-
  Measures every component beside spaCy, UDPipe, simplemma and Morfessor, and each paper's method beside the paper's
  figure. It downloads nothing: set `data` to a folder laid out as docs/benchmarks.md says. The default is a tiny
  sample, which shows that everything runs and no more.

vars:
  # A relative path starts at this folder.
  data: "sample"
  output: "results"
  # The cases to measure: patterns for `group/data/system`, parted by `|`, such as "treebank/de_gsd/*|*/Morfessor".
  only: "*"
  # spaCy's training budget. The epoch that is best on the development file is kept.
  spacy_epochs: 30
  # Whether to measure the chosen cases again though they have a result, as after a change of code.
  redo: false

workflows:
  all: [sample, measure, tables, plots]

# No command has `deps`, so none is ever skipped whole. `measure` itself skips each case that it has already done.
commands:
  - name: sample
    help: "Lay out the repository's samples as a data folder"
    script:
      - "python -m bench.sample ../../examples/data sample"

  - name: list
    help: "Name the cases, and say which are done"
    script:
      - 'python -m bench list "${vars.data}" "${vars.output}" --spacy-epochs ${vars.spacy_epochs} --only "${vars.only}"'

  - name: measure
    help: "Run the cases that have no result yet, each in a process of its own"
    script:
      - 'python -m bench measure "${vars.data}" "${vars.output}" --spacy-epochs ${vars.spacy_epochs} --only "${vars.only}" --redo ${vars.redo}'

  - name: tables
    help: "Write the results as Markdown tables"
    script:
      - 'python -m bench tables "${vars.data}" "${vars.output}" --spacy-epochs ${vars.spacy_epochs}'

  - name: plots
    help: "Draw accuracy, learning curves, time and memory"
    script:
      - 'python -m bench plots "${vars.data}" "${vars.output}" --spacy-epochs ${vars.spacy_epochs}'

  - name: manual
    help: "Rebuild docs/results.md and its plots from the results in recorded/"
    script:
      - "python -m bench.manual recorded ../../docs"
