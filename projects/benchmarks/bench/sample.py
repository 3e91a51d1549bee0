"""Lay out the repository's samples as a data folder: `python -m bench.sample EXAMPLES FOLDER`.

The samples have no third split, so one file serves for development and test. Figures on them mean nothing.
"""

import shutil
import sys
from pathlib import Path

LAYOUT = {
    "treebanks/de_sample/train.conllu": "german_train.conllu",
    "treebanks/de_sample/dev.conllu": "german_dev.conllu",
    "treebanks/de_sample/test.conllu": "german_dev.conllu",
    "ud212/de_sample/train.conllu": "german_train.conllu",
    "ud212/de_sample/test.conllu": "german_dev.conllu",
    "tables/de_sample/train.tsv": "verb_seeds.tsv",
    "tables/de_sample/test.tsv": "verb_seeds_dev.tsv",
    "triples/sample/train.tsv": "noun_tables.tsv",
    "triples/sample/test.tsv": "noun_tables_dev.tsv",
    "wordlists/de.tsv": "german_words.tsv",
    "wordlists/en.tsv": "english_words.txt",
    "segmentation/en_sample/train.tsv": "english_morphs_train.tsv",
    "segmentation/en_sample/test.tsv": "english_morphs_dev.tsv",
    "segmentation/en_sample/gold.tsv": "english_morphs_dev.tsv",
}


def lay_out(examples: Path, folder: Path) -> None:
    for target, source in LAYOUT.items():
        (folder / target).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(examples / source, folder / target)


if __name__ == "__main__":
    lay_out(*map(Path, sys.argv[1:]))
