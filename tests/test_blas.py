import scipy.linalg  # noqa: F401
from threadpoolctl import threadpool_info, threadpool_limits

from spacy_wwm.blas import one_thread


def threads():
    return {library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"}


def test_the_limit_holds_inside_and_is_lifted_after():
    with threadpool_limits(2, "blas"):
        before = threads()
        with one_thread():
            with one_thread():
                assert threads() <= {1}
            assert threads() <= {1}
        assert threads() == before
