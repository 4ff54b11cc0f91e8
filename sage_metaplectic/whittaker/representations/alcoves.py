"""The affine Weyl group that the translations by the n_alpha alpha add to W_J, and its alcove.

It acts on a weight la through la + rho. The walls of a root alpha lie where the pairing of
la + rho with the coroot, here called its level, is a multiple of n_alpha.
"""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, NamedTuple

from ...kernel import Exponents, Reflection
from ...roots import coxeter
from ...roots.coxeter import Word

if TYPE_CHECKING:
    from ..cover import MetaplecticCover


class Root(NamedTuple):
    """A positive root, and its coroot's coefficients in the simple coroots."""

    alpha: Reflection
    marks: Counter[int]

    def level(self, la: Exponents) -> int:
        """Return the pairing of la + rho with the coroot."""
        return self.alpha.pairing(la) + self.marks.total()


def _raised(simple: dict[int, Reflection], root: Root, i: int) -> Root | None:
    """Return the image of a root under s_i, if that is higher."""
    alpha, k = root.alpha, root.alpha.pairing(simple[i].root)
    if k >= 0:
        return None
    image = simple[i].move(alpha.root, -simple[i].pairing(alpha.root))
    coroot = tuple(x - k * a for x, a in zip(alpha.coroot, simple[i].coroot, strict=True))
    return Root(alpha._replace(root=image, coroot=coroot), root.marks + Counter({i: -k}))


def positive_roots(cover: MetaplecticCover) -> list[Root]:
    """Return all the positive roots."""
    simple = cover.kernel_reflections()
    roots = [Root(alpha, Counter([i])) for i, alpha in simple.items()]
    seen = set(simple.values())
    for root in roots:
        for i in simple:
            if (higher := _raised(simple, root, i)) and higher.alpha not in seen:
                seen.add(higher.alpha)
                roots.append(higher)
    return roots


def ceiling(cover: MetaplecticCover, nodes: Word) -> Root:
    """Return the root whose first wall closes the alcove of a connected set of nodes.

    Its coroot over n_alpha is the dual group's highest. Both lengths of roots occur at the ends
    of a Dynkin diagram, so it is enough to climb from these.
    """
    datum, simple, tops = cover.root_datum(), cover.kernel_reflections(), []
    for end in nodes:
        if len(coxeter.neighbors(datum, end).intersection(nodes)) < 2:
            root, last = Root(simple[end], Counter([end])), None
            while root is not last:
                last = root
                for i in nodes:
                    root = _raised(simple, root, i) or root
            tops.append(root)
    return max(
        tops, key=lambda x: sum(c * simple[i].period for i, c in x.marks.items()) // x.alpha.period
    )


class Alcove:
    """The weights whose levels lie between 0 and n_alpha, for the positive roots of W_J."""

    def __init__(self, cover: MetaplecticCover, nodes: Word) -> None:
        simple = cover.kernel_reflections()
        pieces = coxeter.connected_subsets(cover.root_datum(), nodes)
        #: For each connected piece of the nodes, its last wall.
        self.ceilings = {piece: ceiling(cover, piece) for piece in pieces}
        self._walls = [*(Root(simple[i], Counter([i])) for i in nodes), *self.ceilings.values()]

    def is_inside(self, la: Exponents) -> bool:
        """Return whether a weight lies in the alcove and on none of its walls."""
        return all(0 < root.level(la) < root.alpha.period for root in self._walls)

    def fold(self, la: Exponents, shifted: bool = True) -> tuple[Exponents, list[Root]]:
        """Return the weight of the closed alcove in the orbit, and the reflections on the way.

        Without ``shifted``, the group acts on la itself. Each move goes all the way to the strip
        between two walls, so the number of moves grows only with the digits of la.
        """
        reflected, last = [], None
        while la != last:
            last = la
            for root in self._walls:
                alpha, p = root.alpha, root.alpha.period
                level = root.level(la) if shifted else alpha.pairing(la)
                laps, rest = divmod(level, 2 * p)
                la = alpha.move(la, -laps * p - max(rest - p, 0))
                if rest > p:
                    reflected.append(root)
        return la, reflected
