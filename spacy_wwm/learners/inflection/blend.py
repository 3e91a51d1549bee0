"""The default method: whole-table analogy where it applies, the transducer for all else, and each checks the other.

P(table) ∝ (P_analogy(table) + λ P_analogy(novel) P_chain(table)) * exp(β mean_slots log P_transducer(form))

With few tables, `Plausibility` adds a factor, and `Harmony` lets one class of vowels teach the other.
"""

import math
from collections import Counter
from collections.abc import Sequence

from ...state import State
from ...text.tags import Tag
from .affixes import AffixVotes
from .analogy import Analogy
from .chain import write_tables
from .composing import proportions, solve
from .harmony import Harmony
from .plausibility import Plausibility
from .slots import Part
from .tables import FEW_TABLES, NOTHING, Guess, Query, Table, conditioned, ranked
from .transducer import Cell
from .twoway import TwoWay

_NOVELTY = 0.3
"""λ. It is below 1 because the transducer often repeats a pattern's table, or misses the novel one."""
_CHECK, _SCARCE_CHECK = 2.0, 0.7
"""β, and β with few tables: the transducer then errs more than the analogy does."""
_LEAST_PATTERN, _LEAST_NOVEL = -7.0, -4.0
"""Log probabilities below which a pattern is not checked, and the transducer is not asked for tables."""
_DOUBT = 1.0
"""Flattens the probabilities that come from few tables, which are else too sure for a word list to overrule."""
_LEAST_FORMS = 3
"""The training forms that a slot needs to stand in a proportion. With few tables, one less will do."""
_VETO = -12.0
"""The lowest log probability that the transducer may give a form."""


class Blend:
    def __init__(
        self, parts: Sequence[Part], transducer: TwoWay, analogies: Sequence[Analogy], harmony: Harmony | None
    ) -> None:
        """Under a harmony, the parts and all that is learned from them are folded."""
        self.transducer, self.harmony = transducer, harmony
        self.analogies = dict(zip([part.core for part in parts if part.core], analogies, strict=True))
        self._plausibility = {
            part.core: Plausibility(part) for part in parts if part.core and self.analogies[part.core].scarcity
        }
        self._least_forms = _LEAST_FORMS - (sum(len(part.tables) for part in parts) <= FEW_TABLES)
        self._affixes = AffixVotes(parts)
        self._counts = Counter(tag for part in parts for table in part.tables for tag in table.forms)

    @classmethod
    def fit(cls, parts: Sequence[Part], effort: float, seed: int) -> "Blend":
        harmony = Harmony.detect([table for part in parts for table in part.tables])
        parts = _folded(parts, harmony)
        transducer = TwoWay.fit([part.tables for part in parts], effort, seed)
        analogies = [Analogy.fit(part.tables, part.core, transducer.forward.vowels) for part in parts if part.core]
        return cls(parts, transducer, analogies, harmony)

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
                answers.update(zip(numbers, write_tables(self.transducer, group, n) if tags else self._forms(group, n)))
        return [answers[number] for number in range(len(queries))]

    def _forms(self, queries: Sequence[Query], n: int) -> list[list[Guess]]:
        cells = [Cell(lemma, tag, known) for lemma, (tag,), known in queries]
        written = self.transducer.write(cells, max(n, 4), 0.002)
        for cell, forms in zip(cells, written):
            if cell.tag not in self._counts:
                forms += self._composed(cell)
            forms += self._affixes.votes(cell.lemma, cell.tag)
        return [[Guess((form,), math.log(probability)) for form, probability in forms] for forms in written]

    def _composed(self, cell: Cell) -> list[tuple[str, float]]:
        """Further votes for an unseen tag. Those of well-attested slots together outweigh the transducer."""
        votes = []
        for slots in (found := proportions(cell.tag, self._counts, self._least_forms)):
            written = self.transducer.write([cell._replace(tag=tag) for tag in slots], 2, 0.05)
            forms = [cell.known.get(tag, options[0][0]) for tag, options in zip(slots, written)]
            if form := solve(*forms):
                rarest = min(self._counts[tag] for tag in slots)
                trust = 4 * rarest / (rarest + 20) * math.prod(options[0][1] for options in written)
                votes.append((form, trust / math.sqrt(len(found))))
        return votes

    def _whole_tables(self, analogy: Analogy, queries: Sequence[Query], n: int) -> list[list[Guess]]:
        pools, doubtful, surprises = [], {}, self._surprises(queries)
        least = _LEAST_PATTERN * (1 + _DOUBT * analogy.scarcity)
        for k, (guesses, novel) in enumerate(analogy.guess([query.lemma for query in queries])):
            pool = ranked([Guess((), math.log(_NOVELTY * novel) + surprises[k]), *conditioned(guesses, queries[k])])
            pools.append([guess for guess in pool if guess.forms and guess.log_prob > least][: max(n, 8)])
            if (score := next(guess.log_prob for guess in pool if not guess.forms)) > _LEAST_NOVEL:
                doubtful[k] = score
        written = write_tables(self.transducer, [queries[k] for k in doubtful], max(n // 2, 4))
        for (k, novel), guesses in zip(doubtful.items(), written):
            pools[k] += [Guess(forms, novel + score) for forms, score in ranked(guesses)]
        return self._checked(queries, [ranked(pool) for pool in pools])

    def _surprises(self, queries: Sequence[Query]) -> list[float]:
        """log P(known forms | novel table), taken to be that of the least likely: it gives the others away."""
        given = [(k, tag) for k, query in enumerate(queries) for tag in query.known if tag in query.tags]
        cells = [Cell(queries[k].lemma, tag, NOTHING) for k, tag in given]
        surprises = [0.0] * len(queries)
        for (k, _), score in zip(given, self.transducer.log_probs(cells, [queries[k].known[t] for k, t in given])):
            surprises[k] = min(surprises[k], max(score, _VETO / 2))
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
        cells = [Cell(queries[k].lemma, queries[k].tags[place], queries[k].known) for k, place, _ in disputes]
        opinions = dict(zip(disputes, self.transducer.log_probs(cells, [form for _, _, form in disputes])))

        def checked(k: int, guess: Guess) -> Guess:
            (lemma, tags, _), (forms, score) = queries[k], guess
            scarcity = self.analogies[tags].scarcity
            opinion = sum(max(opinions.get((k, *cell), 0), _VETO) for cell in enumerate(forms)) / len(forms)
            score += (_CHECK + scarcity * (_SCARCE_CHECK - _CHECK)) * opinion
            if scarcity:
                score = (score + scarcity * self._plausibility[tags].score(lemma, forms)) / (1 + _DOUBT * scarcity)
            return Guess(forms, score)

        return [[checked(k, guess) for guess in pool] for k, pool in enumerate(pools)]

    def to_state(self) -> State:
        return {
            "transducer": self.transducer.to_state(),
            "analogies": [analogy.to_state() for analogy in self.analogies.values()],
            "harmony": self.harmony and self.harmony.to_state(),
            "least_forms": self._least_forms,
        }

    @classmethod
    def from_state(cls, state: State, parts: Sequence[Part]) -> "Blend":
        harmony = Harmony.from_state(state["harmony"]) if state.get("harmony") else None
        parts = _folded(parts, harmony)
        transducer = TwoWay.from_state(state["transducer"], [part.tables for part in parts])
        analogies = [Analogy.from_state(analogy, transducer.forward.vowels) for analogy in state["analogies"]]
        model = cls(parts, transducer, analogies, harmony)
        model._least_forms = int(state.get("least_forms", _LEAST_FORMS))
        return model


def _folded(parts: Sequence[Part], harmony: Harmony | None) -> Sequence[Part]:
    if not harmony:
        return parts
    return [part._replace(tables=[Table(*harmony.fold(*t[:2]), t.weight) for t in part.tables]) for part in parts]
