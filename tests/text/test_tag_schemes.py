import random
from pathlib import Path

import pytest
import spacy
from spacy.tokens import Doc
from spacy.training import Example

from spacy_wwm.text.tags import TagScheme, format_tag, parse_tag, token_tag


def test_a_layer_keeps_its_features():
    i_them, they_me = "V;NOM(1;SG);ACC(3;PL)", "V;NOM(3;PL);ACC(1;SG)"
    assert parse_tag(i_them) == ("ACC(3)", "ACC(PL)", "NOM(1)", "NOM(SG)", "V") != parse_tag(they_me)
    assert parse_tag("ACC(PL; 3);V;NOM(SG;1)") == token_tag("", "", i_them) == parse_tag(i_them)
    assert parse_tag("N;ALL(COM(SG;PSS(1)))") == ("ALL(COM(PSS(1)))", "ALL(COM(SG))", "N")
    assert parse_tag("V;NOM(1;SG)", layered=False) == ("NOM(1", "SG)", "V")


@pytest.mark.parametrize(
    "tag", ["$(", "(", ")", "()", "N(soort,ev)", "a(b)c", "(a)", "A()", "a(" * 99 + "b" + ")" * 99]
)
def test_other_brackets_are_part_of_a_name(tag):
    assert parse_tag(f"{tag};x") == (tag, "x") and format_tag((tag, "x")) == f"{tag};x"


def test_a_formatted_tag_parses_to_itself():
    rng = random.Random(0)

    def written(depth):
        layers = [f"{name}({written(depth - 1)})" for name in rng.sample("ABC", rng.randrange(3))] if depth else []
        return ";".join(rng.sample("ABCD", rng.randrange(1, 3)) + layers)

    for _ in range(300):
        tag = parse_tag(written(2))
        assert parse_tag(format_tag(tag)) == tag


def test_tags_come_back_in_the_users_order():
    scheme = TagScheme(["V;PST;3;SG", "V;PRS;1;PL", "SG;V;3;PST", "V;NOM(1;SG);ACC(3;PL)"])
    for text in "V;PST;3;SG", "V;PRS;3;PL", "V;PST", "V;NOM(1;SG);ACC(3;PL)", "V;NOM(1);ACC(3;PL)":
        assert scheme.name(parse_tag(text)) == text
    assert scheme.name(parse_tag("POS=VERB|Mood=Ind")) == "Mood=Ind|POS=VERB"
    assert scheme.rewrite("/X;/ 1;PL;PRS;V -> /Xte/ 3;PST;SG;V") == "/X;/ V;PRS;1;PL -> /Xte/ V;PST;3;SG"
    assert scheme.rewrite("3;PST;SG;V: -en -> -te") == "V;PST;3;SG: -en -> -te"


def test_a_model_of_format_1_goes_on_ignoring_brackets_until_it_is_trained_again():
    nlp = spacy.load(Path(__file__).parents[1] / "saved" / "format1" / "wwm_lemmatizer")
    pipe = nlp.get_pipe("wwm_lemmatizer")
    assert pipe.from_bytes(pipe.to_bytes()).tag_scheme.parse("NOM(1;SG)") == ("NOM(1", "SG)")
    forms, lemmas, tags = ["kalat", "talot"], ["kala", "talo"], ["N;NOM(3;PL)"] * 2
    table = Example(Doc(nlp.vocab, forms), Doc(nlp.vocab, forms, lemmas=lemmas, tags=tags))
    pipe.initialize(lambda: [table], nlp=nlp)
    scheme = pipe.from_bytes(pipe.to_bytes()).tag_scheme
    assert scheme.name(scheme.parse("NOM(PL;3);N")) == "N;NOM(3;PL)"
