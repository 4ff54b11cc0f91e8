"""The operators of the Macdonald polynomials, where q, v and the Gauss sums lie in a field."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from operator import add

from sage.structure.element import RingElement

from ..kernel import Exponents, Plain, plain, sizes
from ..rings import evaluation
from ..roots.affine_roots import AffineRoots
from ..roots.coxeter import dot
from ..support.limits import require_memory
from .representation import Representation

#: A polynomial, from the exponents of x to the non-zero coefficients.
Coefficients = dict[Exponents, RingElement]


def add_multiple(total: Coefficients, scalar: RingElement, f: Coefficients) -> Coefficients:
    """Return ``total + scalar * f``. The first may be changed."""
    if not total:
        return {mu: x for mu, c in f.items() if (x := scalar * c)}
    for mu, c in f.items():
        if x := total.pop(mu) + scalar * c if mu in total else scalar * c:
            total[mu] = x
    return total


class ValuedRepresentation(Representation[Coefficients]):
    """The operators on dictionaries of coefficients, by the plain kernel's lines and strings."""

    def __init__(
        self, roots: AffineRoots, q: RingElement, v: RingElement, g: Callable[[int], RingElement]
    ) -> None:
        super().__init__(roots)
        self._v, self._g = v, g
        self._power_of_q = cache(partial(evaluation.power, q, name="q"))

    def scalar(self, a: Plain) -> RingElement:
        """Return the value of a small polynomial at x = 1."""
        total = self._v.parent().zero()
        for (weight, gauss, power), c in a.items():
            _, gauss, power = plain.positive_powers(self.space, gauss, power)
            term = c * self._power_of_q(weight[-2]) * evaluation.power(self._v, power, "v")
            for index, e in gauss:
                term *= evaluation.power(self._g(index), e, f"g{index}")
            total += term
        return total

    def step(self, f: Coefficients, i: int, inverse: bool) -> Coefficients:
        """Return -T_i f, or with ``inverse`` the polynomial -v T_i^-1 f."""
        alpha, size = self._reflections[i], sizes.MACDONALD_MONOMIAL
        q_degree, power_of_q = alpha.root[-2], self._power_of_q  # alpha_0 has a power of q
        alpha = alpha._replace(root=alpha.root[:-2], coroot=alpha.coroot[:-2])
        gauss_sum = cache(lambda level: self._g(-alpha.norm * level))
        multiple, string_factor = cache(partial(alpha.move, self.origin)), 1 - self._v
        result: Coefficients = {}
        for origin, line in plain.lines(f, alpha).items():
            if q_degree:
                line = {j: c * power_of_q(-j * q_degree) for j, c in line.items()}
            level = alpha.pairing(origin)
            image = {-j - level: gauss_sum(level + 2 * j) * c for j, c in line.items()}
            for j, c in plain.strings(line, level - 1, alpha, not inverse):
                image[j] = image[j] + string_factor * c if j in image else string_factor * c
            if q_degree:
                image = {j: c * power_of_q(j * q_degree) for j, c in image.items()}
            result |= {tuple(map(add, origin, multiple(j))): c for j, c in image.items() if c}
            require_memory(len(result) * size, "This Macdonald polynomial")
        return result

    def combination(self, pairs: Iterable[tuple[Coefficients, Plain]]) -> Coefficients:
        """Return the sum of f * a over the pairs."""
        total: Coefficients = {}
        for f, a in pairs:
            shift, scalar = min(a)[0][:-2], self.scalar(a)
            if any(shift):
                f = {tuple(map(add, mu, shift)): c for mu, c in f.items()}
            total = add_multiple(total, scalar, f)
        return total

    def rotated(self, f: Coefficients, rotation: Sequence[Exponents]) -> Coefficients:
        """Apply the element of length 0 that ends a ``Walk``."""
        images = (([dot(row, mu) for row in rotation], c) for mu, c in f.items())
        return {tuple(mu): c * self._power_of_q(k) for (*mu, k), c in images}
