"""What polynomials and fractions over the Gauss sums share: ``specialize`` and calling."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..kernel import Space
from ..support import arguments
from .equality import Comparable
from .point import Point
from .values import Substitutable


class Specializable(Comparable, Substitutable):
    """A polynomial or a fraction over the Gauss sums."""

    term_space: Space
    parent: Callable[[], Any]

    def at_point(self, point: Point) -> Any:
        """Return the image at a point.

        :meta private:
        """
        return point(self)

    def _substitute(self, at: list[Any]) -> Any:
        return self.at_point(Point(self.parent(), at=at))

    def specialize(
        self, v: Any = None, g: Any = None, z: Any = None, residue_field: Any = None
    ) -> Any:
        """Return this with values for any of v, the Gauss sums and z.

        INPUT:

        - ``v`` -- a value in any commutative ring
        - ``g`` -- a dictionary ``{a: g(a)}`` or a function; what the relations determine may be
          left out, and values that break them are an error
        - ``z`` -- a value for each z_i, or ``None`` to keep it
        - ``residue_field`` -- q, ``GF(q)`` or a ``ResidueField``, for v = 1/q and the true
          Gauss sums

        With all given, the result is in the values' ring, or in its fraction field if it needs a
        denominator. If only z gets rational values, or if the values are made of Gauss sums, it
        stays in this package's rings. Otherwise it is one of Sage's Laurent polynomials in the
        variables that remain. For even n, v without g(n/2) adjoins a square root of v to these:
        see :class:`~sage_metaplectic.rings.formal_root.FormalRootElement`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = GaussLaurentRing(3, 2)("(1 - v)*z1 + g2*z2/z1")
            sage: f.specialize(v=1/4, g={1: 1/2}, z=(2, 3))
            9/4
            sage: f.specialize(v=1/4, g={1: 1/2})
            3/4*z1 + 1/2*z1^-1*z2
            sage: f.specialize(z=(1, 2))
            1 - v + 2*g2
        """
        return self.at_point(Point(self.parent(), z, v, g, residue_field))

    def __call__(self, *z: Any, **values: Any) -> Any:
        """Substitute for z1, z2, ... in order, and for other variables by name."""
        if len(z) == 1 and isinstance(z[0], list | tuple):
            z = tuple(z[0])
        entries = arguments.sequence(z, "the list of values", self.term_space.rank) if z else None
        return self.at_point(Point(self.parent(), entries, at=values))
