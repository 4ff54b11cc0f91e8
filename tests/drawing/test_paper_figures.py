"""The four states that the paper draws, edge by edge, in each rendering."""

import re
from itertools import pairwise

import pytest
from sage.all import ascii_art, latex, unicode_art

from sage_metaplectic import MetaplecticIwahoriIce
from sage_metaplectic.drawing.pens import Pen
from sage_metaplectic.drawing.shapes import Ring, Stroke, Text

EXAMPLE, GROUND = (3, (4, 2, 0), (1, 0, 2), [1, 2]), (2, (2, 3, 0), (1, 0, 0), [1])

# As read from the paper's figures: the lines of edges from the top, vertical and horizontal by
# turns. "3*+" is three empty edges, and "c2w2c1w0" one edge with two colors and two scolors.
FIGURES = {
    "monochrome": (
        EXAMPLE,
        "monochrome",
        """5*+ c3w1 4*+ c2w2 4*+ c1w0 2*+
           6*w1 3*c3 7*w0 3*c1
           8*+ c3w0 + c2w2 7*+
           9*w0 10*c3
           10*+ c2w2 7*+
           11*w2 8*c2
           18*+""",
    ),
    "color-fused": (
        EXAMPLE,
        "color",
        """+ c3w1 + c2w2 + c1w0
           w1 w1 c3 w0 w0 w0 c1
           + + c3w0 c2w2 + +
           w0 w0 w0 c3 c3 c3 c3
           + + + c2w2 + +
           w2 w2 w2 w2 c2 c2 c2
           6*+""",
    ),
    "fully fused": (
        EXAMPLE,
        "full",
        """c3w1 c2w2c1w0
           w1 w0 c1
           c3w0 c2w2
           w0 c3 c3
           + c2w2
           w2 w2 c2
           + +""",
    ),
    "ground state": (
        GROUND,
        "monochrome",
        """+ c2w1 3*+ c3w0 3*+ c1w0 2*+
           2*w1 11*c2
           5*+ c3w0 3*+ c1w0 2*+
           6*w0 7*c3
           9*+ c1w0 2*+
           10*w0 3*c1
           12*+""",
    ),
}


@pytest.fixture(params=FIGURES)
def figure(request):
    """Return a state, and the paper's edges as lists of pens."""
    (n, *boundary), fusion, lines = FIGURES[request.param]
    [state] = MetaplecticIwahoriIce(3, n, fusion).system(*boundary)
    edges = [
        [
            [Pen({"c": "color", "w": "scolor"}[k], int(a)) for k, a in re.findall(r"(.)(\d)", spin)]
            for count, spin in re.findall(r"(?:(\d+)\*)?(\S+)", line)
            for _ in range(int(count or 1))
        ]
        for line in lines.splitlines()
    ]
    return state, edges


def numbers(edges):
    return [[[str(pen.number) for pen in pens] or ["+"] for pens in line] for line in edges]


@pytest.mark.parametrize("art", [ascii_art, unicode_art])
def test_text(figure, art):
    state, edges = figure
    lines = [re.sub(r"^z\d", "", line) for line in list(art(state))[-13::2]]
    read = [re.findall(r"[\d:^∧]+" + r"|\+" * (1 - k % 2), line) for k, line in enumerate(lines)]
    assert [[re.split("[:^∧]", word) for word in line] for line in read] == numbers(edges)
    for line, pens in zip(lines[1::2], edges[1::2], strict=True):
        parts = re.split("[+┼]", line)
        assert [bool(re.search("[.┄]", part)) for part in parts] == [
            pen.kind == "scolor" for [pen] in pens
        ]


def distance(point, stroke):
    def to_segment(a, b):
        t = min(1, max(0, ((point - a) / (b - a)).real))
        return abs(point - a - t * (b - a))

    return min(to_segment(a, b) for a, b in pairwise(stroke.points) if a != b)


def test_plot(figure):
    state, edges = figure
    [primitive] = state.plot()
    rings, strokes, texts = (
        [shape for shape in primitive.shapes if isinstance(shape, kind)]
        for kind in (Ring, Stroke, Text)
    )
    widths = {ring.at: ring.radius + ring.stretch for ring in rings}
    centers = sorted(widths, key=lambda at: (-at.imag, at.real))
    for at, pens in zip(centers, [pens for line in edges for pens in line], strict=True):
        lines = [s.pen for s in strokes if s.pen.is_path and distance(at, s) < 0.13]
        assert sorted(lines) == sorted(pens)
        level = [t for t in texts if abs((t.at - at).imag) < 0.2]
        inside = [t for t in level if abs((t.at - at).real) < widths[at]]
        assert [t.label.text for t in inside if t.label.text != "^"] == numbers([[pens]])[0][0]
        if 0 < len(pens) <= 2:
            assert [ring.pen for ring in rings if ring.at == at] == pens


def test_tikz_draws_each_path_in_one_piece(figure):
    """Each color runs from the top to the right boundary, and each scolor to the left one."""
    state, edges = figure
    paths = {}
    for kind, number, path in re.findall(r"\\draw\[(s?color) (\d)\] (.*);", latex(state)):
        points = [(float(x), float(y)) for x, y in re.findall(r"\((.*?),(.*?)\)", path)]
        paths[Pen(kind, int(number)), min(y for _, y in points)] = sorted(
            [points[0], points[-1]], key=lambda point: -point[1]
        )
    assert len({start[1] for start, _ in paths.values()}) == 1
    for side, sign in ((0, -1), (-1, 1)):
        ends = [(-y, pen) for (pen, y), (a, b) in paths.items() if sign * (b[0] - a[0]) > 0]
        assert [[pen] for _, pen in sorted(ends)] == [line[side] for line in edges[1::2]]


def test_headings_and_size():
    [state] = MetaplecticIwahoriIce(3, 3).system(*EXAMPLE[1:])
    blocks, _, colors, scolors, *_ = ascii_art(state)
    assert re.findall(r"block (\d)", blocks) == list("543210")
    assert colors.split() == ["c1", "c2", "c3"] * 6
    assert scolors.split() == [w for w in ("w2", "w1", "w0") for _ in range(3)] * 2
    blocks, scolors, *_ = ascii_art(state.fuse("color"))
    assert (blocks.split(), scolors.split()) == (list("543210"), ["w2", "w1", "w0"] * 2)
    assert ascii_art(state).width() <= 80
    assert state.plot().xmax() - state.plot().xmin() < 16.5  # the text width of a page, in cm
