"""The affine Weyl group that the translations by the n_alpha alpha add to W_J, and its alcove.

The walls of a root alpha lie where the pairing with its coroot is a multiple of n_alpha. On the
indices of Whittaker functions the group acts *shifted*, through la + rho. On those of Macdonald
polynomials it acts on the weight itself.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from . import coxeter
from .cartan import components
from .cover_datum import CoverDatum, reflections
from .coxeter import Vector, Word
from .root_table import Root, move, simple_roots


class Alcove:
    """The weights whose pairings lie between 0 and n_alpha, for the positive roots of W_J.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: from sage_metaplectic.roots.alcove import Alcove
        sage: alcove = Alcove(MetaplecticCover("GL3", 4), (1, 2))
        sage: alcove.fold((9, 0, 0))[0], list(alcove.descent((0, 5, 0)))
        ((3, 3, 3), [(1, (5, 0, 0)), (0, (4, 0, 1)), (2, (4, 1, 0))])
    """

    def __init__(self, cover: CoverDatum, nodes: Word) -> None:
        self._datum, roots = cover.root_datum(), simple_roots(reflections(cover).values())
        self.simple: Mapping[int, Root] = {i: roots[i - 1] for i in nodes}
        #: For each connected piece of the nodes, the root whose first wall closes the alcove.
        #: Its coroot over n_alpha is the highest coroot of the dual group.
        self.ceilings = {
            piece: max(self.dominant_roots(piece), key=self._dual_coroot_height)
            for piece in coxeter.connected_subsets(self._datum, nodes)
        }
        self._walls = [*self.simple.values(), *self.ceilings.values()]

    def dominant_roots(self, piece: Word) -> Iterator[Root]:
        """Yield the highest root of each length for a connected set of nodes, with repetitions.

        Both lengths occur at the ends of a Dynkin diagram, so it is enough to climb from these.
        """
        [(_, nodes)] = components(self._datum._bonds, piece)
        for root in self.simple[nodes[0]], self.simple[nodes[-1]]:
            for i in coxeter.dominant(self._datum, root.root, piece)[1]:
                root = root.reflected(self.simple[i])
            yield root

    def _dual_coroot_height(self, alpha: Root) -> int:
        """Return the height of the coroot of n_alpha alpha."""
        total = sum(alpha.marks[i - 1] * beta.period for i, beta in self.simple.items())
        return total // alpha.period

    def is_inside(self, la: Vector) -> bool:
        """Return whether la + rho lies in the alcove and on none of its walls."""
        return all(0 < alpha.level(la) < alpha.period for alpha in self._walls)

    def fold(self, la: Vector, shifted: bool = True) -> tuple[Vector, list[Root]]:
        """Return the weight of the closed alcove in the orbit, and the reflections on the way.

        Each move goes all the way to the strip between two walls, so the number of moves grows
        only with the digits of la.
        """
        reflected, last = [], None
        while la != last:
            last = la
            for alpha in self._walls:
                p = alpha.period
                laps, rest = divmod(alpha.level(la) if shifted else alpha.pairing(la), 2 * p)
                la = move(la, alpha.root, -laps * p - max(rest - p, 0))
                if rest > p:
                    reflected.append(alpha)
        return la, reflected

    def mirror(self, node: int, mu: Vector) -> Vector:
        """Return the image under a simple reflection, not shifted. The node 0 is the ceiling."""
        (alpha,) = [self.simple[node]] if node else self.ceilings.values()
        return move(mu, alpha.root, (0 if node else alpha.period) - alpha.pairing(mu))

    def descent(self, mu: Vector) -> Iterator[tuple[int, Vector]]:
        """Yield the nodes of a shortest way into the closed alcove, each with the weight after it.

        The action is not shifted, and the nodes must be connected.
        """
        while (node := next(self._walls_before(mu), None)) is not None:
            mu = self.mirror(node, mu)
            yield node, mu

    def supports(self, mu: Vector) -> Iterator[set[Vector]]:
        """Yield the weights below each one on the way from the alcove to mu, in Bruhat order."""
        way = list(self.descent(mu))
        weights = {way[-1][1]}
        for node, _ in reversed(way):
            weights = weights | {self.mirror(node, nu) for nu in weights}
            yield weights

    def _walls_before(self, mu: Vector) -> Iterator[int]:
        """Yield the nodes of the walls that a weight lies beyond."""
        yield from (i for i, alpha in self.simple.items() if alpha.pairing(mu) < 0)
        yield from (0 for alpha in self.ceilings.values() if alpha.pairing(mu) > alpha.period)
