"""The reflection equation, against products of Sage's matrices and against known solutions."""

from itertools import product

import pytest
from sage.all import GF, QQ, identity_matrix, matrix, polygens

from sage_metaplectic import Caps, RMatrix, TokuyamaIce

P = QQ["z, z1, z2, t, a, b"]
z, z1, z2, t, a, b = P.gens()


def exclusion(colors, t=t, z1=z1, z2=z2):
    """Return the stochastic R-matrix with some colors, the first of which is a hole."""
    table = {}
    for i, j in product(range(colors), repeat=2):
        table[i, j, i, j] = z2 - t * z1 if i == j else (z2 - z1) * (t if i < j else 1)
        if i != j:
            table[i, j, j, i] = (1 - t) * (z1 if i < j else z2)
    return RMatrix(table)


def holds_for_matrices(R, K, turn=lambda x: 1 / x):
    """Multiply the matrices at one point; R has the variables z1 and z2, and K has z."""
    spins, x, y = R.spins()[0], QQ((3, 7)), QQ((11, 5))
    pairs = list(product(spins, repeat=2))

    def value(f, **at):
        names = f.parent().variable_names()
        return f(*[at.get(name, 2 + sum(map(ord, name)) % 17) for name in names])

    def crossing(u, v):
        entries = {key: value(f, z1=u, z2=v) for key, f in R.items()}
        A = matrix([[entries.get(p + q[::-1], 0) for q in pairs] for p in pairs])
        return A / A[0, 0]

    def mirror(u):
        A = matrix([[value(K[i, j], z=u) if (i, j) in K else 0 for j in spins] for i in spins])
        assert A.det()
        return A.tensor_product(identity_matrix(len(spins)))

    left = crossing(turn(y), turn(x)) * mirror(x) * crossing(x, turn(y)) * mirror(y)
    return left == mirror(y) * crossing(y, turn(x)) * mirror(x) * crossing(x, y)


OPEN = {
    (0, 0): (b - a) + (1 - t + a - b) * z,
    (0, 1): b * (z**2 - 1),
    (1, 0): a * (z**2 - 1),
    (1, 1): (b - a) * z**2 + (1 - t + a - b) * z,
}


def test_the_open_exclusion_process():
    R = exclusion(2)
    assert R.check_reflection(OPEN) and holds_for_matrices(R, OPEN)
    for key in OPEN:
        wrong = OPEN | {key: OPEN[key] + z}
        report = R.check_reflection(wrong)
        assert not report and not holds_for_matrices(R, wrong)
        assert list(report.failures[0].case) == ["sw", "nw", "ne", "se"]
    assert not (R | {(0, 1, 1, 0): 1}).check_reflection(OPEN) and not R.check_reflection({})


def test_the_general_solution_has_that_of_the_exclusion_process():
    [K] = exclusion(2, *polygens(QQ, "t, z1, z2")).solve_reflection()
    ring = K[0, 0].parent()
    assert ring.variable_names() == ("z", "k1", "k2", "k3", "k4", "t")
    assert holds_for_matrices(exclusion(2), K)
    points = list(product(sorted(K), range(4)))
    span = matrix([[K[key](u, *e, 5) for key, u in points] for e in identity_matrix(4)])
    assert span.rank() == 4
    assert span.stack(matrix([OPEN[key](u, 0, 0, 5, 7, 11) for key, u in points])).rank() == 4


def test_three_colors():
    R = exclusion(3, 3)
    families = R.solve_reflection()
    assert all(holds_for_matrices(R, K) for K in families)
    # In each family, another spin cannot be reached from the other two, or cannot reach them.
    assert len(set(map(frozenset, families))) == 3 and all(len(K) == 7 for K in families)
    assert all(abs(c) < 10 for K in families for f in K.values() for c in f.coefficients())


def test_an_additive_parameter():
    table = dict.fromkeys(["++++", "----"], z1 - z2 + 1) | dict.fromkeys(["+-+-", "-+-+"], z1 - z2)
    R = RMatrix(table | {"+--+": P(1), "-++-": P(1)})
    [K] = R.solve_reflection(reflected=-z)
    assert holds_for_matrices(R, K, lambda x: -x) and len(K) == 4
    assert R.check_reflection(K, -z) and not R.check_reflection(K)


def test_other_rings():
    x1, x2 = polygens(GF(7), "z1, z2")
    for R in exclusion(2, 3, x1, x2), exclusion(2, 4), TokuyamaIce(2).r_table():
        families = R.solve_reflection()
        assert families and all(map(R.check_reflection, families))


def test_a_constant_r_matrix():
    R = exclusion(2).subs(z1=0, z2=1)
    families = R.solve_reflection()
    assert sorted(map(len, families)) == [2, 3] and all(map(R.check_reflection, families))


@pytest.mark.parametrize(
    ("K", "reflected", "error", "message"),
    [
        (5, None, TypeError, "K must be a dictionary"),
        ({(0, 0, 0): 1}, None, ValueError, "2 spins"),
        ({(0, 2): 1}, None, ValueError, "must be one of 0, 1"),
        ({(0, 0): z1}, None, ValueError, "write it in z"),
        ({(0, 0): 1}, z**2, ValueError, "its own inverse"),
    ],
)
def test_a_bad_boundary_is_named(K, reflected, error, message):
    with pytest.raises(error, match=message):
        exclusion(2).check_reflection(K, reflected)


def test_a_solution_with_a_free_function_is_refused():
    with pytest.raises(ValueError, match="does not determine it"):
        RMatrix({(i, j, j, i): z1 for i, j in product(range(2), repeat=2)}).solve_reflection()


def test_an_unknown_in_caps(gamma, delta):
    x, u, k = polygens(QQ, "z, t, k")
    caps = Caps({"-+": k * x, "+-": 1 / x}, x)
    ideals = caps.solvability_conditions(k, delta, gamma)
    assert k.parent().ideal(k - u) in ideals
    for value in u, -u, 1, -1, 0, u**2, 2:
        is_zero = any(not any(f(x, u, value) for f in ideal.gens()) for ideal in ideals)
        special = Caps({"-+": value * x, "+-": 1 / x}, x)
        assert is_zero == (special.caduceus(delta, gamma) is not None)
    with pytest.raises(ValueError, match="unknown in caps"):
        gamma.solvability_conditions(k)


def test_an_empty_r_matrix_is_refused():
    with pytest.raises(ValueError, match="a weight that is not 0"):
        RMatrix({}).solve_reflection()
