"""Accuracy on words that training saw and on words that it did not, with the errors counted."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from heapq import nsmallest
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc

from ..components.seen import has_slot, has_word, lemma_test
from ..data.examples import read_examples, read_surface
from ..data.records import Segmentations, SurfaceToken, Tables, Word
from ..learners.inflection.collecting import Collection
from ..learners.segmentation.spelling import closest_cuts, cuts_of
from ..progress import track
from ..text.case import compose
from ..text.tags import format_tag
from .annotator import Annotator
from .material import Material
from .pipelines import components, short
from .text_scores import text_scores

GROUPS = ("all", "seen", "unseen")
TEXT_PREFIX = "text_"
_FIELDS = {"lemma": "lemma", "upos": "pos", "xpos": "xpos", "feats": "morph"}
_ATTRIBUTES = {"lemma": "lemma", "upos": "pos", "xpos": "tag", "feats": "morph"}


@dataclass
class Share:
    """`right / total`, kept apart for seen and unseen words."""

    name: str
    right: Counter[str] = field(default_factory=Counter)
    total: Counter[str] = field(default_factory=Counter)
    errors: Counter[tuple[str, str, str, bool]] = field(default_factory=Counter)

    def add(self, seen: bool, right: int, total: int = 1) -> None:
        for group in "all", "seen" if seen else "unseen":
            self.right[group] += right
            self.total[group] += total

    def judge(self, word: str, seen: bool, got: str, accepted: Sequence[str]) -> bool:
        self.add(seen, right := got in accepted)
        if not right:
            self.errors[word, accepted[0], got, seen] += 1
        return right

    def of(self, group: str) -> float | None:
        return self.right[group] / self.total[group] if self.total[group] else None

    def commonest(self, count: int) -> list[tuple[tuple[str, str, str, bool], int]]:
        """Among errors that are as common, the lemmas or words take turns, so that one table does not fill the list."""
        turns: Counter[str] = Counter()
        ranks = {}
        for error, times in self.errors.items():
            turns[lemma := error[0].partition(" ")[0]] += 1
            ranks[error] = -times, turns[lemma]
        return nsmallest(count, self.errors.items(), key=lambda item: ranks[item[0]])

    def to_json(self, errors: int) -> dict[str, Any]:
        record: dict[str, Any] = {group: {"score": self.of(group), "count": self.total[group]} for group in GROUPS}
        if errors:
            keys = ("word", "expected", "got", "seen", "count")
            record["errors"] = [dict(zip(keys, (*error, n))) for error, n in self.commonest(errors)]
        return record


def score(nlp: Language, answers: Material) -> list[Share]:
    """All that both the pipeline gives and the answers hold. Tags of a scheme that it never saw are not scored."""
    shares = [*_on_corpus(nlp, answers)] if answers.corpus else _on_forms(nlp, answers.tables)
    shares += _on_text(nlp, answers)
    if inflectors := components(nlp, "inflector", "paradigms"):
        sentences = [] if any(answers.tables.tags) else read_examples(answers.corpus)
        gold = Collection.gather(answers.tables, sentences)
        shares += [share for pipe in inflectors for share in _on_tables(pipe, gold)]
    for pipe in components(nlp, "segmenter")[-1:]:
        shares += _on_segmentations(pipe, answers.segmentations)
    return [share for share in shares if share.total["all"]]


def _seen_test(nlp: Language, lemmas: bool) -> Callable[[str], bool]:
    """Whether training saw a form: as the component that is scored remembers it, or failing that, the other."""
    pipes = components(nlp, *(("tag_guesser", "lemmatizer") if lemmas else ("lemmatizer", "tag_guesser")))
    return cache(lambda word: bool(pipes) and has_word(pipes[-1], word))


def _on_corpus(nlp: Language, answers: Material) -> Iterator[Share]:
    """The pipeline gets the corpus's own tokens and sentences, and nothing else."""
    docs = list(track(nlp.pipe(example.predicted for example in answers.corpus), "Scoring", len(answers.corpus)))
    for name, attribute in _ATTRIBUTES.items():
        share, is_seen, agrees = Share(name), _seen_test(nlp, name == "lemma"), False
        if any(doc.has_annotation(attribute.upper()) for doc in docs):
            for doc, example in zip(docs, answers.corpus):
                gold = example.reference
                for word, expected, got in zip(
                    _column(gold, "orth"), _column(gold, attribute), _column(doc, attribute)
                ):
                    if expected and word.strip() and (expected != "_" or name == "feats" or word == "_"):
                        agrees |= share.judge(word, is_seen(word), got, [expected])
        if agrees or name != "xpos":
            yield share


def _on_text(nlp: Language, answers: Material) -> Iterator[Share]:
    """The pipeline gets the corpus as running text, a paragraph a line. Each score is an F1, over both sides' items."""
    gold = [list(map(_composed, sentence)) for sentence in read_surface(answers.corpus)]
    if not gold or not components(nlp, "tag_guesser", "lemmatizer"):
        return
    lines = "".join(token.text + token.space for sentence in gold for token in sentence).split("\n")
    system = [sentence.surface() for sentence in Annotator(nlp).sentences_of(lines)]
    for name, (hits, total) in text_scores(gold, system).items():
        column = _FIELDS.get(name, "form")
        if all(any(getattr(w, column) for s in side for token in s for w in token.words) for side in (gold, system)):
            yield Share(TEXT_PREFIX + name, Counter(all=2 * hits), Counter(all=total))


def _composed(token: SurfaceToken) -> SurfaceToken:
    words = tuple(Word(*map(compose, word)) for word in token.words)
    return SurfaceToken(" ".join(compose(token.text).split()), token.space, words)


def _column(doc: Doc, attribute: str) -> list[str]:
    strings = doc.vocab.strings
    return [compose(strings[int(key)]) for key in doc.to_array([attribute.upper()]).ravel().tolist()]


def _on_forms(nlp: Language, tables: Tables) -> list[Share]:
    """Each form once, out of context. Any lemma or tag that the tables give it is right."""
    lemmas: dict[str, list[str]] = {}
    tags: dict[str, list[str]] = {}
    for lemma, form, tag in tables:
        lemmas.setdefault(form, []).append(lemma)
        if tag:
            tags.setdefault(form, []).append(tag)
    by_lemma, by_tag = Share("lemma"), Share("tag")
    if components(nlp, "lemmatizer"):
        is_seen = _seen_test(nlp, lemmas=True)
        for form, doc in zip(lemmas, nlp.pipe(Doc(nlp.vocab, [form]) for form in track(lemmas, "Scoring lemmas"))):
            by_lemma.judge(form, is_seen(form), doc[0].lemma_, lemmas[form])
    for pipe in components(nlp, "tag_guesser")[-1:]:
        tags = {form: [pipe.tag_scheme.name(pipe.tag_scheme.parse(tag)) for tag in own] for form, own in tags.items()}
        if not set(pipe.labels).isdisjoint(tag for options in tags.values() for tag in options):
            for form in track(tags, "Scoring tags"):
                by_tag.judge(form, has_word(pipe, form), pipe.guess(form)[0][0], tags[form])
    return [by_lemma, by_tag]


def _on_tables(pipe: Any, gold: Collection) -> list[Share]:
    """Forms and whole tables. A lemma is seen if training had any form of it."""
    forms, tables = Share(f"{short(pipe.name)}_form"), Share(f"{short(pipe.name)}_table")
    cells = [(lemma, tag) for lemma, slots, _ in gold.tables for tag in slots]
    if not any(has_slot(pipe, tag) for _, tag in cells):
        return []
    guesses, is_seen = iter(pipe.inflect_all(cells)), lemma_test(pipe)
    for lemma, slots, _ in gold.tables:
        seen, whole = is_seen(lemma), True
        for tag, form in slots.items():
            asked = f"{lemma} {gold.names.get(tag) or format_tag(tag)}"
            right = [form, *gold.variants.get((lemma, tag), ())]
            whole &= forms.judge(asked, seen, compose(next(guesses) or ""), right)
        tables.add(seen, whole)
    return [forms, tables]


def _on_segmentations(pipe: Any, gold: Segmentations) -> list[Share]:
    """Whole words, and cuts against each word's closest analysis. A word is seen if it is in the model's list."""
    words, precision, recall, f1 = map(Share, ("segmentation", "boundary_p", "boundary_r", "boundary_f"))
    for (word, analyses), morphs in zip(gold.items(), pipe.segment_all(gold)):
        seen, cuts = has_word(pipe, word), set(cuts_of(morphs))
        words.judge(word, seen, " ".join(morphs), list(map(" ".join, analyses)))
        true = closest_cuts(analyses, cuts)
        hits = len(true & cuts)
        precision.add(seen, hits, len(cuts))
        recall.add(seen, hits, len(true))
        f1.add(seen, 2 * hits, len(cuts) + len(true))
    return [words, precision, recall, f1]
