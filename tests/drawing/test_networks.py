"""Pictures of shapes, joins, puzzles, networks and probabilities."""

import re
from collections import Counter
from itertools import combinations, pairwise
from math import dist

import pytest
from sage.all import QQ, SkewPartition, ascii_art, graphs, latex, prod, unicode_art

from sage_metaplectic import VertexNetwork, vertex_models
from sage_metaplectic.drawing.layout import Caption, Look, Node, Vertex
from sage_metaplectic.drawing.pens import HEAT_INKS
from sage_metaplectic.drawing.shapes import Ring, Stroke, Text

ICE, t = vertex_models.SixVertex(), QQ["t"].gen()
CLASSES = [(7, "vertical"), (4, "diagonal"), (4, "off-diagonal"), (5, "half-turn")]
CLASSES += [(6, "half-turn"), (7, "quarter-turn"), (8, "quarter-turn"), (1, "diagonal")]


def panel(picture):
    return picture._layout.panels[0][0]


def cells(picture, kind):
    return {at: x for at, x in panel(picture).cells.items() if isinstance(x, kind)}


def arms(picture):
    """Return for each node the lines that lead to it from its edges."""
    lines = [line.places for line in panel(picture).lines]
    return [[line for line in lines if line[-1] == place] for place in cells(picture, Node)]


def drawn(picture, kind):
    return [shape for shape in picture.plot()[0].shapes if isinstance(shape, kind)]


def dimers(graph, positions=None):
    def vertex(u):
        edges = [tuple(sorted([u, w])) for w in graph[u]]
        return {tuple(int(x == y) for y in edges): 1 for x in edges}, edges

    return VertexNetwork(
        list(map(vertex, graph)), None, positions and [positions[u] for u in graph]
    )


def awkward(positions=None):
    """Return a network with a loop, a double edge, outer edges, and a vertex apart."""
    tables = [{"%%ab": 2}, {"abc": t}, {"c$": 1, "c_": 3}, {"x": 1}, {"": 5}]
    edges = ["llmn", "mno", "op", "q", ""]
    vertices = [(table, tuple(names)) for table, names in zip(tables, edges, strict=True)]
    return VertexNetwork(vertices, {"p": {"$": t, "_": 1}}, positions)


def steps(node):
    """Yield the unit steps of the arms of a node on a grid."""
    for arm in node:
        for (i, j), (k, m) in pairwise(arm):
            assert i == k or j == m
            rows, columns = range(min(i, k), max(i, k) + 1), range(min(j, m), max(j, m) + 1)
            yield from ((a, b) for a in rows for b in columns)


@pytest.mark.parametrize(("size", "symmetry"), CLASSES)
def test_a_domain_shows_its_cells_and_its_joins_apart(size, symmetry):
    state = ICE.standard_system(size, symmetry)[-1]
    picture, weights = state.picture(), state.vertex_weights()
    inside = {(2 * i, 2 * j) for i, row in enumerate(weights) for j, x in enumerate(row) if x}
    assert cells(picture, Vertex).keys() == inside
    labels = Counter(edge.label.text for edge in cells(picture, Look).values())
    assert labels == Counter(state.spins().values())
    nodes = arms(picture)
    counts = {"vertical": size // 2, "half-turn": (size + 1) // 2, "quarter-turn": size // 2}
    assert len(nodes) == (0 if size == 1 else counts.get(symmetry, size))
    ways = [set(steps(node)) for node in nodes]
    assert not any(a & b for a, b in combinations([*ways, inside], 2))


def test_a_join_runs_between_its_two_ends():
    joins = {(("top", 0), ("right", 2)): {"--": t}, (("left", 0), ("bottom", 1)): {"+-": 1}}
    system = ICE.system(shape=SkewPartition([[4, 3, 3], [2, 1]]), joins=joins)
    ends = {frozenset(arm[0] for arm in node) for node in arms(system.picture())}
    assert ends == {frozenset([(3, 0), (4, 5)]), frozenset([(0, 3), (5, 2)])}
    assert re.search(r"top\[0\], right\[2\]: +-,- -> t", repr(system.picture()))
    assert len(cells(system.picture(columns=[0, 1, 2]), Node)) == 2
    assert not cells(system.picture(columns=[3]), Node)


def test_given_spins_and_column_parameters_are_shown():
    x, y = QQ["x, y"].gens()
    model = vertex_models.SixVertex(1, x, y, 1, 1, 1, x, y)
    system = model.system(top=[{"+", "-"}, None], rows=2, column_parameters=[1 / t, None])
    picture = system.given({("v", 0, 0): "-", ("h", 1, 1): {"+": t}}).picture()
    shown = {at: x.label.text for at, x in cells(picture, Look).items() if not x.hidden}
    assert shown == {(-1, 0): "-", (2, 1): "+"}
    assert repr(picture).split()[:2] == ["1/t", "y2"]
    assert "('h', 1, 1): + -> t" in repr(picture)


def test_each_triangle_of_a_puzzle_is_a_piece():
    pieces = [("0",) * 3, ("1",) * 3, ("0", "1", "10")]
    for state in vertex_models.Puzzles(True).standard_system("01011", "01101"):
        picture = state.picture(weights=True)
        edges, tiles = cells(picture, Look), [line.places[1:] for line in panel(picture).lines]
        assert sum(len(tile) - 2 for tile in tiles) == 25
        for tile in (tile for tile in tiles if len(tile) == 3):
            middles = [((a + c) / 2, (b + d) / 2) for (a, b), (c, d) in combinations(tile, 2)]
            assert tuple(sorted(edges[x].label.text for x in middles)) in pieces
        ring = state.weight().parent()
        assert prod(ring(x.label.text) for x in cells(picture, Caption).values()) == state.weight()
        bottom = [edges[x].label.text for x in sorted(edges)[-5:]]
        assert bottom == [state.spin(("v", 5 - j, j)) for j in range(5)]
    assert len(cells(state.picture(paths=["1"]), Vertex)) == 15


@pytest.mark.parametrize("placed", [False, True])
def test_a_network_is_drawn_with_its_edges(placed):
    graph = graphs.PetersenGraph()
    state = dimers(graph, graph.get_pos() if placed else None)[2]
    picture = state.picture(paths=[1])
    nodes, edges = cells(picture, Node), cells(picture, Look)
    spins_at = dict(zip(graph, ({arm[0] for arm in node} for node in arms(picture)), strict=True))
    for u, w in combinations(graph, 2):
        shared = [int(edges[place].label.text) for place in spins_at[u] & spins_at[w]]
        assert shared == ([state.spin(tuple(sorted([u, w])))] if w in graph[u] else [])
    assert len(edges) == 15
    rings = drawn(picture, Ring)
    assert all(abs(a.at - b.at) > a.radius + b.radius for a, b in combinations(rings, 2))
    assert not drawn(state.picture(paths=[1], grid=False), Text)
    if placed:
        pairs = list(combinations(zip(nodes, graph.get_pos().values(), strict=True), 2))
        ratios = [dist(a, b) / dist(p, q) for (a, p), (b, q) in pairs]
        assert max(ratios) < 1.02 * min(ratios)


def test_the_paths_of_a_network_alone_have_no_empty_edge():
    graph = graphs.CycleGraph(4)
    state = dimers(graph, {0: (0, 0), 1: (1, 0), 2: (1, 1), 3: (0, 1)})[0]
    whole, bare = (set(str(unicode_art(state.picture(paths=[1], grid=x)))) for x in (True, False))
    assert whole & set("─│") and bare - set(" \n") in (set("●━"), set("●┃"))


@pytest.mark.parametrize(
    "positions", [None, [(0, 0)] * 5, [(k * 10**-9, 7) for k in (0, 2, 1, 3, 4)]]
)
def test_awkward_networks_lose_nothing(positions):
    system = awkward(positions)
    picture = system[0].picture(weights=True)
    assert list(map(len, arms(picture))) == [4, 3, 2, 1, 0]
    assert [node.note.text for node in cells(picture, Node).values()] == ["2", "t", "1", "1", "5"]
    assert len(cells(picture, Look)) == 6
    assert "{$,_}" in repr(system.picture()) and "p: $ -> t" in repr(system.picture())


def test_a_heat_map_has_the_frequencies_of_the_spins():
    system, at = (
        ICE.standard_system(3),
        dict.fromkeys(["a1", "a2", "b1", "b2", "c2"], 1) | {"c1": 4},
    )
    edges = cells(system.picture(probabilities="-", at=at), Look)
    for kind, i, j in system.edges():
        total = sum(x.weight(at) for x in system if x.spin((kind, i, j)) == "-")
        place = (2 * i, 2 * j - 1) if kind == "h" else (2 * i - 1, 2 * j)
        assert int(edges[place].label.text) == 100 * total / 10
    assert edges[0, -1].pens[0].ink.upper() == HEAT_INKS[0]
    assert edges[-1, 0].pens[0].ink.upper() == HEAT_INKS[-1]
    every = dimers(graphs.CycleGraph(4)).picture(probabilities=[0, 1, 1])
    assert {edge.label.text for edge in cells(every, Look).values()} == {"100"}
    large = ICE.standard_system(9).picture(probabilities="-")
    assert len(drawn(large, Ring)) == 5 and "(100)" in repr(large)
    assert len({stroke.pen for stroke in drawn(large, Stroke)}) > 20


def test_every_rendering(pdflatex):
    puzzles = vertex_models.Puzzles(True).standard_system("010", "010")
    systems = [puzzles, awkward(), ICE.standard_system(5, "half-turn")]
    pictures = [x.picture() for x in systems] + [x[0].picture(weights=True) for x in systems]
    pictures += [x.picture(probabilities=s) for x, s in zip(systems, "1$-", strict=True)]
    pictures.append(ICE.standard_system(6, "diagonal")[9].picture(grid=False, heights=True))
    for picture in pictures:
        assert "".join(ascii_art(picture)).isascii()
        assert len(set(map(len, unicode_art(picture)))) == 1
    body = "\n\n".join(map(latex, pictures))
    log = pdflatex(
        rf"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}{body}\end{{document}}"
    )
    assert "Missing character" not in log


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: awkward().picture(row_labels=False), "row_labels is an option for grids"),
        (lambda: awkward().picture(probabilities=7), "7 is none of them"),
        (lambda: awkward().picture(at={t: 1}), "give probabilities= too"),
        (lambda: awkward()[0].picture(grid=False), "does not know its paths"),
        (lambda: dimers(graphs.CycleGraph(1002)).picture(), "give positions="),
    ],
)
def test_bad_options(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


def test_columns_without_cells_are_drawn_with_their_edges():
    state = ICE.system(shape=[range(0), range(2, 3)])[0]
    assert repr(state.picture(columns=[1], grid=False)) == repr(state.picture(columns=[1]))


def test_text_that_would_fill_the_memory_is_refused():
    vertices = [({"a": 1}, (name,)) for name in "xxy"]
    picture = VertexNetwork(vertices, positions=[(0, 0), (1, 0), (10**4, 10**4)])[0].picture()
    with pytest.raises(ValueError, match="characters; plot it"):
        repr(picture)
    assert len(drawn(picture, Text)) == 2
