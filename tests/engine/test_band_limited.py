"""Interpolation from nodes near the Nyquist limit, against the waves written out."""

import numpy as np
import pytest

from gravapp.engine.numerics.band_limited import blend_rows, node_count, nodes_for

X = np.append(np.random.default_rng(0).uniform(-1, 1, 300), [-1.0, 0.0, 1.0])


@pytest.mark.parametrize("frequency", [1, 4, 40, 400, 2400])
def test_every_wave_of_the_band_is_kept(frequency):
    nodes = nodes_for(frequency, 36)
    assert len(nodes.positions) == node_count(frequency, 36)
    rates = frequency * np.array([0, 0.1, 0.5, 0.93, 1])
    interpolated = nodes.shares(X) @ np.exp(1j * np.outer(nodes.positions, rates))
    assert abs(interpolated - np.exp(1j * np.outer(X, rates))).max() < 1e-15 * (frequency + 10)


def test_the_nodes_are_few_and_do_not_amplify_noise():
    nodes = nodes_for(400, 36)
    assert len(nodes.positions) < 1.2 * 2 * 400 / np.pi
    assert np.linalg.norm(nodes.shares(X), axis=1).max() < 1.5


def test_a_node_keeps_its_own_value():
    nodes = nodes_for(40, 36)
    assert abs(nodes.shares(nodes.positions) - np.eye(len(nodes.positions))).max() < 1e-80


def test_moved_nodes_get_new_weights():
    nodes = nodes_for(100, 36)
    positions = nodes.positions + np.random.default_rng(1).normal(size=len(nodes.positions)) * 1e-11
    interpolated = nodes.moved_to(positions).shares(X) @ np.sin(100 * positions)
    assert abs(interpolated - np.sin(100 * X)).max() < 1e-13


@pytest.mark.parametrize(("count", "columns"), [(1, 1), (6, 37), (9, 64)])
def test_blending_is_a_product_that_keeps_a_large_mean(count, columns):
    rng = np.random.default_rng(count)
    shares = nodes_for(40, 36).shares(X[:count])
    small = rng.integers(-999, 999, size=(shares.shape[1], columns)) / 1024
    rows = rng.permutation(count) + 1
    out = np.zeros((count + 1, columns))
    blend_rows(shares, 2.0**30 + small, out, rows)
    assert abs(out[rows] - 2.0**30 - shares @ small).max() < 0.51 * np.spacing(2.0**30)
    assert not out[0].any()
