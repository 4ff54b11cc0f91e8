"""How the Demazure-Whittaker operators act on polynomials, fractions and vectors."""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache
from typing import Any

from sage.structure.element import ModuleElement, RingElement, parent
from sage.structure.parent import Parent

from ..hecke import expansion, rational
from ..hecke.action import HeckeAction, conversion_advice
from ..hecke.plans import word_plan
from ..kernel import Reflection
from ..rings.sage_rings import is_fraction_field
from ..rings.scalars import common_ring
from ..rings.signature import from_terms, is_ours
from ..roots.cover_datum import CoverDatum, reflections
from ..roots.coxeter import Word
from ..roots.functional import WhittakerFunctional
from .scattering import scattering_row
from .vectors import WhittakerVector, WhittakerVectors

_word_plan = lru_cache(maxsize=1024)(word_plan)


def function(ring: Parent, f: Any, others: str = "") -> RingElement:
    """Read a polynomial or a fraction, with the values that it knows.

    ``others`` names what else the caller takes.
    """
    if is_ours(parent(f)) and not ring.fraction_field().has_coerce_map_from(parent(f)):
        with suppress(TypeError):
            common = common_ring([ring.one(), f])
            if common.signature.names == ring.variable_names():
                return common(f)
    for space in (ring, ring.fraction_field()):
        if space.has_coerce_map_from(parent(f)):
            return space(f)
    if isinstance(f, WhittakerVector) and not others:
        raise TypeError("f must be a polynomial or a fraction, not a vector; use f.sum()")
    advice = conversion_advice(ring, f)
    raise TypeError(
        f"f must lie in {ring} or in its fraction field{others}, not in {parent(f)}.{advice}"
    )


class WhittakerAction(HeckeAction):
    """The operators of a cover, whose coefficients are the rational functions of z."""

    def __init__(self, cover: CoverDatum) -> None:
        self._cover, self._ring, self._simple = cover, cover.laurent_ring(), reflections(cover)
        field, n = self._ring.fraction_field(), cover.degree()
        root_of_v = None if n % 2 else field.g(n // 2)
        super().__init__(cover.root_datum(), str(cover), field.v(), root_of_v)

    def operand(self, f: Any) -> ModuleElement:
        """Read a polynomial, a fraction or a vector."""
        if parent(f) is self._ring or (
            isinstance(f, WhittakerVector)
            and f.parent()._ring is not None
            and f.parent()._cover is self._cover
        ):
            return f
        return function(self._ring, f, " or in whittaker_vectors()")

    def apply_generator(self, i: int, f: ModuleElement) -> ModuleElement:
        """Return T_i f."""
        return self.apply_word((i,), False, f)

    def apply_word(self, word: Word, inverse: bool, f: ModuleElement) -> ModuleElement:
        """Run the whole word on the kernel, where that is possible."""
        ring, step = f.parent(), rational.step
        if isinstance(f, WhittakerVector):
            total, step = f.sum(), self._vector_step
            if total.parent() is ring._ring and ring(total) == f:
                return ring(self.apply_word(word, inverse, total))
        elif not is_fraction_field(ring):
            plan = _word_plan(self.datum, word, inverse)
            terms = expansion.apply(ring.term_space, self._simple, plan, f.raw_terms)
            return from_terms(ring, terms)
        for i in word if inverse else reversed(word):
            f = step(f, self._simple[i], inverse)
        return self._ring.v() ** -len(word) * f if inverse else f

    def _vector_step(self, f: WhittakerVector, alpha: Reflection, inverse: bool) -> ModuleElement:
        """Apply D + s tau to any vector, with denominators; or v times its inverse."""
        ring = f.parent()._ring
        v, g, x = ring.v(), ring.g, ring.monomial(alpha.root)
        y = x**alpha.period

        def row(functional: WhittakerFunctional) -> list[tuple[WhittakerFunctional, RingElement]]:
            return scattering_row(self._cover, alpha, functional, x, v, g)

        reached = {column for functional in f.support() for column, _ in row(functional)}
        mixed = {
            functional: rational.reflect(sum(c * f[k] for k, c in row(functional)), alpha) / (1 - y)
            for functional in reached
        }
        return f.parent()(mixed) + (1 - v) * (y if inverse else 1) / (y - 1) * f

    def multiply(self, c: RingElement, f: ModuleElement) -> ModuleElement:
        """Return c * f, as a polynomial if both are polynomials."""
        return (c.numerator() if c.denominator().is_one() else c) * self.operand(f)

    def commute(self, i: int, c: RingElement) -> tuple[RingElement, RingElement]:
        """Return the a and b with T_i c = a T_i + b, by the Bernstein relation."""
        alpha = self._simple[i]
        pairings = {
            alpha.pairing(la) for f in (c.numerator(), c.denominator()) for la in f.support()
        }
        if len(pairings) == 1:
            return c, 0 * c
        if len({m % alpha.period for m in pairings}) > 1:
            raise ValueError(
                f"T[{i}] times {c} is no sum of functions times T_w, since that is no function "
                "of the metaplectic lattice. Compare the images of some functions instead."
            )
        image, y = rational.reflect(c, alpha), self._ring.monomial(alpha.root) ** alpha.period
        return image, (self.v - 1) * (c - image) / (1 - y)

    def samples(self, *nodes: int) -> list[ModuleElement]:
        """Return monomials with several residues, on both sides of the walls; and one vector."""
        ring, roots = self._ring, self.datum.simple_roots()
        first, last = ring.monomial(roots[nodes[0]]), ring.monomial(roots[nodes[-1]])
        shifts = [ring.one(), *(z for k, z in enumerate(ring.gens()) if roots[nodes[0]][k])]
        exponents = [(0, 0), (2, 1), (-3, 1), (1, 3)]
        samples = [z * first**a * last**b for z in shifts for a, b in exponents]
        if len(nodes) == 1:  # longer words on a vector with denominators are slow
            samples.append(WhittakerVectors(self._cover)({(0,) * ring.ngens(): samples[-1]}))
        return samples
