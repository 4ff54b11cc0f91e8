"""The Laurent polynomials of a family, as a module of the affine Hecke algebra."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

from sage.structure.element import RingElement, parent

from ..hecke.action import HeckeAction, conversion_advice
from ..kernel import Exponents
from ..rings.conversion import assemble
from ..rings.scalars import FLOATING_POINT, differ
from ..rings.signature import is_ours
from ..roots.affine_roots import AffineRoots
from ..roots.root_table import move
from .eigenfunctions import Eigenfunctions
from .parameters import Values
from .representation import Letters
from .valued import Coefficients, add_multiple


class PolynomialModule(HeckeAction):
    """Reads polynomials, applies operators to them, and expands them in the eigenfunctions.

    An argument may know more values than the family. The module that has those then does the work.
    """

    def __init__(self, roots: AffineRoots, values: Values, owner: str) -> None:
        self.roots, self.values, self.polynomials = roots, values, Eigenfunctions(roots, values)
        self.ring = values.laurent_ring(roots.datum.dimension())
        self._others: dict[Values, PolynomialModule] = {}
        super().__init__(
            roots.datum, owner, values.v, None if roots.n % 2 else values.g(roots.n // 2)
        )

    def with_values(self, values: Values) -> PolynomialModule:
        """Return the module of the same roots for other values."""
        if values not in self._others:
            self._others[values] = PolynomialModule(self.roots, values, self.owner)
        return self._others[values]

    def rigorous(self) -> PolynomialModule:
        """Return a module in which identities can be checked: balls replace floating point."""
        field = self.values.field
        if not isinstance(field, FLOATING_POINT):
            return self
        return self.with_values(self.values.in_balls(4 * field.precision()))

    def _read(self, f: Any) -> tuple[PolynomialModule, RingElement]:
        """Return the module that has the values which f knows, and f in its ring."""
        module, ring = self, parent(f)
        if is_ours(ring) and ring.signature.n == self.roots.n:
            known = self.ring.signature.known
            if more := {k: x for k, x in ring.signature.known.items() if k not in known}:
                module = self.with_values(self.values.extended(more))
        if not module.ring.has_coerce_map_from(ring):
            advice = conversion_advice(self.ring, f)
            raise TypeError(f"f must lie in {self.ring}, not in {ring}.{advice}")
        return module, module.ring(f)

    def operand(self, f: Any) -> RingElement:
        """Read a Laurent polynomial."""
        return self._read(f)[1]

    def element(self, f: Coefficients) -> RingElement:
        """Return the Laurent polynomial with these coefficients."""
        return assemble(self.ring, {(mu, (), 0): c for mu, c in f.items()})

    def apply(self, f: Any, letters: Letters, rotation: Sequence[Exponents] = ()) -> RingElement:
        """Apply some T_i or their inverses, and then an element of length 0 if there is one."""
        module, f = self._read(f)
        return module.element(module.polynomials.apply(f.dict(), letters, rotation))

    def apply_generator(self, i: int, f: RingElement) -> RingElement:
        """Return T_i f."""
        return self.apply(f, [(i, False)])

    def eigenvalue(self, b: Exponents, mu: Exponents) -> RingElement:
        """Return the eigenvalue of Y^b on E[mu]."""
        action = self.polynomials.action
        return action.scalar(action.eigenvalue(b, mu))

    def expand(self, f: Any) -> Coefficients:
        """Return the coefficients of the E[mu] in a polynomial."""
        module, f = self._read(f)
        rest, result, length = dict(f.dict()), {}, cache(self.roots.length)
        while rest:
            mu = max(rest, key=length)  # the other weights of E[mu] are nearer to the alcove
            if not rest[mu].is_zero():
                result[mu] = rest[mu]
                rest = add_multiple(rest, -result[mu], module.polynomials.coefficients(mu))
            rest.pop(mu, None)  # rounding may have left it
        return result

    def at_infinity(self, f: Any) -> RingElement:
        """Return the limit of a polynomial as q goes to infinity."""
        module, f = self._read(f)
        field, limit = module.values.field, {}
        if not is_ours(field) or str(module.values.q) != "q":
            raise ValueError(f"q has the value {module.values.q} already; take the limit first")
        for mu, c in f.dict().items():
            (a, top), (b, bottom) = (
                max(x.dict().items()) for x in (c.numerator(), c.denominator())
            )
            if a > b:
                raise ZeroDivisionError(f"the coefficient {c} has a pole at q = infinity")
            if a == b:
                limit[mu] = field(top) / field(bottom)
        return module.element(limit)

    def samples(self, *nodes: int) -> list[RingElement]:
        """Return monomials that between them give Gauss sums and strings at some nodes."""
        first, last = (self.roots.simple[i] for i in (nodes[0], nodes[-1]))
        k = next(k for k, x in enumerate(first.coroot) if x)
        start = tuple(int(j == k) for j in range(self.ring.ngens()))
        return [
            self.ring.monomial(move(move(start, first.root[:-1], a), last.root[:-1], b))
            for a, b in ((0, 0), (first.period, 1), (-1, -last.period))
        ]

    def agree(self, f: RingElement, h: RingElement) -> bool:
        """Compare up to rounding, which is relative to the largest coefficient."""
        size = 0
        if isinstance(self.values.field, FLOATING_POINT):
            size = max(map(abs, f.coefficients()), default=1)
        return not any(differ(size + c, size) for c in (f - h).coefficients())
