"""Spectral and column parameters, and the names that they take in each row and column."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import lru_cache, partial
from string import digits
from typing import Any, NamedTuple

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...rings import GaussSumRing
from ...rings.conversion import rename, variable
from ...rings.sage_rings import Kind, constants, name_of, variable_names
from ...rings.signature import GAUSS_SUM
from ..single_weights import as_weight, compares_exactly
from ..weight_rings import is_constant_name, weight_ring

#: Pairs of a name and what takes its place: another name, or a value.
Renaming = tuple[tuple[str, str | RingElement], ...]


def stem(name: str) -> str:
    """Return a variable's name without its index."""
    return name.rstrip(digits)


def placement(ring: Parent, renaming: Renaming) -> Callable[[RingElement], RingElement]:
    """Return the map that takes weights into ``ring`` with these names."""
    if compares_exactly(ring):
        return _remembering(ring, renaming)
    return partial(_placed, ring, dict(renaming))


@lru_cache(maxsize=4096)
def _remembering(ring: Parent, renaming: Renaming) -> Callable[[RingElement], RingElement]:
    """Return a placement that remembers its values."""
    return lru_cache(maxsize=1024)(partial(_placed, ring, dict(renaming)))


def _placed(
    ring: Parent, renaming: dict[str, str | RingElement], weight: RingElement
) -> RingElement:
    """Return a weight in ``ring``, with these names and values for its parameters."""
    try:
        return rename(weight, ring, renaming)
    except ZeroDivisionError:
        values = ", ".join(f"{name} = {x}" for name, x in renaming.items())
        raise ZeroDivisionError(
            f"the weight {weight} has a pole at {values}; change that entry of parameters"
        ) from None


class Parameters(NamedTuple):
    """The ring of a model's weights, and the parts that its variables play.

    Each entry of ``column`` holds the names of one column parameter: a single name, or one for
    each of the columns that were fused. The number of a row or a column takes the place of a
    parameter's index, as in z1. Those in ``whole`` keep their whole name, as in a1_1 and a2_1.
    """

    ring: Parent
    spectral: tuple[str, ...] = ()
    column: tuple[tuple[str, ...], ...] = ()
    whole: frozenset[str] = frozenset()

    def prefix(self, name: str) -> str:
        """Return what stands before the number, in the name of a parameter at a vertex."""
        return f"{name}_" if name in self.whole else stem(name)

    def in_row(self, i: int) -> Renaming:
        """Return the names of the spectral parameters in row ``i``, from 0 at the top."""
        return tuple((name, f"{self.prefix(name)}{i + 1}") for name in self.spectral)

    def in_column(self, j: int) -> Renaming:
        """Return the names of the column parameters in column ``j``, from 0 at the left."""
        return tuple(
            (name, f"{self.prefix(name)}{j * len(names) + k}")
            for names in self.column
            for k, name in enumerate(names, start=1)
        )

    def placed(self) -> list[str]:
        """Return the names of the spectral and of the column parameters."""
        return [*self.spectral, *(name for names in self.column for name in names)]

    def others(self) -> list[str]:
        """Return the names of the variables that are the same at every vertex."""
        placed = set(self.placed())
        return [name for name in variable_names(self.ring) if name not in placed]

    def variables(
        self, ring: Parent, values: Mapping[str, RingElement] | None = None
    ) -> list[tuple[RingElement, ...]]:
        """Return the spectral and the column parameters in a ring, as far as ``values`` leave them.

        A parameter with a value is left only if that of some variable is written in it.
        """
        kept = (variable_names(x.parent()) for x in (values or {}).values())
        lost = set(values or ()).difference(*kept)
        groups = self.spectral, [name for names in self.column for name in names]
        return [tuple(variable(ring, x) for x in group if x not in lost) for group in groups]

    def fused(self, k: int) -> Parameters:
        """Return the parameters of the model in which ``k`` columns are made one."""
        column = tuple(
            tuple(f"{self.prefix(names[0])}{m}" for m in range(1, k * len(names) + 1))
            for names in self.column
        )
        fused = self._replace(column=column, whole=self.whole.intersection(self.spectral))
        return fused._replace(ring=weight_ring([self.ring], [*fused.placed(), *self.others()]))


def grid_ring(
    kinds: Collection[Parameters],
    indexed: Sequence[str],
    more: Sequence[tuple[Parent, Iterable[str]]] = (),
    values: Sequence[RingElement] = (),
    kind: Kind = Kind.POLYNOMIAL,
) -> Parent:
    """Return the ring for some kinds of vertex, whose parameters take the ``indexed`` names.

    It also holds the rings in ``more``, with the variables that are listed for each, and the
    ``values`` that other parameters are given.
    """
    in_rows = {row.prefix(name) for row in kinds for name in row.spectral}
    if both := sorted(in_rows & {row.prefix(first) for row in kinds for first, *_ in row.column}):
        raise ValueError(
            f"{both[0]} is the spectral_parameter of one model and the column_parameter of "
            "another; rename it in one of them"
        )
    rings = list(dict.fromkeys(x.parent() for x in values))
    names = [*(name for ring in rings for name in variable_names(ring)), *indexed]
    names += [name for row in kinds for name in row.others()]
    names += [name for _, variables in more for name in variables]
    ring = weight_ring([*(row.ring for row in kinds), *rings, *(r for r, _ in more)], names, kind)
    if isinstance(constants(ring), GaussSumRing):
        for name in filter(GAUSS_SUM.fullmatch, indexed):
            raise ValueError(
                f"{name} is both a Gauss sum and the parameter {stem(name)} of a row or a column; "
                "give that parameter another name"
            )
    return ring


def read_parameters(weights: Sequence[RingElement], spectral: Any, column: Any) -> Parameters:
    """Return the parameters of a model with these weights, from the variables that a user gave.

    Names such as z1, which rows and columns need for themselves, are left out of the ring.
    """
    in_rows = read_variables(spectral, "spectral_parameter")
    in_columns = read_variables(column, "column_parameter")
    placed = [name for name, _ in in_rows + in_columns]
    if len(set(placed)) < len(placed):
        raise ValueError(
            "spectral_parameter and column_parameter must be different variables, "
            f"not {', '.join(placed)}"
        )
    rings = [ring for _, ring in in_rows + in_columns]
    rings += dict.fromkeys(weight.parent() for weight in weights)
    for ring in rings:
        for name in (name for name in placed if is_constant_name(name, ring)):
            raise TypeError(
                f"weights must be polynomials or fractions in {name}, not elements of {ring}, "
                f"where {name} is a constant"
            )
    names = list(dict.fromkeys(name for ring in rings for name in variable_names(ring)))
    parameters = Parameters(
        weight_ring(rings, placed + names),
        tuple(name for name, _ in in_rows),
        tuple((name,) for name, _ in in_columns),
    )
    parameters = parameters._replace(whole=_keeping_their_names(parameters, weights))
    prefixes = set(map(parameters.prefix, placed))
    if len(prefixes) < len(placed):
        raise ValueError(f"the parameters {', '.join(placed)} would share names; rename one")
    others = [name for name in names if stem(name) not in prefixes]
    return parameters._replace(ring=weight_ring(rings, placed + others))


def _keeping_their_names(parameters: Parameters, weights: Sequence[RingElement]) -> frozenset[str]:
    """Return the parameters whose indexed names would meet other names of the model."""
    placed, ring = parameters.placed(), parameters.ring

    def occurs(name: str) -> bool:
        without = weight_ring([ring], (x for x in variable_names(ring) if x != name))
        try:
            for weight in weights:
                rename(weight, without, {})
        except ValueError:
            return True
        return False

    def collides(name: str) -> bool:
        relatives = [x for x in variable_names(ring) if x != name and stem(x) == stem(name)]
        if isinstance(constants(ring), GaussSumRing) and GAUSS_SUM.fullmatch(f"{stem(name)}1"):
            return True
        return any(x in placed or (name != stem(name) and occurs(x)) for x in relatives)

    return frozenset(filter(collides, placed))


def read_variables(given: Any, argument: str) -> list[tuple[str, Parent]]:
    """Return the name and the ring of each of no, one or several variables."""
    if given is None:
        return []
    found = []
    for x in given if isinstance(given, list | tuple) else [given]:
        try:
            ring = as_weight(x, argument).parent()
        except TypeError:
            ring = None
        if ring is None or name_of(x) not in variable_names(ring):
            given_as = repr(x) if ring is None else f"{x!r} in {ring}"
            raise TypeError(
                f"{argument} must be a variable, such as z in R.<z> = QQ[], not {given_as}"
            )
        found.append((name_of(x), ring))
    return found
