"""From text to CoNLL-U that UD's validator accepts, and to the scores that UD's scorer gives."""

import io
import json
import random
from pathlib import Path

import pytest
import spacy
from treebank_samples import conllu, sentences, trained
from udtools import udeval
from udtools.validator import Validator

from spacy_wwm.cli.formats import add_flat_tree
from spacy_wwm.cli.text_scores import text_scores
from spacy_wwm.data.conllu import parse_conllu

NAMES = {"sentences": "Sentences", "tokens": "Tokens", "words": "Words", "upos": "UPOS", "lemma": "Lemmas"}
TEXT = "Die bolame geht zur kanedu. Die tabumo rakedodir.\nDie ko\u0308sa sieht 3 000 odd, # _ \u00ad\n"


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    trained().to_disk(folder := tmp_path_factory.mktemp("pipeline"))
    return folder


def faults(*files, level=2):
    state = Validator(lang="ud", level=level, output=(log := io.StringIO())).validate_files(list(map(str, files)))
    return "" if state.passed() else log.getvalue()


def official(gold, system):
    def load(text):
        parsed = list(parse_conllu(text.splitlines()))
        for sentence in parsed:
            add_flat_tree(sentence)
        return udeval.load_conllu(io.StringIO("".join(map(str, parsed))), "", {})

    scores = udeval.evaluate(load(gold), load(system))
    return {name: pytest.approx(scores[theirs].f1) for name, theirs in NAMES.items()}


def test_multiword_tokens_get_range_lines(cli, model):
    rows = [row[:4] + row[9:] for row in cli("annotate", model, stdin=TEXT).rows if row[1:]]
    assert rows[3:6] == [["4-5", "zur", "_", "_", "_"], ["4", "zu", "zu", "ADP", "_"], ["5", "der", "der", "DET", "_"]]
    assert [row[:2] + row[4:] for row in rows[10:13]] == [
        ["3-4", "rakedodir", "SpaceAfter=No"],
        ["3", "rakedo", "_"],
        ["4", "dir", "_"],
    ]
    record = cli("annotate", model, "--json", stdin=TEXT).records[0]
    assert record["multiword_tokens"] == [{"first": 4, "last": 5, "form": "zur"}]
    assert [word["lemma"] for word in record["tokens"][3:5]] == ["zu", "der"]


def test_the_output_is_valid_whatever_the_user_has_put_in(cli, model):
    nlp = spacy.load(model)
    nlp.get_pipe("wwm_lemmatizer").add_exception("odd", "an\todd\n one")
    nlp.get_pipe("wwm_tag_guesser").add_exception("odd", "POS=NOUN|two words|case=dat|Number=Sing|NumType=Ord")
    nlp.to_disk("own")
    for name in "a.txt", "b c.txt":
        Path(name).write_text(TEXT, encoding="utf-8")
    cli("annotate", "own", "a.txt", "-o", "bare.conllu")
    assert faults("bare.conllu", level=1) == ""
    assert "\tan odd one\tNOUN\ttwo_words\tNumber=Sing|NumType=Ord\t" in Path("bare.conllu").read_text(encoding="utf-8")
    cli("annotate", "own", "a.txt", "b c.txt", "--flat-trees", "-o", "shards/")
    assert faults("shards/a.conllu", "shards/b c.conllu") == ""


def test_evaluate_gives_the_official_scores(cli, model):
    gold = conllu([*sentences()[:20], "Die bolamedir des=de+les~ .", "kanedu zur~ ?", "Dr~ . Die l'tabumo~ ."])
    Path("gold.conllu").write_text(gold, encoding="utf-8")
    text = " ".join(line[9:] for line in gold.splitlines() if line.startswith("# text"))
    expected = official(gold, cli("annotate", model, stdin=text).out)
    scores = json.loads(cli("evaluate", model, "gold.conllu", "--json").out)
    assert {name: scores[f"text_{name}"]["all"]["score"] for name in NAMES} == expected
    assert 0.5 < scores["text_words"]["all"]["score"] < 1
    assert "From raw text" in cli("evaluate", model, "gold.conllu").out


def test_any_two_analyses_score_as_in_the_official_script():
    generator = random.Random(0)

    def word(form):
        return f"{form}/{generator.choice('xy_')}/{generator.choice(['NOUN', 'VERB'])}".replace("/_/", "//")

    def analysis(text):
        cuts = [0, *sorted(generator.sample(range(1, len(text)), 7)), len(text)]
        tokens = [text[start:end] for start, end in zip(cuts[:-1], cuts[1:])]  # noqa: RUF007
        tokens = [
            f"{token}={'+'.join(map(word, generator.choices(['a', 'B', 'b', 'ab'], k=generator.randint(2, 3))))}"
            if generator.random() < 0.35
            else word(token)
            for token in tokens
        ]
        end = generator.randint(2, 4)
        return conllu([" ".join(tokens[:end]), " ".join(tokens[end:])])

    for _ in range(300):
        text = "".join(generator.choices("ab", k=12))
        gold, system = analysis(text), analysis(text)
        scores = text_scores(*([s.surface() for s in parse_conllu(side.splitlines())] for side in (gold, system)))
        assert {name: 2 * scores[name][0] / scores[name][1] for name in NAMES} == official(gold, system)


def test_train_learns_a_tokenizer_unless_told_not_to(cli):
    Path("train.conllu").write_text(conllu(sentences()[:60]), encoding="utf-8")
    Path("fixes.tsv").write_text("ins\t\tin das\n", encoding="utf-8")
    options = "train", "train.conllu", "--only", "lemmatizer", "--no-scores"
    cli(*options, "--corrections", "tokenizer=fixes.tsv", "--set", "tokenizer.sentences=false")
    doc = spacy.load("model")("zur ins. Die")
    assert [len(token._.wwm_words) for token in doc[:2]] == [2, 2] and not doc.has_annotation("SENT_START")
    assert "/Xdir/ -> /X/ dir" in cli("rules", "model", "-c", "tokenizer").out
    cli(*options, "--tokenizer", "spacy")
    assert isinstance(spacy.load("model").tokenizer, spacy.tokenizer.Tokenizer)
    cli(*options, "--tokenizer", "other", fails="choose one of")


def test_columns_that_a_component_sets_without_saying_so(cli):
    nlp = spacy.blank("en")
    nlp.add_pipe("attribute_ruler").add([[{"IS_ALPHA": True}]], {"POS": "NOUN", "MORPH": "Number=Sing"})
    nlp.to_disk("ruler")
    for source in "dog\n", conllu(["dog/dog/VERB"]):
        [row] = [row for row in cli("annotate", "ruler", stdin=source).rows if row[1:]]
        assert (row[3], row[5]) == ("NOUN", "Number=Sing")


def test_a_language_that_only_a_dictionary_has_needs_no_model(cli):
    rows = cli("annotate", "--lang", "cy", stdin="Mae cathod yma.").rows
    assert rows[3][1:3] == ["cathod", "cath"]
    cli("annotate", fails="MODEL")
