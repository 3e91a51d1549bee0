"""The slots of the training tables, grouped by part of speech, and how a tag that is asked for relates to them."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ...text.tags import Tag, format_tag, word_class
from .tables import Table

_CORE_SHARE = 0.05
"""The least share of a part's forms that must stand in whole tables, for those to be modelled as wholes."""


class Part(NamedTuple):
    """A part of speech. `name` is its feature, if tags have one; `core` holds the slots of a whole table, if any."""

    name: Tag
    slots: tuple[Tag, ...]
    core: tuple[Tag, ...]
    tables: list[Table]

    def group_of(self, tag: Tag) -> tuple[Tag, ...]:
        """The slots that are predicted together with this one."""
        return self.core if tag in self.core else (tag,)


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
    enough = whole >= _CORE_SHARE * sum(len(table.forms) for table in tables)
    return Part(name, slots, tuple(tag for tag in slots if enough and tag in core), tables)


def _attribute(feature: str) -> str:
    return feature.partition("=")[0] if "=" in feature else ""


class Slots:
    """`names` spells slots as training did. `aliases` gives the slot that a treebank's own tag, as `VBD`, means."""

    def __init__(self, parts: Sequence[Part], names: Mapping[Tag, str], aliases: Mapping[str, Tag]) -> None:
        self.parts = parts
        self.names = names
        self.aliases = aliases
        self._part_of = {tag: part for part in parts for tag in part.slots}
        self._counts = Counter(tag for part in parts for table in part.tables for tag in table.forms)
        self._features = {feature for tag in self._counts for feature in tag}
        self._attributes = set(map(_attribute, self._features)) - {""}

    def __contains__(self, tag: Tag) -> bool:
        return tag in self._part_of

    def name(self, tag: Tag) -> str:
        return self.names.get(tag) or format_tag(tag)

    def part_of(self, tag: Tag) -> Part:
        return self._part_of.get(tag) or self._part_of[self._nearest(tag, self._related(tag))]

    def named(self, pos: str) -> list[Part]:
        """The parts that `N`, `NOUN` or `POS=NOUN` names."""
        return [part for part in self.parts if any(pos in (f, f.partition("=")[2]) for f in part.name)]

    def resolve(self, wanted: Tag, context: Tag = (), parts: Sequence[Part] = ()) -> Tag | None:
        """The tag to generate: a slot, or a new combination of known features. None if `wanted` is foreign.

        A partial tag is completed from `context`, a token's own features, and else as its commonest slot is, in
        the first of `parts` that has one. Attributes that training never had are ignored; new values are not.
        """
        if wanted in self._part_of and not context:
            return wanted
        wanted = tuple(sorted({f for feature in wanted for f in self.aliases.get(feature, (feature,))}))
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
            preferred = ([tag for tag in holding if self._part_of[tag] is part] for part in parts)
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
