"""What each morph of a word is: a root, an affix, a link or a separator; and which stem changes hide its spelling."""

from collections import Counter, defaultdict
from collections.abc import Callable, Container, Sequence
from typing import NamedTuple

from ...rules.listing import RuleRow
from ...state import State
from .hyperparameters import HYPER

_MIN_USES = 2
_EXAMPLES = 3


class Morph(NamedTuple):
    """One morph of an analysed word."""

    text: str
    """As it stands in the word."""
    kind: str
    """`root`, `prefix`, `suffix`, `link`, `number` or `separator`."""
    base: str
    """In small letters, and before any stem change."""
    change: str = ""
    """`doubled p`, `deleted e`, `y to i`, or nothing."""

    def __str__(self) -> str:
        return _name(self.base, self.kind)


class Analysis(NamedTuple):
    """A word's morphs. It prints as `stopped: stop, -ed, doubled p`."""

    word: str
    morphs: tuple[Morph, ...]

    @property
    def roots(self) -> list[str]:
        """The roots, as they are before stem changes."""
        return [morph.base for morph in self.morphs if morph.kind == "root"]

    @property
    def root(self) -> str:
        """The first root, or the word itself if it has none."""
        return next(iter(self.roots), self.word)

    @property
    def affixes(self) -> list[str]:
        """The prefixes, suffixes and links, written as `un-`, `-ed` and `-s-`."""
        return [str(morph) for morph in self.morphs if morph.kind in ("prefix", "suffix", "link")]

    @property
    def changes(self) -> list[str]:
        """The stem changes, such as `doubled p`."""
        return [morph.change for morph in self.morphs if morph.change]

    def __str__(self) -> str:
        parts = [str(morph) for morph in self.morphs if morph.kind != "separator"]
        return f"{self.word}: {', '.join(parts + self.changes)}"


def _name(morph: str, kind: str) -> str:
    return {"prefix": f"{morph}-", "suffix": f"-{morph}", "link": f"-{morph}-"}.get(kind, morph)


def _has_letters(morph: str) -> bool:
    return any(letter.isalpha() or letter == "'" for letter in morph)


class MorphInventory:
    """The morphs of a sample of segmented words. A word's rarest morph is its root, whichever method cut it."""

    def __init__(self, uses: dict[str, int], rooted: dict[str, int], rules: list[RuleRow]) -> None:
        self.uses = uses
        self.rooted = rooted
        self.rules = rules

    @classmethod
    def fit(cls, sample: Sequence[list[str]], words: Container[str]) -> "MorphInventory":
        inventory = cls(dict(Counter(morph for morphs in sample for morph in morphs)), {}, [])
        inventory.rooted = dict(Counter(morphs[inventory._main_root(morphs)] for morphs in sample))
        examples = defaultdict(list)
        for morphs in sample:
            for morph, kind in zip(morphs, inventory.kinds(morphs, words)):
                if kind in ("prefix", "suffix", "link"):
                    examples[morph, kind].append(morphs)
        text = "".join("\n" + "".join(morphs) for morphs in sample)
        for (morph, kind), found in examples.items():
            if len(found) >= _MIN_USES:
                chances = max(text.count("\n" + morph if kind == "prefix" else morph), len(found))
                shown = tuple(map(" ".join, found[:_EXAMPLES]))
                inventory.rules.append(RuleRow(_name(morph, kind), len(found) / chances, len(found), shown))
        inventory.rules.sort(key=lambda row: (-row.uses, row.rule))
        return inventory

    def _main_root(self, morphs: Sequence[str]) -> int:
        """Among morphs that are used about equally seldom, the longest."""
        return min(range(len(morphs)), key=lambda i: (self.uses.get(morphs[i], 0) + 1) / len(morphs[i]) ** 2)

    def kinds(self, morphs: Sequence[str], words: Container[str]) -> list[str]:
        kinds: list[str] = []
        for index, morph in enumerate([*morphs, ""]):
            if not _has_letters(morph):
                kinds += self._kinds_in_piece(morphs[len(kinds) : index], words, kinds[-1:] == ["number"])
                kinds.append("number" if morph[:1].isdigit() else "separator")
        return kinds[:-1]

    def _kinds_in_piece(self, morphs: Sequence[str], words: Container[str], after_number: bool) -> list[str]:
        if after_number or not morphs:
            return ["suffix"] * len(morphs)
        main = self._main_root(morphs)
        is_root = [index == main or self._is_root(morph, words) for index, morph in enumerate(morphs)]
        first = is_root.index(True)
        kinds = ["root" if root else "prefix" if index < first else "suffix" for index, root in enumerate(is_root)]
        for index in range(first + 1, len(morphs) - 1):
            if is_root[index + 1] and not is_root[index] and len(morphs[index]) <= 2:
                kinds[index] = "link"
        return kinds

    def _is_root(self, morph: str, words: Container[str]) -> bool:
        ratio = HYPER.affix_ratio if len(morph) > 3 else 2
        return len(morph) > 2 and morph in words and self.uses.get(morph, 0) < ratio * (self.rooted.get(morph, 0) + 1)

    def without(self, banned: Container[str], morphs: list[str], words: Container[str]) -> list[str]:
        """The morphs, with each banned affix joined to its neighbour on the side of the root."""
        for index, (morph, kind) in enumerate(zip(morphs, self.kinds(morphs, words))):
            if kind != "root" and _name(morph, kind) in banned:
                at = index if kind == "prefix" else index - 1
                return self.without(banned, [*morphs[:at], morphs[at] + morphs[at + 1], *morphs[at + 2 :]], words)
        return morphs

    def analyze(
        self, texts: Sequence[str], morphs: Sequence[str], words: Container[str], base: Callable[[str, str], str]
    ) -> Analysis:
        """`texts` are the `morphs` as the word spells them; `base(stem, suffix)` undoes a stem change."""
        kinds, result, stem = self.kinds(morphs, words), [], ""
        for index, (text, morph, kind) in enumerate(zip(texts, morphs, kinds)):
            stem = stem + morph if kind == "suffix" and stem else morph if kind == "root" else ""
            whole = base(stem, morphs[index + 1]) if stem and kinds[index + 1 : index + 2] == ["suffix"] else stem
            spelled = whole[len(stem) - len(morph) :] if whole != stem else morph
            result.append(Morph(text, kind, spelled or morph, _describe_change(whole, stem)))
        return Analysis("".join(texts), tuple(result))

    def to_state(self) -> State:
        return {"uses": self.uses, "rooted": self.rooted, "rules": self.rules}

    @classmethod
    def from_state(cls, state: State) -> "MorphInventory":
        rules = [RuleRow(rule, share, uses, tuple(examples)) for rule, share, uses, examples in state["rules"]]
        return cls(dict(state["uses"]), dict(state["rooted"]), rules)


def _describe_change(base: str, stem: str) -> str:
    if len(base) != len(stem):
        return f"deleted {base[-1]}" if len(base) > len(stem) else f"doubled {stem[-1]}"
    return "" if base == stem else f"{base[-1]} to {stem[-1]}"
