"""The rings with g(a) g(-a) = (-1)^a v, against the true Gauss sums of such fields."""

import pytest
from sage.all import SR, dumps, loads, set_random_seed
from sage.misc import sage_unittest

from sage_metaplectic import GaussLaurentRing, GaussSumRing, ResidueField


@pytest.mark.parametrize(("n", "q"), [(2, 3), (4, 5), (6, 7)])
def test_arithmetic_agrees_with_true_gauss_sums(n, q):
    set_random_seed(n)
    P, sums = GaussLaurentRing(n, 2, sign=-1), ResidueField(q).gauss_sums(n)

    def value(f):
        return f.specialize(z=(2, 3), residue_field=q)

    for terms in (2, 30):  # plain and packed
        f, h = P.random_element(terms), P.random_element(terms) + P.base_ring().g(n // 2)
        assert value(f * h) == value(f) * value(h)
        assert P(str(f)) == P(SR(f)) == P(f.to_sage()) == loads(dumps(f)) == f
        assert (f * h).to_sage() == f.to_sage() * h.to_sage()
        assert (f * h) // h == f
        free = {a: sums[a] for a in range(1, n // 2 + 1)}
        assert f.specialize(z=(2, 3), g=free) == value(f)
    root = P.base_ring().g(n // 2) + P.gen(0)
    assert value((root**2).factor().prod() / (root * (1 - root))) == value(root) / value(1 - root)
    assert (root**2 / root).denominator() == 1


@pytest.mark.parametrize("n", [2, 4])
def test_the_signs_stay_apart(n):
    plus, minus = GaussSumRing(n), GaussSumRing(n, sign=-1)
    assert GaussSumRing(n, 1) is plus is not minus is loads(dumps(minus))
    assert plus.g(1) != minus.g(1)
    assert len({plus.g(1), minus.g(1)}) == 2
    assert GaussLaurentRing(n, 2, -1).gen(0) * minus.g(1) != GaussLaurentRing(n, 2)("z1*g1")
    with pytest.raises(TypeError):
        plus.g(1) + minus.g(1)
    with pytest.raises(TypeError, match="sign -1"):
        plus(minus.g(1))
    with pytest.raises(ValueError, match="breaks the relation"):
        minus.g(1).specialize(v=1, g=lambda a: 1)
    for ring in (minus, GaussLaurentRing(n, 2, -1), minus.fraction_field()):
        sage_unittest.TestSuite(ring).run(raise_on_failure=True)


@pytest.mark.parametrize(("n", "sign"), [(3, -1), (2, 0), (2, 2)])
def test_other_signs_are_refused(n, sign):
    with pytest.raises(ValueError, match="sign must be"):
        GaussSumRing(n, sign)
