"""Exporting, banning and correcting work alike in all six components."""

import csv
from collections.abc import Callable
from typing import NamedTuple

import pytest
import spacy
from six_samples import NAMES, PAST, TEXTS, about, copy_of, initialize, said_of, trained

from spacy_wwm import SettingError


class Case(NamedTuple):
    """An exception, with how a method and a token give its value."""

    word: str
    tag: str | None
    value: str
    by_method: Callable
    by_token: Callable


CASES = {
    "wwm_tag_guesser": Case(
        "Kinder", None, "POS=INTJ", lambda c: c.guess("Kinder")[0][0], lambda t: f"POS={t.pos_}"
    ),
    "wwm_lemmatizer": Case("Kinder", None, "Gör", lambda c: c.analyze("Kinder")[0].lemma, lambda t: t.lemma_),
    "wwm_inflector": Case("sagen", "PST", "sug", lambda c: c.inflect("sagen", PAST), lambda t: t._.wwm_inflect(PAST)),
    "wwm_paradigms": Case(
        "sagen", "PST", "sug", lambda c: c.paradigm("sagen")[PAST], lambda t: "sug" * (t.nbor()._.wwm_lexeme == "sagen")
    ),
    "wwm_lexicon": Case("burning", None, "house", lambda c: c.family("burning")[0], lambda t: t._.wwm_base),
    "wwm_segmenter": Case(
        "burning", None, "bu rning", lambda c: " ".join(c.segment("burning")), lambda t: " ".join(t._.wwm_morphs)
    ),
}  # fmt: skip
each = pytest.mark.parametrize("name", NAMES)


def answers(nlp, name):
    case = CASES[name]
    return {case.by_method(nlp.get_pipe(name)), case.by_token(nlp(f"{case.word} sug")[0])}


def behaviour(nlp):
    """What is said of the texts, and the table of a lemma that no training data has."""
    return [said_of(nlp), [pipe.paradigm("wecken") for _, pipe in nlp.pipeline if hasattr(pipe, "paradigm")]]


def ban_one_that_matters(nlp, component):
    """The commonest rule whose ban changes what is said of texts that are already cached."""
    before = about(behaviour(nlp))
    for row in component.rules():
        component.ban_rule(row.rule)
        if behaviour(nlp) != before:
            return row.rule
        component.unban_rule(row.rule)
    pytest.fail("no ban has any effect")


@each
def test_the_export_is_safe_and_its_marks_ban(name, tmp_path):
    component, path = copy_of(name).get_pipe(name), tmp_path / "rules.csv"
    rules = component.rules()
    component.export_rules(path)
    with path.open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    assert header == ["rule", "productivity", "count", "examples", "ban"]
    assert len({row[0] for row in rows}) == len(rules)
    assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row)
    assert all(0 <= float(row[1]) <= 1 for row in rows) and rows[0][3]
    assert [int(row[2]) for row in rows] == sorted((rule.uses for rule in rules), reverse=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=";").writerows([header, rows[0], *([*row[:-1], "x"] for row in rows[1:])])
    component.add_corrections(path)
    assert component.rules() == rules[:1]


@each
def test_a_pipeline_runs_with_every_rule_banned(name):
    nlp = copy_of(name)
    component = nlp.get_pipe(name)
    component.add_corrections([("ban", row.rule) for row in component.rules()])
    assert component.rules() == [] and len(said_of(nlp)) == len(TEXTS)


@each
def test_a_ban_applies_at_once_and_can_be_undone(name):
    nlp = copy_of(name)
    component, before = nlp.get_pipe(name), behaviour(nlp)
    component.unban_rule(ban_one_that_matters(nlp, component))
    assert behaviour(nlp) == about(before)
    with pytest.raises(SettingError, match=f"{name} has no rule"):
        component.ban_rule("no such rule")


@each
def test_an_exception_applies_at_once_and_can_be_undone(name):
    nlp, (word, tag, value, *_) = copy_of(name), CASES[name]
    before = answers(nlp, name)
    assert value not in before
    nlp.get_pipe(name).add_exception(word, value, tag)
    assert answers(nlp, name) == {value}
    nlp.get_pipe(name).remove_exception(word, tag)
    assert answers(nlp, name) == before


@each
def test_corrections_are_saved_and_survive_retraining(name, tmp_path):
    nlp, (word, tag, value, *_) = copy_of(name), CASES[name]
    rule = ban_one_that_matters(nlp, nlp.get_pipe(name))
    (tmp_path / "fixes.tsv").write_text(f"{word}\t{tag or ''}\t{value}\n", encoding="utf-8")
    nlp.get_pipe(name).add_corrections(tmp_path / "fixes.tsv")
    expected = about(behaviour(nlp))
    nlp.to_disk(tmp_path / "pipeline")
    loaded = spacy.load(tmp_path / "pipeline")
    assert answers(loaded, name) == {value} and behaviour(loaded) == expected
    initialize(loaded, name)
    assert answers(loaded, name) == {value} and behaviour(loaded) == expected
    assert rule not in [row.rule for row in loaded.get_pipe(name).rules()]


ADDITIONS = [
    ("wwm_tag_guesser", "add_words", [("glimmten", 1, "POS=ADV")], lambda c: c.guess("glimmten")),
    ("wwm_tag_guesser", "add_lemmas", ["glimmen"], lambda c: c.guess("glimmten")),
    ("wwm_lemmatizer", "add_words", ["glimmen", "glimmt", "glimmte"], lambda c: c.analyze("glimmten")),
    ("wwm_lemmatizer", "add_lemmas", ["glimmen"], lambda c: c.analyze("glimmten")),
    ("wwm_inflector", "add_words", ["sank", "sinkst"], lambda c: c.alternatives("sinken", PAST)),
    ("wwm_paradigms", "add_words", {"glimmen": 90, "glimmst": 20, "glimmte": 50}, lambda c: len(c.lexemes())),
    ("wwm_paradigms", "add_lemmas", ["glimmen"], lambda c: len(c.lexemes())),
    ("wwm_lexicon", "add_words", ["zoom", "zooming"], lambda c: c.family("zoom")),
    ("wwm_segmenter", "add_words", {"zoom": 900}, lambda c: c.segment("housezoom")),
]


@pytest.mark.parametrize(("name", "method", "words", "ask"), ADDITIONS, ids=[f"{a}.{b}" for a, b, *_ in ADDITIONS])
def test_added_words_count_at_once_and_are_saved(name, method, words, ask):
    component = copy_of(name).get_pipe(name)
    assert ask(component) == ask(trained().get_pipe(name))
    getattr(component, method)(words)
    assert ask(component) != ask(trained().get_pipe(name))
    assert ask(copy_of(name).get_pipe(name).from_bytes(component.to_bytes())) == ask(component)
