"""Tables, rows and R-matrices as people type them, rightly and wrongly."""

import pytest
from sage.all import (
    GF,
    QQ,
    RDF,
    RR,
    SR,
    FunctionField,
    GaussianIntegers,
    PowerSeriesRing,
    Qp,
    QQbar,
    UniversalCyclotomicField,
    Zmod,
    ascii_art,
    oo,
    polygen,
    polygens,
    sqrt,
    unicode_art,
)

from sage_metaplectic import (
    DrinfeldTwist,
    GaussSumRing,
    MetaplecticIce,
    MetaplecticIwahoriIce,
    RMatrix,
    TokuyamaIce,
    VertexModel,
    VertexNetwork,
    vertex_models,
)


def yang(z1, z2):
    """Return Yang's R-matrix, the permutation plus z1 - z2."""
    d = z1 - z2
    return {"++++": d + 1, "----": d + 1, "+-+-": d, "-+-+": d, "+--+": 1, "-++-": 1}


@pytest.mark.parametrize("weight", [oo, -oo, float("nan"), float("inf"), RR("nan"), SR(oo)])
def test_a_weight_must_be_finite(weight):
    with pytest.raises((TypeError, ValueError), match=r"weight of '\+\+\+\+' in weights must be"):
        VertexModel({"++++": weight})


def test_a_float_in_a_symbolic_weight_does_not_pass_for_exact():
    x = SR.var("x")
    M = VertexModel({"++++": sqrt(RR(2)) * x}, x)
    Z = M.system(rows=2, columns=1).partition_function()
    assert Z.base_ring() is RR and abs(Z(1, 1) - 2) < 1e-14
    with pytest.raises(TypeError, match="exact weights"):
        M.solve_yang_baxter()


@pytest.mark.parametrize("ring", [PowerSeriesRing(QQ, "z"), FunctionField(QQ, "z")])
def test_a_parameter_that_rows_cannot_rename_is_refused(ring):
    with pytest.raises(TypeError, match="polynomials or fractions in z"):
        VertexModel({"++++": ring.gen()}, polygen(QQ, "z"))
    with pytest.raises(TypeError, match=f"not z in {ring}"):
        VertexModel({"++++": ring.gen()}, ring.gen())


@pytest.mark.parametrize(
    "base", [QQ, GF(7), GF(4, "a"), RR, SR, GaussianIntegers(), UniversalCyclotomicField()]
)
def test_constants_do_not_hide_a_parameter(base):
    x = polygen(base, "x")
    Z = VertexModel({"++++": x}, x).system(rows=2, columns=1).partition_function()
    assert Z == Z.parent().gen(0) * Z.parent().gen(1)


def test_a_name_cannot_serve_both_rows_and_columns():
    z, y = polygens(QQ, "z, y")
    M, N = VertexModel({"++++": z - y}, z, y), VertexModel({"++++": z - y}, y, z)
    for call in (lambda: M.system(rows=[M, N], columns=2), lambda: M.solve_yang_baxter(N)):
        with pytest.raises(ValueError, match="spectral_parameter of one model and the column"):
            call()


def test_rows_must_share_their_vertical_spins(gamma):
    other, fused = VertexModel({"+0+0": 1, "-1-1": 1}), gamma.fuse(2)
    pairs = [(gamma, other), (gamma, fused), (fused, gamma), (fused, gamma.fuse(3))]
    for M, N in [*pairs, (fused, other.fuse(2))]:
        with pytest.raises(ValueError, match=r"rows\[0\] and rows\[1\] must have the same vert"):
            M.system(rows=[M, N], columns=1)
        with pytest.raises(ValueError, match="other must have the same vertical spins"):
            M.solve_yang_baxter(N)


def test_a_fused_row_meets_its_own_table(gamma):
    fused = gamma.fuse(2)
    typed = VertexModel(fused.weight_table(), polygen(QQ, "z"))
    expected = gamma.system(rows=3, columns=2).partition_function()
    rows = iter([typed, fused, typed])
    assert fused.system(rows=rows, columns=1).partition_function() == expected
    with pytest.raises(TypeError, match="list of models"):
        gamma.system(rows=gamma, columns=1)


def test_r_must_be_in_the_models_own_parameters(six_vertex):
    x = polygen(QQ, "x")
    weights = [x + 1, x + 1, x, x, 1, 1]
    M, wrong = six_vertex(weights, x), yang(*polygens(QQ, "z1, z2"))
    S = M.system("-+-", "--", "+++", "++")
    right = yang(*polygens(QQ, "x1, x2"))
    assert M.check_yang_baxter(right) and S.check_train_argument(right)
    for call in (
        M.check_yang_baxter,
        S.check_train_argument,
        lambda R: M.yang_baxter_picture(tuple("++++++"), R=R),
    ):
        with pytest.raises(ValueError, match="of its two lines, x1, x2"):
            call(wrong)
    with pytest.raises(ValueError, match="give the model the spectral_parameter"):
        six_vertex(weights).check_yang_baxter(wrong)


def test_a_typed_r_matrix_must_name_its_parameter():
    weights = yang(*polygens(QQ, "x1, x2"))
    for check in (RMatrix.check_yang_baxter, RMatrix.check_unitarity):
        with pytest.raises(ValueError, match="parameters='x'"):
            check(RMatrix(weights))
        assert check(RMatrix(weights, parameters="x"))
        assert not check(RMatrix(weights, parameters=[]))


def test_an_r_matrix_and_its_matrix_bring_their_lines():
    typed = RMatrix(yang(*polygens(QQ, "x1, x2")), [list("-+0")] * 2, "x")
    [solved] = vertex_models.HallLittlewood().solve_yang_baxter(top_spins=range(2))
    for R in typed, solved:
        for again in RMatrix(R), RMatrix(R.matrix()):
            assert (again, again.spins(), again.parameters()) == (R, R.spins(), R.parameters())
            assert again.top_spins() == R.top_spins()
    assert RMatrix(typed.matrix(), parameters=[]).parameters() == ()


def test_the_solver_refuses_a_function_field():
    z = polygen(FunctionField(QQ, "q"), "z")
    with pytest.raises(TypeError, match="in polynomials, and not over the Rational function field"):
        VertexModel({"++++": z}, z).solve_yang_baxter()


@pytest.mark.filterwarnings("error")
def test_sages_fractions_over_the_gauss_sums_are_weights():
    g, z = GaussSumRing(3).g(1), polygen(QQ, "z")
    R, scalar = RMatrix(yang(*polygens(QQ, "z1, z2"))), g / (1 + z)
    assert R.check_reflection({"++": scalar * (g + z), "--": scalar * (g - z)}, -z)
    assert not R.check_reflection({"++": scalar * (g + z), "--": scalar * (1 - z)}, -z)
    root = GaussSumRing(2).g(1).specialize(v=QQ(1) / 3)
    phi = DrinfeldTwist({"+-": root * (1 + root.parent()["z, t"].gen(1))})
    assert phi("+", "-") * phi("-", "+") == 1


def test_a_matrix_without_labels_is_no_r_matrix(gamma):
    [R] = gamma.solve_yang_baxter()
    with pytest.raises(TypeError, match="no spins as labels"):
        gamma.check_yang_baxter(2 * R.matrix())


def test_the_character_art_of_an_r_matrix_is_its_table():
    R = TokuyamaIce(2).r_table()
    for art in (ascii_art, unicode_art):
        assert list(art(R)) == list(art(R.picture()))
    with pytest.raises(TypeError, match="unhashable"):
        hash(R)


def test_a_system_takes_a_pattern():
    S = MetaplecticIwahoriIce(3, 2).system((4, 2, 0), w=[1, 2])
    assert [S(state.to_gelfand_tsetlin_pattern()) for state in S] == list(S) != []


@pytest.mark.parametrize("base", [QQbar, Zmod(7), GaussianIntegers()])
def test_the_solver_works_over_fields_where_sage_has_no_lcm(six_vertex, base):
    z, t = polygens(base, "z, t")
    [R] = six_vertex([1, z, t, z, (1 + t) * z, 1], z).solve_yang_baxter()
    z1, z2, t = R[tuple("++++")].parent().gens()
    assert (R[tuple("++++")], R[tuple("-+-+")]) == (t * z1 + z2, z1 - z2)


def test_the_solver_takes_symbolic_weights_with_roots(six_vertex):
    x, q = SR.var("x, q")
    M = six_vertex([1, x, sqrt(2) / q, x, (1 + sqrt(2) / q) * x, 1], x)
    [R] = M.solve_yang_baxter()
    assert M.check_yang_baxter(R).checked == 20 and R.check_yang_baxter()


@pytest.mark.parametrize("base", [GF(2**61 - 1), UniversalCyclotomicField()])
def test_the_solver_names_a_field_without_a_gcd(six_vertex, base):
    z, t = polygens(base, "z, t")
    M = six_vertex([1, z, t, z, (1 + t) * z, 1], z)
    try:
        (z**2 - t**2) // (z**2 - t**2).gcd(z**2 + z * t)
    except (NotImplementedError, TypeError):
        with pytest.raises(TypeError, match="needs the gcd of polynomials"):
            M.solve_yang_baxter()
    else:  # Some versions of Sage have one modulo a large prime.
        [R] = M.solve_yang_baxter()
        assert base.characteristic() and M.check_yang_baxter(R)


def test_a_state_may_be_typed_as_strings(gamma, domain_wall):
    S = domain_wall(gamma, 2)
    assert S(["+--", "++-"], ["--", "+-", "++"]) == S[0]


def test_paths_must_name_a_spin(gamma, domain_wall):
    [R] = gamma.solve_yang_baxter()
    for x in (gamma, R, domain_wall(gamma, 2), domain_wall(gamma, 2)[0]):
        with pytest.raises(ValueError, match="paths must be a list of the model's spins"):
            x.picture(paths="minus")
    M = VertexModel({"a0a0": 1, "a1a1": 1})
    assert M.tikz(paths="1") != M.tikz()


def test_variables_that_no_weight_has_leave_a_result_at_a_point():
    z, x, t = QQ["z, x, t"].gens()
    M = vertex_models.SixVertex(1, z, t, z, (1 + t) * z, 1, z)
    numbers = vertex_models.SixVertex(1, 3, 2, 3, 9, 1).transfer_matrix(2, periodic=True)
    spectrum = sorted(map(float, numbers.eigenvalues()))
    for field in (QQ, RDF):
        at = {z: field(3), t: 2}
        given = M.transfer_matrix(2, periodic=True, at=at)
        for T in (given, M.specialize(at).transfer_matrix(2, periodic=True)):
            assert T.base_ring() is field
            assert sorted(map(float, T.eigenvalues())) == pytest.approx(spectrum)
    twisted = M.transfer_matrix(1, periodic=True, twist={"-": x}, at={z: 3, t: 2})
    assert twisted.trace() == 3 + 6 * x
    network = VertexNetwork([({(0,): x, (1,): 1}, ["a"])] * 2)
    assert network.partition_function(at={x: 2}).parent() is QQ
    stochastic = vertex_models.StochasticSixVertex(t)
    assert stochastic.transfer_matrix(2, at={t: 2, z: 3}).base_ring() is QQ
    ring = GaussSumRing(3)
    a, _ = ring["a, b"].gens()
    A = VertexModel({"0000": a * ring.g(1)}, a)
    assert A.transfer_operator(2, at={a: 4}, v=1 / 4, g={1: 1 / 2}).eigenvalues() == [4]


def test_a_parameter_stands_for_all_rows_beside_a_table_that_only_shares_its_ring():
    z, y = QQ["z, y"].gens()
    M, cell = VertexModel({"0000": z}, z), VertexModel({"0000": y})
    S = M.system(rows=2, columns=2, vertices={(0, 0): cell})
    assert S.partition_function(at={z: 2}) == 8 * y


@pytest.mark.parametrize("n", [2, 3])
def test_a_value_with_floats_and_gauss_sums(n):
    ice = MetaplecticIce(2, n)
    whole = ice.system((3, 0))
    specialized = ice.specialize(v=0.25).system(**whole.boundary())
    assert specialized.partition_function() == whole.partition_function().specialize(v=0.25)
    t, g = QQ["t"].gen(), GaussSumRing(n).g(1).specialize(v=0.25)
    S = VertexModel({"0000": t, "1010": 1 + t}).system(rows=1, columns=2)
    Z = S.partition_function(at={t: g})
    assert Z == g**2 + (1 + g) ** 2
    assert Z.parent() is g.parent()


def test_a_spectral_parameter_whose_coefficient_prints():
    z = Qp(5)["z"].gen()
    S = VertexModel({"++++": 1 + z}, z).system(rows=2, columns=1)
    assert S.partition_function(at={z: [2, 3]}) == 12
    with pytest.raises(TypeError, match="must be a variable"):
        VertexModel({"++++": z}, 2 * z)
