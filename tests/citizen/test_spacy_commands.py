"""spaCy's own commands and training, with ours beside its neural components."""

import json

import pytest
import spacy
from six_samples import DATA, NAMES, ROOT, TEXTS, about, examples, initialize, said_of, trained
from spacy.cli import app
from spacy.language import Language
from spacy.tokens import DocBin
from spacy.util import load_config, load_config_from_str
from typer.testing import CliRunner

from spacy_wwm import __version__

NEURAL = """
[nlp]
lang = "de"
pipeline = {pipeline}

[components]

[components.morphologizer]
factory = "morphologizer"

[components.morphologizer.model]
@architectures = "spacy.Tagger.v2"

[components.morphologizer.model.tok2vec]
@architectures = "spacy.HashEmbedCNN.v2"
pretrained_vectors = null
width = 16
depth = 1
embed_size = 200
window_size = 1
maxout_pieces = 2
subword_features = true

[corpora]

[corpora.train]
@readers = "spacy_wwm.Corpus.v1"
path = {corpus}
limit = 2

[corpora.dev]
@readers = "spacy_wwm.Corpus.v1"
path = {corpus}
limit = 1

[training]
seed = 0
gpu_allocator = null
max_steps = 3
"""
SEEN_IN_TRAINING = []


@Language.component("citizen_spy")
def spy(doc):
    SEEN_IN_TRAINING.append(doc[0]._.wwm_morphs)
    return doc


def run(*arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


def neural_config(**components):
    """A morphologizer, and these components after it."""
    pipeline, corpus = json.dumps(["morphologizer", *components]), json.dumps(str(DATA / "german_train.conllu"))
    return load_config_from_str(NEURAL.format(pipeline=pipeline, corpus=corpus)).merge({"components": components})


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    trained().to_disk(path := tmp_path_factory.mktemp("saved"))
    return path


@pytest.fixture(scope="module")
def together(saved, tmp_path_factory):
    """One run with a neural component, a new one of ours, and the others sourced: frozen, annotating or neither."""
    folder = tmp_path_factory.mktemp("together")
    sourced = {name: {"source": str(saved)} for name in NAMES}
    config = neural_config(new={"factory": "wwm_lemmatizer"}, **sourced, spy={"factory": "citizen_spy"})
    config["training"].update(frozen_components=NAMES[::2], annotating_components=[*NAMES, "spy"])
    config.to_disk(folder / "config.cfg")
    run("train", folder / "config.cfg", "--output", folder)
    return spacy.load(folder / "model-best")


def test_training_with_a_neural_component(together):
    assert together.meta["performance"]["morphologizer_loss"] > 0
    assert together.meta["performance"]["lemma_acc"] > 0.9
    assert together("Kinder", disable=NAMES)[0].lemma_ == "Kind"


def test_sourced_components_stay_as_they_were_and_annotate(together):
    assert all(together.get_pipe(name).to_bytes() == trained().get_pipe(name).to_bytes() for name in NAMES)
    assert SEEN_IN_TRAINING[0]  # in the first update, before any evaluation


def test_adding_ours_keeps_a_trained_pipelines_weights():
    nlp = spacy.util.load_model_from_config(neural_config(), auto_fill=True)
    optimizer = nlp.initialize(lambda: examples(nlp, 1))
    nlp.update(examples(nlp, 1), sgd=optimizer)
    weights = nlp.get_pipe("morphologizer").model.to_bytes()
    nlp.add_pipe("wwm_lemmatizer")
    initialize(nlp, "wwm_lemmatizer")
    assert nlp.get_pipe("morphologizer").model.to_bytes() == weights
    assert nlp("Kinder")[0].lemma_ == "Kind"
    assert list(nlp.update(examples(nlp, 1), sgd=optimizer, annotates=["wwm_lemmatizer"])) == ["morphologizer"]


def test_assemble_from_sources_and_lists(saved, tmp_path):
    config = spacy.blank("de").config
    config["nlp"]["pipeline"] = [*NAMES, "new"]
    config["components"] = {name: {"source": str(saved)} for name in NAMES} | {"new": {"factory": "wwm_segmenter"}}
    config["initialize"]["components"] = {"new": {"words": str(DATA / "english_words.txt")}}
    config.to_disk(tmp_path / "config.cfg")
    run("assemble", tmp_path / "config.cfg", tmp_path / "out")
    nlp = spacy.load(tmp_path / "out")
    assert said_of(nlp, disable=["new"]) == about(said_of(trained()))
    assert nlp.get_pipe("new").segment("walked") == ["walk", "ed"]


def test_evaluate(saved, tmp_path):
    DocBin(docs=[example.reference for example in examples(spacy.blank("de"), 1)]).to_disk(tmp_path / "dev.spacy")
    run("evaluate", saved, tmp_path / "dev.spacy", "--output", tmp_path / "scores.json")
    scores = json.loads((tmp_path / "scores.json").read_bytes())
    assert scores["lemma_acc"] > 0.9 and scores["pos_acc"] > 0.9
    run("evaluate", saved, tmp_path / "dev.spacy", "--per-component", "--output", tmp_path / "scores.json")
    assert json.loads((tmp_path / "scores.json").read_bytes())["wwm_lemmatizer"]["lemma_acc"] == scores["lemma_acc"]


@pytest.mark.parametrize("path", sorted((ROOT / "configs").glob("*.cfg")), ids=lambda path: path.stem)
def test_debug_config(path, tmp_path):
    run("init", "fill-config", path, tmp_path / "filled.cfg")
    assert "Config is valid" in run("debug", "config", tmp_path / "filled.cfg")
    assert load_config(tmp_path / "filled.cfg")["nlp"]["pipeline"] == load_config(path)["nlp"]["pipeline"]


def test_package(saved, tmp_path, monkeypatch):
    """spaCy names a requirement by the wheel's `top_level.txt`, so this reads the one that the wheel is given."""
    assert f'"spacy_wwm-{__version__}.dist-info/top_level.txt"' in (ROOT / "pyproject.toml").read_text()
    owners = {package: ["spacy-wwm"] for package in (ROOT / "top_level.txt").read_text().split()}
    monkeypatch.setattr(spacy.util, "packages_distributions", lambda: owners)
    run("package", saved, tmp_path, "--name", "six", "--version", "1.0.0", "--build", "none")
    package = tmp_path / "de_six-1.0.0"
    assert any(
        line.startswith("spacy-wwm>=") for line in json.loads((package / "meta.json").read_bytes())["requirements"]
    )
    nlp = spacy.load(package / "de_six" / "de_six-1.0.0")
    assert said_of(nlp, TEXTS[:1]) == about(said_of(trained(), TEXTS[:1]))


def test_the_inflector_trains_from_tables_alone(tmp_path):
    (tmp_path / "a.tsv").write_text("walk\twalked\tV;PST\njump\tjumped\tV;PST\n", encoding="utf-8")
    run("train", ROOT / "configs" / "inflector.cfg", "--paths.tables", tmp_path / "a.tsv", "--output", tmp_path)
    assert spacy.load(tmp_path / "model-best").get_pipe("wwm_inflector").inflect("talk", "V;PST") == "talked"
