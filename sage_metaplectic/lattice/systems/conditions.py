"""Conditions on the spins of some edges. Sides, caps, joins, seams and given spins are all such."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ
from sage.sets.set import Set_object
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..single_weights import as_weight, fingerprint
from ..spins import Spin, Spins
from .caps import Caps

SIDES = ("top", "right", "bottom", "left")

#: The name of an edge, or in a grid a side and the number of a line that ends there.
Place = Any

#: What a user gives several spins in, perhaps with weights.
CHOICES = (Mapping, Set, Set_object)


class Option(NamedTuple):
    """Spins for some edges, and their weight with its ring; ``None`` is the weight 1."""

    spins: Spins
    weight: RingElement | None = None
    ring: Parent | None = None  # Equal weights of another ring or precision make another system.
    fingerprint: Hashable = None


class Condition(NamedTuple):
    """The ``options`` that some places have together. Errors call it by its ``name``.

    A whole side has the ``form`` ``"spins"`` if it was given as one spin for each edge, and
    ``"table"`` if as a dictionary. The other forms are ``"edge"``, ``"caps"`` and ``"join"``.
    """

    form: str
    name: str
    places: tuple[Place, ...]
    options: tuple[Option, ...]
    caps: Caps | None = None

    def is_weighted(self) -> bool:
        """Return whether some option has a weight."""
        return any(option.weight is not None for option in self.options)

    def spins(self) -> list[Spins]:
        """Return the spins that the options have at each place."""
        places = range(len(self.places))
        return [tuple(dict.fromkeys(x.spins[k] for x in self.options)) for k in places]


def fixed_side(side: str, spins: Spins | None) -> tuple[Condition, ...]:
    """Return the conditions of a side that has these spins, or else is free."""
    if spins is None:
        return ()
    ends = tuple([(side, k) for k in range(len(spins))])
    return (Condition("spins", f"the {side} boundary", ends, (Option(spins),)),)


def as_printed(spins: Spins) -> list[tuple[int, str]]:
    """Return a key that orders any spins: as they print, the shorter first."""
    return [(len(text), text) for text in map(repr, spins)]


def read_options(given: Any, name: str, read: Callable[[Any], Spins]) -> tuple[Option, ...]:
    """Return the members of a set or the entries of a dictionary, in an order that never varies."""
    options: dict[Spins, Option] = {}
    for key in given:
        if (spins := read(key)) in options:
            raise ValueError(f"{name} has two entries for {key!r}; remove one")
        entry = given[key] if isinstance(given, Mapping) else 1
        weight = as_weight(entry, f"the weight of {key!r} in {name}")
        if weight.parent() is ZZ and weight.is_one():
            options[spins] = Option(spins)
        else:
            options[spins] = Option(spins, weight, weight.parent(), fingerprint(weight))
    if not options:
        raise ValueError(f"{name} must allow at least one spin")
    return tuple(options[spins] for spins in sorted(options, key=as_printed))


def read_edge(given: Any, name: str, read: Callable[[Any, str], Spin]) -> tuple[Option, ...]:
    """Return the options of an edge: none if it is free. What reads as a spin is that spin."""
    try:
        return (Option((read(given, name),)),)
    except ValueError:
        if given is None:
            return ()
        if not isinstance(given, CHOICES):
            raise
    return read_options(given, name, lambda x: (read(x, f"each spin of {name}"),))


def table_as_given(options: Iterable[Option]) -> dict[Spins, RingElement | int]:
    """Return the options for several edges as a dictionary of weights."""
    return {x.spins: 1 if x.weight is None else x.weight for x in options}


def weights_by_spin(options: Iterable[Option]) -> dict[Spin, RingElement | int]:
    """Return the options for one edge as a dictionary of weights."""
    return {spin: weight for (spin,), weight in table_as_given(options).items()}


def edge_as_given(options: Sequence[Option], sets: bool = False) -> Any:
    """Return the options of an edge as users type them; without ``sets``, which may be spins."""
    if any(option.weight is not None for option in options):
        return weights_by_spin(options)
    if len(options) == 1:
        return options[0].spins[0]
    return set(weights_by_spin(options)) if sets else weights_by_spin(options)
