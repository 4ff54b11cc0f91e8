"""The sides of a system, from the forms that users give them in to one form: pieces."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ
from sage.sets.set import Set_object
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..single_weights import as_weight, fingerprint
from ..spins import Spin, Spins, spin_sequence
from .caps import Caps

SIDES = ("top", "right", "bottom", "left")

#: Reads the spin that a user gave for the edge with some number; the last argument names it.
Reader = Callable[[int, Any, str], Spin]

#: What a user gives several spins in, perhaps with weights.
CHOICES = (Mapping, Set, Set_object)


class Option(NamedTuple):
    """Spins for some edges, and their weight with its ring; ``None`` is the weight 1."""

    spins: Spins
    weight: RingElement | None = None
    ring: Parent | None = None  # Equal weights of another ring or precision make another system.
    fingerprint: Hashable = None


class Piece(NamedTuple):
    """Edges that follow each other, and the ``options`` for them together; ``None`` is free."""

    length: int
    options: tuple[Option, ...] | None

    def spin(self) -> tuple[Spin] | None:
        """Return the spin in a tuple, if this is one edge with one spin and no weight."""
        if self.length == 1 and self.options and len(self.options) == 1:
            return self.options[0].spins if self.options[0].weight is None else None
        return None


@dataclass(frozen=True)
class Side:
    """The pieces of a side, from the left or from the top, and the ``caps`` if they are that."""

    pieces: tuple[Piece, ...]
    caps: Caps | None = None

    @classmethod
    def of(cls, spins: Iterable[Spin] | None, length: int) -> Side:
        """Return the side that has these spins, or the free one."""
        if spins is None:
            return cls((Piece(1, None),) * length)
        given = tuple(spins)
        pieces = {spin: Piece(1, (Option((spin,)),)) for spin in set(given)}
        return cls(tuple(map(pieces.__getitem__, given)))

    def is_free(self) -> bool:
        """Return whether every edge may have every spin."""
        return all(piece.options is None for piece in self.pieces)

    @cached_property
    def spins(self) -> Spins | None:
        """The spins, if each edge has one and none has a weight."""
        spins = [piece.spin() for piece in self.pieces]
        return tuple(spin[0] for spin in spins if spin) if all(spins) else None

    def is_plain(self) -> bool:
        """Return whether the side is all free or all fixed."""
        return self.is_free() or self.spins is not None

    def as_given(self, sets: bool = True) -> Any:
        """Return the side in a form that :func:`read_side` takes; a set may read as a spin."""
        if self.caps or self.is_plain():
            return self.caps or self.spins
        if self.pieces[0].length > 1:
            return table_as_given(self.pieces[0].options or ())
        return tuple(edge_as_given(piece.options, sets) for piece in self.pieces)


def table_as_given(options: Iterable[Option]) -> dict[Spins, RingElement | int]:
    """Return the options for several edges as a dictionary of weights."""
    return {x.spins: 1 if x.weight is None else x.weight for x in options}


def weights_by_spin(options: Iterable[Option]) -> dict[Spin, RingElement | int]:
    """Return the options for one edge as a dictionary of weights."""
    return {spin: weight for (spin,), weight in table_as_given(options).items()}


def edge_as_given(options: Sequence[Option] | None, sets: bool = False) -> Any:
    """Return the options of an edge in the simplest form that users can give them in."""
    if options is None:
        return None
    if any(option.weight is not None for option in options):
        return weights_by_spin(options)
    if len(options) == 1:
        return options[0].spins[0]
    return set(weights_by_spin(options)) if sets else weights_by_spin(options)


def edges_given(side: Any, name: str) -> Spins | None:
    """Return something with one entry for each edge of a side, unless it fits any number."""
    if side is None or isinstance(side, Caps):
        return None
    if not isinstance(side, CHOICES):
        return spin_sequence(side, name)
    for spins in side:
        if not isinstance(spins, str | tuple):
            raise TypeError(
                f"each key of {name} must be a tuple with a spin for each edge, not {spins!r}; "
                "for the same choice on each edge, give a list such as [{0, 1}] * 3"
            )
        return tuple(spins)
    raise ValueError(f"{name} must have at least one entry")


def read_side(side: Any, name: str, length: int, read: Reader) -> Side:
    """Return a side of so many edges."""
    if side is None:
        return Side.of(None, length)
    if isinstance(side, Caps):
        return _read_caps(side, name, length, read)
    if isinstance(side, CHOICES):

        def spins(key: Any) -> Spins:
            entries = enumerate(spin_sequence(key, f"the key {key!r} of {name}", length))
            return tuple(read(k, x, f"entry {k} of the key {key!r} of {name}") for k, x in entries)

        return Side((Piece(length, read_options(side, name, spins)),))
    return Side(tuple(read_edge(x, f"{name}[{k}]", k, read) for k, x in enumerate(side)))


def read_edge(edge: Any, name: str, k: int, read: Reader) -> Piece:
    """Return one edge. What reads as a spin is that spin, be it ``None`` or a set."""
    try:
        return Piece(1, (Option((read(k, edge, name),)),))
    except ValueError:
        if edge is not None and not isinstance(edge, CHOICES):
            raise
    if edge is None:
        return Piece(1, None)
    return Piece(1, read_options(edge, name, lambda x: (read(k, x, f"each spin of {name}"),)))


def read_options(given: Any, name: str, spins: Callable[[Any], Spins]) -> tuple[Option, ...]:
    """Return the members of a set or the entries of a dictionary, in an order that never varies."""
    options: dict[Spins, Option] = {}
    for key in given:
        if (found := spins(key)) in options:
            raise ValueError(f"{name} has two entries for {key!r}; remove one")
        weight = 1 if not isinstance(given, Mapping) else given[key]
        options[found] = _option(found, as_weight(weight, f"the weight of {key!r} in {name}"))
    if not options:
        raise ValueError(f"{name} must allow at least one spin")
    return _sorted(options.values())


def _sorted(options: Iterable[Option]) -> tuple[Option, ...]:
    """Return options in the order of their spins as they print, the shorter first."""
    return tuple(sorted(options, key=lambda x: [(len(repr(s)), repr(s)) for s in x.spins]))


def _option(spins: Spins, weight: RingElement) -> Option:
    """Return an option with a weight."""
    if weight.parent() is ZZ and weight.is_one():
        return Option(spins)
    return Option(spins, weight, weight.parent(), fingerprint(weight))


def _read_caps(caps: Caps, name: str, length: int, read: Reader) -> Side:
    """Return the side that has a cap on each two rows."""
    if name not in ("left", "right"):
        raise ValueError(f"caps join rows, so they can be left or right, but not {name}")
    if length % 2:
        raise ValueError(f"the caps on the {name} need an even number of rows, not {length}")

    def piece(i: int) -> Piece:
        options = []
        for key, weight in caps.weight_table().items():
            places = enumerate(["upper", "lower"])
            spins = (read(i + k, key[k], f"the {row} spin of the cap {key!r}") for k, row in places)
            options.append(_option(tuple(spins), weight))
        return Piece(2, _sorted(options))

    return Side(tuple(map(piece, range(0, length, 2))), caps)
