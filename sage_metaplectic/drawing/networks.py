"""Networks in the plane: where their vertices lie, and how their edges run between them."""

from __future__ import annotations

from cmath import phase, rect
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from itertools import pairwise
from math import pi, tau
from statistics import median

import numpy as np

from .labels import Label
from .layout import UNIT, Edge, Node, Panel, Place
from .picture import require_size

#: The most vertices whose positions are chosen for a picture.
_MOST_UNPLACED = 1000

#: In centimeters: the length of a short edge, that of an outer one, and how far an arc bulges.
_EDGE, _STUB, _BULGE = 1.5, 0.75, 0.65

#: The names of the edges of each vertex.
Vertices = Sequence[Sequence[Hashable]]

#: The two vertices of each edge that has two.
Pairs = dict[Hashable, tuple[int, int]]


def place_at(point: complex) -> Place:
    """Return the place of a point in a panel that is drawn to scale."""
    return round(-point.imag / UNIT), round(point.real / UNIT)


def network(
    vertices: Vertices,
    positions: Sequence[complex] | None,
    edge: Callable[[Hashable], Edge],
    notes: Sequence[Label | None],
) -> Panel:
    r"""Return a panel, to scale, in which ``edge`` gives the cell of each edge by its name.

    An edge is straight, unless it would hide another one or pass through a vertex. An outer edge
    points to where there is room.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.layout import Edge, Label, Layout, Look
        sage: from sage_metaplectic.drawing.networks import network
        sage: from sage_metaplectic.drawing.picture import Picture
        sage: panel = network(["ab", "bc"], None, lambda x: Edge(Look(Label(x))), [None, None])
        sage: Picture(Layout([[panel]], to_scale=True))
        a---*---b---*---c
    """
    ends = defaultdict(list)
    for k, names in enumerate(vertices):
        for slot, name in enumerate(names):
            ends[name].append((k, slot))
    pairs = {name: (x[0][0], x[1][0]) for name, x in ends.items() if x[0][0] != x[-1][0]}
    points = _scaled(positions or _chosen_positions(len(vertices), pairs), pairs)
    arms: list[dict[int, list[complex]]] = [{} for _ in vertices]
    for name, halves in _inner_edges(points, pairs).items():
        for (k, slot), arm in zip(ends[name], halves, strict=True):
            arms[k][slot] = arm
    center = sum(points) / len(points)
    for point, names, known in zip(points, vertices, arms, strict=True):
        taken = {slot: phase(arm[-1] - point) for slot, arm in known.items()}
        free = _directions(len(names), taken, phase(point - center) if point != center else pi)
        for slot, angle in free.items():
            known[slot] = [point + rect(_STUB, angle)]
        for first, second in (x for name in set(names) if len(x := ends[name]) == 2):
            if first[0] == second[0]:
                _close_loop(point, known[first[1]], known[second[1]])

    panel: Panel = {}

    def free_place(point: complex) -> Place:
        while place_at(point) in panel:
            point += complex(0.3, 0.2)
        panel[place_at(point)] = Edge()
        return place_at(point)

    nodes = list(map(free_place, points))
    places = {name: free_place(arms[k][slot][0]) for name, [(k, slot), *_] in ends.items()}
    panel.update({place: edge(name) for name, place in places.items()})
    for place, names, known, note in zip(nodes, vertices, arms, notes, strict=True):
        lines = ((places[x], *map(place_at, known[slot][1:])) for slot, x in enumerate(names))
        panel[place] = Node(tuple(lines), note)
    return panel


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
    scale = _EDGE / max(min(nearest), median(lengths) / 2.5)
    result: dict[complex, None] = {}
    for point in ((x - points[0]) * scale for x in points):
        while point in result:
            point += complex(_STUB, _EDGE)
        result[point] = None
    return list(result)


def _inner_edges(points: Sequence[complex], pairs: Pairs) -> dict[Hashable, list[list[complex]]]:
    """Return the two halves of each edge between two vertices: the point of its spin, and bends."""
    parallel = defaultdict(list)
    for name, pair in pairs.items():
        parallel[pair].append(name)
    vertices = np.array(points)
    halves: dict[Hashable, list[list[complex]]] = {}
    marks = np.concatenate([vertices, np.zeros(len(pairs))])  # the vertices, and then the spins
    for (a, b), names in parallel.items():
        start, way = points[a], points[b] - points[a]
        seen = (vertices - start) / way
        blocked = any((abs(seen.real - 0.5) < 0.49) & (abs(seen.imag * way) < 0.1))
        for k, name in enumerate(names):
            bulge = (k + (1.5 if blocked else (1 - len(names)) / 2)) * _BULGE * 1j * way / abs(way)
            taken = marks[: len(points) + len(halves)]
            choices = (start + t * way + bulge for t in (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8))
            spin = marks[len(taken)] = max(choices, key=lambda x: min(abs(taken - x).min(), _BULGE))
            bends = (start + t * way + bulge for t in (0.15, 0.85))
            halves[name] = [[spin, bend] if bulge else [spin] for bend in bends]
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


def _close_loop(vertex: complex, one: list[complex], other: list[complex]) -> None:
    """Join the two ends of an edge that leaves a vertex and comes back to it."""
    a, b = one[0] - vertex, other[0] - vertex
    out = a + b if abs(a + b) > 0.1 else a * complex(0.6, 0.8) + b * complex(0.6, -0.8)
    out *= _STUB / abs(out)
    for arm, way in (one, a), (other, b):
        middle, aside = vertex + 1.3 * out, way - out * (way / out).real
        arm[:] = middle, middle + 0.7 * aside, vertex + 0.7 * way
