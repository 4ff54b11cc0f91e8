"""Each entry of the catalog, against a computation that shares nothing with it."""

from collections import Counter
from functools import cache
from itertools import combinations, product

import pytest
import sage.all
from sage.all import (
    QQ,
    AlternatingSignMatrices,
    Partition,
    Partitions,
    Permutation,
    Permutations,
    SchubertPolynomialRing,
    SkewPartition,
    SymmetricFunctions,
    SymmetricGroup,
    WeylCharacterRing,
    dumps,
    loads,
    matrix,
    prod,
)

import sage_metaplectic as sm
from sage_metaplectic import MetaplecticCover, MetaplecticIce, VertexModel
from sage_metaplectic import vertex_models as models

SYM = SymmetricFunctions(QQ["t"].fraction_field())


def variables(ring, letter, count):
    return [ring(f"{letter}{i + 1}") for i in range(count)]


def to_the_rho(zs):
    return prod(z**k for k, z in enumerate(reversed(zs)))


def expanded(f, r, ring):
    """Return a symmetric function in z1, ..., zr and t."""
    return ring(str(f.expand(r, [f"z{i + 1}" for i in range(r)])))


def divided_difference(f, a, b):
    return (f - f.subs({a: b, b: a})) // (a - b)


def test_six_vertex_weights_are_statistics_of_alternating_sign_matrices():
    size = 4
    Z = models.SixVertex().standard_system(size).partition_function()
    a1, a2, b1, b2, c1, c2 = Z.parent().gens()
    total = 0
    for A in AlternatingSignMatrices(size):
        negative = A.number_negative_ones()
        pairs = A.inversion_number() - negative
        others = size * (size - 1) // 2 - negative - pairs
        total += (b1 * b2) ** pairs * (a1 * a2) ** others * c1**negative * c2 ** (size + negative)
    assert Z == total


def test_each_of_the_six_weights_is_at_its_vertex():
    table = models.SixVertex(1, 2, 3, 4, 5, 6).weight_table()
    keys = ["++++", "----", "+-+-", "-+-+", "-++-", "+--+"]
    assert [table[tuple(key)] for key in keys] == [1, 2, 3, 4, 5, 6]
    z, t = QQ["z, t"].gens()
    S = models.SixVertex(1, z, t, z, (1 + t) * z, 1, z).standard_system(3)
    *zs, t = S.partition_function().parent().gens()
    assert S.partition_function() == prod(a + t * b for a, b in combinations(zs, 2))


@pytest.mark.parametrize(("la", "r"), [([], 1), ([], 3), ([3], 1), ([2, 1], 3), ([3, 1, 1, 0], 4)])
def test_schur(la, r):
    Z = models.Schur().standard_system(la, r).partition_function()
    rho = to_the_rho(variables(Z.parent(), "z", r))
    assert Z == rho * expanded(SYM.s()(Partition(la)), r, Z.parent())

    Z = models.Schur(factorial=True).standard_system(la, r).partition_function()
    ring, mu = Z.parent(), [part + r - 1 - j for j, part in enumerate((la + [0] * r)[:r])]
    zs, ys = variables(ring, "z", r), variables(ring, "y", mu[0])
    alternant = matrix(ring, r, r, lambda i, j: prod(zs[i] - y for y in ys[: mu[j]])).det()
    assert Z * prod(a - b for a, b in combinations(zs, 2)) == to_the_rho(zs) * alternant


@pytest.mark.parametrize(
    ("la", "inner", "r"),
    [
        *[([], [], 2), ([2, 2], [], 3), ([3, 1, 1], [], 4), ([1, 1, 1], [], 2)],
        *[([3, 2, 1], [1], 3), ([3, 2, 2], [2, 1], 2), ([2, 2, 1, 1], [1, 1], 3), ([2, 2], [3], 2)],
    ],
)
def test_hall_littlewood(la, inner, r):
    P, Q = SYM.hall_littlewood().P(), SYM.hall_littlewood().Q()
    rest = Partitions(sum(la) - sum(inner))
    skew = P.sum((Q(inner) * Q(nu)).coefficient(la) * P(nu) for nu in rest)
    Z = models.HallLittlewood().standard_system(la, r, inner).partition_function()
    assert Z == expanded(skew, r, Z.parent())


@pytest.mark.parametrize(
    "shapes", [[[2, 1]], [[2], [1]], [[1], [2]], [[1, 1], [2]], [[2], [1, 1], [1]], [[1], [], [2]]]
)
def test_llt(shapes):
    r = min(4, sum(map(sum, shapes)))
    Z = models.LLT(len(shapes)).standard_system(shapes, r).partition_function()
    t = Z.parent()("t")
    cospin = expanded(SYM.llt(len(shapes)).cospin(shapes), r, Z.parent())
    assert Z == t ** Z.degree(t) * cospin.subs({t: 1 / t})


def test_llt_of_skew_shapes():
    shapes = [SkewPartition([[3, 1], [1]]), [[2, 2], [1]]]
    Z = models.LLT(2).standard_system(shapes, 3).partition_function()
    factors = (SYM.s()(outer).skew_by(SYM.s()(inner)) for outer, inner in shapes)
    assert Z.subs(t=1) == expanded(prod(factors), 3, Z.parent()) != Z
    t, cospin = Z.parent()("t"), SYM.llt(2).cospin([[[3, 1], [1]], [[2, 2], [1]]])
    assert Z == t ** Z.degree(t) * expanded(cospin, 3, Z.parent()).subs({t: 1 / t})


@pytest.mark.parametrize("atoms", [False, True])
def test_demazure(atoms):
    zs = QQ["z1, z2, z3, z4"].gens()

    @cache
    def polynomial(parts):
        for i in (i for i in range(3) if parts[i] < parts[i + 1]):
            f = polynomial((*parts[:i], parts[i + 1], parts[i], *parts[i + 2 :]))
            return divided_difference(zs[i] * f, zs[i], zs[i + 1]) - atoms * f
        return prod(z**k for z, k in zip(zs, parts, strict=True))

    model = (models.DemazureAtoms if atoms else models.DemazureCharacters)(4)
    for parts in [*product(range(3), repeat=4), (1, 0, 4, 2), (0, 1, 2, 3)]:
        Z = model.standard_system(parts).partition_function()
        assert Z == to_the_rho(zs) * polynomial(parts), parts
    assert model.standard_system([0, 2]) is model.standard_system([0, 2, 0, 0])


@pytest.mark.parametrize("entry", [models.PipeDreams, models.BumplessPipeDreams])
def test_pipe_dreams(entry):
    n, model = 4, entry(4)
    ring = model.standard_system("w0").partition_function().parent()
    xs, ys, beta = variables(ring, "x", n), variables(ring, "y", n), ring("beta")

    @cache
    def grothendieck(w):
        for i in (i for i in range(n - 1) if w[i] < w[i + 1]):
            f = grothendieck((*w[:i], w[i + 1], w[i], *w[i + 2 :]))
            return divided_difference((1 + beta * xs[i + 1]) * f, xs[i], xs[i + 1])
        return prod(x + y + beta * x * y for i, x in enumerate(xs) for y in ys[: n - 1 - i])

    for w in Permutations(n):
        Z = model.standard_system(w).partition_function()
        assert Z == grothendieck(tuple(w)), w
        schubert = SchubertPolynomialRing(QQ)(w).expand()
        assert Z.subs(dict.fromkeys([*ys, beta], 0)) == schubert(*xs[: schubert.parent().ngens()])
    forms = [[2, 3, 1], (2, 3, 1, 4), Permutation([2, 3, 1]), SymmetricGroup(4)("(1,2,3)")]
    assert len(set(map(model.standard_system, forms))) == 1
    swaps = [[2, 1], iter([2, 1]), sage.all.vector([2, 1]), sage.all.WeylGroup("A3").gen(0)]
    assert len(set(map(model.standard_system, swaps))) == 1  # None is read as the word s2 s1.
    assert entry(1).standard_system(Permutation([1])).partition_function() == 1


def reversed_variables(Z):
    zs = Z.parent().gens()
    return Z.subs(dict(zip(zs, zs[::-1], strict=True)))


@pytest.mark.parametrize("n", [1, 2, 3, 4])
@pytest.mark.parametrize("mu", [(2,), (5, 1), (6, 3, 1), (5, 3, 2, 0)])
def test_gamma_equals_delta(n, mu):
    r = len(mu)
    Z = models.GammaIce(n).standard_system(mu).partition_function()
    assert Z == reversed_variables(models.DeltaIce(n).standard_system(mu).partition_function())
    assert Z == MetaplecticIce(r, n).system(mu).partition_function()
    la = [part - (r - 1 - i) for i, part in enumerate(mu)]
    W = MetaplecticCover(f"GL{r}", n).spherical_whittaker_function()(la)
    assert Z == to_the_rho(Z.parent().gens()) * W != 0


def test_gamma_differs_from_delta_once_any_weight_is_changed():
    delta, mu = models.DeltaIce(2), (6, 3, 2, 0)
    Z = reversed_variables(models.GammaIce(2).standard_system(mu).partition_function())
    table, boundary = delta.weight_table(), delta.standard_system(mu).boundary()
    z = next(iter(table.values())).parent().gen(0)
    assert VertexModel(table, z).system(**boundary).partition_function() == Z
    for key in table:
        changed = VertexModel({**table, key: 2 * table[key]}, z)
        assert changed.system(**boundary).partition_function() != Z, key


@pytest.mark.parametrize("la", [(0,), (3,), (0, 0), (3, 1), (2, 1, 1)])
def test_the_symplectic_tokuyama_formula(la):
    r, Z = len(la), models.SymplecticIce().standard_system(la).partition_function()
    ring = Z.parent()
    zs, v = ring.gens(), ring.base_ring().v()
    weights = WeylCharacterRing(["C", r])(la).weight_multiplicities()
    character = sum(m * ring.monomial([x[i] for i in range(r)]) for x, m in weights.items())
    factor = prod(1 - v * z**2 for z in zs)
    factor *= prod((1 - v * a * b) * (1 - v * a * ~b) for a, b in combinations(zs, 2))
    assert Z * ring.monomial(range(r, 0, -1)) == factor * character


SYSTEMS = {
    "SixVertex": ((), (3,)),
    "Puzzles": ((True,), ("0101", "0101")),
    "Schur": ((True,), ([2, 1], 3)),
    "HallLittlewood": ((), ([2, 2, 1], 3, [1])),
    "LLT": ((2,), ([[2], [1]], 2)),
    "DemazureAtoms": ((3,), ([0, 1, 2],)),
    "DemazureCharacters": ((3,), ([0, 1, 2],)),
    "PipeDreams": ((3,), ([1, 3, 2],)),
    "BumplessPipeDreams": ((3,), ([1, 3, 2],)),
    "GammaIce": ((2,), ((3, 0),)),
    "DeltaIce": ((2,), ((3, 0),)),
    "StochasticSixVertex": ((None, 2), (2,)),
    "SymplecticIce": ((3,), ((1, 0),)),
}


@pytest.mark.parametrize("name", models.__all__)
def test_an_entry_saves_whole_and_names_no_module(name):
    arguments, boundary = SYSTEMS[name]
    model = getattr(models, name)(*arguments)
    system = model.standard_system(*boundary)
    sage.all.TestSuite(system).run(raise_on_failure=True)
    copy = loads(dumps(model))
    assert (type(copy), repr(copy), copy) == (type(model), repr(model), model)
    assert copy.standard_system(*boundary) is system
    assert repr(loads(dumps(system[0]))) == repr(system[0])
    assert b"sage_metaplectic." not in dumps(system[0], compress=False)
    assert [x for x in dir(models) if x[0] != "_"] == sorted(SYSTEMS)


def test_a_specialized_entry_keeps_its_systems():
    model = models.HallLittlewood().specialize(t=0)
    assert b"sage_metaplectic." not in dumps(model, compress=False)
    Z = loads(dumps(model)).standard_system([2, 1], 3).partition_function()
    assert Z == expanded(SYM.s()([2, 1]), 3, Z.parent())
    assert model != models.HallLittlewood()
    pipes = models.PipeDreams(4).specialize(x=1, y=0).specialize(beta=0)
    counts = Counter(pipes.standard_system(w).partition_function() for w in Permutations(4))
    assert max(counts) == 5


def test_an_entry_equals_only_entries_of_its_kind():
    delta = models.DeltaIce(3)
    plain = VertexModel(delta.weight_table(), sm.GaussLaurentRing(3, 1).gen(0))
    assert delta == models.DeltaIce(3) != models.DeltaIce(1)
    assert len({delta, models.DeltaIce(3), models.SymplecticIce(3), plain}) == 3
    assert plain != delta and delta != plain
    assert models.DemazureAtoms(1) != models.DemazureCharacters(1)


class OwnSchur(models.Schur):
    pass


def test_a_users_subclass_is_saved_as_itself():
    copy = loads(dumps(OwnSchur()))
    assert type(copy) is OwnSchur
    assert copy.standard_system([1], 2).cardinality() == 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: models.SixVertex(b2="x"), "b2"),
        (lambda: models.SixVertex().standard_system(0), "size must be at least 1"),
        (lambda: models.SixVertex().standard_system(10**9), "smaller size"),
        (lambda: models.Schur([2, 1]), "factorial must be True or False"),
        (lambda: models.Schur().standard_system([1, 2], 2), "la must be a partition"),
        (lambda: models.Schur().standard_system([1, 1, 1], 2), "r must be at least"),
        (lambda: models.Schur().standard_system([10**12], 2), "smaller parts"),
        (lambda: models.HallLittlewood().standard_system([2], 2, [-1]), "inner"),
        (lambda: models.HallLittlewood().system([-1], [0]).cardinality(), "number of paths"),
        (lambda: models.LLT(40), "smaller k"),
        (lambda: models.LLT(2).standard_system([[1]], 2), "shapes must have length 2"),
        (lambda: models.LLT(2).standard_system([2, 1], 2), r"shapes\[0\]"),
        (lambda: models.DemazureAtoms(2).standard_system([1, 0, 2]), "at most r = 2"),
        (lambda: models.PipeDreams(3).standard_system([1, 2, 1]), "permutation of 1, ..., 3"),
        (lambda: models.GammaIce(2).standard_system([2, 2]), "must differ"),
        (lambda: models.DeltaIce(2).standard_system([]), "length of mu"),
        (lambda: models.SymplecticIce(2), "known caps"),
        (lambda: models.SymplecticIce().specialize(v=0), "give the values to a system"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((TypeError, ValueError, MemoryError), match=message):
        call()
