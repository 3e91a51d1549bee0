"""New words, lemmas from unpaired lists, and lemmas and tags by insertion (Janicki 2015, sections 6.1 and 6.2)."""

from itertools import chain, islice
from pathlib import Path

from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import extractOne
from spacy.tokens import Doc

from spacy_wwm.data.lists import read_words
from spacy_wwm.papers.janicki2015.generative import WholeWordModel
from spacy_wwm.papers.janicki2015.unsupervised import learn_lemmas
from spacy_wwm.text.tags import Tag, token_tag, word_class

from .corpora import read_treebank
from .results import Figures
from .training import clock, fit, percent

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


def insertion(train: Path, dev: Path, test: Path, known: str, supervised: bool) -> Figures:
    """The paper's tables 1 and 2: the lemma and the tag of each test entry that training lacks, by word insertion.

    Unless it is `supervised`, the model gets the training forms and lemmas unpaired. It knows the lemmas of `all`
    entries, or those of `training`. The components do not tag by insertion, so this runs the paper's model itself.
    """
    seen = dict.fromkeys(open_class_entries(train) + open_class_entries(dev))
    new = [entry for entry in open_class_entries(test) if entry not in seen]
    costs: Figures = {}
    with clock(costs, "train_s"):
        if supervised:
            model = WholeWordModel.fit(seen)
        else:
            lemmas = list(dict.fromkeys((lemma, word_class(tag)) for lemma, _, tag in seen))
            _, model = learn_lemmas(list(dict.fromkeys((form, tag) for _, form, tag in seen)), lemmas, None)
    if known == "all":
        model.add_bases((lemma, word_class(tag)) for lemma, _, tag in new)

    def insert(form: str, tag: Tag) -> tuple[str, Tag]:
        derivations = model.derivations(form, tag)
        return (derivations[0].base, derivations[0].rule.tag) if derivations else (form, tag)

    pairs = [(insert(form, ()), (lemma, tag)) for lemma, form, tag in new]
    return costs | {
        "lemma": percent(guess[0] == gold[0] for guess, gold in pairs),
        "tag": percent(guess[1] == gold[1] for guess, gold in pairs),
        "lemma_and_tag": percent(guess == gold for guess, gold in pairs),
        "lemma_given_tag": percent(insert(form, tag)[0] == lemma for lemma, form, tag in new),
    }


def open_class_entries(path: Path) -> list[tuple[str, str, Tag]]:
    """(lemma, form, tag) of the alphabetic nouns, verbs, adjectives and adverbs, in small letters and each once."""
    entries = []
    for form, lemma, upos, feats in chain(*read_treebank(path)):
        lemma = lemma.replace("#", "")  # the joint of a Finnish compound
        if upos in ("NOUN", "VERB", "ADJ", "ADV") and form.isalpha() and lemma.isalpha():
            entries.append((lemma.lower(), form.lower(), token_tag(upos, feats.strip("_"), "")))
    return list(dict.fromkeys(entries))


def open_class_types(path: Path) -> dict[str, set[str]]:
    """The lemmas of each form among the `open_class_entries`."""
    types: dict[str, set[str]] = {}
    for lemma, form, _ in open_class_entries(path):
        types.setdefault(form, set()).add(lemma)
    return types
