"""Gamma and Delta metaplectic ice, and the ice with U-turns that is made of both."""

from __future__ import annotations

from collections.abc import Callable, Collection
from itertools import pairwise
from typing import Any

from sage.combinat.gelfand_tsetlin_patterns import GelfandTsetlinPattern
from sage.structure.element import RingElement

from ...rings import GaussLaurentRing
from ...support.arguments import degree, rank
from ..models.rows import TableRow
from ..pictures.looks import Numbering
from ..spins import Spin, WeightTable
from ..systems.caps import Caps
from ..systems.state import State
from ..systems.system import System
from ..vertex_model import VertexModel
from .entry import Entry, columns_up_to, plus_rho, read_partition, read_parts, require_table


def _gamma(n: int, z: RingElement, v: RingElement, g: Callable[[int], RingElement]) -> WeightTable:
    """Return the weights of Gamma ice, where the charge of + rises to the left."""
    table = {
        ("-0", "-", "-0", "-"): z,
        ("-0", "+", "-0", "+"): z,
        ("-0", "+", "+0", "-"): (1 - v) * z,
        (f"+{1 % n}", "-", "-0", "+"): 1,
    }
    for a in range(n):
        table[f"+{(a + 1) % n}", "+", f"+{a}", "+"] = 1
        table[f"+{(a + 1) % n}", "-", f"+{a}", "-"] = g(-a)
    return table


def _delta(n: int, z: RingElement, v: RingElement, g: Callable[[int], RingElement]) -> WeightTable:
    """Return the weights of Delta ice, where the charge of - rises to the right."""
    table = {
        ("+0", "+", "+0", "+"): 1,
        ("+0", "-", "+0", "-"): 1,
        ("-0", "+", "+0", "-"): (1 - v) * z,
        ("+0", "-", f"-{1 % n}", "+"): 1,
    }
    for a in range(n):
        table[f"-{a}", "+", f"-{(a + 1) % n}", "+"] = z
        table[f"-{a}", "-", f"-{(a + 1) % n}", "-"] = g(-a) * z
    return table


class PatternState(State):
    """A state of Gamma or Delta ice."""

    def to_gelfand_tsetlin_pattern(self) -> GelfandTsetlinPattern:
        """Return the pattern whose rows are the columns in which paths enter each row of the grid.

        Columns count from 0 at the right. One path must leave each row, as in a standard system.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = vertex_models.GammaIce(2).standard_system((1, 0))
            sage: [state.to_gelfand_tsetlin_pattern() for state in S]
            [[[1, 0], [0]], [[1, 0], [1]]]
        """
        rows = [
            [len(row) - 1 - j for j, spin in enumerate(row) if spin == "-"]
            for row in self.vertical_spins()
        ]
        lengths = list(map(len, rows))
        if lengths[-1] > 1 or any(a != b + 1 for a, b in pairwise(lengths)):
            raise ValueError(
                f"this state has no pattern: its numbers of paths from the top down are {lengths}, "
                "and must fall by 1 in each row, down to 1 or 0"
            )
        return GelfandTsetlinPattern(list(filter(None, rows)))


class PatternSystem(System):
    """A system of Gamma or Delta ice."""

    Element = PatternState


class _ChargedIce(Entry):
    """A vertical spin is a sign, and a horizontal one a sign with a charge modulo n."""

    _numbering = Numbering(0, from_the_right=True)

    def __init__(self, name: str, n: Any, weights: Callable[..., WeightTable]) -> None:
        self._n = n = degree(n)
        require_table(2 * n, "n")
        ring = GaussLaurentRing(n, 1)
        table = weights(n, ring.gen(0), ring.base_ring().v(), ring.base_ring().g)
        row = TableRow(table, ring.gen(0), None)
        super().__init__(f"{name} of degree {n}", (n,), row, _one_color, ("+",))


def _one_color(spin: Spin) -> list[int]:
    """Return the path that a spin with the sign - carries, whatever its charge."""
    return [1] if isinstance(spin, str) and spin.startswith("-") else []


def _top(places: Collection[int], rows: int) -> str:
    """Return the side that has - in these columns, which count from 0 at the right."""
    return "".join("-" if j in places else "+" for j in reversed(columns_up_to(places, rows)))


def _read_top(mu: Any) -> tuple[str, int]:
    """Return the side that has - in the columns ``mu``, and the number of these."""
    parts = read_parts(mu, "mu")
    if len(set(parts)) < rank(len(parts), "the length of mu"):
        raise ValueError(f"the parts of mu must differ, as those of la + rho do, not be {parts}")
    return _top(set(parts), len(parts)), len(parts)


class GammaIce(_ChargedIce):
    r"""Gamma ice for the ``n``-fold cover of GL_r.

    A vertical spin is ``"+"`` or ``"-"``. A horizontal one is ``"-0"``, or ``"+0"``, ``"+1"``, ...
    with a charge modulo n. The standard system of `\mu = \lambda + \rho` gives `z^\rho` times the
    spherical Whittaker value at `\lambda`, as :class:`MetaplecticIce` does. Much of the literature
    has g(a) where this table has g(-a).

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: Z = vertex_models.GammaIce(3).standard_system((4, 2, 0)).partition_function()
        sage: Z == MetaplecticIce(3, 3).system((4, 2, 0)).partition_function()
        True
    """

    _system_class = PatternSystem

    def __init__(self, n: Any) -> None:
        super().__init__("Gamma ice", n, _gamma)

    def standard_system(self, mu: Any) -> System:
        """Return the system whose paths enter in the columns ``mu``, from 0 at the right.

        One leaves each row on the right, and the left side is free.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: vertex_models.GammaIce(2).standard_system((1, 0)).partition_function()
            z1 + g1*z2
        """
        top, r = _read_top(mu)
        return self.system(top=top, right=["-0"] * r, bottom="+" * len(top))


class DeltaIce(_ChargedIce):
    r"""Delta ice for the ``n``-fold cover of GL_r.

    A vertical spin is ``"+"`` or ``"-"``. A horizontal one is ``"+0"``, or ``"-0"``, ``"-1"``, ...
    with a charge modulo n. The standard systems give the partition functions of
    :class:`GammaIce`, with `z_1, \ldots, z_r` in reverse order.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: Z = vertex_models.DeltaIce(3).standard_system((5, 0)).partition_function()
        sage: z1, z2 = Z.parent().gens()
        sage: S = vertex_models.GammaIce(3).standard_system((5, 0))
        sage: Z.subs(z1=z2, z2=z1) == S.partition_function()
        True
    """

    _system_class = PatternSystem

    def __init__(self, n: Any) -> None:
        super().__init__("Delta ice", n, _delta)

    def standard_system(self, mu: Any) -> System:
        """Return the system whose paths enter in the columns ``mu``, from 0 at the right.

        The left side is empty, and the right side is free.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: vertex_models.DeltaIce(2).standard_system((1, 0)).partition_function()
            g1*z1 + z2
        """
        top, r = _read_top(mu)
        return self.system(top=top, bottom="+" * len(top), left=["+0"] * r)


class SymplecticIce(_ChargedIce):
    r"""Ice with U-turns, for the ``n``-fold cover of SO(2r+1); n must be odd.

    Each row of :class:`DeltaIce` in `z_i` is joined on the right, by :meth:`caps`, to one of
    :class:`GammaIce` in `1/z_i`. The table of this model is that of the upper rows. With
    `\rho = (r, \ldots, 1)` the standard system of `\lambda` gives `z^{-\rho} W(1/z)`, where W is
    the spherical Whittaker value at `\lambda`. For n = 1 that is the symplectic Tokuyama formula,

    .. MATH::

        z^{-\rho} \prod_i (1 - v z_i^2) \prod_{i < j} (1 - v z_i z_j) (1 - v z_i / z_j)
        \; \mathrm{sp}_\lambda(z).

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: Z = vertex_models.SymplecticIce(3).standard_system((2, 1)).partition_function()
        sage: W = MetaplecticCover("SO5", 3).spherical_whittaker_function()((2, 1))
        sage: z1, z2 = Z.parent().gens()
        sage: z1^2 * z2 * Z == W.subs(z1=1/z1, z2=1/z2)
        True
    """

    _numbering = Numbering(1, from_the_right=True)

    def __init__(self, n: Any = 1) -> None:
        if degree(n) % 2 == 0:
            raise ValueError(
                f"n must be odd, not {n}: for even n the known caps do not give the Whittaker "
                "function. To try others, put Caps on rows of DeltaIce(n) and GammaIce(n)."
            )
        super().__init__("Symplectic ice", n, _delta)

    def row_models(self) -> tuple[VertexModel, VertexModel]:
        """Return the models of the upper and of the lower row at a cap.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: vertex_models.SymplecticIce(3).row_models()
            (Delta ice of degree 3, Gamma ice of degree 3)
        """
        return DeltaIce(self._n), GammaIce(self._n)

    def caps(self) -> Caps:
        """Return the U-turns. A path ends in each, from the upper row or from the lower.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: vertex_models.SymplecticIce().caps()
            Caps({('+0', '-0'): z1^-1, ('-0', '+0'): -v*z1}, z1)
        """
        n, ring = self._n, GaussLaurentRing(self._n, 1)
        z, g = ring.gen(0), ring.base_ring().g
        from_above = {(f"-{a}", f"+{(a + 1) % n}"): g(-2 * a) * z for a in range(n)}
        return Caps({("+0", "-0"): ~z, **from_above}, z)

    def specialize(self, at: Any = None, **values: Any) -> VertexModel:
        """Refuse, since the values would not reach the lower rows and the caps.

        EXAMPLES:

        Give the values to a system instead::

            sage: from sage_metaplectic import *
            sage: S = vertex_models.SymplecticIce().standard_system([1])
            sage: S.partition_function(v=0)
            1 + z1^-2
        """
        raise ValueError(
            "symplectic ice has two kinds of row and caps; give the values to a system, as in "
            "S.partition_function(v=0), or specialize each of row_models()"
        )

    def standard_system(self, la: Any) -> System:
        r"""Return the system with two rows for each part of ``la``, zeros included.

        Paths enter in the columns `\lambda + \rho`, which count from 1 at the right. The left side
        is empty, with any charge in the lower rows.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: M = vertex_models.SymplecticIce()
            sage: [M.standard_system([0] * r).cardinality() for r in (1, 2, 3)]
            [2, 12, 208]
        """
        parts = read_parts(la, "la")
        r = rank(len(parts), "the length of la")
        top = _top(set(plus_rho(read_partition(parts, "la", r))), 2 * r)
        return self.system(
            top=top,
            right=self.caps(),
            bottom="+" * len(top),
            left=["+0", {f"+{a}" for a in range(self._n)}] * r,
            rows=[self, self.row_models()[1]] * r,
            parameters=[x for z in GaussLaurentRing(self._n, r).gens() for x in (z, ~z)],
        )
