"""Pictures of paths, caps, seams, weighted boundaries, heights and large states."""

import copy
import pickle
import re
from collections import Counter
from itertools import combinations, pairwise

import pytest
import sage.plot.colors
from sage.all import QQ, AlternatingSignMatrices, LatexExpr, ascii_art, html, latex, matrix, prod

from sage_metaplectic import Caps, Color, MetaplecticIwahoriIce, VertexModel, vertex_models
from sage_metaplectic.drawing.pens import SEAM, Pen
from sage_metaplectic.drawing.shapes import Ring, Stroke, Text, pieces

z, t, x = QQ["z, t, x"].gens()
SIX = VertexModel({"++++": 1, "----": z, "+-+-": t, "-+-+": z, "-++-": t + 2, "+--+": 1}, z)
CAPS = Caps({"+-": 1 + z, "-+": t * z}, z)


def drawn(picture, kind):
    return [shape for shape in picture.plot()[0].shapes if isinstance(shape, kind)]


def paths(picture):
    return [stroke for stroke in drawn(picture, Stroke) if stroke.pen.is_path]


def text(picture):
    return [line.rstrip() for line in ascii_art(picture)]


def polyline(stroke):
    """Return points along a stroke as it is rendered, with the middle of each curve."""
    points = [stroke.points[0]]
    for *controls, end in pieces(stroke):
        points += [(points[-1] + 3 * sum(controls) + end) / 8] * bool(controls) + [end]
    return points


def meet(one, other):
    def side(a, b, c):
        return round(((b - a).conjugate() * (c - a)).imag, 9)

    return any(
        side(a, b, c) * side(a, b, d) <= 0
        and side(c, d, a) * side(c, d, b) <= 0
        and any([side(a, b, c), side(a, b, d)])
        for a, b in pairwise(polyline(one))
        for c, d in pairwise(polyline(other))
    )


def frozen(size):
    """Return the state with domain walls in which path i turns once, in row i."""
    system = SIX.system("-" * size, "-" * size, "+" * size, "+" * size)
    across = [["+-"[j > i] for j in range(size + 1)] for i in range(size)]
    return system(across, [["+-"[j >= i] for j in range(size)] for i in range(size + 1)])


@pytest.mark.parametrize(
    ("system", "count"),
    [
        (vertex_models.SixVertex().standard_system(4), 4),
        (vertex_models.Schur().standard_system([2, 1], 3), 3),
        (vertex_models.HallLittlewood().standard_system([3, 3, 3, 2], 3, [2, 2, 1]), 4),
        (vertex_models.LLT(2).standard_system([[2, 1], [1, 1]], 3), 4),
        (vertex_models.DeltaIce(3).standard_system((5, 2, 0)), 3),
    ],
)
@pytest.mark.parametrize("grid", [True, False])
def test_round_paths_are_whole_and_those_of_one_color_never_meet(system, count, grid):
    assert system
    for state in system[:: 1 + system.cardinality() // 6]:
        lines = paths(state.picture(grid=grid))
        assert len(lines) == count
        assert not any(meet(a, b) for a, b in combinations(lines, 2) if a.pen == b.pen)


def test_square_paths_cross_where_round_ones_touch():
    state = frozen(2)
    assert meet(*paths(state.picture(paths="-")))
    assert not meet(*paths(state.picture(paths="-", corners="round")))
    assert ".. controls" in state.tikz(paths="-", corners="round")
    assert ".. controls" not in state.tikz(paths="-")


def test_each_pipe_runs_from_its_row_to_its_column():
    w = [2, 4, 1, 3]
    for state in vertex_models.PipeDreams(4).standard_system(w):
        ends = {
            s.pen.number: sorted([s.points[0], s.points[-1]], key=lambda point: point.real)
            for s in paths(state.picture())
        }
        assert sorted(ends, key=lambda k: -ends[k][0].imag) == [1, 2, 3, 4]
        assert sorted(ends, key=lambda k: ends[k][1].real) == [w.index(j) + 1 for j in (1, 2, 3, 4)]


def test_the_forms_of_paths():
    [state] = VertexModel({"a2b3": 1}).system(rows=1, columns=1)
    picture = state.picture(
        paths={"a": "red", "b": sage.plot.colors.Color("#ff0000"), "2": [2, 2], "3": [Color(2), 2]}
    )
    assert Counter(s.pen.ink for s in paths(picture)) == {"#FF0000": 1, Pen("color", 2).ink: 2}
    assert len(paths(state.picture(paths={"a": "#ff0000", "b": ["red"]}))) == 1
    by_rule = state.picture(paths=lambda spin: [2] * int(spin) if spin.isdigit() else None)
    assert len({stroke.points for stroke in paths(by_rule)}) == 3


def test_hidden_spins_have_no_circle():
    state = frozen(3)
    spins = Counter(s for row in state.horizontal_spins() + state.vertical_spins() for s in row)
    assert len(drawn(state.picture(hide=["+"]), Ring)) == spins["-"]
    assert not drawn(state.picture(hide=True), Ring)
    assert "(+)" not in repr(state.picture(hide="+"))
    ice = MetaplecticIwahoriIce(2, 2).system((1, 0))[0]
    assert "c1" in "".join(text(ice)[3:])
    assert "c1" not in "".join(text(ice.picture(hide=["c1", 0]))[3:])
    pipes = vertex_models.PipeDreams(2).standard_system([2, 1])[0]
    assert len(drawn(pipes.picture(hide=[]), Ring)) == 12 > len(drawn(pipes.picture(), Ring))


def test_labels():
    state = SIX.system("--", "--", "++", "++", parameters=[x, 1 / x])[0]
    assert [line.split()[0] for line in text(state)[3::4]] == ["x", "1/x"]
    assert r"{$\frac{1}{x}$}" in latex(state)
    options = {"row_labels": [r"\bad_%", x**2], "column_labels": [LatexExpr(r"\mu"), None]}
    labels = {shape.label for shape in drawn(state.picture(**options), Text)}
    assert labels - {("+", "+"), ("-", "-")} == {(r"\bad_%", None), ("x^2", "x^{2}"), (r"\mu",) * 2}
    assert r"\bad" not in state.tikz(**options)
    assert text(state.picture(row_labels=False, column_labels=False))[0].split() == ["-", "-"]
    system = vertex_models.SymplecticIce().standard_system((1, 0))
    assert text(system)[0].split() == ["3", "2", "1"]


def test_the_options_reach_systems_and_tables():
    system = frozen(2).parent()
    code = system.tikz(row_labels=["a", "b"], column_labels=False, hide=["+"], scale=2)
    assert Counter(re.findall(r"\{([^{}]*)\};", code)) == {"a": 1, "b": 1, "$-$": 4}
    assert ".. controls" in SIX.tikz(paths="-", corners="round")
    assert not drawn(SIX.picture(hide=True), Ring)
    with pytest.raises(TypeError, match="heights is no option of a system's picture"):
        system.picture(heights=True)


def test_caps_and_their_weights():
    assert text(SIX.system("-", CAPS, "+", "++")) == [
        "       0",
        "       -",
        "       |",
        "z1 (+)-+---\\",
        "       |   |",
        "       |   *",
        "       |   |",
        "z2 (+)-+---/",
        "       |",
        "       +",
        "",
        "right caps: +,- -> z + 1",
        "            -,+ ->  z*t",
    ]
    for state in SIX.system(top="-+", left=CAPS, right=CAPS, rows=4)[::50]:
        picture = state.picture(weights=True)
        assert sum(ring.fill == "black" for ring in drawn(picture, Ring)) == 4
        ring, labels = state.weight().parent(), drawn(picture, Text)
        weights = [shape.label.text for shape in labels if shape.size == 7 or shape is labels[-1]]
        assert prod(map(ring, weights)) == state.weight()


def test_a_cap_goes_with_its_column():
    state = SIX.system(top="-+-", left=CAPS, right=CAPS, rows=2)[0]
    counts = [repr(state.picture(columns=js)).count("*") for js in ([0], [1], [2], [0, 2])]
    assert counts == [1, 0, 1, 2]


@pytest.mark.parametrize("periodic", [None, "horizontal", "vertical", "both"])
def test_seams(periodic):
    state = SIX.system(rows=2, columns=3, periodic=periodic)[0]
    rows, columns = periodic in ("horizontal", "both"), periodic in ("vertical", "both")
    for picture in (state.picture(), state.picture(grid=False, paths="-")):
        steps = [
            pair for s in drawn(picture, Stroke) if s.pen == SEAM for pair in pairwise(s.points)
        ]
        assert sum(a.real == b.real for a, b in steps) == 2 * rows
        assert sum(a.imag == b.imag for a, b in steps) == 2 * columns
        assert (":" in repr(picture), "~" in repr(picture)) == (rows, columns)


def mixed_boundary():
    top, bottom = ["-", None, {"+", "-"}, {"-": t}], {"++--": 2, "+-+-": t}
    return SIX.system(top, None, bottom, rows=1, periodic="horizontal", twist={"-": x})


def test_free_restricted_and_weighted_edges():
    lines = [
        re.sub(" +", " ", line.replace(" : ", " ")).strip(" :") for line in text(mixed_boundary())
    ]
    assert lines[1] == "- | {+,-} -"
    assert lines[5:] == [
        "+ {+,-} {+,-} -",
        "",
        "top[3]: - -> t",
        "bottom: +,+,-,- -> 2",
        "+,-,+,- -> t",
        "twist of the rows: - -> x",
    ]


def test_heights_are_the_corner_sums_of_alternating_sign_matrices():
    found = set()
    for state in vertex_models.SixVertex().standard_system(4):
        H = state.height_function()
        assert H == state.height_function(["-"]) == state.height_function({"-": [1, 2]}) / 2
        found.add(tuple((matrix([range(5)] * 5) - H).list()))
        written = re.findall(r"\[(\d+)\]", repr(state.picture(heights=True)))
        assert list(map(int, written)) == H.list()
    assert found == {tuple(A.corner_sum_matrix().list()) for A in AlternatingSignMatrices(4)}


def test_heights_of_ice_and_of_bosons():
    [state] = MetaplecticIwahoriIce(3, 3).system((4, 2, 0), (1, 0, 2), [2, 3, 1])
    H = state.height_function()
    assert list(H.column(-1)) == [3, 2, 1, 0]
    assert H == state.height_function([1]) == sum(state.height_function([f"c{k}"]) for k in "123")
    assert state.fuse("color").height_function() == H[:, ::3]
    bosons = vertex_models.HallLittlewood().standard_system([3, 3, 1], 3)[0]
    assert list(bosons.height_function()[0]) == [0, 1, 1, 3]


def test_shading_follows_the_heights():
    from matplotlib.path import Path

    state = vertex_models.SixVertex().standard_system(5)[200]
    strokes, H = drawn(state.picture(heights=True, grid=False), Stroke), state.height_function()
    patches = [[(x.real, x.imag) for x in stroke.points] for stroke in strokes if stroke.fill]
    (left, *_, right), (bottom, *_, top) = map(sorted, zip(*patches[0], strict=True))
    for i, j in ((i, j) for i in range(6) for j in range(6)):
        down, across = (min(max(k / 5, 0.01), 0.99) for k in (i, j))
        point = left + across * (right - left), top - down * (top - bottom)
        assert sum(Path(patch).contains_point(point) for patch in patches) == H[i, j] + 1


def test_a_large_state_is_its_paths():
    state = frozen(80)
    picture = state.picture(paths="-")
    assert len(paths(picture)) == 80
    assert not drawn(picture, Ring | Text)
    assert len(text(picture)) == 80
    for options in ({}, {"paths": "-", "grid": True}, {"paths": "-", "weights": True}):
        with pytest.raises(ValueError, match="grid=False"):
            state.picture(**options)
    try:
        count = (QQ["z, t"].gen() ** 10**9).degree()
    except OverflowError:  # On Sage 10.0 an exponent has 16 bits.
        count = 60000
    crowded = vertex_models.HallLittlewood().system(top=[count], right=[0], left=[0])[0]
    assert repr(crowded) == "State on a grid of size 1 x 1"
    assert str(count) in repr(crowded.picture(paths=[]))


def new_pictures():
    symplectic = vertex_models.SymplecticIce(3).standard_system((1, 0))
    awkward = SIX.system(rows=2, columns=2, periodic="both")[3]
    return [
        symplectic.picture(),
        symplectic[0].picture(weights=True, heights=True),
        symplectic[0].picture(grid=False, heights=True, row_labels="abcd", column_labels="$%#"),
        mixed_boundary().picture(),
        VertexModel({"%$%$": 1, "}_}_": t}).system([{"$": t, "_": 1}], [{"%", "}"}]).picture(),
        awkward.picture(paths={"-": "navy"}, corners="round", row_labels=[r"\input{x}", "é"]),
        vertex_models.HallLittlewood().picture(top_spins=range(3)),
        vertex_models.LLT(2).picture(),
    ]


def test_the_tikz_compiles(pdflatex):
    body = "\n\n".join(map(latex, new_pictures()))
    log = pdflatex(
        rf"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}{body}\end{{document}}"
    )
    assert "Missing character" not in log


def test_they_plot_and_print(tmp_path):
    for picture in new_pictures():
        picture.save(tmp_path / "picture.svg")
        assert "<path" in (tmp_path / "picture.svg").read_text()
        assert "".join(ascii_art(picture)).isascii()
        assert len(set(map(len, ascii_art(picture)))) == 1


def test_mathjax_gets_text_and_documents_get_tikz():
    state = frozen(2)
    for shown in ([state], (state.picture(), 1), {1: state.parent()}, [SIX]):
        assert "tikz" not in html(shown)
        assert r"\verb" in html(shown)
        assert "tikzpicture" in latex(shown)


def test_mathjax_gets_each_character_of_a_picture():
    capped = vertex_models.SymplecticIce().standard_system([0])[0]
    for shown in (capped, capped.picture(row_labels=[r"\)", "!|"])):
        lines = html([shown]).split(r" \\ ")
        read = ["".join(x for _, x in re.findall(r"\\verb(.)(.*?)\1", line)) for line in lines]
        assert read == [line.rstrip() for line in ascii_art(shown)]
        closing = 0 if "<script" in lines[0] else 1  # Sage 9.5 has a tag in place of the brackets.
        assert "\\" in "".join(read) and "".join(lines).count(r"\)") == closing


def test_a_model_from_a_rule_shows_its_name():
    model = vertex_models.HallLittlewood()
    assert text(model) == [repr(model)]
    assert "Hall-Littlewood" in html([model])


def test_a_picture_can_be_copied():
    picture = frozen(2).picture()
    assert repr(copy.copy(picture)) == repr(copy.deepcopy([picture])[0]) == repr(picture)
    with pytest.raises(pickle.PicklingError, match="save what it shows"):
        pickle.dumps(picture)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"paths": {"x": [1]}}, "'x' is none of them"),
        ({"paths": {"-": ["rouge"]}}, r"paths\['-'\].*'rouge'"),
        ({"paths": {"-": [0.5]}}, "must be an integer"),
        ({"paths": [["-"]]}, "list of the model's spins"),
        ({"corners": "soft"}, "'round', 'square'"),
        ({"hide": [0]}, "0 is none of them"),
        ({"row_labels": ["a"]}, "row_labels must have length 2"),
        ({"column_labels": 3}, "column_labels must be a list"),
        ({"grid": "no"}, "grid must be True or False"),
        ({"grid": False}, "does not know its paths"),
        ({"heights": True}, "does not know its paths"),
        ({"grid": False, "paths": "-", "weights": True}, "leave out grid=False"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        frozen(2).plot(**options)
