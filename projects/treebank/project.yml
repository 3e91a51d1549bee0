title: "A tagger and a lemmatizer from a treebank"
description: >-
  Trains on any Universal Dependencies treebank, scores the pipeline, and builds a package that pip installs.
  `spacy project assets` fetches German-GSD (CC BY-SA 4.0). For another, set `lang`, `repo`, `train` and `test`.

vars:
  lang: "de"
  # What `spacy project assets` clones into assets/treebank.
  repo: "https://github.com/UniversalDependencies/UD_German-GSD"
  release: "r2.12"
  # CoNLL-U or .spacy, which may be gzipped. A relative path starts at this folder.
  train: "assets/treebank/de_gsd-ud-train.conllu"
  test: "assets/treebank/de_gsd-ud-test.conllu"
  # To pin the files, put their MD5 sums, in quotes, in place of null. `spacy project assets` checks them.
  train_checksum: &train_checksum null
  test_checksum: &test_checksum null
  # More arguments of `spacy-wwm train`, such as "words.txt --add inflector".
  options: ""
  name: "wwm_treebank"
  version: "0.1.0"

directories: ["assets", "training", "metrics", "packages"]

assets:
  # Each fetch deletes its `dest`, so that is never a variable, which might name a file of your own.
  - dest: "assets/treebank"
    git:
      repo: "${vars.repo}"
      branch: "${vars.release}"
      path: ""
    description: "A release of a Universal Dependencies treebank"
  - dest: "${vars.train}"
    checksum: *train_checksum
    description: "The treebank's training part"
  - dest: "${vars.test}"
    checksum: *test_checksum
    description: "The treebank's test part"

workflows:
  all: [train, evaluate, package]

commands:
  - name: train
    help: "Train the components that the treebank has annotation for"
    script:
      - 'python -m spacy_wwm train "${vars.train}" --lang ${vars.lang} --output training/model --no-scores ${vars.options}'
    deps: ["${vars.train}"]
    outputs: ["training/model"]

  - name: evaluate
    help: "Score seen and unseen words, and list the commonest errors"
    script:
      - 'python -m spacy_wwm evaluate training/model "${vars.test}" --output metrics/test.json'
    deps: ["training/model", "${vars.test}"]
    outputs: ["metrics/test.json"]

  - name: package
    help: "Build a source distribution of the pipeline"
    script:
      - "python -m spacy package training/model packages --name ${vars.name} --version ${vars.version} --build none --force"
      # `spacy package --build sdist` would download a build environment.
      - "python -m build --sdist --no-isolation --outdir packages packages/${vars.lang}_${vars.name}-${vars.version}"
    deps: ["training/model"]
    outputs: ["packages/${vars.lang}_${vars.name}-${vars.version}.tar.gz"]
