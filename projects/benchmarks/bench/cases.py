"""Every case that a folder of data allows. A case is one system, trained once and scored on one test set."""

from collections.abc import Iterator
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

CURVE_PARTS = (8, 4, 2)
SEEDS = (50, 100)
SHORT_LISTS = (0, 5000)
PEERS = ("spaCy", "Stanza", "UDPipe", "simplemma", "Morfessor", "nearest lemma")
BOTH = ["wwm_tag_guesser", "wwm_lemmatizer"]

# Xu et al. (2018) choose their switches by language.
PARAMA = {
    "en": {"max_suffixes": 70},
    "tr": {"max_suffixes": 150, "pruning": False, "compounds": False},
    "fi": {"max_suffixes": 150, "stem_changes": False},
}


@dataclass
class Case:
    """`task` is the `module:function` of this package that takes `args`; `needs` is a module that may be missing."""

    group: str
    data: str
    system: str
    task: str
    args: dict[str, Any]
    needs: str | None = None

    @property
    def name(self) -> str:
        return f"{self.group}/{self.data}/{self.system}"

    @property
    def is_peer(self) -> bool:
        return self.system.startswith(PEERS)


def find_cases(root: Path, spacy_epochs: int) -> list[Case]:
    """A folder's name starts with its language, as in `de_gsd`. A case that lacks one of its files is left out."""
    cases: list[Case] = []
    for folder in sorted(root.glob("*/*/")):
        lang = folder.name.split("_")[0]
        words = _file(root / "wordlists", f"{lang}.tsv")
        match folder.parent.name:
            case "treebanks":
                cases += [*_treebank(folder, lang, words, spacy_epochs), *_pairing(folder, lang), *_speed(folder, lang)]
            case "ud212":
                files = {part: _file(folder, f"{part}.conllu") for part in ("train", "test")}
                cases.append(Case("raw_text", folder.name, "wwm", "text:accuracy", {"lang": lang, **files}))
            case "tables":
                cases += _tables(folder, lang, words)
            case "triples":
                cases += _triples(folder)
            case "segmentation":
                cases += _segmentation(folder, lang, words)
    for words in sorted(root.glob("wordlists/*.tsv*")):
        cases += _expansion(words)
    return [case for case in cases if all(map(Path.is_file, _paths(case)))]


def _paths(case: Case) -> list[Path]:
    return [value for value in case.args.values() if isinstance(value, Path)]


def _file(folder: Path, name: str) -> Path:
    return folder / name if (folder / name).exists() else folder / f"{name}.gz"


def _dictionaries(lang: str) -> Iterator[str]:
    """The installed packages that have a dictionary of the language."""
    if find_spec("simplemma"):
        from simplemma.strategies.dictionaries.dictionary_factory import SUPPORTED_LANGUAGES

        if lang in SUPPORTED_LANGUAGES:
            yield "simplemma"
    if find_spec("spacy_lookups_data"):
        import spacy_lookups_data

        if "lemma_lookup" in getattr(spacy_lookups_data, lang, {}):
            yield "spacy-lookups-data"


def _treebank(folder: Path, lang: str, words: Path, spacy_epochs: int) -> Iterator[Case]:
    train, dev, test = (_file(folder, f"{part}.conllu") for part in ("train", "dev", "test"))

    def case(system: str, runner: str, needs: str | None = None, part: int = 1, **settings: Any) -> Case:
        group, data = ("treebank", folder.name) if part == 1 else ("curve", f"{folder.name}, 1 in {part}")
        args = {"runner": runner, "lang": lang, "train": train, "test": test, "part": part, **settings}
        return Case(group, data, system, "treebanks:annotation", args, needs)

    for part in (*CURVE_PARTS, 1):
        yield case("wwm", "wwm", part=part, pipes=BOTH)
        yield case("UDPipe", "udpipe", "ufal.udpipe", part, dev=dev)
        yield case("UDPipe lemmatizer", "udpipe", "ufal.udpipe", part, dev=dev, lemmas_only=True)
        yield case(f"spaCy, {spacy_epochs} epochs", "spacy", part=part, dev=dev, epochs=spacy_epochs)
        if "simplemma" in _dictionaries(lang):  # it learns nothing, but the part decides which words are unseen
            yield case("simplemma", "simplemma", "simplemma", part)
    for system, method in ("wwm lemmatizer", "ranked"), ("generative", "generative"):
        yield case(system, "wwm", pipes=["wwm_lemmatizer"], config={"method": method})
        yield case(f"{system} + gold tags", "wwm", pipes=["wwm_lemmatizer"], config={"method": method}, gold_tags=True)
    yield case("wwm + words", "wwm", pipes=BOTH, words=words)
    for source in _dictionaries(lang):
        yield case(f"wwm + {source}", "wwm", pipes=BOTH, dictionary=source)
        yield case(f"wwm + words + {source}", "wwm", pipes=BOTH, dictionary=source, words=words)
        if source == "simplemma":
            yield case("wwm, no data", "wwm_without_data")


def _speed(folder: Path, lang: str) -> Iterator[Case]:
    files = {part: _file(folder, f"{part}.conllu") for part in ("train", "dev", "test")}
    for system, needs in ("wwm", None), ("spaCy", None), ("UDPipe", "ufal.udpipe"):
        yield Case("speed", folder.name, system, "text:speed", {"runner": system.lower(), "lang": lang, **files}, needs)


def _pairing(folder: Path, lang: str) -> Iterator[Case]:
    files = {part: _file(folder, f"{part}.conllu") for part in ("train", "dev", "test")}
    for known in "all", "training":
        for system, method in ("wwm", "ranked"), ("generative", "generative"), ("nearest lemma", "nearest"):
            args = {"lang": lang, "known": known, "method": method, **files}
            yield Case("pairing", f"{folder.name}, {known} lemmas", system, "lexicon:pairing", args)
        for system in "unsupervised", "supervised":
            args = {"known": known, "supervised": system == "supervised", **files}
            yield Case("insertion", f"{folder.name}, {known} lemmas", system, "lexicon:insertion", args)


def _expansion(words: Path) -> Iterator[Case]:
    lang = words.name.split(".")[0]
    if "simplemma" in _dictionaries(lang):
        for system, method in ("wwm", "ranked"), ("generative", "generative"):
            args = {"lang": lang, "words": words, "method": method}
            yield Case("expansion", lang, system, "lexicon:expansion", args, "simplemma")


def _tables(folder: Path, lang: str, words: Path) -> Iterator[Case]:
    files = {part: _file(folder, f"{part}.tsv") for part in ("train", "test")}
    systems: dict[str, dict[str, Any]] = {"wwm": {}, "wwm + words": {"words": words}}
    papers = {method: {"config": {"method": method}} for method in ("joint", "factored")}
    for system, args in (systems | papers).items():
        yield Case("inflection", folder.name, system, "inflection:inflection", files | args)
    for seeds in SEEDS:
        for system, extra in systems.items():
            args = {"lang": lang, "seeds": seeds, **files, **extra}
            yield Case("paradigms", f"{folder.name}, {seeds} seeds", system, "inflection:paradigms", args)
            paper, args = system.replace("wwm", "dreyer_eisner"), args | {"config": {"method": "dreyer_eisner"}}
            yield Case("paradigms", f"{folder.name}, {seeds} seeds", paper, "inflection:paradigms", args)


def _triples(folder: Path) -> Iterator[Case]:
    for part in "train-low", "train-medium", "train":
        for system, config in ("wwm", {}), ("wholeword", {"method": "wholeword"}):
            args = {"train": _file(folder, f"{part}.tsv"), "test": _file(folder, "test.tsv"), "config": config}
            yield Case("triples", f"{folder.name}, {part}", system, "inflection:inflection", args)


def _segmentation(folder: Path, lang: str, words: Path) -> Iterator[Case]:
    files = {"words": words, "gold": _file(folder, "gold.tsv")}
    configs = {
        "wwm": {},
        "parama": {"method": "parama", **PARAMA.get(lang, {})},
        "promodes": {"method": "promodes"},
        "promodes, EM": {"method": "promodes", "estimation": "em"},
        "promodes, committee": {"method": "promodes", "estimation": "committee"},
        "promodes, EM with eq 15": {"method": "promodes", "estimation": "em", "learn_boundary_prior": True},
    }
    for system, config in configs.items():
        args = {"lang": lang, "config": config, **files}
        yield Case("segmentation", folder.name, system, "segmentation:unsupervised", args)
    yield Case("segmentation", folder.name, "Morfessor", "segmentation:morfessor_baseline", files, "morfessor")
    for size in SHORT_LISTS:
        args = {"lang": lang, "size": size, **files}
        yield Case("few_words", f"{folder.name}, {size} more words", "wwm", "segmentation:few_words", args)
    args = {"lang": lang, "train": _file(folder, "train.tsv"), "test": _file(folder, "test.tsv")}
    listed = {"words": words} if words.exists() else {}
    yield Case("supervised", folder.name, "wwm", "segmentation:supervised", args | listed)
