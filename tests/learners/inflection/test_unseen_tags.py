"""What each feature does: its morphs and their order, and the forms of tags that training never had."""

import unicodedata
from collections import Counter
from itertools import product
from random import Random

import numpy as np
import pytest
from scipy.special import logsumexp

from spacy_wwm.learners.inflection.analyser import TagAnalyser
from spacy_wwm.learners.inflection.edits import Affixes, CitationEndings
from spacy_wwm.learners.inflection.ensemble import TransducerEnsemble
from spacy_wwm.learners.inflection.exponents import AffixModel, _Cuts
from spacy_wwm.learners.inflection.spelling import decompose
from spacy_wwm.learners.inflection.tables import FormQuery, InflectedForm, Table
from spacy_wwm.storage import pack, unpack
from spacy_wwm.text.tags import parse_tag

NUMBERS = {"SG": "", "PL": "lAr"}
OWNERS = {"": "", "PSS1": "m", "PSS2": "nAz"}
CASES = {"NOM": "", "LOC": "dA", "ABL": "tAn", "COM": "ylA"}
UNSEEN = [("SG", "", "NOM"), ("PL", "PSS2", "ABL"), ("SG", "", "COM"), ("PL", "PSS1", "NOM")]


def inflected(lemma, number, owner, case):
    suffix = (NUMBERS[number] + OWNERS[owner] + CASES[case]).replace("A", lemma[-1])
    return InflectedForm(lemma, parse_tag(f"N;{number};{owner};{case}"), lemma + suffix)


def lemmas(count, seed):
    random = Random(seed)
    return ["".join(random.choice("pkmsb") + vowel for _ in range(3)) for vowel in random.choices("ae", k=count)]


@pytest.fixture(scope="module")
def tables():
    cells = [cell for cell in product(NUMBERS, OWNERS, CASES) if cell not in UNSEEN]
    examples = [inflected(lemma, *cell) for lemma, cell in zip(lemmas(120, 0), cells * 6)]
    return [[Table(lemma, {tag: form}) for lemma, tag, form in examples]]


@pytest.fixture(scope="module")
def model(tables):
    return TransducerEnsemble.fit(tables, effort=0.6)


@pytest.mark.parametrize("cell", UNSEEN, ids=";".join)
def test_a_new_combination_has_the_morphs_of_its_features_and_no_others(model, cell):
    examples = [inflected(lemma, *cell) for lemma in lemmas(10, 1)]
    chosen = model.choose([FormQuery(lemma, tag) for lemma, tag, _ in examples], 4)
    assert [options[0][0] for options in chosen] == [form for *_, form in examples]


def test_a_form_is_cut_into_the_morphs_of_its_features(model):
    morphs = model.morphs(*inflected("bepeke", "PL", "PSS2", "ABL"))
    assert morphs == [("bepeke", ""), ("ler", "PL"), ("nez", "PSS2"), ("ten", "ABL")]


def test_confidence_falls_from_a_seen_tag_to_a_new_tag_to_a_new_feature(model):
    tags = "N;PL;LOC", "N;PL;PSS2;ABL", "N;PL;VOC"
    seen, new, foreign = model.choose([FormQuery("bepeke", parse_tag(tag)) for tag in tags], 4)
    assert 1 >= seen[0][1] > new[0][1] > 0.5 > sum(chance for _, chance in foreign)


def test_a_saved_ensemble_says_the_same(model, tables):
    cells = [FormQuery(*inflected("masaka", *cell)[:2]) for cell in product(NUMBERS, OWNERS, CASES)]
    again = TransducerEnsemble.from_state(unpack(pack(model.to_state())), tables)
    assert again.choose(cells, 4) == model.choose(cells, 4)


def test_the_lattice_holds_each_cut_of_an_affix_once():
    cuts = _Cuts([(("A", "B"), "xyz")], list, ordered=True)
    scores = np.random.default_rng(0).normal(size=len(cuts.pairs))
    score_of = dict(zip(cuts.pairs, scores))
    totals = [
        score_of["", "xyz"[:i]] + score_of["A", "xyz"[i:j]] + score_of["B", "xyz"[j:]]
        for i in range(4)
        for j in range(i, 4)
    ]
    assert cuts.lattice.marginals(scores[cuts.pair_of])[0] == pytest.approx([logsumexp(totals)])


def test_features_are_ordered_by_their_morphs_and_not_by_their_names():
    found = Counter(
        (parse_tag(f"{a};{b}"), x + y) for (a, x), (b, y) in product(ENDINGS[0].items(), ENDINGS[1].items())
    )
    assert AffixModel.fit(found).order(parse_tag("A;Z;UNKNOWN")) == ["Z", "A"]


ENDINGS = {"X": "pq", "Y": "rs", "Z": "tu"}, {"A": "k", "B": "lm", "C": "n"}


def test_the_analyser_blames_another_tags_affix_unless_the_feature_makes_no_difference():
    endings = {"NOM;MASC": "i", "NOM;FEM": "i", "GEN;MASC": "um", "GEN;FEM": "um", "DAT;MASC": "bus"}
    suffixes = {text: Affixes("", (), text, 0) for text in endings.values()}
    analyser = TagAnalyser.fit(list(map(parse_tag, endings)) * 5, [suffixes[text] for text in endings.values()] * 5)
    twin, other = np.exp(analyser.log_probs(parse_tag("DAT;FEM"), [suffixes["bus"], suffixes["um"]]))
    assert twin > 0.1 and other < 0.03


def test_a_citation_ending_is_not_found_in_a_suffix():
    verb = parse_tag("V")
    stems = ["gel", "ver", "sev", "ser", "gez", "iç"]
    examples = [InflectedForm(s + "mek", verb, s + end) for s in stems for end in ("di", "sin", "meli")]
    assert CitationEndings().affixes(examples[2:3])[0].suffix == "li"
    assert CitationEndings.fit(examples).affixes(examples[2:3])[0] == Affixes("", (), "meli", 3)


@pytest.mark.parametrize("word", ["갔습니다", "مُدَرِّسَة", "הִתְפַּלֵּל", "άνθρωπος", "Bäume", "a\u0301\u0323?!", ""])
def test_composing_undoes_decomposing(word):
    assert unicodedata.normalize("NFC", decompose(word)) == unicodedata.normalize("NFC", word)


def test_a_suffix_that_ends_a_hangul_syllable_moves_to_new_syllables():
    tag, stems = parse_tag("V;PRS"), ["가", "자", "오", "보", "주", "타", "내", "세", "치", "두", "쓰", "피"]
    rows = [Table(f"{stem}다", {tag: chr(ord(stem) + 4) + "다"}) for stem in stems]
    [options] = TransducerEnsemble.fit([rows], effort=0.5).choose([FormQuery("뛰다", tag)], 1)
    assert options[0][0] == "뛴다"
