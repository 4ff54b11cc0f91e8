"""Sums and products of the T_w, their inverses and coefficients, kept as they were typed.

Multiplying out can cost far more than applying: the inverse of T_w has a term for each element
below w. So an operator is such an expression, and is expanded only to be compared.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from operator import add, mul
from typing import TypeVar

from sage.misc.latex import latex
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
class Compound:
    """A sum or a product, by its ``symbol``, of two or more expressions of other kinds.

    The last factor of a product acts first.
    """

    symbol: str
    parts: tuple[Expression, ...]


Expression = Basis | Coefficient | Compound

#: The operation of each symbol on coefficients, and its neutral element.
_OPERATIONS = {"+": (add, 0), "*": (mul, 1)}


def join(symbol: str, *expressions: Expression) -> Expression:
    """Return a sum or a product, in which neighboring coefficients are combined."""
    operation, neutral = _OPERATIONS[symbol]
    given = [y for x in expressions for y in _parts(x, symbol)]
    require_memory(sizes.OPERATOR_PART * len(given), f"An operator with {len(given)} parts")
    parts: list[Expression] = []
    for x in given:
        if symbol == "*" and _is_constant(x, 0):
            return x
        if isinstance(x, Coefficient) and parts and isinstance(last := parts[-1], Coefficient):
            parts[-1] = Coefficient(operation(last.value, x.value))
        else:
            parts.append(x)
    parts = [x for x in parts if not _is_constant(x, neutral)] or parts[:1]
    return parts[0] if len(parts) == 1 else Compound(symbol, tuple(parts))


def _parts(x: Expression, symbol: str) -> tuple[Expression, ...]:
    """Return the summands or the factors of an expression."""
    return x.parts if isinstance(x, Compound) and x.symbol == symbol else (x,)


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
    if x.symbol == "+":
        return reduce(plus, (apply(part, f, basis, times, plus) for part in x.parts))
    for part in reversed(x.parts):
        f = apply(part, f, basis, times, plus)
    return f


def invert(x: Expression, invert_sum: Callable[[Expression], Expression]) -> Expression:
    """Return the inverse, factor by factor."""
    if isinstance(x, Basis):
        return Basis(x.word, not x.inverse)
    if isinstance(x, Coefficient):
        if x.value.is_zero():
            raise ZeroDivisionError("the operator 0 has no inverse")
        return Coefficient(~x.value)
    if x.symbol == "+":
        return invert_sum(x)
    return join("*", *(invert(part, invert_sum) for part in reversed(x.parts)))


def write(x: Expression, typeset: bool) -> str:
    """Return an expression as it is typed, or in LaTeX."""
    if isinstance(x, Coefficient):
        return str(latex(x.value)) if typeset else repr(x.value)
    if isinstance(x, Basis) and typeset:
        index = x.word[0] if len(x.word) == 1 else " ".join(f"s_{{{i}}}" for i in x.word)
        return f"T_{{{index}}}^{{-1}}" if x.inverse else f"T_{{{index}}}"
    if isinstance(x, Basis):
        return f"T{list(x.word)}^-1" if x.inverse else f"T{list(x.word)}"
    texts = [write(part, typeset) for part in x.parts]
    if x.symbol == "+":
        return " + ".join(texts).replace(" + -", " - ")
    times, brackets = (" ", r"\left({}\right)") if typeset else ("*", "({})")
    for k, text in enumerate(texts):
        if " + " in text or " - " in text or (k and text[0] == "-"):
            texts[k] = brackets.format(text)
    return "-" + times.join(texts[1:]) if texts[0] == "-1" else times.join(texts)


def to_data(x: Expression) -> tuple[object, ...]:
    """Return an expression as nested tuples, to be saved."""
    if isinstance(x, Basis):
        return "T", x.word, x.inverse
    if isinstance(x, Coefficient):
        return "c", x.value
    return x.symbol, *map(to_data, x.parts)
