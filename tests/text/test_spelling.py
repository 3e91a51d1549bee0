"""A word is read under the spelling that the model knows, however it was typed."""

import random
import unicodedata

import pytest

from spacy_wwm.text.spelling import Orthography, cut_as, skeleton


def read(typed, known, **settings):
    return Orthography.of(known).respell(typed, set(known).__contains__, **settings)


VARIANTS = [
    ("qu'", "qu’"),
    ("Ankara'da", "Ankaraʼda"),
    ("aujourd'hui", "aujourd´hui"),
    ("Kinder", "Kin\u00adder"),
    ("Kinder", "Kin\u200bder"),
    ("книги", "кни\u0301ги"),
    ("еще", "ещё"),
    ("office", "oﬃce"),
    ("coeur", "cœur"),
    ("word", "ｗｏｒｄ"),
    ("ştiinţă", "știință"),
    ("e-mail", "e‑mail"),
    ("كتب", "كَتَبَ"),
    ("كتاب", "كتـــاب"),
    ("كتاب", "کتاب"),
    ("احمد", "أحمد"),
    ("ספר", "סֵפֶר"),
    ("میروم", "می\u200cروم"),
    ("10 km", "10\u00a0km"),
]


@pytest.mark.parametrize("one, other", [*VARIANTS, *(pair[::-1] for pair in VARIANTS)])
def test_a_variant_is_read_as_the_known_spelling(one, other):
    assert read(one, [other, "abc"]) == other
    assert read(unicodedata.normalize("NFD", one), [other, "abc"]) == other


@pytest.mark.parametrize("one, other", VARIANTS)
def test_a_known_spelling_is_never_changed(one, other):
    assert [read(word, [one, other]) for word in (one, other)] == [one, other]


@pytest.mark.parametrize(
    "typed, known, expected",
    [
        ("Sinop’tan", ["Ankara'da"], "Sinop'tan"),
        ("Sinop'tan", ["Ankara’da"], "Sinop’tan"),
        ("ha'a", ["naʼa"], "haʼa"),
        ("Ge\u00adbäu\u00adde", ["Haus"], "Gebäude"),
        ("ﬁsh", ["cat"], "fish"),
        ("руко\u0301й", ["книга"], "рукой"),
        ("בַּיִת", ["ספר"], "בית"),
        ("Şcoală", ["și", "Șase"], "Școală"),
        ("Qu’", ["qu'"], "Qu'"),
        ("Еще", ["ещё"], "Ещё"),
        ("amāre", ["amare"], "amare"),
    ],
)
def test_a_new_word_gets_the_customary_characters(typed, known, expected):
    assert read(typed, known) == expected


@pytest.mark.parametrize(
    "typed, known",
    [
        ("می\u200cخورم", ["می\u200cروم"]),
        ("haʼa", ["naʼa"]),
        ("café", ["cafe"]),
        ("sǫ\u0301ʼ", ["sǫʼ"[::-1], "a"]),
        ("كَتَبَ", ["كَتَّبَ"]),
        ("آمن", ["أمن"]),
        ("m²", ["m2"]),
        ("ёж", ["лес"]),
        ("👩\u200d🔬", ["a"]),
        ("\u00ad", ["a"]),
        ("“", ['"']),
        ("https://a.org/it’s", ["it's"]),
    ],
)
def test_what_carries_meaning_stays(typed, known):
    assert read(typed, known) == typed


def test_signs_are_respelled_on_request():
    assert read("“", ['"', "a"], signs=True) == '"'


def test_cuts_carry_over_to_the_typed_spelling():
    assert cut_as("Kin\u00adder\u00adn", ["Kind", "er", "n"]) == ["Kin\u00add", "er\u00ad", "n"]
    assert cut_as("кни\u0301ги", ["кни", "ги"]) == ["кни\u0301", "ги"]
    assert cut_as("oﬃces", ["of", "fice", "s"]) == ["oﬃce", "s"]


def test_respelling_is_stable_and_keeps_the_word():
    generator = random.Random(0)
    signs = "abеи'’ʼ\u00ad\u200c\u0301şșﬁبَ"
    for _ in range(300):
        known = [
            unicodedata.normalize("NFC", "a" + "".join(generator.choices(signs, k=generator.randint(0, 3))))
            for _ in range(8)
        ]
        typed = "a" + "".join(generator.choices(signs, k=generator.randint(0, 4)))
        word = read(typed, known)
        assert read(word, known) == word
        assert word in known or skeleton(word) == skeleton(unicodedata.normalize("NFC", typed)) or "\u0301" in typed
        assert "".join(cut_as(typed, [word[:1], word[1:]])) == typed
