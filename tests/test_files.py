import gzip
import os

import pytest

from spacy_wwm.data.export import write_table
from spacy_wwm.errors import SettingError
from spacy_wwm.files import export, replacing


@pytest.mark.skipif(os.name != "posix", reason="needs permission bits")
def test_a_private_file_stays_private(tmp_path):
    (path := tmp_path / "words.tsv").touch(0o600)
    export(path, b"new")
    assert path.read_bytes() == b"new" and path.stat().st_mode & 0o777 == 0o600


def test_an_error_names_the_file_that_was_asked_for(tmp_path):
    (folder := tmp_path / "folder").mkdir()
    with pytest.raises(OSError) as caught, replacing(folder) as scratch:
        scratch.write_bytes(b"")
    assert caught.value.filename == str(folder)
    with pytest.raises(SettingError, match="Cannot write"):
        export(folder, b"")
    assert list(tmp_path.iterdir()) == [folder]


def test_a_table_goes_home_and_is_packed_as_it_is_named(tmp_path, monkeypatch):
    for name in "HOME", "USERPROFILE":
        monkeypatch.setenv(name, str(tmp_path))
    write_table("~/rules.CSV.gz", ["rule", "count"], [["a", 1]])
    assert (
        gzip.decompress((tmp_path / "rules.CSV.gz").read_bytes()).decode("utf-8-sig") == '"rule","count"\r\n"a",1\r\n'
    )
