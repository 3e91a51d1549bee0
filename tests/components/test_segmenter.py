import logging
import os
import pickle
import random
import subprocess
import sys
import unicodedata
from pathlib import Path

import pytest
import spacy
from spacy.tokens import Doc, DocBin
from spacy.training import Example

from spacy_wwm.components import extensions
from spacy_wwm.components.segmenter_scoring import score_boundaries
from spacy_wwm.data.lists import read_segmentations, read_words
from spacy_wwm.errors import DataError, NotTrainedError, SettingError

ROOT = Path(__file__).parents[2]
WORDS, TRAIN, DEV = (
    ROOT / "examples" / "data" / f"english_{name}" for name in ("words.txt", "morphs_train.tsv", "morphs_dev.tsv")
)
KINDS = {
    "chains": ({}, {}),
    "supervised": ({}, {"segmentations": TRAIN}),
    "parama": ({"method": "parama"}, {}),
    "promodes": ({"method": "promodes"}, {}),
    "committee": ({"method": "promodes", "estimation": "committee", "committee_size": 3}, {}),
}


def train(config=None, words=WORDS, **inputs):
    nlp = spacy.blank("xx")
    pipe = nlp.add_pipe("wwm_segmenter", config=config or {})
    pipe.initialize(list, nlp=nlp, words=words, **inputs)
    return nlp, pipe


def evaluate(nlp, path=DEV):
    return nlp.evaluate(list(spacy.registry.readers.get("spacy_wwm.Segmentations.v1")(path)(nlp)))


@pytest.fixture(scope="module")
def trained():
    return {kind: train(config, **inputs) for kind, (config, inputs) in KINDS.items()}


@pytest.fixture(params=KINDS)
def any_pipe(request, trained):
    return pickle.loads(pickle.dumps(trained[request.param][1]))


@pytest.fixture
def pipe(trained):
    return pickle.loads(pickle.dumps(trained["chains"][1]))


@pytest.mark.parametrize("kind, least", [("chains", 0.9), ("supervised", 0.95), ("parama", 0.75)])
def test_it_learns_the_sample(trained, kind, least):
    assert evaluate(trained[kind][0])["boundary_f"] > least


def test_neither_the_scale_of_counts_nor_their_absence_matters(trained):
    counts = read_words(WORDS).counts
    scaled = train(words={word: 10**9 * count for word, count in counts.items()})[1]
    assert scaled.segment_all(counts) == trained["chains"][1].segment_all(counts)
    assert evaluate(train(words=sorted(counts))[0])["boundary_f"] > 0.9


def test_a_prefixing_language_does_as_well():
    _, pipe = train(words=[word[::-1] for word in read_words(WORDS).counts])
    assert pipe.segment("sreklaw") == ["s", "re", "klaw"]
    assert pipe.analyze("sreklaw").affixes == ["s-", "re-"]


def test_chains_cross_steps_that_the_list_lacks(pipe):
    assert "gardener" not in pipe.learner.counts
    assert pipe.segment("gardeners") == ["garden", "er", "s"]


def test_morphs_spell_any_token_and_keep_marks_on_their_letters(any_pipe):
    rng = random.Random(0)
    parts = [
        "walk",
        "ed",
        "ING",
        "s",
        "-",
        "'",
        "’",
        "\u0301",
        "\u0328",
        "İ",
        "ß",
        "12",
        " ",
        "한",
        "\u200d",
        "\0",
        "कि",
    ]
    words = ["".join(rng.choices(parts, k=rng.randint(1, 6))) for _ in range(400)]
    words += [unicodedata.normalize("NFD", word) for word in words]
    for word, morphs in zip(words, any_pipe.segment_all(words)):
        assert "".join(morphs) == word and all(morphs)
        assert not any(unicodedata.category(morph[0]).startswith("M") for morph in morphs[1:])
    assert [any_pipe.analyze(word).word for word in words[:40]] == words[:40]


def test_what_is_no_word_stays_whole(any_pipe):
    tokens = ["1984", "3.14", "2024-05-01", "https://example.com/walked", "a@example.com", "...", " ", "ed" * 50_000]
    tokens.append("e\u0301d" * 50_000)
    assert any_pipe.segment_all(tokens) == [[token] for token in tokens]
    assert any_pipe.segment("") == []


def test_capitals_hyphens_apostrophes_and_decomposed_letters(pipe):
    assert pipe.segment("WALKED") == ["WALK", "ED"]
    assert pipe.segment("Fast-walking") == ["Fast", "-", "walk", "ing"]
    assert pipe.segment("Walker’s") == ["Walk", "er", "’s"]
    assert pipe.segment("1,000s") == ["1,000", "s"]
    pipe.add_exception("cafés", "café s")
    assert pipe.segment("cafe\u0301s") == ["cafe\u0301", "s"]


@pytest.mark.parametrize("kind", ["chains", "supervised", "parama"])
def test_analysis_undoes_stem_changes(trained, kind):
    analyze = trained[kind][1].analyze
    assert str(analyze("stopped")) == "stopped: stop, -ed, doubled p"
    assert str(analyze("Baking")) == "Baking: bake, -ing, deleted e"
    assert str(analyze("hurried")) == "hurried: hurry, -ed, y to i"


def test_analysis_names_roots_prefixes_and_links(pipe):
    assert (pipe.analyze("unlocked").root, pipe.analyze("unlocked").affixes) == ("lock", ["un-", "-ed"])
    assert pipe.analyze("houseboats").roots == ["house", "boat"]
    assert str(pipe.analyze("doctorsgarden")) == "doctorsgarden: doctor, -s-, garden"


def test_a_word_is_cut_alike_alone_in_a_batch_and_after_loading(trained, any_pipe, request):
    words = [*read_segmentations(DEV), "unwalkers", "zzz", "a"]
    assert [any_pipe.segment(word) for word in words] == trained[request.node.callspec.id][1].segment_all(words)


def test_docs_survive_disk_docbin_and_memory_zones(trained, tmp_path):
    trained["chains"][0].to_disk(tmp_path)
    nlp = spacy.load(tmp_path)
    with nlp.memory_zone():
        assert nlp("jumping")[0]._.wwm_morphs == ["jump", "ing"]
    packed = DocBin(docs=nlp.pipe(["jumping", "", "  "]), store_user_data=True).to_bytes()
    docs = DocBin().from_bytes(packed).get_docs(nlp.vocab)
    assert [[token._.wwm_morphs for token in doc] for doc in docs] == [[["jump", "ing"]], [], [["  "]]]


def test_it_learns_from_a_corpus():
    nlp = spacy.blank("xx")
    pipe = nlp.add_pipe("wwm_segmenter")
    doc = Doc(nlp.vocab, [word.title() for word in read_words(WORDS).counts])
    nlp.initialize(lambda: [Example(doc, doc)])
    assert pipe.segment("walked") == ["walk", "ed"]


def test_training_gives_the_same_bytes_under_any_hash_seed():
    script = (
        "import spacy, sys, zlib\n"
        "for method in 'chains', 'parama':\n"
        "    pipe = spacy.blank('xx').add_pipe('wwm_segmenter', config={'method': method})\n"
        "    pipe.initialize(list, words=sys.argv[1], segmentations=sys.argv[2])\n"
        "    print(zlib.crc32(pipe.to_bytes()))"
    )
    command = [sys.executable, "-c", script, WORDS, TRAIN]
    first, second = (subprocess.check_output(command, env=os.environ | {"PYTHONHASHSEED": seed}) for seed in "12")
    assert first == second


def test_exceptions_outrank_every_method(any_pipe):
    any_pipe.segment("walked")
    any_pipe.add_exception("walked", "wa lked")
    assert any_pipe.segment_all(["walked", "Walked"]) == [["wa", "lked"], ["Wa", "lked"]]
    assert any_pipe(Doc(any_pipe.vocab, ["walked"]))[0]._.wwm_morphs == ["wa", "lked"]
    assert [morph.text for morph in any_pipe.analyze("walked").morphs] == ["wa", "lked"]


@pytest.mark.parametrize(
    "word, value, tag, cause",
    [("walked", "walk s", None, "do not spell"), ("a", "a", "N", "tags"), ("q\u0301", "q \u0301", None, "combining")],
)
def test_faulty_exceptions_are_refused(pipe, word, value, tag, cause):
    with pytest.raises(SettingError, match=cause):
        pipe.add_exception(word, value, tag)


def test_bans_apply_at_once_and_survive_retraining(pipe):
    row = next(row for row in pipe.rules() if row.rule == "-ing")
    assert row.uses > 100 and 0.9 < row.productivity <= 1 and row.examples[0].endswith(" ing")
    pipe.ban_rule("-er")
    pipe.ban_rule("un-")
    assert pipe.segment_all(["walkers", "unlocked"]) == [["walker", "s"], ["unlock", "ed"]]
    pipe.initialize(list, words=WORDS)
    assert pipe.segment("walkers") == ["walker", "s"]


@pytest.mark.parametrize("method", ["chains", "parama"])
def test_added_words_become_roots(method):
    _, pipe = train({"method": method})
    assert pipe.analyze("squeezing").root != "squeeze"
    pipe.add_words(["Squeeze"])
    assert pickle.loads(pickle.dumps(pipe)).analyze("squeezing").root == "squeeze"


def test_a_few_examples_are_kept_but_not_learned_from(caplog):
    with caplog.at_level(logging.WARNING, "spacy.wwm"):
        _, pipe = train(segmentations={"walked": "wal ked"})
    assert pipe.segment_all(["walked", "talked"]) == [["wal", "ked"], ["talk", "ed"]]
    assert "does not learn from them" in caplog.text


def test_examples_alone_suffice():
    assert evaluate(train(words=None, segmentations=TRAIN)[0])["boundary_f"] > 0.85


@pytest.mark.parametrize("config", [config for config, _ in KINDS.values()][1:])
@pytest.mark.parametrize("words", [["ab"], ["walk", "walks", "a"], ["ab" * 50]])
def test_tiny_lists_give_a_working_model(config, words):
    assert "".join(pickle.loads(pickle.dumps(train(config, words)[1])).segment("walks")) == "walks"


@pytest.mark.parametrize("kind", ["chains", "parama"])
def test_paradigms(trained, kind):
    best = trained[kind][1].paradigms()[:4]
    verbs = next(paradigm for paradigm in best if paradigm.suffixes == ("ed", "ing", "s"))
    assert verbs.support > 30 and len(verbs.roots) == 5


def test_errors():
    with pytest.raises(NotTrainedError):
        spacy.blank("xx").add_pipe("wwm_segmenter").segment("walked")
    with pytest.raises(DataError, match="nothing to learn"):
        train(words=["!", "a", "..."])
    with pytest.raises(SettingError, match="'chains', 'parama', 'promodes'"):
        train({"method": "morfessor"})
    with pytest.raises(SettingError, match="max_suffixes"):
        train({"max_suffixes": 0})


def test_scores_take_the_closest_analysis(trained, tmp_path):
    gold = tmp_path / "gold.tsv"
    gold.write_text("walkers\twalker s, walk er s\njumped\tj u mp ed\nplays\tplays\n")
    scores = evaluate(trained["chains"][0], gold)
    assert (scores["boundary_p"], scores["boundary_r"]) == pytest.approx((3 / 4, 3 / 5))
    assert evaluate(trained["chains"][0], None)["boundary_f"] is None


def test_scores_hold_across_tokenizations(pipe):
    def doc(*words):
        made = Doc(pipe.vocab, ["".join(morphs) for morphs in words], spaces=[False] * len(words))
        extensions.store(made, "wwm_morphs", words)
        return made

    gold = doc(["walk", "er"], ["'s"], ["sea", "horse", "s"])
    for guess in doc(["walk", "er", "'s", "sea", "horse", "s"]), doc(["walk"], ["er", "'s", "sea"], ["horse", "s"]):
        assert score_boundaries([Example(guess, gold)])["boundary_f"] == pytest.approx(1)


@pytest.mark.parametrize(
    "format, name, line", [("challenge", "a.tsv", "walked\twalk ed"), ("morfessor", "a.txt", "7 walk + ed")]
)
def test_written_files_are_read_back(pipe, tmp_path, format, name, line):
    pipe.export_segmentations(tmp_path / name, {"walked": 7}, format)
    assert (tmp_path / name).read_text() == line + "\n"
    pipe.export_segmentations(tmp_path / f"{name}.gz", format=format)
    counts = read_words(WORDS).counts
    assert read_segmentations(tmp_path / f"{name}.gz") == {word: [pipe.segment(word)] for word in counts}
    pipe.export_words(tmp_path / "words.txt")
    assert read_words(tmp_path / "words.txt").counts == counts
    with pytest.raises(SettingError, match="white space"):
        pipe.export_segmentations(tmp_path / name, {"new york": 1}, format)


def test_spacy_train_reports_boundary_scores(tmp_path):
    from spacy.cli.train import train as spacy_train

    overrides = {"paths.words": str(WORDS), "paths.dev": str(DEV)}
    spacy_train(ROOT / "configs" / "segmenter.cfg", tmp_path, overrides=overrides)
    assert spacy.load(tmp_path / "model-best").meta["performance"]["boundary_f"] > 0.9
