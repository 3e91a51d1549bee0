"""The default method: whole-table analogy where it applies, transducers for all else, and each checks the other.

P(table) ∝ (P_analogy(table) + λ P_analogy(novel) P_chain(table)) * exp(β mean_slots log P_transducer(form))

With few tables, `TableShapePrior` adds a factor, and `VowelHarmony` lets one class of vowels teach the other.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from ...state import State
from ...text.tags import Tag
from .analogy import TableAnalogy
from .ensemble import Options, TransducerEnsemble
from .harmony import VowelHarmony
from .hyperparameters import HYPER
from .patterns import TableShapePrior
from .slots import Part
from .tables import FormQuery, Guess, Query, Table, conditioned, ranked


class FormWriter(Protocol):
    """What the blend needs of a `TransducerEnsemble`. Models of format 1 have a stand-in."""

    vowels: str

    def choose(self, cells: Sequence[FormQuery], n: int) -> list[Options]: ...

    def write(self, cells: Sequence[FormQuery], width: int, floor: float) -> list[Options]: ...

    def log_probs(self, cells: Sequence[FormQuery], forms: Sequence[str]) -> list[float]: ...

    def to_state(self) -> State: ...


class Blend:
    """Analogy for the slots of whole tables, and transducers for single forms.

    Args:
        parts: The parts of speech. Under a harmony they are folded, as is all that was learned from them.
        transducer: Writes single forms.
        analogies: One for each part that has a core.
        harmony: The language's vowel harmony, if one was found.
    """

    def __init__(
        self,
        parts: Sequence[Part],
        transducer: FormWriter,
        analogies: Sequence[TableAnalogy],
        harmony: VowelHarmony | None,
    ) -> None:
        self.transducer, self.harmony = transducer, harmony
        self.analogies = dict(zip([part.core for part in parts if part.core], analogies, strict=True))
        self._shape_priors = {
            part.core: TableShapePrior(part) for part in parts if part.core and self.analogies[part.core].scarcity
        }

    @classmethod
    def fit(cls, parts: Sequence[Part], effort: float, seed: int) -> "Blend":
        harmony = VowelHarmony.detect([table for part in parts for table in part.tables])
        parts = fold_harmony(parts, harmony)
        transducer = TransducerEnsemble.fit([part.tables for part in parts], effort, seed)
        analogies = [TableAnalogy.fit(part.tables, part.core, transducer.vowels) for part in parts if part.core]
        return cls(parts, transducer, analogies, harmony)

    def morphs(self, lemma: str, tag: Tag, form: str) -> list[tuple[str, str]]:
        """The form's parts, each with the feature that it realises, or with `""` if it is stem."""
        return self.transducer.morphs(lemma, tag, form) if isinstance(self.transducer, TransducerEnsemble) else []

    def guess(self, queries: Sequence[Query], n: int) -> list[list[Guess]]:
        if not self.harmony:
            return self._guess(queries, n)
        return self.harmony.answer(queries, lambda folded: self._guess(folded, n))

    def propose(self, lemmas: Sequence[str], core: tuple[Tag, ...]) -> list[list[Guess]]:
        """The tables of the analogy alone."""

        def patterns(queries: Sequence[Query]) -> list[list[Guess]]:
            return [guesses for guesses, _ in self.analogies[core].guess([query.lemma for query in queries])]

        queries = [Query(lemma, core) for lemma in lemmas]
        return self.harmony.answer(queries, patterns) if self.harmony else patterns(queries)

    def _guess(self, queries: Sequence[Query], n: int) -> list[list[Guess]]:
        groups: dict[tuple[Tag, ...], list[int]] = {}
        for number, (_, tags, _) in enumerate(queries):
            groups.setdefault(tags if len(tags) > 1 else (), []).append(number)
        answers: dict[int, list[Guess]] = {}
        for tags, numbers in groups.items():
            group = [queries[number] for number in numbers]
            if tags in self.analogies:
                answers.update(zip(numbers, self._whole_tables(self.analogies[tags], group, n)))
            else:
                answers.update(
                    zip(numbers, _write_tables(self.transducer, group, n) if tags else self._forms(group, n))
                )
        return [answers[number] for number in range(len(queries))]

    def _forms(self, queries: Sequence[Query], n: int) -> list[list[Guess]]:
        cells = [FormQuery(lemma, tag, known) for lemma, (tag,), known in queries]
        chosen = self.transducer.choose(cells, n)
        return [[Guess((form,), math.log(chance + 1e-300)) for form, chance in options] for options in chosen]

    def _whole_tables(self, analogy: TableAnalogy, queries: Sequence[Query], n: int) -> list[list[Guess]]:
        pools, doubtful, surprises = [], {}, self._surprises(queries)
        least = HYPER.least_pattern * (1 + HYPER.flattening * analogy.scarcity)
        for k, (guesses, novel) in enumerate(analogy.guess([query.lemma for query in queries])):
            pool = ranked(
                [Guess((), math.log(HYPER.novelty * novel) + surprises[k]), *conditioned(guesses, queries[k])]
            )
            pools.append([guess for guess in pool if guess.forms and guess.log_prob > least][: max(n, 8)])
            if (score := next(guess.log_prob for guess in pool if not guess.forms)) > HYPER.least_novel:
                doubtful[k] = score
        written = _write_tables(self.transducer, [queries[k] for k in doubtful], max(n // 2, 4))
        for (k, novel), guesses in zip(doubtful.items(), written):
            pools[k] += [Guess(forms, novel + score) for forms, score in ranked(guesses)]
        return self._checked(queries, [ranked(pool) for pool in pools])

    def _surprises(self, queries: Sequence[Query]) -> list[float]:
        """log P(known forms | novel table), taken to be that of the least likely: it gives the others away."""
        given = [(k, tag) for k, query in enumerate(queries) for tag in query.known if tag in query.tags]
        cells = [FormQuery(queries[k].lemma, tag) for k, tag in given]
        surprises = [0.0] * len(queries)
        for (k, _), score in zip(given, self.transducer.log_probs(cells, [queries[k].known[t] for k, t in given])):
            surprises[k] = min(surprises[k], max(score, HYPER.veto / 2))
        return surprises

    def _checked(self, queries: Sequence[Query], pools: list[list[Guess]]) -> list[list[Guess]]:
        """Only slots in which a lemma's tables differ need the transducer's opinion."""
        disputes = [
            (k, place, form)
            for k, pool in enumerate(pools)
            for place, column in enumerate(zip(*(guess.forms for guess in pool)))
            if len(forms := dict.fromkeys(column)) > 1
            for form in forms
        ]
        cells = [FormQuery(queries[k].lemma, queries[k].tags[place], queries[k].known) for k, place, _ in disputes]
        opinions = dict(zip(disputes, self.transducer.log_probs(cells, [form for _, _, form in disputes])))

        def checked(k: int, guess: Guess) -> Guess:
            (lemma, tags, _), (forms, score) = queries[k], guess
            scarcity = self.analogies[tags].scarcity
            opinion = sum(max(opinions.get((k, *cell), 0), HYPER.veto) for cell in enumerate(forms)) / len(forms)
            score += (HYPER.check_weight + scarcity * (HYPER.scarce_check_weight - HYPER.check_weight)) * opinion
            if scarcity:
                score = (score + scarcity * self._shape_priors[tags].score(lemma, forms)) / (
                    1 + HYPER.flattening * scarcity
                )
            return Guess(forms, score)

        return [[checked(k, guess) for guess in pool] for k, pool in enumerate(pools)]

    def to_state(self) -> State:
        return {
            "transducer": self.transducer.to_state(),
            "analogies": [analogy.to_state() for analogy in self.analogies.values()],
            "harmony": self.harmony and self.harmony.to_state(),
        }

    @classmethod
    def from_state(cls, state: State, parts: Sequence[Part]) -> "Blend":
        harmony = state["harmony"] and VowelHarmony.from_state(state["harmony"])
        parts = fold_harmony(parts, harmony)
        transducer = TransducerEnsemble.from_state(state["transducer"], [part.tables for part in parts])
        analogies = [TableAnalogy.from_state(analogy, transducer.vowels) for analogy in state["analogies"]]
        return cls(parts, transducer, analogies, harmony)


def fold_harmony(parts: Sequence[Part], harmony: VowelHarmony | None) -> Sequence[Part]:
    if not harmony:
        return parts
    return [part._replace(tables=[Table(*harmony.fold(*t[:2]), t.weight) for t in part.tables]) for part in parts]


class _Draft(NamedTuple):
    log_prob: float
    known: Mapping[Tag, str]
    options: dict[Tag, list[tuple[str, float]]]
    """Slots that are missing here are still to be written."""


def _write_tables(transducer: FormWriter, queries: Sequence[Query], n: int) -> list[list[Guess]]:
    """Whole tables from transducers, which write one form at a time.

    A table's doubts are few and shared: settle one form and its sisters follow. So the search branches on the forms of
    the most doubtful slot, rewrites the other slots given each, and does so again if many tables are wanted. A table
    has the probability of its choices.
    """
    beams = [[_Draft(0.0, known, {t: [(known[t], 1.0)] for t in tags if t in known})] for _, tags, known in queries]
    for choices in range(2 if n <= HYPER.beam else 3):
        if choices:
            beams = [
                sorted((new for old in beam for new in _branch(old)), key=lambda d: -d.log_prob)[:n] for beam in beams
            ]
        gaps = [
            (draft, FormQuery(lemma, tag, draft.known))
            for (lemma, tags, _), beam in zip(queries, beams)
            for draft in beam
            for tag in tags
            if tag not in draft.options
        ]
        for (draft, cell), forms in zip(
            gaps, transducer.write([cell for _, cell in gaps], HYPER.beam, HYPER.branch_floor)
        ):
            draft.options[cell.tag] = forms
    return [
        [Guess(tuple(draft.options[tag][0][0] for tag in query.tags), draft.log_prob) for draft in beam]
        for query, beam in zip(queries, beams)
    ]


def _branch(draft: _Draft) -> list[_Draft]:
    pivot = min(draft.options, key=lambda tag: draft.options[tag][0][1])
    if (options := draft.options[pivot])[0][1] > HYPER.settled:
        return [draft]
    settled = {tag: forms for tag, forms in draft.options.items() if tag in draft.known}
    sure = {tag: forms for tag, forms in draft.options.items() if forms[0][1] > HYPER.settled}
    return [
        _Draft(
            draft.log_prob + math.log(probability),
            {**draft.known, pivot: form},
            (settled if rank else sure) | {pivot: [(form, 1.0)]},
        )
        for rank, (form, probability) in enumerate(options)
        if probability > HYPER.branch_floor * options[0][1]
    ]
