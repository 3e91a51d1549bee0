"""The compiled search for bases and their description, against the same done with strings."""

import random

import numpy as np
import pytest

from spacy_wwm.data.records import Tables
from spacy_wwm.learners.lemmatization import proposer as hint
from spacy_wwm.learners.lemmatization.candidates import ROW, CandidateFinder
from spacy_wwm.learners.lemmatization.inventory import Inventory
from spacy_wwm.learners.lemmatization.proposer import Proposer
from spacy_wwm.learners.lemmatization.readings import LemmaQuery
from spacy_wwm.learners.resources import DictionaryIndex
from spacy_wwm.ml.keys import conjoin
from spacy_wwm.rules.pattern import Change
from spacy_wwm.text.case import Casing
from spacy_wwm.text.letters import Letters


def candidates(words, changes=(), suffixes=(), repairs=(), stems=(), forms=(), links=()):
    inventory = Inventory([Change(), *changes], dict(suffixes), dict(repairs), dict(stems), dict(forms))
    proposer = Proposer.of(list(inventory.entries(links, Casing()).values()))
    finder = CandidateFinder(proposer, inventory.spellings(Casing()), DictionaryIndex.build(Tables()), Casing())
    found = finder.find(list(map(LemmaQuery, words)), [()] * len(words))
    return found.spell(found.rows)


def hints(word, **tables):
    found = candidates([word], **tables)
    return dict(zip(found.lemmas, ROW.view(found.rows).hints.tolist()))


@pytest.mark.parametrize("seed", range(3))
def test_changes_give_what_they_give_one_by_one(seed):
    """So many fit these words that the first room for matches is too small."""
    rng = random.Random(seed)

    def text(least, most):
        return "".join(rng.choices("aä", k=rng.randint(least, most)))

    changes = [*dict.fromkeys(filter(any, (Change(*(text(0, 2) for _ in range(6))) for _ in range(900))))]
    words = [text(1, 14) for _ in range(20)]
    expected = {}
    for number, word in enumerate(words):
        for change in [Change(), *changes]:
            for x, y in change.reverse().splits(word):
                if len(y) <= 4:
                    expected.setdefault((number, change.reverse().fill(x, y)), change)
    found = candidates(words, changes)
    rows = ROW.view(found.rows)
    assert len(expected) > 64 * len(words)
    pairs = list(zip(rows.query.tolist(), found.lemmas))
    assert sorted(pairs) == sorted(expected)
    parts = [Letters(part) for part in zip(*map(expected.get, pairs))]
    assert np.array_equal(rows.change, conjoin("change", *(part.keys() for part in parts)).view(np.int64))
    assert np.array_equal(rows.lemma_ends, Letters(found.lemmas).endings(12).view(np.int64))
    endings, past = Letters(words).endings(12).view(np.int64), np.minimum(parts[5].lengths + 2, 12)
    assert np.array_equal(rows.past_end[:, 1], endings[rows.query, past])


def test_a_suffix_joins_a_likely_repair():
    repairs = {"de": {"si": 0.5, "ti": 0.01}}
    assert hints("kaudella", suffixes={"lla": 0.9}, repairs=repairs) == {"kaudella": 0, "kausi": hint.REPAIRED}
    assert hints("della", suffixes={"lla": 0.9}, repairs={"de": {"": 0.9}}) == {"della": 0}


def test_known_words_suggest_their_lemmas():
    tables = {
        "stems": {"häus": ["haus"], "amt": ["amt"], "kauf": ["kauf"]},
        "forms": {"häuser": ["Haus"], "uhren": ["Uhr"]},
    }
    both = hint.STEM | hint.SAME_FORM
    assert hints("häuser", **tables) == {"häuser": 0, "haus": both, "Haus": both}
    assert hints("rathäuser", **tables)["rathaus"] == hint.LAST_PART | hint.COMPOUND
    assert hints("kaufsuhren", **tables)["kaufsuhr"] == hint.LAST_PART
    assert hints("kaufsuhren", links=["s"], **tables)["kaufsuhr"] == hint.LAST_PART | hint.COMPOUND


def test_a_damaged_table_is_refused():
    state = Proposer.of([hint.ProposerEntry(hint.Trigger.CHANGE, ("", "", ""), ("", "", "a"))]).to_state()
    with pytest.raises(ValueError, match="do not fit"):
        Proposer.from_state(state | {"text": ""})
