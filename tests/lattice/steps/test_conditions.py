"""The conditions for an invertible R-matrix, against the solver and against known criteria."""

import multiprocessing
import os
import signal
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import pytest
from cysignals.alarm import AlarmInterrupt
from sage.all import (
    GF,
    QQ,
    ZZ,
    GaussianIntegers,
    PolynomialRing,
    QQbar,
    QuadraticField,
    html,
    latex,
    polygens,
    singular,
    sqrt,
    var,
)

from sage_metaplectic import (
    GaussSumRing,
    MetaplecticIce,
    MetaplecticIwahoriIce,
    VertexModel,
    set_number_of_threads,
    vertex_models,
)
from sage_metaplectic.lattice.yang_baxter.unknowns import Unknowns

P = QQ["z, t, k, a, b"]
z, t, k, a, b = P.gens()


def is_solvable(M):
    """Tell by determinants whether the solver's span has an invertible matrix."""
    basis = [R.matrix() for R in M.solve_yang_baxter()]
    return bool(basis) and bool(sum(7**j**2 * A for j, A in enumerate(basis)).det())


def test_tokuyamas_table(six_vertex):
    M = six_vertex([1, z, t, z, k * z, 1], z)
    assert M.solvability_conditions([k]) == [P.ideal(k - 1 - t)]
    assert M.solvability_conditions(k) == M.solvability_conditions("k") == [P.ideal(k - 1 - t)]
    assert M.solvability_conditions("k, t") == [P.ideal(k - 1 - t), P.ideal(k, t - 1)]
    assert is_solvable(M.specialize(k=1 + t)) and is_solvable(M.specialize(k=0, t=1))
    assert [x.is_zero() for x in M.specialize(k=1 + t).solvability_conditions([t])] == [True]
    assert six_vertex([1, z, t, z, k * z + 1, 1], z).solvability_conditions([k]) == []


def test_no_solvable_values_are_missed(six_vertex):
    M = six_vertex([1, a * z, t, z, k * z, 1], z)
    ideals = M.solvability_conditions([t, k, a])
    assert all(ideal.is_prime() for ideal in ideals)
    found = set()
    for values in product([-1, 0, 1, 2], repeat=3):
        at = dict(zip((t, k, a), values, strict=True))
        zeros = {j for j, ideal in enumerate(ideals) if not any(f.subs(at) for f in ideal.gens())}
        if is_solvable(M.specialize(at)):
            assert zeros, values
            found |= zeros
    assert found == set(range(len(ideals)))


def test_baxters_criterion(six_vertex):
    # (a^2 + b^2 - c^2) / (a b) must not depend on z.
    M = six_vertex([z + a, z + a, z + b, z + b, k, 1], z)
    assert P.ideal((a - b) ** 2 - k) in M.solvability_conditions([a, b, k])


def eight_vertex(a, b, c, d):
    keys = "++++ ---- +-+- -+-+ -++- +--+ ++-- --++".split()
    return VertexModel(dict(zip(keys, [a, a, b, b, c, c, d, d], strict=True)))


def test_the_eight_vertex_model():
    a, b, c, d = unknowns = polygens(QQ, "a, b, c, d")
    M, ring = eight_vertex(2, 3, 5, 7), a.parent()
    curve, *lines = M.solvability_conditions(unknowns, eight_vertex(*unknowns))
    baxter = ring.ideal(6 * c * d - 35 * a * b, 6 * (a**2 + b**2 - c**2 - d**2) + 61 * a * b)
    assert curve == baxter and len(lines) == 4
    for point in (0, 0, 1, 1), (0, 0, 1, -1), (1, 1, 0, 0), (1, -1, 0, 0):
        basis = [R.matrix() for R in M.solve_yang_baxter(eight_vertex(*point))]
        assert sum(7**j**2 * A for j, A in enumerate(basis)).det()
        assert any(not any(f(point) for f in line.gens()) for line in lines)


def test_an_alarm_ends_the_search_and_harms_nothing(six_vertex, monkeypatch):
    M, caller = six_vertex([1, z, t, z, k * z, 1], z), os.getpid()

    def endless(unknowns, obstacles):
        unknowns._require_small([(1 + sum(unknowns.ring.gens())) ** 9])
        assert os.getpid() != caller, "an interrupt could reach the caller's Singular"
        for _ in range(10):  # Python drops an alarm that arrives during a finalizer or a hook.
            time.sleep(0.3)
            os.kill(caller, signal.SIGALRM)
            time.sleep(2)

    with monkeypatch.context() as patch, pytest.raises(AlarmInterrupt):
        patch.setattr(Unknowns, "search", endless)
        M.solvability_conditions(k)
    assert M.solvability_conditions(k) == [P.ideal(k - 1 - t)]
    monkeypatch.setattr(Unknowns, "search", lambda *arguments: os._exit(1))
    with pytest.raises(RuntimeError, match="has died"):
        vertex_models.LLT(2).solvability_conditions("t")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGALRM])
def test_an_interrupt_waits_for_a_small_search(six_vertex, monkeypatch, number):
    M, search, found = six_vertex([1, z, t, z, k * z, 1], z), Unknowns.search, []

    def interrupted(*arguments):
        signal.raise_signal(number)
        found.extend(search(*arguments))
        return found

    monkeypatch.setattr(Unknowns, "search", interrupted)
    with pytest.raises(KeyboardInterrupt) as caught:
        M.solvability_conditions([k, t])
    assert len(found) == 2 and (caught.type is AlarmInterrupt) == (number == signal.SIGALRM)


def three_unknowns():
    ideals = vertex_models.SixVertex(1, a * z, t, z, k * z, 1, z).solvability_conditions([t, k, a])
    return P.ideal(a + t - k) in ideals


def test_a_large_search_forks_anywhere(monkeypatch):
    fork, forks = os.fork, []
    monkeypatch.setattr(os, "fork", lambda: forks.append(1) or fork())
    set_number_of_threads(2)
    try:
        ice = vertex_models.SixVertex(1, 1, 1, 1, 1, 1)
        assert ice.standard_system(14).cardinality() == 9995541355448167482000
        assert three_unknowns() and len(forks) == 1
    finally:
        set_number_of_threads()
    with ThreadPoolExecutor(1) as pool, warnings.catch_warnings(record=True) as shown:
        warnings.simplefilter("always")
        assert pool.submit(three_unknowns).result() and three_unknowns()
    assert not [x for x in shown if "multi-threaded" in str(x.message)]
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(three_unknowns)


def test_a_search_leaves_the_callers_singular_alone():
    seven, M = singular(7), MetaplecticIce(2, 4).vertex_model().specialize(v=3)
    [ideal] = M.solvability_conditions("g1")  # Sage starts Singular for the root g2 of 3.
    assert ideal.gens() == [ideal.ring()("g2^2 - 3")] and seven + 1 == 8


def test_a_pole_is_no_solution(six_vertex):
    M = six_vertex([1, z, t, z, z / k, 1], z)
    assert M.solvability_conditions([k, t]) == [P.ideal(k * (1 + t) - 1)]


def test_two_models_and_column_parameters(six_vertex, delta):
    assert six_vertex([1, z, t, z, k * z, 1], z).solvability_conditions(k, delta) == [
        P.ideal(k - 1 - t)
    ]
    [ideal] = six_vertex([1, z - k * a, t, z + a, (1 + t) * z, 1], z, a).solvability_conditions(k)
    assert ideal == ideal.ring().ideal(k - t)


def test_a_rule():
    def bosons(left, m):
        if left == 0:
            return {(0, m): 1, (1, m - 1): int(m > 0)}
        return {(1, m): z, (0, m + 1): z * (1 - k * t**m)}

    M = VertexModel.from_rule(bosons, z)
    assert P.ideal(k - t) in M.solvability_conditions(k, top_spins=range(3))
    with pytest.raises(ValueError, match="top_spins"):
        M.solvability_conditions(k)


def test_a_cycle_of_columns_over_the_gauss_sums():
    ice, (z1, factor) = MetaplecticIwahoriIce(2, 2), PolynomialRing(GaussSumRing(2), "z1, k").gens()
    tables = [
        {
            key: sum(c * z1 ** e[0] for e, c in weight.monomial_coefficients().items())
            * (factor if key[1::2] == (0, 1) else 1)
            for key, weight in ice.weight_table(column).items()
        }
        for column in ice.columns()
    ]
    [ideal] = VertexModel(tables, z1).solvability_conditions("k")
    assert ideal.gens() == [ideal.ring()("k - 1")]
    assert [
        ideal.is_zero() for ideal in MetaplecticIwahoriIce(1, 3).solvability_conditions("v")
    ] == [True]


@pytest.mark.parametrize("base", [ZZ, GF(7), GF(9), QuadraticField(-1), GaussianIntegers(), None])
def test_other_constants(six_vertex, base):
    x, c = var("x, c") if base is None else polygens(base, "x, c")
    ideals = six_vertex([1, x, 1, x, c * x, 1], x).solvability_conditions(c)
    assert any(ideal == ideal.ring().ideal(ideal.ring()("c - 2")) for ideal in ideals)


@pytest.mark.parametrize(
    ("unknowns", "message"),
    [
        (z, "parameter of a row"),
        ([k + 1], "k \\+ 1 is not"),
        ([], "at least one"),
        ("w", "'t', 'k'"),
    ],
)
def test_bad_unknowns(six_vertex, unknowns, message):
    with pytest.raises(ValueError, match=message):
        six_vertex([1, z, t, z, k * z, 1], z).solvability_conditions(unknowns)


def test_the_solver_says_what_is_wrong(six_vertex, gamma):
    none = six_vertex([1, z, t, z, k * z, 1], z).solve_yang_baxter()
    singular = vertex_models.PipeDreams(2).solve_yang_baxter()
    assert isinstance(none, list) and none == [] and "no R-matrix" in repr(none)
    assert singular and not is_solvable(vertex_models.PipeDreams(2)) and "singular" in str(singular)
    assert all("solvability_conditions" in repr(x) for x in (none, singular))
    assert "singular" in html([singular]) and "singular" not in html([gamma.solve_yang_baxter()])
    assert all(latex(x) == latex(list(x)) for x in (none, singular))
    assert "singular" not in repr(MetaplecticIwahoriIce(2, 2).solve_yang_baxter())


@pytest.mark.parametrize("one", [1, GF(2).one()])
def test_singular_matrices_may_have_an_invertible_sum(one):
    basis = VertexModel({"a0a0": one, "b1b1": one}).solve_yang_baxter()
    assert not any(R.matrix().det() for R in basis) and "singular" not in repr(basis)


@pytest.mark.parametrize("base", [QQ, GF(10007), QuadraticField(-1), QQbar, GF(257**2)])
def test_the_solver_in_a_worker_thread(six_vertex, base):
    [x] = polygens(base, "x")
    M = six_vertex([1, x, 2, x, 3 * x, 1], x)
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(M.solve_yang_baxter)
        if base is QQbar or base is GF(257**2):
            with pytest.raises(RuntimeError, match="main thread"):
                future.result()
        else:
            assert future.result() == M.solve_yang_baxter() != []


def test_roots_need_a_number_field(six_vertex):
    x, c = var("x, c")
    with pytest.raises(TypeError, match="QuadraticField"):
        six_vertex([1, x, sqrt(2), x, c * x, 1], x).solvability_conditions(c)
