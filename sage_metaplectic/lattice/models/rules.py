"""Models that are given by a rule, and whose vertical spins need no bound."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar
from weakref import WeakValueDictionary

from sage.categories.commutative_rings import CommutativeRings
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement, parent
from sage.structure.parent import Parent

from ...rings.conversion import rename
from ...rings.sage_rings import constants
from ...support.persistence import Saved, restores, saved_as
from ..assignments import Assignment
from ..single_weights import as_weight
from ..spins import Spin, Spins, read_spin, spin_sequence
from ..transfer.vertices import Moves, Pool
from .columns import Column
from .parameters import read_parameters
from .rows import RowKind

#: Gives ``{(right, bottom): weight}`` for the spins on the left and at the top.
Rule = Callable[[Spin, Spin], Any]

#: What a rule has returned, before its keys and weights are read.
Answer = dict[Any, Any]

#: Stands in for the entropy of spins that have no bound.
_ENTROPY = 64

#: The rules that have repeated all their answers since a user's code last ran. Whenever a user
#: calls on a model, :func:`~.model.row_kind` empties this.
confirmed_rules: set[RememberedRule] = set()


class RememberedRule:
    """A user's ``rule``, with the answers that it has given.

    A function may read global variables, so the same function need not stay the same rule. Models
    share this object, and with it their cached results, only while it repeats its answers. It takes
    a new answer only if all the old ones still hold, so that no result mixes two rules.
    """

    _latest: ClassVar[WeakValueDictionary[Rule, RememberedRule]] = WeakValueDictionary()

    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        self._answers: dict[tuple[Spin, Spin, Parent, Parent], Answer] = {}

    @classmethod
    def of(cls, rule: Rule) -> RememberedRule:
        """Return the object for a function as it answers now."""
        known = cls._latest.get(rule)
        if known is None or not known._repeats():
            known = cls._latest[rule] = cls(rule)
        return known

    def _repeats(self) -> bool:
        """Return whether the function still gives all its answers."""
        try:
            return all(
                _is_same_answer(answer, self._ask(left, top))
                for (left, top, *_), answer in self._answers.items()
            )
        except (NameError, TypeError, ValueError):
            return False

    def _ask(self, left: Spin, top: Spin) -> Answer:
        """Return what the function answers now."""
        try:
            answer = self.rule(left, top)
        except (ArithmeticError, LookupError, TypeError, ValueError) as error:
            raise ValueError(
                f"rule({left!r}, {top!r}) raised {error!r}; it must return a dictionary, which "
                "may be empty"
            ) from error
        if not isinstance(answer, Mapping):
            raise TypeError(
                f"rule({left!r}, {top!r}) must return a dictionary {{(right, bottom): weight}}, "
                f"not {answer!r}"
            )
        return dict(answer)

    def __call__(self, left: Spin, top: Spin) -> Answer:
        question = left, top, parent(left), parent(top)
        if question not in self._answers:
            if self not in confirmed_rules and not self._repeats():
                raise ValueError(
                    "the rule has changed its weights since this model first asked for them, as "
                    "when it reads a global variable; make the model again with from_rule"
                )
            confirmed_rules.add(self)
            self._answers[question] = self._ask(left, top)
        return self._answers[question]


def _is_same_answer(old: Answer, new: Answer) -> bool:
    """Return whether no weight differs. An interval does not equal itself, and does not differ."""
    return old.keys() == new.keys() and not any(
        parent(x) != parent(new[key]) or x != new[key] for key, x in old.items()
    )


def read_weight(given: Any, ring: Parent, name: str) -> RingElement:
    """Return a rule's weight in ``ring``. No residue or float is taken for a rational number."""
    weight = as_weight(given, name)
    source, target = constants(weight.parent()), constants(ring)
    if source.is_exact():
        fits = not source.characteristic() or target.has_coerce_map_from(source)
    else:
        fits = not target.is_exact()
    if fits:
        with suppress(ArithmeticError, TypeError, ValueError):
            return ring(rename(weight, ring, {}))
    raise ValueError(
        f"{name} is {given}, which lies in the {weight.parent()} and not in the {ring}; give "
        "from_rule the ring of all weights, as ring="
    )


class RuleColumn(Column):
    """A column that asks its rule for the vertices below each top spin that it meets."""

    is_bounded = False

    def __init__(
        self, pool: Pool, rule: RememberedRule, horizontal_spins: Spins, ring: Parent
    ) -> None:
        super().__init__(pool, _ENTROPY)
        self._rule, self._horizontal_spins, self._ring = rule, horizontal_spins, ring
        self._ask = cache(self._answer)

    def vertical_spins(self) -> Sequence[Spin]:
        raise ValueError(
            "the vertical spins of a model from a rule have no bound, so they cannot be listed; "
            "give finitely many for each top edge of a system, or top_spins where that is asked for"
        )

    def has_spin(self, spin: object) -> bool:
        is_choice = spin is None or isinstance(spin, Set | Parent | range | Iterator)
        return isinstance(spin, Hashable) and not is_choice

    def read_vertical(self, spin: Any, name: str) -> Spin:
        if not self.has_spin(spin):
            raise ValueError(
                f"{name} must be a spin, such as a number or a tuple, not {spin!r}; on a side of "
                "a system, a choice of spins is a set, such as {0, 1, 2} or set(range(3))"
            )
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

    def _answer(self, left: Spin, top: Spin) -> dict[tuple[Spin, Spin], RingElement]:
        """Return the nonzero weights that the rule gives, by ``(right, bottom)``."""
        call = f"rule({left!r}, {top!r})"
        found = {}
        for key, given in self._rule(left, top).items():
            if not isinstance(key, tuple) or len(key) != 2:
                raise ValueError(f"each key of {call} must be a pair (right, bottom), not {key!r}")
            if weight := read_weight(given, self._ring, f"the weight of {key!r} in {call}"):
                right = read_spin(key[0], self._horizontal_spins, f"right in {key!r} of {call}")
                found[right, self.read_vertical(key[1], f"bottom in {key!r} of {call}")] = weight
        return found


class RuleRow(RowKind):
    """The row that the arguments of ``from_rule`` describe."""

    def __init__(self, rule: Any, spectral: Any, column: Any, horizontal: Any, ring: Any) -> None:
        if not callable(rule) or type(rule).__hash__ is None:
            raise TypeError(f"rule must be a function of the left and the top spin, not {rule!r}")
        spins = spin_sequence(horizontal, "horizontal_spins")
        if not spins or len({x for x in spins if isinstance(x, Hashable)}) < len(spins):
            raise ValueError(f"horizontal_spins must be different, hashable spins, not {spins!r}")
        if ring is None and not spectral and not column:
            ring = QQ
        if ring is not None and ring not in CommutativeRings():
            raise TypeError(f"ring must be a commutative ring, not {ring!r}")
        ones = [] if ring is None else [as_weight(ring.one(), "1")]
        parameters = read_parameters(ones, spectral, column)
        ring = parameters.ring
        self._rule = remembered = RememberedRule.of(rule)
        super().__init__(
            parameters,
            spins,
            1,
            lambda pool, _: RuleColumn(pool, remembered, spins, ring),
            ("RuleVertexModel", rule, *parameters.variables(ring), spins, ring),
            (remembered, spins),
        )

    def saved(self) -> Saved:
        try:
            pickle.dumps(self._rule.rule)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise pickle.PicklingError(
                f"this model cannot be saved, since its rule cannot be pickled ({error}); "
                "define the rule with def, outside any function"
            ) from None
        return super().saved()

    def specialized(self, values: Assignment) -> RowKind:
        given = {name: as_weight(x, name) for name, x in values.values.items()}  # not symbolic
        rule = _RuleWithValues(self._rule, self.parameters.ring, tuple(given.items()))
        ring = Assignment(self.parameters.ring, at=given).settled([])[0]
        spectral, column = self.parameters.variables(ring, given)
        return RuleRow(rule, spectral, column, self.horizontal_spins, ring)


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
