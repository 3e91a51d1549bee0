"""A trained inflector: what training saw, a method for all else, and the word list and bans that have the last word."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from hashlib import sha256
from itertools import accumulate

from ...limits import MAX_WORD_LENGTH
from ...ml.ngram import CharModel
from ...rules.listing import RuleRow
from ...state import State, serialize
from ...text.case import Casing
from ...text.tags import Tag
from .attestation import WordListReranker
from .blend import Blend
from .collecting import Collection
from .ensemble import TransducerEnsemble
from .hyperparameters import HYPER
from .paper_methods import SpanModels, WholeWord
from .rules import Rulebook, edits_of
from .slots import LexicalFeatures, Part, Slots, split_parts
from .spelling import Capitals
from .tables import NOTHING, Guess, Method, Query, Table, forms_at, log_sum, ranked

_BATCH = 200


def restore_method(name: str, state: State, parts: Sequence[Part]) -> Method:
    if name == "blend":
        return Blend.from_state(state, parts)
    return WholeWord.from_state(state) if name == "wholeword" else SpanModels.from_state(state)


class Inflector:
    """Gives a lemma's forms. It is ready once it has been given a `method` and a `fingerprint`.

    Args:
        collection: The training tables.
        method_name: The name under which the method is saved.
        capitals: How lemmas with capitals are treated.
        open_tagset: See `Slots`.
    """

    method: Method
    fingerprint: str
    """The same for equal models, in every process."""

    def __init__(self, collection: Collection, method_name: str, capitals: Capitals, open_tagset: bool = True) -> None:
        self.collection, self.method_name, self.capitals = collection, method_name, capitals
        self.parts = split_parts([capitals.fold_table(table) for table in collection.tables])
        self.slots = Slots(self.parts, collection.names, collection.aliases, open_tagset)
        self.rulebook = Rulebook(self.slots, self._spelled)
        self.attestation: WordListReranker | None = None
        self._banned: frozenset[str] = frozenset()
        self._seen: dict[str, Mapping[Tag, str]] = {}
        for lemma, forms, weight in collection.tables:
            if weight >= 1:
                self._seen[lemma] = {**forms, **self._seen[lemma]} if lemma in self._seen else forms

    # Inflecting

    def guess(self, queries: Sequence[Query], n: int = 1) -> list[list[Guess]]:
        """For each query its n best answers, best first, and at least one. Known and seen forms stand in all.

        An answer leaves a slot empty only if every form found for it needs a banned rule.
        """
        return [guesses for guesses, _ in self._answers(queries, n)]

    def _answers(self, queries: Sequence[Query], n: int) -> list[tuple[list[Guess], float]]:
        """Each query's `guess`, and the probability that the right answer is among the method's."""
        given = [self._given(query) for query in queries]
        open_queries = {
            k: Query(lemma, tags, forms)
            for k, ((original, tags, _), known) in enumerate(zip(queries, given))
            if any(tag not in known for tag in tags)
            for lemma, forms, _ in [self.capitals.fold_table(Table(original, known))]
        }
        width = max(n, HYPER.pool) if self.attestation or self._banned else n
        pools = dict(zip(open_queries, self.method.guess(list(open_queries.values()), width)))
        answers = []
        for k, ((lemma, tags, _), known) in enumerate(zip(queries, given)):
            pool = [Guess(("",) * len(tags), 0)]
            if k in pools:
                pool = self._judged(open_queries[k], ranked(pools[k]), width)
            spelled = (
                Guess(tuple([known.get(t) or self.capitals.restore(f, lemma) for t, f in zip(tags, forms)]), score)
                for forms, score in pool
            )
            coverage = 1.0
            if k in pools and len(tags) == 1 and self._is_calibrated:
                coverage = min(1.0, math.exp(log_sum([score for _, score in pools[k]])))
            answers.append((ranked(spelled)[:n], coverage))
        return answers

    @property
    def _is_calibrated(self) -> bool:
        return isinstance(self.method, Blend) and isinstance(self.method.transducer, TransducerEnsemble)

    def propose(self, lemmas: Sequence[str], tags: tuple[Tag, ...]) -> list[list[Guess]]:
        """A quick `guess`, for screening. A core is filled by the patterns of training tables alone."""
        if not (isinstance(self.method, Blend) and tags in self.method.analogies):
            return self.guess([Query(lemma, tags) for lemma in lemmas], HYPER.pool)
        restore = self.capitals.restore_all
        proposals = self.method.propose([self.capitals.fold(lemma, lemma) for lemma in lemmas], tags)
        return [
            [Guess(restore(forms, lemma), score) for forms, score in ranked(guesses)[: HYPER.pool]]
            for lemma, guesses in zip(lemmas, proposals)
        ]

    def ranked_forms(
        self, requests: Sequence[tuple[str, tuple[Tag, ...], Iterable[tuple[Tag, str]]]]
    ) -> list[dict[Tag, list[tuple[str, float]]]]:
        """For each (lemma, tags, known forms), each slot's forms with their probabilities, best first."""
        results = []
        for start in range(0, len(requests), _BATCH):
            queries = [Query(lemma, tags, dict(known)) for lemma, tags, known in requests[start : start + _BATCH]]
            for (lemma, tags, _), (guesses, coverage) in zip(queries, self._answers(queries, HYPER.pool)):
                temperature = HYPER.slot_temperature if len(tags) > 1 and self._is_calibrated else 1.0
                table = {tag: forms_at(guesses, place, coverage, temperature) for place, tag in enumerate(tags)}
                for tag, form in self.seen(lemma).items():
                    others = self.collection.variants.get((lemma, tag))
                    if others and [own for own, _ in table.get(tag, ())] == [form]:
                        table[tag] = [(own, 1 / (1 + len(others))) for own in (form, *others)]
                results.append(table)
        return results

    def resolve(self, lemma: str, wanted: Tag, context: Tag = ()) -> Tag | None:
        """The tag to generate for a request, or None. `context` holds a token's own features."""
        if slot := self.attested_slot(lemma, wanted):
            return slot
        slots = self.slots
        if slots.open_tagset and len(wanted) == 1 and wanted[0] in slots.aliases:
            context = ()  # a treebank's own tag is whole
        return slots.resolve(wanted, context, lambda: self.likeliest_parts(lemma), self.seen(lemma))

    def attested_slot(self, lemma: str, wanted: Tag) -> Tag | None:
        """The slot of the form that the treebank had for this lemma under its own tag, if `wanted` is such a tag."""
        if len(wanted) != 1:
            return None
        slots = self.collection.lemma_aliases
        return slots.get((lemma, wanted[0])) or slots.get((self.capitals.fold(lemma, lemma), wanted[0]))

    def morphs(self, lemma: str, tag: Tag, form: str) -> list[tuple[str, str]]:
        """The form's parts, each with the feature that it realises, or `""`. Only the blend knows them."""
        if not isinstance(self.method, Blend):
            return []
        morphs = self.method.morphs(self.capitals.fold(lemma, lemma), tag, self.capitals.fold(form, lemma))
        ends = list(accumulate(len(text) for text, _ in morphs))
        if not ends or ends[-1] != len(form):  # a cut runs through a composed letter
            return morphs
        return [(form[end - len(text) : end], feature) for (text, feature), end in zip(morphs, ends)]

    def seen(self, lemma: str) -> Mapping[Tag, str]:
        """The lemma's forms in training. `Walk` has those of `walk`, unless it has its own."""
        if forms := self._seen.get(lemma):
            return forms
        forms = self._seen.get(self.capitals.fold(lemma, lemma), NOTHING)
        return {tag: self.capitals.restore(form, lemma) for tag, form in forms.items()}

    def _spelled(self, lemma: str, form: str, tag: Tag) -> tuple[str, str]:
        casing = self.capitals.casing
        for original in lemma, casing.capitalize(lemma), casing.upper(lemma):
            if tag in self._seen.get(original, NOTHING):
                return original, self._seen[original][tag]
        return lemma, form

    def _given(self, query: Query) -> dict[Tag, str]:
        """A known form that contradicts a seen table speaks of another word, as `Banken` does beside `Bänke`."""
        lemma, tags, known = query
        seen, part, variants = self.seen(lemma), self.slots.part_of(tags[0]), self.collection.variants
        if any(
            seen.get(tag, form) != form and form not in variants.get((lemma, tag), ()) for tag, form in known.items()
        ):
            seen = NOTHING
        return {tag: form for tag, form in {**seen, **known}.items() if self.slots.part_of(tag) is part}

    def _judged(self, query: Query, pool: list[Guess], width: int) -> list[Guess]:
        if self.attestation and len(pool) > 1:
            pool = self.attestation.rerank(query, pool[:width])
        if not self._banned:
            return pool
        barred = self._barred(query, pool)
        if allowed := [guess for guess in pool if not barred.intersection(zip(query.tags, guess.forms))]:
            return allowed
        forms = list(pool[0].forms)
        for place, tag in enumerate(query.tags):
            if (tag, forms[place]) in barred:
                single = query._replace(tags=(tag,))
                options = [Guess((g.forms[place],), 0) for g in pool] + ranked(self.method.guess([single], 32)[0])
                unfit = self._barred(single, options)
                forms[place] = next((form for (form,), _ in options if (tag, form) not in unfit), "")
        return [Guess(tuple(forms), 0.0)]

    def _barred(self, query: Query, pool: Iterable[Guess]) -> set[tuple[Tag, str]]:
        cells = [c for c in dict.fromkeys(c for g in pool for c in zip(query.tags, g.forms)) if c[0] not in query.known]
        edits = edits_of([(query.lemma, form) for _, form in cells])
        return {
            (tag, form)
            for (tag, form), own in zip(cells, edits)
            if any(self.rulebook.name(tag, edit) in self._banned for edit in own)
        }

    def slots_of(self, lemma: str, part: Part, tags: Iterable[Tag] = ()) -> list[Tag]:
        """The slots of the lemma's table. Its lexical features are those in `tags`, or as seen, or guessed."""
        seen = [tag for tag in self.seen(lemma) if self.slots.part_of(tag) is part]
        return self._lexical[part.slots[0]].slots(lemma, [*tags, *seen])

    @cached_property
    def _lexical(self) -> dict[Tag, LexicalFeatures]:
        return {part.slots[0]: LexicalFeatures(part) for part in self.parts}

    def likeliest_parts(self, lemma: str) -> list[Part]:
        """The parts of speech, first those that training saw the lemma in, then by how it is spelled."""
        if len(self.parts) == 1:
            return self.parts
        seen = [self.slots.part_of(tag) for tag in self.seen(lemma)]
        scores = [
            (sum(own is part for own in seen), spelling.log_prob(lemma[:MAX_WORD_LENGTH]) + math.log(len(part.tables)))
            for part, spelling in zip(self.parts, self._spellings)
        ]
        return [self.parts[k] for k in sorted(range(len(scores)), key=scores.__getitem__, reverse=True)]

    @cached_property
    def _spellings(self) -> list[CharModel]:
        lemmas: dict[Tag, dict[str, None]] = {part.slots[0]: {} for part in self.parts}
        for lemma, forms, _ in self.collection.tables:
            for tag in forms:
                lemmas[self.slots.part_of(tag).slots[0]][lemma] = None
        return [CharModel.fit(own, 4) for own in lemmas.values()]

    # Reading, correcting and saving

    def rules(self) -> list[RuleRow]:
        rows = (row for part in self.parts for tag in part.slots for row in self.rulebook.rows(tag).values())
        return sorted(rows, key=lambda row: -row.uses)

    def ban(self, rules: frozenset[str]) -> None:
        self._banned = rules

    def add_words(self, counts: Mapping[str, int]) -> None:
        self.fingerprint = digest(self.fingerprint, list(counts))
        if self.attestation:
            self.attestation.add_words(counts)
        else:
            self.attestation = WordListReranker.untrained(counts, self.capitals.casing)

    def to_state(self) -> State:
        return {
            "fingerprint": self.fingerprint,
            "collection": self.collection.to_state(),
            "capitals": [self.capitals.casing.dotted, self.capitals.folds],
            "method": [self.method_name, self.method.to_state()],
            "open_tagset": self.slots.open_tagset,
            "attestation": self.attestation and self.attestation.to_state(),
        }

    @classmethod
    def from_state(
        cls, state: State, restore: Callable[[str, State, Sequence[Part]], Method] = restore_method
    ) -> "Inflector":
        (dotted, folds), (name, method) = state["capitals"], state["method"]
        model = cls(
            Collection.from_state(state["collection"]), name, Capitals(Casing(dotted), folds), state["open_tagset"]
        )
        model.method = restore(name, method, model.parts)
        model.fingerprint = state["fingerprint"]
        if state["attestation"]:
            model.attestation = WordListReranker.from_state(state["attestation"], model.capitals.casing)
        return model


def digest(*content: object) -> str:
    return sha256(serialize({"content": content})).hexdigest()
