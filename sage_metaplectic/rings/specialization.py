"""Substitution of values for v, the Gauss sums and z, and the choice of the ring for the result."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import parent

from ..kernel import Space
from ..support import arguments
from . import conversion
from .evaluation import evaluate
from .parameters import Parameters, common_ring, into, ring_element


def point(z: Any, rank: int) -> list[Any]:
    """Read ``z=``: a value or ``None`` for each variable."""
    if z is None:
        return [None] * rank
    if rank == 1 and hasattr(z, "parent") and hasattr(z, "is_unit"):
        z = [z]
    entries = arguments.sequence(z, "z", rank)
    return [None if x is None else ring_element(x, "each entry of z") for x in entries]


def _with_square_root(ring: Any, name: str, square: Any) -> Any:
    """Return a ring with a formal square root adjoined."""
    polynomials = PolynomialRing(ring, name)
    return polynomials.quotient(polynomials([-square, 0, 1]), name)


def divide(x: Any, y: Any) -> Any:
    """Return ``x / y`` for two images, which may involve a formal square root of v."""
    ring = common_ring([x, y])
    if isinstance(ring, PolynomialQuotientRing_generic) and not ring.base_ring().is_field():
        field = ring.base_ring().fraction_field()
        larger = _with_square_root(field, ring.variable_name(), -ring.modulus()[0])
        x, y = (larger(ring(a).list()) for a in (x, y))
    return x / y


class Substitution:
    """Values for some of the variables of a ring, by their names, and the ``ring`` of these."""

    def __init__(self, parameters: Parameters, z: list[Any]) -> None:
        self.parameters, self.z = parameters, z
        given = {"v": parameters.v} | {f"g{a}": x for a, x in parameters.g.items()}
        given |= {f"z{i}": x for i, x in enumerate(z, 1)}
        self.ring = common_ring(x for x in given.values() if x is not None)
        if self.ring is ZZ and (not parameters.is_complete() or any(x is None for x in z)):
            self.ring = QQ  # what is left is a Laurent polynomial, and units matter there
        self.values = {name: self.ring(x) for name, x in given.items() if x is not None}

    def __call__(self, f: Any) -> Any:
        """Return the image of a polynomial."""
        return self.settle(self.image(f), f.parent())

    def image(self, f: Any) -> Any:
        """Return the image of a polynomial, in the ring in which it is computed."""
        if not self.values:
            return f
        if isinstance(self.ring.one(), Specializable):
            return self._among_gauss_sums(f)
        return self._in_sage_ring(f)

    def settle(self, value: Any, source: Any) -> Any:
        """Drop a square root that an image does not need, or bring it back to our own rings."""
        if isinstance(value.parent(), PolynomialQuotientRing_generic) and self._adjoins_root():
            return value if value[1] else value[0]
        if not self.values or self.parameters.values() or not QQ.has_coerce_map_from(self.ring):
            return value
        ring = source if any(x is None for x in self.z) else source.base_ring()
        return into(ring, ring.fraction_field()(value))

    def _adjoins_root(self) -> bool:
        """Return whether v has a value and its square root g(n/2) has none."""
        n = self.parameters.n
        return n % 2 == 0 and "v" in self.values and f"g{n // 2}" not in self.values

    def _among_gauss_sums(self, f: Any) -> Any:
        """Substitute values from our own rings, where the other variables stay as they are."""
        source, n, known = f.parent(), f.term_space.n, self.parameters
        weights = [] if known.values() else self._monomials(source)
        if weights:
            return f.map_exponents(zip(*weights, strict=True))
        scalars = source.base_ring() if f.term_space.rank else source
        if known.v is None:
            known = Parameters(n, scalars.v(), known.g)
        occurring = {a for table in f.term_space.tables(f.raw_terms) for a in table.indices}
        if n / 2 in occurring and n // 2 not in known.g and known.v != scalars.v():
            raise ValueError(f"v = g({n // 2})^2, so give g({n // 2}) a value, not v alone")
        values = {f"g{a}": scalars.g(a) for a in occurring}
        values |= {f"z{i + 1}": source.gen(i) for i, x in enumerate(self.z) if x is None}
        values |= Substitution(known, self.z).values
        ring = common_ring(values.values())
        values = {name: ring(x) for name, x in values.items()}
        return into(ring, evaluate(f.term_space, f.raw_terms, ring, values, []).get((), 0))

    def _monomials(self, source: Any) -> list[tuple[int, ...]]:
        """Return the exponents of the images of the z_i, if all are monomials in z alone."""
        if self.ring is not source:
            return []
        try:
            images = (source.gen(i) if x is None else source(x) for i, x in enumerate(self.z))
            return [source._exponents(x) for x in images]
        except ValueError:
            return []

    def _in_sage_ring(self, f: Any) -> Any:
        """Substitute values from Sage's rings; what is left is one of Sage's polynomials."""
        space, values, n = f.term_space, self.values, f.term_space.n
        if self.parameters.is_complete():
            names = [f"z{i}" for i in range(1, space.rank + 1)]
        else:
            names = conversion.FreeCoordinates.complete(space).names()
        if self.parameters.v is None:
            f, values = self._with_free_v(f)
        root = f"g{n // 2}"
        if not self._adjoins_root():
            kept = [name for name in names if name not in values]
            return self._assemble(evaluate(space, f.raw_terms, self.ring, values, kept), kept)
        self._check_name(root)
        kept = [name for name in names if name not in values and name != root]
        terms = evaluate(space, f.raw_terms, self.ring, values, [root, *kept])
        parts = [
            self._assemble({key[1:]: c for key, c in terms.items() if key[0] == parity}, kept)
            for parity in (0, 1)
        ]
        return _with_square_root(common_ring(parts), root, values["v"])(parts)

    def _with_free_v(self, f: Any) -> tuple[Any, dict[str, Any]]:
        """Return a polynomial with the same image, and values for its free generators only.

        While v is a variable, only one of g(a) and g(-a) has a value. Exchange the two where
        that is not the generator.
        """
        n, given = f.term_space.n, self.parameters.g
        values = {name: x for name, x in self.values.items() if name[0] == "z"}
        values |= {f"g{min(a, n - a)}": self.ring(x) for a, x in given.items()}
        exchange = {n - a: f.parent().gauss_sum(a) for a in given if 2 * a > n}
        return f.specialize(g=exchange), values

    def _assemble(self, terms: dict[tuple[int, ...], Any], names: list[str]) -> Any:
        """Return the Laurent polynomial with these terms, or their constant if it has no names."""
        terms = {key: into(self.ring, x) for key, x in terms.items()}
        if not names:
            return terms.get((), self.ring.zero())
        for name in names:
            self._check_name(name)
        base = common_ring([self.ring.one(), *terms.values()])
        if not base.is_integral_domain():
            raise ValueError(
                f"Sage has no Laurent polynomials over {base}; give {', '.join(names)} values too"
            )
        return conversion.laurent_polynomial(LaurentPolynomialRing(base, names), terms)

    def _check_name(self, name: str) -> None:
        """Refuse to make a new variable whose name the values' ring uses already."""
        ring = self.ring.ring() if hasattr(self.ring, "ring") else self.ring
        if isinstance(ring, conversion.POLYNOMIAL_RINGS) and name in ring.gens_dict_recursive():
            raise ValueError(f"the values' ring has a variable {name} too; give {name} a value")


class Specializable:
    """A mixin for polynomials and fractions: ``specialize``, ``subs`` and calling."""

    term_space: Space

    def _substitute(self, substitution: Substitution) -> Any:
        """Return the image under a substitution."""
        return substitution(self)

    def specialize(
        self, v: Any = None, g: Any = None, z: Any = None, residue_field: Any = None
    ) -> Any:
        """Return this with values for any of v, the Gauss sums and z.

        INPUT:

        - ``v`` -- a value in any commutative ring
        - ``g`` -- a dictionary ``{a: g(a)}`` or a function; what the relations determine may be
          left out, and values that break them are an error
        - ``z`` -- a value for each z_i, or ``None`` to keep it
        - ``residue_field`` -- q or ``GF(q)``, for v = 1/q and the true Gauss sums

        With all given, the result is in the values' ring, or in its fraction field if it needs a
        denominator. If only z gets rational values, or if the values are made of Gauss sums, it
        stays in this package's rings. Otherwise it is one of Sage's Laurent polynomials in the
        variables that remain; for even n, v without g(n/2) adjoins a square root of v to these.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = GaussLaurentRing(3, 2)("(1 - v)*z1 + g2*z2/z1")
            sage: f.specialize(v=1/4, g={1: 1/2}, z=(2, 3))
            9/4
            sage: f.specialize(v=1/4, g={1: 1/2})
            3/4*z1 + 1/2*z1^-1*z2
            sage: f.specialize(z=(1, 2))
            1 - v + 2*g2
        """
        z = point(z, self.term_space.rank)
        return self._substitute(
            Substitution(Parameters(self.term_space.n, v, g, residue_field, z), z)
        )

    def subs(self, in_dict: Mapping[Any, Any] | None = None, **values: Any) -> Any:
        """Substitute for variables, all at once; see :meth:`specialize` for the result's ring.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: P = GaussLaurentRing(1, 2); z1, z2 = P.gens(); f = P("z1 - v*z2")
            sage: f.subs({z1: z2}), f.subs(v=1)
            ((1 - v)*z2, z1 - z2)
        """
        given: dict[str, dict[int, Any]] = {"v": {}, "g": {}, "z": {}}
        for key, value in [*(in_dict or {}).items(), *values.items()]:
            if isinstance(key, Specializable) and key.term_space.n != self.term_space.n:
                raise TypeError(f"{key} is a variable of {parent(key)}, which has another n")
            letter, index = conversion.variable_index(self.term_space, str(key))
            if index in given[letter]:
                raise ValueError(f"{key} is given twice; give it one value")
            given[letter][index] = value
        z = [given["z"].get(i) for i in range(1, self.term_space.rank + 1)]
        return self.specialize(given["v"].get(0), given["g"], z)

    substitute = subs

    def __call__(self, *z: Any, **values: Any) -> Any:
        """Substitute for z1, z2, ... in order, and for other variables by name."""
        if len(z) == 1 and isinstance(z[0], list | tuple):
            z = tuple(z[0])
        entries = arguments.sequence(z, "the list of values", self.term_space.rank) if z else ()
        return self.subs({f"z{i}": x for i, x in enumerate(entries, 1)}, **values)
