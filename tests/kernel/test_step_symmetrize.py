"""The sum over a Weyl group as a product, against the sum of the plain operators."""

from itertools import permutations

import pytest

from sage_metaplectic.kernel import Reflection, Space, budget, plain, threads

pytest.importorskip("sage_metaplectic.kernel._packed")


def general_linear(r):
    """Return the simple reflections, a word for the longest element, and the positive roots."""
    roots = {
        (i, j): tuple((k == i) - (k == j) for k in range(r)) for j in range(r) for i in range(j)
    }
    simple = [Reflection(roots[i, i + 1], roots[i, i + 1], 1, 1) for i in range(r - 1)]
    return simple, [simple[i] for j in range(r) for i in reversed(range(j))], [*roots.values()]


def symmetrized(la):
    space, (_, word, roots) = Space(1, len(la)), general_linear(len(la))
    return space.pack(space.monomial(la)).symmetrized(word, roots)


@pytest.mark.parametrize(
    "la", [(0, 0), (7, -2), (5, 5, 0), (3, 1, 0, -1), (10**15 + 1, 10**15, 10**15)]
)
def test_against_the_sum_of_all_operators(la):
    space, (simple, _, _) = Space(1, len(la)), general_linear(len(la))
    terms = []
    for w in map(list, permutations(range(len(la)))):
        f = space.monomial(la)
        while descents := [i for i in range(len(la) - 1) if w[i] > w[i + 1]]:
            i = descents[0]
            f, w[i], w[i + 1] = plain.step(f, simple[i]), w[i + 1], w[i]
        terms += f.items()
    image = symmetrized(la)
    assert space.unpack(image) == plain.collect(terms)
    weights = [tuple(x) for table in space.tables(image) for x in table.weights.tolist()]
    assert weights == sorted(set(weights))


def test_a_large_product_is_sent_to_v_times_itself_by_each_operator():
    space, (simple, _, _) = Space(1, 6), general_linear(6)
    with threads.share(3):
        f = symmetrized((7, 5, 4, 2, 1, 0))
    v_times_f = space.combination([(f, space.monomial(power=1))])
    assert len(f) > 1 << 17
    for alpha in simple[::4]:
        assert space.equal(space.combination([(space.step(f, alpha), space.monomial())]), v_times_f)


def test_what_does_not_fit(monkeypatch):
    space, (_, word, roots) = Space(1, 3), general_linear(3)
    for coefficient in (2**30, 2**31, -1):
        with pytest.raises(OverflowError):
            space.pack(space.monomial((2, 1, 0), 0, coefficient)).symmetrized(word, roots)
    with pytest.raises(OverflowError):
        space.pack(space.monomial((2, 1, 0))).symmetrized(word, [(2**30, -(2**30), 2**30)])
    monkeypatch.setattr(budget, "limit", 10**6)
    with pytest.raises(MemoryError, match="budget"):
        symmetrized((5, 4, 3, 2, 1, 0))
