"""Saved pipelines that are damaged, forged or half written."""

import random
import shutil
import struct
from collections import Counter
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
import spacy
from six_samples import NAMES, PAST, about, copy_of, said_of, trained

from spacy_wwm import ModelError, storage

each = pytest.mark.parametrize("name", NAMES)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    trained().to_disk(path := tmp_path_factory.mktemp("saved"))
    return path


@each
def test_a_damaged_file_names_the_component_and_the_cause(name, saved, tmp_path):
    component, data = copy_of(name).get_pipe(name), (saved / name / "model.wwm").read_bytes()
    damages = {
        "truncated": data[: len(data) // 2],
        "altered": data[:-9] + bytes([data[-9] ^ 1]) + data[-8:],
        "format 3.*upgrade": data[:8] + struct.pack("<I", 3) + data[12:],
        "not a spacy-wwm model": b"version https://git-lfs",
        "saved by": (saved / NAMES[NAMES.index(name) - 1] / "model.wwm").read_bytes(),
    }
    for cause, damaged in damages.items():
        (tmp_path / "model.wwm").write_bytes(damaged)
        with pytest.raises(ModelError, match=f"Cannot load {name} from .*{cause}"):
            component.from_disk(tmp_path)
    assert component.to_bytes() == data


def test_exclude_needs_no_file(saved, tmp_path):
    shutil.copytree(saved, tmp_path, dirs_exist_ok=True, ignore=shutil.ignore_patterns("wwm_lexicon"))
    with pytest.raises(ModelError, match="Cannot load wwm_lexicon"):
        spacy.load(tmp_path)
    others = [name for name in NAMES if name != "wwm_lexicon"]
    assert said_of(spacy.load(tmp_path, exclude=["wwm_lexicon"])) == about(said_of(copy_of(*others)))


@pytest.mark.parametrize("failing", [0, 3])
def test_a_save_that_fails_midway_leaves_each_model_whole(failing, saved, tmp_path, monkeypatch):
    def fill_the_disk(path, data):
        if path.parent.name != NAMES[failing]:
            return write(path, data)
        write(path, data[:100])
        raise OSError("No space left on device")

    shutil.copytree(saved, tmp_path, dirs_exist_ok=True)
    nlp, write, files = copy_of(*NAMES), Path.write_bytes, sorted(tmp_path.rglob("*"))
    for _, component in nlp.pipeline:
        component.ban_rule(component.rules()[-1].rule)
    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    with pytest.raises(OSError, match="No space"):
        nlp.to_disk(tmp_path)
    for number, (name, component) in enumerate(spacy.load(tmp_path).pipeline):
        assert component.to_bytes() == (nlp if number < failing else trained()).get_pipe(name).to_bytes()
    assert sorted(tmp_path.rglob("*")) == files


def mutated(value, rng):
    """A copy with one part changed: an array's shape, type or content, a list's length, a number, a string."""
    if isinstance(value, dict | list) and value and rng.random() < 0.9:
        key, copy = rng.choice(list(value) if isinstance(value, dict) else range(len(value))), value.copy()
        copy[key] = mutated(value[key], rng)
        return copy
    if isinstance(value, np.ndarray):
        vast = np.full(value.shape, rng.choice([-(2**31), 2**31 - 1]))
        return rng.choice([value[1:], value[..., :1], value[None], value * 0, vast, vast * np.nan])
    if isinstance(value, list | str):
        return rng.choice([value[:0], value[1:], value * 2, None])
    return rng.choice([None, -1, 0, 10**9, float("nan"), "a", [], {}])


@each
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_forged_state_loads_or_gives_our_error(name):
    """What loads is also run: it may raise, but a compiled loop that left its arrays would end the process."""
    nlp, rng, outcomes = copy_of(name), random.Random(0), Counter()
    component = nlp.get_pipe(name)
    component.ban_rule(component.rules()[1].rule)
    state = storage.unpack(component.to_bytes())
    for _ in range(40):
        try:
            component.from_bytes(storage.pack(state | {"model": mutated(state["model"], rng)}))
        except ModelError as error:
            assert name in str(error)
            outcomes["refused"] += 1
            continue
        outcomes["loaded"] += 1
        with suppress(LookupError, TypeError, ValueError, AttributeError, ArithmeticError):
            nlp("Kinder glimmten unlockers")
            if hasattr(component, "inflect"):
                component.inflect("glimmen", PAST)
    assert outcomes["refused"] and outcomes["loaded"]


@pytest.mark.parametrize("weight", [-1e30, float("nan")])
def test_weights_that_would_lead_the_compiled_search_astray_are_refused(weight):
    component = copy_of("wwm_inflector").get_pipe("wwm_inflector")
    state = storage.unpack(component.to_bytes())
    state["model"]["method"][1]["transducer"]["transducers"][0]["output"][:] = weight
    with pytest.raises(ModelError, match="out of range"):
        component.from_bytes(storage.pack(state))


def test_a_letter_model_of_a_vast_order_is_refused():
    component = copy_of("wwm_lexicon").get_pipe("wwm_lexicon")
    state = storage.unpack(component.to_bytes())
    state["model"]["model"]["roots"]["letters"]["order"] = 10**9
    with pytest.raises(ModelError, match="order"):
        component.from_bytes(storage.pack(state))


def test_a_failure_in_applying_the_corrections_changes_nothing(monkeypatch):
    component = copy_of("wwm_segmenter").get_pipe("wwm_segmenter")
    learner, data = component.learner, component.to_bytes()
    monkeypatch.setattr(type(learner), "ban", lambda self, rules: None if self is learner else [][0])
    with pytest.raises(ModelError, match="damaged"):
        component.from_bytes(data)
    assert component.learner is learner
