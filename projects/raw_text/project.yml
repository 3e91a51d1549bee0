title: "Morphs, word families and new words from bare text"
description: >-
  Counts the words of a folder of text, trains a segmenter and a lexicon on the counts, and proposes words that the
  text lacks. The defaults are a small sample: set `lang` and `text` to your own.

vars:
  lang: "en"
  # A file, or a folder of .txt or .conllu files, which may be gzipped. A relative path starts at this folder.
  text: "../../examples/data/english_text"
  # To pin the text, put its MD5 sum, in quotes, in place of null. `spacy project assets` checks it.
  text_checksum: &text_checksum null
  # For a large corpus, 2 or more leaves out most misspellings.
  min_count: 1
  # More arguments of `spacy-wwm count`, such as "--lower --workers 4".
  options: ""
  new_words: 100

directories: ["corpus", "training", "results"]

assets:
  - dest: "${vars.text}"
    checksum: *text_checksum
    description: "Plain text, a paragraph or a sentence a line"

workflows:
  all: [count, train, expand]

commands:
  - name: count
    help: "Count the words. A rerun reads only the files that are new or changed"
    script:
      - 'python -m spacy_wwm count "${vars.text}" --lang ${vars.lang} --min-count ${vars.min_count} --shards corpus/shards --output corpus/words.tsv ${vars.options}'
    deps: ["${vars.text}"]
    outputs: ["corpus/words.tsv"]

  - name: train
    help: "Train the segmenter and the lexicon"
    script:
      - "python -m spacy_wwm train --words corpus/words.tsv --lang ${vars.lang} --output training/model"
    deps: ["corpus/words.tsv"]
    outputs: ["training/model"]

  - name: expand
    help: "List the likeliest words that the text lacks"
    script:
      - "python -m spacy_wwm expand training/model --number ${vars.new_words} --output results/new_words.tsv"
    deps: ["training/model"]
    outputs: ["results/new_words.tsv"]
