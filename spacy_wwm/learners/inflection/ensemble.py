"""Single forms: several transducers propose, and a log-linear ranker chooses.

Each transducer decides an edit without knowing what it will write later, and they err in different places. Going
forwards the stem is changed before the ending is known, and going backwards the reverse. Those that go feature by
feature compose unseen tags best, and the other two know the seen tags and the lemma's own forms.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain, zip_longest
from random import Random

from ...state import State
from ...text.case import compose
from ...text.tags import Tag
from ...text.vowels import find_vowels
from .analyser import TagAnalyser
from .edits import CitationEndings
from .exponents import Exponents
from .hyperparameters import HYPER, RankerWeights
from .spelling import decompose
from .tables import FormQuery, InflectedForm, Table, log_sum
from .transducer import Transducer, TransducerContext

Options = list[tuple[str, float]]
"""Forms with their probabilities, best first."""


class TransducerEnsemble:
    """Writes single forms.

    Args:
        transducers: Forward, backward, and then forward and backward feature by feature.
        analyser: Reads candidates back.
        trigrams: The runs of three letters in training words, with a space at either end of each.
    """

    def __init__(self, transducers: Sequence[Transducer], analyser: TagAnalyser, trigrams: Iterable[str]) -> None:
        self.transducers, self._analyser, self._trigrams = transducers, analyser, frozenset(trigrams)
        parts, self.vowels, self._endings, _ = transducers[0].context
        self._tags = Counter(tag for tables in parts for table in tables for tag in table.forms)
        self._features = {feature for tag in self._tags for feature in tag}

    @classmethod
    def fit(cls, parts: Sequence[Sequence[Table]], effort: float = 1.0, seed: int = 0) -> "TransducerEnsemble":
        """`parts` holds the tables of each part of speech. `effort` scales the number of forms shown."""
        parts = _decomposed_tables(parts)
        weights = {
            InflectedForm(lemma, tag, form): weight
            for lemma, forms, weight in chain(*parts)
            for tag, form in forms.items()
        }
        sample = Random(seed).sample(list(weights), min(len(weights), HYPER.sampled_forms))
        words = [word for example in sample for word in (example.lemma, example.form)]
        context = TransducerContext(parts, find_vowels(words), CitationEndings.fit(sample))
        shown = _forms_to_show(sum(weights.values()))
        transducers = [Transducer.fit(context, back, int(effort * shown) + 1, seed + back) for back in (False, True)]

        examples = _spread_over_tags(sample, context.endings)
        tags, affixes = [example.tag for example in examples], context.endings.affixes(examples)
        tables = [Table(example.lemma, {example.tag: example.form}, weights[example]) for example in examples]
        context = context._replace(parts=[tables], exponents=Exponents.fit(tags, affixes, context.vowels))
        shown = min(_forms_to_show(len(examples)), HYPER.shown_per_tag * len(set(tags)), HYPER.shown_by_feature)
        transducers += [
            Transducer.fit(context, back, int(effort * shown) + 1, seed + 2 + back) for back in (False, True)
        ]
        return cls(transducers, TagAnalyser.fit(tags, affixes), chain.from_iterable(map(_trigrams, words)))

    def choose(self, cells: Sequence[FormQuery], n: int) -> list[Options]:
        """Each cell's likeliest forms. What their probabilities leave to 1 is the chance that none is right."""
        cells = list(map(_decomposed_cell, cells))
        width = HYPER.beam if n <= HYPER.pool else n
        weights = [HYPER.seen_weights if cell.tag in self._tags else HYPER.unseen_weights for cell in cells]
        proposals = [{0: forms} for forms in self.transducers[0].write(cells, width, HYPER.beam_floor)]
        doubtful = [
            k
            for k, cell in enumerate(cells)
            if cell.tag not in self._tags or max(proposals[k][0].values()) < HYPER.sure
        ]
        for number in range(1, len(self.transducers)):
            asked = [k for k in doubtful if weights[k].transducers[number]]
            if not asked:
                continue
            for k, forms in zip(
                asked, self.transducers[number].write([cells[k] for k in asked], width, HYPER.beam_floor)
            ):
                proposals[k][number] = forms
        chances = [own[0] for own in proposals]
        for k in doubtful:
            chances[k] = self._rank(cells[k], proposals[k], weights[k])
        return list(map(_options, chances))

    def _rank(
        self, cell: FormQuery, proposals: dict[int, dict[str, float]], weights: RankerWeights
    ) -> dict[str, float]:
        lemma, tag, _ = cell
        forms = list(dict.fromkeys(chain(*proposals.values())))
        readings = self._analyser.log_probs(tag, self._endings.affixes([InflectedForm(lemma, tag, f) for f in forms]))
        rarity = HYPER.known_tag / (HYPER.known_tag + self._tags[tag])
        own_trigrams, scores = _trigrams(lemma), []
        for form, reading in zip(forms, readings):
            new_trigrams = _trigrams(form) - own_trigrams - self._trigrams
            prior = weights.analyser * reading + weights.unchanged * (form == lemma)
            scores.append(rarity * prior + weights.new_trigram * len(new_trigrams))
        for number, proposed in proposals.items():
            weight = weights.transducers[number]
            scores = [score + weight * opinion for score, opinion in zip(scores, _opinions(proposed, forms))]
        total, (slope, intercept) = log_sum(scores), weights.coverage
        odds = slope * total + intercept - HYPER.new_feature_doubt * (not self._features.issuperset(tag))
        total += log_sum([0.0, -odds])
        return {form: math.exp(score - total) for form, score in zip(forms, scores)}

    def write(self, cells: Sequence[FormQuery], width: int, floor: float) -> list[Options]:
        """A quicker `choose` for the many cells of whole tables, by the first two transducers alone."""
        cells = list(map(_decomposed_cell, cells))
        chances = self.transducers[0].write(cells, width, floor)
        doubtful = [k for k, forms in enumerate(chances) if max(forms.values()) < 1 - floor]
        for k, backward in zip(doubtful, self.transducers[1].write([cells[k] for k in doubtful], width, floor)):
            forms = list(chances[k] | backward)
            scores = list(map(mean_of_directions, _opinions(chances[k], forms), _opinions(backward, forms)))
            total = log_sum(scores)
            chances[k] = {form: math.exp(score - total) for form, score in zip(forms, scores)}
        return [_options(forms)[:width] for forms in chances]

    def log_probs(self, cells: Sequence[FormQuery], forms: Sequence[str]) -> list[float]:
        """What the first two transducers think of these forms."""
        cells, forms = list(map(_decomposed_cell, cells)), list(map(decompose, forms))
        return list(map(mean_of_directions, *(own.log_probs(cells, forms) for own in self.transducers[:2])))

    def morphs(self, lemma: str, tag: Tag, form: str) -> list[tuple[str, str]]:
        """The form's parts, each with the feature that it realises, or with `""` if it is stem."""
        example, exponents = (
            InflectedForm(decompose(lemma), tag, decompose(form)),
            self.transducers[-1].context.exponents,
        )
        assert exponents
        morphs = exponents.morphs(example.form, tag, self._endings.affixes([example])[0])
        return [(compose(text), feature) for text, feature in morphs]

    def to_state(self) -> State:
        exponents = self.transducers[-1].context.exponents
        return {
            "vowels": self.vowels,
            "endings": list(self._endings.endings),
            "exponents": exponents and exponents.to_state(),
            "transducers": [transducer.to_state() for transducer in self.transducers],
            "analyser": self._analyser.to_state(),
            "trigrams": sorted(self._trigrams),
        }

    @classmethod
    def from_state(cls, state: State, parts: Sequence[Sequence[Table]]) -> "TransducerEnsemble":
        endings = CitationEndings((tuple(part), ending) for part, ending in state["endings"])
        plain = TransducerContext(_decomposed_tables(parts), state["vowels"], endings)
        by_feature = plain._replace(exponents=Exponents.from_state(state["exponents"], state["vowels"]))
        contexts = zip(state["transducers"], (plain, plain, by_feature, by_feature), strict=True)
        transducers = [Transducer.from_state(own, context) for own, context in contexts]
        return cls(transducers, TagAnalyser.from_state(state["analyser"]), state["trigrams"])


def mean_of_directions(forward: float, backward: float) -> float:
    return (1 - HYPER.backward_share) * forward + HYPER.backward_share * backward


def _forms_to_show(size: float) -> float:
    return min(HYPER.epochs * size + 1000, HYPER.shown_per_root * math.sqrt(size), HYPER.max_shown)


def _spread_over_tags(sample: Sequence[InflectedForm], endings: CitationEndings) -> list[InflectedForm]:
    """One form of each tag, then a second of each, and so on. Those with very long affixes are left out."""
    sizes = [max(len(own.prefix), len(own.suffix)) for own in endings.affixes(sample)]
    by_tag: dict[Tag, list[InflectedForm]] = {}
    for example, size in zip(sample, sizes):
        if size <= HYPER.longest_affix:
            by_tag.setdefault(example.tag, []).append(example)
    spread = filter(None, chain(*zip_longest(*by_tag.values())))
    return list(spread)[: HYPER.exponent_forms] or [sample[0]]


def _opinions(proposed: dict[str, float], forms: Iterable[str]) -> list[float]:
    """A transducer's log probability of each form. Those that it did not propose are the least likely."""
    most = min(1 - sum(proposed.values()), *proposed.values())
    unproposed = max(HYPER.unproposed_share * most, HYPER.least_probability)
    return [math.log(max(proposed.get(form, 0.0), unproposed)) for form in forms]


def _options(chances: dict[str, float]) -> Options:
    composed: dict[str, float] = {}
    for form, chance in zip(map(compose, chances), chances.values()):
        composed[form] = composed.get(form, 0.0) + chance
    return sorted(composed.items(), key=lambda option: -option[1])


def _trigrams(word: str) -> set[str]:
    padded = f" {word} "
    return {padded[start : start + 3] for start in range(len(word))}


def _decomposed_cell(cell: FormQuery) -> FormQuery:
    return FormQuery(decompose(cell.lemma), cell.tag, {tag: decompose(form) for tag, form in cell.known.items()})


def _decomposed_tables(parts: Sequence[Sequence[Table]]) -> list[list[Table]]:
    def decomposed(table: Table) -> Table:
        text = "".join([table.lemma, *table.forms.values()])
        if text.isascii() or decompose(text) == text:
            return table
        return Table(decompose(table.lemma), {tag: decompose(form) for tag, form in table.forms.items()}, table.weight)

    return [list(map(decomposed, tables)) for tables in parts]
