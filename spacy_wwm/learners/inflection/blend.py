"""The default method: whole-table analogy where it applies, the transducer for all else, and each checks the other.

P(table) ∝ (P_analogy(table) + P_analogy(novel) P_chain(table)) * exp(β mean_slots log P_transducer(form))
"""

import math
from collections.abc import Mapping, Sequence

from ...storage import State
from ...text.tags import Tag
from .analogy import Analogy
from .chain import write_tables
from .slots import Part
from .tables import Guess, Query, ranked
from .transducer import Cell, Transducer, P

_MISMATCH = -4.0
"""The log probability of each known form that a pattern gets wrong."""


class Blend:
    def __init__(self, transducer: Transducer, analogies: Mapping[tuple[Tag, ...], Analogy]) -> None:
        self.transducer = transducer
        self.analogies = analogies

    @classmethod
    def fit(cls, parts: Sequence[Part], effort: float, seed: int) -> "Blend":
        transducer = Transducer.fit([part.tables for part in parts], effort, seed)
        return cls(transducer, {p.core: Analogy.fit(p.tables, p.core, transducer.vowels) for p in parts if p.core})

    def guess(self, queries: Sequence[Query], n: int) -> list[list[Guess]]:
        groups: dict[tuple[Tag, ...], list[int]] = {}
        for number, (_, tags, _) in enumerate(queries):
            groups.setdefault(tags if len(tags) > 1 else (), []).append(number)
        answers: dict[int, list[Guess]] = {}
        for tags, numbers in groups.items():
            group = [queries[number] for number in numbers]
            if tags in self.analogies:
                answers.update(zip(numbers, self._whole_tables(self.analogies[tags], group, n)))
            else:
                answers.update(zip(numbers, write_tables(self.transducer, group, n) if tags else self._forms(group, n)))
        return [answers[number] for number in range(len(queries))]

    def _forms(self, queries: Sequence[Query], n: int) -> list[list[Guess]]:
        cells = [Cell(lemma, tag, known) for lemma, (tag,), known in queries]
        written = self.transducer.write(cells, max(n, 4), 0.02 if n == 1 else 0.001)
        return [[Guess((form,), math.log(probability)) for form, probability in forms] for forms in written]

    def _whole_tables(self, analogy: Analogy, queries: Sequence[Query], n: int) -> list[list[Guess]]:
        pools, doubtful = [], {}
        for k, ((_, tags, known), (guesses, novel)) in enumerate(
            zip(queries, analogy.guess([q.lemma for q in queries]))
        ):
            given = [(place, known[tag]) for place, tag in enumerate(tags) if tag in known]
            pool = [Guess((), math.log(novel) + _MISMATCH / 2 * bool(given))]
            for forms, score in guesses:
                wrong = sum(forms[place] != form for place, form in given)
                filled = tuple(map(known.get, tags, forms)) if wrong else forms
                pool.append(Guess(filled, score + _MISMATCH * wrong))
            pool = [guess for guess in ranked(pool)[: n + 6] if guess.log_prob > -6 - math.log(n)]
            doubtful |= {k: guess.log_prob for guess in pool if not guess.forms}
            pools.append([guess for guess in pool if guess.forms])
        written = write_tables(self.transducer, [queries[k] for k in doubtful], max(n, 3))
        self.dbg = [list(p) for p in pools], doubtful, dict(zip(doubtful, written))
        for (k, novel), guesses in zip(doubtful.items(), written):
            pools[k] += [Guess(forms, novel + score) for forms, score in ranked(guesses)]
        return self._checked(queries, [ranked(pool) for pool in pools])

    def _checked(self, queries: Sequence[Query], pools: list[list[Guess]]) -> list[list[Guess]]:
        """Only slots in which a lemma's tables differ need the transducer's opinion."""
        disputes = [
            (k, place, form)
            for k, pool in enumerate(pools)
            for place, column in enumerate(zip(*(guess.forms for guess in pool)))
            if len(forms := dict.fromkeys(column)) > 1
            for form in forms
        ]
        cells = [Cell(queries[k].lemma, queries[k].tags[place], queries[k].known) for k, place, _ in disputes]
        opinions = dict(zip(disputes, self.transducer.log_probs(cells, [form for _, _, form in disputes])))
        self.dbg += (opinions,)
        return [
            [
                Guess(
                    forms,
                    score
                    + P.get("beta", 2.0) * sum(opinions.get((k, *cell), 0) for cell in enumerate(forms)) / len(forms),
                )
                for forms, score in pool
            ]
            for k, pool in enumerate(pools)
        ]

    def to_state(self) -> State:
        return {"transducer": self.transducer.to_state(), "analogies": [a.to_state() for a in self.analogies.values()]}

    @classmethod
    def from_state(cls, state: State, parts: Sequence[Part]) -> "Blend":
        transducer = Transducer.from_state(state["transducer"], [part.tables for part in parts])
        analogies = [Analogy.from_state(analogy, transducer.vowels) for analogy in state["analogies"]]
        return cls(transducer, dict(zip([part.core for part in parts if part.core], analogies, strict=True)))
