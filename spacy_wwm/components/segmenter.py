"""The `wwm_segmenter` component."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from spacy.language import Language
from spacy.tokens import Doc

from ..data.records import Source, TrainingData
from ..errors import SettingError
from ..learners.segmentation.hyperparameters import SegmenterSettings
from ..learners.segmentation.spelling import can_cut, cuts_of, split_at
from ..limits import MAX_TOKEN_LENGTH
from ..state import State
from ..text.spelling import cut_as
from ..text.tags import TagLike, parse_tag
from . import extensions
from .base import Component, GetExamples, Scorer
from .segmenter_scoring import MORPHS, score_boundaries

if TYPE_CHECKING:
    from ..learners.segmentation.analysis import Analysis
    from ..learners.segmentation.model import Segmenter
    from ..papers.xu2018.paradigms import Paradigm

extensions.declare(MORPHS, list)


@Language.factory(
    "wwm_segmenter",
    assigns=[f"token._.{MORPHS}"],
    default_config={**asdict(SegmenterSettings()), "scorer": {"@scorers": "spacy_wwm.segmenter_scorer.v1"}},
    default_score_weights={"boundary_p": 0.0, "boundary_r": 0.0, "boundary_f": 1.0},
)
def make_segmenter(
    nlp: Language,
    name: str,
    method: str,
    stem_changes: bool,
    compounds: bool,
    pruning: bool,
    confidence: bool,
    max_suffixes: int,
    estimation: str,
    committee_size: int,
    seed: int,
    learn_boundary_prior: bool,
    scorer: Scorer | None,
) -> "SegmenterComponent":
    settings = SegmenterSettings(
        method,
        stem_changes,
        compounds,
        pruning,
        confidence,
        max_suffixes,
        estimation,
        committee_size,
        seed,
        learn_boundary_prior,
    )
    return SegmenterComponent(nlp, name, settings, scorer)


class SegmenterComponent(Component["Segmenter"]):
    """Cuts words into morphs, and sets `token._.wwm_morphs` to a list of them that joins to the token's text.

    The value of an exception is the word's morphs, parted by spaces. The factory's settings are these:

    Args:
        method: `"chains"`, the most accurate; `"parama"` (Xu et al. 2018); or `"promodes"` (Spiegler et al. 2010).
        stem_changes: ParaMA: allow deletion, substitution and doubling of a root's last letter.
        compounds: ParaMA: split words that are two roots.
        pruning: ParaMA: drop suffixes that no reliable paradigm supports.
        confidence: ParaMA: weigh each suffix by its confidence.
        max_suffixes: ParaMA: the number of candidate suffixes.
        estimation: Promodes: `"mle"`, from `segmentations` or else from a heuristic; `"em"`; or `"committee"`.
        committee_size: Promodes: the number of EM runs that vote.
        seed: Promodes: for EM's random starts.
        learn_boundary_prior: Promodes: let EM re-estimate the probability of a boundary at each position, as the paper
            does. It then hardly cuts.
        scorer: Gives `boundary_p`, `boundary_r` and `boundary_f`.
    """

    factory = "wwm_segmenter"
    needs = "a corpus, `words` or `segmentations`, with words of two letters or more"

    def __init__(
        self, nlp: Language, name: str, settings: SegmenterSettings, scorer: Scorer | None = score_boundaries
    ) -> None:
        super().__init__(nlp, name, scorer)
        self.settings = settings

    def initialize(
        self,
        get_examples: GetExamples | None = None,
        *,
        nlp: Language | None = None,
        words: Source = None,
        segmentations: Source = None,
        corrections: Source = None,
    ) -> None:
        """Learn from a corpus, a word list, segmented words, or any of them together.

        Args:
            get_examples: Gives the corpus, of which only the words are used.
            nlp: The pipeline.
            words: A word list, with or without counts, as a path or as the data itself.
            segmentations: Segmented words. They are always cut as given, and from 100 up they are learned from.
            corrections: Exceptions and banned affixes.
        """
        self.learn(get_examples, nlp, corrections, words=words, segmentations=segmentations)

    def fit(self, data: TrainingData) -> "Segmenter":
        from ..learners.segmentation.train import SegmentationData, train

        prepared = SegmentationData.prepare(data.vocabulary(), data.segmentations)
        if all(len(word) < 2 for word in prepared.counts):
            raise self.nothing_to_learn()
        return train(prepared, self.settings)

    def known_words(self) -> Iterable[str]:
        return self.learner.counts

    def knows_spelling(self, word: str) -> bool:
        return self.learner.knows(word)

    def restore(self, state: State) -> "Segmenter":
        from ..learners.segmentation.model import Segmenter
        from ..storage.format1.segmentation import migrate

        return Segmenter.from_state(migrate(state))

    def annotate(self, docs: Sequence[Doc]) -> None:
        found = iter(self._morphs([token.text for doc in docs for token in doc]))
        for doc in docs:
            extensions.store(doc, MORPHS, [next(found) for _ in range(len(doc))])

    def segment(self, word: str) -> list[str]:
        """Cut a word into morphs.

        Args:
            word: Any word, seen or not.

        Returns:
            Morphs that join to the word exactly.
        """
        return list(self._morphs([word])[0])

    def segment_all(self, words: Iterable[str]) -> list[list[str]]:
        """`segment` for many words, and far faster than one by one.

        Args:
            words: Any words.

        Returns:
            The morphs of each.
        """
        return list(map(list, self._morphs(list(words))))

    def analyze(self, word: str) -> "Analysis":
        """Name a word's roots and affixes, as they are before stem changes.

        Args:
            word: Any word, seen or not.

        Returns:
            An analysis that prints as `stopped: stop, -ed, doubled p`.
        """
        return self.learner.analyze(self.segment(word))

    def paradigms(self) -> list["Paradigm"]:
        """Sets of suffixes with their support and example roots, the best supported first."""
        return self.learner.paradigms()

    def _morphs(self, words: list[str]) -> list[tuple[str, ...]]:
        learner = self.learner
        if max(map(len, words), default=0) > MAX_TOKEN_LENGTH:
            found = iter(self._morphs([word for word in words if len(word) <= MAX_TOKEN_LENGTH]))
            return [next(found) if len(word) <= MAX_TOKEN_LENGTH else (word,) for word in words]
        return self.cache.lookup(words, lambda new: self._compute(learner, new))

    def _compute(self, learner: "Segmenter", words: list[str]) -> list[tuple[str, ...]]:
        forms = list(map(self.respell, words))
        return [
            tuple(cut_as(word, split_at(form, self._exception(form, learner, cuts)))) if word else ()
            for word, form, cuts in zip(words, forms, learner.cuts(forms))
        ]

    def _exception(self, word: str, learner: "Segmenter", default: list[int]) -> list[int]:
        """An exception in small letters holds for the word in any case."""
        if not self.corrections.exceptions:
            return default
        value = self.corrections.lookup(word) or self.corrections.lookup(learner.casing.lower(word))
        return cuts_of(value.split()) if value else default

    def check_exception(self, word: str, value: str, tag: TagLike) -> None:
        super().check_exception(word, value, tag)
        if parse_tag(tag):
            raise SettingError(f"{self.name} does not see tags: give the exception for {word!r} without one")
        morphs = value.split()
        if "".join(morphs) != word:
            raise SettingError(f"the morphs {value!r} do not spell {word!r}; part them by spaces, as in 'walk ed'")
        if not all(can_cut(word, cut) for cut in cuts_of(morphs)):
            raise SettingError(f"the morphs {value!r} part a letter from its combining mark")

    def add_words(self, words: Source) -> None:
        """Extend the word list in which stems are looked up, without retraining.

        Args:
            words: A word list, as in `initialize`.
        """
        from ..data.lists import read_words

        self.learner.add_words(read_words(words, self.lang))
        self.changed()

    def export_words(self, path: str | Path) -> None:
        """Write the model's word list as `count word` lines, for Morfessor and Morpho Challenge.

        Args:
            path: The file to write.
        """
        from ..data.morfessor import write_words

        write_words(path, self.learner.counts)

    def export_segmentations(self, path: str | Path, words: Source = None, format: str = "challenge") -> None:
        """Write segmented words to a file.

        Args:
            path: The file to write.
            words: A word list, as in `initialize`. By default the model's own.
            format: `"challenge"` for `word<TAB>morph morph`, or `"morfessor"` for `count morph + morph`.
        """
        from ..data.lists import read_words
        from ..data.morfessor import write_segmentations

        counts = self.learner.counts if words is None else read_words(words, self.lang).counts
        write_segmentations(path, zip(self._morphs(list(counts)), counts.values()), format)
