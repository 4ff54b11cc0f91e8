"""Iteration that stops a caller who keeps more than the memory budget holds, as ``set`` may."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from sys import getrefcount
from typing import TypeVar

from .limits import require_memory

Member = TypeVar("Member")


def while_they_fit(
    parent: object, members: Iterable[Member], bytes_each: int, what: str, remedy: str
) -> Iterator[Member]:
    """Yield elements of a parent, until those that are still alive break the budget.

    ``set`` does not ask for the length, so only this tells it from a loop. Each element holds
    one reference to its parent, which counts them.
    """
    before = getrefcount(parent)
    for number, member in enumerate(members, start=1):
        if number % 1024 == 0:
            require_memory((getrefcount(parent) - before) * bytes_each, what, remedy)
        yield member
