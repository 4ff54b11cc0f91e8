"""The recursion by intertwiners, which leads from the closed alcove to every weight.

There E[mu] = x^mu. Crossing the wall of a simple root alpha_i away from the alcove gives

    E[s_i mu] = (T_i + (1 - v) / (1 - w)) E[mu] / c,

where v / w is the eigenvalue of Y^b on E[mu], for the least translation b along the coroot. For
the ceiling phi of the alcove, whose reflection has the length 2 h - 1, it gives

    E[s_0 mu] = (v^(1 - h) x^(n_phi phi) T_(s_phi) + (1 - v) w / (1 - w)) E[mu] / c,

where w is that eigenvalue times q^(n_phi <b, phi> / 2) v^(-l / 2), and b crosses l walls. In both
cases c is a product of sigmas, and w is a unit with a positive power of q.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterable
from typing import NamedTuple

from ..kernel import Exponents, Plain, Terms
from ..kernel.plain import invert
from . import cancellation
from .cancellation import Factor
from .representation import FormalRepresentation, Letters
from .valued import Coefficients, ValuedRepresentation, add_multiple

#: Cancelling waits while the polynomial, with its doublings by such factors, has fewer rows.
_FEW_ROWS = 3000


class Intertwiner(NamedTuple):
    """The operator f -> ``moving`` * (``letters`` f) + ``staying`` * f / (1 - ``w``) of a node."""

    letters: Letters
    moving: Plain
    staying: Plain
    w: Plain
    node: int


def intertwiner(action: FormalRepresentation, i: int, mu: Exponents) -> Intertwiner:
    """Return the operator from E[mu] to E[s_i mu], which must be further from the alcove."""
    roots, space, unit, product = action.roots, action.space, action.unit, action.product
    root, word = (roots.alcove.simple[i], (i,)) if i else (roots.ceiling, roots.ceiling_word)
    b, letters = roots.translation(root), [(j, False) for j in reversed(word)]
    y, scale = action.eigenvalue(b, mu), invert(space, action.leading_coefficient(word, mu))
    staying = product(scale, unit() | unit(v=1, sign=-1))
    if i:
        return Intertwiner(letters, scale, staying, product(unit(v=1), invert(space, y)), i)
    h = (len(word) + 1) // 2
    walls = sum(k for _, k in roots.crossings(b))
    w = product(y, unit(q=root.period * roots.spacing(root), v=-walls // 2))
    moving, staying = product(scale, unit(x=root.multiple)), product(staying, w, unit(v=h - 1))
    if root == roots.theta:  # then Y^b = T_0 T_(s_phi), and one step does the work of the word
        letters, moving = [(0, True)], product(moving, y, unit(v=-1))
    return Intertwiner(letters, moving, staying, w, i)


def way_to(
    action: FormalRepresentation, mu: Exponents, known: Container[Exponents]
) -> tuple[Exponents, list[Intertwiner]]:
    """Return a weight that is ``known`` or in the alcove, and the intertwiners from there to mu."""
    way, descent = [], action.roots.alcove.descent(mu)
    while mu not in known and (step := next(descent, None)):
        i, mu = step
        way.append(intertwiner(action, i, mu))
    return mu, way[::-1]


class Factored(NamedTuple):
    """A polynomial with formal parameters: its terms over one denominator, which is factored."""

    terms: Terms
    denominator: Counter[Factor]
    #: The factors that may cancel from all the terms, and have not been tried.
    likely: Counter[Factor]


def run_formal(action: FormalRepresentation, f: Factored, way: Iterable[Intertwiner]) -> Factored:
    """Apply intertwiners on the kernel.

    A new factor 1 - w often lets an earlier 1 - v w cancel, as in the product of the
    (1 - v w) / (1 - w) that is the value of E[mu] at a special point. Only that is tried here.
    """
    space, (terms, denominator, likely) = action.space, f
    for x in way:
        if likely and len(terms) * 2 ** likely.total() > _FEW_ROWS:
            terms, removed = cancellation.cancel(space, terms, likely)
            denominator, likely = denominator - removed, Counter()
        binomial = action.unit() | {m: -c for m, c in x.w.items()}
        image = action.image(terms, x.letters, action.product(x.moving, binomial))
        terms = action.combination([image, (terms, x.staying)])
        denominator = denominator + cancellation.factors(space.n, x.w)
        partners = cancellation.factors(space.n, action.product(x.w, action.unit(v=1)))
        likely = (likely + partners) & denominator
    return Factored(terms, denominator, likely)


def run_valued(
    action: ValuedRepresentation, f: Coefficients, way: Iterable[Intertwiner]
) -> Coefficients:
    """Apply intertwiners in a field."""
    for x in way:
        image = action.combination([action.image(f, x.letters, x.moving)])
        f = add_multiple(image, action.scalar(x.staying) / (1 - action.scalar(x.w)), f)
    return f
