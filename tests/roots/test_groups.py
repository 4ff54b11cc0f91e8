"""Named groups, users' own root data, and what is refused."""

import numpy as np
import pytest
from sage.all import QQ, CartanType, RootSystem, matrix, vector

from sage_metaplectic import RootDatum
from sage_metaplectic.roots.cover_datum import CoverDatum
from sage_metaplectic.roots.groups import root_datum

TYPES = "A1 A4 B2 B4 C2 C3 D3 D4 D5 E6 E7 E8 F4 G2 A2xB2 G2xA1xD4".split()


@pytest.mark.parametrize(
    "spelling", ["gl3", "GL(3)", "GL_3", " GL 3", "GL_{3}", "Gl ( 3 ) ", ["GL", np.int64(3)]]
)
def test_spellings_of_a_name(spelling):
    assert root_datum(spelling) is RootDatum([(1, -1, 0), (0, 1, -1)], [(1, -1, 0), (0, 1, -1)])


@pytest.mark.parametrize(
    "spelling",
    ["B3", "b_3", ["B", 3], ("b", QQ(3)), CartanType("B3"), RootSystem("B3"), "spin(7)"],
)
def test_spellings_of_a_cartan_type(spelling):
    assert root_datum(spelling) is root_datum("Spin7", isogeny="Simply-connected")


def test_spellings_of_a_product():
    spellings = ["A2xB2", "SL3 × Spin5", [["A", 2], ["B", 2]], CartanType("A2xB2"), ["A2", "B2"]]
    assert len({root_datum(spelling) for spelling in spellings}) == 1


@pytest.mark.parametrize("isogeny", [None, "adjoint"])
@pytest.mark.parametrize("name", TYPES)
def test_the_type_named_is_that_of_the_p_adic_group(name, isogeny):
    G = CoverDatum(name, 2, isogeny=isogeny)
    D = G.root_datum()
    assert G.cartan_type() == CartanType(name)
    assert D.cartan_matrix() == CartanType(name).cartan_matrix().T
    assert D.cartan_type().cartan_matrix() == D.cartan_matrix()
    assert (D.coroot_matrix() if isogeny else D.root_matrix()).is_one()


@pytest.mark.parametrize(
    "name, kind", [("GL4", "A3"), ("Sp6", "C3"), ("Sp4", "C2"), ("SO5", "B2"), ("SO8", "D4")]
)
def test_diagonal_coordinates_are_those_of_sages_ambient_space(name, kind):
    space, D = RootSystem(kind).ambient_space(), root_datum(name)
    for i in space.index_set():
        assert D.simple_roots()[i] == tuple(space.simple_coroot(i).to_vector())
        assert D.simple_coroots()[i] == tuple(space.simple_root(i).to_vector())


@pytest.mark.parametrize(
    "name, dual",
    [
        ("GL1", "GL1"),
        ("GL5", "GL5"),
        ("SL6", "PGL6"),
        ("Sp4", "SO5"),
        ("Sp8", "SO9"),
        ("Spin7", "PSp6"),
        ("SO4", "SO4"),
        ("SO6", "SO6"),
        ("SO8", "SO8"),
        ("SO12", "SO12"),
        ("Spin10", "PSO10"),
        ("GSp4", "GSpin5"),
        ("GSp6", "GSpin7"),
        ("GSO10", "GSpin10"),
        ("GSO12", "GSpin12"),
        ("G2", "G2"),
        ("F4", "F4"),
        ("E6", "E6/mu3"),
        ("E7", "E7/mu2"),
        ("E8", "E8"),
        ("GL5 x GL5", "GL5 x GL5"),
        ("GL2 x Sp4 x GL1", "GL2 x SO5 x GL1"),
    ],
)
def test_names_of_groups_and_their_duals(name, dual):
    assert root_datum(name).dual().name() == name
    assert root_datum(name).name() == dual


@pytest.mark.parametrize(
    "name, same",
    [
        ("Sp2", "SL2"),
        ("Spin3", "SL2"),
        ("B1", "SL2"),
        ("SO3", "PGL2"),
        ("SO2", "GL1"),
        ("GSp2", "GL2"),
        ("Spin4", "SL2 x SL2"),
        ("D2", "SL2 x SL2"),
        ("C2", "Sp4"),
        ("D3", "Spin6"),
    ],
)
def test_coincidences_in_low_rank(name, same):
    assert root_datum(name).dual().name() == same


def with_weights(kind, extra):
    """Return the datum on the lattice that the roots and these labels span."""
    cartan = matrix(CartanType(kind).cartan_matrix(), sparse=False)
    basis = cartan.T.stack(matrix(extra)).hermite_form(include_zero_rows=False)
    return RootDatum(cartan.T * ~basis, basis.T)


def test_names_of_intermediate_groups():
    assert with_weights("A5", [(0, 1, 0, 0, 0)]).name() == "SL6/mu2"
    assert with_weights("D6", [(0, 0, 0, 0, 0, 1)]).name() == "HSpin12"
    assert with_weights("D6", [(1, 0, 0, 0, 0, 0)]).name() == "SO12"
    unnamed = with_weights("A2xA2", [(1, 0, 1, 0)])
    assert unnamed.name() is None
    assert repr(unnamed) == "Root datum of a reductive group of type A2xA2 and rank 4"


@pytest.mark.parametrize("gluing, name", [(1, "GL5"), (2, None), (3, None), (4, "GL5")])
def test_only_one_gluing_of_the_center_gives_the_general_linear_group(gluing, name):
    roots = [(*row, 0) for row in CartanType("A4").cartan_matrix()]
    basis = matrix([*roots, (1, 0, 0, 0, gluing), (0, 0, 0, 0, 5)]).hermite_form()[:5]
    assert RootDatum(matrix(roots) * ~basis, basis.T[:4]).name() == name


@pytest.mark.parametrize(
    "name, orders",
    [("PGL4", (4,)), ("PSO8", (2, 2)), ("PSO10", (4,)), ("E8", ()), ("GL3", (0,)), ("GL1", (0,))],
)
def test_centers_of_dual_groups(name, orders):
    assert root_datum(name).center().gens_orders() == orders


def test_a_users_vectors_in_any_form():
    D = root_datum("Sp4")
    assert RootDatum(D.simple_roots(), D.simple_coroots()) is D
    assert RootDatum(matrix(QQ, [[1, -1], [0, 1]]), np.array([[1, -1], [0, 2]])) is D
    assert RootDatum([vector([1, -1]), range(2)], [(1, -1), [0, 2]], dimension=2) is D
    assert RootDatum([], [], 1) is root_datum("GL1")


def test_a_relabelled_type_keeps_its_numbering():
    kind = CartanType("B3").relabel({1: 3, 2: 1, 3: 2})
    assert CoverDatum(kind, 2).cartan_type().cartan_matrix() == kind.cartan_matrix()
    assert root_datum(kind).dual().name() == "Spin7"


@pytest.mark.parametrize(
    "group, error, reason",
    [
        ("GL100000", ValueError, "out of reach"),
        (["D", 10**12], ValueError, "out of reach"),
        (CartanType("A100000"), ValueError, "out of reach"),
        ("GL150 x GL150", ValueError, "out of reach"),
        ("A2~", ValueError, "affine"),
        (["A", 2, 1], ValueError, "affine"),
        (CartanType(["G", 2, 1]), ValueError, "affine"),
        ("H3", ValueError, "not crystallographic"),
        (CartanType(["I", 5]), ValueError, "not crystallographic"),
        ("E9", ValueError, "no finite Cartan type"),
        ("A0", ValueError, "no finite Cartan type"),
        ("Sp3", ValueError, "is Sp6"),
        ("GL0", ValueError, "too small"),
        ("SL1", ValueError, "too small"),
        ("GL", ValueError, "not known"),
        ("GL-3", ValueError, "not known"),
        ("SU3", ValueError, "not known"),
        ("", ValueError, "not known"),
        (["A", 2.0], TypeError, "integer"),
        (CartanType("A2").relabel({1: "a", 2: "b"}), ValueError, "relabel"),
        (3, TypeError, "cannot be"),
        (None, TypeError, "cannot be"),
    ],
    ids=str,
)
def test_refused_groups(group, error, reason):
    with pytest.raises(error, match=f"group.*{reason}"):
        root_datum(group)


@pytest.mark.parametrize(
    "group, isogeny",
    [("GL3", "adjoint"), ("SL3", "adjoint"), ("SO5", "sc"), ("A2", "adj"), ("A2", True)],
)
def test_refused_isogenies(group, isogeny):
    with pytest.raises(ValueError, match="isogeny"):
        root_datum(group, isogeny)


@pytest.mark.parametrize(
    "roots, coroots, reason",
    [
        ([(1,)], [(1,)], "pair to 2"),
        ([(1, 0)], [(2,)], "length 2"),
        ([(1,)], [], "equally many"),
        ([], [], "dimension"),
        ([(1,), (-1,)], [(2,), (-2,)], "affine"),
        ([(1, 0), (0, 1)], [(2, 1), (1, 2)], "both negative"),
        ([(1, 0), (0, 1)], [(2, -1), (0, 2)], "both negative"),
        ([(1, 0), (0, 1)], [(2, -5), (-1, 2)], "indefinite"),
    ],
)
def test_refused_root_data(roots, coroots, reason):
    with pytest.raises(ValueError, match=reason):
        RootDatum(roots, coroots)


@pytest.mark.parametrize("kind", "A1 A3 B3 C3 D4 D6 E6 E7 E8 F4 G2".split())
def test_every_affine_cartan_matrix_is_refused(kind):
    cartan = CartanType(kind).affine().cartan_matrix()
    with pytest.raises(ValueError, match="affine"):
        RootDatum(matrix.identity(cartan.nrows()), cartan)


@pytest.mark.parametrize(
    "group", "SL6 PGL6 SL12 GL4 Sp6 GSp6 Spin7 GSpin7 Spin10 Spin12 PSO12 GSO8 SO4 E6 E7 G2".split()
)
def test_every_printed_name_is_a_group(group):
    for n in (1, 2, 3, 4, 6):
        H = CoverDatum(group, n).dual_group()
        if H.name():
            named = root_datum(H.name()).dual()
            assert named.name() == H.name()
            assert named.center().gens_orders() == H.center().gens_orders()


@pytest.mark.parametrize(
    ("typed", "name", "center"),
    [
        ("SL6/mu3", "SL6/mu3", (2,)),
        ("sl(12) / μ_4", "SL12/mu4", (3,)),
        ("SL4/mu4", "PGL4", ()),
        ("Sp6/mu2", "PSp6", ()),
        ("Spin7/mu2", "SO7", ()),
        ("Spin10/mu2", "SO10", (2,)),
        ("E6/mu3", "E6/mu3", ()),
        ("E7/mu2", "E7/mu2", ()),
        ("HSpin12", "HSpin12", (2,)),
        ("HSpin16 x GL1", "HSpin16 x GL1", (2, 0)),
        ("GE6", "GE6", (0,)),
        ("GE7", "GE7", (0,)),
    ],
)
def test_quotients_and_extensions(typed, name, center):
    G = CoverDatum(typed, 2)
    assert repr(G).startswith(f"2-fold metaplectic cover of {name}")
    assert G.root_datum().dual().center().gens_orders() == center


@pytest.mark.parametrize(
    "name", ["SL6/mu4", "SL6/mu0", "GL4/mu2", "Spin12/mu2", "PGL4/mu2", "HSpin10", "GE8", "G2/mu2"]
)
def test_quotients_that_name_no_group(name):
    with pytest.raises(
        ValueError, match=f"group {name} (does not exist|is ambiguous|is not known)"
    ):
        root_datum(name)
