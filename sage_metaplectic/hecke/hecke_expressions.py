"""Sums and products of the T_w, their inverses and coefficients, kept as they were typed.

Multiplying out can cost far more than applying: the inverse of T_w has a term for each element
below w. So an operator is such an expression, and is expanded only to be compared.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple, TypeVar

from sage.structure.element import RingElement

from ..kernel import sizes
from ..roots.coxeter import Word
from ..support.limits import require_memory

Value = TypeVar("Value")


@dataclass(frozen=True)
class Basis:
    """T_w or its inverse, for the canonical reduced word of a w other than 1."""

    word: Word
    inverse: bool


@dataclass(frozen=True)
class Coefficient:
    """Multiplication by an element of the field of coefficients."""

    value: RingElement


@dataclass(frozen=True)
class Sum:
    """A sum of two or more expressions, none of which is a sum."""

    parts: tuple[Expression, ...]


@dataclass(frozen=True)
class Product:
    """A product of two or more expressions, none of which is a product. The last acts first."""

    parts: tuple[Expression, ...]


Expression = Basis | Coefficient | Sum | Product


def _parts(kind: type[Sum | Product], expressions: Iterable[Expression]) -> list[Expression]:
    """Return the summands of a sum, or the factors of a product, of some expressions."""
    parts = [y for x in expressions for y in (x.parts if isinstance(x, kind) else [x])]
    require_memory(sizes.OPERATOR_PART * len(parts), f"An operator with {len(parts)} parts")
    return parts


def add(*summands: Expression) -> Expression:
    """Return a sum, in which neighboring coefficients are added up."""
    parts: list[Expression] = []
    for x in _parts(Sum, summands):
        if isinstance(x, Coefficient) and parts and isinstance(last := parts[-1], Coefficient):
            parts[-1] = Coefficient(last.value + x.value)
        else:
            parts.append(x)
    parts = [x for x in parts if not _is_constant(x, 0)] or parts[:1]
    return parts[0] if len(parts) == 1 else Sum(tuple(parts))


def multiply(*factors: Expression) -> Expression:
    """Return a product, in which neighboring coefficients are multiplied out."""
    parts: list[Expression] = []
    for x in _parts(Product, factors):
        if _is_constant(x, 0):
            return x
        if isinstance(x, Coefficient) and parts and isinstance(last := parts[-1], Coefficient):
            parts[-1] = Coefficient(last.value * x.value)
        else:
            parts.append(x)
    parts = [x for x in parts if not _is_constant(x, 1)] or parts[:1]
    return parts[0] if len(parts) == 1 else Product(tuple(parts))


def _is_constant(x: Expression, k: int) -> bool:
    """Return whether an expression is written as this integer."""
    return isinstance(x, Coefficient) and (x.value - k).is_zero()


def apply(
    x: Expression,
    f: Value,
    basis: Callable[[Word, bool, Value], Value],
    times: Callable[[RingElement, Value], Value],
    plus: Callable[[Value, Value], Value],
) -> Value:
    """Return the image of ``f`` in the module that has these three operations."""
    if isinstance(x, Basis):
        return basis(x.word, x.inverse, f)
    if isinstance(x, Coefficient):
        return times(x.value, f)
    if isinstance(x, Sum):
        return reduce(plus, (apply(part, f, basis, times, plus) for part in x.parts))
    for part in reversed(x.parts):
        f = apply(part, f, basis, times, plus)
    return f


def invert(x: Expression, invert_sum: Callable[[Sum], Expression]) -> Expression:
    """Return the inverse, factor by factor."""
    if isinstance(x, Basis):
        return Basis(x.word, not x.inverse)
    if isinstance(x, Coefficient):
        if x.value.is_zero():
            raise ZeroDivisionError("the operator 0 has no inverse")
        return Coefficient(~x.value)
    if isinstance(x, Sum):
        return invert_sum(x)
    return multiply(*(invert(part, invert_sum) for part in reversed(x.parts)))


class Notation(NamedTuple):
    """How to write the parts of an expression."""

    basis: Callable[[Word, bool], str]
    coefficient: Callable[[RingElement], str]
    times: str
    brackets: str


def write(x: Expression, notation: Notation) -> str:
    """Return an expression as text or LaTeX."""
    if isinstance(x, Basis):
        return notation.basis(x.word, x.inverse)
    if isinstance(x, Coefficient):
        return notation.coefficient(x.value)
    texts = [write(part, notation) for part in x.parts]
    if isinstance(x, Sum):
        return " + ".join(texts).replace(" + -", " - ")
    for k, (part, text) in enumerate(zip(x.parts, texts, strict=True)):
        if isinstance(part, Sum) or " + " in text or " - " in text or (k and text[0] == "-"):
            texts[k] = notation.brackets.format(text)
    if texts[0] == "-1":
        return "-" + notation.times.join(texts[1:])
    return notation.times.join(texts)


def to_data(x: Expression) -> tuple[object, ...]:
    """Return an expression as nested tuples, to be saved."""
    if isinstance(x, Basis):
        return "T", x.word, x.inverse
    if isinstance(x, Coefficient):
        return "c", x.value
    return "+" if isinstance(x, Sum) else "*", *map(to_data, x.parts)
