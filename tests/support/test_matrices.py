"""The matrices that the package returns act as Sage's dense ones, and keep their labels."""

import subprocess
import sys
from copy import copy
from itertools import product
from math import exp
from pathlib import Path

import numpy
import pytest
from sage.all import QQ, RDF, SR, dumps, loads, matrix

from sage_metaplectic import (
    MetaplecticCover,
    TokuyamaIce,
    VertexModel,
    set_memory_budget,
    vertex_models,
)

SIX_VERTEX = vertex_models.SixVertex(1, 2, 3, 4, 5, 6)


def test_every_method_answers_as_for_sages_dense_matrix():
    script = Path(__file__).with_name("matrix_methods.py")
    child = subprocess.run(
        [sys.executable, script], stdin=subprocess.DEVNULL, capture_output=True, text=True
    )
    assert child.returncode == 0, child.stderr
    lines = [line for line in child.stdout.splitlines() if "differs in" in line]
    assert len(lines) == 21 and [line for line in lines if not line.endswith("[]")] == []


def test_an_invertible_symbolic_matrix_has_no_kernel():
    z, t = QQ["z, t"].gens()
    six = ["++++", "----", "+-+-", "-+-+", "-++-", "+--+"]
    model = VertexModel(dict(zip(six, [1, z, t, z, (1 + t) * z, 1], strict=True)), z)
    T = model.transfer_matrix(2, periodic=True, at={"z1": SR.var("w"), "t": 2})
    assert T.det() != 0 and T.kernel().dimension() == T.right_kernel().dimension() == 0


def test_eigenvalues_in_doubles():
    signs = (1, -1)
    table = {(a, b, s, s): RDF(exp(s * (a + b) / 2.3)) for a, b, s in product(signs, repeat=3)}
    T = VertexModel(table).transfer_matrix(6, periodic=True)
    expected = sorted(abs(numpy.linalg.eigvals(T.numpy())))
    assert expected[-3] == pytest.approx(94.4386, abs=1e-4)
    for A in (T, T.T, matrix(RDF, T), loads(dumps(T))):
        assert sorted(map(abs, A.eigenvalues())) == pytest.approx(expected)


def test_labels_stand_for_indices():
    T = SIX_VERTEX.transfer_matrix(2, periodic=True)
    j, k = T.labels().index(("+", "-")), T.labels().index(("-", "+"))
    assert T["+-", "-+"] == T[("+", "-"), ("-", "+")] == T["+-", k] == T[j, k] == 30
    assert T["+-"] == T[j] and T[:, "-+"] == T[:, k]
    changed = copy(T)
    changed["+-", "-+"] = 7
    assert (changed - T).dict() == {(j, k): -23}
    with pytest.raises(ValueError, match="each label must be one of"):
        T["+-", "-0"]
    R = TokuyamaIce(2).r_matrix()
    assert R[("c1", "w0"), ("w0", "c1")] == R[1, 2] != 0


@pytest.mark.parametrize("immutable", [False, True])
def test_a_saved_matrix_keeps_its_subdivisions(immutable):
    cover, T = MetaplecticCover("SL2", 3), SIX_VERTEX.transfer_matrix(2)
    for A in (copy(T), cover.scattering_matrix([1]), cover.intertwiner([1], z=[2], v=3)):
        A.subdivide([1], [])
        if immutable:
            A.set_immutable()
        B = loads(dumps(A))
        assert B == A and B.subdivisions() == ([1], []) and B.is_immutable() == immutable
    A = copy(T)
    A.subdivide([1], [2])
    assert loads(dumps(A)).labels() == T.labels()


def test_a_matrix_that_is_mostly_zeros_needs_no_dense_copy():
    cover, z = MetaplecticCover("GL4", 7), (2, 3, 5, 7)
    set_memory_budget("20 MB")
    try:
        tau = cover.scattering_matrix([1], z=z, v=4, g=lambda a: 2)
        assert (tau * tau.T).trace() == sum(x * x for x in tau.dict().values())
        with pytest.raises(MemoryError, match=r"dense copy of this matrix for eigenvalues\(\)"):
            tau.change_ring(RDF).eigenvalues()
    finally:
        set_memory_budget()


def test_an_unknown_keyword_is_named_with_the_known_ones():
    with pytest.raises(TypeError, match=r"no argument 'perodic'.* periodic"):
        SIX_VERTEX.transfer_matrix(2, perodic=True)
