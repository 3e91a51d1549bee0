import itertools
import math
import random

import pytest
from spacy.tokens import MorphAnalysis
from spacy.vocab import Vocab

from spacy_wwm.ml.ngram import CharModel
from spacy_wwm.text.case import Case, Casing, case_of
from spacy_wwm.text.kinds import is_wordlike, scripts_of
from spacy_wwm.text.letters import Letters
from spacy_wwm.text.stringmap import StringMap
from spacy_wwm.text.tags import closest_tags, format_tag, parse_tag, token_tag


def test_every_spelling_of_a_tag_is_the_same_tag():
    spellings = ["Number=Plur|Case=Dat", "Case=Dat; Number=Plur", {"Number": "Plur", "Case": "Dat"}]
    spellings.append(MorphAnalysis(Vocab(), "Case=Dat|Number=Plur"))
    assert {parse_tag(tag) for tag in spellings} == {("Case=Dat", "Number=Plur")}
    assert format_tag(parse_tag("N;PL;DAT")) == "DAT;N;PL"
    assert parse_tag("VBZ") == token_tag("", "", "VBZ") == ("VBZ",)
    assert token_tag("NOUN", "_") == ("POS=NOUN",)


def test_case():
    assert [case_of(word) for word in ("haus", "Haus", "HAUS", "iPod")] == list(Case)
    turkish = Casing.detect(["ışık", "için"])
    assert (turkish.lower("IŞIK İÇİN"), turkish.like("için", "Ev")) == ("ışık için", "İçin")
    assert Casing.detect(["light"]).lower("ILLİ") == "illi"


@pytest.mark.parametrize(
    "token", ["3,14", "1.2.2020", "https://a.b/cs", "ann@example.org", "😀", "...", " ", "a" * 101]
)
def test_tokens_that_are_no_words(token):
    assert not is_wordlike(token)


def test_words_and_scripts():
    assert all(map(is_wordlike, ["1991-ben", "z.B.", "don't", "हिन्दी"]))
    assert scripts_of("a-я1") == {"LATIN", "CYRILLIC"}


def test_char_model_sums_to_one():
    model = CharModel.from_state(CharModel.fit(["a", "b", "ab", "", ""], order=2).to_state())
    strings = ("".join(letters) for n in range(11) for letters in itertools.product("ab?", repeat=n))
    assert sum(math.exp(model.log_prob(text)) for text in strings) == pytest.approx(1, abs=0.005)


def test_string_map_agrees_with_a_dict():
    rng = random.Random(0)
    words = ["".join(rng.choices("ab -ß", k=rng.randint(1, 5))) for _ in range(900)]
    oracle = {word: rng.choice(["", "a\tb", word]) for word in words[:500]}
    table = StringMap.from_state(StringMap(oracle.items()).to_state())
    assert len(table) == len(oracle)
    for word in [*words, "", "a\ta", "\n"]:
        assert table.get(word) == oracle.get(word)
        assert list(table.items(word)) == sorted(pair for pair in oracle.items() if pair[0].startswith(word))


def test_unseen_and_partial_tags_find_their_closest():
    known = [("DAT", "N", "PL"), ("DAT", "N", "SG"), ("DAT", "DEF", "N", "PL"), ("V",)]
    assert closest_tags(("DAT", "N", "PL"), known) == [0]
    assert closest_tags(("N", "PL"), known) == [0, 2]
    assert closest_tags(("GEN", "N", "PL"), known) == [0]
    assert closest_tags(("ADJ",), known) == []


def test_letter_keys_are_equal_where_the_letters_are():
    words = ["", "a", "ba", "aba", "😀ba", "ab"]
    batch = Letters(words)
    for k, (i, a), (j, b) in itertools.product(range(1, 5), enumerate(words), enumerate(words)):
        assert (batch.endings(4)[i, k] == batch.endings(4)[j, k]) == (a[-k:] == b[-k:])
        assert (batch.beginnings(4)[i, k] == batch.beginnings(4)[j, k]) == (a[:k] == b[:k])
