"""The base class, through a lemmatizer that only strips endings."""

import csv
import os
import pickle
import random
from collections import Counter
from contextlib import suppress

import pytest
import spacy
from spacy.cli.train import train
from spacy.language import Language

from spacy_wwm import DataError, ModelError, NotTrainedError, SettingError, storage
from spacy_wwm.components.base import Component
from spacy_wwm.data.records import Source
from spacy_wwm.rules.listing import RuleRow

TABLES = [("cat", "cats"), ("dog", "dogs"), ("Tür", "Türen")]


class Endings:
    def __init__(self, counts):
        self.counts, self.banned = dict(counts), frozenset()

    def lemma(self, word):
        usable = (rule[1:] for rule in self.counts if rule not in self.banned)
        return word.removesuffix(next((ending for ending in usable if word.endswith(ending)), ""))

    def rules(self):
        return [RuleRow(rule, 1 / 3, count, (f"={rule}", "Tür")) for rule, count in self.counts.items()]

    def ban(self, rules):
        self.banned = rules

    def to_state(self):
        return {"counts": self.counts}


class Stripper(Component[Endings]):
    factory = "test_stripper"
    needs = "a corpus with lemmas, or `tables`"

    def initialize(self, get_examples, *, nlp=None, tables: Source = None, corrections: Source = None):
        self.learn(get_examples, nlp, corrections, tables=tables)

    def fit(self, data):
        pairs = [(w.lemma, w.form) for words in data.sentences for w in words] + [row[:2] for row in data.tables]
        if not (rules := [f"-{form[len(lemma) :]}" for lemma, form in pairs if lemma and len(form) > len(lemma)]):
            raise self.nothing_to_learn()
        return Endings(Counter(rules).most_common(20))

    def restore(self, state):
        return Endings(state["counts"])

    def annotate(self, docs):
        for doc in docs:
            for token, lemma in zip(doc, self.cache.lookup([token.text for token in doc], self._lemmas)):
                token.lemma_ = lemma

    def _lemmas(self, words):
        return [self.corrections.lookup(word) or self.learner.lemma(word) for word in words]

    def check_exception(self, word, value, tag):
        super().check_exception(word, value, tag)
        if " " in value:
            raise SettingError("a lemma has no space")


@Language.factory("test_stripper")
def make_stripper(nlp, name):
    return Stripper(nlp, name)


@pytest.fixture(scope="module")
def nlp():
    return spacy.blank("xx")


@pytest.fixture
def pipe(nlp):
    pipe = Stripper(nlp, "stripper")
    pipe.initialize(list, nlp=nlp, tables=TABLES)
    return pipe


def lemmas(pipe, text="bus oxen"):
    return " ".join(token.lemma_ for token in pipe(spacy.tokens.Doc(pipe.vocab, text.split())))


def test_untrained_and_empty(nlp):
    pipe = Stripper(nlp, "stripper")
    with pytest.raises(NotTrainedError, match="stripper is not trained"):
        lemmas(pipe)
    with pytest.raises(DataError, match="it needs a corpus with lemmas"):
        pipe.initialize(list)


def test_no_data_keeps_the_model_and_new_data_starts_clean(pipe):
    pipe.initialize(list)
    with pytest.raises(DataError, match="nothing to learn"):
        pipe.initialize(list, tables=[])
    assert lemmas(pipe) == "bu ox"
    pipe.initialize(list, tables=TABLES[:1])
    assert lemmas(pipe) == "bu oxen"


def test_corrections_apply_at_once_and_can_be_undone(pipe):
    before = lemmas(pipe), pipe.to_bytes()
    pipe.add_exception("bus", "bus")
    pipe.ban_rule("-en")
    assert lemmas(pipe) == "bus oxen" and [row.rule for row in pipe.rules()] == ["-s"]
    pipe.remove_exception("bus")
    pipe.unban_rule("-en")
    assert (lemmas(pipe), pipe.to_bytes()) == before
    for undo in pipe.remove_exception, pipe.unban_rule, pipe.ban_rule:
        with pytest.raises(SettingError, match="has no"):
            undo("bus")


def test_the_exception_with_the_most_features_wins(pipe):
    pipe.add_corrections([("saw", None, "saw"), ("saw", "V", "see"), ("saw", ["PRS", "V"], "sever")])
    tags = [(), ("PST", "V"), ("1", "PRS", "V")]
    assert [pipe.corrections.lookup("saw", tag) for tag in tags] == ["saw", "see", "sever"]
    pipe.remove_exception("saw", "V;PRS")
    assert pipe.corrections.lookup("saw", tags[2]) == "see"


@pytest.mark.parametrize(
    "text",
    [
        "bus\t\tbus\nban\t-en\nban\t_\tveto\n",
        "# Fixes of May\nbus\t_\tbus\n\nban\t'-en\nban\t\tveto\n",
        "Word;Tag;Value\r\nbus;;bus\r\nban;-en;\r\nban;;veto\r\n",
        "value,word,rule,ban\nbus,bus,,\n,,-en,x\n,,-s,\nveto,ban,,\n",
    ],
)
def test_a_corrections_file(pipe, tmp_path, text):
    (tmp_path / "fixes").write_bytes(text.encode())
    pipe.add_corrections(tmp_path / "fixes")
    assert lemmas(pipe, "bus oxen ban rats") == "bus oxen veto rat"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("ban\t-xyz", "no rule '-xyz'"),
        ("oxen\tox", "the value is missing"),
        ("oxen\t\to x", "a lemma has no space"),
        ("oxen\tox\tN;PL", "swapped"),
    ],
)
def test_one_bad_line_adds_nothing(pipe, tmp_path, line, message):
    (tmp_path / "fixes.tsv").write_text(f"bus\t\tbus\nban\t-en\n{line}\n")
    before = pipe.to_bytes()
    with pytest.raises(DataError, match=rf"fixes\.tsv, line 3: .*{message}"):
        pipe.add_corrections(str(tmp_path / "fixes.tsv"))
    assert pipe.to_bytes() == before


def test_corrections_survive_retraining_even_when_a_rule_is_gone(pipe, caplog):
    pipe.add_corrections({"bus": "bus"})
    pipe.initialize(list, tables=TABLES[:1], corrections=[("ban", "-en")])
    assert "no rule '-en'" in caplog.text
    pipe.initialize(list, tables=TABLES)
    assert lemmas(pipe) == "bus oxen"


@pytest.mark.parametrize("name", ["rules.csv", "rules.tsv"])
def test_the_exported_table_is_safe_and_reads_back(pipe, tmp_path, name):
    rules = ["-en", "=", "+x", "@", "'s", "1/2", 'a"b,c;d', " ä"]
    pipe.learner.counts = dict.fromkeys(rules, 2)
    pipe.export_rules(tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(b"\xef\xbb\xbf")
    with (tmp_path / name).open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file, delimiter="," if name.endswith("csv") else "\t")
    assert (header, rows[0]) == (
        ["rule", "productivity", "count", "examples", "ban"],
        ["'-en", "0.3333", "2", "'=-en | Tür", ""],
    )
    assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row)
    pipe.add_corrections(tmp_path / name)
    assert not pipe.corrections.banned
    pipe.add_corrections([("ban", row[0]) for row in rows])
    assert pipe.corrections.banned == set(rules)
    pipe.export_rules(tmp_path / name)
    pipe.corrections.banned = frozenset()
    pipe.add_corrections(tmp_path / name)
    assert pipe.corrections.banned == set(rules)


def test_a_failed_write_leaves_the_old_file(pipe, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    writes = [lambda: pipe.to_disk(tmp_path), lambda: pipe.export_rules(tmp_path / "rules.csv")]
    for write in writes:
        write()
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    pipe.ban_rule("-s")
    monkeypatch.setattr(os, "replace", interrupt)
    for write in writes:
        with pytest.raises(KeyboardInterrupt):
            write()
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_disk_bytes_and_pickle_keep_model_and_corrections(nlp, pipe, tmp_path):
    pipe.add_corrections([("bus", "", "bus"), ("ban", "-en")])
    pipe.to_disk(tmp_path)
    copies = Stripper(nlp, "a").from_disk(tmp_path), Stripper(nlp, "b").from_bytes(pipe.to_bytes())
    for copy in *copies, pickle.loads(pickle.dumps(pipe)):
        assert lemmas(copy, "bus oxen rats") == "bus oxen rat"


def test_a_failed_load_names_the_component_and_changes_nothing(pipe, tmp_path):
    other = storage.pack(storage.unpack(pipe.to_bytes()) | {"component": "wwm_segmenter"})
    for data, message in (pipe.to_bytes()[:-1], "truncated"), (other, "saved by wwm_segmenter"):
        with pytest.raises(ModelError, match=f"Cannot load stripper: .*{message}"):
            pipe.from_bytes(data)
    with pytest.raises(ModelError, match="Cannot load stripper from"):
        pipe.from_disk(tmp_path)
    assert lemmas(pipe) == "bu ox"


def test_any_saved_state_loads_or_gives_our_error(nlp, pipe):
    def spoiled(value):
        if not value or not isinstance(value, dict | list) or rng.random() < 0.2:
            return rng.choice([None, 1, "a", b"a", [], {}, [[1]], {"a": 1}])
        key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
        value[key] = spoiled(value[key])
        return value

    pipe.add_corrections([("bus", "N;SG", "bus"), ("ban", "-en")])
    rng = random.Random(0)
    for _ in range(500):
        with suppress(ModelError):
            loaded = Stripper(nlp, "a").from_bytes(storage.pack(spoiled(storage.unpack(pipe.to_bytes()))))
            assert storage.unpack(loaded.to_bytes())["component"] == "test_stripper"


CONFIG = """
[nlp]
lang = "en"
pipeline = ["test_stripper"]
[components]
[components.test_stripper]
factory = "test_stripper"
[corpora]
[corpora.train]
@readers = "spacy_wwm.Corpus.v1"
path = null
[corpora.dev]
@readers = "spacy_wwm.Corpus.v1"
path = null
[training]
seed = 0
gpu_allocator = null
max_steps = 1
max_epochs = 0
[initialize]
[initialize.components]
[initialize.components.test_stripper]
[initialize.components.test_stripper.tables]
"""


def trained(tmp_path, tables, **overrides):
    (tmp_path / "a.cfg").write_text(CONFIG + tables)
    train(tmp_path / "a.cfg", tmp_path / "out", overrides=overrides)
    return spacy.load(tmp_path / "out" / "model-best")


def test_spacy_train_needs_no_corpus(tmp_path):
    (tmp_path / "a.csv").write_bytes("Türen;Tür\n".encode("cp850"))
    path = (tmp_path / "a.csv").as_posix()
    tables = f'@readers = "spacy_wwm.File.v1"\npath = "{path}"\nencoding = "cp850"\ncolumns = "form lemma"'
    assert trained(tmp_path, tables)("oxen")[0].lemma_ == "ox"
    with pytest.raises(SettingError, match="max_epochs"):
        trained(tmp_path, tables, **{"training.max_epochs": -1})


def test_a_config_can_name_a_dictionary(tmp_path):
    nlp = trained(tmp_path, '@readers = "spacy_wwm.Dictionary.v1"\nsource = "spacy-lookups-data"')
    assert nlp("blogs")[0].lemma_ == "blog"
