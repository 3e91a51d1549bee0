"""The transducer's sums, its best strings and its gradient, against the enumeration of all alignments."""

import math
import random
from collections import defaultdict
from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import approx_fprime

from spacy_wwm.papers.dreyer2011.alignments import EPSILON, EditAlphabet
from spacy_wwm.papers.dreyer2011.grammar import Grammar
from spacy_wwm.papers.dreyer2011.transducer import SlotTransducers, window_features

CHANGES = [[("a", "i"), ("b", ""), ("", "ab"), ("ab", "ba"), ("", "bbb")], [("", "a"), ("aa", "")]]
PAIRS = [[("bab", "bib"), ("ab", "ba"), ("aab", "abaa")], [("ab", "aba"), ("baa", "b")]]
BOUNDARY = (0, 0)


@pytest.fixture(scope="module")
def model():
    model = SlotTransducers([("PST", "SG"), ("PST", "PL")], list(map(EditAlphabet.of_changes, CHANGES)), "ai")
    model.objective(PAIRS)
    model.theta = np.random.default_rng(0).normal(0, 0.1, len(model.theta))
    return model


def alignments(rest, alphabet, edits=(), run=0):
    """Every sequence of (read, written) edits for the letters `rest`, whatever its neighbours."""
    if not rest:
        yield edits
    else:
        yield from alignments(rest[1:], alphabet, (*edits, (ord(rest[0]),) * 2))
    for read, written in alphabet.edits[1:].tolist():
        if read == EPSILON and run < alphabet.longest_run:
            if is_allowed((*edits, (read, written)), alphabet):
                yield from alignments(rest, alphabet, (*edits, (read, written)), run + 1)
        elif rest and read == ord(rest[0]):
            yield from alignments(rest[1:], alphabet, (*edits, (read, written)))


def is_allowed(edits, alphabet):
    numbers = [0 if read == written else alphabet.edits.tolist().index([read, written]) for read, written in edits]
    return all(list(bigram) in alphabet.bigrams.tolist() for bigram in pairwise([0, *numbers]))


def enumerated(model, slot, lemma):
    """form -> p(form | lemma), with each weight looked up in the saved state."""
    weights, alphabet = defaultdict(float), model.alphabets[slot]
    groups = [{0, 1, 2, 3}, {0, 1, 4, 5}][slot]  # all slots, PST, the slot's number, the slot
    for key, group, value in zip(*(array.tolist() for array in model.to_state()["weights"])):
        weights[key] += value * (group in groups)
    sums = defaultdict(float)
    for edits in alignments(lemma, alphabet):
        if is_allowed((*edits, BOUNDARY), alphabet):
            padded = [BOUNDARY, BOUNDARY, *edits, BOUNDARY]
            windows = np.array([padded[k : k + 3] for k in range(len(padded) - 2)])
            keys = window_features(windows[..., 0], windows[..., 1], model.vowels)
            form = "".join(chr(written) for _, written in edits if written != EPSILON)
            sums[form] += math.exp(sum(weights[key] for key in keys.ravel().tolist()))
    return {form: weight / sum(sums.values()) for form, weight in sums.items()}


@pytest.mark.parametrize(("slot", "lemma"), [(0, "ab"), (0, "b"), (0, "x"), (1, "aab"), (1, "baaa")])
def test_sums_and_best_strings_match_enumeration(model, slot, lemma):
    exact = enumerated(model, slot, lemma)
    assert len(exact) > 10
    assert np.exp(model.log_probs(slot, [(lemma, form) for form in exact])) == pytest.approx(list(exact.values()))
    assert model.log_probs(slot, [(lemma, "zz")])[0] == -np.inf
    ranked = sorted(exact.items(), key=lambda pair: -pair[1])
    for n, floor in (1, 0.0), (25, 0.0), (25, ranked[3][1] * 0.999):
        [best] = model.best_forms(slot, [lemma], n, floor)
        expected = [probability for form, probability in ranked[:n] if form and probability > floor]
        assert [probability for _, probability in best] == pytest.approx(expected)
        assert [exact[form] for form, _ in best] == pytest.approx(expected)


def test_the_objective_is_the_likelihood_and_has_its_gradient(model):
    objective = model.objective(PAIRS)
    loss, gradient = objective(model.theta)
    assert loss == pytest.approx(-sum(model.log_probs(slot, own).sum() for slot, own in enumerate(PAIRS)))
    directions = np.random.default_rng(1).normal(size=(5, len(gradient)))
    slopes = approx_fprime(np.zeros(5), lambda step: objective(model.theta + step @ directions)[0], 1e-8)
    assert directions @ gradient == pytest.approx(slopes, rel=1e-3)


def test_every_seed_form_can_be_spelled_whatever_it_is():
    rng = random.Random(0)
    words = ["".join(rng.choices("ab 𐐨", k=rng.randint(1, 6))) for _ in range(90)]
    seeds = [(words[k], {slot: words[k + 1 + slot] for slot in rng.sample([0, 1], 1 + k % 2)}) for k in range(0, 90, 3)]
    transducers = Grammar.from_seeds([("A",), ("B",)], seeds, "a").transducers
    for slot in 0, 1:
        pairs = [(lemma, forms[slot]) for lemma, forms in seeds if slot in forms]
        assert np.isfinite(transducers.log_probs(slot, pairs)).all()
        assert all(best and best[0][0] for best in transducers.best_forms(slot, [*words, "ab" * 50], 25))


def test_the_papers_example_is_learned_and_inverted():
    pairs = {"brechen": "bricht", "sprechen": "spricht", "machen": "macht", "sagen": "sagt", "holen": "holt"}
    seeds = [(lemma, {0: form}) for lemma, form in pairs.items()]
    grammar = Grammar.from_seeds([("3", "SG")], seeds, "aeiou")
    assert [best[0][0] for best in grammar.transducers.best_forms(0, ["stechen", "lachen"], 1)] == ["sticht", "lacht"]
    assert next(grammar.propose_lemmas(seeds, ["fragt"])) == "fragen"
