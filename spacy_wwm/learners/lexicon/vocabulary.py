"""A word list as the model sees it: in small letters, the commonest word first."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from ...data.records import WordList
from ...rules.costs import Node, frequency_classes
from ...state import State
from ...text.case import Casing
from ...text.kinds import is_wordlike
from ...text.tags import Tag, parse_tag


@dataclass
class Vocabulary:
    """Words with their counts, their tags and their usual spellings."""

    casing: Casing
    has_counts: bool
    counts: dict[str, int] = field(default_factory=dict)
    tags: dict[str, list[Tag]] = field(default_factory=dict)
    """Of the words that have any."""
    spellings: dict[str, str] = field(default_factory=dict)
    """Of the words that are most often written with a capital."""

    @classmethod
    def of(cls, words: WordList, casing: Casing | None = None) -> "Vocabulary":
        """Numbers, punctuation and addresses are left out. Counts that are all the same are no counts."""
        vocabulary = cls(casing or Casing.detect(words.counts), len(set(words.counts.values())) > 1)
        vocabulary.add(words)
        vocabulary.counts = dict(sorted(vocabulary.counts.items(), key=lambda item: -item[1]))
        return vocabulary

    def add(self, words: WordList, count: int | None = None) -> list[Node]:
        """Add the words, with their own counts, or to a trained lexicon with `count`. Returns the new nodes."""
        new: list[Node] = []
        for spelling in sorted(filter(is_wordlike, words.counts), key=lambda w: (-words.counts[w], not w.islower())):
            word = self.casing.lower(spelling)
            old = self.tags_of(word)
            if not old and word != spelling:
                self.spellings[word] = spelling
            own = self.counts.get(word, 0)
            self.counts[word] = own + words.counts[spelling] if count is None else own or count
            given = [tag for tag in map(parse_tag, words.tags.get(spelling, ())) if tag]
            if given and (count is None or old != [()]):  # links to a word with no tag must stay valid
                self.tags[word] = list(dict.fromkeys([*filter(None, old), *given]))
            new += [(word, tag) for tag in self.tags_of(word) if tag not in old]
        return new

    def tags_of(self, word: str) -> list[Tag]:
        """`[()]` for a word with no tag, and nothing for one that is not listed."""
        return self.tags.get(word) or ([()] if word in self.counts else [])

    def nodes(self, words: Iterable[str] | None = None) -> list[Node]:
        return [(word, tag) for word in (self.counts if words is None else words) for tag in self.tags_of(word)]

    def classes(self) -> dict[str, int]:
        """Frequency classes; none without counts."""
        return frequency_classes(self.counts) if self.has_counts else {}

    def node_classes(self) -> np.ndarray:
        """The frequency class of each node, shape (nodes,)."""
        classes = frequency_classes(self.counts)
        return np.array([classes[word] for word, _ in self.nodes()])

    def spelling(self, word: str) -> str:
        return self.spellings.get(word, word)

    def to_state(self) -> State:
        return vars(self) | {"casing": self.casing.dotted}

    @classmethod
    def from_state(cls, state: State) -> "Vocabulary":
        tags = {word: list(map(tuple, tags)) for word, tags in state["tags"].items()}
        return cls(Casing(state["casing"]), state["has_counts"], state["counts"], tags, state["spellings"])
