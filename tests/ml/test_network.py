import numpy as np
import pytest
from scipy import sparse

from spacy_wwm import ModelError
from spacy_wwm.ml.network import Optimizer, embed, feed_forward, load_weights, network_state


def features_of(seed):
    return sparse.random(6, 40, 0.1, "csr", np.float32, seed)


def test_embedding_is_a_matrix_product():
    table = np.random.default_rng(0).normal(size=(40, 5)).astype(np.float32)
    assert embed(table, features_of(0)) == pytest.approx(features_of(0).toarray() @ table, abs=1e-5)


def test_embeddings_move_as_under_dense_adagrad():
    random = np.random.default_rng(0)
    table = random.normal(size=(40, 5)).astype(np.float32)
    expected, squares = table.copy(), np.full((40, 1), 0.5)
    optimizer = Optimizer(table, 0.0, 0.1, damping=0.5)
    for step, optimizer.pace in enumerate([1.0, 0.5, 0.25]):
        d_vectors = random.normal(size=(6, 5))
        optimizer.update_embeddings(features_of(step), d_vectors)
        slopes = features_of(step).toarray().T @ d_vectors
        squares += (slopes**2).mean(axis=1, keepdims=True)
        expected -= 0.1 * optimizer.pace * slopes / np.sqrt(squares)
    assert table == pytest.approx(expected, abs=1e-5)


def test_the_feed_forward_network_is_its_formula():
    random = np.random.default_rng(0)
    V, c, W, b, x = (random.normal(size=shape).astype(np.float32) for shape in [(2, 8), 2, (4, 4), 4, (3, 4)])
    network = feed_forward(4, 2, random)
    assert not network.predict(x).any()
    expected = np.c_[np.maximum(x @ W.T + b, 0), x] @ V.T + c
    assert load_weights(network, [V, c, W, b]).predict(x) == pytest.approx(expected, abs=1e-5)
    with pytest.raises(ModelError):
        load_weights(network, [V, c, W])


def test_it_learns_exclusive_or_and_leaves_the_global_generator_alone():
    before = np.random.get_state()[1].copy(), np.random.get_state()[2]
    random = np.random.default_rng(0)
    features = sparse.csr_matrix(np.float32([[1, 0, 1, 0], [1, 0, 0, 1], [0, 1, 1, 0], [0, 1, 0, 1]]))
    targets = np.float32([[0], [1], [1], [0]])
    table, network = random.normal(0, 0.5, (4, 16)).astype(np.float32), feed_forward(16, 1, random)
    optimizer = Optimizer(table, 0.02, 0.05)
    for _ in range(200):
        outputs, backward = network.begin_update(embed(table, features))
        optimizer.update_embeddings(features, backward(outputs - targets))
        optimizer.update_network(network)
    assert outputs == pytest.approx(targets, abs=0.05)
    assert len(network_state(network)) == 4
    assert (np.random.get_state()[1] == before[0]).all() and np.random.get_state()[2] == before[1]
