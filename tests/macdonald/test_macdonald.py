"""Metaplectic Macdonald polynomials, against their definition, Sage's own and known values."""

import pickle
import pickletools
import re
from itertools import count, product

import numpy
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import (
    CBF,
    CC,
    GF,
    QQ,
    RDF,
    SR,
    ZZ,
    Infinity,
    NonSymmetricMacdonaldPolynomials,
    Partition,
    SymmetricFunctions,
    Zmod,
    latex,
    polygens,
    vector,
)
from sage.misc import sage_unittest

from sage_metaplectic import GaussSumRing, MetaplecticCover, ResidueField
from sage_metaplectic import MetaplecticMacdonaldPolynomials as Macdonald
from sage_metaplectic.kernel import plain
from sage_metaplectic.macdonald.estimates import count_monomials
from sage_metaplectic.macdonald.formal import FormalRepresentation
from sage_metaplectic.macdonald.parameters import saved_parameters


def run_suite(x):
    sage_unittest.TestSuite(x).run(raise_on_failure=True)


@pytest.mark.parametrize("n", [2, 3, 4, 5, 1000])
def test_known_values(n):
    E = Macdonald(3, n)
    (x1, x2, _), q, v, g = E.laurent_ring().gens(), E.q(), E.v(), E.g(1)
    c = (v - 1) / (v * q**2 + g) if n == 2 else (v - 1) * g / (g**3 * q**n + v)
    assert E[0, 1, 0] == x2 + c * x1


@given(st.integers(1, 5), st.tuples(*[st.integers(-7, 7)] * 3), st.integers(1, 2))
def test_operators_are_their_formulas(n, mu, i):
    E = Macdonald(3, n)
    ring, s = E.laurent_ring(), mu[i - 1] - mu[i]
    x, f = ring.gens(), ring.monomial(*mu)
    y = (x[i - 1] / x[i]) ** n
    string = E.T(i, f) + E.g(-s) * f * (x[i] / x[i - 1]) ** s
    assert (1 - y) * string == (E.v() - 1) * (1 - y ** -(s // n)) * f
    assert E.omega(f) == E.q() ** (-n * mu[2]) * ring.monomial(mu[2], mu[0], mu[1])


@given(st.integers(1, 5), st.lists(st.integers(-3, 4), min_size=1, max_size=4))
def test_eigenfunctions(n, mu):
    F = GF(1000003)
    g = {a: F(a + 10) for a in range(1, (n + 1) // 2)} | ({} if n % 2 else {n // 2: 7})
    E = Macdonald(len(mu), n, q=F(5), v=49, g=g)
    assert E[mu].monomial_coefficient(E.laurent_ring().monomial(*mu)) == 1
    for i, eigenvalue in enumerate(E.eigenvalues(mu), 1):
        assert E.Y(i, E[mu]) == eigenvalue * E[mu]
    assert len(mu) == 1 or count_monomials(E._roots, tuple(mu)) <= E[mu].number_of_terms()


@pytest.mark.parametrize("r", [2, 3])
def test_degree_one_is_sages(r):
    E = Macdonald(r, 1)
    q, t = QQ["q, t"].fraction_field().gens()
    theirs = NonSymmetricMacdonaldPolynomials(["A", r - 1, 1], q=q, q1=t, q2=-1)
    for mu in product(range(-1, 5 - r), repeat=r):
        expected = {tuple(nu.to_vector()): c for nu, c in theirs[theirs.L0()(list(mu))]}
        ours = {tuple(nu): c.specialize(q=q, v=t) for nu, c in E[mu].dict().items()}
        assert ours == expected


def some_values():
    R, (t,) = GaussSumRing(3), polygens(ZZ, "t")
    return [
        {},
        {"q": 2},
        {"v": 3},
        {"g": {2: 5}},
        {"q": 2, "v": 3, "g": {1: 5}},
        {"v": t**2, "g": lambda a: t},
        {"q": t, "v": 1 / t, "g": {1: 1 + t}},
        {"g": lambda a: R.g(-a)},
        {"residue_field": 7},
        {"residue_field": 25, "q": 2},
        {"q": GF(101)(2), "v": 3, "g": {1: 5}},
    ]


@pytest.mark.parametrize("values", some_values())
def test_values_commute_with_the_recursion(values):
    E, special = Macdonald(3, 3), Macdonald(3, 3, **values)
    assert special[0, 4, 1] == E.specialize(E[0, 4, 1], **values)
    assert special.g(1) * special.g(2) == special.v() == -special.g(0)
    assert pickle.loads(pickle.dumps(special[0, 4, 1])) == special[0, 4, 1]
    run_suite(special)


@pytest.mark.parametrize("field", [CC, RDF, CBF, SR])
def test_inexact_values(field):
    exact = Macdonald(2, 3, q=2, v=3, g={1: 5})[-1, 6]
    E = Macdonald(2, 3, q=field(2), v=3, g={1: 5})
    assert E.base_ring() is field
    assert E[-1, 6].dict().keys() == exact.dict().keys()
    assert all(abs(CC(c) / exact[tuple(nu)] - 1) < 1e-7 for nu, c in E[-1, 6].dict().items())
    assert abs(CC(E.expand(E[-1, 6])[-1, 6]) - 1) < 1e-12


@pytest.mark.parametrize("field", [CC, RDF])
def test_small_coefficients_keep_their_digits(field):
    exact = Macdonald(3, 2, q=5, g={1: QQ(1) / 8})[0, 5, 9].dict()
    rounded = Macdonald(3, 2, q=field(5), g={1: QQ(1) / 8})[0, 5, 9].dict()
    assert rounded.keys() == exact.keys()
    assert all(abs(rounded[nu] / c - 1) < 1e-15 for nu, c in exact.items())


@pytest.mark.parametrize(("r", "n"), [(1, 1), (1, 3), (2, 2), (3, 1), (3, 4), (4, 2)])
def test_suites(r, n):
    run_suite(Macdonald(r, n))
    run_suite(Macdonald(r, n).base_ring())
    run_suite(Macdonald(r, n, q=0.3, residue_field=ResidueField(73, precision=53)))


@pytest.mark.parametrize("name", ["hecke_relations", "commutation", "eigenfunctions"])
@pytest.mark.parametrize("q", [QQ(17), 17.0])
def test_suite_notices_a_changed_sign(name, q, monkeypatch):
    E = Macdonald(3, 3, q=q, v=3, g={1: 5})
    check, strings = getattr(E, f"_test_{name}"), plain._running_sums
    check()
    monkeypatch.setattr(plain, "_running_sums", lambda *x: ((k, -c) for k, c in strings(*x)))
    with pytest.raises(AssertionError):
        check()


@pytest.mark.parametrize("n", [1, 2, 3])
def test_expand(n):
    E = Macdonald(3, n)
    x1, x2, x3 = E.laurent_ring().gens()
    f = x3**2 / x1 + E.g(1) * x2**3 + 5
    assert sum(c * E[mu] for mu, c in E.expand(f).items()) == f
    assert E.expand(E.q() * E[0, 2, -1] - E[1, 0, 0]) == {(0, 2, -1): E.q(), (1, 0, 0): -1}
    for c in E.q(), 1 / (2 + E.q()), E.v() ** (10**25):  # these leave the factored denominators
        assert E.expand(c * x2**3) == {mu: c * x for mu, x in E.expand(x2**3).items()}
    assert E.expand(0) == {}
    assert E.expand(GaussSumRing(n).v()) == {(0, 0, 0): E.v()}


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_coefficients(n):
    E, R = Macdonald(2, n), GaussSumRing(n)
    K = E.base_ring()
    assert (K(R.v()), K(R.g(-1)), K(~(1 - R.g(1)))) == (E.v(), E.g(-1), ~(1 - E.g(1)))
    assert repr(E.g(-1)) == repr(R.g(-1))
    for c in [*E[-1, 3].coefficients(), K(0), K(-1) / 3, E.q() / 2 / E.g(1), 1 / E.v() / 3]:
        assert K(repr(c)) == K(SR(c)) == pickle.loads(pickle.dumps(c)) == c
        assert latex(c)
    assert hash(E.v() / E.g(1) * E.g(1)) == hash(E.v())
    assert (E.q() + E.v()).subs({E.q(): 1}) == 1 + E.v()
    assert b"macdonald" not in pickletools.optimize(pickle.dumps((E, E[0, 1])))


def test_at_v_equal_to_q_the_symmetric_ones_are_schur_polynomials():
    E = Macdonald(3, 1, v=QQ["q"].gen())
    x = E.laurent_ring().gens()
    assert E.symmetric((2, 1, 0)) == SymmetricFunctions(QQ).s()[2, 1].expand(3)(*x)


def test_degrees_do_not_mix():
    two, three = Macdonald(2, 2), Macdonald(2, 3)
    for mix in (
        lambda: two[0, 1] + three[0, 1],
        lambda: three.g(1) * two.g(1),
        lambda: three.base_ring()(two.g(1)),
        lambda: three.g(1) * GaussSumRing(2).g(1),
        lambda: three.expand(two[0, 1]),
        lambda: Macdonald(2, 2, v=GaussSumRing(3).v()),
        lambda: Macdonald(2, 3, q=two.q()),
        lambda: three.T(1, QQ["a, b"].gen()),
    ):
        with pytest.raises(TypeError):
            mix()


def test_forms_of_input():
    E = Macdonald(3, 2)
    assert Macdonald(QQ(3), numpy.int8(2)) is E
    lattice = MetaplecticCover("GL3", 2).weight_lattice()
    forms = [[3, 1, 0], Partition([3, 1]), vector(QQ, [3, 1, 0]), lattice((3, 1, 0))]
    assert all(E[mu] == E[3, 1, 0] for mu in forms)
    assert Macdonald(1, 2)[-3] == Macdonald(1, 2).laurent_ring().gen() ** -3
    assert Macdonald(2, 1, q=2, v=3) is not Macdonald(2, 1, q=2.0, v=3)
    for mu in [(1, 0), (0.5, 0, 0), 1]:
        with pytest.raises((TypeError, ValueError), match="mu"):
            E[mu]
    with pytest.raises(ValueError, match="i must be at most 2"):
        E.T(3, 1)
    with pytest.raises(TypeError, match="not iterable"):
        iter(E)


@pytest.mark.parametrize(
    ("n", "values", "reason"),
    [
        (1, {"q": 0}, "must not be zero"),
        (1, {"v": 0}, "must not be zero"),
        (2, {"v": 4, "g": {1: 3}}, "breaks the relation"),
        (3, {"v": 0.5}, "give q, g1 a value"),
        (1, {"q": Zmod(6)(5), "v": 5}, "integral domain"),
        (10**12, {}, "out of reach"),
    ],
)
def test_bad_values(n, values, reason):
    with pytest.raises(ValueError, match=reason):
        Macdonald(2, n, **values)


@pytest.mark.parametrize("field", [QQ, CC])
def test_degenerate_values(field):
    E = Macdonald(2, 1, q=field(3), v=1 / field(3))
    with pytest.raises(ValueError, match="degenerate"):
        E[0, 1]
    assert E[1, 0] == E.laurent_ring().gen(0)
    generic = Macdonald(2, 1)
    with pytest.raises(ZeroDivisionError, match="pole"):
        generic.specialize(generic[0, 1], q=3, v=QQ(1) / 3)


def test_limits():
    for mu in [(10**12, 0), (0, 0, 1000), range(20), [0] * 100 + [1] * 100]:
        with pytest.raises(MemoryError, match="smaller mu"):
            Macdonald(len(mu), 1)[mu]
    for n, mu in (1000, (0, 100)), (10**6, (0, 3)), (1, (2**40, 2**40 + 2)):
        E = Macdonald(2, n)
        assert E.Y(1, E[mu]) == E.eigenvalues(mu)[0] * E[mu] != 0
    assert Macdonald(30, 2)[[0] * 29 + [1]].number_of_terms() == 30


@pytest.mark.parametrize("calls", [1, 3, 5])
def test_an_interrupted_recursion_leaves_the_family_usable(calls, monkeypatch):
    """No real signal is used: one that arrives inside Singular can deadlock the process."""
    E, step, counter = Macdonald(3, 1, q=calls + 1), FormalRepresentation.step, count(1)

    def interrupted(*arguments):
        if next(counter) == calls:
            raise KeyboardInterrupt
        return step(*arguments)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(FormalRepresentation, "step", interrupted)
        E[0, 2, 5]
    assert E[0, 2, 5] == Macdonald(3, 1)[0, 2, 5].subs(q=calls + 1)
    run_suite(E)


def test_subs_sees_the_parameters():
    E = Macdonald(3, 3)
    f, (x1, x2, _) = E[0, 1, 0], E.laurent_ring().gens()
    assert f.subs(v=1) == (2 * f - x2).subs({E.v(): 1}) == f.subs(v=1, x1=5)
    assert f.subs(q=2, v=3, g2=5) == Macdonald(3, 3, 2, 3, {2: 5})[0, 1, 0]
    assert f.subs({x1: 0}) == x2
    with pytest.raises(ValueError, match="no variable t"):
        f.subs(t=1)
    assert f.subs(v=2).subs(q=1) == f.subs(q=1, v=2)
    with pytest.raises(ValueError, match="variable x1 too"):
        Macdonald(3, 1, q=QQ["x1"].gen())


@pytest.mark.parametrize("values", [{}, {"q": 2}, {"residue_field": 7}, {"v": 3, "g": {1: 5}}])
def test_the_advice_for_a_whittaker_value_works(values):
    E, f = Macdonald(2, 3, **values), MetaplecticCover("GL2", 3).whittaker_function([1])((4, 0))
    with pytest.raises(TypeError, match="f must lie in") as refusal:
        E.expand(f)
    advice = re.search(r"laurent_ring\(\)\(.*\)", str(refusal.value))[0]
    converted = eval(f"E.{advice}", {"E": E, "f": f})
    assert sorted(map(tuple, converted.dict())) == f.support()
    assert converted[-1, 5] == E.g(1)
    assert sum(c * E[mu] for mu, c in E.expand(converted).items()) == converted
    with pytest.raises(TypeError, match=r"degree 2\.$"):
        E.expand(MetaplecticCover("GL2", 2).laurent_ring().gen())


@pytest.mark.parametrize(
    "values", [{"q": 2}, {"v": 3}, {"q": 0}, {"q": 2, "g": {1: 3}}, {"q": 0, "v": 0}]
)
def test_a_specialized_argument_brings_its_values(values):
    E = Macdonald(3, 1 if values.get("v") == 0 else 2)
    f, mu = E[0, 3, 1], (0, 3, 1)
    special = E.specialize(f, **values)
    assert E.expand(special) == {mu: 1}
    assert E.T(1, special) == E.operators()[1](special) == E.specialize(E.T(1, f), **values)
    if values.get("q") != 0:
        assert E.Y(2, special) == E.specialize(E.Y(2, f), **values)
        assert special == Macdonald(3, 2, **values)[mu]
    else:
        with pytest.raises(ValueError, match="divide by q"):
            E.Y(2, special)


def test_values_come_in_any_order_and_never_mix():
    E = Macdonald(3, 2, v=3)
    assert E.g(1) ** 2 == 3
    assert E[0, 3, 1].subs(q=2) == Macdonald(3, 2, q=2)[0, 3, 1].subs(v=3)
    assert E.expand(E.specialize(E[0, 3, 1], q=2)) == {(0, 3, 1): 1}
    with pytest.raises(TypeError):
        E.expand(Macdonald(3, 2, v=5)[0, 1, 0])


@pytest.mark.parametrize(("r", "n"), [(2, 4), (3, 1), (3, 2), (3, 3)])
def test_the_limit_is_a_whittaker_value(r, n):
    G, E, la = MetaplecticCover(f"GL{r}", n), Macdonald(r, n), (2, 1, 0)[-r:]
    L, X = G.weight_lattice(), E.laurent_ring()
    for w in G.weyl_group():
        mu = -w.action(L(la) + L.rho())
        value = G.whittaker_function(w)(la) * G.laurent_ring().monomial(L.rho())
        expected = X(value.conjugate()).subs({x: ~x for x in X.gens()})
        assert E.specialize(E[mu], q=Infinity) * expected[tuple(mu)] == expected != 0


def test_powers_of_a_large_double_do_not_overflow():
    exact, rounded = (Macdonald(2, 1, q=field(2**200), v=3)[8, 0].dict() for field in (QQ, RDF))
    assert rounded.keys() == exact.keys()
    assert all(abs(rounded[nu] / c - 1) < 1e-15 for nu, c in exact.items())


def test_limits_with_values():
    E = Macdonald(2, 3)
    limit = E.specialize(E[5, -1], q=Infinity, v=2)
    assert limit == E.specialize(E.specialize(E[5, -1], v=2), q=Infinity)
    assert limit == E.specialize(Macdonald(2, 3, v=2)[5, -1], q=Infinity) != E[5, -1].subs(v=2)
    with pytest.raises(ZeroDivisionError, match="pole"):
        E.specialize(E.q() * E[5, -1], q=Infinity)
    with pytest.raises(ValueError, match="take the limit first"):
        E.specialize(E[5, -1].subs(q=2), q=Infinity)
    with pytest.raises(ValueError, match=r"specialize\(f, q=Infinity\)"):
        Macdonald(2, 3, q=Infinity)


def test_a_symbolic_value_makes_the_other_parameters_symbols():
    s, v, g1 = SR.var("s, v, g1")
    difference = Macdonald(2, 3, q=s)[0, 4] - Macdonald(2, 3)[0, 4].subs(q=s, v=v, g1=g1)
    assert not any(c.simplify_rational() for c in difference.coefficients())
    with pytest.raises(ValueError, match="not v alone"):
        Macdonald(2, 2, q=s, v=3)


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_operators_agree_on_known_and_other_denominators(n):
    E = Macdonald(3, n)
    c = 1 / (2 + E.q())
    x1, q, v = E.laurent_ring().gen(0), E.q(), E.v()
    bottom = E[0, 1, 0][1, 0, 0].denominator()  # its Gauss sums occur in no numerator below
    tops = (1 - q) * (1 - v * q) * (1 - v**2 * q), 1 + q, v
    for f in E[0, 4, -1], E[0, 4, -1] - x1, *(top / bottom * x1**n for top in tops):
        for i in 0, 1, 2:
            assert E.T(i, c * f) == c * E.T(i, f)
            assert E.Y(i + 1, c * f) == c * E.Y(i + 1, f)


def test_a_factor_of_a_known_denominator_cancels():
    E = Macdonald(2, 2)
    (x1, x2), q, v = E.laurent_ring().gens(), E.q(), E.v()
    assert E[0, 1][1, 0].denominator() == q**2 - 1
    assert E.T(1, ((1 - v) * q * x1**2 + x2**2) / (q**2 - 1))[0, 2].denominator() == q + 1


def test_a_weight_of_the_metaplectic_lattice_gives_degree_one():
    ordinary, cubic = (MetaplecticCover("Sp6", n).macdonald_polynomials() for n in (1, 3))
    images = ordinary[3, 1, 0].subs(q=ordinary.q() ** 9).dict().items()
    expected = {tuple(3 * k for k in mu): repr(c) for mu, c in images}
    assert {mu: repr(c) for mu, c in cubic[9, 3, 0].dict().items()} == expected


@pytest.mark.parametrize("k", [10**12, 2**61, 10**25])
def test_operators_take_huge_powers_of_the_parameters(k):
    E = Macdonald(2, 2)
    for c in E.q() ** k, E.v() ** k:
        assert E.T(1, c * E[0, 3]) == c * E.T(1, E[0, 3])


def test_a_pole_at_the_formal_root_of_zero_is_refused():
    E = Macdonald(3, 2)
    f = E.specialize(E[0, 1, 0], q=0)
    assert repr(f) == "-(v^-1 - 1)*g1*x1 + x2"
    with pytest.raises(ZeroDivisionError):
        f.specialize(v=0)
    with pytest.raises(ZeroDivisionError):
        E.specialize(E[0, 1, 0] - E.laurent_ring().gen(0) / E.g(1), v=0)


@pytest.mark.parametrize("n", [1, 2, 3])
def test_a_huge_central_weight(n):
    E, k = Macdonald(2, n), 10**20
    x1, x2 = E.laurent_ring().gens()
    assert E[k, k + 3] == (x1 * x2) ** k * E[0, 3]


def test_sages_variable_of_the_same_name_leaves_a_parameter_formal():
    """The release saved all three families alike, over the field of q, v and g1."""
    (q, v), E = QQ["q, v"].gens(), Macdonald(2, 3)
    assert Macdonald(2, 3, q=q, v=v) is Macdonald(2, 3, q=QQ["q"].gen()) is E
    assert Macdonald(2, 3, q=QQ["q"].gen(), v=2) is Macdonald(2, 3, v=2)
    assert Macdonald(2, 2, q=q, v=q**2).g(1) ** 2 == q**2
    assert Macdonald(2, 1, q=q, v=v).base_ring() is q.parent().fraction_field()
    q, v, g1 = QQ["q, v, g1"].fraction_field().gens()
    assert Macdonald(2, 3, *saved_parameters(3, q, v, {1: g1, 2: v / g1})) is E
