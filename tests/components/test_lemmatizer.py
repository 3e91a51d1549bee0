import pickle
import random
import sys
import unicodedata
from pathlib import Path

import pytest
import spacy
from spacy.tokens import Doc
from spacy.training import Example

from spacy_wwm import DataError, NotTrainedError, SettingError
from spacy_wwm.components.readers import make_corpus
from spacy_wwm.data.records import Tables
from spacy_wwm.learners.lemmatization.hyperparameters import LemmatizerHyperparameters
from spacy_wwm.learners.lemmatization.readings import LemmaQuery
from spacy_wwm.learners.resources import DictionaryIndex
from spacy_wwm.text.tags import token_tag

DATA = Path(__file__).parents[2] / "examples" / "data"


def corpus(nlp, part="train"):
    return list(make_corpus(DATA / f"german_{part}.conllu")(nlp))


def trained(*sentences, lang="xx", config=None, **inputs):
    """From sentences of `form/lemma` or `form/lemma/POS` or `form/lemma//XPOS` tokens."""
    nlp = spacy.blank(lang)
    examples = []
    for sentence in sentences:
        words, lemmas, pos, tags = map(list, zip(*((token + "///").split("/")[:4] for token in sentence.split())))
        examples.append(Example(Doc(nlp.vocab, words), Doc(nlp.vocab, words, lemmas=lemmas, pos=pos, tags=tags)))
    nlp.add_pipe("wwm_lemmatizer", config=config or {}).initialize(lambda: examples, nlp=nlp, **inputs)
    return nlp


def lemmas(nlp, words, **annotations):
    return [token.lemma_ for token in nlp(Doc(nlp.vocab, words.split(" "), **annotations))]


@pytest.fixture(scope="module", params=["ranked", "generative"])
def either(request):
    nlp = spacy.blank("de")
    nlp.add_pipe("wwm_lemmatizer", config={"method": request.param})
    nlp.initialize(lambda: corpus(nlp))
    return nlp


@pytest.fixture(scope="module")
def german():
    nlp = spacy.blank("de")
    nlp.add_pipe("wwm_lemmatizer")
    nlp.initialize(lambda: corpus(nlp))
    return nlp


@pytest.fixture
def own(german):
    """A pipeline that a test may change."""
    return pickle.loads(pickle.dumps(german))


def test_it_overfits_and_generalizes(either):
    assert either.evaluate(corpus(either))["lemma_acc"] == 1
    scores = either.evaluate(corpus(either, "dev"))
    assert scores["lemma_acc"] > scores["lemma_acc_unknown"] > 0.5


def test_tags_help_with_new_words(german):
    examples = corpus(german, "dev")
    without = german.evaluate(examples)["lemma_acc_unknown"]
    for example in examples:
        example.predicted.from_array(["POS", "MORPH"], example.reference.to_array(["POS", "MORPH"]))
    assert german.evaluate(examples)["lemma_acc_unknown"] > max(without, 0.75)


def test_round_trips(either, tmp_path):
    text = "Gestern schmückten die Sängerinnen die runden Schlösser."
    either.to_disk(tmp_path)
    from_bytes = spacy.util.load_model_from_config(either.config).from_bytes(either.to_bytes())
    for copy in spacy.load(tmp_path), from_bytes, pickle.loads(pickle.dumps(either)):
        assert [t._.wwm_lemmas for t in copy(text)] == [t._.wwm_lemmas for t in either(text)]


def test_what_is_no_inflected_word_stays(either):
    words = ["1.234,50", "21.12.2026", "12:30", "https://example.org/Häuser", "katzen@example.org", "😀", "?!", "\n"]
    words += ["книги", "Βιβλία", "書籍", "en" * 50_000]
    assert [token.lemma_ for token in either(Doc(either.vocab, words))] == words


def test_lemmas_and_names_stay(german):
    words = "die Rechenzentrum Streaming Lukas Sabine Heft"
    assert lemmas(german, words)[1:] == words.split()[1:]


def test_capitals_give_the_usual_spelling(german):
    assert lemmas(german, "Kleine HÄUSER und KINDERBÜCHER . Häuser") == [
        "klein",
        "Haus",
        "und",
        "Kinderbuch",
        ".",
        "Haus",
    ]


def test_turkish_capitals():
    nlp = trained("ışıklar/ışık kızlar/kız iller/il ipler/ip kitaplar/kitap")
    assert lemmas(nlp, "IŞIKLAR İLLER . İpler") == ["ışık", "il", ".", "ip"]


def test_decomposed_words_get_the_same_lemma(either):
    text = "die Häuser und Schränke"
    assert lemmas(either, unicodedata.normalize("NFD", text)) == lemmas(either, text)


def test_compounds_follow_their_last_part(german):
    assert lemmas(german, "die Lastenfahrräder und Öko-Häuser")[1::2] == ["Lastenfahrrad", "Öko-Haus"]


def test_inflected_names_and_numbers_follow_the_corpus():
    nlp = trained("on/olla Norjassa/Norja Turussa/Turku Puolassa/Puola talossa/talo 1848-ban/1848 2001-ben/2001")
    assert lemmas(nlp, "on Ranskassa 1991-ben 1991") == ["olla", "Ranska", "1991", "1991"]


def test_joints_follow_the_corpus():
    firsts, lasts = ["koti", "kesä", "kirja", "kala", "meri"], ["talo", "kauppa", "loma", "juna"]
    pairs = [(a, b) for a in firsts for b in lasts][:-1]
    nlp = trained(" ".join([*(f"{a}{b}ssa/{a}#{b}" for a, b in pairs), *(f"{w}ssa/{w}" for w in [*lasts, "kirkko"])]))
    assert lemmas(nlp, "merijunassa koulussa kotitalossa") == ["meri#juna", "koulu", "koti#talo"]


SAW = "saw/see/VERB cut/cut/VERB cats/cat/NOUN dog/dog/NOUN law/law/NOUN jaw/jaw/NOUN walked/walk/VERB"


@pytest.mark.parametrize("training", [SAW, SAW + " saw/saw/NOUN"])
def test_ambiguous_forms_follow_the_tag(training):
    nlp = trained(training)
    assert lemmas(nlp, "saw saw", pos=["VERB", "NOUN"]) == ["see", "saw"]
    assert nlp.get_pipe("wwm_lemmatizer").analyze("saw", "NOUN")[0][:2] == ("saw", "POS=NOUN")


def test_a_tag_alone_serves_too():
    nlp = trained("saw/see//VBD saw/saw//NN walked/walk//VBD jumped/jump//VBD shed/shed//NN bed/bed//NN")
    assert lemmas(nlp, "saw saw sled talked", tags=["VBD", "NN", "NN", "VBD"]) == ["see", "saw", "sled", "talk"]


@pytest.mark.parametrize("tag", ["POS=NOUN|Number=Plur", {"Number": "Plur", "Case": "Gen", "POS": "NOUN"}, "N;PL"])
def test_partial_and_unseen_tags_back_off(german, tag):
    assert german.get_pipe("wwm_lemmatizer").analyze("Sängerinnen", tag)[0].lemma == "Sängerin"


def test_it_sums_over_the_guessed_tags():
    nlp = trained("saw/see/VERB saw/see/AUX saw/saw/NOUN")
    doc = Doc(nlp.vocab, ["saw"], pos=["NOUN"])
    doc[0]._.wwm_tags = [("POS=NOUN", 0.4), ("POS=VERB", 0.35), ("POS=AUX", 0.25)]
    assert nlp(doc)[0]._.wwm_lemmas == [("see", pytest.approx(0.6)), ("saw", pytest.approx(0.4))]


def test_results_do_not_depend_on_earlier_docs(own):
    texts = [example.text for example in corpus(own, "dev")] + ["Schränke", "SCHRÄNKE", "die Schränke"]
    together = [[t._.wwm_lemmas for t in doc] for doc in own.pipe(texts)]
    for text, expected in zip(texts, together):
        own.get_pipe("wwm_lemmatizer").cache.clear()
        assert [t._.wwm_lemmas for t in own(text)] == expected


@pytest.mark.parametrize(("overwrite", "expected"), [(False, ["mine", "cat"]), (True, ["see", "cat"])])
def test_overwrite(overwrite, expected):
    assert lemmas(trained(SAW, config={"overwrite": overwrite}), "saw cats", lemmas=["mine", ""]) == expected


def test_a_partly_annotated_corpus():
    nlp = trained("cats/cat dogs/dog/NOUN birds/ hats/_ runs//VERB cow/cow")
    assert lemmas(nlp, "birds hats cows") == ["bird", "hat", "cow"]


def test_analyses_are_a_ranked_distribution(either):
    analyses = either.get_pipe("wwm_lemmatizer").analyze("Sängerinnen", "POS=NOUN|Number=Plur")
    probabilities = [probability for _, _, probability in analyses]
    assert probabilities == sorted(probabilities, reverse=True)
    assert sum(probabilities) == pytest.approx(1, abs=0.02)
    assert analyses[0].lemma == "Sängerin"
    assert "Number=Plur" in analyses[0].tag


def test_explanations(either):
    explanation = either.get_pipe("wwm_lemmatizer").explain("Sängerinnen", "POS=NOUN|Number=Plur")
    assert (explanation.lemma, explanation.source, explanation.lemma_is_known) == ("Sängerin", "rules", False)
    assert explanation.rule in [row.rule for row in either.get_pipe("wwm_lemmatizer").rules()]
    assert all(part in str(explanation) for part in ["Sängerinnen -> Sängerin", "n/", explanation.examples[0], "new"])
    assert either.get_pipe("wwm_lemmatizer").explain("3.14").source == "unchanged"


def test_neighbours_stand_in_for_a_missing_tag():
    stems = [a + b + c for a in "bdgkp" for b in "aiu" for c in "lmn"]
    nlp = trained(*(f"is/be {s}ing/{s}" if n % 2 else f"the/the {s}ing/{s}ing" for n, s in enumerate(stems)))
    assert lemmas(nlp, "is tosing the tosing") == ["be", "tos", "the", "tosing"]


def test_shortcuts_agree_with_the_ranker(own):
    docs = [example.reference for example in corpus(own, "dev")]
    model = own.get_pipe("wwm_lemmatizer").learner
    asked = [(LemmaQuery(t.text), token_tag(t.pos_, str(t.morph))) for doc in docs for t in doc if t.is_lower]
    quick = [(pair, model.shortcuts(pair[0].form, pair[1])) for pair in asked]
    settled = {pair: ranking[0][0] for pair, ranking in quick if ranking and pair[0].form not in model.memory}
    assert len(settled) > 3
    assert [ranking[0][0] for ranking in model.guesser.guess(list(settled))] == list(settled.values())


def new_words(nlp):
    """Each word of the dev sample that training lacks, with its own tag, with its neighbour's, and with none."""
    model = nlp.get_pipe("wwm_lemmatizer").learner
    tokens = [token for example in corpus(nlp, "dev") for token in example.reference if token.text not in model.memory]
    tags = [token_tag(token.pos_, str(token.morph)) for token in tokens]
    return [(LemmaQuery(t.text), tag) for t, *pair in zip(tokens, tags, tags[1:]) for tag in [*pair, ()] if t.is_alpha]


def test_the_screen_sets_candidates_aside_but_seldom_the_best(german):
    guesser, asked = german.get_pipe("wwm_lemmatizer").learner.guesser, new_words(german)[::3]
    quick, thorough = guesser.guess(asked), guesser.guess(asked, thorough=True)
    assert sum(map(len, quick)) < 0.7 * sum(map(len, thorough))
    assert sum(one[0][0] == other[0][0] for one, other in zip(quick, thorough)) >= 0.95 * len(asked)


def test_a_guess_does_not_depend_on_its_batch(german):
    guesser, asked = german.get_pipe("wwm_lemmatizer").learner.guesser, new_words(german)[:60]
    for pair, together in zip(asked, guesser.guess(asked)):
        assert dict(guesser.guess([pair])[0]) == pytest.approx(dict(together))


def test_a_large_dictionary_leaves_names_and_short_words_alone(monkeypatch):
    monkeypatch.setattr(
        "spacy_wwm.learners.lemmatization.dictionary.HYPER", LemmatizerHyperparameters(large_tables=300)
    )
    stems = [a + b + c + d for a in "bdgkpst" for b in "aeiou" for c in ("lm", "nd", "rk", "st") for d in "aeiouy"]
    cases = ["", "ssa", "sta", "lla", "lta", "lle", "ksi", "tta"]
    lemmas_ = [stem + end for stem in stems[::7] for end in ("ka", "li", "mo")]
    nlp = trained(tables=[(lemma, lemma + case) for lemma in lemmas_ for case in cases])
    words = "balmakassa balmakassakin zorvunilassa issa Vanessa NASSA"
    assert lemmas(nlp, words) == ["balmaka", "balmaka", "zorvunila", "issa", "Vanessa", "NASSA"]


def test_corrections_apply_at_once(own):
    lemmatizer = own.get_pipe("wwm_lemmatizer")
    assert lemmas(own, "die Sängerinnen") == ["der", "Sängerin"]
    while (explanation := lemmatizer.explain("Sängerinnen")).lemma == "Sängerin":
        lemmatizer.ban_rule(explanation.rule)
    lemmatizer.add_exception("die", "die")
    assert lemmas(own, "Die Sängerinnen")[0] == "die"
    assert lemmas(own, "Die Sängerinnen")[1] != "Sängerin"
    assert lemmatizer.explain("die").source == "exception"


def test_added_lemmas_win(own):
    assert lemmas(own, "die Becken Ideen")[1:] != ["Becken", "Idee"]
    own.get_pipe("wwm_lemmatizer").add_lemmas(["Becken", "Idee"])
    assert lemmas(pickle.loads(pickle.dumps(own)), "die Becken Ideen")[1:] == ["Becken", "Idee"]


def test_the_corpus_decides_how_far_to_trust_a_dictionary():
    stems = [a + b + c for a in "bdgk" for b in "aiu" for c in "lmnr"]
    corpus_ = " ".join(f"{stem}ox/{stem[::-1]}" for stem in stems[:-1])
    right, wrong = [(stem[::-1], stem + "ox") for stem in stems], [(stem + "zz", stem + "ox") for stem in stems]
    assert lemmas(trained(corpus_, tables=right), "kurox") == ["ruk"]
    regular = " ".join(f"{stem}ox/{stem}" for stem in stems[:-1])
    assert lemmas(trained(regular, tables=wrong), "kurox") == ["kur"]


def test_a_word_list_tells_lemmas_apart():
    stems = [a + b + c for a in "bdgkpst" for b in "aiu" for c in "lmnr"]
    bases = [stem + "e" * (n % 5 < 2) for n, stem in enumerate(stems)]
    text = " ".join(f"{stem}ing/{base}" for stem, base in zip(stems[:-6], bases))
    nlp = trained(text, words=dict.fromkeys(bases[:-3], 5))
    nlp.get_pipe("wwm_lemmatizer").add_words(bases[-3:])
    assert lemmas(nlp, " ".join(stem + "ing" for stem in stems[-6:])) == bases[-6:]


def test_tables_alone():
    rows = [("see", "saw", "V;PST"), ("saw", "saw", "N;SG"), ("saw", "saws", "N;PL")]
    nlp = trained(tables=rows + [(verb, verb + "ed", "V;PST") for verb in ["walk", "jump", "look", "help"]])
    assert lemmas(nlp, "Walked saws talked see Paris") == ["walk", "saw", "talk", "see", "Paris"]
    assert [nlp.get_pipe("wwm_lemmatizer").analyze("saw", tag)[0].lemma for tag in ("PST;V", "N")] == ["see", "saw"]


def test_an_installed_dictionary_is_the_last_resort(caplog, monkeypatch, cache_folder):
    pairs = {verb + "ed": verb for verb in ["walk", "jump", "look", "help"]} | {"went": "go"}
    monkeypatch.setattr("simplemma.strategies.DefaultDictionaryFactory.get_dictionary", lambda self, lang: pairs)
    nlp = spacy.blank("en")
    nlp.add_pipe("wwm_lemmatizer")
    with caplog.at_level("INFO", "spacy.wwm"):
        nlp.initialize()
    assert "simplemma" in caplog.text
    assert lemmas(nlp, "went talked") == ["go", "talk"]


def test_a_missing_dictionary_says_what_to_install(monkeypatch):
    for module in "simplemma.strategies", "spacy_lookups_data":
        monkeypatch.setitem(sys.modules, module, None)
    nlp = spacy.blank("de")
    nlp.add_pipe("wwm_lemmatizer")
    with pytest.raises(DataError, match="pip install simplemma"):
        nlp.initialize()
    with pytest.raises(NotTrainedError, match="wwm_lemmatizer is not trained"):
        nlp("Häuser")


def test_a_bare_initialize_keeps_the_model(own):
    own.initialize()
    assert lemmas(own, "Häuser") == ["Haus"]


def test_refusals():
    with pytest.raises(DataError, match="a corpus with lemmas"):
        trained("no lemmas here")
    with pytest.raises(SettingError, match="'ranked', 'generative'"):
        trained(SAW, config={"method": "best"})


@pytest.mark.parametrize(
    "sentence", ["a/a", "./.", "went/go", "abd/abcd ebd/ebcd bd/bcd", "Cats/cat/NOUN", "#/# a-b/a#b c-d/c#d e-f/e#f"]
)
def test_the_smallest_corpora(sentence):
    nlp = trained(sentence)
    assert all(lemmas(nlp, "Some other-words X"))


def test_training_on_tables_does_not_see_that_they_list_the_word():
    def keys(rows):
        guesser = trained(tables=[("hand", "hands", ""), ("cat", "cats", "")]).pipeline[0][1].learner.guesser
        candidates = guesser.finder.find([LemmaQuery("dogs")], [()])
        guesser.featurizer.resources.dictionary = DictionaryIndex.build(Tables(*map(list, zip(*rows))))
        found = candidates.spell(candidates.rows)
        return guesser.featurizer.extract(found, ["dogs"], unlisted=["dog"])[0].keys.tolist()

    assert keys([("cat", "cats", ""), ("dog", "dogs", "")]) == keys([("cat", "cats", "")])


def test_no_candidate_is_empty():
    stems = [a + b for a in "bdkmpt" for b in ("al", "ol", "um")]
    nlp = trained(" ".join(f"{stem}ni/{stem} {stem}seni/{stem}" for stem in stems))
    finder = nlp.get_pipe("wwm_lemmatizer").learner.guesser.finder
    long, short = (finder.find([LemmaQuery(word)], [()]) for word in ("zuzseni", "seni"))
    assert "zuz" in long.spell(long.rows).lemmas
    assert "" not in short.spell(short.rows).lemmas


def test_changes_of_both_ends_recombine():
    """A word has a prefix or a mutated first letter, and a suffix. No training word has `mu` together with `ko`."""
    rng = random.Random(0)
    stems = ["".join(rng.choice("bdglt") + rng.choice("aiu") for _ in range(3)) + "r" for _ in range(400)]
    starts, ends = (
        ["", "ki", "mu", "wa", "se", "h"],
        ["", "a", "eni", "isha", "ko", "om", "es", "yo", "on", "ez", "emp"],
    )
    frames = [(start, end) for start in starts for end in ends if (start, end) != ("mu", "ko")]
    pairs = [(stem, *rng.choice(frames)) for stem in stems]
    nlp = trained(*(f"{s[0] + 'h' + s[1:] if start == 'h' else start + s}{end}/{s}" for s, start, end in pairs))
    pipe = spacy.blank("xx").add_pipe("wwm_lemmatizer").from_bytes(nlp.pipeline[0][1].to_bytes())
    assert [pipe.analyze(word)[0].lemma for word in ("mubadigurko", "bhadigureni")] == ["badigur", "badigur"]


class PresettingTokenizer:
    """Sets lemmas, as spaCy's Japanese tokenizer does."""

    def __init__(self, vocab):
        self.vocab = vocab

    def __call__(self, text):
        return Doc(self.vocab, text.split(), lemmas=["preset"] * len(text.split()))


@pytest.mark.parametrize(("config", "expected"), [({}, "see"), ({"overwrite": False}, "preset")])
def test_a_tokenizers_lemmas_give_way_by_default(config, expected):
    nlp = spacy.blank("xx")
    nlp.tokenizer = PresettingTokenizer(nlp.vocab)
    nlp.add_pipe("wwm_lemmatizer", config=config).from_bytes(trained(SAW).pipeline[0][1].to_bytes())
    assert nlp("saw")[0].lemma_ == expected


def test_lemma_acc_is_spacys_where_the_tokens_differ():
    nlp = trained(SAW)
    reference = Doc(nlp.vocab, ["saw", "cats", "dog", "hats"], lemmas=["see", "cat", "dog", "hat"])
    predicted = Doc(nlp.vocab, ["saw", "c", "a", "ts", "dog", "hats"], [True, False, False, True, True, True])
    examples = [Example(nlp(predicted), reference)]
    scores = nlp.get_pipe("wwm_lemmatizer").score(examples)
    assert scores["lemma_acc"] == spacy.scorer.Scorer.score_token_attr(examples, "lemma")["lemma_acc"] != 0.75


def test_no_lemma_begins_with_a_bare_mark():
    stems = [a + b + c for a in "كتد" for b in "رسم" for c in "بلن"]
    nlp = trained(" ".join(f"و{stem}/{stem} وِ{stem}ِ/وِ{stem}ِ" for stem in stems[:1]), *(f"و{s}/{s}" for s in stems))
    [ranking] = nlp.get_pipe("wwm_lemmatizer").learner.lemmas([(LemmaQuery("وَقلم"), ())])
    assert ranking[0][0] == "قلم"
    assert not any(unicodedata.combining(lemma[0]) for lemma, _ in ranking)
