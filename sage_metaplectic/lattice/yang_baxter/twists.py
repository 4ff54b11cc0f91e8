"""Drinfeld twists of R-matrices."""

from __future__ import annotations

from typing import Any

from sage.rings.integer_ring import ZZ
from sage.structure.element import RingElement
from sage.structure.sage_object import SageObject

from ...rings.conversion import rename
from ...support.persistence import Saved, SavedWhole, restores, saved_as
from ..models.tables import CROSSING_EDGES, read_table
from ..spins import Spin
from ..weight_rings import ring_of_weights
from .crossings import Crossing, as_r_matrix, like


class DrinfeldTwist(SavedWhole, SageObject):
    r"""A function `\phi` of two spins with `\phi(a, b) \phi(b, a) = 1` and `\phi(a, a) = 1`.

    It twists an R-matrix: where the lines of two spins cross, a from sw to ne and b from nw to se,
    the weight is multiplied by `\phi(a, b)`. If each vertex of R has the same two spins on its
    left and its right, and `\phi` has no spectral parameter, the Yang-Baxter equation is kept.

    INPUT:

    - ``values`` -- a dictionary ``{(a, b): phi(a, b)}``. One order of each pair is enough, and
      pairs that are left out have the value 1.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: phi = DrinfeldTwist({("+", "-"): polygen(QQ, "t")})
        sage: phi("-", "+"), phi("+", "+")
        (1/t, 1)
    """

    def __init__(self, values: Any) -> None:
        self._values: dict[tuple[Spin, Spin], RingElement] = {}
        for (a, b), value in read_table(values, "values", ("a", "b")).items():
            if not value or self._values.get((a, b), 1 if a == b else value) != value:
                raise ValueError(
                    f"values must have phi(a, b) * phi(b, a) = 1 and phi(a, a) = 1, "
                    f"which {value} at {(a, b)!r} breaks"
                )
            self._values[a, b], self._values[b, a] = value, ~value

    def __call__(self, a: Spin, b: Spin) -> RingElement:
        r"""Return `\phi(a, b)`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: DrinfeldTwist({"ab": 2})("b", "a")
            1/2
        """
        return self._values.get((a, b), ZZ.one())

    def __invert__(self) -> DrinfeldTwist:
        return DrinfeldTwist({(b, a): value for (a, b), value in self._values.items()})

    def _nontrivial(self) -> dict[tuple[Spin, Spin], RingElement]:
        """Return the values other than 1."""
        return {pair: value for pair, value in self._values.items() if value != 1}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DrinfeldTwist) and self._nontrivial() == other._nontrivial()

    def __hash__(self) -> int:
        return hash(frozenset(self._nontrivial()))

    def _repr_(self) -> str:
        return f"Drinfeld twist of {len({a for a, _ in self._values})} spins"

    def __reduce__(self) -> Saved:
        return saved_as("DrinfeldTwist", tuple(self._values.items()))

    def apply(self, R: Any) -> Crossing:
        """Return the twist of an R-matrix. The inverse twist is ``~phi``.

        INPUT:

        - ``R`` -- an :class:`RMatrix`, its matrix, or a dictionary ``{(sw, nw, ne, se): weight}``

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = DrinfeldTwist({(Color(1), Scolor(0)): 5})
            sage: R = PerkSchultzRMatrix(1, 1).r_table(graded=False)
            sage: phi.apply(R).check_yang_baxter()
            Yang-Baxter equation RRR: holds in 20 cases
        """
        R = as_r_matrix(R)
        table = read_table(R, "R", CROSSING_EDGES)
        ring = ring_of_weights([*table.values(), *self._values.values()])
        twisted = {key: rename(weight, ring, {}) for key, weight in table.items()}
        for key in twisted:
            if key[:2] == key[2:]:
                twisted[key] *= rename(self(*key[:2]), ring, {})
        return like(R, twisted)


@restores("DrinfeldTwist")
def _restore_twist(values: Any) -> DrinfeldTwist:
    """Rebuild a saved twist."""
    return DrinfeldTwist(dict(values))
