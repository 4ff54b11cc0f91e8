"""Turns a plan into a program for its value at a point, by the rational form of the operators.

With x = z^alpha and p = n_alpha, on a function f whose weights all pair to m with the coroot,

    (T f)(z) = -(1 - v) / (1 - x^p) f(z)  +  (B f)(z),
    (B f)(z) = (1 - v) x^(m mod p) / (1 - x^p) f(s z)  +  g(-Q (m + 1)) / x f(s z).

The last term goes to the reflected coset, and the others stay in that of f. So it is enough to
know one number for each step, point in the orbit of z, and coset. Their count does not depend on
the size of the weight.

A sum over a Weyl group needs B alone. With c(alpha) = 1 - (1 - v) / (1 - x^p), the sum of all T_w
is that of the B_w, each times the product of c over the positive roots that w^-1 keeps positive.
This factors along the chain of subgroups, and meets each point once.
"""

from __future__ import annotations

from functools import lru_cache
from math import prod
from typing import NamedTuple

import numpy

from ..kernel import Congruences, Exponents, Reflection, sizes
from ..kernel.point_programs import Indices, Program, Update
from ..roots import coxeter
from ..support.limits import require_memory
from .expansion import Formula
from .orbits import REMEDY, RootSystem, positions, root_system
from .plans import Plan, Stage
from .walks import Kind, Link, Walk

#: Programs with no more products than this are cached.
_CACHED = 1 << 19

#: The inner program of a split sum has at least the first number of points, and tries to have no
#: more than the second, which fit in a processor's cache.
_INNER_POINTS = 1 << 9, 1 << 17


class Recursion(NamedTuple):
    """A program, the meaning of its table's rows and columns, and the cosets of its results."""

    program: Program
    kinds: list[Kind]
    roots: RootSystem
    cosets: list[int]


class Size(NamedTuple):
    """Upper bounds for a program: its products, and the values that one stage holds if not split.

    Each term of a result is the product of a monomial and ``depth`` coefficients.
    """

    products: int
    values: int
    depth: int


class _Writer:
    """Follows the cosets through the links of a walk, and writes the updates."""

    def __init__(self, roots: RootSystem, congruences: Congruences, weight: Exponents) -> None:
        self.simple, self.orbit = roots.simple, roots.cosets(congruences, weight)
        self.rows = {Kind("monomial", i): i for i in range(len(self.simple))}
        self.cosets = numpy.zeros(1, numpy.int32)

    def program(self, walk: Walk) -> Program:
        """Return the program of a walk that starts in the present ``cosets``, and move these."""
        cosets, shapes = [self.cosets], [(len(self.cosets), len(walk.leaves))]
        updates = []
        for target, links in enumerate(walk.links, 1):
            moves = [(x, *move) for x in links for move in self._moves(x, cosets[x.source])]
            self.cosets = self.orbit.union([into for *_, into in moves])
            for (source, roots, places, *_), kind, out_of, into in moves:
                row = self.rows.setdefault(kind, len(self.rows))
                ends = positions(cosets[source], out_of), positions(self.cosets, into)
                updates.append(Update(target, source, row, roots, places, *ends))
            cosets.append(self.cosets)
            shapes.append((len(self.cosets), len(links[0].places)))
        return Program(walk.monomials, walk.leaves, shapes, updates)

    def _moves(self, link: Link, cosets: Indices) -> list[tuple[Kind, Indices, Indices]]:
        """Return the coefficients of a link, with the cosets that each comes from and goes to."""
        if link.kind is not None:
            return [(link.kind, cosets, cosets)]
        alpha, shifts = self.simple[link.letter], self.orbit.states[cosets, link.letter]
        moves = []
        for shift in sorted(set(shifts.tolist())):
            part = cosets[shifts == shift]
            moves.append((Kind("staying", shift - 1) if shift else Kind("both"), part, part))
            if shift:
                images = self.orbit.images(link.letter, part)
                moves.append((Kind("moving", -alpha.norm * shift % alpha.n), part, images))
        return moves


def size(formula: Formula) -> Size:
    """Bound the size of a program without writing it."""
    return _size(formula.plan, tuple(alpha.period for alpha in formula.simple()))


@lru_cache(maxsize=256)
def _size(plan: Plan, periods: tuple[int, ...]) -> Size:
    """Count points from the last step and cosets from the first; neither outgrows its group."""
    period = dict(zip(plan.nodes(), periods, strict=True))
    links: list[tuple[set[int], int, int, int]] = []  # letters, growth, steps at a point, depth
    for stage in plan.stages:
        lengths = [0]
        for step in stage.steps:
            lengths.append(lengths[step.source] + 1)
        if stage.summed:
            letters = {step.letter for step in stage.steps}
            links.append((letters, len(lengths), sum(lengths), max(lengths)))
        else:
            links += [({step.letter}, 2, 1, 1) for step in stage.steps]
    nodes, cosets = set(), [1]
    for letters, _, _, depth in links:
        nodes |= letters
        bounds = coxeter.order(plan.datum, nodes), prod(map(period.__getitem__, nodes))
        cosets.append(min(cosets[-1] << depth, *bounds))
    nodes, points, products, values = set(), 1, 0, 0
    for (letters, growth, steps, _), count in zip(links[::-1], cosets[::-1], strict=False):
        nodes |= letters
        products += 2 * points * steps * count
        values = max(values, points * (steps + growth) * count)
        points = min(points * growth, coxeter.order(plan.datum, set(period)))
        if not any(stage.summed for stage in plan.stages):
            points = min(points, coxeter.order(plan.datum, nodes))
    return Size(products + points, values, sum(link[3] for link in links))


def _inner_stages(plan: Plan) -> int:
    """Return how many stages of a plan make an inner program about as large as the outer one."""
    if not all(stage.summed for stage in plan.stages):
        return 0
    nodes, (least, most) = plan.nodes(), _INNER_POINTS
    orders = [coxeter.order(plan.datum, nodes[:k]) for k in range(len(nodes) + 1)]
    fitting = [k for k in range(len(nodes)) if least <= orders[k] <= most]
    return next((k for k in fitting if orders[k] ** 2 >= orders[-1]), max(fitting, default=0))


def recursion(formula: Formula, split: bool) -> Recursion:
    """Return the program of a plan that has steps, without its power of v.

    With ``split``, a large sum over a group gets an inner program.
    """
    plan, simple = formula.plan, formula.simple()
    inner = _inner_stages(plan) if split else 0
    count = max(2 ** len(simple), coxeter.order(plan.datum, plan.face))
    held = count // coxeter.order(plan.datum, plan.nodes()[:inner])
    require_memory(held * sizes.POINT, f"A value at a point, from {count} or more others,", REMEDY)
    residues = tuple(x % formula.space.n for x in formula.weight)
    write = _cached if size(formula).products <= _CACHED else _write
    return write(plan, simple, inner, formula.congruences, residues)


def _write(
    plan: Plan,
    simple: tuple[Reflection, ...],
    inner: int,
    congruences: Congruences,
    weight: Exponents,
) -> Recursion:
    """Write a program, which depends on the weight modulo n only."""
    number = {letter: i for i, letter in enumerate(plan.nodes())}
    stages = [
        Stage(tuple(step._replace(letter=number[step.letter]) for step in steps), summed)
        for steps, summed in plan.stages
    ]
    roots = root_system(simple)
    writer, walk = _Writer(roots, congruences, weight), Walk(roots, stages[inner:], range(inner))
    if inner:
        smaller = root_system(simple[:inner])
        columns = [root + (0,) * (len(simple) - inner) for root in smaller.coordinates]
        require_memory(
            sizes.ROOT_IMAGE * len(walk.leaves) * len(columns), "This value at a point", REMEDY
        )
        images = roots.images(walk.orbit.states[walk.leaves], columns).T.copy()
        first = writer.program(Walk(smaller, stages[:inner], range(0)))
        program = writer.program(walk)._replace(inner=first, images=images)
    else:
        program = writer.program(walk)
    return Recursion(program, list(writer.rows), roots, writer.orbit.keys(writer.cosets))


_cached = lru_cache(maxsize=64)(_write)
