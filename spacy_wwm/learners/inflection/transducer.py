"""A neural transducer: P(form | lemma, tag, known forms), one edit at a time."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from random import Random
from typing import NamedTuple

import numpy as np

from ...ml.alignment import Packed, align, pack, unpack
from ...ml.index import key_table
from ...progress import track
from ...state import State
from ...text.tags import Tag
from .decoding import EditScorer, Noise, Schedule, follow, search
from .edits import EDIT_COSTS, INSERT, OTHER, CitationEndings, Scripts, write_scripts
from .exemplars import ExemplarForm, SimilarLemmas, own_exemplars, relation
from .exponents import STEM_KEY, Exponents
from .features import BY_FEATURE, BY_TAG, EXEMPLARS, EncodedCells, TemplateGroup, expand, tag_keys
from .hyperparameters import HYPER
from .tables import FormQuery, InflectedForm, Table

_CHUNK = 10_000
_COMMON_FEATURES = 500
_NO_EXEMPLARS: list[ExemplarForm | None] = [None] * EXEMPLARS
_NO_SCRIPTS = Scripts(np.zeros(0, np.int64), np.zeros(0, np.int64))


class TransducerContext(NamedTuple):
    """What is known of the language before a transducer is trained.

    With `exponents`, a transducer goes feature by feature: it writes each one's morph, and says when that is complete.
    So no feature is forgotten, and nothing is written that no feature asks for. It is shown no exemplars.
    """

    parts: Sequence[Sequence[Table]]
    """The training tables of each part of speech."""
    vowels: str
    endings: CitationEndings
    exponents: Exponents | None = None


class _Prompt(NamedTuple):
    """All that the network is shown for one form. `cuts` are the places between the form's segments, if known."""

    lemma: str
    tag: Tag
    form: str
    keys: Sequence[int]
    exemplars: Sequence[ExemplarForm | None]
    cuts: Sequence[int] = ()


class Transducer:
    """Writes forms from left to right, or with `backward` from right to left.

    Args:
        context: What is known of the language.
        backward: The direction.
        alphabet: The letters that it can insert.
        groups: Its feature templates.
        keys: The features that have an embedding, shape (features,).
        vectors: Their embeddings, shape (features, hidden).
        output: The output layer, shape (INSERT + letters + EXEMPLARS, hidden).
    """

    _costs = EDIT_COSTS

    def __init__(
        self,
        context: TransducerContext,
        backward: bool,
        alphabet: str,
        groups: Sequence[TemplateGroup],
        keys: np.ndarray,
        vectors: np.ndarray,
        output: np.ndarray,
    ) -> None:
        self.context, self.alphabet, self._groups = context, alphabet, groups
        self._step = -1 if backward else 1
        self._similar = None if context.exponents else SimilarLemmas(context.parts, from_start=backward)
        self._segment_keys = lru_cache(maxsize=2**12)(self._find_segment_keys)

        templates, (gains, dropout, blackout) = expand(groups)
        weights = vectors.astype(np.float32), output.astype(np.float32)
        self._net = EditScorer(templates, gains, key_table(keys, len(vectors)), np.array([len(keys)]), *weights)
        self._noisy, self._quiet = Noise(dropout, blackout, HYPER.hidden_dropout), Noise(0 * gains, 0 * gains, 0.0)

        self._codes, vowel_codes = pack([alphabet]).codes[:-1], pack([context.vowels]).codes[:-1]
        self._action_of = np.full(self._codes.max(initial=0) + 2, OTHER)
        self._action_of[self._codes] = INSERT + np.arange(len(alphabet))
        self._is_vowel = np.zeros(vowel_codes.max(initial=0) + 2, np.int64)
        self._is_vowel[vowel_codes] = 1

    # Training

    @classmethod
    def fit(cls, context: TransducerContext, backward: bool, shown: int, seed: int) -> "Transducer":
        """Learn from the context's tables, by so many turns of one form each."""
        random, rng = Random(seed), np.random.default_rng(seed)
        cells = [(table, tag) for tables in context.parts for table in tables for tag in table.forms]
        # Systematic sampling: each form is drawn as nearly as possible in proportion to its weight.
        size, bounds = min(shown, HYPER.views * len(cells)), np.cumsum([table.weight for table, _ in cells])
        drawn = [cells[k] for k in np.searchsorted(bounds, (np.arange(size) + 0.5) * bounds[-1] / size).tolist()]
        examples = [InflectedForm(table.lemma, tag, table.forms[tag]) for table, tag in drawn]

        alphabet = _inserted_letters(examples, context.endings)
        vectors = np.zeros((HYPER.max_features, HYPER.hidden), np.float32)
        vectors[:_COMMON_FEATURES] = rng.normal(0, 0.01, (_COMMON_FEATURES, HYPER.hidden))  # they are met first
        output = rng.normal(0, 0.01, (INSERT + len(alphabet) + EXEMPLARS, HYPER.hidden))
        groups = BY_FEATURE if context.exponents else BY_TAG
        model = cls(context, backward, alphabet, groups, np.zeros(0, np.int64), vectors, output)

        if context.exponents:
            cuts = context.exponents.cuts([example.tag for example in examples], context.endings.affixes(examples))
            prompts = [_Prompt(*own, tag_keys(own.tag), _NO_EXEMPLARS, places) for own, places in zip(examples, cuts)]
        else:
            counts = Counter(tag for _, tag in cells)
            prompts = [model._training_prompt(table, tag, counts[tag], random) for table, tag in drawn]
        encoded = model._encode(prompts)
        order = np.concatenate([rng.permutation(size) for _ in range(shown // size + 1)])[:shown]
        rates = HYPER.rate * (1 - np.arange(shown) / shown)
        schedule = Schedule.of(encoded, HYPER.admission, HYPER.skip_chances)
        for start in track(range(0, shown, _CHUNK), "Learning edits"):
            turns, noise_seed = slice(start, start + _CHUNK), random.getrandbits(32)
            follow(model._net, encoded, model._noisy, order[turns], rates[turns], schedule, noise_seed)
        return cls.from_state(model.to_state(), context)

    def _training_prompt(self, table: Table, tag: Tag, count: int, random: Random) -> _Prompt:
        """Exemplars and the whole tag are often withheld, as they will be missing for a new lemma or a new tag."""
        known = []
        if len(table.forms) > 1 and random.random() > HYPER.without_sisters:
            known = list(table.forms.items())
        if len(known) > 3:
            known = list(dict.fromkeys(random.choices(known, k=random.choice((1, 2, 12)))))
        rarest, commonest = HYPER.as_unseen
        if random.random() < commonest + (rarest - commonest) * HYPER.rare_tag / (HYPER.rare_tag + count):
            exemplars = [*own_exemplars(table.lemma, tag, known), None, None]
            return _Prompt(table.lemma, tag, table.forms[tag], (-1, *tag_keys(tag)[1:]), exemplars)
        return self._prompt(FormQuery(table.lemma, tag, dict(known)), table.forms[tag])

    # Encoding

    def _tag_keys(self, tag: Tag) -> Sequence[int]:
        return tag_keys(tag)

    def _prompt(self, cell: FormQuery, form: str = "") -> _Prompt:
        lemma, tag, known = cell
        exemplars = _NO_EXEMPLARS
        if self._similar:
            exemplars = own_exemplars(lemma, tag, known.items()) + self._similar.exemplars(lemma, tag)
        return _Prompt(lemma, tag, form, self._tag_keys(tag), exemplars)

    def _encode(self, prompts: Sequence[_Prompt], with_forms: bool = True) -> EncodedCells:
        """Each distinct pair of a lemma and a form, a cell's or an exemplar's, is aligned once."""
        pairs: dict[tuple[str, Tag, str], int] = {}
        own = [pairs.setdefault(prompt[:3], len(pairs)) for prompt in prompts]
        shown = [
            (item, place, pairs.setdefault(exemplar[:3], len(pairs)), exemplar)
            for item, prompt in enumerate(prompts)
            for place, exemplar in enumerate(prompt.exemplars)
            if exemplar
        ]
        lemmas = pack([lemma[:: self._step] for lemma, _, _ in pairs])
        starts = lemmas.starts.tolist()
        spans = np.array([(starts[number], starts[number + 1] - 1) for number in own])
        exemplars = np.empty((len(prompts), EXEMPLARS, 3), np.int64)
        exemplars.fill(-1)
        for item, place, number, (_, tag, _, reach) in shown:
            exemplars[item, place] = starts[number + 1] - 1, reach, relation(prompts[item].tag, tag)[1]
        scripts = self._scripts(lemmas, list(pairs)) if shown or with_forms else _NO_SCRIPTS
        tags = np.array([prompt.keys for prompt in prompts])
        rows = [self._segment_keys(prompt.tag) for prompt in prompts]
        segments = cuts = _padded(rows, max(map(len, rows)) + 1)
        if with_forms:  # a search reads no cuts
            places = [p.cuts if self._step > 0 else [len(p.form) - cut for cut in reversed(p.cuts)] for p in prompts]
            cuts = _padded(places, segments.shape[1])
        return EncodedCells(lemmas.codes, *scripts, spans, tags, exemplars, segments, cuts, self._is_vowel, self._codes)

    def _scripts(self, lemmas: Packed, pairs: Sequence[tuple[str, Tag, str]]) -> Scripts:
        stems = pack([self.context.endings.hide(lemma, tag)[:: self._step] for lemma, tag, _ in pairs])
        forms = pack([form[:: self._step] for _, _, form in pairs])
        matches = align(stems, forms, np.arange(len(pairs) + 1), self._costs)
        return write_scripts(lemmas, forms, matches, self._action_of)

    def _find_segment_keys(self, tag: Tag) -> list[int]:
        exponents = self.context.exponents
        return exponents.segment_keys(tag)[:: self._step] if exponents else [STEM_KEY]

    # Writing and scoring

    def write(self, cells: Sequence[FormQuery], width: int, floor: float) -> list[dict[str, float]]:
        """Each cell's likeliest forms, of which there is at least one, with their probabilities.

        Args:
            cells: The forms to write.
            width: The hypotheses that the search keeps.
            floor: It drops those that are less than this many times as likely as the best.
        """
        results = []
        for start in range(0, len(cells), _CHUNK):
            chunk = cells[start : start + _CHUNK]
            texts, masses = search(
                self._net, self._encode(list(map(self._prompt, chunk)), with_forms=False), self._quiet, width, floor
            )
            text, size = unpack(texts), texts.shape[2]
            for item, (cell, row) in enumerate(zip(chunk, masses.tolist())):
                forms: dict[str, float] = {}
                for place, mass in enumerate(row, item * width):
                    form = text[place * size : (place + 1) * size].rstrip("\0")[:: self._step] if mass else ""
                    if form.strip():
                        forms[form] = forms.get(form, 0.0) + mass
                results.append(forms or {cell.lemma: 1e-9})
        return results

    def log_probs(self, cells: Sequence[FormQuery], forms: Sequence[str]) -> list[float]:
        """The log probability of each form's best alignment. Not for a transducer that goes feature by feature."""
        if not cells:
            return []
        encoded, order = self._encode(list(map(self._prompt, cells, forms))), np.arange(len(cells))
        return follow(self._net, encoded, self._quiet, order, np.zeros(len(cells)), Schedule.of(encoded), 0).tolist()

    # Saving

    def to_state(self) -> State:
        _, _, (_, keys), (used,), vectors, output = self._net
        weights = {"keys": keys[:used], "vectors": vectors[:used].astype(np.float16), "output": output}
        return {"backward": self._step < 0, "alphabet": self.alphabet, "templates": self._groups, **weights}

    @classmethod
    def from_state(cls, state: State, context: TransducerContext) -> "Transducer":
        keys, vectors, output = state["keys"].astype(np.int64), state["vectors"], state["output"]
        (size,), (outputs, hidden) = keys.shape, output.shape
        if vectors.shape != (size, hidden) or outputs != INSERT + len(state["alphabet"]) + EXEMPLARS:
            raise ValueError("the transducer's weights do not fit together")
        groups = [TemplateGroup(*group) for group in state["templates"]]
        # A vast score would outbid the bar on moving past the lemma's end, and compiled loops check no index.
        factors = np.abs(vectors).max(initial=0), np.abs(output).max(initial=0), np.abs(expand(groups)[1][0]).sum()
        if not np.prod(factors, dtype=np.float64) * hidden < 1e8:
            raise ValueError("the transducer's weights are out of range")
        return cls(context, state["backward"], state["alphabet"], groups, keys, vectors, output)


def _padded(rows: Sequence[Sequence[int]], width: int) -> np.ndarray:
    return np.array([[*row, *[-1] * (width - len(row))] for row in rows])


def _inserted_letters(examples: Sequence[InflectedForm], endings: CitationEndings) -> str:
    distinct = list(dict.fromkeys(examples))
    affixes = endings.affixes(distinct[:: len(distinct) // _CHUNK + 1])
    counts = Counter("".join([own.prefix + "".join(own.infixes) + own.suffix for own in affixes]))
    return "".join(letter for letter, _ in counts.most_common(HYPER.max_alphabet))
