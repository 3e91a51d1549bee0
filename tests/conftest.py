import pytest


@pytest.fixture(autouse=True, scope="session")
def _shared_cache_folder(tmp_path_factory):
    """No test touches the user's cache, nor does any process that a test starts."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPACY_WWM_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def cache_folder(tmp_path, monkeypatch):
    """An empty cache of the test's own, as one that fakes a dictionary needs."""
    monkeypatch.setenv("SPACY_WWM_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"
