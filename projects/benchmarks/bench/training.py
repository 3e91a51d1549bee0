"""What all tasks share: the clock, and training a pipeline as a user would."""

import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import fmean
from typing import Any

import spacy
from spacy.language import Language
from spacy.training import Example

from .results import Figures


@contextmanager
def clock(figures: Figures, key: str) -> Iterator[None]:
    """Add the block's CPU seconds to `figures[key]`."""
    start = time.process_time()
    yield
    figures[key] = figures.get(key, 0) + time.process_time() - start


def percent(hits: Iterable[bool]) -> float:
    return 100 * fmean(hits)


def blank(lang: str) -> Language:
    """Tokens are given, so no language needs its own tokenizer's packages. One that spaCy lacks is `xx`."""
    try:
        spacy.util.get_lang_class(lang)
    except ImportError:
        lang = "xx"
    return spacy.blank(lang, config={"nlp": {"tokenizer": {"@tokenizers": "spacy.Tokenizer.v1"}}})


def fit(
    lang: str,
    pipes: list[str],
    config: dict[str, Any] | None = None,
    corpus: Callable[[Language], list[Example]] | None = None,
    **inputs: Any,
) -> tuple[Any, Figures]:
    """The pipeline, saved and loaded again, with what it cost. Every pipe gets the same `config` and `inputs`."""
    nlp = blank(lang)
    examples = corpus(nlp) if corpus else []
    costs: Figures = {}
    for name in pipes:
        pipe: Any = nlp.add_pipe(name, config=config or {})
        with clock(costs, "train_s"):
            pipe.initialize(lambda: examples, nlp=nlp, **inputs)
    return reloaded(nlp, costs), costs


def reloaded(nlp: Language, costs: Figures) -> Language:
    with tempfile.TemporaryDirectory() as folder:
        nlp.to_disk(folder)
        costs["disk_mb"] = sum(path.stat().st_size for path in Path(folder).rglob("*") if path.is_file()) / 2**20
        with clock(costs, "load_s"):
            return spacy.load(folder)
