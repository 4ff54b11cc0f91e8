"""The Yang-Baxter checker and solver, for users' own models and for ice."""

from copy import copy
from itertools import product
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import GF, QQ, RR, ZZ, QuadraticField, gcd, identity_matrix, matrix, polygen, polygens

from sage_metaplectic import MetaplecticIwahoriIce, RMatrix, VertexModel
from sage_metaplectic.lattice.yang_baxter import solver
from sage_metaplectic.lattice.yang_baxter.elimination import kernel

#: The R-vertices that play the parts of a1, a2, b1, b2, c1, c2.
CROSSINGS = [tuple(key) for key in ("++++", "----", "+-+-", "-+-+", "-++-", "+--+")]


def proportional(first, second):
    key = next(iter(first))
    return set(first) == set(second) and all(
        first[k] * second[key] == second[k] * first[key] for k in first
    )


@given(st.lists(st.lists(st.sampled_from([0, 0, 0, 1, -1, 2]), min_size=6, max_size=6), max_size=8))
def test_sparse_kernel_agrees_with_sage(rows):
    forms = [{k: QQ(c) for k, c in enumerate(row) if c} for row in rows]
    basis = [[v.get(k, 0) for k in range(6)] for v in kernel(forms, range(6), QQ.one())]
    expected = matrix(QQ, len(rows), 6, rows).right_kernel()
    assert len(basis) == expected.dimension() and (QQ**6).subspace(basis) == expected


@pytest.mark.parametrize(("r", "n"), [(1, 1), (2, 2), (3, 2), (2, 3)])
def test_the_solver_finds_the_r_matrices_of_ice(r, n):
    ice = MetaplecticIwahoriIce(r, n)
    [solution] = ice.vertex_model().solve_yang_baxter()
    tables = solution if r * n > 1 else [solution]
    found = {(j, key): w for j, R in enumerate(tables) for key, w in R.items()}
    paper = {(j, key): w for j, c in enumerate(ice.columns()) for key, w in ice.r_table(c).items()}
    assert proportional(found, paper) and (n > 2 or found == paper)
    assert ice.vertex_model().check_yang_baxter(solution) == ice.check_yang_baxter()


def test_the_field_free_r_matrix(six_vertex):
    z, q = polygens(QQ, "z, q")

    def weights(x):
        return [q * x - 1 / (q * x)] * 2 + [x - 1 / x] * 2 + [q - 1 / q] * 2

    [R] = six_vertex(weights(z), z).solve_yang_baxter()
    z1, z2, q = R["+", "+", "+", "+"].parent().gens()
    assert proportional(R, dict(zip(CROSSINGS, weights(z1 / z2), strict=True)))
    assert R["+", "+", "+", "+"].parent() is QQ["z1, z2, q"]
    assert gcd(list(R.values())) == 1 == gcd([c for w in R.values() for c in w.coefficients()])
    assert R.check_yang_baxter() and R.check_unitarity()


def test_the_free_fermionic_r_matrix(six_vertex):
    # Each row has five free weights of its own; a1 a2 + b1 b2 = c1 c2 gives the sixth.
    variables = polygens(QQ, "a, A, b, B, c")
    a, A, b, B, c = variables
    [R] = six_vertex([a, A, b, B, c, (a * A + b * B) / c], variables).solve_yang_baxter()
    a1, a2, b1, b2, c1, c2 = (R[key] for key in CROSSINGS)
    assert len(R) == 6 and a1 * a2 + b1 * b2 == c1 * c2 and R.matrix().det()


def test_six_generic_polynomials_have_no_invertible_r_matrix(six_vertex):
    z, random = polygen(ZZ, "z"), Random(1)
    weights = [sum(random.randint(1, 50) * z**k for k in range(3)) for _ in range(6)]
    assert six_vertex(weights, z).solve_yang_baxter() == []


def test_two_kinds_of_row(gamma, six_vertex):
    z, t = polygens(QQ, "z, t")
    delta = six_vertex([z, 1, t * z, 1, (1 + t) * z, 1], z)
    [R] = gamma.solve_yang_baxter(delta)
    assert R.matrix().det() and gamma.check_yang_baxter(R, delta)
    assert not delta.check_yang_baxter(R, gamma) and not gamma.check_yang_baxter(R)
    S = gamma.system("-+--", "-+-", "+++-", "+++", rows=[gamma, gamma, delta])
    assert S.check_train_argument(R, 2) and not S.check_train_argument(R, 1)


def test_rows_with_different_spins(gamma):
    names = {"+": 0, "-": 1}
    table = {(names[l], t, names[r], b): w for (l, t, r, b), w in gamma.weight_table().items()}
    [R] = gamma.solve_yang_baxter(VertexModel(table, polygen(QQ, "z")))
    [same] = gamma.solve_yang_baxter()
    assert proportional(R, {(a, names[b], c, names[d]): w for (a, b, c, d), w in same.items()})
    with pytest.raises(ValueError, match="same spins on both"):
        R.check_yang_baxter()


def test_r_is_free_of_column_parameters(six_vertex):
    z, y, t = polygens(QQ, "z, y, t")
    M = six_vertex([1, z - t * y, t, z + y, (1 + t) * z, 1], z, y)
    [R] = M.solve_yang_baxter()
    assert {w.parent() for w in R.values()} == {QQ["z1, z2, t"]}
    assert M.fuse(2).check_yang_baxter(R)
    # Here each column has an R-matrix, but it depends on y.
    weights = [1, z * y, 1, z, z * y + z, 1]
    assert six_vertex(weights, z).solve_yang_baxter()
    assert six_vertex(weights, z, y).solve_yang_baxter() == []


def test_no_conservation_law_is_assumed(gamma):
    # After a change of basis on the horizontal edges, no spin is conserved.
    change, signs = matrix([[1, 1], [1, 2]]), "+-"
    table = {
        (signs[i], top, signs[j], bottom): sum(
            change[i, a]
            * gamma.boltzmann_weight(0, signs[a], top, signs[b], bottom)
            * (~change)[b, j]
            for a, b in product(range(2), repeat=2)
        )
        for i, j, top, bottom in product(range(2), range(2), signs, signs)
    }
    [R] = VertexModel(table, polygen(QQ, "z")).solve_yang_baxter()
    [plain] = gamma.solve_yang_baxter()
    both = change.tensor_product(change)
    assert len(R) > 6 and proportional(R.matrix().dict(), (both * plain.matrix() * ~both).dict())


def test_a_space_of_higher_dimension():
    M = VertexModel({"a0a0": 1, "b0b0": 2})  # R must commute with diag(1, 2, 2, 4).
    basis = M.solve_yang_baxter()
    assert matrix([R.matrix().list() for R in basis]).rank() == len(basis) == 6


@pytest.mark.parametrize("field", [GF(7), QuadraticField(-1)])
def test_other_fields(six_vertex, field):
    z, t = polygen(field, "z"), field.gen() + 2
    M = six_vertex([1, z, t, z, (1 + t) * z, 1], z)
    [R] = M.solve_yang_baxter()
    assert len(R) == 6 and M.check_yang_baxter(R)


def test_an_order_of_a_number_field(six_vertex):
    field = QuadraticField(5)
    z = polygen(field.order(3 * field.gen()), "z")
    [R] = six_vertex([2, 3 * z, 3, z, 9 * z, 1], z).solve_yang_baxter()
    z = polygen(QQ, "z")
    [rational] = six_vertex([2, 3 * z, 3, z, 9 * z, 1], z).solve_yang_baxter()
    assert {key: QQ["z1, z2"](str(x)) for key, x in R.items()} == rational
    assert R.identify().parameter() == rational.identify().parameter()


@pytest.mark.parametrize("prime", [2, 3, 5])
def test_an_unlucky_point_does_no_harm(six_vertex, monkeypatch, prime):
    z = polygen(QQ, "z")
    M = six_vertex([1, 30 * z, 7, 30 * z, 1200 * z, QQ((1, 5))], z)
    expected = M.solve_yang_baxter()
    monkeypatch.setattr(solver, "_PRIME", prime)
    assert M.solve_yang_baxter() == expected != []


@pytest.mark.parametrize("key", CROSSINGS)
def test_each_check_catches_each_changed_weight(gamma, key):
    [R] = gamma.solve_yang_baxter()
    systems = [
        gamma.system("-+-+", right, None, left)
        for left in ("++", "+-", "-+", "--")
        for right in ("--", "+-")
    ]
    assert all(S.check_train_argument(R) for S in systems)
    R[key] *= 2
    report = gamma.check_yang_baxter(R)
    assert not report and not R.check_yang_baxter() and not R.check_unitarity()
    assert not all(S.check_train_argument(R) for S in systems)
    failure = report.failures[0]
    assert list(failure.case) == ["column", "sw", "nw", "top", "ne", "se", "bottom"]
    assert failure.left != failure.right and str(failure.left) in repr(report)


def test_the_checker_agrees_with_products_of_matrices():
    R = MetaplecticIwahoriIce(1, 2).r_matrix()
    ring = MetaplecticIwahoriIce(3, 2).system((0, 0, 0)).partition_function().parent()
    z, one = [x.to_sage() for x in ring.gens()], identity_matrix(3)
    flip = matrix(9, {(3 * a + b, 3 * b + a): 1 for a, b in product(range(3), repeat=2)})

    def at(i, j):
        rows = [[int(k == i), int(k == j)] for k in range(3)]
        return matrix(
            z[0].parent(), 9, {k: w.map_exponents(rows).to_sage() for k, w in R.dict().items()}
        )

    R12, R23 = at(0, 1).tensor_product(one), one.tensor_product(at(1, 2))
    R13 = one.tensor_product(flip) * at(0, 2).tensor_product(one) * one.tensor_product(flip)
    assert R12 * R13 * R23 == R23 * R13 * R12
    assert R.r_table().check_yang_baxter().checked == len((R12 * R13 * R23).dict())


def test_labelled_matrices(gamma):
    [R] = gamma.solve_yang_baxter()
    A = R.matrix()
    assert A.is_sparse() and A.labels() == tuple(product("+-", repeat=2))
    assert all(A[key[:2], key[2:]] == R.get(key, 0) for key in product("+-", repeat=4))
    assert gamma.check_yang_baxter(A) and (A * A)[0, 0] == A[0, 0] ** 2 and A[1:, 1:].nrows() == 3
    assert A[(0, 1), (0, 1)] == A[:2, :2] and copy(A).labels() == A.labels() and A.rank() == 4
    with pytest.raises(ValueError, match="each label must be one of"):
        A[("+", "0"), ("+", "+")]


def test_a_zero_r_matrix_proves_nothing(gamma):
    assert not gamma.check_yang_baxter({"++++": 0})
    assert not RMatrix({"++++": 0}).check_unitarity()


@pytest.mark.parametrize(
    ("R", "error", "message"),
    [
        (5, TypeError, "R must be a dictionary"),
        ([], ValueError, "list of 0"),
        ({"+++": 1}, ValueError, "four spins"),
        ({"++0+": 1}, ValueError, r"ne in the entry .* must be one of '\+', '-'"),
        ({"++++": polygen(QQ, "z")}, ValueError, "of its two lines, z1, z2"),
        ({"++++": RR(1)}, TypeError, "exact weights"),
    ],
)
def test_a_bad_r_matrix_is_named(gamma, R, error, message):
    with pytest.raises(error, match=message):
        gamma.check_yang_baxter(R)


def test_other_must_be_a_model(gamma):
    with pytest.raises(TypeError, match="other must be a VertexModel"):
        gamma.solve_yang_baxter(gamma.weight_table())
