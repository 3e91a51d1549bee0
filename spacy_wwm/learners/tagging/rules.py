"""The lexicon as rules that a person can read and ban."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from ...rules.index import MatchCounter
from ...rules.listing import RuleRow
from ...rules.pattern import Change, Rule
from .lexicon import TaggedLexicon

LONGEST_ENDING = 4
_EXAMPLES = 3


class TagRules:
    """Rules of two kinds, each of which suggests a tag for the words that fit its right side.

    `/X/ -> /Xs/ TAG`  derives a word from a lemma. Productivity: the share of the lemmas that fit which it applies to.
    `/Xing/ TAG`       is an ending. Productivity: the share of the words that end so which have the tag.
    """

    def __init__(self, lexicon: TaggedLexicon) -> None:
        self.rows: list[RuleRow] = []
        self.meanings: dict[str, tuple[Change, int]] = {}
        for name, change, tag, chances, examples in *_derivations(lexicon), *_endings(lexicon):
            self.rows.append(RuleRow(name, min(len(examples) / chances, 1), len(examples), (*examples[:_EXAMPLES],)))
            self.meanings[name] = change, tag
        self.rows.sort(key=lambda row: -row.uses)


_Found = Iterator[tuple[str, Change, int, int, list[str]]]


def _derivations(lexicon: TaggedLexicon) -> _Found:
    uses: dict[tuple[Change, int], dict[str, None]] = defaultdict(dict)
    lemmas: dict[int, set[str]] = defaultdict(set)
    for form, lemma, tag, change in lexicon.entries:
        if change is not None:
            uses[change, tag][f"{lemma} -> {lexicon.casing.lower(form)}"] = None
            lemmas[int(lexicon.kinds[tag])].add(lemma)
    chances = {kind: MatchCounter(words) for kind, words in lemmas.items()}
    for (change, tag), pairs in uses.items():
        fitting = max(chances[int(lexicon.kinds[tag])](change), 1)
        yield str(Rule(change, (), lexicon.tagset.tags[tag])), change, tag, fitting, list(pairs)


def _endings(lexicon: TaggedLexicon) -> _Found:
    """An ending suggests a tag that two words and a third of its words have, unless a shorter one does as well."""
    shares: dict[tuple[str, int], float] = {}
    tags: dict[str, dict[int, None]] = defaultdict(dict)
    for entry in lexicon.entries:
        tags[lexicon.casing.lower(entry.form)][entry.tag] = None
    for size in range(1, LONGEST_ENDING + 1):
        words = [word for word in tags if len(word) > size and word[-size:].isalpha()]
        totals = Counter(word[-size:] for word in words)
        tagged: dict[tuple[str, int], list[str]] = defaultdict(list)
        for word in words:
            for tag in tags[word]:
                tagged[word[-size:], tag].append(word)
        for (ending, tag), examples in tagged.items():
            share = len(examples) / totals[ending]
            shorter = max((shares.get((ending[start:], tag), 0) for start in range(1, size)), default=0)
            if len(examples) > 1 and share >= max(1 / 3, shorter + 0.1):
                shares[ending, tag] = share
                change = Change(old_end=ending, new_end=ending)
                yield f"/X{ending}/ {lexicon.tagset.names[tag]}", change, tag, totals[ending], examples
