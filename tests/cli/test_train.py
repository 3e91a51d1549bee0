import gzip
from pathlib import Path

import pytest
import spacy
from spacy.language import Language

from spacy_wwm import File
from spacy_wwm.cli.material import Material
from spacy_wwm.cli.recipe import suited_to
from spacy_wwm.data.roles import role_of

PAIRS = "".join(f"{stem}\t{stem}{end}\n" for stem in ("walk", "jump", "talk", "play") for end in ("s", "ed"))


@pytest.mark.parametrize(
    ("content", "role"),
    [
        ("# text = a\n1\ta\ta\tX\t_\t_\t_\t_\t_\t_\n", "corpus"),
        ("The cat sat.\nWell, it did; then it left.\nYes, sir.\nIn 1984, it came back\n", "text"),
        ("yes, we went there\nno, they did not go\nwell, that is that\n", "text"),
        ("今天天气很好，我们去公园。\n他是学生。\n", "text"),
        ("cat\ndog\nNA\n1984\n", "words"),
        ("cat 12\ndog 1,200\n", "words"),
        ("1,200 cat\n3 New York\n", "words"),
        ("Word;Count\ncat;12\ndog;1.200\n", "words"),
        ('"cat","1,200"\n"dog","3"\n', "words"),
        ("cat, 12\ndog, 3\n", "words"),
        ("cat\t12\tN;SG\ndogs\t3\tN;PL\n", "words"),
        ("word,tag,count\ncat,N,12\ndogs,N,3\n", "words"),
        ("id,lemma,form\n1,go,went\n2,go,goes\n", "tables"),
        ("morphs,word\nwalk ed,walked\ncat s,cats\n", "segmentations"),
        (PAIRS, "tables"),
        ("go\tgo\ngo\twent\nbe\tbe\n", "tables"),
        ("go,went,V;PST\ngo,has gone,V;PRF\n", "tables"),
        ("go, went, V;PST\ngo, goes, V;PRS\n", "tables"),
        ('lemma;form;tag\ngo;went;"V;PST"\ngo;goes;"V;PRS"\n', "tables"),
        ("go\twent\t1\ngo\tgoes\t2\n", "tables"),
        ("cat\tcat\ndog\tdog\nwalked\twalk ed, walke d\n", "segmentations"),
        ("walked\twalk:walk_V ed:+PAST\ncats\tcat:cat_N s:+PL\n", "segmentations"),
        ("3 walk + ed\n2 cat + s\n1 dog\n", "segmentations"),
        ("3 walk + ed\n2 cat\n1 dog\n", "segmentations"),
        ("walked walk ed\ncats cat s\n", "segmentations"),
    ],
)
def test_a_files_role_is_told_from_its_content(tmp_path, content, role):
    (tmp_path / "file").write_bytes(gzip.compress(content.encode("utf-16"), mtime=0))
    assert role_of(File(tmp_path / "file")) == role


@pytest.mark.parametrize(
    ("names", "components"),
    [
        ("german_train.conllu", "tag_guesser lemmatizer"),
        ("german_train.conllu german_words.tsv", "tag_guesser lemmatizer"),
        ("german_train.conllu noun_tables.tsv", "tag_guesser lemmatizer inflector"),
        ("noun_tables.tsv", "tag_guesser lemmatizer inflector"),
        ("verb_seeds.tsv english_text", "tag_guesser lemmatizer inflector paradigms"),
        ("english_text", "segmenter lexicon"),
        ("english_words.txt english_morphs_train.tsv", "segmenter"),
    ],
)
def test_the_files_choose_the_components(data, names, components):
    material = Material.read(spacy.blank("xx"), {"": [str(data / name) for name in names.split()]}, None, None)
    assert suited_to(material) == components.split()


def test_the_held_out_tenth_is_not_learned_from(data):
    files = [str(data / name) for name in ("german_train.conllu", "noun_tables.tsv", "english_morphs_train.tsv")]
    material = Material.read(spacy.blank("xx"), {"": files}, None, None)
    kept, held = material.split()
    for part in (lambda m: m.corpus), (lambda m: m.tables.lemmas), (lambda m: m.segmentations):
        assert part(held) and set(part(held)).isdisjoint(part(kept))
        assert len(part(held)) + len(part(kept)) == len(part(material))


def test_scores_come_from_a_trial_and_the_pipeline_from_all_the_data(cli, data):
    [report] = cli("train", data / "noun_tables.tsv", "--only", "lemmatizer", "--json").records
    lemma = report["scores"]["lemma"]
    assert (report["scored_on"], report["components"]) == ("held out", ["wwm_lemmatizer"])
    assert lemma["seen"]["count"] == 0 < lemma["unseen"]["count"]
    [scores] = cli("evaluate", "model", data / "noun_tables.tsv", "--json").records
    assert scores["lemma"]["unseen"]["count"] == 0 and scores["lemma"]["all"]["score"] == 1


def test_dev_scores_are_printed(cli, data):
    out = cli("train", data / "english_morphs_train.tsv", "--dev", data / "english_morphs_dev.tsv").out
    assert "segmentations  150  words" in out and "--dev" in out and "boundary_f" in out


def test_settings_and_corrections_reach_the_component(cli):
    Path("pairs").write_text(PAIRS)
    Path("fixes.csv").write_text("word,value\nwent,go\n")
    cli("train", "pairs", "--set", "lemmatizer.method=generative", "--corrections", "fixes.csv")
    nlp = spacy.load("model")
    assert nlp.get_pipe("wwm_lemmatizer").method == "generative" and nlp("went")[0].lemma_ == "go"


def test_columns_and_encoding_settle_a_file(cli):
    Path("pairs").write_bytes("1\tcafés\tcafé\n2\tthés\tthé\n".encode("cp850"))
    cli("train", "pairs", "--columns", "_ form lemma", "--encoding", "cp850")
    assert spacy.load("model")("thés")[0].lemma_ == "thé"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "Give files"),
        ("missing.txt", "no such file"),
        ("empty", "is empty"),
        ("broken", "line 9"),
        ("--lemmas words", "Lemmas alone"),
        ("pairs --only parser", "choose one of"),
        ("pairs --only inflector", "nothing to learn"),
        ("pairs --lang klingon", "no such language"),
        ("pairs --set lemmatizer.speed=2", "'method'"),
        ("pairs --set lemmatizer.overwrite=[]", "overwrite"),
        ("pairs --set method", "COMPONENT.SETTING=VALUE"),
        ("words --corrections fixes.csv", "Say whose"),
        ("pairs --dev words", "to score against"),
        ("pairs --lang punctuation", "no such language"),
        ("pairs --set lemmatizer.scorer.@scorers=none", "Could not find"),
        ("words --corrections lexicon=fixes.csv", "Cannot read fixes.csv"),
        ("pairs -o words/model", "words is a file"),
        ("pairs -o .", "current folder"),
        ("pairs -o words", "not a pipeline"),
        ("pairs --bogus", "--bogus"),
    ],
)
def test_a_mistake_gets_one_line_and_no_pipeline(cli, arguments, cause):
    for name, content in {"pairs": PAIRS, "empty": "\n", "broken": PAIRS + "go\n", "words": "cat\ndog\n"}.items():
        Path(name).write_text(content)
    cli("train", *arguments.split(), fails=cause)
    assert sorted(path.name for path in Path().iterdir()) == ["broken", "empty", "pairs", "words"]


def test_a_failed_save_leaves_the_old_pipeline(cli, monkeypatch):
    Path("pairs").write_text(PAIRS)
    cli("train", "pairs")
    before = {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}

    def full_disk(self, path):
        path.mkdir()
        raise OSError(28, "No space left on device", str(path))

    monkeypatch.setattr(Language, "to_disk", full_disk)
    cli("train", "pairs", "--lang", "en", fails="No space")
    assert {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()} == before
    assert not list(Path().glob(".*"))


def test_retraining_drops_old_components_and_keeps_the_users_files(cli, data):
    cli("train", data / "english_text", "--only", "segmenter")
    Path("model/pairs").write_text(PAIRS)
    cli("train", "model/pairs")
    assert Path("model/pairs").read_text() == PAIRS and not Path("model/wwm_segmenter").exists()


def test_init_writes_each_config_ready_for_spacy(cli):
    [jobs] = cli("init", "--json").records
    assert set(jobs) == {path.stem for path in (Path(__file__).parents[2] / "configs").glob("*.cfg")}
    for job in jobs:
        cli("init", job, "--lang", "fi", "-o", "config.cfg", "--force")
        nlp = spacy.util.load_model_from_config(spacy.util.load_config("config.cfg"), auto_fill=True)
        assert nlp.lang == "fi" and nlp.pipe_names
    cli("init", "tagger", "-o", "config.cfg", fails="--force")
    cli("init", "parser", fails="'tagger'")


def test_init_keeps_a_language_that_only_a_dictionary_has(cli):
    pytest.importorskip("simplemma")
    cli("init", "lemmatizer", "--lang", "cy", "-o", "config.cfg")
    nlp = spacy.util.load_model_from_config(spacy.util.load_config("config.cfg"), auto_fill=True)
    assert (nlp.lang, nlp.get_pipe("wwm_lemmatizer").lang) == ("xx", "cy")
