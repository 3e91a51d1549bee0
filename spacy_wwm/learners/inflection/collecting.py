"""Training tables from the rows of table files and the tokens of a treebank."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from ...data.records import Sentence, Tables
from ...state import State
from ...text.case import Case, Casing, case_of
from ...text.kinds import is_wordlike
from ...text.normal_form import NormalForm
from ...text.tags import Tag, parse_tag, token_tag
from .hyperparameters import HYPER
from .tables import Table


@dataclass
class Collection:
    """All that training saw. A table holds each slot's commonest form, and `variants` the others.

    `names` spells the tags as the files did; `aliases` maps a treebank's own tags, as `VBD`, to their commonest slot,
    and `lemma_aliases` maps a lemma and such a tag to the slot in which the treebank has them most often.
    All text is composed, and `normal_form` is the one that the data had.
    """

    tables: Sequence[Table]
    variants: Mapping[tuple[str, Tag], Sequence[str]] = field(default_factory=dict)
    names: Mapping[Tag, str] = field(default_factory=dict)
    aliases: Mapping[str, Tag] = field(default_factory=dict)
    lemma_aliases: Mapping[tuple[str, str], Tag] = field(default_factory=dict)
    normal_form: NormalForm = NormalForm.COMPOSED

    @classmethod
    def gather(
        cls, rows: Tables, sentences: Sequence[Sentence] = (), corpus_form: NormalForm = NormalForm.COMPOSED
    ) -> "Collection":
        """Rows without a tag and tokens without a lemma or a tag teach nothing here, and are left out."""
        normal_form = NormalForm.commonest([rows.normal_form, corpus_form])
        spelled = [word for sentence in sentences if _is_table(sentence) for word in sentence]
        rows = Tables(
            [*rows.lemmas, *(word.lemma for word in spelled)],
            [*rows.forms, *(word.form for word in spelled)],
            [*rows.tags, *(word.xpos for word in spelled)],
        )
        sentences = [sentence for sentence in sentences if not _is_table(sentence)]
        tags = {text: parse_tag(text) for text in dict.fromkeys(rows.tags)}
        tokens = _count_tokens(sentences)
        tables: dict[str, dict[Tag, str]] = {}
        variants: dict[tuple[str, Tag], list[str]] = {}
        listed = zip(rows.lemmas, rows.forms, map(tags.__getitem__, rows.tags))
        for lemma, form, tag in chain(listed, _inflected(tokens)):
            is_variant = tag and tables.setdefault(lemma, {}).setdefault(tag, form) != form
            if is_variant and form not in (others := variants.setdefault((lemma, tag), [])):
                others.append(form)
        names = {tag: text for text, tag in reversed(tags.items())}
        aliases, lemma_aliases = _aliases(tokens, tables)
        gathered = [Table(lemma, forms) for lemma, forms in tables.items()]
        return cls(gathered, variants, names, aliases, lemma_aliases, normal_form)

    def to_state(self) -> State:
        tags = {tag: k for k, tag in enumerate(dict.fromkeys(tag for table in self.tables for tag in table.forms))}
        return {
            "tags": list(tags),
            "tables": [[lemma, [tags[t] for t in forms], [*forms.values()], w] for lemma, forms, w in self.tables],
            "variants": [[lemma, tag, forms] for (lemma, tag), forms in self.variants.items()],
            "names": list(self.names.items()),
            "aliases": self.aliases,
            "lemma_aliases": [[lemma, name, tags[tag]] for (lemma, name), tag in self.lemma_aliases.items()],
            "normal_form": self.normal_form.value,
        }

    @classmethod
    def from_state(cls, state: State) -> "Collection":
        tag_at = list(map(tuple, state["tags"])).__getitem__
        return cls(
            [Table(lemma, dict(zip(map(tag_at, tags), forms)), w) for lemma, tags, forms, w in state["tables"]],
            {(lemma, tuple(tag)): forms for lemma, tag, forms in state["variants"]},
            {tuple(tag): name for tag, name in state["names"]},
            {name: tuple(tag) for name, tag in state["aliases"].items()},
            {(lemma, name): tag_at(tag) for lemma, name, tag in state.get("lemma_aliases", ())},
            NormalForm(state.get("normal_form", NormalForm.COMPOSED)),
        )


def _is_table(sentence: Sentence) -> bool:
    """Whether it is a table dressed as an Example: the forms of one lemma, with their tags as written."""
    return all(word.lemma == sentence[0].lemma != "" and not word.pos and not word.morph for word in sentence)


class _WordType(NamedTuple):
    lemma: str
    form: str
    tag: Tag
    pos: str
    xpos: str


def _count_tokens(sentences: Sequence[Sentence]) -> Counter[_WordType]:
    """The words but for typing errors, in their lemma's letter case."""
    words = Counter(word for sentence in sentences for word in sentence if word.lemma and is_wordlike(word.form))
    casing = Casing.detect(word.form for word in words)
    has_features = any(parse_tag(word.morph) for word in words)
    counts: Counter[_WordType] = Counter()
    for word, count in words.items():
        tag = token_tag(word.pos, word.morph, "" if has_features else word.xpos)
        if "Typo=Yes" not in tag:
            form = word.form
            if case_of(word.lemma) in (Case.LOWER, Case.TITLE):
                form = casing.like(casing.lower(form), word.lemma)
            counts[_WordType(word.lemma, form, tag, word.pos, word.xpos)] += count
    return counts


def _inflected(tokens: Counter[_WordType]) -> Iterator[tuple[str, str, Tag]]:
    """The (lemma, form, tag) of the parts of speech that inflect, commonest first."""
    counts: Counter[tuple[str, str, Tag, str]] = Counter()
    for (lemma, form, tag, pos, _), count in tokens.items():
        counts[lemma, form, tag, pos] += count
    sizes, changed = Counter(pos for *_, pos in counts), Counter(pos for lemma, form, _, pos in counts if lemma != form)
    return (key[:3] for key, _ in counts.most_common() if changed[key[3]] >= HYPER.least_inflected * sizes[key[3]])


def _aliases(
    tokens: Counter[_WordType], tables: Mapping[str, Mapping[Tag, str]]
) -> tuple[dict[str, Tag], dict[tuple[str, str], Tag]]:
    """The slot of each XPOS tag that has the most word types, and that of each lemma's commonest form with it."""
    features = {feature for word in tokens for feature in word.tag}
    words = [word for word in tokens if word.xpos and word.xpos not in features]
    aliases: dict[str, Tag] = {}
    for (xpos, tag), _ in Counter((word.xpos, word.tag) for word in words).most_common():
        aliases.setdefault(xpos, tag)
    uses: Counter[tuple[str, str, str]] = Counter()
    for word in words:
        uses[word.lemma, word.form, word.xpos] += tokens[word]
    words.sort(key=lambda word: (uses[word.lemma, word.form, word.xpos], tokens[word]), reverse=True)
    lemma_aliases: dict[tuple[str, str], Tag] = {}
    for lemma, form, tag, _, xpos in words:
        if tables.get(lemma, {}).get(tag) == form:
            lemma_aliases.setdefault((lemma, xpos), tag)
    return aliases, lemma_aliases
