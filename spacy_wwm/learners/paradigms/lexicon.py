"""What both methods' trained models share: a lexicon by lemma and part of speech, and how it is read and corrected."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Generic, TypeVar

import numpy as np

from ...rules.listing import RuleRow
from ...state import State
from ...text.case import Case, case_of
from ...text.tags import Tag, format_tag
from ..inflection.model import Inflector
from ..inflection.rules import edits_of
from ..inflection.slots import Part
from ..inflection.tables import Query
from .corpus import CorpusCounts, pos_of
from .hyperparameters import HYPER
from .lexemes import Form, Lexeme, SlotPosterior, Spelling, TablePosterior

Key = tuple[str, int]
"""A lemma and the number of its part of speech."""

P = TypeVar("P", TablePosterior, SlotPosterior)


class ParadigmLexicon(ABC, Generic[P]):
    """The lexemes that training found, with the grammar and text from which any further lemma gets its table.

    Args:
        inflector: It knows the seeds, their slots and their rules, and spells the slots that were not sampled.
        corpus: The text.
    """

    def __init__(self, inflector: Inflector, corpus: CorpusCounts) -> None:
        self.inflector, self.corpus = inflector, corpus
        self.entries: dict[Key, P] = {}
        self.most_unsampled = float(HYPER.slots)
        """Where more slots than this are not sampled, a lexeme has only those of them that its seed gives."""
        self._banned: frozenset[str] = frozenset()

    # What a method gives

    @abstractmethod
    def seeds(self) -> list[Key]:
        """The lemmas of the seed tables."""

    @abstractmethod
    def slot_weights(self, part: int) -> dict[Tag, float]:
        """α' H(slot) for the slots that are sampled, in the order of an entry's forms."""

    @abstractmethod
    def _coverage(self, lemma: str, part: int) -> float:
        """The share of slot use that the text attests, in the lemma's best table."""

    @abstractmethod
    def _infer(self, keys: Sequence[Key]) -> dict[Key, P]:
        """Entries for lemmas outside the lexicon, which stays as it is."""

    @abstractmethod
    def _allowed_spellings(self, entry: P) -> list[Spelling]:
        """For each slot the best form that needs no banned rule, or `""` if there is none."""

    @abstractmethod
    def _resample(self, max_lexemes: int) -> None:
        """Sample the lexicon anew around its known lexemes, under the same grammar."""

    @abstractmethod
    def to_state(self) -> State:
        """What the class's `from_state` needs."""

    # Parts of speech

    def part_of(self, tag: Tag) -> int:
        part = self.inflector.slots.part_of(tag)
        return next(number for number, own in enumerate(self.inflector.parts) if own is part)

    def parts_named(self, pos: str) -> list[int]:
        """By a name or a tag of the seeds, or of the tagged text."""
        name = pos_of(pos)
        named = [self.part_of(part.slots[0]) for part in self.inflector.slots.named(name)]
        return named or [part for part, names in enumerate(self.corpus.names) if name in names]

    def parts_of(self, lemma: str) -> list[int]:
        """The likeliest first: where it is known, or a lexeme at all, then by its forms in the text and spelling."""

        def merit(part: int) -> tuple[bool, bool, int]:
            entry = self.entries.get((lemma, part))
            is_known = is_seed(lemma, part, self.inflector) or bool(entry and entry.is_known)
            return is_known, bool(entry), round(3 * self._coverage(lemma, part))

        parts = [self.part_of(part.slots[0]) for part in self.inflector.likeliest_parts(lemma)]
        return sorted(parts, key=merit, reverse=True) if len(parts) > 1 else parts

    def listed(self, lemmas: Iterable[str], tags: Mapping[str, Sequence[str]]) -> list[Key]:
        """Each lemma in the parts of speech that its tags name, or else in its likeliest."""
        keys = []
        for lemma in lemmas:
            named = [part for tag in tags.get(lemma, ()) for part in self.parts_named(tag)]
            keys += [(lemma, part) for part in named or [self.parts_of(lemma)[0]]]
        return keys

    # Tables

    def slots_of(self, lemma: str, part: int) -> list[Tag]:
        """The slots of the lemma's own table, which keeps to one gender."""
        return self.inflector.slots_of(lemma, self.inflector.parts[part])

    def look_up(self, keys: Sequence[Key]) -> list[Lexeme]:
        """The lexemes of these lemmas, whether or not they are in the lexicon."""
        new = self._new_entries(keys)
        return [self._lexeme(self.entries.get(key) or new[key]) for key in keys]

    def _new_entries(self, keys: Sequence[Key]) -> dict[Key, P]:
        """`Walk` has the table of `walk`, with which it would else compete for the same words."""
        twins, capitals = {}, self.inflector.capitals
        keys = [key for key in keys if key not in self.entries]
        for lemma, part in keys:
            if twin := self.entries.get((capitals.fold(lemma, lemma), part)):
                twins[lemma, part] = twin.respelled(lemma, capitals.restore)
        return twins | self._infer([key for key in keys if key not in twins])

    def _lexeme(self, entry: P) -> Lexeme:
        lemma, part = entry.lemma, entry.part
        own, weights = dict.fromkeys(self.slots_of(lemma, part)), self.slot_weights(part)
        cells = dict(zip(weights, self._allowed_spellings(entry)))
        seen, evidence = self.inflector.seen(lemma), self.corpus.evidence(part)
        rare = [tag for tag in own if tag not in cells]
        if len(rare) > self.most_unsampled:
            rare = [tag for tag in rare if tag in seen]
        if rare:
            cells |= zip(rare, self.further_forms(lemma, rare, {tag: form for tag, (form, _) in cells.items() if form}))
            weights |= dict.fromkeys(rare, min(weights.values()))
        cells = {tag: (form, chance) for tag, (form, chance) in cells.items() if tag in own and form}
        totals: dict[str, float] = {}
        for tag, (form, _) in cells.items():
            totals[form] = totals.get(form, 0.0) + weights[tag]

        keys, forms = {form: self.corpus.key(form) for form in totals}, {}
        for tag, (form, chance) in cells.items():
            is_attested = keys[form] in evidence
            source = "seeded" if tag in seen else "attested" if is_attested else "predicted"
            share = entry.shares.get(keys[form], 0.0) if is_attested else entry.probability * chance
            forms[self.inflector.slots.name(tag)] = Form(form, chance, source, share * weights[tag] / totals[form])
        origin = "seeded" if is_seed(lemma, part, self.inflector) else "listed" if entry.is_known else "discovered"
        tokens = float(self.corpus.counts(list(entry.shares), part) @ np.array(list(entry.shares.values())))
        return Lexeme(lemma, format_tag(self.inflector.parts[part].name), entry.probability, origin, tokens, forms)

    def further_forms(self, lemma: str, tags: Sequence[Tag], known: Mapping[Tag, str]) -> list[Spelling]:
        """The inflector's best form for each tag, given the lemma's other forms."""
        guesses = self.inflector.guess([Query(lemma, (tag,), known) for tag in tags])
        return [(own[0].forms[0], float(np.exp(own[0].log_prob))) for own in guesses]

    def _barred(self, lemma: str, tags: Sequence[Tag], cells: Iterable[tuple[int, str]]) -> set[tuple[int, str]]:
        """Those of the (place in `tags`, form) cells that need a banned rule. A seeded form never does."""
        inflector, fold = self.inflector, self.inflector.capitals.fold
        names, seen = {rule.rpartition(": ")[0] for rule in self._banned}, inflector.seen(lemma)
        places = {k for k, tag in enumerate(tags) if inflector.slots.name(tag) in names and tag not in seen}
        suspects = list(dict.fromkeys(cell for cell in cells if cell[0] in places))
        edits = edits_of([(fold(lemma, lemma), fold(form, lemma)) for _, form in suspects]) if suspects else []
        return {
            cell
            for cell, own in zip(suspects, edits)
            if any(inflector.rulebook.name(tags[cell[0]], edit) in self._banned for edit in own)
        }

    # Extending and correcting

    def add_lemmas(self, lemmas: Iterable[str], tags: Mapping[str, Sequence[str]]) -> None:
        keys = self.listed(lemmas, tags)
        self.entries |= self._new_entries(keys)
        self.entries |= {key: self.entries[key]._replace(is_known=True, probability=1.0) for key in keys}

    def add_words(self, counts: Mapping[str, int], max_lexemes: int) -> None:
        """The grammar stays, and the lexicon is sampled anew."""
        self.corpus = self.corpus.extended(counts)
        self.inflector.ban(frozenset())
        self._resample(max_lexemes)
        self.inflector.ban(self._banned)

    def rules(self) -> list[RuleRow]:
        return self.inflector.rules()

    def ban(self, rules: frozenset[str]) -> None:
        self._banned = rules
        self.inflector.ban(rules)


def is_seed(lemma: str, part: int, inflector: Inflector) -> bool:
    """Whether a seed table gives any of the lemma's forms in this part of speech."""
    return not inflector.seen(lemma).keys().isdisjoint(inflector.parts[part].slots)


def commonest_slots(part: Part) -> tuple[Tag, ...]:
    """The slots to sample, in their own order: all, unless they are many more than a whole table has."""
    counts = Counter(tag for table in part.tables for tag in table.forms)
    kept = dict(counts.most_common(max(HYPER.slots, len(part.core))))
    return tuple(tag for tag in part.slots if tag in kept)


def mostly_capitalized(lemmas: Sequence[str]) -> bool:
    """Whether new lemmas of the same part of speech should get a capital, as German nouns do."""
    return 2 * sum(case_of(lemma) is Case.TITLE for lemma in lemmas) > len(lemmas)
