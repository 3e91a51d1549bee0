"""`wwm_lexicon`: word families and new words, learned from bare words."""

import math
import sys
from collections.abc import Iterable, Sequence
from itertools import islice, takewhile
from typing import TYPE_CHECKING, NamedTuple

from spacy.language import Language
from spacy.tokens import Doc

from ..data.records import Source, TrainingData
from ..errors import SettingError, check_choice
from ..limits import MAX_TOKEN_LENGTH
from ..state import State
from ..text.kinds import is_wordlike
from ..text.tags import Tag, TagLike, token_tag
from . import extensions
from .base import Component, GetExamples

if TYPE_CHECKING:
    from networkx import DiGraph

    from ..learners.lexicon.model import Lexicon, Link
    from ..papers.janicki2015.unsupervised import NewWord
    from ..rules.compounds import Compound
    from ..rules.costs import Node

_MAX_REACH = 10

extensions.declare("wwm_base")
extensions.declare("wwm_root")


class Step(NamedTuple):
    """`rule` derives `word` from `base`."""

    word: str
    base: str
    rule: str

    def __str__(self) -> str:
        return f"{self.word} from {self.base} by {self.rule}"


@Language.factory(
    "wwm_lexicon",
    assigns=["token._.wwm_base", "token._.wwm_root"],
    default_config={"method": "ranked", "max_affix": 5, "max_inner": 3, "max_rules": 10_000},
)
def make_lexicon(
    nlp: Language, name: str, method: str, max_affix: int, max_inner: int, max_rules: int
) -> "LexiconComponent":
    return LexiconComponent(nlp, name, method, max_affix, max_inner, max_rules)


class LexiconComponent(Component["Lexicon"]):
    """Groups words into families and predicts new words.

    It sets `token._.wwm_base` to the word that a token derives from, or None for a root, and `token._.wwm_root` to
    the root of its family.
    The value of an exception is the word's base, or the word itself for a root.

    Args:
        nlp: The pipeline.
        name: The component's name in it.
        method: `"ranked"` prefers short and common bases, and trains a ranker of new words on the list.
            `"generative"` is the method of Janicki (2015).
        max_affix: The letters that may differ at each end of two related words, from 1 to 10.
        max_inner: The letters that may differ in one place inside them, from 0 to 10.
        max_rules: How many of the commonest rules are considered.
    """

    factory = "wwm_lexicon"
    needs = "a corpus with text, or `words`, in which some words are related"

    def __init__(self, nlp: Language, name: str, method: str, max_affix: int, max_inner: int, max_rules: int) -> None:
        super().__init__(nlp, name)
        check_choice("method", method, ("ranked", "generative"))
        for setting, value, least in ("max_affix", max_affix, 1), ("max_inner", max_inner, 0):
            if not least <= value <= _MAX_REACH:
                raise SettingError(f"{setting} is {value}; choose a number from {least} to {_MAX_REACH}")
        if max_rules < 1:
            raise SettingError(f"max_rules is {max_rules}; choose 1 or more")
        self.method = method
        self.max_affix = max_affix
        self.max_inner = max_inner
        self.max_rules = max_rules

    def initialize(
        self,
        get_examples: GetExamples | None = None,
        *,
        nlp: Language | None = None,
        words: Source = None,
        corrections: Source = None,
    ) -> None:
        """Learn the families from the words of a corpus, of a list, or of both.

        Args:
            get_examples: Gives the corpus, if there is one.
            nlp: The pipeline.
            words: A word list, with or without counts and tags, as a path or as the data itself.
            corrections: Exceptions and banned rules.
        """
        self.learn(get_examples, nlp, corrections, words=words)

    def fit(self, data: TrainingData) -> "Lexicon":
        from ..learners.lexicon.train import train
        from ..learners.lexicon.vocabulary import Vocabulary
        from ..papers.janicki2015.fastss import EditLimits

        vocabulary = Vocabulary.of(data.vocabulary())
        if vocabulary.counts:
            lexicon = train(vocabulary, self.method, EditLimits(self.max_affix, self.max_inner), self.max_rules)
            if lexicon.rules():
                return lexicon
        raise self.nothing_to_learn()

    def known_words(self) -> Iterable[str]:
        return self.learner.vocabulary.counts

    def knows_spelling(self, word: str) -> bool:
        return self.learner.knows(word)

    def restore(self, state: State) -> "Lexicon":
        from ..learners.lexicon.model import Lexicon
        from ..storage.format1.lexicon import migrate

        if state["expander"] and isinstance(state["expander"]["network"], list):
            state = migrate(state)
        return Lexicon.from_state(state)

    def changed(self) -> None:
        super().changed()
        if (lexicon := self._learner) is not None:
            lower, tags_of = lexicon.vocabulary.casing.lower, lexicon.vocabulary.tags_of
            bases = {
                (lower(word), tag): lower(base)
                for word in self.corrections.exceptions
                for tag in tags_of(lower(word)) or [()]
                if (base := self.corrections.lookup(word, tag))
            }
            lexicon.set_exceptions(bases)

    def annotate(self, docs: Sequence[Doc]) -> None:
        tagged = bool(self.learner.vocabulary.tags or self.corrections.exceptions)
        keys = [
            (token.text, token_tag(token.pos_, str(token.morph), token.tag_, self.tag_scheme.layered) if tagged else ())
            for doc in docs
            for token in doc
        ]
        words = [key for key in keys if len(key[0]) <= MAX_TOKEN_LENGTH]
        found = iter(self.cache.lookup(words, lambda new: [self._base_and_root(*key) for key in new]))
        values = (next(found) if len(text) <= MAX_TOKEN_LENGTH else (None, text) for text, _ in keys)
        for doc in docs:
            own = list(islice(values, len(doc)))
            extensions.store(doc, "wwm_base", [base for base, _ in own])
            extensions.store(doc, "wwm_root", [root for _, root in own])

    def _base_and_root(self, text: str, tag: Tag) -> tuple[str | None, str]:
        node, chain = self._chain(text, tag)
        if chain:
            return self._spelling(chain[0].base, text), self._spelling(chain[-1].base, text)
        return None, self._spelling(node, text) if node[0] in self.learner.vocabulary.counts else text

    def _chain(self, text: str, tag: Tag) -> tuple["Node", list["Link"]]:
        from ..learners.lexicon.model import EXCEPTION, Link

        lexicon, word = self.learner, self.respell(text)
        lower = lexicon.vocabulary.casing.lower
        node = lexicon.node(lower(word), tag)
        if (base := self.corrections.lookup(word, tag)) is None:
            return node, lexicon.chain(node) if is_wordlike(word) else []
        if lower(base) == node[0]:
            return node, []
        link = Link(lexicon.node(lower(base)), EXCEPTION)
        return node, [link, *takewhile(lambda above: above.base != node, lexicon.chain(link.base))]

    def _spelling(self, node: "Node", like: str = "") -> str:
        """A listed word as it is most often written, and any other with the capitals of `like`."""
        vocabulary, word = self.learner.vocabulary, node[0]
        return vocabulary.spelling(word) if word in vocabulary.counts else vocabulary.casing.like(word, like)

    def explain(self, word: str, tag: TagLike = None) -> list[Step]:
        """The steps from the word up to its root. A root has none.

        Args:
            word: Any word, listed or not.
            tag: Chooses among its readings, if the lexicon was trained with tags.
        """
        _, chain = self._chain(word, self.tag_scheme.parse(tag))
        words = [word, *(self._spelling(link.base, word) for link in chain)]
        rules = [self.tag_scheme.rewrite(link.rule) for link in chain]
        return list(map(Step, words, words[1:], rules))

    def family(self, word: str, tag: TagLike = None) -> list[str]:
        """The words that share this word's root, the root first and each base before its words.

        Args:
            word: Any word, listed or not.
            tag: Chooses among its readings, if the lexicon was trained with tags.
        """
        return list(dict.fromkeys(self._spelling(node, word) for node in self._family(word, tag)))

    def _family(self, word: str, tag: TagLike) -> dict["Node", "Link | None"]:
        node, chain = self._chain(word, self.tag_scheme.parse(tag))
        path = [node, *(link.base for link in chain)]
        own = dict(zip(path, [*chain, None]))
        members = dict.fromkeys(member for top in reversed(path) for member in self.learner.descendants(top))
        return {member: own.get(member, self.learner.links.get(member)) for member in members}

    def compound(self, word: str) -> "Compound | None":
        """Split a word that joins two known words.

        Args:
            word: Any word, listed or not.

        Returns:
            (modifier, link, head) in small letters, or None.
        """
        lexicon = self.learner
        return lexicon.compound(lexicon.vocabulary.casing.lower(self.respell(word))) if is_wordlike(word) else None

    def expand(self, n: int | None = None, *, max_cost: float = math.inf) -> list["NewWord"]:
        """Predict words that the lexicon lacks. Give `n`, `max_cost` or both.

        Args:
            n: The most words to give.
            max_cost: The highest cost to allow. A cost is minus a log odds.

        Returns:
            (word, cost, base, rule) for each, the likeliest first.
        """
        if n is None and max_cost == math.inf:
            raise SettingError("expand needs the number of words `n`, or `max_cost`")
        if n is not None and n < 0:
            raise SettingError(f"n is {n}; choose 0 or more")
        if math.isnan(max_cost):
            raise SettingError("max_cost is not a number")
        vocabulary, found = self.learner.vocabulary, []
        for new in islice(self.learner.expand(max_cost), n and min(n, sys.maxsize)):
            base = vocabulary.spelling(new.base)
            word, rule = vocabulary.casing.like(new.word, base), self.tag_scheme.rewrite(new.rule)
            found.append(new._replace(word=word, base=base, rule=rule))
        return found

    def to_networkx(self, word: str | None = None, tag: TagLike = None) -> "DiGraph":
        """The families as a directed graph.

        Args:
            word: Give only this word's family.
            tag: Chooses among its readings, if the lexicon was trained with tags.

        Returns:
            A graph whose edges lead from base to word, and have the attribute `rule`. A node is a word, or
            (word, tag) where it has a tag. Its attribute `count` is 0 if it is not listed.
        """
        from networkx import DiGraph

        lexicon, graph = self.learner, DiGraph()
        links = dict.fromkeys(lexicon.vocabulary.nodes()) | lexicon.links if word is None else self._family(word, tag)

        def add(node: "Node") -> str | tuple[str, str]:
            text = self._spelling(node, word or "")
            name = (text, self.tag_scheme.name(node[1])) if node[1] else text
            graph.add_node(name, count=lexicon.vocabulary.counts.get(node[0], 0))
            return name

        for node, link in links.items():
            name = add(node)
            if link:
                graph.add_edge(add(link.base), name, rule=self.tag_scheme.rewrite(link.rule))
        return graph

    def add_words(self, words: Source) -> None:
        """Put more words into their families, without retraining.

        Args:
            words: A word list, as in `initialize`.
        """
        from ..data.lists import read_words

        self.learner.add_words(read_words(words, self.lang))
        self.changed()
