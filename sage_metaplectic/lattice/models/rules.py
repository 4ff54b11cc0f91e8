"""Columns that are given by a rule, and whose vertical spins need no bound."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence, Set
from functools import cache
from typing import Any

from ..spins import Spin, Spins, read_spin
from ..transfer.vertices import Moves, Pool
from ..weight_rings import as_weight, rename
from .columns import Column

#: Gives ``{(right, bottom): weight}`` for the spins on the left and at the top.
Rule = Callable[[Spin, Spin], Any]

#: Stands in for the entropy of spins that have no bound.
_ENTROPY = 64


class RuleColumn(Column):
    """A column that asks its rule for the vertices below each top spin that it meets."""

    is_bounded = False

    def __init__(self, pool: Pool, rule: Rule, horizontal_spins: Spins, ring: Any) -> None:
        super().__init__(pool, _ENTROPY)
        self._rule, self._horizontal_spins, self._ring = rule, horizontal_spins, ring
        self._ask = cache(self._answer)

    def vertical_spins(self) -> Sequence[Spin]:
        raise ValueError(
            "the vertical spins of a model from a rule have no bound, so they cannot be listed; "
            "give finitely many for each top edge of a system, or top_spins where that is asked for"
        )

    def has_spin(self, spin: Any) -> bool:
        return spin is not None and isinstance(spin, Hashable) and not isinstance(spin, Set)

    def read_vertical(self, spin: Any, name: str) -> Spin:
        if not self.has_spin(spin):
            raise ValueError(f"{name} must be a spin, such as a number or a tuple, not {spin!r}")
        return spin

    def example_spin(self) -> Spin:
        return 0

    def find_moves(self, top: Spin, right: Spin) -> Moves:
        return {
            (left, bottom): weight
            for left in self._horizontal_spins
            for (end, bottom), weight in self._ask(left, top).items()
            if (end,) == (right,)
        }

    def _answer(self, left: Spin, top: Spin) -> dict[tuple[Spin, Spin], Any]:
        """Return the nonzero weights that the rule gives, by ``(right, bottom)``."""
        call = f"rule({left!r}, {top!r})"
        try:
            answer = self._rule(left, top)
        except (ArithmeticError, LookupError, TypeError, ValueError) as error:
            raise ValueError(
                f"{call} raised {error!r}; it must return a dictionary, which may be empty"
            ) from error
        if not isinstance(answer, Mapping):
            raise TypeError(
                f"{call} must return a dictionary {{(right, bottom): weight}}, not {answer!r}"
            )
        found = {}
        for key, given in answer.items():
            if not isinstance(key, tuple) or len(key) != 2:
                raise ValueError(f"each key of {call} must be a pair (right, bottom), not {key!r}")
            if weight := self._weight(given, f"the weight of {key!r} in {call}"):
                right = read_spin(key[0], self._horizontal_spins, f"right in {key!r} of {call}")
                found[right, self.read_vertical(key[1], f"bottom in {key!r} of {call}")] = weight
        return found

    def _weight(self, given: Any, name: str) -> Any:
        """Return a weight in the model's ring."""
        weight = as_weight(given, name)
        try:
            return self._ring(rename(weight, self._ring, {}))
        except (ArithmeticError, TypeError, ValueError):
            raise ValueError(
                f"{name} is {given}, which is not in the {self._ring}; give from_rule the ring "
                "of all weights, as ring="
            ) from None
