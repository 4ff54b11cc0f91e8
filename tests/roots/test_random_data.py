"""Properties of covers of random root data, in random coordinates and numberings."""

import pickle
import pickletools
from math import gcd

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import ZZ, dumps, loads, matrix, vector

from sage_metaplectic import RootDatum, restore
from sage_metaplectic.roots.cover_datum import CoverDatum, root_table
from sage_metaplectic.roots.functionals import from_residues
from sage_metaplectic.roots.groups import root_datum
from sage_metaplectic.roots.smith import cyclic_factors

FACTORS = "GL1 GL2 GL3 SL2 SL4 PGL2 PGL3 Sp6 GSp4 SO4 SO7 Spin8 G2 F4".split()


def integer_lists(length, bound=4):
    return st.lists(st.integers(-bound, bound), min_size=length, max_size=length)


@st.composite
def in_other_coordinates(draw, D):
    """Draw the same datum in another basis."""
    d = D.dimension()
    change = matrix.identity(d)
    for i, j in draw(st.lists(st.tuples(*[st.integers(0, d - 1)] * 2), max_size=6)):
        if i != j:
            change.add_multiple_of_row(i, j, draw(st.integers(-2, 2)))
    return RootDatum(D.root_matrix() * change, D.coroot_matrix() * ~change.T, d)


@st.composite
def root_data(draw):
    """Draw a product of named groups, shrink its lattice, and renumber its nodes."""
    D = root_datum(draw(st.lists(st.sampled_from(FACTORS), min_size=1, max_size=2)))
    d, order = D.dimension(), draw(st.permutations(range(len(D.index_set()))))
    roots, coroots = D.root_matrix()[order, :], D.coroot_matrix()[order, :]
    spanning = [*roots, draw(integer_lists(d)), *draw(st.integers(1, 4)) * matrix.identity(d)]
    basis = matrix(ZZ, spanning).hermite_form(include_zero_rows=False)
    return draw(in_other_coordinates(RootDatum(roots * ~basis, coroots * basis.T, d)))


covers = st.builds(CoverDatum, root_data(), st.integers(1, 12), st.integers(-2, 3))


@given(root_data(), st.data())
def test_the_classification(D, data):
    assert D.cartan_type().cartan_matrix() == D.cartan_matrix()
    assert D.dual().dual() is D
    assert data.draw(in_other_coordinates(D)).name() == D.name()
    assert sorted(map(tuple, D.weight_lattice().positive_roots())) == sorted(
        alpha.root for alpha in root_table(CoverDatum(D, 1))
    )


@pytest.mark.parametrize("name", ["E6", "E7", "E8", "D7", "B5", "A6"])
@given(data=st.data())
def test_large_diagrams_in_any_numbering(name, data):
    D = root_datum(name)
    order = data.draw(st.permutations(range(D.dimension())))
    shuffled = RootDatum(D.root_matrix()[order, :], D.coroot_matrix()[order, :])
    assert shuffled.cartan_type().cartan_matrix() == shuffled.cartan_matrix()
    assert shuffled.name() == D.name()


@given(root_data())
def test_the_default_form_is_allowed_positive_and_primitive(D):
    B = CoverDatum(D, 2).bilinear_form()
    assert B.is_positive_definite()
    assert CoverDatum(D, 2, B) is CoverDatum(D, 2)
    halves = [vector(root) * B * vector(root) // 2 for root in D.simple_roots().values()]
    assert gcd(*B.list(), *halves) == 1


@given(covers, st.data())
def test_functionals_are_the_cosets(G, data):
    F, M, B, n = G.whittaker_functionals(), G.metaplectic_lattice(), G.bilinear_form(), G.degree()
    mu = vector(data.draw(integer_lists(B.nrows(), 20)))
    functional = F(mu)
    assert (B * M.basis_matrix().T % n).is_zero()
    assert (B * (vector(functional.lift()) - mu) % n).is_zero()
    assert (mu in M) == (B * mu % n).is_zero() == (functional == F(0 * mu))
    assert all(F(mu + step) == functional for step in M.basis())
    assert F.invariants() == (ZZ ** B.nrows() / M).invariants()
    assert F.cardinality() == M.basis_matrix().det()
    assert F.unrank(F.rank(functional)) == functional
    residues = tuple(vector(x.row) * mu % x.order for x in F._factors)
    assert functional._residues == residues
    assert from_residues(F, residues) == functional
    first = F[:20]
    assert first == sorted(set(first))
    assert len(set(map(repr, first))) == len(first)


@given(
    st.integers(1, 4).flatmap(lambda d: st.tuples(*[integer_lists(d, 40)] * d)), st.integers(1, 72)
)
def test_smith_form_against_sage(rows, n):
    factors = cyclic_factors(rows, n)
    orders = [n // gcd(n, divisor) for divisor in matrix(rows).elementary_divisors()]
    assert [factor.order for factor in factors] == [order for order in orders if order > 1]
    for factor in factors:
        assert (matrix(rows) * vector(factor.generator) * factor.order % n).is_zero()
        for other in factors:
            assert vector(other.row) * vector(factor.generator) % other.order == (other is factor)


@given(covers)
def test_the_l_group_has_the_rescaled_roots(G):
    basis = G.metaplectic_lattice().basis_matrix()
    roots = {tuple(vector(x.root) * basis) for x in root_table(CoverDatum(G.dual_group(), 1))}
    assert roots == {alpha.multiple for alpha in root_table(G)}
    assert roots == {tuple(G.root_degree(x.root) * vector(x.root)) for x in root_table(G)}


def names_in(payload):
    """Return the modules that a pickle names."""
    return {
        argument.split()[0]
        for opcode, argument, _ in pickletools.genops(payload)
        if opcode.name == "GLOBAL"
    }


@pytest.mark.parametrize("arguments", [("GL1", 1), ("GL3", 3), ("GSp4", 4, -1), ("G2 x SL2", 6)])
def test_saved_objects_are_plain_data(arguments):
    G = CoverDatum(*arguments)
    parents = [G.weight_lattice(), G.weyl_group(), G.whittaker_functionals()]
    for x in [
        G.root_datum(),
        G.metaplectic_lattice(),
        *parents,
        *(P.an_element() for P in parents),
    ]:
        assert loads(dumps(x)) == x
        assert names_in(pickle.dumps(x, protocol=2)) == {"sage_metaplectic"}
    assert CoverDatum(*loads(dumps(G._arguments()))) is G


@pytest.mark.parametrize(
    "saved",
    [
        ("RootDatum", ((1,),), ((1,),), 1),
        ("WeightLattice", "GL2"),
        ("Weight", root_datum("GL2"), (1,)),
        ("WhittakerFunctionals", root_datum("GL2"), 2, ((1, 0), (0, 3))),
        ("WhittakerFunctional", CoverDatum("GL2", 2).whittaker_functionals(), (1,)),
    ],
)
def test_damaged_data_are_refused(saved):
    with pytest.raises(pickle.UnpicklingError, match="damaged"):
        restore(1, *saved)
