"""Train and save one small pipeline per component, with what it says: `python tests/saved/make.py`.

The pipelines of a released format stay as they are, as the proof that it still opens. A new format gets a new folder.
"""

import json
import shutil
import sys
from pathlib import Path

import spacy
from spacy.tokenizer import Tokenizer

sys.path.insert(0, str(Path(__file__).parents[1]))

import treebank_samples
from six_samples import NAMES, PAST, examples, saved_output, sources

from spacy_wwm.storage import FORMAT_VERSION

SMALL_NETWORK = {"model": {"@architectures": "spacy_wwm.WindowNetwork.v1", "width": 16, "depth": 1}}
VERBS = [("sagen", "sagte", PAST), ("machen", "machte", PAST), ("lernen", "lernte", PAST)]
EXCEPTIONS = {
    "wwm_tag_guesser": ("und", "POS=CCONJ"),
    "wwm_lemmatizer": ("Sie", "sie"),
    "wwm_inflector": ("spielen", "spul", "PST"),
    "wwm_paradigms": ("spielen", "spul", "PST"),
    "wwm_lexicon": ("workers", "work"),
    "wwm_segmenter": ("Kinder", "Kin der"),
}


def make(name, folder):
    nlp = spacy.blank("xx")
    nlp.tokenizer = Tokenizer(nlp.vocab)  # spaCy's rules would be a quarter of the size
    component = nlp.add_pipe(name, config=SMALL_NETWORK if name == "wwm_tag_guesser" else {})
    corpus = examples(spacy.blank("xx"), 3) if name in ("wwm_tag_guesser", "wwm_lemmatizer") else []
    inputs = sources(name)
    component.initialize(lambda: corpus, nlp=nlp, **inputs | ({"tables": VERBS} if "tables" in inputs else {}))
    component.add_exception(*EXCEPTIONS[name])
    if len(rules := component.rules()) > 3:
        component.ban_rule(rules[3].rule)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    nlp.to_disk(folder)
    lines = ",\n".join(json.dumps(row, ensure_ascii=False) for row in saved_output(nlp))
    (folder / "expected.json").write_text(f"[\n{lines}\n]\n", encoding="utf-8")
    print(f"{name}: {sum(file.stat().st_size for file in folder.rglob('*') if file.is_file()):,} bytes")


def make_tokenizer(folder):
    nlp = treebank_samples.pipeline(treebank_samples.sentences()[:60])
    nlp.tokenizer.add_exception("ins", "in das")
    shutil.rmtree(folder, ignore_errors=True)
    nlp.to_disk(folder)


if __name__ == "__main__":
    for name in NAMES:
        make(name, Path(__file__).parent / f"format{FORMAT_VERSION}" / name)
    make_tokenizer(Path(__file__).parent / f"format{FORMAT_VERSION}" / "tokenizer")
