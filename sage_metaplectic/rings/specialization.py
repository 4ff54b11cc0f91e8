"""Substitution of values for v, the Gauss sums and z, and the choice of the ring for the result."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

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


class Substitution:
    """Values for some of the variables of a ring, by their names, and the ``ring`` of these."""

    def __init__(self, parameters: Parameters, z: list[Any]) -> None:
        self.parameters, self.z = parameters, z
        given = {"v": parameters.v} | {f"g{a}": x for a, x in parameters.g.items()}
        given |= {f"z{i}": x for i, x in enumerate(z, 1)}
        self.ring = common_ring(x for x in given.values() if x is not None)
        self.values = {name: self.ring(x) for name, x in given.items() if x is not None}

    def __call__(self, f: Any) -> Any:
        """Return the image of a polynomial."""
        if not self.values:
            return f
        if isinstance(self.ring.one(), Specializable):
            return self._among_gauss_sums(f)
        value = self._in_sage_ring(f)
        if self.parameters.values() or not QQ.has_coerce_map_from(self.ring):
            return value
        ring = f.parent() if any(x is None for x in self.z) else f.base_ring()
        return into(ring, ring.fraction_field()(value))

    def _among_gauss_sums(self, f: Any) -> Any:
        """Substitute values from our own rings, where the other variables stay as they are."""
        source, n, known = f.parent(), f._space.n, self.parameters
        weights = [] if known.values() else self._monomials(source)
        if weights:
            return f.map_exponents(zip(*weights, strict=True))
        scalars = source.base_ring() if f._space.rank else source
        if known.v is None:
            known = Parameters(n, scalars.v(), known.g)
        occurring = {a for table in f._space.tables(f._terms) for a in table.indices}
        if n / 2 in occurring and n // 2 not in known.g and known.v != scalars.v():
            raise ValueError(f"v = g({n // 2})^2, so give g({n // 2}) a value, not v alone")
        values = {f"g{a}": scalars.g(a) for a in occurring}
        values |= {f"z{i + 1}": source.gen(i) for i, x in enumerate(self.z) if x is None}
        values |= Substitution(known, self.z).values
        ring = common_ring(values.values())
        values = {name: ring(x) for name, x in values.items()}
        return into(ring, evaluate(f._space, f._terms, ring, values, []).get((), 0))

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
        space, ring, values = f._space, self.ring, self.values
        if self.parameters.is_complete():
            names = [f"z{i}" for i in range(1, space.rank + 1)]
        else:
            names = conversion.FreeCoordinates.complete(space).names()
        root = f"g{space.n // 2}"
        if space.n % 2 == 0 and "v" in values and root not in values:
            self._check_name(root)
            x = PolynomialRing(ring, root).gen()
            ring = x.parent().quotient(x**2 - values["v"], root)
            values = {name: ring(x) for name, x in values.items()} | {root: ring.gen()}
        elif self.parameters.v is None:  # then a value of g(n - a) says that g(a) = v / g(n - a)
            return self._with_free_v(f, names)
        return self._assemble(f._space, f._terms, ring, values, names)

    def _with_free_v(self, f: Any, names: list[str]) -> Any:
        """Substitute when v stays a variable, so that only one of g(a) and g(-a) has a value."""
        n = f._space.n
        upper = {a: x for a, x in self.parameters.g.items() if 2 * a > n}
        values = {name: x for name, x in self.values.items() if name[0] == "z"}
        values |= {f"g{min(a, n - a)}": self.ring(x) for a, x in self.parameters.g.items()}
        if upper:
            swap = {n - a: f.parent()._gauss_sum(a) for a in upper}
            f = Substitution(Parameters(n, g=swap), [None] * f._space.rank)(f)
        return self._assemble(f._space, f._terms, self.ring, values, names)

    def _assemble(
        self, space: Space, terms: Any, ring: Any, values: dict[str, Any], names: list[str]
    ) -> Any:
        """Return the Laurent polynomial in those of the ``names`` that have no value."""
        kept = [name for name in names if name not in values]
        coefficients = evaluate(space, terms, ring, values, kept)
        coefficients = {key: into(ring, x) for key, x in coefficients.items()}
        if not kept:
            return coefficients.get((), ring.zero())
        for name in kept:
            self._check_name(name)
        base = common_ring([ring.one(), *coefficients.values()])
        return conversion.laurent_polynomial(conversion.laurent_ring(base, kept), coefficients)

    def _check_name(self, name: str) -> None:
        """Refuse to make a new variable whose name the values' ring uses already."""
        ring = self.ring.ring() if hasattr(self.ring, "ring") else self.ring
        if isinstance(ring, conversion.POLYNOMIAL_RINGS) and name in ring.gens_dict_recursive():
            raise ValueError(f"the values' ring has a variable {name} too; give {name} a value")


class Specializable:
    """A mixin for polynomials and fractions: ``specialize``, ``subs`` and calling."""

    _space: Space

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
        variables that remain.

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
        parameters = Parameters(self._space.n, v, g, residue_field)
        return self._substitute(Substitution(parameters, point(z, self._space.rank)))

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
            if isinstance(key, Specializable) and key._space.n != self._space.n:
                raise TypeError(f"{key} is a variable of {parent(key)}, which has another n")
            letter, index = conversion.variable_index(self._space, str(key))
            if index in given[letter]:
                raise ValueError(f"{key} is given twice; give it one value")
            given[letter][index] = value
        z = [given["z"].get(i) for i in range(1, self._space.rank + 1)]
        return self.specialize(given["v"].get(0), given["g"], z)

    substitute = subs

    def __call__(self, *z: Any, **values: Any) -> Any:
        """Substitute for z1, z2, ... in order, and for other variables by name."""
        if len(z) == 1 and isinstance(z[0], list | tuple):
            z = tuple(z[0])
        entries = arguments.sequence(z, "the list of values", self._space.rank) if z else ()
        return self.subs({f"z{i}": x for i, x in enumerate(entries, 1)}, **values)
