"""The intertwiner recursion for metaplectic Macdonald polynomials.

A decreasing weight whose entries differ by at most n has E[mu] = x^mu. Two moves reach all the
others. With y_i the eigenvalues at mu, and up to a constant,

    E[s_i mu]                     = (T_i + (1 - v) y_i / (y_i - y_(i+1))) E[mu]  if mu_i > mu_(i+1)
    E[mu_r + n, mu_1, ..., mu_(r-1)] = x_1^n omega E[mu]
"""

from __future__ import annotations

from collections import Counter
from itertools import combinations
from math import comb, prod
from typing import Any

from ..kernel import Exponents, sizes
from ..rings.scalars import differ
from ..roots.coxeter import Word
from ..support.limits import require_memory
from .representation import Polynomial, Representation, swap
from .values import Values

#: A coefficient that this many extra bits cannot tell from zero is taken for zero.
_MOST_GUARD_BITS = 1 << 14


def _previous(mu: Exponents, n: int) -> tuple[int, Exponents] | None:
    """Return the move that leads to ``mu``, with 0 for omega, and the weight that it starts at."""
    for i in range(1, len(mu)):
        if mu[i - 1] < mu[i]:
            return i, swap(mu, i)
    return (0, (*mu[1:], mu[0] - n)) if mu[0] - mu[-1] > n else None


def _count_monomials(mu: Exponents, n: int) -> int:
    """Estimate from below the number of monomials of E[mu].

    It has those of a simplex inside the hull of the orbit, and the rearrangements of mu that are
    nearer to decreasing. The first, second, ... occurrences of the entries rearrange separately.
    """
    layers: dict[int, list[int]] = {}
    seen: Counter[int] = Counter()
    for x in mu:
        seen[x] += 1
        layers.setdefault(seen[x], []).append(x)
    ascents = [Counter(x for x, y in combinations(row, 2) if x < y) for row in layers.values()]
    spread = max(1, (max(mu) - min(mu)) // n)
    return max(
        prod(1 + k for code in ascents for k in code.values()),
        comb(spread + len(mu) - 2, spread - 1),
    )


def _refuse_if_hopeless(action: Representation, mu: Exponents) -> None:
    """Raise ``MemoryError`` if E[mu] will clearly break the budget."""
    count, size = _count_monomials(mu, action.n), sizes.MACDONALD_MONOMIAL
    spread = (max(mu) - min(mu)) // action.n
    if action.has_fractions:  # a denominator has about ``spread`` factors of growing degree in q
        size += sizes.MACDONALD_TERM * spread ** min(3, 1 + action.field.ngens()) // 6
    elif action.field.is_exact() and not action.field.characteristic():
        size += spread**2 // 8
    require_memory(
        count * size,
        f"This polynomial has about 10^{len(str(count)) - 1} or more monomials in x, so it",
        "Choose a smaller mu, give q, v and g values in a finite field, or raise the budget "
        "with set_memory_budget()",
    )


def _intertwine(action: Representation, f: Polynomial, mu: Exponents, i: int) -> Polynomial:
    """Return E[s_i mu], given f = E[mu]."""
    moved = tuple(x - mu[i] for x in mu)  # the ratio is the same, and the powers of q are smaller
    left, right = action.eigenvalue(moved, i), action.eigenvalue(moved, i + 1)
    if not differ(left, right):
        raise ValueError(
            f"q, v and g are degenerate for this weight: on the way to it Y_{i} and Y_{i + 1} have "
            "one eigenvalue, and the recursion divides by their difference. Choose other values, "
            "or compute with generic ones and use specialize()."
        )
    shift = (1 - action.v) * left / (left - right)
    return action.hecke(f, i, shift, ~action.crossing(mu[i - 1] - mu[i]))


def eigenfunction(
    action: Representation, mu: Exponents, known: dict[Exponents, Polynomial]
) -> Polynomial:
    """Return E[mu] and add it to the ``known`` ones, at which the recursion may start."""
    if mu not in known:
        _refuse_if_hopeless(action, mu)
    start, moves = mu, []
    while start not in known and (move := _previous(start, action.n)):
        moves.append(move)
        start = move[1]
    f = known.get(start) or action.polynomial({start: action.field.one()})
    for i, nu in reversed(moves):
        f = action.cancel(_intertwine(action, f, nu, i) if i else action.omega(f, nu[-1], action.n))
    known[mu] = f
    return f


def permute_basement(
    action: Representation, f: Polynomial, mu: Exponents, word: Word
) -> Polynomial:
    """Return T_w f with the coefficient 1 at x^(w mu), given f = E[mu] and a reduced word."""
    for i in reversed(word):
        f, mu = action.hecke(f, i), swap(mu, i)
    scalars = action.coefficients(Polynomial({mu: f.numerators[mu]}, f.denominator))
    scale = action.polynomial({mu: ~scalars[mu]})
    numerators = {nu: c * scale.numerators[mu] for nu, c in f.numerators.items()}
    return action.cancel(Polynomial(numerators, f.denominator * scale.denominator))


def rounded_coefficients(values: Values, mu: Exponents, word: Word = ()) -> dict[Exponents, Any]:
    """Return the coefficients of E[mu] with a basement in floating point, to their last digit.

    The recursion can cancel all digits of the small ones, so it runs on ever more precise balls.
    """
    eigenfunction(Representation(values), mu, {})  # refuses values that are degenerate as rounded
    bits, guard = values.field.precision(), 64
    while True:
        action = Representation(values.in_balls(bits + guard))
        balls = permute_basement(action, eigenfunction(action, mu, {}), mu, word).numerators
        if guard >= _MOST_GUARD_BITS:
            balls = {nu: c for nu, c in balls.items() if not c.contains_zero()}
        if all(c.accuracy() > bits for c in balls.values()):
            return {nu: values.field(c.mid()) for nu, c in balls.items()}
        guard *= 4
