"""Iteration that notices when its caller keeps everything, as ``set`` does."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar
from weakref import ref

from .limits import memory_budget

Member = TypeVar("Member")

#: A caller that has kept every member, up to this many bytes, is taken to be collecting them all.
_TRIAL = 4 * 10**8


def unless_collected(
    members: Iterable[Member], bytes_each: int, require_all: Callable[[], object]
) -> Iterator[Member]:
    """Yield the members, and call ``require_all``, which may refuse, if all are being kept.

    ``set`` does not ask for the length. What tells it from a loop is that the members number
    1, 2, 4, 8 and so on are all still alive.
    """
    watched: list[ref[Member]] = []
    trial = min(_TRIAL, memory_budget() // 2) // bytes_each
    for number, member in enumerate(members, start=1):
        if number.bit_count() == 1:
            if number > max(trial, 4) and all(earlier() is not None for earlier in watched):
                require_all()
            watched.append(ref(member))
        yield member
