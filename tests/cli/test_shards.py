"""Every cluster here is a real one, started by the test on the loopback interface."""

import logging
import os
import shutil
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import spacy

from spacy_wwm.cli import main


@pytest.fixture
def texts(cli, data):
    lines = (data / "german_train.conllu").read_text(encoding="utf-8").splitlines()
    sentences = [line.removeprefix("# text = ") for line in lines if line.startswith("# text = ")]
    for n in range(6):
        path = Path("texts", "ab"[n % 2], f"part{n // 2}.txt")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("\n".join(sentences[n::6]), encoding="utf-8")
    return "texts/**/*.txt"


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=2,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            silence_logs=logging.CRITICAL,
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def contents(folder):
    files = (path for path in Path(folder).rglob("*") if path.is_file() and path.suffix != ".done")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_a_rerun_does_only_what_is_missing_or_stale(cli, texts, lemmatizer):
    def written(*more):
        return cli("annotate", "model", texts, "-o", "texts/out/", "--json", *more).records[0]["written"]

    shutil.copytree(lemmatizer, "model")
    assert (written(), written()) == (6, 0)
    assert (
        contents("texts/out")["b/part1.jsonl"].decode() == cli("annotate", "model", "texts/b/part1.txt", "--json").out
    )
    Path("texts/out/a/part0.jsonl").unlink()
    Path("texts/out/a/part1.jsonl").write_text("cut")
    Path("texts/b/part0.txt").write_text("Hunde")
    assert written() == 3
    nlp = spacy.load("model")
    nlp.get_pipe("wwm_lemmatizer").add_exception("Hunde", "dog")
    nlp.to_disk("model")
    assert written() == 6 and b'"dog"' in contents("texts/out")["b/part0.jsonl"]
    assert written("--from", "text") == 6


@pytest.mark.parametrize("file", ["vocab/lookups.bin", "attribute_ruler/patterns"])
def test_any_file_of_the_pipeline_makes_shards_stale_but_a_folder_of_outputs_does_not(cli, texts, lemmatizer, file):
    def written():
        return cli("annotate", "model", "texts/a/part0.txt", "-o", "model/out/", "--json").records[0]["written"]

    nlp = spacy.load(lemmatizer)
    ruler = nlp.add_pipe("attribute_ruler")
    nlp.to_disk("model")
    assert (written(), written()) == (1, 0)
    ruler.add([[{"ORTH": "Hund"}]], {"LEMMA": "dog"})
    nlp.vocab.lookups.add_table("lexeme_norm", {"Hund": "dog"})
    nlp.to_disk("changed")
    shutil.copy(Path("changed", file), Path("model", file))
    assert written() == 1


def test_outputs_may_have_the_longest_names(cli, data):
    Path(name := "ä" * 120 + "12345.txt").write_text("Hunde")
    cli("train", data / "noun_tables.tsv", "--only", "lemmatizer", "--no-scores", "-o", model := "m" * 255)
    cli("annotate", model, name, "-o", "o" * 255)
    counts = [cli("annotate", model, name, "-o", "out/", "--json").records[0]["written"] for _ in range(2)]
    assert counts == [1, 0] and "\tHund\t" in Path("o" * 255).read_text()


def test_a_bad_file_does_not_stop_the_others(cli, texts):
    Path("texts/a/part0.txt").write_bytes(b"fine\ncaf\xe9\n")
    cli("count", texts, "--shards", "parts", "-o", "counts.tsv", fails="part0.txt, line 2")
    assert len(contents("parts")) == 5 and not Path("counts.tsv").exists()
    Path("texts/a/part0.txt").write_text("fine")
    result = cli("count", texts, "--shards", "parts")
    assert "1 written, 5 already done" in result.err and result.out == cli("count", texts).out


def test_plans_that_would_lose_data_are_refused(cli, texts, lemmatizer):
    cli("annotate", lemmatizer, texts, "-o", "texts", fails="holds the inputs")
    cli("annotate", lemmatizer, texts, "--workers", 2, fails="give a folder")
    cli("annotate", lemmatizer, "-o", "out/", fails="Standard input")
    cli("count", texts, "--workers", 2, fails="--shards")
    Path("texts/a/part0.conllu").write_text("")
    cli("annotate", lemmatizer, "texts/a/*", "-o", "out/", fails="both")
    assert not Path("out").exists()


def test_local_workers_count_as_one_process_does(cli, texts):
    pytest.importorskip("distributed")
    cli("count", texts, "--workers", 2, "-o", "counts.tsv")
    assert Path("counts.tsv").read_text(encoding="utf-8") == cli("count", texts).out
    assert "0 written, 6 already done" in cli("count", texts, "--workers", 2, "-o", "counts.tsv").err


def test_a_cluster_annotates_as_one_process_does_and_loads_once(cli, texts, tagger, client):
    def loads():
        from spacy_wwm.cli.annotate import _annotator

        return _annotator.cache_info().misses

    before = client.run(loads)
    cli("annotate", tagger, texts, "-o", "alone/")
    cli("annotate", tagger, texts, "-o", "shared", "--scheduler", client.scheduler.address)
    assert contents("shared") == contents("alone") and len(contents("alone")) == 6
    assert max(number - before[worker] for worker, number in client.run(loads).items()) == 1


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("command", ["annotate", "count"])
def test_a_worker_killed_in_mid_shard_changes_nothing(cli, texts, tagger, client, command):
    def stall_once(marker):
        """The first worker to write a shard hangs with it half written, and leaves its process id."""
        from spacy_wwm.cli import output, shards

        def stalling(chunks):
            try:
                claim = os.open(marker, os.O_CREAT | os.O_EXCL | os.O_WRONLY)
            except FileExistsError:
                yield from chunks
            else:
                yield b"half"
                os.write(claim, str(os.getpid()).encode())
                time.sleep(600)

        shards.write = lambda chunks, target: output.write(stalling(chunks), target)

    def arguments(folder):
        own = (
            [str(tagger), "-o", f"{folder}/"] if command == "annotate" else ["--shards", folder, "-o", f"{folder}.tsv"]
        )
        return [command, *own, texts]

    cli(*arguments("alone"))
    client.wait_for_workers(2)
    marker, workers = Path("stalled").resolve(), client.run(os.getpid).values()
    client.run(stall_once, str(marker))
    with ThreadPoolExecutor(1) as pool:
        status = pool.submit(main, [*arguments("shared"), "--scheduler", client.scheduler.address])
        while not status.done() and not (marker.exists() and marker.read_text()):
            time.sleep(0.05)
        victim = int(marker.read_text())
        assert victim in workers
        halves = [name for name, content in contents("shared").items() if content == b"half"]
        os.kill(victim, signal.SIGKILL)
        assert status.result() == 0
    assert [Path(name).name[0] for name in halves] == ["."]
    assert contents("shared") == contents("alone")
    if command == "count":
        assert Path("shared.tsv").read_bytes() == Path("alone.tsv").read_bytes()
