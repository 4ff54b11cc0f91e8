"""The base class of vertex models: their spins and weights, and what the package asks of them."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

from sage.structure.element import RingElement
from sage.structure.sage_object import SageObject

from ..pictures.looks import Looks
from ..spins import Spin, Spins, WeightTable, read_spin
from .rows import RowKind
from .rules import confirmed_rules


class Model(SageObject):
    """The spins and the weights of a vertex model. Users meet it as :class:`VertexModel`."""

    _row: RowKind

    #: Keeps ice and the entries of the catalog from being equal to a plain model of their weights.
    _kind: object = None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Model) or self._kind != other._kind:
            return False
        return self._row.equals(other._row)

    def __hash__(self) -> int:
        return hash(self._row.key)

    def _looks(self, rows: Sequence[RowKind], paths: Any) -> Looks:
        """Return how the model's spins are drawn, in a picture of these rows."""
        return Looks(paths, lambda spin: any(row.has_spin(spin) for row in rows))

    def period(self) -> int:
        """Return the number of columns in the cycle.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(2, 3).vertex_model().period()
            6
        """
        return row_kind(self).period

    def columns(self) -> Sequence[Hashable]:
        """Return the labels of the columns of one cycle, from the left.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: IwahoriIce(3).vertex_model().columns()
            range(0, 3)
        """
        return range(self.period())

    def horizontal_spins(self) -> Spins:
        """Return the spins that a horizontal edge can have.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: VertexModel({"a0b1": 2, "b1a0": 3}).horizontal_spins()
            ('a', 'b')
        """
        return row_kind(self).horizontal_spins

    def vertical_spins(self, column: Any = None) -> Spins:
        """Return the spins that a vertical edge can have; by default, in the first column.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: VertexModel({"a0b1": 2, "b1a0": 3}).vertical_spins()
            ('0', '1')
        """
        return tuple(row_kind(self).column(self._position(column)).vertical_spins())

    def _position(self, column: Any) -> int:
        """Return the place in the cycle of the column that a user named; ``None`` is the first."""
        return 0 if column is None else read_spin(column, self.columns(), "column")

    def _read_vertical(self, position: int, spin: Any, name: str) -> Spin:
        """Return a vertical spin that a user gave."""
        return row_kind(self).column(position).read_vertical(spin, name)

    def weight_table(self, column: Any = None, *, top_spins: Any = None) -> WeightTable:
        """Return the nonzero weights of a column, by ``(left, top, right, bottom)``.

        INPUT:

        - ``column`` -- one of :meth:`columns`; by default the first
        - ``top_spins`` -- only the vertices with one of these at the top, as a rule requires

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: VertexModel({"a0b1": 2, "b1a0": 0}).weight_table()
            {('a', '0', 'b', '1'): 2}
        """
        row, j = row_kind(self), self._position(column)
        return row.table(j, row.read_tops(j, top_spins))

    def boltzmann_weight(
        self, column: Any, left: Any, top: Any, right: Any, bottom: Any
    ) -> RingElement:
        """Return the weight of one vertex, which is 0 if the table has no such entry.

        INPUT:

        - ``column`` -- one of :meth:`columns`, or ``None`` for the first
        - ``left``, ``top``, ``right``, ``bottom`` -- the spins of the four edges

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: VertexModel({"a0b1": 2, "b1a0": 3}).boltzmann_weight(0, *"b1a0")
            3
        """
        row, j = row_kind(self), self._position(column)
        weight = row.column(j).weight(
            row.read_horizontal(left, "left"),
            self._read_vertical(j, top, "top"),
            row.read_horizontal(right, "right"),
            self._read_vertical(j, bottom, "bottom"),
        )
        return row.parameters.ring.zero() if weight is None else weight


def row_kind(model: Model) -> RowKind:
    """Return what a row of a model is made of. Each call on a model or a system starts here."""
    confirmed_rules.clear()
    return model._row


def listing(model: Model) -> Hashable:
    """Return what equal models must share, to have the same states in the same order."""
    return type(model), row_kind(model).listing


def model_looks(model: Model, rows: Sequence[RowKind], paths: Any) -> Looks:
    """Return how a model's spins are drawn in a picture of these rows, with a user's ``paths``."""
    return model._looks(rows, paths)


def read_model(given: Any, name: str) -> Model:
    """Return a model that a user gave."""
    if not isinstance(given, Model):
        raise TypeError(f"{name} must be a VertexModel, not {given!r}")
    return given
