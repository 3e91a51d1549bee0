title: "An inflector and a lexicon of paradigms from inflection tables"
description: >-
  Trains on UniMorph tables and, if you have some, on text. Scores forms and whole tables, and writes the tables of
  all lexemes that it knows or has found. `spacy project assets` fetches the UniMorph tables that were released for
  the CoNLL-SIGMORPHON 2017 shared task, in 52 languages. Set `lang`, `train`, `test` and `text` to choose.

vars:
  lang: "de"
  # What `spacy project assets` copies into assets/tables: a folder of a repository, at a tag or a branch.
  repo: "https://github.com/sigmorphon/conll2017"
  release: "master"
  folder: "all/task2"
  # Lines of lemma<TAB>form<TAB>tag, which may be gzipped. A relative path starts at this folder.
  train: "assets/tables/german-train-high"
  test: "assets/tables/german-uncovered-dev"
  # To pin the files, put their MD5 sums, in quotes, in place of null. `spacy project assets` checks them.
  train_checksum: &train_checksum null
  test_checksum: &test_checksum null
  # Plain text or word lists: files, folders or globs parted by spaces. Leave it empty to learn from the tables alone.
  text: "../../examples/data/german_words.tsv"

directories: ["assets", "training", "metrics", "results"]

assets:
  # Each fetch deletes its `dest`, so that is never a variable, which might name a file of your own.
  - dest: "assets/tables"
    git:
      repo: "${vars.repo}"
      branch: "${vars.release}"
      path: "${vars.folder}"
    description: "A release of UniMorph's tables"
  - dest: "${vars.train}"
    checksum: *train_checksum
    description: "Tables to learn from"
  - dest: "${vars.test}"
    checksum: *test_checksum
    description: "Tables of other lemmas, to score on"

workflows:
  all: [train, evaluate, export]

commands:
  - name: train
    help: "Train the inflector and the paradigms"
    script:
      - 'python -m spacy_wwm train --tables "${vars.train}" ${vars.text} --lang ${vars.lang} --only inflector,paradigms --output training/model --no-scores'
    deps: ["${vars.train}"]
    outputs: ["training/model"]
    # `text` may be empty, so it cannot be among the `deps`, and a change to it would go unnoticed.
    no_skip: true

  - name: evaluate
    help: "Score forms and whole tables, and list the commonest errors"
    script:
      - 'python -m spacy_wwm evaluate training/model "${vars.test}" --output metrics/test.json'
    deps: ["training/model", "${vars.test}"]
    outputs: ["metrics/test.json"]

  - name: export
    help: "Write every lexeme's table as a UniMorph file"
    script:
      - "python -m spacy_wwm inflect training/model --all --output results/lexicon.tsv"
    deps: ["training/model"]
    outputs: ["results/lexicon.tsv"]
