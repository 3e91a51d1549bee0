from itertools import combinations, pairwise
from random import Random

import numpy as np
import pytest
from inflection_samples import VERBS

from spacy_wwm.learners.inflection.patterns import anchor, pattern_of
from spacy_wwm.ml.alignment import PAIR_COSTS, Span, align, changed_spans, pack, rewrite, tight_spans


def word(random, longest=6):
    return "".join(random.choices("abc", k=random.randint(1, longest)))


def test_the_papers_schleichen():
    [spans] = changed_spans([("schleichen", ["schleiche", "schlich", "geschlichen"])])
    assert spans == [Span(0, 0, ("", "", "ge")), Span(4, 5, ("e", "", "")), Span(8, 10, ("e", "", "en"))]


def test_sisters_settle_an_alignment():
    """Alone, `tatok` matches the a of `tak`. Its sisters show that the a belongs to a changed span."""
    [alone] = changed_spans([("tak", ["tatok"])])
    [shared] = changed_spans([("tak", ["tatok", "tok", "tik", "tuk"])])
    assert [span.start for span in alone] == [2]
    assert [(span.start, span.end) for span in shared] == [(1, 2)]
    [spans] = changed_spans([("denken", ["denke", "dachte", "gedacht"])])
    assert spans[0] == Span(0, 0, ("", "", "ge"))


def alignment_score(pairs):
    gaps = [k - i + m - j - 2 for (i, j), (k, m) in pairwise(pairs)]
    cost = sum(PAIR_COSTS.gap + PAIR_COSTS.letter * gap for gap in gaps if gap)
    return PAIR_COSTS.match * len(pairs) - cost - sum(pairs[0]) if pairs else 0


def test_a_pair_gets_the_best_of_all_alignments():
    random = Random(0)
    for _ in range(150):
        lemma, form = word(random), word(random)
        best = max(
            alignment_score(list(zip(left, right)))
            for size in range(len(lemma) + 1)
            for left in combinations(range(len(lemma)), size)
            for right in combinations(range(len(form)), size)
            if all(lemma[i] == form[j] for i, j in zip(left, right))
        )
        matches = align(pack([lemma]), pack([form]), np.arange(2), PAIR_COSTS)[:-1].tolist()
        assert alignment_score([(i, j) for i, j in enumerate(matches) if j >= 0]) == best


def test_tight_spans_do_not_find_the_stem_in_an_ending():
    table = "abombar", ("abombo", "abombaba", "abombábamos", "abombar")
    assert len(changed_spans([table])[0]) == 2
    assert tight_spans([table]) == [[Span(5, 7, ("o", "aba", "ábamos", "ar"))]]


@pytest.mark.parametrize("find_spans", [changed_spans, tight_spans])
def test_spans_never_touch_and_their_pattern_rebuilds_the_table(find_spans):
    random = Random(1)
    tables = [(word(random, 12), tuple(word(random, 12) for _ in range(random.randint(1, 3)))) for _ in range(500)]
    tables += [(forms[0], forms) for forms in VERBS]
    for (lemma, forms), spans in zip(tables, find_spans(tables)):
        assert all(first.end < second.start for first, second in pairwise(spans))
        assert rewrite(lemma, spans, len(forms)) == forms
        assert rewrite(lemma, anchor(pattern_of(lemma, spans, len(forms)), lemma), len(forms)) == forms


@pytest.mark.parametrize(("lemma", "forms"), [("zahnarzt", ("zahnärzte",)), ("kampf", ("kämpfe",)), ("weg", None)])
def test_a_pattern_moves_to_other_lemmas(lemma, forms):
    pattern = pattern_of("gast", changed_spans([("gast", ["gäste"])])[0], 1)
    spans = anchor(pattern, lemma)
    assert (spans and rewrite(lemma, spans, 1)) == forms
