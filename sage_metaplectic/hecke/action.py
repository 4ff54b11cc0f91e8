"""What a module of the Hecke algebra must supply, to get the ring of its operators."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

from sage.structure.element import ModuleElement, RingElement
from sage.structure.parent import Parent

from ..roots.coxeter import Word
from ..roots.root_datum import RootDatum


def conversion_advice(ring: Parent, f: Any) -> str:
    """Return a sentence for an error that names ``laurent_ring()(f)``, if that works."""
    try:
        ring(f)
    except (ArithmeticError, NotImplementedError, TypeError, ValueError):
        return ""
    return " If it is meant to, convert it with laurent_ring()(f)."


class HeckeAction(ABC):
    """The action of generators with (T_i - v)(T_i + 1) = 0 on the elements of a module.

    ``v`` lies in the field of the coefficients, and so does ``root_of_v`` if there is one.
    ``owner`` says in words what the operators belong to.
    """

    def __init__(
        self, datum: RootDatum, owner: str, v: RingElement, root_of_v: RingElement | None = None
    ) -> None:
        self.datum, self.owner, self.v, self.root_of_v = datum, owner, v, root_of_v

    @abstractmethod
    def apply_generator(self, i: int, f: ModuleElement) -> ModuleElement:
        """Return T_i f."""

    @abstractmethod
    def operand(self, f: Any) -> ModuleElement:
        """Read an element of the module."""

    @abstractmethod
    def samples(self, *nodes: int) -> list[ModuleElement]:
        """Return elements of the module on which to test the relations of some nodes."""

    def apply_word(self, word: Word, inverse: bool, f: ModuleElement) -> ModuleElement:
        """Return the image under T_w or its inverse."""
        for i in word if inverse else reversed(word):
            image = self.apply_generator(i, f)
            f = self.multiply(~self.v, image + self.multiply(1 - self.v, f)) if inverse else image
        return f

    def multiply(self, c: RingElement, f: ModuleElement) -> ModuleElement:
        """Return a coefficient times an element of the module."""
        return c * f

    def commute(self, i: int, c: RingElement) -> tuple[RingElement, RingElement]:
        """Return the coefficients a and b with T_i c = a T_i + b."""
        return c, 0 * c

    def agree(self, f: ModuleElement, h: ModuleElement) -> bool:
        """Return whether two elements of the module count as equal."""
        return bool(f == h)
