"""The slots of the training tables, grouped by part of speech, and how a tag that is asked for relates to them."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import Postfix

from ...text.tags import Tag, format_tag, word_class
from .hyperparameters import HYPER
from .tables import Table

_KINDRED = [{"V", "AUX", "POS=VERB", "POS=AUX"}, {"POS=NOUN", "POS=PROPN"}]


class Part(NamedTuple):
    """A part of speech. `name` is its feature, if tags have one; `core` holds the slots of a whole table, if any."""

    name: Tag
    slots: tuple[Tag, ...]
    core: tuple[Tag, ...]
    tables: list[Table]

    def group_of(self, tag: Tag) -> tuple[Tag, ...]:
        """The slots that are predicted together with this one."""
        return self.core if tag in self.core else (tag,)


@lru_cache(maxsize=2**15)
def class_of(tag: Tag) -> Tag:
    """The part of speech. UniMorph's participles and converbs, `V.PTCP` and `V.CVB`, are forms of `V`."""
    return word_class(tuple(dict.fromkeys(feature.partition(".")[0] for feature in tag)))


def split_parts(tables: Sequence[Table]) -> list[Part]:
    """Tags that name no part of speech are grouped by the tables that they share, where tables are large enough."""
    shapes = Counter(tuple(table.forms) for table in tables)
    groups: dict[Tag, tuple[Tag, int]] = {tag: (class_of(tag), 0) for shape in shapes for tag in shape}
    nameless = [[tag for tag in shape if not groups[tag][0]] for shape in shapes]
    if sum(map(len, nameless)) >= 3 * sum(map(bool, nameless)) > 0:
        from scipy.cluster.hierarchy import DisjointSet

        linked = DisjointSet(tag for shape in nameless for tag in shape)
        for shape in nameless:
            for tag in shape:
                linked.merge(shape[0], tag)
        groups |= {tag: ((), number) for number, tags in enumerate(linked.subsets()) for tag in tags}
    members: dict[tuple[Tag, int], list[Table]] = {}
    places = {shape: dict.fromkeys(groups[tag] for tag in shape) for shape in shapes}
    for table in tables:
        for group in (own := places[tuple(table.forms)]):
            forms = table.forms if len(own) == 1 else {t: f for t, f in table.forms.items() if groups[t] == group}
            members.setdefault(group, []).append(table._replace(forms=forms))
    return [_part(name, own_tables) for (name, _), own_tables in members.items()]


def _part(name: Tag, tables: list[Table]) -> Part:
    slots = tuple(dict.fromkeys(tag for table in tables for tag in table.forms))
    shapes = Counter(frozenset(table.forms) for table in tables if len(table.forms) >= max(2, len(slots) / 2))
    core = max(shapes, key=lambda shape: shapes[shape] * len(shape) ** 2, default=frozenset())
    whole = len(core) * sum(count for shape, count in shapes.items() if shape >= core)
    enough = whole >= HYPER.core_share * sum(len(table.forms) for table in tables)
    return Part(name, slots, tuple(tag for tag in slots if enough and tag in core), tables)


def _attribute(feature: str) -> str:
    return feature.partition("=")[0] if "=" in feature else ""


def _are_kindred(one: Tag, other: Tag) -> bool:
    """Whether two parts of speech are the same, or as close as a verb and an auxiliary."""
    return one == other or any(group.issuperset(one + other) for group in _KINDRED)


def _is_verbal(name: Tag) -> bool:
    return _KINDRED[0].issuperset(name)


def _subclass_of(tag: Tag) -> Tag:
    """The part of speech as it is written, so that `V.PTCP` is not `V`."""
    return tuple(feature for feature in tag if class_of((feature,)))


class Slots:
    """The tags of the training tables.

    Args:
        parts: The parts of speech.
        names: Spells slots as training did.
        aliases: Gives the commonest slot that a treebank's own tag, such as `VBD`, means.
        open_tagset: Whether tags beyond the slots are expected where forms are scattered. Else, as in format 1, any tag
            that a slot contains is partial, and a new part of speech has no forms.
    """

    def __init__(
        self, parts: Sequence[Part], names: Mapping[Tag, str], aliases: Mapping[str, Tag], open_tagset: bool = True
    ) -> None:
        self.parts = parts
        self.names = names
        self.aliases = aliases
        self.open_tagset = open_tagset
        self._part_of = {tag: part for part in parts for tag in part.slots}
        self._part_named = {part.name: part for part in parts if part.name}
        self._counts = Counter(tag for part in parts for table in part.tables for tag in table.forms)
        self._features = {feature for tag in self._counts for feature in tag}
        self._attributes = set(map(_attribute, self._features)) - {""}
        self._scattered = [part for part in parts if open_tagset and part.name and len(part.core) < 3]
        self._whole = lru_cache(maxsize=2**12)(self._as_whole)

    def __contains__(self, tag: Tag) -> bool:
        return tag in self._part_of

    def name(self, tag: Tag) -> str:
        return self.names.get(tag) or format_tag(tag)

    def part_of(self, tag: Tag) -> Part:
        part = self._part_of.get(tag) or self._part_named.get(class_of(tag))
        return part or self._part_of[self._nearest(tag, self._related(tag))]

    def serves(self, part: Part, tag: Tag) -> bool:
        """Whether a word of this part of speech has forms with this tag."""
        name = self.part_of(tag).name
        return _are_kindred(part.name, name) if self.open_tagset else part.name == name

    def named(self, pos: str) -> list[Part]:
        """The parts that `N`, `NOUN` or `POS=NOUN` names."""
        return [part for part in self.parts if any(pos in (f, f.partition("=")[2]) for f in part.name)]

    def resolve(
        self,
        wanted: Tag,
        context: Tag = (),
        parts: Callable[[], Sequence[Part]] = tuple,
        attested: Collection[Tag] = (),
    ) -> Tag | None:
        """Find the tag to generate. Attributes that training never had are ignored; new values are not.

        Args:
            wanted: The features that were asked for.
            context: A token's own features, which complete a partial tag. Else its commonest slot does.
            parts: Gives the parts of speech to look in for that slot, the likeliest first.
            attested: The slots in which training saw the lemma. One that fits the request is preferred.

        Returns:
            A slot or a new combination of features, or None if `wanted` is foreign.
        """
        if wanted in self._part_of and not context:
            return wanted
        wanted = tuple(sorted({f for feature in wanted for f in self.aliases.get(feature, (feature,))}))
        if whole := self._whole(wanted):
            return whole
        tag = self._complete(wanted, context, parts)
        if tag and self.open_tagset and tag not in attested:
            return self._attested_instead(tag, wanted, context, attested) or tag
        return tag

    def _as_whole(self, wanted: Tag) -> Tag | None:
        """Scattered forms show only some of a language's tags, so one that looks like theirs is taken as it stands.

        `N;NOM;SG` is not a part of `N;NOM;SG;PSS3S` if there is a peer such as `N;DAT;SG`, which is no longer.
        """
        if not self._scattered or not class_of(wanted) or any("=" in feature for feature in wanted):
            return None
        if class_of(wanted) not in self._part_named:
            wanted = self._in_other_part(wanted)
        known = tuple(feature for feature in wanted if feature in self._features)
        if 2 * len({*known, *_subclass_of(wanted)}) <= len(wanted):
            return None
        if known in self._part_of:
            return known
        part = self._part_named.get(class_of(wanted))
        if not part or not any(part is own for own in self._scattered):
            return None
        missing = min(map(len, filter(set(wanted).issubset, part.slots)), default=len(wanted)) - len(wanted)
        features = set(wanted).difference(_subclass_of(wanted))
        has_peer = any(len(slot) <= len(wanted) and not features.isdisjoint(slot) for slot in part.slots)
        return wanted if not missing or (has_peer and missing <= HYPER.most_optional) else None

    def _in_other_part(self, wanted: Tag) -> Tag:
        """The same features in a known part of speech that has them: a numeral is declined as a noun. Else `()`."""
        features = {feature for feature in wanted if not class_of((feature,))}
        slots = [
            slot
            for part in self._scattered
            if _is_verbal(part.name) == _is_verbal(class_of(wanted))
            for slot in part.slots
            if features.intersection(slot) or (not features and slot == part.name)
        ]
        if not slots:
            return ()
        nearest = min(slots, key=lambda slot: (len(features.symmetric_difference(slot)), -self._counts[slot]))
        return tuple(sorted(features.union(_subclass_of(nearest))))

    def _attested_instead(self, tag: Tag, wanted: Tag, context: Tag, attested: Iterable[Tag]) -> Tag | None:
        """A seen slot of the lemma with all the features of `tag` that were asked for, or kept from the token."""
        needed = set(tag).intersection([*wanted, *context]).difference(class_of(tag))
        if not all("=" in feature for feature in tag):
            return None
        fitting = [slot for slot in attested if needed.issubset(slot) and _are_kindred(class_of(slot), class_of(tag))]
        return self._nearest(tag, fitting) if fitting else None

    def _complete(self, wanted: Tag, context: Tag, parts: Callable[[], Sequence[Part]]) -> Tag | None:
        if class_of(wanted) and any(part.name for part in self.parts) and not self._related(wanted):
            return None
        known = tuple(feature for feature in wanted if feature in self._features)
        foreign = [feature for feature in wanted if feature not in self._features]
        if any(_attribute(feature) in self._attributes for feature in foreign):
            return None
        if len(known) <= sum("=" not in feature for feature in foreign) or not (related := self._related(known)):
            return None
        given = set(map(_attribute, known))
        kept = [f for f in context if f in self._features and (_attribute(f) not in given or "=" not in f)]
        if not class_of(known) and class_of(tuple(kept)):
            related = [tag for tag in related if class_of(tag) == class_of(tuple(kept))]
        if holding := [tag for tag in related if set(known) <= set(tag)]:
            preferred = ([tag for tag in holding if self._part_of[tag] is part] for part in parts())
            slot = self._nearest((*known, *kept), next(filter(None, preferred), holding))
            own = {_attribute(feature): feature for feature in kept if "=" in feature}
            return tuple(sorted(own.get(_attribute(feature), feature) for feature in slot))
        if not set(known) <= {feature for tag in related for feature in tag} and not class_of(known):
            return None
        return tuple(sorted({*known, *(feature for feature in kept if "=" in feature)}))

    def _related(self, tag: Tag) -> list[Tag]:
        name = class_of(tag)
        return [slot for slot, part in self._part_of.items() if not name or part.name == name]

    def _nearest(self, features: Tag, slots: Iterable[Tag]) -> Tag:
        wanted = set(features)
        return max(slots, key=lambda slot: (len(wanted.intersection(slot)), wanted == set(slot), self._counts[slot]))


class LexicalFeatures:
    """Attributes such as a noun's gender, which vary between lemmas, but far less than by chance within one."""

    def __init__(self, part: Part) -> None:
        self._slots = part.slots
        uses: dict[str, dict[str, Counter[str]]] = {}
        for lemma, forms, _ in (table for table in part.tables if table.weight >= 1):
            for feature in (feature for tag in forms for feature in tag if "=" in feature):
                uses.setdefault(feature.partition("=")[0], {}).setdefault(lemma, Counter())[feature] += 1
        self._values = {
            attribute: {lemma: own.most_common(1)[0][0] for lemma, own in lemmas.items()}
            for attribute, lemmas in uses.items()
            if _is_lexical(list(lemmas.values()))
        }

    def slots(self, lemma: str, tags: Iterable[Tag]) -> list[Tag]:
        """The part's slots with the lemma's own values: the first in `tags`, or those of lemmas that end alike."""
        if not self._values:
            return list(self._slots)
        given = [feature for tag in tags for feature in tag]
        own = {
            attribute: next((f for f in given if f.startswith(attribute + "=")), "") or _by_ending(lemma, values)
            for attribute, values in self._values.items()
        }
        return list(dict.fromkeys(tuple(own.get(f.partition("=")[0], f) for f in slot) for slot in self._slots))


def _is_lexical(lemmas: list[Counter[str]]) -> bool:
    """By chance, n forms agree with probability sum over values of share ** n."""
    totals = Counter(feature for own in lemmas for feature in own.elements())
    shares = [count / totals.total() for count in totals.values()]
    expected = sum(1 - sum(share ** own.total() for share in shares) for own in lemmas)
    return (
        expected >= HYPER.lexical_evidence
        and sum(len(own) > 1 for own in lemmas) <= HYPER.lexical_exceptions * expected
    )


def _by_ending(lemma: str, values: dict[str, str]) -> str:
    small = lemma.lower()
    votes = Counter((Postfix.similarity(small, other), value) for other, value in values.items())
    return max(votes, key=lambda vote: (vote[0], votes[vote]))[1]
