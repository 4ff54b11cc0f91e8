"""Caps: the U-turns that join two rows at one of their ends."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.structure.sage_object import SageObject

from ...support.persistence import Saved, restores, saved_as
from ..models.parameters import read_variables
from ..spins import Spins
from ..weight_rings import as_weight, rename, variable, variable_names, weight_ring


class Caps(SageObject):
    """U-turns that join the rows 1 and 2, 3 and 4, and so on, on the left or on the right.

    INPUT:

    - ``weights`` -- a dictionary ``{(upper, lower): weight}``, by the spins of the two rows'
      last edges; a key such as ``"+-"`` stands for its two characters, and what is left out is 0
    - ``z`` -- a variable that stands for the spectral parameter of the upper row; or several

    EXAMPLES:

    Alternating sign matrices with a U-turn boundary::

        sage: from sage_metaplectic import *
        sage: M = VertexModel(dict.fromkeys(["++++", "----", "+-+-", "-+-+", "-++-", "+--+"], 1))
        sage: caps = Caps({"+-": 1, "-+": 1})
        sage: [M.system("-" * r, caps, "+" * r, "++" * r).cardinality() for r in (1, 2, 3, 4)]
        [2, 12, 208, 10336]
    """

    def __init__(self, weights: Any, z: Any = None) -> None:
        if not isinstance(weights, Mapping):
            raise TypeError(
                f"weights must be a dictionary {{(upper, lower): weight}}, not {weights!r}"
            )
        table = {}
        for key, weight in weights.items():
            if not isinstance(key, str | tuple) or len(key) != 2:
                raise ValueError(f"each key of a cap must be two spins (upper, lower), not {key!r}")
            if tuple(key) in table:
                raise ValueError(f"the caps have two entries for {tuple(key)!r}; remove one")
            table[tuple(key)] = as_weight(weight, f"the weight of the cap {key!r}")
        if not table:
            raise ValueError("weights must have at least one entry")
        variables = read_variables(z, "z")
        rings = [ZZ, *(ring for _, ring in variables), *(x.parent() for x in table.values())]
        self._ring = weight_ring(rings, (name for x in rings for name in variable_names(x)))
        self._names = tuple(name for name, _ in variables)
        self._table = {key: rename(weight, self._ring, {}) for key, weight in table.items()}

    def weight_table(self) -> dict[Spins, Any]:
        """Return the nonzero weights, by ``(upper, lower)``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: Caps({"+-": 2, "-+": 0}).weight_table()
            {('+', '-'): 2}
        """
        return {key: weight for key, weight in self._table.items() if weight}

    def base_ring(self) -> Any:
        """Return the ring of the weights.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: z = polygen(ZZ, "z"); Caps({"+-": z}, z).base_ring()
            Multivariate Polynomial Ring in z over Integer Ring
        """
        return self._ring

    def parameters(self) -> tuple[str, ...]:
        """Return the names that stand for the upper row's parameters.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: z = polygen(ZZ, "z"); Caps({"+-": z}, z).parameters()
            ('z',)
        """
        return self._names

    def _key(self) -> tuple[Any, ...]:
        return self._ring, self._names, frozenset(self.weight_table().items())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Caps) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _repr_(self) -> str:
        entries = ", ".join(f"{key!r}: {weight}" for key, weight in self.weight_table().items())
        return f"Caps({{{entries}}}{''.join(f', {name}' for name in self._names)})"

    def __reduce__(self) -> Saved:
        variables = tuple(variable(self._ring, name) for name in self._names)
        return saved_as("Caps", tuple(self._table.items()), variables)


@restores("Caps")
def _restore_caps(entries: Any, variables: Any) -> Caps:
    """Rebuild saved caps."""
    return Caps(dict(entries), variables)
