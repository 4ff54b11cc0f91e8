"""The metaplectic Macdonald polynomials of Sahi, Stokman and Venkateswaran."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.rings.integer import Integer
from sage.structure.element import InfinityElement, RingElement, parent
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject
from sage.structure.unique_representation import UniqueRepresentation

from ..hecke.module import conversion_advice
from ..kernel import Exponents
from ..rings.conversion import assemble
from ..rings.signature import is_ours
from ..roots import coxeter, inputs
from ..roots.affine_roots import AffineRoots
from ..roots.cover_datum import CoverDatum
from ..roots.coxeter import dot
from ..roots.descriptions import describe_group
from ..support import arguments
from ..support.persistence import Saved, saved_as
from .eigenfunctions import Eigenfunctions
from .intertwiners import Letters, eigenvalue
from .operators import (
    MacdonaldOperators,
    check_commutation,
    check_eigenfunctions,
    check_hecke_relations,
)
from .parameters import Values
from .representation import Coefficients


class MacdonaldPolynomials(UniqueRepresentation, SageObject):
    r"""The metaplectic Macdonald polynomials `E_\mu` of a cover; see :doc:`/macdonald`.

    ``E[mu]``, for any weight, is the joint eigenfunction of the operators :meth:`Y` in which
    `x^\mu` has coefficient 1. For `n = 1` it is a nonsymmetric Macdonald polynomial, with `t = v`.

    ALGORITHM:

    Intertwiners lead from the closed alcove, where `E_\mu = x^\mu`, across one wall at a time.
    With formal parameters they run on the compiled operator step, over one factored denominator.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: E = MetaplecticCover("Sp4", 2).macdonald_polynomials(); E
        Metaplectic Macdonald polynomials for Sp4 of degree 2 with coefficients in ...
        sage: E[0, 1]
        ((-1 + v)/(v^3*q^4 - 1))*x1 + x2
        sage: TestSuite(E).run()
    """

    __iter__ = None  # or Python would try E[0], E[1], ...

    def __init__(self, cover: CoverDatum, dual: bool, values: Values) -> None:
        self._cover, self._dual, self._values = cover, dual, values
        self._datum, self._roots = cover.root_datum(), AffineRoots(cover, dual)
        self._ring = values.laurent_ring(self._datum.dimension())
        self._polynomials = Eigenfunctions(self._roots, values)

    def __reduce__(self) -> Saved:
        data = *self._cover._arguments(), self._dual, self._values.given
        return saved_as("MacdonaldPolynomials", *data)

    def _name(self) -> str:
        """Return the family's name, without its coefficients."""
        group = describe_group(self._datum, self._cover._arguments()[2])
        system = " and the dual affine roots" if self._dual else ""
        return f"metaplectic Macdonald polynomials for {group} of degree {self.degree()}{system}"

    def _repr_(self) -> str:
        return f"M{self._name()[1:]} with coefficients in {self.base_ring()}"

    def _latex_(self) -> str:
        return rf"(E^{{({self.degree()})}}_\mu)_{{\mu \in \Bold{{Z}}^{{{self._ring.ngens()}}}}}"

    def base_ring(self) -> Parent:
        """Return the field of the coefficients.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticMacdonaldPolynomials(2, 3, v=2).base_ring()
            Fraction field of Laurent polynomials in q over Gauss sum ring of degree 3
            over Rational Field with v = 2
        """
        return self._values.field

    def degree(self) -> Integer:
        """Return the degree `n`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticMacdonaldPolynomials(3, 2).degree()
            2
        """
        return self._cover.degree()

    def laurent_ring(self) -> Parent:
        """Return the ring of Laurent polynomials of which the family is a basis.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticMacdonaldPolynomials(3, 2).laurent_ring().gens()
            (x1, x2, x3)
        """
        return self._ring

    def q(self) -> RingElement:
        """Return Macdonald's parameter q.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticMacdonaldPolynomials(2, 2, residue_field=5).q()
            q
        """
        return self._values.q

    def v(self) -> RingElement:
        """Return v, which is Macdonald's t.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticMacdonaldPolynomials(2, 2, residue_field=5).v()
            1/5
        """
        return self._values.v

    def g(self, a: Any) -> RingElement:
        """Return the Gauss sum g(a), for any integer ``a``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticMacdonaldPolynomials(2, 3).g(-1)
            g2
        """
        return self._values.g(arguments.residue(a, self._roots.n, "a"))

    def _weight(self, mu: Any, name: str = "mu") -> Exponents:
        """Read a weight."""
        return inputs.weight(self._datum, inputs.as_sequence(mu, self._datum.dimension()), name)

    def _with_values(self, values: Values) -> MacdonaldPolynomials:
        """Return the family of the same roots for other values."""
        return MacdonaldPolynomials(self._cover, self._dual, values)

    def _read(self, f: Any) -> tuple[MacdonaldPolynomials, RingElement]:
        """Read a polynomial. It may know more values: return the family that has these, and it."""
        family, ring = self, parent(f)
        if is_ours(ring) and ring.signature.n == self._roots.n:
            known = self._ring.signature.known
            if more := {k: x for k, x in ring.signature.known.items() if k not in known}:
                family = self._with_values(self._values.extended(more))
        if not family._ring.has_coerce_map_from(ring):
            advice = conversion_advice(self._ring, f)
            raise TypeError(f"f must lie in {self._ring}, not in {ring}.{advice}")
        return family, family._ring(f)

    def _apply(self, f: Any, letters: Letters, rotation: Sequence[Exponents] = ()) -> RingElement:
        """Apply some T_i or their inverses, and then an element of length 0 if there is one."""
        family, f = self._read(f)
        return family._element(family._polynomials.apply(f.dict(), letters, rotation))

    def _element(self, f: Coefficients) -> RingElement:
        """Return the Laurent polynomial with these coefficients."""
        return assemble(self._ring, {(mu, (), 0): c for mu, c in f.items()})

    def __getitem__(self, mu: Any) -> RingElement:
        return self._element(self._polynomials.coefficients(self._weight(mu)))

    def symmetric(self, la: Any) -> RingElement:
        r"""Return `\sum_w T_w E_\lambda`, scaled so that `x^\lambda` has coefficient 1.

        Each `T_i` with `i > 0` acts on it by `v`. For `n = 1` it is invariant under the Weyl
        group, and on `GL_r` it is Macdonald's `P_\lambda`. The weights of one orbit give
        multiples of one polynomial.

        INPUT:

        - ``la`` -- a weight, which need not be dominant

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticMacdonaldPolynomials(2, 1).symmetric((2, 0))
            x1^2 + ((-(1 - v)*q - 1 + v)/(v*q - 1))*x1*x2 + x2^2
            sage: E = MetaplecticCover("G2", 2).macdonald_polynomials(); P = E.symmetric((2, 3))
            sage: E.T(1, P) == E.T(2, P) == E.v() * P
            True
        """
        top, word = coxeter.dominant(self._datum, self._weight(la, "la"))
        return self._element(self._polynomials.coefficients(top, word, symmetric=True))

    def permuted_basement(self, mu: Any, w: Any) -> RingElement:
        r"""Return `T_w E_\mu`, scaled so that `x^{w \mu}` has coefficient 1.

        For `GL_r` and `n = 1` it is a multiple of Sage's ``ns_macdonald.E(mu, pi=w)``.

        INPUT:

        - ``mu`` -- a weight
        - ``w`` -- an element of the Weyl group, a word, a permutation or ``"w0"``

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticMacdonaldPolynomials(3, 2).permuted_basement((0, 1, 0), "w0")
            x2 + (((1 - v)*g1*q^2)/(v*q^2 + g1))*x3
        """
        weight, word = self._weight(mu), inputs.weyl_word(self._datum, w)
        return self._element(self._polynomials.coefficients(weight, word))

    def expand(self, f: Any) -> Coefficients:
        r"""Return the non-zero coefficients ``{mu: c}`` with which f is the sum of ``c * E[mu]``.

        INPUT:

        - ``f`` -- an element of :meth:`laurent_ring`

        ALGORITHM:

        The basis is triangular, so this computes `E_\mu` for the weights of ``f`` and for those
        between them and the alcove.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: E = MetaplecticMacdonaldPolynomials(2, 2); x1, x2 = E.laurent_ring().gens()
            sage: E.expand(x2)
            {(0, 1): 1, (1, 0): (-(v^-1 - 1)*g1)/(q^2 - 1)}
        """
        family, f = self._read(f)
        return family._polynomials.expand(f.dict())

    def operators(self) -> MacdonaldOperators:
        """Return the operators :meth:`T` with `i > 0`, as objects that compose, add and invert.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: E = MetaplecticMacdonaldPolynomials(3, 2); T = E.operators(); f = E[0, 1, 0]
            sage: (T[1] * T[2])(f) == E.T(1, E.T(2, f)), (T[1]^-1)(E.T(1, f)) == f
            (True, True)
        """
        return MacdonaldOperators(self)

    def T(self, i: Any, f: Any) -> RingElement:
        r"""Return `T_i f`, for a node or for `i = 0`. It satisfies `(T_i - v)(T_i + 1) = 0`.

        With `s = \langle \mu, \alpha_i^\vee \rangle` and `x^{\alpha_0} = q^{n_\theta} x^{-\theta}`,

        .. MATH::

            T_i x^\mu = (v - 1) \frac{1 - x^{-n_i \lfloor s/n_i \rfloor \alpha_i}}
            {1 - x^{n_i \alpha_i}} x^\mu - g(-Q(\alpha_i) s) x^{\mu - s \alpha_i}.

        INPUT:

        - ``i`` -- a node of the Dynkin diagram, or 0
        - ``f`` -- an element of :meth:`laurent_ring`

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: E = MetaplecticMacdonaldPolynomials(2, 3); x1, x2 = E.laurent_ring().gens()
            sage: E.T(1, x1), E.T(0, x2)
            (-g2*x2, -g2*q^-3*x1)
        """
        nodes = self._roots.simple
        i = arguments.integer(i, "i", min(nodes, default=1), max(nodes, default=0))
        return self._apply(f, [(i, False)])

    def _translation(self, b: Any) -> tuple[Exponents, int]:
        """Read a translation or the index of a standard one; add the power of v in its Y."""
        roots, r = self._roots, self._datum.dimension()
        simple = roots.alcove.simple
        if inputs.is_sequence(b):
            b = arguments.integers(b, "b", r)
            for i, alpha in simple.items():
                if dot(b, alpha.root) % roots.spacing(alpha):
                    raise ValueError(
                        f"b must pair with the simple root {i} to a multiple of "
                        f"{roots.spacing(alpha)}, not to {dot(b, alpha.root)}"
                    )
            return b, 0
        k = arguments.integer(b, "i", 1, len(roots.generators)) - 1
        return roots.generators[k], k if self._datum._is_general_linear else 0

    def Y(self, i: Any, f: Any) -> RingElement:
        r"""Return the image of ``f`` under a Cherednik operator. These commute.

        INPUT:

        - ``i`` -- a translation `b`, for `Y^b`; or an index. For `GL_r`, `Y_i` is
          `v^{i-1} T_{i-1}^{-1} \cdots T_1^{-1} \omega T_{r-1} \cdots T_i`, for `1 \leq i \leq r`.
          Otherwise it is `Y^b` for the least translation along the coroot of the node `i`.
        - ``f`` -- an element of :meth:`laurent_ring`

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: E = MetaplecticMacdonaldPolynomials(3, 2)
            sage: [E.Y(i, 1) for i in (1, 2, 3)], E.Y((2, 0, -2), 1)
            ([v^2, v, 1], v^4)
        """
        b, power = self._translation(i)
        return self.v() ** power * self._apply(f, *self._roots.walk(b))

    def omega(self, f: Any, b: Any = None) -> RingElement:
        r"""Return the image of ``f`` under an element of length 0, which permutes the `T_i`.

        INPUT:

        - ``f`` -- an element of :meth:`laurent_ring`
        - ``b`` -- a translation, of which the element is the last factor. For `GL_r` the default
          gives `\omega f = f(x_2, \ldots, x_r, q^{-n} x_1)`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: E = MetaplecticMacdonaldPolynomials(2, 3); x1, x2 = E.laurent_ring().gens()
            sage: E.omega(x1 + 1 / x2)
            x2 + q^3*x1^-1
        """
        if b is None and not self._datum._is_general_linear:
            raise ValueError("only GL_r has a standard omega; give a translation as b")
        b, _ = self._translation(1 if b is None else b)
        return self._apply(f, [], self._roots.walk(b).rotation)

    def eigenvalues(self, mu: Any) -> tuple[RingElement, ...]:
        r"""Return the eigenvalues of `Y_1, Y_2, \ldots` on `E_\mu`, without computing that.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticMacdonaldPolynomials(3, 3).eigenvalues((0, 1, 0))
            (-v*g1, g2^2*q^-3, -g1)
        """
        weight, indices = self._weight(mu), range(1, len(self._roots.generators) + 1)
        return tuple(
            self.v() ** power * self._values.image(eigenvalue(self._roots, b, weight))
            for b, power in map(self._translation, indices)
        )

    def specialize(
        self, f: Any, q: Any = None, v: Any = None, g: Any = None, residue_field: Any = None
    ) -> RingElement:
        """Return a polynomial with values for any of its parameters.

        This reaches values at which the recursion cannot run, such as q = 0.

        INPUT:

        - ``f`` -- an element of :meth:`laurent_ring`
        - ``q``, ``v``, ``g``, ``residue_field`` -- as for the family, but q and v may be zero,
          and ``q=Infinity`` takes the limit before the other values go in

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: E = MetaplecticMacdonaldPolynomials(3, 1)
            sage: E.specialize(E[0, 1, 0], q=0, v=0)
            x1 + x2
            sage: E.specialize(E[2, 0, 0], q=Infinity)
            x1^2 + (-v^-1 + 1)*x1*x2 + (-v^-1 + 1)*x1*x3
        """
        family, f = self._read(f)
        if isinstance(q, InfinityElement):
            f, q = family._at_infinity(f), None
        return f.specialize(v, g, None, residue_field, q=q)

    def _at_infinity(self, f: RingElement) -> RingElement:
        """Return the limit of a polynomial as q goes to infinity."""
        field, limit = self.base_ring(), {}
        if not is_ours(field) or str(self.q()) != "q":
            raise ValueError(f"q has the value {self.q()} already; take the limit first")
        for mu, c in f.dict().items():
            a, top = max(c.numerator().dict().items())
            b, bottom = max(c.denominator().dict().items())
            if a > b:
                raise ZeroDivisionError(f"the coefficient {c} has a pole at q = infinity")
            if a == b:
                limit[mu] = field(top) / field(bottom)
        return self._element(limit)

    _test_hecke_relations = check_hecke_relations
    _test_commutation = check_commutation
    _test_eigenfunctions = check_eigenfunctions
