"""Results that know their values, against putting in all values at once."""

from itertools import permutations

import pytest
from sage.all import (
    CBF,
    CC,
    GF,
    QQ,
    RDF,
    RR,
    SR,
    ZZ,
    CyclotomicField,
    LaurentPolynomialRing,
    QuadraticField,
    Zmod,
    dumps,
    latex,
    libgap,
    loads,
    matrix,
    parent,
    polygen,
    prod,
    sage_eval,
    sage_input,
    singular,
)
from sage.misc.sage_unittest import TestSuite as Suite

from sage_metaplectic import (
    GaussLaurentRing,
    GaussSumRing,
    MetaplecticCover,
    MetaplecticIce,
    MetaplecticMacdonaldPolynomials,
    ResidueField,
    VertexModel,
    vertex_models,
)
from sage_metaplectic.rings import other_coefficients
from sage_metaplectic.rings.signature import is_ours

P, R = GaussLaurentRing(3, 2), GaussSumRing(3)
HALF, QUARTER, SEVENTH = QQ((1, 2)), QQ((1, 4)), QQ((1, 7))
T = polygen(ZZ, "t")


def test_an_operator_uses_the_value_of_its_argument():
    G = MetaplecticCover("GL2", 1)
    f, T1 = G.whittaker_function([1])((2, 0)), G.demazure_whittaker_operators()[1]
    image = T1(f.specialize(v=QUARTER))
    assert image == T1(f).specialize(v=QUARTER) == T1(f, v=QUARTER)
    assert image[1, 1] == QQ((-9, 16))


def test_a_result_remembers():
    f = P("g1*z1 + v*z2").specialize(v=SEVENTH)
    z1, z2 = LaurentPolynomialRing(QQ, "z1, z2").gens()
    assert f.subs(g2=2) == z1 / 14 + z2 / 7 == f.specialize(v=SEVENTH, g={2: 2})
    for form in ({"z1": 2}, {SR.var("z1"): 2}, {P.gen(): 2}):
        assert f.subs(form) == P("g1*z1 + v*z2").specialize(v=SEVENTH, z=(2, None)) != f
    assert f.subs({R.g(1): 2}) == 2 * z1 + z2 / 7
    assert f.subs(z1=2).specialize(z=(None, 7), g={1: 3}) == 7 == f.subs(z2=7, g1=3)(2)
    assert f.subs(z2=7).specialize(z=(2, None), g={1: 3}).parent() is QQ
    with pytest.raises(ValueError, match="has the value 1/7 already"):
        f.specialize(v=2)


def test_formal_and_given_values_never_mix():
    f = P("g1*z1 + v*z2")
    image = f.specialize(v=SEVENTH)
    for formal in (R.v(), f, 1 / f, ZZ["v"].gen(), f.to_sage()):
        same = P.fraction_field()(formal).specialize(v=SEVENTH)
        assert image * formal == formal * image == image * same
    assert image != f and f != image and image - f == 0
    assert image * f.specialize(g={1: 2}) == (f**2).specialize(v=SEVENTH, g={1: 2})
    root = QuadraticField(2).gen()
    assert (root * image).subs(z1=1, z2=7, g1=2) == 3 * root
    for mix in (
        lambda: image + f.specialize(v=2),
        lambda: P(f.specialize(v=2)),
        lambda: image * GaussSumRing(2).v(),
        lambda: image * QQ["v", "x"].gen(),
    ):
        with pytest.raises(TypeError):
            mix()
    with pytest.raises(ValueError, match="together"):
        R.g(2).specialize(v=0).specialize(g={1: 0, 2: 5})


@pytest.mark.parametrize(("n", "sign"), [(3, 1), (4, 1), (5, 1), (6, -1)])
@pytest.mark.parametrize("x", [QQ((2, 3)), GF(101)(3), GF(9).gen(), T, CyclotomicField(5).gen()])
def test_the_order_of_the_steps_does_not_matter(n, sign, x):
    ring = GaussLaurentRing(n, 2, sign)
    f = ring(f"(1 - v)*z1 + g{n - 1}^2*z2/z1 + g{n // 2}*g1/v")
    v = x**2 if n % 2 else sign ** (n // 2) * x**2
    steps = [{"v": v}, {f"g{n - 1}": x + 1}, {"z1": x}, {"z2": 2}]
    steps[2] |= {f"g{n // 2}": x} if n > 3 else {}
    steps[3] |= {"g2": x} if n == 6 else {}
    for h in (f, f / (ring.gen() + ring.g(n // 2) * ring.gen(1) ** 2)):
        expected = h.subs(*steps)
        for order in list(permutations(steps))[:: 1 if h is f and x.parent() is QQ else 7]:
            image = h
            for step in order:
                image = image.subs(step) if is_ours(image.parent()) else image  # v may be implied
            assert image == expected, order


def members():
    four = GaussLaurentRing(4, 2)
    values = [{"v": 2}, {"g": {2: GF(7)(3)}}, {"v": T}, {"residue_field": 7}, {"v": 0}]
    yield from (P.one().specialize(**x).parent() for x in values)
    yield from (four.one().specialize(v=v).parent() for v in (2, 4))
    yield R.one().specialize(v=2).parent()
    yield GaussSumRing(2, -1).one().specialize(v=2).parent()


@pytest.mark.parametrize("ring", list(members()), ids=lambda ring: str(ring)[-40:])
def test_members_are_good_parents(ring):
    Suite(ring).run(raise_on_failure=True, max_runs=20)
    Suite(ring.fraction_field()).run(raise_on_failure=True, max_runs=10)
    f = ring.an_element() ** 2 - ring.g(-1)
    assert ring(str(f)) == ring(f.to_sage()) == loads(dumps(f)) == f == f.to_sage()
    assert latex(f) and latex(ring) and hash(loads(dumps(1 / f))) == hash(1 / f)
    A = matrix(ring.fraction_field(), [[f, 1], [2, 1 / f]])
    assert A.det() == -1 and A * ~A == 1


@pytest.mark.parametrize("v", [QUARTER, GF(7)(3), T])
def test_methods_commute_with_values(v, monkeypatch):
    monkeypatch.setattr(other_coefficients, "_FEW_TERMS", 2)
    G = MetaplecticCover("GL2", 3)
    f, h = G.spherical_whittaker_function()((7, 0)), P("z1 + g1*z2 + 1")
    x, y, z2 = f.specialize(v=v), h.specialize(v=v), P.gen(1)
    assert x * y == (f * h).specialize(v=v) and x * y // y == x and (x * y / y).denominator() == 1
    assert (x * y).gcd(y**2) == y and (x * y).factor().value() == x * y and (y**2).sqrt() in (y, -y)
    assert x.dict() == {e: c.specialize(v=v) for e, c in f.dict().items()}
    assert (x.support(), x.degree(z2), x.variables()) == (f.support(), f.degree(z2), P.gens())
    assert x.derivative(z2) == f.derivative(z2).specialize(v=v)
    s = G.weyl_group().simple_reflection(1)
    assert s * x == (s * f).specialize(v=v) == x(z2, P.gen()) != x


def test_hashes_agree_with_sages():
    f = P("(1 - v)*z1 + g2*z2/z1").specialize(v=QUARTER)
    z1, z2, g1 = LaurentPolynomialRing(QQ, "z1, z2, g1").gens()
    assert len({f, 3 * z1 / 4 + z2 / z1 / g1 / 4, P.fraction_field()("3*z1/4 + z2/z1/g1/4")}) == 1
    assert len({1 / P("2*z1 - z2"), 1 / P("v*z1 - z2").specialize(v=2), 1 / (2 * z1 - z2)}) == 1


@pytest.mark.parametrize("x", [RR(0.5), RDF(0.5), CBF(0.5), Zmod(15)(2), SR.var("t")])
def test_any_base_ring(x):
    f = P("(1 - v)*z1 + g2*z2/z1")
    image = (f.specialize(v=x) ** 2 + 1).specialize(z=(2, 4), g={1: 2})
    assert not (image - (f**2 + 1).specialize(v=x, z=(2, 4), g={1: 2})) or x.parent() is SR
    assert x.parent() is not SR or (image - (2 - x) ** 2 - 1).expand().is_trivial_zero()


@pytest.mark.parametrize("field", [RR, RDF, CC])
def test_floats_are_right_where_terms_cancel(field):
    f, v = MetaplecticCover("GL6", 1).spherical_whittaker_function()([0] * 6), field(0.9)
    expected = field((1 - RR(0.9).exact_rational()) ** 15)
    assert f.specialize(z=[field(1)] * 6, v=v) == expected
    assert f.specialize(z=[1] * 6).specialize(v=v) == expected
    (coefficient,) = (f(*[1] * 6) * GaussLaurentRing(1, 1).gen()).specialize(v=v).coefficients()
    assert coefficient == expected
    assert P("z1^9 - z2^9").specialize(z=(v / 3, v / 3), v=2, g={1: 3}) == 0


@pytest.mark.parametrize(("n", "q"), [(2, 5), (2, 7), (3, 7), (4, 5), (4, 17), (6, 7)])
def test_conjugation_is_that_of_the_true_gauss_sums(n, q):
    ring = GaussLaurentRing(n, 1, ResidueField(q).sign(n))
    f = sum((a + 2) * ring.g(a) ** (a - 2) * ring.gen() ** a for a in range(n)) + ring.g(n // 2)
    for h in (f, 1 / f):
        image = h.specialize(residue_field=q)
        assert h.conjugate().specialize(residue_field=q) == image.conjugate()
        assert image.conjugate()(3) == image(3).conjugate()
        assert h.conjugate().specialize(v=SEVENTH) == h.specialize(v=SEVENTH).conjugate()


@pytest.mark.parametrize(
    "values", [{"g": {1: 2}}, {"v": 6, "g": {1: 2}}, {"v": CC(0, 1)}, {"v": GF(7)(2)}]
)
def test_values_that_conjugation_does_not_keep(values):
    with pytest.raises(ValueError, match="conjugat"):
        P.gen().specialize(**values).conjugate()


def test_other_systems_take_our_elements():
    f = P("(1 - v)*z1 + g2*z2")
    for x in (f, R.g(2), 1 / f, f.specialize(v=QUARTER), GaussSumRing(2, -1).g(1), 0 * f):
        copy = sage_eval(sage_input(x))
        assert copy == x and copy.parent() is x.parent()
    assert libgap(f / P.gen()) * libgap(P.gen()) == libgap(f) != libgap(f + 1)
    assert singular(f * f) == singular(f) ** 2 and singular(f) != singular(f + 1)
    assert singular(1 / f) * singular(f / P.gen()) == singular(1 / P.gen())


@pytest.mark.parametrize("v", [T, GF(9).gen(), CyclotomicField(5).gen(), Zmod(15)(2), RR(0.3)])
def test_sage_input_takes_any_coefficients(v):
    f = P("(1 - v)*z1 + g2*z2").specialize(v=v)
    for x in (f, f.parent().fraction_field()(f), f.parent()):
        copy = sage_eval(sage_input(x))
        assert copy == x and parent(copy) is parent(x)


def test_other_systems_take_the_variables_of_values():
    f = P("(1 - v)*z1 + g1*z2").specialize(v=T)
    z1, z2, g1, _, t = QQ["z1, z2, g1, g2, t"].gens()
    assert libgap(f) == libgap((1 - t) * z1 + g1 * z2)
    assert str(singular(f)) == str(singular((1 - t) * z1 + g1 * z2))


@pytest.mark.parametrize(
    ("program", "v"),
    [(libgap, RR(0.5)), (libgap, Zmod(15)(2)), (singular, RR(0.5)), (singular, GF(9).gen())],
    ids=["GAP-floats", "GAP-residues", "Singular-floats", "Singular-extension"],
)
def test_what_another_system_cannot_hold(program, v):
    with pytest.raises(TypeError, match="cannot hold this over"):
        program(P("z1 + g2*z2").specialize(v=v))


def test_fractions_of_balls_stay_out_of_the_symbolic_ring():
    f = P("v*z1 + z2/v").specialize(v=CBF(3))
    assert SR(f).subs(z1=1, z2=3).pyobject().overlaps(CBF(4))
    for x in (f / (f + 1), MetaplecticMacdonaldPolynomials(2, 1)[0, 1].specialize(v=CBF(3))):
        with pytest.raises(TypeError, match="use to_sage"):
            SR(x)


def test_a_ring_over_other_gauss_sums_is_refused():
    f, ring = P("v*z1 + g2*z2"), R["z1, z2"]
    assert f.to_sage(ring) == R.v() * ring.gen() + R.g(2) * ring.gen(1)
    with pytest.raises(TypeError, match="knows values"):
        f.specialize(v=2).to_sage(ring)
    with pytest.raises(TypeError, match="cannot mix"):
        GaussLaurentRing(2, 2)("z1 + g1").to_sage(ring)


@pytest.mark.parametrize("v", [RR(0.3), CBF(3)])
@pytest.mark.parametrize("sign", [1, -1])
def test_inverses_with_an_inexact_formal_root(v, sign):
    f = GaussLaurentRing(4, 2, sign)("(1 - v)*z1 + g3*z2/z1 + 3*g2/v + 7*g2*z2")
    inverse = 1 / f.specialize(v=v)
    assert inverse.denominator().degree() == 2 * f.degree() + 2  # one norm, times z1^2
    values = {"z1": 2, "z2": 3, "g1": 5, "g2": v.sqrt()}
    assert abs(complex(inverse.subs(values) * f.subs(values, v=v)) - 1) < 1e-12


def test_macdonald_polynomials_meet_other_coefficients():
    f, root = MetaplecticMacdonaldPolynomials(2, 1)[0, 1], QuadraticField(2).gen()
    values = {"q": 3, "v": 5, "x1": 2, "x2": 7}
    assert (f * f.specialize(q=3)).subs(values) == f.subs(values) ** 2
    assert (f.specialize(q=3, v=5) * root).subs(values) == f.subs(values) * root
    with pytest.raises(TypeError):
        f.specialize(q=3) * f.specialize(q=GF(7)(2))


def test_sages_polynomials_in_further_coordinates_take_the_values():
    f, (z3, v) = P("v*z1").specialize(v=QUARTER), QQ["z3, v"].gens()
    assert (f * (z3 + v)).subs(z1=8, z3=1, z2=0, g1=1) == QQ((5, 2))


def test_weights_that_are_fractions_take_floats_beside_gauss_sums():
    z, s = ZZ["z", "s"].gens()
    S = VertexModel({(0, 0, 0, 0): 1 / (1 + s * z)}, z).system(rows=2, columns=1)
    Z = S.partition_function(at={s: R.g(1).specialize(v=RR(0.5))})
    assert abs(Z.subs(z1=1, z2=2, g1=3) - 1 / 28) < 1e-16


def test_an_image_without_variables_is_a_number_for_any_residue_field():
    f = MetaplecticMacdonaldPolynomials(2, 2)[0, 2]
    value = f.specialize(residue_field=2, q=5, x1=2, x2=7)
    assert value.parent() is QQ and value == f.specialize(v=HALF, q=5, x1=2, x2=7)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: P("v*z1").specialize(v=GF(7)(2)).parent()("z1 +"), "cannot read"),
        (lambda: P("v*z1").to_sage(QQ), "must be a polynomial or Laurent"),
        (lambda: P("z1").coefficient(P("z1 + z2")), "not a monomial"),
        (lambda: P("z1").derivative(R.v()), "must be one of"),
        (lambda: P("z1 + z2").sqrt(), "not a square"),
        (lambda: GaussLaurentRing(2, 1)("z1 + g1").subs(v=GF(9).gen()).factor(), "give g1 a value"),
        (lambda: GaussLaurentRing(2, 1)("z1 + g1").subs(v=0).factor(), "double root"),
        (lambda: GaussLaurentRing(2, 1)("z1 + g1").subs(v=2).sqrt(), "formal root g1"),
        (
            lambda: MetaplecticMacdonaldPolynomials(2, 2)[0, 1].subs(v=0.5).to_sage(),
            "all variables",
        ),
    ],
)
def test_refusals_name_their_cause(call, message):
    with pytest.raises(
        (ArithmeticError, NotImplementedError, TypeError, ValueError), match=message
    ):
        call()


@pytest.mark.parametrize("values", [{"v": QUARTER}, {"g": {1: 3}}, {"residue_field": 13}])
@pytest.mark.parametrize("n", [2, 3])
def test_vectors_and_fractions_under_operators(n, values):
    G = MetaplecticCover("GL2", n)
    T1, (z1, z2) = G.demazure_whittaker_operators()[1], G.laurent_ring().gens()
    vector = G.spherical_whittaker_function().components((4, 0))
    for f in (vector, G.whittaker_vectors()({(0, 0): z1}), z1 / (z1 - 2 * z2)):
        assert (~T1 + z1**n)(f.specialize(**values)) == (~T1 + z1**n)(f).specialize(**values)
    image = vector.specialize(**values)
    assert T1(image.to_vector()) == T1(image).to_vector() == T1(vector, **values).to_vector()
    assert image == G.whittaker_vectors()(image.sum()) != vector
    assert G.chinta_gunnells_action([1], image.sum()) == G.chinta_gunnells_action(
        [1], vector.sum()
    ).specialize(**values)
    assert image.specialize(z=(2, 3)) == vector.specialize(z=(2, 3), **values)


def test_an_intertwiner_knows_v():
    A = MetaplecticCover("GL2", 3).intertwiner
    assert A([1], v=QUARTER) * R.g(2) == (A([1]) * R.g(2)).apply_map(lambda x: x.subs(v=QUARTER))
    assert A([1], z=(2, 3), v=QUARTER).base_ring() is QQ


def test_division_over_fields_of_fractions():
    E = MetaplecticMacdonaldPolynomials(2, 2)
    for f, h in [(E[0, 1], E[0, 3]), (P("z1 - v").subs(v=T), P("z1 + g2*z2").subs(v=T))]:
        assert f * h // h == f and not h.divides(f * h + 1) and (f / (f * h)).numerator().is_unit()
    f = MetaplecticMacdonaldPolynomials(2, 1, q=2, v=3)[0, 1]
    assert f.map_coefficients(RR, RR).parent().known_values()["q"].parent() is RR


@pytest.mark.parametrize("n", [2, 3])
def test_lattice_weights_know_their_values(n):
    S = MetaplecticIce(2, n).system((4, 0))
    Z = S.partition_function()
    for v in (QUARTER, T, RR(0.25)):
        image = S.partition_function(v=v)
        assert image == Z.specialize(v=v) and image.parent() is Z.specialize(v=v).parent()
    z1, z2 = Z.specialize(v=QUARTER).parent().gens()
    assert S.partition_function(z=[z2, z1]) == Z(z2, z1) == Z.specialize(v=QUARTER)(z2, z1)
    ring = GaussLaurentRing(n, 1)
    weights = [ring("z1 + g1").specialize(v=QUARTER), ring.v(), ring.g(-1)]
    model = VertexModel({(k,) * 4: x for k, x in enumerate(weights)}, ring.gen())
    expected = prod(z + z.parent().g(1) for z in (z1, z2)) + QUARTER**2 + z1.parent().g(-1) ** 2
    assert model.system(rows=2, columns=1).partition_function() == expected


@pytest.mark.parametrize("n", [2, 3])
def test_models_and_r_matrices_remember(n):
    ice, g = MetaplecticIce(2, n), {f"g{n - 1}": HALF}
    table = ice.r_table()
    assert table.subs(v=QUARTER).subs(g) == table.subs(g, v=QUARTER)
    assert table.subs(v=QUARTER).check_yang_baxter()
    ring = GaussLaurentRing(n, 1)
    model = VertexModel({(0, 0, 0, 0): ring("z1 + v") + ring.g(-1)}, ring.gen())
    found, formal = (
        M.system(rows=2, columns=1).partition_function()
        for M in (model.specialize(v=QUARTER), model)
    )
    assert found * GaussSumRing(n).v() == formal.specialize(v=QUARTER) / 4


def test_fractions_as_parameters_of_a_model_with_all_values():
    ring = GaussLaurentRing(3, 1)
    z, values = ring.gen(), {"v": QUARTER, "g1": 2}
    model = VertexModel({(0, 0, 0, 0): z + ring.g(2)}, z)
    found, formal = (
        M.system(rows=2, columns=1, parameters=[z, 1 / (2 + z)]).partition_function()
        for M in (model.specialize(**values), model)
    )
    assert found == formal.subs(values) and found.parent().known_values()["v"] == QUARTER


def test_a_generator_never_prints_as_the_variable_of_a_row():
    z, t = ZZ["z", "t"].gens()
    model, x = VertexModel({(0, 0, 0, 0): 1 + t * z}, z), GF(9).gen()
    Z = model.system(rows=2, columns=1).partition_function(at={t: x})
    assert "alpha2*z2" in repr(Z) and Z(1, 1) == (1 + x) ** 2


def test_a_generator_never_prints_as_a_variable_that_comes_later():
    x, H = GF(9).gen(), MetaplecticCover("SL3", 3).p_part()
    f = H.specialize(v=x).polynomial()
    assert "alpha2*" in repr(f) and repr(f) == repr(H.polynomial().specialize(v=x))
    h = GaussLaurentRing(3, 1)("v*z1").specialize(v=x).map_exponents([[0], [1]])
    assert repr(h) == "alpha2*z2" and h == P("v*z2").specialize(v=x)


def test_a_polynomial_as_the_parameter_of_symplectic_ice():
    S, u = vertex_models.SymplecticIce(1).standard_system((1,)), polygen(QQ, "u")
    found, formal = S.partition_function(z=[u]), S.partition_function()
    assert SR(found).subs(u=3).expand() == SR(formal).subs(z1=3).expand() != 0


def test_a_scalar_gives_its_values_to_a_vector_and_not_to_an_operator():
    cover, v = MetaplecticCover("GL2", 3), QQ((1, 7))
    w = cover.spherical_whittaker_function().components((3, 0))
    T, c = cover.demazure_whittaker_operators()[1], cover.gauss_sum_ring().g(2)
    for x in (c, c * cover.laurent_ring().gen()):
        known = x.specialize(v=v)
        assert known * w == w * known == (x * w).specialize(v=v)
        assert w / known == (w / x).specialize(v=v)
        for left, right in (known, T), (T, known):
            with pytest.raises(TypeError, match="give the values when you apply"):
                left * right
        with pytest.raises(TypeError):
            known * w.specialize(v=2)


@pytest.mark.parametrize("n", [2, 3])
@pytest.mark.parametrize("v", [QUARTER, GF(7)(3), T, RR(0.25), Zmod(15)(2)])
def test_large_products_are_those_of_the_formal_polynomials(n, v):
    f = MetaplecticCover("GL3", n).spherical_whittaker_function()((13, 6, 0))
    x, z1 = f.specialize(v=v), f.parent().gen()
    assert x.number_of_terms(expanded=True) > other_coefficients._FEW_TERMS
    found = (x * x + x) * (z1 - 1) - x
    assert found == ((f * f + f) * (z1 - 1) - f).specialize(v=v) == loads(dumps(found))
    assert found and not found - found and found.degree(z1) == 2 * f.degree(z1) + 1


def test_exponents_beyond_those_of_sages_polynomials():
    f = MetaplecticCover("GL3", 1).spherical_whittaker_function()((5, 2, 0)).specialize(v=2)
    z1 = f.parent().gen()
    monomial = f * f + z1**-20000 - f * f
    assert (monomial**200000).support() == [(-4 * 10**9, 0, 0)]
    assert (f * z1**10**6) * f == (f * f) * z1**10**6


@pytest.mark.parametrize("n", [2, 3])
def test_a_variable_of_the_values_takes_a_value(n):
    f = GaussLaurentRing(n, 2)(f"(1 - v)*z1 + g{n - 1}*z2/v")
    for h in (f, 1 / f):
        later, at_once = h.specialize(v=T**2 + 1).subs(t=2), h.specialize(v=5)
        assert later == at_once and later.parent() is at_once.parent()
    family = MetaplecticMacdonaldPolynomials(2, n)
    assert family[0, 3].specialize(q=T).subs({T: 2}) == family[0, 3].specialize(q=2)
    with pytest.raises(TypeError, match="give it a number"):
        f.specialize(v=T).subs(t=f.parent().gen())


def test_fractions_have_roots_and_go_into_sages_rings():
    f = P("z1 - v") / P("z1*z2 + g2")
    assert (f**2).sqrt() in (f, -f) and not f.is_square()
    z1, z2, v, g2 = (ring := QQ["z1, z2, v, g2"]).gens()
    assert f.to_sage(ring) == (z1 - v) / (z1 * z2 + g2)
    ball = (1 / GaussLaurentRing(2, 1)("z1 + g1")).specialize(v=CBF(3))
    assert ball.to_sage()[1].numerator() != 0


def test_macdonald_polynomials_divide_over_a_tower_of_fields():
    E = MetaplecticMacdonaldPolynomials(2, 1, q=T)
    assert (E[0, 2] * E[0, 1] / E[0, 1] ** 2).denominator().degree() == 1
    assert (E[0, 2] * E[0, 1]).factor().value() == E[0, 2] * E[0, 1]


@pytest.mark.parametrize("t", [3, QUARTER, GF(7)(3), RR(0.5), CyclotomicField(5).gen(), T])
def test_weights_over_the_gauss_sums_with_a_variable_of_their_own(t):
    z, s = R["z", "s"].gens()
    S = VertexModel({(0, 0, 0, 0): 1 + R.g(2) * s * z}, z).system(rows=2, columns=1)
    Z, (z1, z2) = S.partition_function(), P.gens()
    assert Z == prod(1 + R.g(2) * Z.parent()("s") * x for x in (z1, z2))
    assert S.partition_function(at={s: t}) == Z.subs(s=t)
    assert (Z.subs(s=2) - Z.subs(s=1)).parent() is P


def test_a_rational_value_for_weights_modulo_a_prime():
    z, s = GF(7)["z", "s"].gens()
    S = VertexModel({(0, 0, 0, 0): s + z}, z).system(rows=2, columns=1)
    assert S.partition_function(at={s: HALF, z: 1}) == 25


def test_rational_weights_beside_gauss_sums_give_a_polynomial():
    z = GaussLaurentRing(3, 1).gen()
    model = VertexModel({(0, 0, 0, 0): R.g(2) * z, (0, 1, 0, 1): HALF}, z)
    S = model.system(rows=2, columns=1)
    assert S.partition_function().dict() == {(0, 0): QUARTER, (1, 1): R.g(2) ** 2}
    assert S.partition_function(v=2, g={1: 1}, z=(1, 3)) == QUARTER + 12
