"""`spacy-wwm count`: text in, a word list out."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any

from spacy.util import minibatch
from typer import Option

from ..data.conllu import FORM
from ..data.tokenizing import tokenize
from ..errors import SettingError
from ..progress import track
from ..text.case import Casing, compose
from ..text.kinds import is_wordlike
from . import pipelines, shards
from .inputs import find_files, read_batches, size_of
from .options import Encoding, Inputs, Json, Lang, Output, Scheduler, Workers
from .output import as_json, encoded, meter, remark, say

_PIECES = 2**20
"""The distinct pieces of text that are held before they are tokenized."""


def count(
    files: Inputs = None,
    output: Output = None,
    lang: Lang = "xx",
    lower: Annotated[bool, Option("--lower", help="Count words in small letters.")] = False,
    min_count: Annotated[int, Option(min=1, metavar="N", help="Leave out words that are rarer.")] = 1,
    folder: Annotated[
        Path | None,
        Option("--shards", metavar="FOLDER", help="Keep each file's counts here. With Dask, by default OUTPUT.shards."),
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    encoding: Encoding = None,
    json: Json = False,
) -> None:
    """Count the words of text, as a list that `train` reads."""
    job, sources, cluster = CountJob(lang, encoding), find_files(files or ["-"]), shards.Cluster(workers, scheduler)
    _tokenizer(lang)
    if cluster and folder is None:
        if output in (None, "-"):
            raise SettingError("Workers need a place for each file's counts: give --output or --shards")
        folder = Path(f"{output}.shards")
    counts: Counter[str] = Counter()
    if folder is None:
        for source in track(sources, "Files"):
            counts.update(job.counts(source))
    else:
        planned = shards.plan(sources, folder, ".tsv")
        remark(shards.summary(shards.run(job, planned, cluster), folder))
        for shard in track(planned, "Adding up"):
            rows = (line.rpartition("\t") for line in shard.target.read_text(encoding="utf-8").split("\n")[:-1])
            counts.update({word: int(number) for word, _, number in rows})
    rows_kept = [row for row in _ranked(_lowered(counts) if lower else counts) if row[1] >= min_count]
    say((as_json({"word": word, "count": n}) if json else f"{word}\t{n}" for word, n in rows_kept), output)


@dataclass(frozen=True)
class CountJob:
    lang: str
    encoding: str | None

    def counts(self, source: Path) -> Counter[str]:
        def items() -> Iterator[Any]:
            with meter("Counting") as bar:
                for batch in read_batches(source, self.encoding):
                    yield from batch
                    bar.update(sum(map(size_of, batch)))

        return count_words(items(), self.lang)

    def __call__(self, source: Path) -> Iterable[bytes]:
        return [encoded(f"{word}\t{number}" for word, number in _ranked(self.counts(source)))]


def count_words(items: Iterable[Any], lang: str) -> Counter[str]:
    """The words of lines of text or of CoNLL-U sentences, without numbers, addresses and punctuation.

    Text is cut at white space first, so that the tokenizer sees each distinct piece once.
    """
    tokens: Counter[str] = Counter()
    pieces: Counter[str] = Counter()
    for item in items:
        if isinstance(item, str):
            pieces.update(item.split())
        else:
            tokens.update(row[FORM] for row in item.words)
        if len(pieces) > _PIECES:
            _tokenize(pieces, tokens, lang)
    _tokenize(pieces, tokens, lang)
    words: Counter[str] = Counter()
    for token, number in tokens.items():
        if is_wordlike(word := compose(token)):
            words[word] += number
    return words


def _tokenize(pieces: Counter[str], tokens: Counter[str], lang: str) -> None:
    """Move the counts of `pieces` to their tokens. Each is a Doc of its own, so that no neighbour changes its cuts."""
    nlp = _tokenizer(lang)
    with meter("Tokenizing", total=len(pieces)) as bar:
        for batch in minibatch(pieces.items(), 2**12):
            with nlp.memory_zone():
                for piece, number in batch:
                    for token in tokenize(nlp.tokenizer, compose(piece)):
                        tokens[token.text] += number
            bar.update(len(batch))
    pieces.clear()


_tokenizer = lru_cache(maxsize=1)(pipelines.blank)


def _lowered(counts: Counter[str]) -> Counter[str]:
    lower = Casing.detect(sorted(counts)).lower
    merged: Counter[str] = Counter()
    for word, number in counts.items():
        merged[lower(word)] += number
    return merged


def _ranked(counts: Counter[str]) -> list[tuple[str, int]]:
    return sorted(counts.items(), key=lambda row: (-row[1], row[0]))
