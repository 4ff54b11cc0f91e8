"""Caps: the U-turns that join two rows at one of their ends."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from sage.rings.ideal import Ideal_generic as Ideal
from sage.rings.integer_ring import ZZ
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject

from ...rings.conversion import rename, variable
from ...rings.sage_rings import variable_names
from ...support.persistence import Saved, SavedWhole, restores, saved_as
from ..models.parameters import read_variables
from ..models.tables import read_table
from ..spins import Spins
from ..weight_rings import weight_ring
from ..yang_baxter.cap_relations import CappedRows


class Caps(SavedWhole, SageObject):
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
        table = read_table(weights, "the weights of the caps", ("upper", "lower"))
        if not table:
            raise ValueError("weights must have at least one entry")
        variables = read_variables(z, "z")
        rings = [ZZ, *(ring for _, ring in variables), *(x.parent() for x in table.values())]
        self._ring = weight_ring(rings, (name for x in rings for name in variable_names(x)))
        self._names = tuple(name for name, _ in variables)
        self._table = {key: rename(weight, self._ring, {}) for key, weight in table.items()}

    def weight_table(self) -> dict[Spins, RingElement]:
        """Return the nonzero weights, by ``(upper, lower)``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: Caps({"+-": 2, "-+": 0}).weight_table()
            {('+', '-'): 2}
        """
        return {key: weight for key, weight in self._table.items() if weight}

    def base_ring(self) -> Parent:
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

    def caduceus(
        self,
        upper: Any,
        lower: Any,
        lower_parameter: Any = None,
        side: str = "right",
        R: Any = None,
        top_spins: Any = None,
    ) -> Any:
        """Return the scalar by which four R-vertices swap two caps, or ``None`` if they do not.

        Take two caps, whose upper rows have the parameters z1 and z2, and let each row of one cross
        each row of the other. The result must be a nonzero multiple of the caps for z2 and z1. The
        train argument then relates the partition function to that with z1 and z2 exchanged.

        INPUT:

        - ``upper``, ``lower`` -- the models of the two rows that a cap joins
        - ``lower_parameter`` -- the lower row's parameter, in terms of the upper row's z; by
          default 1/z
        - ``side`` -- ``"right"`` or ``"left"``: where the caps stand
        - ``R`` -- a function that takes two models to their R-matrix; by default the solver's,
          which must be the only one. The scalar depends on their normalization.
        - ``top_spins`` -- for the solver, if a model comes from a rule

        If the models have a cycle of columns, the caps stand at the end of whole cycles.

        EXAMPLES:

        The caps of symplectic ice, whose rows are Delta and Gamma ice in turn::

            sage: from sage_metaplectic import *
            sage: z, t = polygens(QQ, "z, t")
            sage: shared = {"++++": 1, "-+-+": z, "-++-": (1 + t) * z, "+--+": 1}
            sage: G = VertexModel(shared | {"----": z, "+-+-": t}, z)
            sage: D = VertexModel(shared | {"----": t * z, "+-+-": 1}, z)
            sage: scalar = Caps({"-+": t * z, "+-": 1 / z}, z).caduceus(D, G)
            sage: z1, z2, u = scalar.parent().gens()
            sage: scalar == (z1 + u*z2) * (z2 + u*z1) * (u + 1 / (z1*z2))^2
            True
            sage: Caps({"-+": t * z^2, "+-": 1 / z}, z).caduceus(D, G) is None
            True
        """
        return CappedRows(self, (upper, lower), lower_parameter, side, R, top_spins).caduceus()

    def fish(
        self,
        upper: Any,
        lower: Any,
        lower_parameter: Any = None,
        side: str = "right",
        R: Any = None,
        top_spins: Any = None,
    ) -> Caps:
        """Return the caps with one R-vertex attached.

        INPUT: as for :meth:`caduceus`

        The two rows cross, so the result joins a row of ``lower`` to a row of ``upper`` below it.
        As in all caps, its z is the parameter of the row that is now on top. By default that is
        the inverse of the z of these caps.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: z, t = polygens(QQ, "z, t")
            sage: shared = {"++++": 1, "-+-+": z, "-++-": (1 + t) * z, "+--+": 1}
            sage: G = VertexModel(shared | {"----": z, "+-+-": t}, z)
            sage: D = VertexModel(shared | {"----": t * z, "+-+-": 1}, z)
            sage: Caps({"-+": t * z, "+-": 1 / z}, z).fish(D, G)
            Caps({('-', '+'): z^2 + t, ('+', '-'): (z^2 + t)/z^2}, z)
        """
        return Caps(*CappedRows(self, (upper, lower), lower_parameter, side, R, top_spins).fish())

    def solvability_conditions(
        self,
        unknowns: Any,
        upper: Any,
        lower: Any,
        lower_parameter: Any = None,
        side: str = "right",
        R: Any = None,
        top_spins: Any = None,
    ) -> list[Ideal]:
        """Return the conditions on some constants under which the caps have a :meth:`caduceus`.

        INPUT: ``unknowns`` as for :meth:`VertexModel.solvability_conditions`, and then the
        arguments of :meth:`caduceus`

        OUTPUT: a list of ideals, as for a model

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: z, t, k = polygens(QQ, "z, t, k")
            sage: G, D = (vertex_models.SixVertex(1, a, b, z, (1 + t) * z, 1, z)
            ....:         for a, b in [(z, t), (t * z, 1)])
            sage: caps = Caps({"-+": k * z, "+-": 1 / z}, z)
            sage: [ideal.gens() for ideal in caps.solvability_conditions([k], D, G)]
            [[t - k]]
        """
        rows = CappedRows(self, (upper, lower), lower_parameter, side, R, top_spins)
        return rows.conditions(unknowns)

    def _key(self) -> Hashable:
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
