"""Equality between elements of this package's rings where neither ring coerces into the other."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any


class Comparable:
    """An element that equals its copy in any other of our rings of the same degree.

    The z1 of two ranks both equal Sage's z1, so they must be equal. A coercion would do that, but
    would also let the values of two different groups be added.
    """

    parent: Callable[[], Any]

    def simplest(self) -> Any:
        """Return this in the smallest ring that has it: the same object if that is its own.

        :meta private:
        """
        return self

    def __eq__(self, other: object) -> Any:
        if isinstance(other, Comparable) and other.parent() is not self.parent():
            a, b = self.parent(), other.parent()
            # Sage's fraction fields claim coercions that fail, so only ours are trusted.
            are_ours = hasattr(a, "term_space") and hasattr(b, "term_space")
            if not are_ours or not (a.has_coerce_map_from(b) or b.has_coerce_map_from(a)):
                x, y = self.simplest(), other.simplest()
                if x is not self or y is not other:
                    return x == y
        return super().__eq__(other)

    def __ne__(self, other: object) -> Any:
        equal = self.__eq__(other)
        return equal if equal is NotImplemented else not equal
