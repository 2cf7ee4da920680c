"""The factor and the eigen-solver on hard problems, against LAPACK and closed forms."""

import numpy as np
import pytest
from pytest import approx
from scipy import linalg, sparse

import fopfem
from builders import STEEL, tube
from fopfem.solvers import eigen, factor
from fopfem.solvers.eigen import greatest_eigenpairs, lowest_modes
from fopfem.solvers.factor import Factor, NotPositiveError


@pytest.fixture(params=["cholmod", "cholmod alone"])
def library(request, monkeypatch):
    if request.param == "cholmod alone":
        monkeypatch.setattr(factor, "LARGEST_COPY", 0)


def chain(size):
    """Unit springs in a row, grounded at the first."""
    return sparse.diags_array([[2.0] * (size - 1) + [1.0], -1.0, -1.0], offsets=[0, 1, -1], shape=(size, size)).tocsr()


@pytest.mark.parametrize("size", [1, 7, 400])
def test_factor(library, size):
    rng = np.random.default_rng(size)
    half = sparse.csr_array(rng.normal(size=(size, size)) * (rng.random((size, size)) < 0.02))
    matrix = sparse.csr_array(half @ half.T + sparse.eye_array(size))
    made = Factor(matrix)
    for width in (1, 3, 4, 101, 1, 0):
        columns = rng.normal(size=(size, width))
        assert np.allclose(matrix @ made.solve(columns), columns)
        assert np.allclose(made.forward(matrix @ made.backward(columns)), columns)


@pytest.mark.parametrize("rows", [[[1, 2], [2, 1]], [[1, 1], [1, 1]], [[0, 1], [1, 0]], [[1, 0], [0, -1]]])
def test_a_matrix_that_is_not_positive_is_refused(library, rows):
    with pytest.raises(NotPositiveError):
        Factor(sparse.csr_array(np.array(rows, float)))


@pytest.mark.parametrize("copies", [2, 200])
def test_separate_chains_repeat_each_value(library, copies):
    stiffness = sparse.block_diag([610 * chain(2)] * copies, format="csr")
    squares, _ = lowest_modes(Factor(stiffness), sparse.eye_array(2 * copies, format="csr"), copies + 1)
    assert squares == approx(np.repeat([232.99927, 1597.00073], copies))


TAIL = 0.5 / np.arange(1.0, 1200) ** 2
SPECTRA = {
    "eight alike": np.r_[[1.0] * 8, TAIL],
    "nine alike": np.r_[2.0, [1.0] * 9, TAIL],
    "forty alike": np.r_[3.0, 2.0, [1.0] * 40, TAIL],
    "all in twelves": np.repeat(TAIL[:100], 12),
    "nearly alike": np.r_[1 + 3e-6 * np.arange(30), TAIL],
    "alike to rounding": np.r_[1 + 1e-11 * np.arange(30), TAIL],
    "two close crowds": np.r_[[1.0] * 20, [1 - 1e-5] * 20, TAIL],
    "crowded": 1 - 1e-4 * np.arange(1000),
    "wide": np.r_[1e9, 1e9, 1e5, TAIL],
    "wide with repeats": np.r_[1e9, [1.0] * 11, TAIL],
    "falling fast": 0.3 ** np.minimum(np.arange(900), 200),
    "rank one": np.r_[1.0, np.zeros(900)],
    "rank eleven": np.r_[TAIL[:11], np.zeros(900)],
    "low rank, alike": np.r_[[1.0] * 19, 0.5, np.zeros(900)],
    "low rank, wide": np.r_[1e8, [1.0] * 10, 0.5, np.zeros(900)],
    "nothing": np.zeros(900),
}


@pytest.mark.parametrize("name", SPECTRA)
@pytest.mark.parametrize("count", [1, 5, 12, 21])
def test_hard_spectra(name, count):
    """A diagonal operator, seen in a mirror so that rounding reaches every direction."""
    given = np.sort(SPECTRA[name])[::-1]
    normal = np.random.default_rng(1).normal(size=(len(given), 1))
    normal /= np.linalg.norm(normal)

    def mirrored(columns):
        return columns - 2 * normal @ (normal.T @ columns)

    def operator(columns):
        return mirrored(given[:, None] * mirrored(columns))

    values, vectors = greatest_eigenpairs(operator, len(given), count)
    expected = given[(given > 0) & (given >= given[count - 1] * (1 - 1e-7))]
    assert values == approx(expected, rel=1e-7, abs=1e-15 * given[0])
    assert np.allclose(vectors.T @ vectors, np.eye(len(values)), atol=1e-9)
    assert (np.linalg.norm(operator(vectors) - vectors * values, axis=0) <= 1e-6 * values + 1e-14 * given[0]).all()


@pytest.mark.parametrize("masses", [1, 5, 8, 9, 30])
def test_few_masses_on_a_long_chain(library, masses):
    at = np.random.default_rng(masses).choice(2000, masses, replace=False)
    mass = sparse.csr_array((np.ones(masses), (at, at)), shape=(2000, 2000))
    squares, shapes = lowest_modes(Factor(chain(2000)), mass, 12)
    assert 1 / squares == approx(linalg.eigvalsh(np.minimum.outer(at, at) + 1.0)[::-1][:12])
    assert np.allclose(shapes.T @ mass @ shapes, np.eye(len(squares)))


def square_jacket(modes):
    corners = [(1, 1), (-1, 1), (-1, -1), (1, -1)]
    nodes = {f"{n}/{c}": [x * (9 - n), y * (9 - n), 15 * n] for n in range(4) for c, (x, y) in enumerate(corners)}
    members = {
        f"{n}/{c}/{turn}": {"nodes": [f"{n}/{c}", f"{n + 1}/{(c + turn) % 4}"], "section": "s", "material": "steel"}
        for n in range(3)
        for c in range(4)
        for turn in (-1, 0, 1)
    }
    return {
        "materials": {"steel": STEEL},
        "sections": {"s": tube(0.8, 0.02)},
        "nodes": nodes,
        "members": members,
        "supports": {f"0/{c}": "fixed" for c in range(4)},
        "analysis": {"modes": modes, "divisions": 3},
    }


def test_no_twin_is_lost_on_a_square_jacket(monkeypatch):
    found = [fopfem.run(square_jacket(count)).frequencies for count in range(1, 13)]
    monkeypatch.setattr(eigen, "DENSE_UP_TO", 10_000)
    dense = fopfem.run(square_jacket(20)).frequencies
    assert (np.diff(dense[:12]) < 1e-8).sum() >= 2
    for count, frequencies in enumerate(found, 1):
        assert frequencies == approx(dense[dense < dense[count - 1] * (1 + 1e-8)], rel=1e-9)
