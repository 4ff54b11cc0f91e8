"""Exchange relations, and R-vertices on caps."""

from itertools import permutations, product

import pytest
from sage.all import QQ, latex, polygens

from sage_metaplectic import Caps, MetaplecticIwahoriIce, Scolor, VertexModel, vertex_models

z, t = polygens(QQ, "z, t")
x, y = polygens(QQ, "x, y")


def swap(items, i):
    return (*items[: i - 1], items[i], items[i - 1], *items[i + 1 :])


@pytest.mark.parametrize(("w", "i"), list(product([(1, 2, 3), (3, 1, 2), (2, 3, 1)], [1, 2])))
def test_the_papers_recursion(w, i):
    n = 3
    for theta in (0, 1, 2), (2, 0, 0), (1, 1, 0):
        S = MetaplecticIwahoriIce(3, n).system((4, 2, 0), theta, w)
        ring, relation = S.partition_function().parent(), S.exchange_relation(i)
        v, g, ratio = ring.base_ring().v(), ring.base_ring().g, ring.gen(i) * ~ring.gen(i - 1)
        left, right = tuple(map(Scolor, theta)), S.boundary()["right"]
        k = (theta[i - 1] - theta[i] - 1) % n + 1
        before = {(left, right): (1 - v) * ratio**k}
        crossed = swap(left, i), right
        before[crossed] = before.get(crossed, 0) + g(k) * (1 - ratio**n)
        ascent = w.index(i) < w.index(i + 1)
        after = {
            (left, right): (1 - v) * (1 if ascent else ratio**n),
            (left, swap(right, i)): (1 - ratio**n) * (1 if ascent else v),
        }
        for found, paper in (relation.before(), before), (relation.after(), after):
            assert found == {key: c * ring.gen(i - 1) ** n for key, c in paper.items()}


def test_the_operator_of_demazure_atoms():
    M, la = vertex_models.DemazureAtoms(3), (3, 1, 0)
    for alpha, i in product(permutations(la), (1, 2)):
        if alpha[i - 1] < alpha[i]:
            continue
        S, target = M.standard_system(alpha), M.standard_system(swap(alpha, i))
        relation = S.exchange_relation(i)
        here, there = ((T.boundary()["left"], T.boundary()["right"]) for T in (S, target))
        before, after = relation.before(), relation.after()
        assert before.keys() == {here} and after.keys() == {here, there}
        # The relation, solved for the unknown partition function, acts on any polynomial.
        ring = before[here].parent()
        zs = ring.gens()
        rho, f = zs[0] ** 2 * zs[1], zs[0] ** 5 * zs[1] ** 2 + 3 * zs[1] * zs[2] ** 4

        def s(g, i=i, zs=zs):
            return g(*swap(zs, i))

        image = s((before[here] * rho * f - after[here] * s(rho * f)) / after[there]) / rho
        assert image == zs[i] * (f - s(f)) / (zs[i - 1] - zs[i])


def total(M, S, terms, rows, parameters):
    """Return a side of a relation, from systems that are made anew."""
    sides = S.boundary()
    return sum(
        c
        * M.system(
            sides["top"], right, sides["bottom"], left, rows, None, None, None, parameters
        ).partition_function()
        for (left, right), c in terms.items()
    )


@pytest.mark.parametrize("left", ["++", "+-", None, [{"+", "-"}, "+"]])
@pytest.mark.parametrize("right", ["--", "-+", [None, "-"]])
def test_two_models_with_given_parameters_and_open_edges(gamma, delta, left, right):
    S = gamma.system("-+-", right, None, left, rows=[gamma, delta], parameters=[x, 1 / y])
    relation = S.exchange_relation(1)
    before = total(gamma, S, relation.before(), [gamma, delta], [x, 1 / y])
    assert before == total(gamma, S, relation.after(), [delta, gamma], [1 / y, x]) != 0
    assert relation.check()


def test_other_kinds_of_model(six_vertex, gamma):
    Z, Y, T = polygens(QQ, "z, y, t")
    factorial = six_vertex([1, Z - T * Y, T, Z + Y, (1 + T) * Z, 1], Z, Y)
    ice = MetaplecticIwahoriIce(2, 2)
    sides = ice.system((3, 0), (1, 0)).boundary()
    cut = sides | {"top": sides["top"][:-1], "bottom": sides["bottom"][:-1], "right": None}
    for S in (
        factorial.system("-+--", "---", "++++", "+++"),
        gamma.system({"-+-": 1, "+--": t}, "--", [{"+": t}] * 3, "++", parameters=[2, None]),
        gamma.system(right="-+", left="+-", columns=3, periodic="vertical"),
        ice.vertex_model().system(**cut),
        ice.fuse("full").system((3, 0)),
        vertex_models.HallLittlewood().standard_system([3, 1, 1], 4),
        vertex_models.GammaIce(2).system("-+-", ["-0"] * 2, "+++", parameters=[x, 1 / x]),
        vertex_models.GammaIce(3).system("-+-", ["-0"] * 2, "+++", ["+1", "+0"], parameters=[x, y]),
        vertex_models.DeltaIce(2).standard_system([3, 1, 0]),
    ):
        assert S.check_train_argument().checked >= S.nrows() - 1 and S.check_train_argument()


@pytest.mark.parametrize("left", [["+", None], None])
def test_rows_whose_spins_differ(gamma, left):
    names = {"+": None, "-": 1}
    table = {(names[a], b, names[c], d): w for (a, b, c, d), w in gamma.weight_table().items()}
    other = VertexModel(table, z)
    relation = gamma.system("-+-", ["-", 1], None, left, rows=[gamma, other]).exchange_relation(1)
    same = gamma.system("-+-", "--", None, left and "++").exchange_relation(1)
    assert relation.check() and "*," not in repr(relation)
    assert sum(relation.before().values()) == sum(same.before().values())


def test_a_free_side_can_show_symmetry():
    relation = vertex_models.HallLittlewood().standard_system([2, 1], 3).exchange_relation(2)
    assert relation.before() == relation.after() and len(relation.before()) == 1
    assert "Z_s2[*, *, *; 0, 0, 0]" in repr(relation) and "Z^{s_{2}}[*, *, *;" in latex(relation)


def test_a_changed_weight_breaks_the_relation(gamma):
    S, [R] = gamma.system("-+-", "--", "+++", "++"), gamma.solve_yang_baxter()
    assert S.exchange_relation(1, R) == S.exchange_relation(1) and S.exchange_relation(1).check()
    [failure] = S.check_train_argument(R | {"++++": 1}).failures
    assert failure.case == {"i": 1, "left": ("+", "+"), "right": ("-", "-")}
    for key in R:
        with pytest.raises(ValueError, match="R does not solve the Yang-Baxter equation"):
            S.exchange_relation(1, R | {key: 2 * R[key]})


def test_r_must_solve_the_equations_of_this_very_system(gamma, delta, six_vertex):
    [R] = gamma.solve_yang_baxter()
    S = gamma.system("-+-", "--", "+++", "++", parameters=[2, 3])
    assert S.exchange_relation(1, R.subs(z1=2, z2=3)).check()
    ice = MetaplecticIwahoriIce(2, 2)
    assert ice.system((3, 0)).exchange_relation(1, *ice.solve_yang_baxter()).check()
    # Each column alone has an R-matrix, which depends on its parameter.
    weights = [1, x * y, 1, x, x * y + x, 1]
    [first] = six_vertex(weights, x).solve_yang_baxter()
    for system, false in [
        (S, R.subs(z1=3, z2=2)),
        (gamma.system("-+-", "--", "+++", "++", rows=[gamma, delta]), R),
        (ice.system((3, 0)), ice.r_table()),
        (six_vertex(weights, x, y).system("-+", rows=2), first.subs(y=polygens(QQ, "y1")[0])),
    ]:
        with pytest.raises(ValueError, match="R does not solve"):
            system.exchange_relation(1, false)


def test_where_there_is_no_relation(gamma, six_vertex):
    caps, wrong = Caps({"+-": 1}), six_vertex([1, z, t, z, z, 1], z)
    for S, i, message in [
        (gamma.system("-+", caps, "++", "++"), 1, "fish and caduceus"),
        (gamma.system("-+", rows=2, periodic="horizontal"), 1, "close up"),
        (gamma.system("-+", [{"+": t}, "-"]), 1, "right side without weights"),
        (gamma.system("-+", rows=1), 1, "at least two rows"),
        (gamma.system("-+", rows=2), 2, "i must be"),
        (wrong.system("-+", rows=2), 1, "no R-matrix; solvability_conditions"),
        (VertexModel({"a0a0": 1, "b0b0": 2}).system("0", rows=2), 1, "6 independent"),
    ]:
        with pytest.raises(ValueError, match=message):
            S.exchange_relation(i)


CAPS = Caps({"-+": t * z, "+-": 1 / z}, z)
F = QQ["x, y, t"].fraction_field()


def capped(rows, parameters, caps, side):
    """Return a partition function whose other side is one that each R-vertex only scales."""
    count = len(rows)
    top, bottom, other = "-+-"[-count + 1 :], "+" * (count - 1), "+" * count
    sides = {"right": caps, "left": other} if side == "right" else {"left": caps, "right": other}
    ends = (top, bottom) if side == "right" else (bottom, top)
    S = rows[0].system(top=ends[0], bottom=ends[1], rows=rows, parameters=parameters, **sides)
    return F(str(S.partition_function()))


def empty_crossing(A, B, a, b):
    return A.solve_yang_baxter(B)[0]["++++"](a, b, F("t"))


@pytest.mark.parametrize("side", ["right", "left"])
def test_the_caduceus_swaps_the_pairs_of_rows(gamma, delta, side):
    X, Y, T = F.gens()
    caps = CAPS if side == "right" else Caps({"-+": 1, "+-": 1})
    scalar, rows = caps.caduceus(delta, gamma, side=side), [delta, gamma] * 2
    first, second = [(delta, X), (gamma, 1 / X)], [(delta, Y), (gamma, 1 / Y)]
    pairs = product(first, second) if side == "right" else product(second, first)
    factor = F.prod(empty_crossing(A, B, a, b) for (A, a), (B, b) in pairs)
    one, other = (capped(rows, [a, 1 / a, b, 1 / b], caps, side) for a, b in ((X, Y), (Y, X)))
    assert factor * one == scalar(X, Y, T) * other != 0


@pytest.mark.parametrize("side", ["right", "left"])
@pytest.mark.parametrize("lower", [None, z, t / z])
def test_the_fish_swaps_two_rows(gamma, delta, side, lower):
    X, _, T = F.gens()
    below = 1 / X if lower is None else lower(X, T)
    crossed = CAPS.fish(delta, gamma, lower, side)
    lines = (delta, gamma, X, below) if side == "right" else (gamma, delta, below, X)
    before = empty_crossing(*lines) * capped([delta, gamma], [X, below], CAPS, side)
    assert before == capped([gamma, delta], [below, X], crossed, side) != 0


def test_a_changed_weight_breaks_the_caduceus(gamma, delta):
    assert CAPS.caduceus(delta, gamma) and CAPS.caduceus(delta, gamma, z) is None
    for key, weight in CAPS.weight_table().items():
        assert Caps(CAPS.weight_table() | {key: 2 * weight}, z).caduceus(delta, gamma) is None

    def changed(A, B):
        [R] = A.solve_yang_baxter(B)
        return R | {"+-+-": 2 * R["+-+-"]} if A is not B else R

    assert CAPS.caduceus(delta, gamma, R=changed) is None
    assert CAPS.caduceus(delta, gamma, R=lambda first, second: {}) is None


@pytest.mark.parametrize("n", [1, 3])
def test_the_caps_of_symplectic_ice(n):
    M = vertex_models.SymplecticIce(n)
    assert M.caps().caduceus(*M.row_models())


def test_caps_on_a_rule():
    M = vertex_models.HallLittlewood()
    [R] = M.solve_yang_baxter(top_spins=range(3))
    crossed = Caps({(0, 0): 1}).fish(M, M, top_spins=range(3))
    assert crossed.weight_table() == {(0, 0): R[0, 0, 0, 0](1 / z, z, t)}


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"lower": 5}, TypeError, "lower must be a VertexModel"),
        ({"side": "top"}, ValueError, "side must be"),
        ({"R": {}}, TypeError, "R must be a function"),
        ({"lower_parameter": z**2}, ValueError, "its own inverse"),
        ({"lower_parameter": [z, z]}, ValueError, "must have 1 value"),
        ({"lower": VertexModel({"a+a+": z}, z)}, ValueError, "lower in the entry .* caps"),
        ({"lower": VertexModel({"++++": 1})}, ValueError, "equally many"),
    ],
)
def test_bad_arguments_for_caps(gamma, delta, arguments, error, message):
    with pytest.raises(error, match=message):
        CAPS.fish(**{"upper": delta, "lower": gamma} | arguments)


def test_caps_have_only_their_own_parameter(gamma, delta):
    u, w = polygens(QQ, "z, w")
    caps = Caps({"++": w}, w)
    assert caps.fish(delta, gamma, 2 / u) == caps.fish(delta, gamma, 2 / w)
    for weight in u, polygens(QQ, "z1")[0]:
        with pytest.raises(ValueError, match=f"the caps have {weight}; write them in w"):
            Caps({"++": weight}, w).caduceus(delta, gamma)


def test_rounding_is_no_failure(gamma):
    S = gamma.system(top="-+--", left="++", parameters=[2.1, 3.3])
    relation = S.exchange_relation(1, gamma.solve_yang_baxter()[0])
    with pytest.raises(TypeError, match="needs exact weights"):
        relation.check()
    capped = gamma.system("-+", Caps({"++": 1}), None, "++++", parameters=[2.1, 1 / 2.1, 4, 0.25])
    with pytest.raises(TypeError, match="needs exact weights"):
        capped.exchange_relation(2)
