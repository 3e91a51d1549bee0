"""The `spacy_wwm.Tokenizer.v1` tokenizer."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from spacy.attrs import NORM, ORTH, intify_attrs
from spacy.language import Language
from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import registry

from ..data.records import Source, TrainingData
from ..errors import SettingError
from ..ml.cache import Cache
from ..progress import logger
from ..state import State
from ..text.case import compose
from ..text.tags import TagLike, parse_tag
from .holder import GetExamples, ModelHolder
from .lexemes import quicken
from .special_cases import SpecialCases, words_of_exception

if TYPE_CHECKING:
    from ..learners.tokenization.model import TokenizerModel

_NORMS = ("NORM",)
"""The tag under which a special case's norms stand among the exceptions."""


class Tokenizer(ModelHolder["TokenizerModel"]):
    """Cuts text into tokens and sentences as a treebank does. Until it is trained, it cuts as spaCy does.

    On a multi-word token that its words do not spell, `._.wwm_words` lists them. Where they do, they are tokens, and
    `._.wwm_multiword` on the first has the whole text and their number.

    Args:
        nlp: The pipeline, which gives the vocabulary and the language.
        sentences: Mark the starts of sentences. Without, they are left to a parser or a sentence recognizer.
    """

    factory = "wwm_tokenizer"
    needs = "a treebank, with the spaces between its tokens"

    def __init__(self, nlp: Language, sentences: bool = True) -> None:
        super().__init__(nlp, "tokenizer")
        quicken(self.vocab)
        self.sentences = sentences
        self._language = type(nlp)
        self._helpers: Cache[str, Any] = Cache()

    def initialize(
        self, get_examples: GetExamples | None = None, *, nlp: Language | None = None, corrections: Source = None
    ) -> None:
        """Learn from the examples that have sentences or tags. With none of those, the tokenizer stays as it is.

        Args:
            get_examples: Gives the treebank, best through `spacy_wwm.Corpus.v1`, which keeps multi-word tokens.
            nlp: The pipeline, as spaCy passes it.
            corrections: A file of exceptions and bans, or its rows.
        """
        from ..data.corrections import read_corrections
        from ..data.examples import read_surface

        self.check_config(nlp)
        rows = [] if corrections is None else read_corrections(corrections, self.lang)
        if sentences := read_surface(get_examples() if get_examples else ()):
            self.refit(TrainingData(surface=sentences))
        elif self._learner is None:
            logger.info("The tokenizer has no treebank to learn from, and cuts as spaCy's does")
        if rows:
            self._correct(rows, strict=False)

    @property
    def is_trained(self) -> bool:
        """Whether it has learned from a treebank."""
        return self._learner is not None

    def fit(self, data: TrainingData) -> "TokenizerModel":
        from ..learners.tokenization.train import train

        exceptions = self._language.Defaults.tokenizer_exceptions or {}
        return train(data.surface, sorted(text for text, tokens in exceptions.items() if len(tokens) == 1))

    def restore(self, state: State) -> "TokenizerModel":
        from ..learners.tokenization.model import TokenizerModel

        return TokenizerModel.from_state(state)

    def changed(self) -> None:
        super().changed()
        self._helpers.clear()

    def _how_to_train(self) -> str:
        return f"Run `spacy train`, or call `nlp.tokenizer.initialize(...)` with {self.needs}."

    # Corrections

    def check_exception(self, word: str, value: str, tag: TagLike) -> None:
        super().check_exception(word, value, tag)
        if parse_tag(tag):
            raise SettingError(f"the tokenizer does not see tags: give the exception for {word!r} without one")
        if word != word.strip() or not word.replace("\u00a0", " ").replace("\u200c", "").isprintable():
            raise SettingError(f"the exception for {word!r} has white space at an end, or a control character")

    def add_special_case(self, string: str, substrings: Sequence[Mapping[Any, str]]) -> None:
        """`add_exception`, as spaCy's tokenizer takes it.

        Args:
            string: The text to cut in a fixed way.
            substrings: A dict for each token, with its `ORTH` and perhaps its `NORM`. They must spell `string`.
        """
        tokens = [intify_attrs(dict(token), _do_deprecated=False) for token in substrings]
        orths = [token.get(ORTH, "") for token in tokens]
        if "".join(orths) != string or not all(orths) or any(token.keys() - {ORTH, NORM} for token in tokens):
            raise SettingError(f"the special case for {string!r} needs tokens that spell it, with only ORTH and NORM")
        self.add_exception(string, " ".join(orths))
        if any(NORM in token for token in tokens):
            self.corrections.add(string, "\t".join(token.get(NORM, "") for token in tokens), _NORMS)

    def add_exception(self, word: str, value: str, tag: TagLike = None) -> None:
        """Always cut `word` into the words of `value`, which spaces part: `add_exception("zur", "zu der")`.

        A word that is its own value stays whole. One in small letters holds in any letter case.
        """
        super().add_exception(word, value, tag)
        self.corrections.remove(word, _NORMS)

    def remove_exception(self, word: str, tag: TagLike = None) -> None:
        """Undo an `add_exception` or an `add_special_case`."""
        super().remove_exception(word, tag)
        self.corrections.remove(word, _NORMS)

    # Running

    def __call__(self, text: str) -> Doc:
        """The Doc of a text, which `doc.text` gives back exactly."""
        from ..learners.tokenization.protected import protected_spans
        from .doc_builder import build_doc

        if self._learner is None:
            return self._untrained(text)
        fixed = protected_spans(text)
        cases = list(self._helper("cases", self._special_cases).find(text)) if self.corrections.exceptions else []
        if cases:
            cases, fixed = _without_overlaps(cases, fixed)
        tokens = self._learner.tokenize(text, fixed)
        numbers = {start: n for n, start in enumerate(tokens.starts)} if cases else {}
        tokens.words.update((numbers[start], words) for start, _, _, words in cases if words[1:] and start in numbers)
        doc = build_doc(self.vocab, text, tokens, self.sentences)
        for start, end, case, _ in cases:
            self._set_norms(doc.char_span(start, end) or (), case)
        return doc

    def pipe(self, texts: Iterable[str], batch_size: int = 1000) -> Iterator[Doc]:
        """The Doc of each text."""
        return map(self, texts)

    def score(self, examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
        """spaCy's own `token_acc`, `token_p`, `token_r` and `token_f`."""
        return Scorer.score_tokenization(examples)

    def _set_norms(self, tokens: Iterable[Any], case: str) -> None:
        for token, norm in zip(tokens, self._norms(case)):
            if norm:
                token.norm_ = norm

    def _norms(self, case: str) -> list[str]:
        return self.corrections.exceptions[case].get(_NORMS, "").split("\t")

    def _helper(self, name: str, make: Callable[[], Any]) -> Any:
        """What follows from the corrections, made on first use."""
        return self._helpers.lookup([name], lambda _: [make()])[0]

    def _cases(self) -> dict[str, list[str]]:
        return {text: words_of_exception(text, values[()]) for text, values in self.corrections.exceptions.items()}

    def _special_cases(self) -> SpecialCases:
        return SpecialCases(self._cases(), self.learner.is_spaced)

    def _untrained(self, text: str) -> Doc:
        from ..data.tokenizing import tokenize

        return tokenize(self._helper("spacy", self._spacy_tokenizer), text)

    def _spacy_tokenizer(self) -> Any:
        """It gets the exceptions that it can take: those whose words spell them."""
        tokenizer: Any = self._language(self.vocab).tokenizer
        for text, words in self._cases().items() if hasattr(tokenizer, "add_special_case") else ():
            if compose("".join(words)) == text:
                norms = [*self._norms(text), *[""] * len(words)]
                tokens = [{ORTH: word, NORM: norm} if norm else {ORTH: word} for word, norm in zip(words, norms)]
                tokenizer.add_special_case(text, tokens)
        return tokenizer


def _without_overlaps(cases: list[Any], protected: list[tuple[int, int]]) -> tuple[list[Any], list[tuple[int, int]]]:
    """The special cases that hold, and all fixed spans. Of two spans that overlap, the first or longer one wins."""
    spans: list[Any] = []
    for span in sorted([*cases, *protected], key=lambda span: (span[0], -span[1])):
        if not spans or spans[-1][1] <= span[0]:
            spans.append(span)
    return [span for span in spans if len(span) > 2], [span[:2] for span in spans]


@registry.tokenizers("spacy_wwm.Tokenizer.v1")
def make_tokenizer(sentences: bool = True) -> Callable[[Language], Tokenizer]:
    """What `[nlp.tokenizer]` names in a config."""
    return lambda nlp: Tokenizer(nlp, sentences)
