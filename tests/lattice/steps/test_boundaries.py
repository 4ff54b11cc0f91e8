"""Exchange relations for columns, shapes, joins and caps, against systems that are made anew."""

import pickle
from itertools import product

import pytest
from sage.all import QQ, latex, polygens

from sage_metaplectic import Caps, RMatrix, VertexModel, vertex_models

z, y, t, k = polygens(QQ, "z, y, t, k")
F = QQ["a, b, c, d, t, k"].fraction_field()
a, b, c, d, T, _ = F.gens()

#: The stochastic six-vertex model, with a parameter for each row and each column.
TABLE = {"0000": y - t * z, "0101": t * (y - z), "0110": (1 - t) * z}
TABLE |= {"1111": y - t * z, "1010": y - z, "1001": (1 - t) * y}
M = VertexModel(TABLE, z, y)


def boundary(x):
    """Return a solution of the reflection equation."""
    return {"00": 2 + 3 * x, "01": 5 * (x**2 - 1), "10": 7 * (x**2 - 1), "11": 2 * x**2 + 3 * x}


def require_relation(relation, system, old, new):
    """Compare the two sides; ``system`` takes the parameters and some sides."""

    def side(terms, parameters):
        systems = (system(parameters, **dict(zip(relation.sides(), x, strict=True))) for x in terms)
        pairs = zip(terms.values(), systems, strict=True)
        return sum(F(str(x)) * F(str(S.partition_function())) for x, S in pairs)

    assert side(relation.before(), old) == side(relation.after(), new) != 0
    assert relation.check() and pickle.loads(pickle.dumps(relation)) == relation


@pytest.mark.parametrize("top", ["101", "011", [None, "1", "0"]])
def test_columns(top):
    def system(ys, top=top, bottom="010"):
        return M.system(top, None, bottom, "01", parameters=[d, 2], column_parameters=ys)

    for i, new in (1, [b, a, c]), (2, [a, c, b]):
        relation = system([a, b, c]).exchange_relation(i, columns=True)
        require_relation(relation, system, [a, b, c], new)
    assert "Z_s2[top: " in repr(relation) and "bottom" in latex(relation)


def test_the_r_matrix_of_columns_is_that_of_the_mirror_image():
    mirror = VertexModel({key[1] + key[0] + key[3] + key[2]: x for key, x in TABLE.items()}, y, z)
    [R], S = mirror.solve_yang_baxter(), M.system("10", "10", "01", "01")
    assert S.exchange_relation(1, R, columns=True) == S.exchange_relation(1, columns=True)
    assert S.exchange_relation(1, columns=True) != S.exchange_relation(1)
    wrong = R | {"0110": 1}
    assert S.check_train_argument(R, columns=True) and not S.check_train_argument(wrong, 1, True)
    with pytest.raises(ValueError, match=r"equation of the columns 1 and 2; .* at row = 0"):
        S.exchange_relation(1, wrong, columns=True)
    with pytest.raises(ValueError, match="parameters of its two lines, y1, y2"):
        S.exchange_relation(1, {"0000": y}, columns=True)


def test_columns_under_rows_of_two_kinds():
    other = VertexModel({key: x.subs(z=k * z) for key, x in TABLE.items()}, z, y)
    assert M.system("101", None, "010", "010", [M, other, M]).check_train_argument(columns=True)


def triangle(xs, right=None, top="101", K=boundary):
    """Return the cells above the diagonal, where each column turns into a row."""
    size = len(xs)
    joins = {(("bottom", i), ("left", i)): K(x) for i, x in enumerate(xs)}
    shape, ys = [range(i + 1, size) for i in range(size)], [1 / x for x in xs]
    return M.system(top, right, parameters=xs, column_parameters=ys, shape=shape, joins=joins)


@pytest.mark.parametrize("columns", [False, True])
def test_a_triangle(columns):
    R = RMatrix({key: x(*polygens(QQ, "z1, z2, t, k")) for key, x in TABLE.items()})
    assert R.check_reflection(boundary(z))
    for i, new in (1, [b, a, c]), (2, [a, c, b]):
        relation = triangle([a, b, c], "011").exchange_relation(i, columns=columns)
        assert relation.sides() == ("right", "top")
        require_relation(relation, triangle, [a, b, c], new)


def test_a_triangle_with_equal_spins_is_symmetric_up_to_a_monomial():
    relation = triangle([a, b, c], "111", "000").exchange_relation(1)
    assert [list(map(str, x.values())) for x in (relation.before(), relation.after())] == [
        ["b"],
        ["a"],
    ]
    first, second = (triangle(x, "111", "000").partition_function() for x in ([a, b, c], [b, a, c]))
    assert b * F(str(first)) == a * F(str(second)) != 0


@pytest.mark.parametrize("key", sorted(boundary(a)))
def test_a_changed_boundary_has_no_relation(key):
    S = triangle([a, b, c], K=lambda x: boundary(x) | {key: x})
    with pytest.raises(ValueError, match="do not solve the reflection equation"):
        S.exchange_relation(2)


def test_arcs_that_join_rows_to_rows():
    def system(xs, left="0110"):
        arcs = {(("right", i), ("right", 3 - i)): {"01": 1, "10": 1} for i in (0, 1)}
        return symmetric.system("10", None, "01", left, parameters=[*xs, *xs[::-1]], joins=arcs)

    weights = [t * z - 1 / (t * z)] * 2 + [z - 1 / z] * 2 + [t - 1 / t] * 2
    keys = "0000 1111 0101 1010 0110 1001".split()
    symmetric = VertexModel(dict(zip(keys, weights, strict=True)), z)
    require_relation(system([a, b]).exchange_relation(1), system, [a, b], [b, a])


def test_a_skew_shape():
    def system(xs, left="010", right="100"):
        shape = [range(1, 3), range(1, 3), range(2)]
        return M.system("011", right, None, left, None, None, None, None, xs, [2, 3, 5], shape)

    require_relation(system([a, b, c]).exchange_relation(1), system, [a, b, c], [b, a, c])
    with pytest.raises(ValueError, match="cannot pass along the rows 2 and 3"):
        system([a, b, c]).exchange_relation(2)


@pytest.mark.parametrize(("side", "spins"), list(product(["left", "right"], ["++++", "+-++"])))
def test_two_caps_change_places(gamma, delta, side, spins):
    x, u = polygens(QQ, "z, t")
    caps = Caps({"-+": u * x, "+-": 1 / x}, x) if side == "right" else Caps({"-+": 1, "+-": 1})
    other = "left" if side == "right" else "right"

    def system(xs, **sides):
        ends = ["-+-", "+++" if spins == "++++" else "+-+"]
        top, bottom = ends if side == "right" else ends[::-1]
        sides = {other: spins, side: caps} | sides
        parameters = [xs[0], 1 / xs[0], xs[1], 1 / xs[1]]
        return gamma.system(
            top, bottom=bottom, rows=[delta, gamma] * 2, parameters=parameters, **sides
        )

    require_relation(system([a, b]).exchange_relation(2), system, [a, b], [b, a])


def test_the_rows_of_a_cap_change_places():
    weights = [t * z - 1 / (t * z)] * 2 + [z - 1 / z] * 2 + [t - 1 / t] * 2
    N = vertex_models.SixVertex(*weights, z)

    def system(xs, left="++", power=1):
        even, odd = z**2 - t, k * (z ** (2 * power) + t)
        caps = Caps({"+-": even + odd, "-+": even - odd}, z)
        return N.system("-+", caps, "++", left, parameters=[xs[0], 1 / xs[0]])

    require_relation(system([a]).exchange_relation(1), system, [a], [1 / a])
    with pytest.raises(ValueError, match="fish and caduceus"):
        system([a], power=2).exchange_relation(1)


def test_where_an_r_vertex_cannot_pass():
    turn, S = {"00": 1, "11": 1}, M.system(rows=2, columns=2)
    loop = {(("left", i), ("right", i)): turn for i in (0, 1)}
    for system, columns, message in [
        (M.system(rows=2, columns=2, joins=loop), False, "close up"),
        (M.system(rows=2, columns=2, periodic="vertical"), True, "close up"),
        (
            M.system(rows=2, columns=2, joins={(("left", 0), ("top", 0)): turn}),
            False,
            "cannot leave",
        ),
        (M.system(rows=2, columns=2, vertices={(0, 0): {"0000": 1}}), False, "given in vertices"),
        (S.given({("h", 0, 1): "0"}), False, "without given spins"),
        (M.system(rows=2, columns=1), True, "at least two columns"),
        (VertexModel([TABLE, TABLE], z).system(rows=2, columns=2), True, "fuse each cycle"),
        (vertex_models.HallLittlewood().system([1, 0], rows=2), True, "no bound"),
    ]:
        with pytest.raises(ValueError, match=message):
            system.exchange_relation(1, columns=columns)
