"""The lemmatizer on small stand-ins for an installed dictionary, and the cache in which it keeps them."""

import json
import pickle

import pytest
import spacy
from spacy.tokens import Doc
from typer.testing import CliRunner

from spacy_wwm import disk_cache
from spacy_wwm.cli.app import app
from spacy_wwm.data import dictionaries
from spacy_wwm.data.records import Tables
from spacy_wwm.learners.lemmatization.hyperparameters import LemmatizerHyperparameters


def paradigms(stems, lemma_ending, endings):
    return {stem + end: stem + lemma_ending for stem in stems.split() for end in [lemma_ending, *endings.split()]}


SPANISH = {
    **paradigms("gat perr libr vin pel camin", "o", "os"),
    **paradigms("cas mes carr cuent lun", "a", "as"),
    **paradigms("d explic cant habl cen cuent sent", "ar", "a as o an amos emos ando aba"),
    "cenas": "cenar",
    "cena": "cenar",
    "Madrid": "Madrid",
    "lunas": "luna",
}


@pytest.fixture
def start(monkeypatch, cache_folder):
    """Gives a pipeline that learned from these pairs, and counts how often they were read."""
    monkeypatch.setattr(dictionaries, "word_class_tables", lambda lang: Tables())
    monkeypatch.setattr(
        "spacy_wwm.learners.lemmatization.dictionary.HYPER", LemmatizerHyperparameters(large_dictionary=1)
    )

    def start(lang="es", pairs=SPANISH, **config):
        def read(self, lang):
            start.reads += 1
            return pairs

        monkeypatch.setattr("simplemma.strategies.DefaultDictionaryFactory.get_dictionary", read)
        nlp = spacy.blank(lang)
        nlp.add_pipe("wwm_lemmatizer", config=config).initialize()
        return nlp

    start.reads = 0
    return start


def lemmas(nlp, words, **annotations):
    return [token.lemma_ for token in nlp(Doc(nlp.vocab, words.split(), **annotations))]


def test_attached_pronouns_give_the_hosts_lemma(start):
    words = "Dámelo explicárselo cantarle hablándonos sentémonos pelo"
    assert lemmas(start(), words) == ["dar", "explicar", "cantar", "hablar", "sentar", "pelo"]


def test_attached_pronouns_may_change_their_shape(start):
    verbs = paradigms("d port", "are", "a ar o iamo ano") | paradigms("gatt libr vin", "o", "i")
    assert lemmas(start("it", verbs), "portarmelo portarglielo dammi") == ["portare", "portare", "dare"]


def test_elisions_give_the_hosts_lemma(start):
    nlp = start("fr", paradigms("hiver arbre homme", "", "s") | {"l'": "le"})
    assert lemmas(nlp, "l'hiver d’arbres L'homme l'ornithorynque") == ["hiver", "arbre", "homme", "ornithorynque"]


def test_proclitics_without_a_mark(start):
    nlp = start("ar", {"كتاب": "كتاب", "كتب": "كتاب", "بيت": "بيت"})
    assert lemmas(nlp, "والكتب بالبيت كتابهم") == ["كتاب", "بيت", "كتاب"]


def test_endings_after_a_mark(start):
    nlp = start("tr", paradigms("ev el göz dil", "", "de den e i ler in im lerde") | {"ankara'da": "ankara"})
    assert lemmas(nlp, "ev Ankara'da Zonguldak'tan 1991-de") == ["ev", "Ankara", "Zonguldak", "1991"]


@pytest.mark.parametrize(
    ("lang", "pairs", "word", "expected"),
    [("grc", {"τόν": "ὁ", "λόγον": "λόγος"}, "τὸν", "ὁ"), ("he", {"ספרים": "ספר"}, "סְפָרִים", "ספר")],
)
def test_folded_keys(start, lang, pairs, word, expected):
    assert lemmas(pickle.loads(pickle.dumps(start(lang, pairs))), word) == [expected]


def test_unknown_words_and_names_are_left_alone(start):
    words = "gato O'Neill Zubizarreta Carlos apenas xyzzy ADN"
    assert lemmas(start(), words) == words.split()


def test_the_last_part_of_a_compound_is_no_ending(start):
    nlp = start("tr", paradigms("kırk altı deniz mavi", "", "de den e i ler in im lerde"))
    assert lemmas(nlp, "kırkaltı deniz-mavi deniz- denizmiş") == ["kırkaltı", "deniz-mavi", "deniz-", "deniz"]


def test_the_tag_is_evidence(start):
    nlp = start(pairs=SPANISH | {"cenitas": "cena"})
    morphs = ["Number=Sing", "Mood=Ind|VerbForm=Fin", "Number=Sing"]
    assert lemmas(nlp, "cena cena Luna", pos=["NOUN", "VERB", "PROPN"], morphs=morphs) == ["cena", "cenar", "Luna"]


def test_the_earlier_lemma_is_evidence_but_no_more(start):
    nlp = start(pairs=SPANISH | {"cenitas": "cena"}, overwrite=True)
    tags = {"pos": ["NOUN"] * 2, "morphs": ["Number=Plur"] * 2}
    assert lemmas(nlp, "cenas gatos", **tags) == ["cenar", "gato"]
    assert lemmas(nlp, "cenas gatos", lemmas=["cena", "gatoz"], **tags)[1] == "gato"
    doc = nlp(Doc(nlp.vocab, ["cenas"], lemmas=["cena"], pos=["NOUN"]))
    plain = nlp(Doc(nlp.vocab, ["cenas"], pos=["NOUN"]))
    assert dict(doc[0]._.wwm_lemmas)["cena"] > dict(plain[0]._.wwm_lemmas).get("cena", 0)


def test_it_says_once_that_it_has_nothing_to_do(start, caplog):
    nlp = start()
    assert lemmas(nlp, "gatos perros", lemmas=["mine", ""]) == ["mine", "perro"]
    assert "overwrite" not in caplog.text
    for _ in range(2):
        assert lemmas(nlp, "gatos", lemmas=["mine"]) == ["mine"]
    assert caplog.text.count('"overwrite": True') == 1


# The cache


def test_a_second_start_reads_the_cache(start, capsys):
    first = start()
    assert "learning 'es' from simplemma" in capsys.readouterr().err
    assert start().get_pipe("wwm_lemmatizer").to_bytes() == first.get_pipe("wwm_lemmatizer").to_bytes()
    assert (start.reads, capsys.readouterr().err) == (1, "")


def test_the_key_has_all_that_the_model_depends_on(start, monkeypatch):
    start()
    start("pt")
    start(method="generative")
    monkeypatch.setattr(dictionaries.metadata, "version", lambda name: "99")
    start()
    monkeypatch.setattr(disk_cache, "_code_digest", lambda: "other")
    start()
    assert start.reads == len(disk_cache.cached_files()) == 5


@pytest.mark.parametrize("damage", [lambda data: data[:-9], lambda data: b"", lambda data: data[:99] + data[100:]])
def test_a_damaged_entry_is_rebuilt(start, damage):
    start()
    [path] = disk_cache.cached_files()
    whole = path.read_bytes()
    path.write_bytes(damage(whole))
    assert lemmas(start(), "gatos") == ["gato"]
    assert (start.reads, path.read_bytes()) == (2, whole)


def test_a_folder_that_cannot_be_written_to_gets_one_warning(start, cache_folder, caplog):
    cache_folder.write_text("a file is in the way")
    assert lemmas(start(), "gatos") == lemmas(start(), "gatos") == ["gato"]
    assert caplog.text.count("Cannot write to the cache folder") == 1


def test_the_command_lists_and_clears_only_our_files(start, cache_folder):
    start()
    (cache_folder / "model.wwm").write_text("the user's")
    listed = json.loads(CliRunner().invoke(app, ["cache", "--json"]).stdout)
    assert [entry["name"] for entry in listed["entries"]] == ["lemmatizer-es-ranked"]
    assert "Deleted 1 model from" in CliRunner().invoke(app, ["cache", "--clear"]).stdout
    assert [path.name for path in cache_folder.iterdir()] == ["model.wwm"]
    assert "0 models in" in CliRunner().invoke(app, ["cache"]).stdout
