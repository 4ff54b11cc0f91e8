"""Partition functions in Sage's bases; Sage expands each result back."""

from itertools import combinations

import pytest
import sage.all
from sage.all import (
    QQ,
    SR,
    ZZ,
    SchubertPolynomialRing,
    SymmetricFunctions,
    WeylCharacterRing,
    polygens,
    prod,
)

from sage_metaplectic import GaussSumRing, MetaplecticIce, TokuyamaIce, VertexModel, vertex_models

z1, z2, z3, v = polygens(QQ, "z1, z2, z3, v")
Sym = SymmetricFunctions(QQ["t"].fraction_field())
schur = SymmetricFunctions(QQ).schur()
needs_keys = pytest.mark.skipif(not hasattr(sage.all, "KeyPolynomials"), reason="an older Sage")


@pytest.mark.parametrize("name", ["s", "m", "e", "h", "p", "P", "Q", "Qp"])
def test_each_basis_gives_the_polynomial_back(name):
    basis = getattr(Sym.hall_littlewood() if name[0].isupper() else Sym, name)()
    found = vertex_models.HallLittlewood().standard_system([4, 1], 2).expand(basis)
    assert found.parent() is basis and found.expand(2) == Sym.hall_littlewood().P()[4, 1].expand(2)
    assert all(basis[la].expand(2) for la in found.support())
    assert (found == basis[4, 1]) == (name == "P")


def test_a_skew_shape_and_other_base_rings():
    S = vertex_models.HallLittlewood().standard_system([3, 2, 1], 3, inner=[2, 1])
    assert S.expand(schur, at={"t": 0}) == schur[3, 2, 1].skew_by(schur[2, 1])
    for ring in ZZ["t"], QQ["q, t"], QQ["t"]["q"], SR:
        found = S.expand(SymmetricFunctions(ring).schur())
        assert found[2, 1] == ring(str(S.expand(Sym.schur())[2, 1]))


def test_tokuyamas_formula():
    S = TokuyamaIce(3).system((5, 2, 0))
    factor = prod(a - v * b for a, b in combinations((z1, z2, z3), 2))
    assert S.expand(schur, factor) == S.expand(schur, SR(factor)) == schur[3, 1]
    assert S.expand(schur, factor / 2) == 2 * schur[3, 1]
    A2, by_labels = WeylCharacterRing("A2"), WeylCharacterRing("A2", style="coroots")
    assert S.expand(A2, factor * z1 * z2 * z3) == A2(2, 0, -1)
    assert S.expand(by_labels, factor) == by_labels(2, 1)
    assert TokuyamaIce(2).system((1, 0)).expand(schur, z1 - v * z2) == schur.one()


def test_values_and_gauss_sums():
    S, half = TokuyamaIce(2).system((3, 0)), QQ((1, 2))
    assert S.expand(schur, (z1 - v * z2).factor(), at={"v": half}) == schur[2]
    for n, mu, ring in (2, (2, 0), QQ["v"].fraction_field()), (3, (1, 0), QQ["v, g2"]):
        S = MetaplecticIce(2, n).system(mu)
        found = S.expand(SchubertPolynomialRing(ring))
        exact = S.expand(SchubertPolynomialRing(GaussSumRing(n)))
        assert dict(found) == {w: ring(str(c)) for w, c in exact}
    with pytest.raises(ValueError, match="over a field"):
        TokuyamaIce(2).system((3, 0)).expand(SymmetricFunctions(ZZ).p(), z1 - v * z2)


@pytest.mark.parametrize("value", [QQ((1, 4)), 2])
def test_a_value_for_v_leaves_a_formal_root(value):
    S, ring, at = MetaplecticIce(2, 2).system((3, 0)), QQ["g1"], {"v": value}
    X, g = SchubertPolynomialRing(ring), ring.gen()
    formal = S.expand(SchubertPolynomialRing(GaussSumRing(2)))
    expected = {w: ring(str(c).replace("v", "g1^2")) % (g**2 - value) for w, c in formal}
    assert dict(S.expand(X, at=at)) == expected
    divided = S.expand(X, g + 3, at=at)
    assert {w: c * (g + 3) % (g**2 - value) for w, c in divided} == expected
    assert S.expand(schur, S.partition_function(), at=at) == 1
    with pytest.raises(ValueError, match="factor must not be 0"):
        S.expand(X, g - 3, at={"v": 9})


def test_a_polynomial_value_for_v_keeps_its_name():
    t = QQ["t"].gen()
    S, basis = MetaplecticIce(2, 2).system((3, 0)), SymmetricFunctions(QQ["t"].fraction_field()).s()
    Z = S.partition_function(at={"v": t})
    assert S.expand(basis, Z * (1 - t), at={"v": t}) == basis(1 / (1 - t))


def test_the_symplectic_formula():
    factor = (1 - v * z1**2) * (1 - v * z2**2) * (1 - v * z1 * z2) * (z2 - v * z1) / (z1 * z2) ** 2
    S, C2 = vertex_models.SymplecticIce().standard_system([2, 1]), WeylCharacterRing("C2")
    assert S.expand(C2, factor) == C2(2, 1)
    for name in "B2", "D2":
        ring = WeylCharacterRing(name)
        weights = [x.weight_multiplicities() for x in (S.expand(ring, factor), C2(2, 1))]
        first, second = ({tuple(k.to_vector()): m for k, m in x.items() if m} for x in weights)
        assert first == second


def test_the_variables_of_the_rows(gamma):
    x, y, t = polygens(QQ, "x, y, t")
    S = gamma.system("-++-", "--", "++++", "++", parameters=[x, y])
    assert S.expand(schur, x + t * y) == schur[2]
    S = gamma.system("-++-", "--", "++++", "++", parameters=[x, 1 / x])
    assert S.expand(WeylCharacterRing("C1"), x + t / x) == WeylCharacterRing("C1")([2])
    S = vertex_models.Schur().standard_system([1], 2)
    over_z1 = SymmetricFunctions(QQ["z1"]).schur()
    assert S.expand(over_z1, z1, variables=[z2]) == over_z1[1] + QQ["z1"].gen()


@needs_keys
def test_key_polynomials():
    for keys in sage.all.KeyPolynomials(QQ), sage.all.KeyPolynomials(ZZ, 4):
        S = vertex_models.DemazureCharacters(3).standard_system([1, 0, 3])
        assert S.expand(keys, z1**2 * z2) == keys([1, 0, 3, 0])
    keys = sage.all.KeyPolynomials(QQ)
    S = vertex_models.DemazureAtoms(2).standard_system([0, 2])
    assert S.expand(keys, z1) == keys([0, 2]) - keys([2])
    with pytest.raises(ValueError, match="has 1 variables, and needs 2"):
        S.expand(sage.all.KeyPolynomials(QQ, 1))
    S = TokuyamaIce(2).system((1, 0))
    for ring in QQ["v"], QQ["v, t"]:
        with pytest.raises(ValueError, match=r"has taken v for a variable .* poly_coeffs=True"):
            S.expand(sage.all.KeyPolynomials(ring))
        keys, u = sage.all.KeyPolynomials(ring, poly_coeffs=True), ring.gen(0)
        assert S.expand(keys) == (1 + u) * keys([1]) - u * keys([0, 1])
    ring = GaussSumRing(2)
    S, keys = MetaplecticIce(2, 2).system((1, 0)), sage.all.KeyPolynomials(ring)
    assert S.expand(keys) == ring.g(1) * keys([0, 1]) + (1 - ring.g(1)) * keys([1])


@pytest.mark.parametrize("w", [[1, 2, 3, 4], [1, 4, 3, 2], [2, 4, 1, 3]])
def test_schubert_polynomials(w):
    X, S = SchubertPolynomialRing(QQ), vertex_models.PipeDreams(4).standard_system(w)
    assert S.expand(X, at={"y": 0, "beta": 0}) == X(w)
    grothendieck = S.expand(X, at={"y": 0, "beta": 1}).expand()
    point = [2, 3, 5, 7]
    value = S.partition_function(at={"y": 0, "beta": 1} | {f"x{k + 1}": point[k] for k in range(4)})
    assert grothendieck(*point[: grothendieck.parent().ngens()]) == value


def test_llt_polynomials():
    S, s = vertex_models.LLT(2).standard_system([[2], [3]], 5), Sym.schur()
    cospin, t = s(Sym.llt(2).cospin([[2], [3]])), Sym.base_ring().gen()
    expected = cospin.map_coefficients(lambda c: c(1 / t))
    found, la = S.expand(s), expected.leading_support()
    assert found == found[la] / expected[la] * expected != 0


@pytest.mark.parametrize("name", ["A3", "B3", "D4", "G2"])
def test_characters_of_each_type(name):
    ring = WeylCharacterRing(name)
    character, space = ring.adjoint_representation() + 2, ring.space()
    weights = {tuple(k.to_vector()): m for k, m in character.weight_multiplicities().items()}
    xs = polygens(QQ, [f"x{letter}" for letter in "abcd"[: space.dimension()]])
    f = sum(m * prod(x ** ZZ(e) for x, e in zip(xs, k, strict=True)) for k, m in weights.items())
    S = VertexModel({"0000": f}).system("0", "0")
    assert S.expand(ring, variables=xs) == character


def test_an_empty_system(gamma):
    assert gamma.system("--", "++", "++", "++").expand(schur) == 0


@pytest.mark.parametrize(
    ("basis", "arguments", "error", "message"),
    [
        (
            schur,
            {"factor": z1**2},
            ValueError,
            "not symmetric in z1 and z2, the variables of the rows 1 and 2",
        ),
        (schur, {"factor": z1**2 * z2 / z3}, ValueError, "rows 2 and 3"),
        (schur, {"factor": z1 + 1}, ValueError, r"the denominator z1 \+ 1"),
        (schur, {"factor": z1**5}, ValueError, "no polynomial: it has the monomial z1\\^-"),
        (schur, {"factor": z1**2 * z2 * v}, ValueError, r"coefficient 1/v is not in .* QQ\['v'\]"),
        (schur, {"factor": 0}, ValueError, "must not be 0"),
        (schur, {"factor": 0.5}, TypeError, "exact"),
        (schur, {"at": {"z2": 1}}, ValueError, "z2 is a variable of the expansion"),
        (schur, {"variables": ["w"]}, ValueError, "among 'z1', 'z2', 'z3'"),
        (Sym, {}, TypeError, "basis must be"),
        ("A1", {}, ValueError, "2 coordinates, and there are 3 variables"),
        ("C3", {"factor": z1**2 * z2}, ValueError, "z3 -> 1/z3, the variable of row 3"),
        ("G2", {"factor": z1**2 * z2}, ValueError, "no weight of this root system"),
    ],
)
def test_the_error_shows_why(basis, arguments, error, message):
    basis = WeylCharacterRing(basis) if isinstance(basis, str) else basis
    with pytest.raises(error, match=message):
        vertex_models.Schur().standard_system([1], 3).expand(basis, **arguments)


def test_rows_without_one_variable():
    a, b = polygens(QQ, "a, b")
    with pytest.raises(ValueError, match="rows have no variables"):
        VertexModel({"0000": a}).system("0", rows=2).expand(schur)
    with pytest.raises(ValueError, match="row 1 has the variables a1, b1"):
        VertexModel({"0000": a + b}, (a, b)).system("0", rows=2).expand(schur)
