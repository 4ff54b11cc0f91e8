"""Text and LaTeX for polynomials, as on paper: each g(a) has a positive power."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from sage.misc.latex import latex, latex_variable_name
from sage.rings.integer_ring import ZZ
from sage.structure.element import RingElement

from ..kernel import Exponents, Plain, Terms
from ..kernel.plain import Gauss, positive_powers
from .sage_rings import is_fraction_field
from .signature import Signature, is_ours

#: A value with more monomials in z than this prints only its first few, and its size.
_LONGEST = 200
_FIRST_FEW = 8

#: A coefficient of higher degree in v is not factored.
_FACTORED_DEGREE = 200

#: A polynomial in v, from exponents to coefficients.
Run = dict[int, RingElement]


class Style(NamedTuple):
    """How to write products, powers and variables, and whether to factor coefficients."""

    times: str
    power: Callable[[str, int], str]
    gauss: Callable[[int], str]
    variable: Callable[[str], str]
    number: Callable[[RingElement], str]
    factored: bool
    rest: str


_CUT_SHORT = r" + \cdots \quad (\text{{{}}})"
TEXT = Style("*", "{}^{}".format, "g{}".format, str, repr, False, " + ... ({})")
LATEX = Style(" ", "{}^{{{}}}".format, "g({})".format, latex_variable_name, latex, True, _CUT_SHORT)


class Typeset:
    """A mixin for objects that Jupyter should always show as typeset mathematics."""

    _latex_: Callable[[], str]

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex_()}$"


def powers(style: Style, factors: Iterable[tuple[str, int]]) -> list[str]:
    """Write each base with its exponent."""
    return [base if e == 1 else style.power(base, e) for base, e in factors if e]


def _is_compound(style: Style, x: RingElement) -> bool:
    """Return whether a coefficient needs parentheses. A product or a typeset fraction does not."""
    if style.factored and is_fraction_field(x.parent()) and not x.denominator().is_one():
        return False
    text = repr(x)
    if " " not in text or not is_ours(x.parent()):
        return " " in text
    return bool({" ", "/"} & set(re.sub(r"\([^()]*\)", "", text)))


def product(style: Style, coefficient: RingElement, factors: list[str]) -> str:
    """Write a coefficient times some factors."""
    coefficient = ZZ(coefficient) if isinstance(coefficient, int) else coefficient
    text = str(style.number(coefficient))
    sign = "-" if text[0] == "-" else ""
    if factors and (-coefficient if sign else coefficient).is_one():
        return sign + style.times.join(factors)
    if factors and _is_compound(style, coefficient):
        text = f"({text})"
    return style.times.join([text, *factors])


def _in_v(style: Style, run: Run) -> Iterator[str]:
    """Write the terms of a polynomial in v, the lowest first."""
    return (product(style, run[k], powers(style, [("v", k)])) for k in sorted(run))


def _coefficient(style: Style, run: Run) -> tuple[RingElement, list[str]]:
    """Write a polynomial in v as a number times factors that start with a plus sign."""
    low = min(run)
    if len(run) == 1:
        return run[low], powers(style, [("v", low)])
    if not style.factored or max(run) - low > _FACTORED_DEGREE or not isinstance(run[low], int):
        sign = -1 if product(TEXT, run[low], ["v"])[0] == "-" else 1
        return sign, [f"({join(_in_v(style, {k: sign * c for k, c in run.items()}))})"]
    polynomial = ZZ["v"]({k - low: c for k, c in run.items()})
    content = polynomial.content().abs() * polynomial[0].sign()
    factors = [
        (f"({join(_in_v(style, dict((p * p[0].sign()).dict())))})", e)
        for p, e in (polynomial // content).factor()
    ]
    return int(content), powers(style, [("v", low), *factors])


def summands(signature: Signature, terms: Plain, style: Style) -> Iterator[str]:
    """Write one summand for each monomial in z and g, the largest power of z1 first."""
    runs: dict[tuple[Exponents, Gauss], Run] = {}
    for (weight, gauss, power), coefficient in terms.items():
        sign = 1
        if "v" not in signature.values:
            sign, gauss, power = positive_powers(signature, gauss, power)
        if signature.index:
            k = signature.names.index("u")
            weight, power = (*weight[:k], weight[k] + signature.index * power, *weight[k + 1 :]), 0
        runs.setdefault((weight, gauss), {})[power] = coefficient if sign > 0 else -coefficient
    variables = list(map(style.variable, signature.names))
    for weight, factors in sorted(runs, key=lambda key: ([-e for e in key[0]], key[1])):
        monomial = powers(style, ((style.gauss(a), e) for a, e in factors))
        monomial += powers(style, zip(variables, weight, strict=True))
        run = runs[weight, factors]
        coefficient, in_v = _coefficient(style, run)
        if monomial or (style.factored and (len(in_v) > 1 or not in_v or in_v[0][-1] != ")")):
            yield product(style, coefficient, in_v + monomial)
        else:
            yield from _in_v(style, run)


def join(parts: Iterable[str]) -> str:
    """Write a sum."""
    return " + ".join(parts).replace(" + -", " - ") or "0"


def summary(signature: Signature, terms: Terms, style: Style) -> str:
    """Write a polynomial, or the start and the size of a huge one."""
    space = signature.space
    weights = space.count_weights(terms)
    if weights <= _LONGEST and len(terms) <= 50 * _LONGEST:
        return join(summands(signature, space.unpack(terms), style))
    first = islice(summands(signature, space.leading(terms, _FIRST_FEW), style), _FIRST_FEW)
    letter = signature.names[0][0] if signature.names else "z"
    size = f"{space.count_terms(terms)} terms, {weights} monomials in {letter}"
    return join(first) + style.rest.format(size)
