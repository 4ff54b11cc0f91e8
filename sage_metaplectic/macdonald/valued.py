"""The Macdonald polynomials and their operators, where q, v and the Gauss sums lie in a field."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache, partial
from operator import add

from sage.structure.element import RingElement

from ..kernel import Exponents, plain, sizes
from ..roots.affine_roots import AffineRoots
from ..roots.coxeter import dot
from ..support.limits import require_memory
from .intertwiners import Intertwiner
from .parameters import Values
from .representation import Coefficients, Representation


def _add_multiple(total: Coefficients, scalar: RingElement, f: Coefficients) -> Coefficients:
    """Add ``scalar * f`` to the total, and return that."""
    for mu, c in f.items():
        if x := total.pop(mu) + scalar * c if mu in total else scalar * c:
            total[mu] = x
    return total


class ValuedRepresentation(Representation[Coefficients]):
    """The operators on dictionaries of coefficients, by the plain kernel's lines and strings."""

    def __init__(self, roots: AffineRoots, values: Values) -> None:
        super().__init__(roots)
        self._values, self._g, self._value = values, cache(values.g), cache(values.image)
        self._power_of_q = cache(lambda k: values.image(self.ring.monomial(k)))
        self.known: dict[Exponents, Coefficients] = {}

    def step(self, f: Coefficients, i: int, inverse: bool) -> Coefficients:
        """Return -T_i f, or with ``inverse`` the polynomial -v T_i^-1 f."""
        alpha, g, size = self.reflections[i], self._g, sizes.MACDONALD_MONOMIAL
        q_degree, power_of_q = alpha.root[-2], self._power_of_q  # alpha_0 has a power of q
        alpha = alpha._replace(root=alpha.root[:-2], coroot=alpha.coroot[:-2])
        multiple, string_factor = cache(partial(alpha.move, self.origin)), 1 - self._values.v
        result: Coefficients = {}
        for origin, line in plain.lines(f, alpha).items():
            if q_degree:
                line = {j: c * power_of_q(-j * q_degree) for j, c in line.items()}
            level = alpha.pairing(origin)
            image = {-j - level: g(-alpha.norm * (level + 2 * j)) * c for j, c in line.items()}
            for j, c in plain.strings(line, level - 1, alpha, not inverse):
                image[j] = image[j] + string_factor * c if j in image else string_factor * c
            if q_degree:
                image = {j: c * power_of_q(j * q_degree) for j, c in image.items()}
            result |= {tuple(map(add, origin, multiple(j))): c for j, c in image.items() if c}
            require_memory(len(result) * size, "This Macdonald polynomial")
        return result

    def combination(self, pairs: Iterable[tuple[Coefficients, RingElement]]) -> Coefficients:
        """Return the sum of f * a over the pairs."""
        total: Coefficients = {}
        for f, a in pairs:
            _add_multiple(total, self._value(a), f)
        return total

    def run(self, start: Exponents, way: Sequence[Intertwiner], mu: Exponents) -> Coefficients:
        """Return E[mu], by the intertwiners from E[start]."""
        f, scale = self.known.get(start, {start: self._values.field.one()}), self.ring.one()
        for x in way:  # f is the polynomial over a unit, which saves a pass through each image
            image, unit = self.image(f, x.letters, x.moving)
            if x.shift:
                image = {tuple(map(add, nu, x.shift)): c for nu, c in image.items()}
            ratio = self._value(x.staying * unit.inverse_of_unit()) / (1 - self._value(x.w))
            f, scale = _add_multiple(image, ratio, f), scale * unit
        f = self.combination([(f, scale)])
        if not self._values.field.is_exact() and any(len(x.letters) > 1 for x in way):
            *_, support = self.roots.alcove.supports(mu)  # elsewhere, terms should have cancelled
            f = {nu: c for nu, c in f.items() if nu in support}
        self.known[mu] = f
        return f

    def rotated(self, f: Coefficients, rotation: Sequence[Exponents]) -> Coefficients:
        """Apply the element of length 0 that ends a ``Walk``."""
        images = (([dot(row, mu) for row in rotation], c) for mu, c in f.items())
        return {tuple(mu): c * self._power_of_q(k) for (*mu, k), c in images}
