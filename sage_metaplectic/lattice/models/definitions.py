"""The ways to define a model: by tables, by a rule, by fusion, and by values for variables."""

from __future__ import annotations

import pickle
from collections.abc import Container, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from sage.categories.commutative_rings import CommutativeRings
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from ...rings.signature import is_ours
from ...support.persistence import Saved, restores, saved_as
from ..assignments import Assignment
from ..renaming import variable
from ..single_weights import as_weight, compares_exactly
from ..spins import Spin, Spins, WeightTable, spin_sequence
from ..weight_rings import variable_names
from .columns import TableColumn
from .parameters import Parameters, read_parameters
from .rows import RowKind
from .rules import RememberedRule, Rule, RuleColumn, read_weight
from .tables import VERTEX_EDGES, moved_table, read_table


def _forgets_values(plain: Parent, ring: Parent) -> bool:
    """Return whether ``plain`` is one of Sage's rings for the weights of one that knows values."""
    if is_ours(plain) or not is_ours(ring) or not (known := ring.known_values()):
        return False
    is_inside = plain.characteristic() == ring.characteristic() and ring.has_coerce_map_from(plain)
    return bool(is_inside) and known.keys().isdisjoint(variable_names(plain))


class Definition:
    """A ``row`` of a model, and the kind and the data that the model is saved as.

    Equal models have the same ``key``, by default the ``recipe``, and equal ``weights``, which are
    not hashed since their hashes depend on their ring. Such models list their states in the same
    order if they have the same ``listing``. The ``source`` is what the model was made from: a rule,
    the tables with their zeros, or the model before fusion.
    """

    def __init__(
        self,
        row: RowKind,
        recipe: tuple[Any, ...],
        key: Hashable = None,
        listing: Hashable = None,
        source: Any = None,
        weights: Sequence[WeightTable] = (),
    ) -> None:
        self.row, self.listing, self.source, self._recipe = row, listing, source, recipe
        ring, *roles = row.parameters
        self._ring, self._key, self._weights = ring, (*roles, key or recipe), weights

    @cached_property
    def _hash(self) -> int:
        return hash(self._key)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if self is other or not isinstance(other, Definition) or self._key != other._key:
            return self is other
        a, b = self._ring, other._ring
        is_comparable = a == b or _forgets_values(a, b) or _forgets_values(b, a)
        return is_comparable and self._weights == other._weights

    def saved(self) -> Saved:
        """Return the value of ``__reduce__`` for the model."""
        if isinstance(self.source, RememberedRule):
            try:
                pickle.dumps(self.source.rule)
            except (pickle.PicklingError, AttributeError, TypeError) as error:
                raise pickle.PicklingError(
                    f"this model cannot be saved, since its rule cannot be pickled ({error}); "
                    "define the rule with def, outside any function"
                ) from None
        return saved_as(*self._recipe)


def variables(
    parameters: Parameters, ring: Parent, lost: Container[str] = ()
) -> list[tuple[RingElement, ...]]:
    """Return the spectral and the column parameters in a ring, but for the ``lost`` ones."""
    read = SR.var if ring is SR else partial(variable, ring)
    groups = parameters.spectral, [name for names in parameters.column for name in names]
    return [tuple(read(name) for name in group if name not in lost) for group in groups]


def by_tables(weights: Any, spectral: Any, column: Any) -> Definition:
    """Return the definition that the arguments of ``VertexModel`` make."""
    if isinstance(weights, list | tuple):
        names = [f"weights[{j}]" for j in range(len(weights))]
    else:
        weights, names = [weights], ["weights"]
    tables = [read_table(*pair, VERTEX_EDGES) for pair in zip(weights, names, strict=True)]
    if not (tables and all(tables)):
        raise ValueError("weights must have at least one table, and each at least one entry")
    parameters = read_parameters((x for table in tables for x in table.values()), spectral, column)
    advice = "rows and columns need that name, so choose another"
    tables = [
        moved_table(t, parameters.ring, n, advice) for t, n in zip(tables, names, strict=True)
    ]
    spins = tuple(dict.fromkeys(spin for table in tables for key in table for spin in key[::2]))
    entries = tuple(tuple(table.items()) for table in tables)
    return Definition(
        RowKind(parameters, spins, len(tables), lambda pool, j: TableColumn(pool, tables[j])),
        ("VertexModel", entries, *variables(parameters, parameters.ring)),
        key=tuple(map(frozenset, tables)),
        listing=(entries, compares_exactly(parameters.ring) or repr(tables)),
        source=tables,
        weights=tables,
    )


def by_rule(rule: Any, spectral: Any, column: Any, horizontal_spins: Any, ring: Any) -> Definition:
    """Return the definition that the arguments of ``from_rule`` make."""
    if not callable(rule) or type(rule).__hash__ is None:
        raise TypeError(f"rule must be a function of the left and the top spin, not {rule!r}")
    spins = spin_sequence(horizontal_spins, "horizontal_spins")
    if not spins or not all(isinstance(x, Hashable) for x in spins) or len(set(spins)) < len(spins):
        raise ValueError(f"horizontal_spins must be different, hashable spins, not {spins!r}")
    if ring is None and not spectral and not column:
        ring = QQ
    if ring is not None and ring not in CommutativeRings():
        raise TypeError(f"ring must be a commutative ring, not {ring!r}")
    parameters = read_parameters(
        [] if ring is None else [as_weight(ring.one(), "1")], spectral, column
    )
    ring, remembered = parameters.ring, RememberedRule.of(rule)
    return Definition(
        RowKind(parameters, spins, 1, lambda pool, _: RuleColumn(pool, remembered, spins, ring)),
        ("RuleVertexModel", rule, *variables(parameters, ring), spins, ring),
        key=(remembered, spins),
        source=remembered,
    )


def fused(model: Any, definition: Definition, k: int) -> Definition:
    """Return the definition of a model with each ``k`` columns made one."""
    recipe = "FusedVertexModel", model, k
    return Definition(definition.row.fuse(k), recipe, listing=definition.listing, source=model)


@dataclass(frozen=True)
class _RuleWithValues:
    """A rule with weights in ``ring``, in which some variables are given values."""

    rule: RememberedRule
    ring: Parent
    values: tuple[tuple[str, RingElement], ...]

    def __call__(self, left: Spin, top: Spin) -> dict[Spins, RingElement]:
        answer = self.rule(left, top)
        weights = (read_weight(x, self.ring, "a weight") for x in answer.values())
        _, images = Assignment(self.ring, at=dict(self.values)).settled(weights)
        return dict(zip(answer, images, strict=True))

    def __reduce__(self) -> Saved:
        return saved_as("RuleWithValues", self.rule.rule, self.ring, self.values)


@restores("RuleWithValues")
def _restore_rule(rule: Rule, ring: Parent, values: tuple[tuple[str, RingElement], ...]) -> Rule:
    """Rebuild a saved rule with values."""
    return _RuleWithValues(RememberedRule.of(rule), ring, values)


def specialized(definition: Definition, values: Assignment) -> Definition:
    """Return the definition of a model in which some variables have values."""
    row, parameters = definition.row, definition.row.parameters
    kept = (variable_names(x.parent()) for x in values.values.values())
    lost = set(values.values).difference(*kept)
    if isinstance(definition.source, RememberedRule):
        rule = _RuleWithValues(definition.source, parameters.ring, tuple(values.values.items()))
        ring = values.settled([])[0]
        spectral, column = variables(parameters, ring, lost)
        return by_rule(rule, spectral, column, row.horizontal_spins, ring)
    tables = definition.source or list(map(row.table, range(row.period)))
    ring, images = values.settled(x for table in tables for x in table.values())
    remaining = iter(images)
    tables = [{key: next(remaining) for key in table} for table in tables]
    return by_tables(tables, *variables(parameters, ring, lost))
