"""Operators in normal form: the sum of c_w T_w, with each coefficient on the left."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from sage.matrix.constructor import matrix
from sage.structure.element import RingElement

from ..kernel import sizes
from ..roots import coxeter
from ..roots.coxeter import Word
from ..support.limits import require_memory
from . import hecke_expressions as expressions
from .action import HeckeAction
from .hecke_expressions import Basis, Coefficient, Expression

#: The non-zero coefficients, by the canonical reduced words.
Terms = dict[Word, RingElement]

#: A sum is inverted by linear algebra in a parabolic subalgebra of at most this dimension.
_LARGEST_SYSTEM = 12


def _collect(pairs: Iterable[tuple[Word, RingElement]]) -> Terms:
    """Add up the coefficients of each word."""
    terms: Terms = {}
    for word, c in pairs:
        terms[word] = terms[word] + c if word in terms else c
    return {word: c for word, c in terms.items() if not c.is_zero()}


def _require(count: int) -> None:
    """Refuse to hold this many terms."""
    require_memory(
        count * sizes.OPERATOR_TERM,
        f"An operator with {count} or more terms T_w",
        "Compare the images of some functions, or raise the budget with set_memory_budget()",
    )


def _step(
    action: HeckeAction, i: int, inverse: bool, terms: Terms
) -> Iterator[tuple[Word, RingElement]]:
    """Multiply on the left by T_i, or by its inverse (T_i + 1 - v) / v."""
    v = action.v
    scale = ~v if inverse else 1
    for word, c in terms.items():
        moved, rest = action.commute(i, scale * c)
        image = coxeter.reduced(action.datum, (i, *word))
        if len(image) < len(word):
            moved, rest = v * moved, rest + (v - 1) * moved
        yield image, moved
        yield word, rest + (1 - v) * scale * c if inverse else rest


def expand(action: HeckeAction, x: Expression) -> Terms:
    """Return the normal form of an expression: its product with 1."""

    def basis(word: Word, inverse: bool, terms: Terms) -> Terms:
        if inverse and terms.keys() == {()}:
            _require(coxeter.order(action.datum, coxeter.descents(action.datum, word)))
        for i in word if inverse else reversed(word):
            _require(2 * len(terms))
            terms = _collect(_step(action, i, inverse, terms))
        return terms

    return expressions.apply(
        x,
        {(): action.v**0},
        basis,
        lambda a, terms: _collect((word, a * c) for word, c in terms.items()),
        lambda first, second: _collect([*first.items(), *second.items()]),
    )


def expression(action: HeckeAction, terms: Terms) -> Expression:
    """Return a normal form as an expression, with the longest words first."""
    summands: list[Expression] = []
    for word in sorted(terms, key=lambda word: (-len(word), word)):
        c = Coefficient(terms[word])
        summands.append(expressions.multiply(c, Basis(word, False)) if word else c)
    return expressions.add(*summands, Coefficient(0 * action.v))


def invert_sum(action: HeckeAction, x: Expression) -> Expression:
    """Return the inverse of a sum, or raise ``ZeroDivisionError``."""
    terms = expand(action, x)
    if len(terms) <= 1:
        return expressions.invert(expression(action, terms), lambda x: x)
    nodes = {i for word in terms for i in word}
    if (size := coxeter.order(action.datum, nodes)) > _LARGEST_SYSTEM:
        raise ValueError(
            f"inverting this sum takes a linear system of size {size}, and the limit is "
            f"{_LARGEST_SYSTEM}. Write the operator as a product, whose factors are inverted."
        )
    words: list[Word] = [()]
    products = [terms]  # T_w times the sum, for each w
    for parent, i in coxeter.coset_tree(action.datum, nodes, ()):
        words.append(coxeter.reduced(action.datum, (i, *words[parent])))
        products.append(_collect(_step(action, i, False, products[parent])))
    rows = [[product.get(word, 0) for word in words] for product in products]
    system = matrix(action.v.parent(), rows)
    try:
        solution = system.solve_left(system.parent().one()[0])
    except ValueError:
        raise ZeroDivisionError("this operator has no inverse") from None
    return expression(action, _collect(zip(words, solution, strict=True)))
