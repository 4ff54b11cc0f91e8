"""The picture of a network: where its vertices lie, and how its edges run between them."""

from __future__ import annotations

from cmath import phase, rect
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from math import pi, tau
from statistics import median

import numpy as np

from ...drawing.layout import Cell, Node, Panel, Place, place_at
from ...drawing.picture import require_size
from ..systems.graphs import Graph
from .looks import Looks
from .sheets import Content, Options, Sheet

#: The most vertices whose positions are chosen for a picture.
_MOST_UNPLACED = 1000

#: In centimeters: the length of a short edge, that of an outer one, and how far an arc bulges.
_EDGE, _STUB, _BULGE = 1.5, 0.75, 0.65

#: The two vertices of each edge that has two.
Pairs = dict[int, tuple[int, int]]

#: The half of an edge that leads to a vertex: the point of its spin, and those at which it bends.
Arm = list[complex]


class GraphSheet(Sheet):
    """A network, at its own positions or at some that are chosen for it.

    An edge is straight, unless it would hide another one or pass through a vertex. An outer edge
    points to where there is room.
    """

    def __init__(self, graph: Graph, options: Options) -> None:
        for name in ("columns", "corners", "row_labels", "column_labels"):
            if getattr(options, name) is not None:
                raise TypeError(f"{name} is an option for grids, and not for a VertexNetwork")
        require_size(len(graph.plan.vertices), "vertices", "draw a smaller network")
        spins = {spin for table in graph.plan.tables for key, _ in table for spin in key}
        looks, self._plan = Looks(options.paths, spins.__contains__), graph.plan
        super().__init__(graph, looks, options, options.is_bare())

    def panel(self, content: Content) -> Panel:
        vertices = [list(map(self.lattice.number, names)) for _, names in self._plan.vertices]
        ends = defaultdict(list)  # of each edge: a vertex, and the number of the edge there
        for k, edges in enumerate(vertices):
            for slot, edge in enumerate(edges):
                ends[edge].append((k, slot))
        pairs = {edge: (x[0][0], x[1][0]) for edge, x in ends.items() if x[0][0] != x[-1][0]}
        given = [complex(*point) for point in self._plan.positions or ()]
        points = _scaled(given or _chosen_positions(len(vertices), pairs), pairs)
        arms: list[dict[int, Arm]] = [{} for _ in vertices]
        for edge, halves in _inner_edges(points, pairs).items():
            for (k, slot), arm in zip(ends[edge], halves, strict=True):
                arms[k][slot] = arm
        center = sum(points) / len(points)
        for point, edges, own in zip(points, vertices, arms, strict=True):
            taken = {slot: phase(arm[-1] - point) for slot, arm in own.items()}
            outwards = phase(point - center) if point != center else pi
            for slot, angle in _directions(len(edges), taken, outwards).items():
                own[slot] = [point + rect(_STUB, angle)]
            for slot, edge in enumerate(edges):
                if edges.index(edge) != slot:
                    _close_loop(point, own[edges.index(edge)], own[slot])

        panel = Panel(bare=self.bare, to_scale=True)
        nodes = [_put(panel, point, Node(content.note(k))) for k, point in enumerate(points)]
        for edge, own_ends in ends.items():
            look = content.look(edge).labelled_if(content.inner_spins or len(own_ends) == 1)
            k, slot = own_ends[0]
            place = _put(panel, arms[k][slot][0], look)
            if self.bare and not look.pens:
                continue
            for k, slot in own_ends:
                panel.extend_edge(place, *map(place_at, arms[k][slot][1:]), nodes[k])
        return panel


def _put(panel: Panel, point: complex, cell: Cell) -> Place:
    """Put a cell at a point, or beside it if that is taken, and return its place."""
    while place_at(point) in panel.cells:
        point += complex(0.3, 0.2)
    panel.cells[place_at(point)] = cell
    return place_at(point)


def _chosen_positions(count: int, pairs: Pairs) -> list[complex]:
    """Return points whose distances are nearly those in the graph, by Kamada and Kawai's method."""
    import networkx

    require_size(count, "vertices without positions", "give positions=", _MOST_UNPLACED)
    graph = networkx.empty_graph(count)
    graph.add_edges_from(pairs.values())
    graph.add_edges_from(pairwise(map(min, networkx.connected_components(graph))), weight=2)
    if count <= 2:
        return [complex(k) for k in range(count)]
    # The spectrum untangles the start, and the circle keeps its points apart.
    spectral, circle = networkx.spectral_layout(graph), networkx.circular_layout(graph, scale=0.05)
    found = networkx.kamada_kawai_layout(graph, pos={k: spectral[k] + circle[k] for k in graph})
    points = [complex(*found[k]) for k in graph]
    level = points[min(graph[0])] - points[0]
    return [point / level for point in points]


def _scaled(points: Sequence[complex], pairs: Pairs) -> list[complex]:
    """Return different points in centimeters, with room for a spin between most of them."""
    array = np.array(points, complex)
    others = (abs(array[array != point] - point) for point in points)
    nearest = [float(x.min()) for x in others if len(x)] or [1]
    lengths = [abs(points[a] - points[b]) for a, b in pairs.values()] or nearest
    unit = max(min(nearest), median(lengths) / 2.5)
    result: dict[complex, None] = {}
    for point in ((x - points[0]) / unit * _EDGE for x in points):
        while point in result:
            point += complex(_STUB, _EDGE)
        result[point] = None
    return list(result)


def _inner_edges(points: Sequence[complex], pairs: Pairs) -> dict[int, list[Arm]]:
    """Return the two halves of each edge that joins two vertices."""
    parallel = defaultdict(list)
    for edge, pair in pairs.items():
        parallel[pair].append(edge)
    vertices = np.array(points)
    halves: dict[int, list[Arm]] = {}
    marks = np.concatenate([vertices, np.zeros(len(pairs))])  # the vertices, and then the spins
    for (a, b), edges in parallel.items():
        start, way = points[a], points[b] - points[a]
        seen = (vertices - start) / way
        blocked = any((abs(seen.real - 0.5) < 0.49) & (abs(seen.imag * way) < 0.1))
        for k, edge in enumerate(edges):
            bulge = (k + (1.5 if blocked else (1 - len(edges)) / 2)) * _BULGE * 1j * way / abs(way)
            taken = marks[: len(points) + len(halves)]
            choices = (start + t * way + bulge for t in (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8))
            spin = marks[len(taken)] = max(choices, key=lambda x: min(abs(taken - x).min(), _BULGE))
            bends = (start + t * way + bulge for t in (0.15, 0.85))
            halves[edge] = [[spin, bend] if bulge else [spin] for bend in bends]
    return halves


def _directions(count: int, taken: dict[int, float], outwards: float) -> dict[int, float]:
    """Return the angles of those edges of a vertex that have none, as far from all as can be.

    If there is room, the edges go around the vertex in their order.
    """
    free = [slot for slot in range(count) if slot not in taken]
    if not taken or not free:
        return {slot: outwards - tau * slot / count for slot in free}

    def spread(slots: Sequence[int], start: float, gap: float) -> dict[int, float]:
        return {x: start + gap * k / (len(slots) + 1) for k, x in enumerate(slots, start=1)}

    def in_order(sense: int) -> dict[int, float]:
        found: dict[int, float] = {}
        for a, b in pairwise([*sorted(taken), min(taken) + count]):
            gap = sense * (taken[b % count] - taken[a]) % tau or tau
            found |= spread([x % count for x in range(a + 1, b)], taken[a], sense * gap)
        return found

    def gaps(angles: Sequence[float]) -> list[tuple[float, float]]:
        ordered = sorted(x % tau for x in angles)
        return [(b - a, a) for a, b in pairwise([*ordered, ordered[0] + tau])]

    def room(choice: dict[int, float]) -> float:
        return round(min(gaps([*taken.values(), *choice.values()]))[0], 6)

    widest, start = max(gaps(list(taken.values())))
    return max(in_order(-1), in_order(1), spread(free, start, widest), key=room)


def _close_loop(vertex: complex, one: Arm, other: Arm) -> None:
    """Join the two ends of an edge that leaves a vertex and comes back to it."""
    a, b = one[0] - vertex, other[0] - vertex
    out = a + b if abs(a + b) > 0.1 else a * complex(0.6, 0.8) + b * complex(0.6, -0.8)
    out *= _STUB / abs(out)
    for arm, way in (one, a), (other, b):
        middle, aside = vertex + 1.3 * out, way - out * (way / out).real
        arm[:] = middle, middle + 0.7 * aside, vertex + 0.7 * way
