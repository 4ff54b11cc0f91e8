"""True Gauss sums, against their definition, Sage's own and known values."""

import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy
import pytest
from sage.all import (
    CC,
    GF,
    QQ,
    ZZ,
    ComplexField,
    CyclotomicField,
    QuadraticField,
    Zmod,
    prod,
)
from sage.arith.misc import gauss_sum
from sage.misc import sage_unittest

from sage_metaplectic import GaussSumRing, MetaplecticCover, ResidueField
from sage_metaplectic.rings.residue_field import gauss_sum_values

FIELDS = {1: (3, 9), 2: (5, 9, 25), 3: (7, 25, 49), 4: (17, 9, 81), 5: (11, 81), 6: (13, 25, 169)}
CASES = [(n, q) for n, orders in FIELDS.items() for q in orders]
CASES += [(1, 2), (1, 8), (3, 4), (3, 16), (3, 64), (5, 16), (7, 8), (9, 64), (15, 16)]


def by_definition(generator, scale, n, a):
    field = generator.parent()
    p, q = field.characteristic(), field.order()
    zeta = CyclotomicField(n * p).gen()
    traces = (ZZ((scale * generator**k).trace()) for k in range(q - 1))
    return sum(zeta ** (p * a * k + n * t) for k, t in enumerate(traces)) / q


@pytest.mark.parametrize(("n", "q"), CASES)
def test_relations_and_definition(n, q):
    v, g = gauss_sum_values(q, n)
    generator = ResidueField(q).generator()
    assert v == QQ(1) / q == -by_definition(generator, 1, n, 0)
    assert sorted(g) == list(range(1, n))
    for a, value in g.items():
        assert value * g[n - a] == v
        assert value.parent() is v.parent()
        assert value == by_definition(generator, 1, n, a)
        assert GaussSumRing(n).g(a).specialize(residue_field=GF(q)) == value


@pytest.mark.parametrize(("n", "q"), [(2, 3), (2, 27), (4, 5), (4, 125), (6, 7), (8, 9), (10, 11)])
def test_fields_in_which_minus_one_is_no_power(n, q):
    field, ring = ResidueField(q, scale=2), GaussSumRing(n, sign=-1)
    assert field.sign(n) == -1
    for a, value in field.gauss_sums(n).items():
        assert value == by_definition(field.generator(), 2, n, a)
        assert value == ring.g(a).specialize(residue_field=field)
        assert (~ring.g(a)).specialize(residue_field=field) * value == 1
        for bits in (53, 100):
            rounded = field.with_precision(bits).gauss_sums(n)[a]
            assert abs(ComplexField(200)(value) - rounded) < 2.0 ** (3 - bits)
    with pytest.raises(ValueError, match="sign 1, not -1"):
        ring.g(1).specialize(residue_field=next(p for p in (17, 13, 41) if p % (2 * n) == 1))


@pytest.mark.parametrize(("n", "q"), [(3, 7), (4, 17), (3, 25)])
def test_default_characters_are_those_of_sage(n, q):
    field = GF(q, "a")
    expected = gauss_sum(CyclotomicField(n * field.characteristic()).zeta(n), field) / q
    assert ResidueField(q).gauss_sums(n)[1] == expected


@pytest.mark.parametrize(("n", "q"), [(3, 13), (3, 16), (4, 25), (3, 49), (5, 121)])
def test_other_characters(n, q):
    field = GF(q, "t", modulus="first_lexicographic") if q > 13 else GF(q)
    generator = ~field.multiplicative_generator()
    for scale in (generator, generator**2, field(2) or field(1)):
        chosen = ResidueField(q, generator, scale)
        assert chosen.gauss_sums(n) == {
            a: by_definition(generator, scale, n, a) for a in range(1, n)
        }
        assert pickle.loads(pickle.dumps(chosen)) is chosen


@pytest.mark.parametrize(("n", "q"), [(3, 7), (5, 256), (6, 169), (5, 81), (4, 97), (2, 5**21)])
@pytest.mark.parametrize(("bits", "lost"), [(20, 1), (53, 7), (200, 1)])
def test_numerical_sums_match_exact_ones(n, q, bits, lost):
    v, g = gauss_sum_values(ResidueField(q, scale=-7 if q > 7 else 2, precision=bits), n)
    assert {x.parent() for x in (v, *g.values())} == {ComplexField(bits)}
    wide = ComplexField(300)
    for a, exact in ResidueField(q, scale=-7 if q > 7 else 2).gauss_sums(n).items():
        assert abs(wide(g[a]) / wide(exact) - 1) < 2.0 ** (lost - bits)


@pytest.mark.parametrize("q", [3000061, 1811**2])
def test_large_fields(q):
    """Gauss's sign for the quadratic sum, and the product formula of Hasse and Davenport."""
    field = ResidueField(q, precision=53)
    g, two = field.gauss_sums(6), field.generator().parent()(2)
    assert abs(g[3] * CC(q).sqrt() - 1) < 1e-14
    chi = CC.zeta(6) ** (two.log(field.generator()) % 6)
    assert abs(prod([g[1], g[4], chi**2]) / (g[2] * g[3]) - 1) < 1e-14


def test_forms_of_input():
    [prime, _] = QuadraticField(-3).primes_above(7)
    forms = [ZZ(7), QQ(7), numpy.int32(7), GF(7), Zmod(7), prime.residue_field()]
    assert {ResidueField(q) for q in forms} == {ResidueField(7, 3, 8)}
    assert ResidueField(GF(25, "b")) is ResidueField(25)
    inert = QuadraticField(-3).ideal(5).residue_field()
    assert prod(ResidueField(inert).gauss_sums(3).values()) == QQ(1) / 25
    for field in (ResidueField(7), ResidueField(5**9, precision=80)):
        sage_unittest.TestSuite(field).run(raise_on_failure=True)


def test_the_result_may_be_changed():
    ResidueField(7).gauss_sums(3).clear()
    assert len(ResidueField(7).gauss_sums(3)) == 2


def test_serves_wherever_values_do():
    G, (v, g) = MetaplecticCover("GL2", 3), gauss_sum_values(7, 3)
    phi, z = G.spherical_whittaker_function(), (2, 3)
    expected = phi((3, 0)).specialize(v=v, g=g, z=z)
    assert phi((3, 0), z=z, residue_field=7) == expected
    rounded = phi((3, 0), z=z, residue_field=ResidueField(7, precision=53))
    assert abs(rounded - CC(expected)) < 1e-12
    assert G.scattering_matrix([1], z, residue_field=7) == G.scattering_matrix([1], z, v, g)
    assert G.intertwiner([1], z, residue_field=7) == G.intertwiner([1], z, v)


@pytest.mark.parametrize(
    ("q", "n", "reason"),
    [
        (5, 3, "no character of order 3.*such as 7"),
        (5, 4, "roots of unity of order 8.*such as 9"),
        (8, 3, "no character of order 3"),
        (7, 2, "-1 is no n-th power"),
        (21, 2, "prime power"),
        (1, 2, "prime power"),
        (-7, 2, "prime power"),
        (Zmod(9), 2, "no field"),
        (10**100, 2, "out of reach"),
        (100003, 3, "precision=53"),
        (10**12 + 39, 3, "smaller residue field"),
        (ResidueField(10**8 + 39, precision=100), 3, "vectorized"),
    ],
)
def test_refusals(q, n, reason):
    with pytest.raises(ValueError, match=reason):
        gauss_sum_values(q, n)


@pytest.mark.parametrize(
    ("arguments", "error", "reason"),
    [
        ({"q": 7.0}, TypeError, "integer"),
        ({"q": QQ}, TypeError, "residue field"),
        ({"q": 7, "generator": 2}, ValueError, "has order 3"),
        ({"q": 7, "generator": GF(5)(3)}, TypeError, "generator"),
        ({"q": 7, "scale": 14}, ValueError, "scale must not be zero"),
        ({"q": 7, "precision": 0}, ValueError, "precision"),
    ],
)
def test_bad_choices(arguments, error, reason):
    with pytest.raises(error, match=reason):
        ResidueField(**arguments)


def test_a_worker_thread_uses_known_fields_and_refuses_new_ones():
    g = GaussSumRing(3).g(1)
    expected, rounded = g.specialize(residue_field=19), ResidueField(10009, precision=53)
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(g.specialize, residue_field=19).result() == expected
        size = abs(pool.submit(g.specialize, residue_field=rounded).result())
        assert abs(size**2 * 10009 - 1) < 1e-12
        for new in (223, ResidueField(229)):
            with pytest.raises(RuntimeError, match="main thread"):
                pool.submit(g.specialize, residue_field=new).result()


def test_a_worker_thread_may_push_a_field_out_of_the_caches():
    """To free an element of PARI's there would crash, so this has a process of its own."""
    script = """
import gc
from concurrent.futures import ThreadPoolExecutor
from sage.all import primes
from sage_metaplectic import GaussSumRing, ResidueField

gc.disable()
g = GaussSumRing(3).g(1)
fields = [ResidueField(p, precision=53) for p in primes(1000, 1400) if p % 3 == 1]
for p in primes(257, 400):
    g.specialize(residue_field=ResidueField(p**2, precision=53))
with ThreadPoolExecutor(1) as pool:
    list(pool.map(GaussSumRing, range(1, 300)))
    for field in fields:
        size = abs(pool.submit(g.specialize, residue_field=field).result())
        assert abs(size**2 * field.field().order() - 1) < 1e-12
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)
