"""Learning from bare words: predicting new ones, and pairing words with lemmas (Janicki 2015, sections 6.1 and 6.2)."""

from itertools import chain, islice
from pathlib import Path

from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import extractOne
from spacy.tokens import Doc

from spacy_wwm.data.lists import read_words

from .corpora import read_treebank
from .results import Figures
from .training import fit, percent

LEXICON_SIZE = 50_000


def expansion(lang: str, words: Path, method: str) -> Figures:
    """Double the lexicon of the commonest words. A new word is real if the whole list has it, or simplemma does."""
    from simplemma import is_known

    counts = read_words(words, lang).counts
    given = dict(islice(sorted(counts.items(), key=lambda item: -item[1]), LEXICON_SIZE))
    nlp, costs = fit(lang, ["wwm_lexicon"], {"method": method}, words=given)
    new = dict.fromkeys(word for word, *_ in nlp.get_pipe("wwm_lexicon").expand(len(given)))
    real = [word not in given and (word in counts or is_known(word, lang)) for word in new]
    real += [False] * (len(given) - len(real))
    return {"precision_first_fifth": percent(real[: max(1, len(real) // 5)]), "precision": percent(real)} | costs


def pairing(lang: str, train: Path, dev: Path, test: Path, known: str, method: str) -> Figures:
    """The system gets all three files' words and, apart from them, the lemmas of `all` three or of `training`."""
    parts = [open_class_types(path) for path in (train, dev, test)]
    gold = parts[-1]
    lemmas = sorted({lemma for part in parts[: None if known == "all" else 1] for lemma in chain(*part.values())})
    costs: Figures = {}
    if method == "nearest":
        guesses = [extractOne(word, lemmas, scorer=Levenshtein.distance)[0] for word in gold]
    else:
        nlp, costs = fit(lang, ["wwm_lemmatizer"], {"method": method}, words=sorted({*chain(*parts)}), lemmas=lemmas)
        guesses = [doc[0].lemma_ for doc in nlp.pipe(Doc(nlp.vocab, [word]) for word in gold)]
    return {"lemma": percent(guess in right for guess, right in zip(guesses, gold.values()))} | costs


def open_class_types(path: Path) -> dict[str, set[str]]:
    """Each alphabetic noun, verb, adjective and adverb with its lemmas, in small letters and without compound marks."""
    types: dict[str, set[str]] = {}
    for form, lemma, upos, _ in chain(*read_treebank(path)):
        lemma = lemma.replace("#", "")
        if upos in ("NOUN", "VERB", "ADJ", "ADV") and form.isalpha() and lemma.isalpha():
            types.setdefault(form.lower(), set()).add(lemma.lower())
    return types
