"""P(form | lemma, tag, known forms), one edit at a time. It needs no whole table, and composes unseen tags."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from random import Random
from typing import NamedTuple

import numpy as np

from ...ml.alignment import PAIR_COSTS, align, pack, unpack
from ...progress import track
from ...state import State
from ...text.tags import Tag
from ...text.vowels import alternating_letters, find_vowels
from .context import GUIDES, TAG_FEATURES, Batch
from .edits import INSERT, OTHER, write_scripts
from .guides import Guide, Neighbours, key_of, relation, sisters
from .network import Network, Noise, Work, follow, index_keys
from .search import search
from .tables import FEW_TABLES, Table
from .templates import BLACKOUT, DROPOUT, GAINS, TEMPLATES

_HIDDEN, _CAPACITY, _MAX_ALPHABET = 96, 2**16, 250
_RATE, _ADMISSION = 0.04, 0.1
_MAX_EPOCHS, _MAX_SHOWN = 60, 100_000
_WITHOUT_SISTERS, _WITHOUT_NEIGHBOURS = 0.3, 0.2
_ROUND = 10_000
_NOISY, _QUIET = Noise(DROPOUT, BLACKOUT, 0.1), Noise(0 * DROPOUT, 0 * BLACKOUT, 0.0)


class Cell(NamedTuple):
    lemma: str
    tag: Tag
    known: Mapping[Tag, str]


@lru_cache(maxsize=2**15)
def _tag_keys(tag: Tag) -> tuple[int, ...]:
    return (key_of(tag), *(key_of([feature]) for feature in tag), *[-1] * TAG_FEATURES)[: 1 + TAG_FEATURES]


def _network(keys: np.ndarray, used: int, vectors: np.ndarray, output: np.ndarray) -> Network:
    table = np.full(4 << len(keys).bit_length(), -1, np.int32)
    index_keys(keys[:used], table)
    return Network(
        TEMPLATES, GAINS, keys, np.array([used]), table, vectors.astype(np.float32), output.astype(np.float32)
    )


class Transducer:
    def __init__(self, parts: Sequence[Sequence[Table]], alphabet: str, vowels: str, network: Network) -> None:
        self.alphabet, self.vowels = alphabet, vowels
        self._network = network
        self._neighbours = Neighbours(parts)
        self._codes, vowel_codes = pack([alphabet]).codes[:-1], pack([vowels]).codes[:-1]
        self._action_of = np.full(self._codes.max(initial=0) + 2, OTHER)
        self._action_of[self._codes] = INSERT + np.arange(len(alphabet))
        self._is_vowel = np.zeros(vowel_codes.max(initial=0) + 2, np.int64)
        self._is_vowel[vowel_codes] = 1

    @classmethod
    def fit(cls, parts: Sequence[Sequence[Table]], effort: float = 1.0, seed: int = 0) -> "Transducer":
        """`parts` holds the tables of each part of speech. The forms shown grow as the root of the data."""
        cells = [(table, tag) for tables in parts for table in tables for tag in table.forms]
        random, rng = Random(seed), np.random.default_rng(seed)
        pairs = [(table.lemma, table.forms[tag]) for table, tag in random.sample(cells, min(len(cells), _ROUND))]
        vectors = np.zeros((_CAPACITY, _HIDDEN), np.float32)
        vectors[:500] = rng.normal(0, 0.01, (500, _HIDDEN))  # the first features to be met are the common ones
        alphabet = _inserted_letters(pairs)
        output = rng.normal(0, 0.05, (INSERT + len(alphabet) + GUIDES, _HIDDEN))
        network = _network(np.zeros(len(vectors), np.int64), 0, vectors, output)
        is_small, words = sum(map(len, parts)) <= FEW_TABLES, [word for pair in pairs for word in pair]
        model = cls(parts, alphabet, find_vowels(words) if is_small else alternating_letters(words), network)

        weights = np.array([table.weight for table, _ in cells])
        size = weights.sum()
        total = int(effort * min(_MAX_EPOCHS * size + 1000, 1000 * math.sqrt(size), _MAX_SHOWN)) + 1
        # Systematic sampling: each form is met as nearly as possible in proportion to its weight.
        order = rng.permutation(np.searchsorted(weights.cumsum(), (np.arange(total) + 0.5) * size / total))
        for start in track(range(0, total, _ROUND), "Learning edits"):
            chosen = [cells[k] for k in order[start : start + _ROUND].tolist()]
            lemmas, tags = [table.lemma for table, _ in chosen], [tag for _, tag in chosen]
            guides = [model._training_guides(table, tag, random, is_small) for table, tag in chosen]
            batch = model._batch(lemmas, tags, [table.forms[tag] for table, tag in chosen], guides)
            rates = _RATE * (1 - np.arange(start, start + len(chosen)) / total)
            follow(network, batch, Work.of(network), _NOISY, rates, _ADMISSION, random.getrandbits(32))
        return cls.from_state(model.to_state(), parts)

    def _training_guides(self, table: Table, tag: Tag, random: Random, with_repeats: bool) -> list[Guide | None]:
        """Guides are often withheld, so that the model also learns to do without."""
        known = list(table.forms.items()) if len(table.forms) > 1 and random.random() > _WITHOUT_SISTERS else []
        if len(known) > 3:
            n = random.choice((1, 2, 12))
            known = (
                [*dict.fromkeys(random.choices(known, k=n))]
                if with_repeats
                else random.sample(known, min(len(known), n))
            )
        neighbours = self._neighbours.of(table.lemma, tag) if random.random() > _WITHOUT_NEIGHBOURS else [None, None]
        return sisters(table.lemma, tag, known) + neighbours

    def _guides(self, cells: Sequence[Cell]) -> list[list[Guide | None]]:
        return [sisters(lemma, tag, known.items()) + self._neighbours.of(lemma, tag) for lemma, tag, known in cells]

    def _batch(
        self, lemmas: Sequence[str], tags: Sequence[Tag], forms: Sequence[str], guides: Sequence[Sequence[Guide | None]]
    ) -> Batch:
        pairs: dict[tuple[str, str], int] = {}
        own = np.array([pairs.setdefault(pair, len(pairs)) for pair in zip(lemmas, forms)])
        rows: list[int] = []
        for tag, row in zip(tags, guides):
            for guide in row:
                if guide:
                    lemma, other, form, reach = guide
                    rows += pairs.setdefault((lemma, form), len(pairs)), reach, relation(tag, other)[1]
                else:
                    rows += -1, 0, 0
        sources, targets = pack([lemma for lemma, _ in pairs]), pack([form for _, form in pairs])
        matches = align(sources, targets, np.arange(len(pairs) + 1), PAIR_COSTS)
        shown = np.array(rows).reshape(len(own), GUIDES, 3)
        shown[:, :, 0] = sources.starts[shown[:, :, 0] + 1] - 1
        spans = np.stack([sources.starts[own], sources.starts[own + 1] - 1], axis=1)
        scripts = write_scripts(sources, targets, matches, self._action_of)
        tag_keys = np.array([_tag_keys(tag) for tag in tags])
        return Batch(sources.codes, *scripts, spans, tag_keys, shown, self._is_vowel, self._codes)

    def write(self, cells: Sequence[Cell], width: int = 4, floor: float = 0.01) -> list[list[tuple[str, float]]]:
        """Each cell's likeliest forms with their probabilities, best first. There is always at least one."""
        results = []
        for start in range(0, len(cells), _ROUND):
            lemmas, tags, _ = zip(*(chunk := cells[start : start + _ROUND]))
            batch = self._batch(lemmas, tags, lemmas, self._guides(chunk))
            texts, masses = search(self._network, batch, _QUIET, width, floor)
            found: list[dict[str, float]] = [{} for _ in chunk]
            text, size = unpack(texts[masses > 0]), texts.shape[2]
            for k, (item, mass) in enumerate(zip(np.nonzero(masses)[0].tolist(), masses[masses > 0].tolist())):
                form = text[k * size : (k + 1) * size].rstrip("\0")
                if form.strip():
                    found[item][form] = found[item].get(form, 0.0) + mass
            for lemma, forms in zip(lemmas, found):
                results.append(sorted(forms.items(), key=lambda entry: -entry[1]) or [(lemma, 1e-9)])
        return results

    def log_probs(self, cells: Sequence[Cell], forms: Sequence[str]) -> list[float]:
        if not cells:
            return []
        lemmas, tags, _ = zip(*cells)
        batch = self._batch(lemmas, tags, forms, self._guides(cells))
        return follow(self._network, batch, Work.of(self._network), _QUIET, np.zeros(len(cells)), 0.0, 0).tolist()

    def to_state(self) -> State:
        _, _, keys, (used,), _, vectors, output = self._network
        weights = {"keys": keys[:used], "vectors": vectors[:used].astype(np.float16), "output": output}
        return {"alphabet": self.alphabet, "vowels": self.vowels, **weights}

    @classmethod
    def from_state(cls, state: State, parts: Sequence[Sequence[Table]]) -> "Transducer":
        keys, vectors, output = state["keys"].astype(np.int64), state["vectors"], state["output"]
        (size,), (outputs, hidden) = keys.shape, output.shape
        if vectors.shape != (size, hidden) or outputs != INSERT + len(state["alphabet"]) + GUIDES:
            raise ValueError("the transducer's weights do not fit together")
        # A vast score would outbid the bar on moving past the lemma's end, and compiled loops check no index.
        if not float(np.abs(vectors).max(initial=0)) * float(np.abs(output).max(initial=0)) * hidden < 1e5:
            raise ValueError("the transducer's weights are out of range")
        return cls(parts, state["alphabet"], state["vowels"], _network(keys, size, vectors, output))


def _inserted_letters(pairs: Sequence[tuple[str, str]]) -> str:
    lemmas, forms = pack([lemma for lemma, _ in pairs]), pack([form for _, form in pairs])
    matches = align(lemmas, forms, np.arange(len(pairs) + 1), PAIR_COSTS)
    places = matches + np.repeat(forms.starts[:-1], np.diff(lemmas.starts))
    counts = Counter(unpack(np.delete(forms.codes, places[matches >= 0])))
    return "".join(letter for letter, _ in counts.most_common(_MAX_ALPHABET))
