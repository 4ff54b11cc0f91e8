"""The series as people use them: input, refusals, executors, and saving."""

import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pytest
from sage.all import (
    CDF,
    GF,
    QQ,
    ZZ,
    CyclotomicField,
    EisensteinIntegers,
    FunctionField,
    GaussianIntegers,
    I,
    NumberField,
    QuadraticField,
    Zmod,
    latex,
    polygen,
    vector,
)

from sage_metaplectic import MetaplecticCover, ResidueField, partial_results
from sage_metaplectic.dirichlet import polynomial_sums, twisted_product

G, K = MetaplecticCover("SL3", 3), CyclotomicField(3)
T, W = polygen(GF(7), "t"), K.gen()


def test_forms_of_base_and_twist():
    Z = G.multiple_dirichlet_series(7, [T**2 + 1, 1])
    assert Z.integers() is GF(7)["t"]
    for base in (GF(7), Zmod(7), ResidueField(7), QQ(7)):
        for x in (T, polygen(GF(7), "x"), polygen(ZZ, "t")):
            assert {G.multiple_dirichlet_series(base, vector([x**2 + 1, 1]))} == {Z}
    assert G.multiple_dirichlet_series(7, [(T**3 + T) / T, QQ(1)]) == Z
    assert G.multiple_dirichlet_series(ResidueField(7, 5), Z.twist()) != Z
    E, w = G.multiple_dirichlet_series(K, [W, 2]), CyclotomicField(3, "w").gen()
    assert E.integers() is K.ring_of_integers()
    assert E == G.multiple_dirichlet_series(w.parent().ring_of_integers(), (w, 2)) != Z
    assert "7" in latex(Z)
    assert "omega" in latex(E)


def test_names_of_a_function_field():
    Z, F = G.multiple_dirichlet_series(7, [T**2 + 1, T]), FunctionField(GF(7), "x")
    for base in (GF(7)["x"], GF(7)["x"].fraction_field(), F, F.maximal_order(), Zmod(7)["x"]):
        x = base(F.gen()) if base is F.maximal_order() else base.gen()
        same = G.multiple_dirichlet_series(base, [x**2 + 1, x])
        assert (same, same.integers()) == (Z, GF(7)["x"])
        assert (
            same.coefficient([x + 1, x])
            == Z.coefficient([T + 1, T])
            == same.coefficient([T + 1, T])
        )
        assert repr(pickle.loads(pickle.dumps(same))) == repr(same)


def number_fields():
    x = polygen(QQ)
    yield from ((2, base) for base in (QQ, ZZ, CyclotomicField(1), NumberField(x - 2, "a")))
    for base in (
        EisensteinIntegers(),
        QuadraticField(-3),
        QuadraticField(-12).ring_of_integers(),
        CyclotomicField(6),
        CyclotomicField(3, embedding=W**2),
        NumberField(x**2 + x + 1, "a"),
    ):
        yield 3, base
    for base in (GaussianIntegers(), ZZ[I], QQ[I], NumberField(4 * x**2 + 1, "a")):
        yield 4, base


@pytest.mark.parametrize(("n", "base"), list(number_fields()), ids=range(14))
def test_names_of_a_number_field(n, base):
    """The coefficient of a complex number c does not depend on the model of the field."""
    cover, m = MetaplecticCover("SL3", n), [2 * CyclotomicField(n).gen() + 5, 3]
    usual, Z = (cover.multiple_dirichlet_series(x, m) for x in (CyclotomicField(n), base))
    field = Z.integers().fraction_field()
    assert n == 2 or field is base.fraction_field()
    embedding = CDF if CDF.has_coerce_map_from(field) else field.places(prec=53)[0]
    expected, table = usual.coefficients(30), Z.coefficients(30)
    assert list(table.values()) == list(expected.values())
    for c, d in zip(table, expected, strict=True):
        assert all(abs(embedding(field(x)) - CDF(y)) < 1e-9 for x, y in zip(c, d, strict=True))
        assert Z.coefficient(c, 53) == Z.coefficient(d, 53) == usual.coefficient(c, 53) == table[c]
    loaded = pickle.loads(pickle.dumps(Z))
    assert loaded == Z == usual
    assert (loaded.integers(), repr(loaded)) == (Z.integers(), repr(Z))


@pytest.mark.parametrize("F", [GF(25), GF(25, "b"), GF(25, "c", modulus=[2, 0, 1])])
def test_models_of_a_field(F):
    m = [polygen(F, "t") + F.gen(), 1]
    Z = G.multiple_dirichlet_series(F, m)
    assert Z.integers().base_ring() is F
    assert Z == G.multiple_dirichlet_series(ResidueField(F), m)
    assert Z.power_series(4, "sum") == Z.power_series(4)
    loaded = pickle.loads(pickle.dumps(Z))
    assert (loaded, repr(loaded)) == (Z, repr(Z))
    assert loaded.coefficient(m[::-1]) == Z.coefficient(m[::-1])
    assert Z.coefficient([1, 1]).parent() is G.p_part().specialize(residue_field=F)[0, 0].parent()


@pytest.mark.parametrize(
    ("base", "bad", "message"),
    [
        (7, [T, 0], "entry 2 of {} is zero"),
        (7, [2 * T, 1], "entry 1 of {} must be monic"),
        (7, [T], "{} must have length 2"),
        (7, T, "{} must be a list"),
        (7, [1, polygen(GF(13), "t")], "entry 2 of {} must be a polynomial over"),
        (7, [1, 1 / T], "entry 2 of {} must be a polynomial over"),
        (7, [W, 1], "entry 1 of {} must be a polynomial over"),
        (7, [True, 1], "entry 1 of {} must be a polynomial over"),
        (25, [polygen(GF(25, "c", modulus=[2, 0, 1]), "t"), 1], "{} .* its field as the base"),
        (K, [0, 1], "entry 1 of {} .* not zero"),
        (K, [1, W / 2], "entry 2 of {} must be an Eisenstein integer"),
        (K, [T, 1], "entry 1 of {} must be an Eisenstein integer"),
        (K, [1.0, 1], "entry 1 of {} must be an Eisenstein integer"),
        (K, [1, 1, 1], "{} must have length 2"),
    ],
)
def test_bad_integers(base, bad, message):
    with pytest.raises((TypeError, ValueError), match=message.format("twist")):
        G.multiple_dirichlet_series(base, bad)
    with pytest.raises((TypeError, ValueError), match=message.format("c")):
        G.multiple_dirichlet_series(base).coefficient(bad)


def test_other_bad_input():
    infinite = FunctionField(GF(7), "t").maximal_order_infinite()
    for base in (
        "7",
        None,
        QuadraticField(5),
        CyclotomicField(12),
        QQ["t"],
        GF(7)["s, t"],
        infinite,
    ):
        with pytest.raises(TypeError, match=r"base must be .* 1 mod 3, as 4.* Eisenstein"):
            G.multiple_dirichlet_series(base)
    for base in (QQ, GaussianIntegers(), 5, GF(5)["t"], K.order(2 * W)):
        with pytest.raises(ValueError, match=r"bases for n = 3 are .* 1 mod 3, as 4.* Eisenstein"):
            G.multiple_dirichlet_series(base)
    R, Q = (
        MetaplecticCover("SL2", n).multiple_dirichlet_series(CyclotomicField(n)) for n in (2, 4)
    )
    Z, E = G.multiple_dirichlet_series(7), G.multiple_dirichlet_series(K)
    for call, message in [
        (lambda: G.multiple_dirichlet_series(5), "does not serve for n = 3"),
        (lambda: G.multiple_dirichlet_series(6), "prime power"),
        (lambda: R.coefficient(6), "odd and positive"),
        (lambda: R.coefficient(-3), "odd and positive"),
        (lambda: R.coefficient(0), "not zero"),
        (lambda: Q.coefficient(3), "associate -3"),
        (lambda: Q.coefficient(1 + I), "coprime to 2"),
        (lambda: MetaplecticCover("SL2", 2).multiple_dirichlet_series(K), "needs n = 3"),
        (lambda: MetaplecticCover("GL1", 3).multiple_dirichlet_series(7), "no roots"),
        (lambda: E.coefficient([1, 2]), "entry 2 of c .* associate -2"),
        (lambda: E.coefficient([3, 1]), "coprime to 3"),
        (lambda: E.coefficient([1, 1], precision=1), "precision"),
        (lambda: Z.coefficient([1, 1], precision=1), "precision"),
        (lambda: E.coefficients(-1), "bound"),
        (lambda: Z.power_series(-1), "prec"),
        (G.multiple_dirichlet_series(1000003).numerator, r"base=ResidueField\(q, precision"),
        (lambda: Z.power_series(3, "fast"), "algorithm"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
    for call in (Z.numerator, lambda x: E.coefficients(10, 53, x)):
        with pytest.raises(TypeError, match="executor"):
            call(4)


def test_the_least_requests():
    Z, E = G.multiple_dirichlet_series(7, [T**3, T]), G.multiple_dirichlet_series(K)
    for algorithm in ("sum", "formula"):
        assert [Z.power_series(prec, algorithm).polynomial() for prec in (0, 1)] == [0, 1]
    assert [E.coefficients(bound) for bound in (0, 3)] == [{}, {(1, 1): 1}]
    assert E.coefficients(4, None) == {(1, 1): 1, (1, -2): 2, (-2, 1): 2}


def test_hopeless_requests(budget, monkeypatch):
    Z, E = G.multiple_dirichlet_series(7, [T**1000 + 1, T]), G.multiple_dirichlet_series(K)
    with pytest.raises(ValueError, match=r"about 1\.49e43 terms"):  # the sum of (d + 1) 7^d
        Z.power_series(50, "sum")
    for call in (Z.numerator, Z.check_functional_equations, lambda: Z.power_series(100)):
        with pytest.raises(ValueError, match=r"e\d+ terms"):
            call()
    assert Z.power_series(3) == Z.power_series(3, "sum")
    with pytest.raises(MemoryError, match="terms"):
        G.multiple_dirichlet_series(7).power_series(10**6)
    with pytest.raises(MemoryError, match="terms"):
        E.coefficients(10**12)
    prime = next(x for j in range(10**9, 10**10) if ZZ((x := 1 + 3 * j * W).norm()).is_prime())
    with pytest.raises(ValueError, match="smaller primes"):
        E.coefficient([prime, 1])
    with pytest.raises(ValueError, match="composite factor"):
        E.coefficient([1 + 3 * 10**200 * W, 1])
    monkeypatch.setattr(polynomial_sums, "_MAX_CHOICES", 10)
    with pytest.raises(ValueError, match="terms, has too many shapes"):
        Z.power_series(5, "sum")
    budget("4 GB")
    with pytest.raises(MemoryError, match="numerator of 2903040 terms or more"):
        MetaplecticCover("E7", 2).multiple_dirichlet_series(5).numerator()
    budget("10 MB")
    with pytest.raises(MemoryError, match="terms"):
        Z.power_series(9, "sum")
    with pytest.raises(MemoryError, match=r"numerator of \d+ terms"):
        MetaplecticCover("D4", 2).multiple_dirichlet_series(401).numerator()


@pytest.mark.filterwarnings("ignore:.*use of fork")
@pytest.mark.parametrize(
    "pool",
    [lambda: ThreadPoolExecutor(2), lambda: ProcessPoolExecutor(2, get_context("fork"))],
    ids=["threads", "processes"],
)
def test_executors(pool):
    t = polygen(GF(4), "t")
    Z, other = (G.multiple_dirichlet_series(4, [t**2 + t + 1, t**3]) for _ in range(2))
    E = G.multiple_dirichlet_series(K, [W, 2])
    with pool() as executor:
        assert Z.power_series(6, "sum", executor) == other.power_series(6)
        assert Z.numerator(executor) == other.numerator()
        assert E.coefficients(1500, executor=executor) == E.coefficients(1500)


def test_other_threads_are_refused_before_pari_crashes():
    Z, E = G.multiple_dirichlet_series(7, [T**2, T]), G.multiple_dirichlet_series(K)
    Z.coefficient([T, 1])  # after which the residue field itself no longer refuses
    with ThreadPoolExecutor(1) as pool:
        for call, argument in [
            (G.multiple_dirichlet_series, K),
            (E.coefficient, [-2, 1]),
            (E.coefficients, 10),
            (Z.coefficient, [T, 1]),
            (Z.power_series, 3),
        ]:
            with pytest.raises(RuntimeError, match="main thread"):
                pool.submit(call, argument).result()


def test_partial_results_are_whole_coefficients(failing_executor, monkeypatch):
    monkeypatch.setattr(polynomial_sums, "_TASK_SIZE", 100)
    monkeypatch.setattr(twisted_product, "_TASK_SIZE", 100)
    Z, E = G.multiple_dirichlet_series(7), G.multiple_dirichlet_series(K)
    with pytest.raises(OSError, match="gone"):
        Z.power_series(5, "sum", failing_executor(12))
    finished, f = partial_results(), Z.power_series(5).polynomial()
    assert 3 < len(finished) < 12
    assert all(f[k] == value for k, value in finished.items())
    with pytest.raises(OSError, match="gone"):
        E.coefficients(500, executor=failing_executor(2))
    finished, table = partial_results(), E.coefficients(500)
    assert 3 < len(finished) < len(table)
    assert finished.items() <= table.items()
