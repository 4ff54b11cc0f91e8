"""The metaplectic Macdonald polynomials of Sahi, Stokman and Venkateswaran."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import combinations
from typing import Any

from sage.misc.cachefunc import cached_method
from sage.rings.integer_ring import ZZ
from sage.structure.sage_object import SageObject
from sage.structure.unique_representation import UniqueRepresentation

from ..kernel import Exponents
from ..rings import conversion
from ..rings.scalars import FLOATING_POINT
from ..roots import coxeter, inputs
from ..roots.groups import root_datum
from ..support import arguments
from ..support.persistence import Saved, restores, saved_as
from .field import read_parameters
from .operators import MacdonaldOperators, some_weights
from .recursion import eigenfunction, permute_basement, rounded_coefficients
from .representation import Polynomial, Representation
from .ring import macdonald_ring
from .values import Values


@contextmanager
def _bounded_exponents() -> Iterator[None]:
    """Explain the error of Sage's polynomials when a coefficient outgrows them."""
    try:
        yield
    except OverflowError as error:
        raise ValueError(
            f"a coefficient outgrows Sage's polynomials ({error}); give q a value"
        ) from None


def _height(mu: Exponents) -> tuple[int, list[int]]:
    """Order weights so that x^mu is the largest monomial of E[mu]."""
    return sum(x * x for x in mu), [-x for x in mu]


@restores("MetaplecticMacdonaldPolynomials")
class MetaplecticMacdonaldPolynomials(UniqueRepresentation, SageObject):
    r"""The family of metaplectic Macdonald polynomials `E_\mu` for `GL_r`, of degree `n`.

    ``E[mu]``, for any `\mu \in \ZZ^r`, is the joint eigenfunction of the operators :meth:`Y` in
    which `x^\mu` has coefficient 1. For `n = 1` it is a nonsymmetric Macdonald polynomial, with
    `t = v`.

    INPUT:

    - ``r`` -- the number of variables
    - ``n`` -- the degree
    - ``q``, ``v``, ``g``, ``residue_field`` -- non-zero values, as for ``specialize``; what has
      none stays a variable. Macdonald's ``q`` is not the order of the residue field.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: E = MetaplecticMacdonaldPolynomials(3, 2)
        sage: E[0, 1, 0]
        ((-1 + v)/(v*q^2 + g1))*x1 + x2
        sage: MetaplecticMacdonaldPolynomials(3, 2, q=2, g={1: 3})[0, 1, 0]
        8/39*x1 + x2
        sage: TestSuite(E).run()
    """

    __iter__ = None  # or Python would try E[0], E[1], ...

    @staticmethod
    def __classcall_private__(
        cls: type[MetaplecticMacdonaldPolynomials],
        r: Any,
        n: Any,
        q: Any = None,
        v: Any = None,
        g: Any = None,
        residue_field: Any = None,
    ) -> Any:
        r, values = arguments.rank(r), read_parameters(arguments.degree(n), q, v, g, residue_field)
        if values.q.is_zero() or values.v.is_zero():
            raise ValueError(
                "q and v must not be zero, since the operators divide by them. For a limit, "
                "compute with generic values and use specialize()."
            )
        return super().__classcall__(cls, r, len(values.g), *values[1:], _field=values.field)

    def __init__(
        self,
        r: Any,
        n: Any,
        q: Any = None,
        v: Any = None,
        g: Any = None,
        residue_field: Any = None,
        *,
        _field: Any = None,
    ) -> None:
        values = Values(_field, q, v, g)  # ``__classcall_private__`` has normalized these
        self._r, self._values, self._action = r, values, Representation(values)
        self._ring = macdonald_ring(values.field, r)
        self._known: dict[Exponents, Polynomial] = {}
        self._coefficients: dict[Exponents, dict[Exponents, Any]] = {}

    def __reduce__(self) -> Saved:
        _, q, v, g = self._values
        data = self._r, len(g), q, v, dict(enumerate(g))
        return saved_as("MetaplecticMacdonaldPolynomials", *data)

    def _repr_(self) -> str:
        return (
            f"Metaplectic Macdonald polynomials for GL{self._r} of degree {self._action.n} "
            f"with coefficients in {self.base_ring()}"
        )

    def _latex_(self) -> str:
        return rf"(E^{{({self._action.n})}}_\mu)_{{\mu \in \Bold{{Z}}^{{{self._r}}}}}"

    def base_ring(self) -> Any:
        """Return the field of the coefficients.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticMacdonaldPolynomials(2, 3, v=2).base_ring()
            Fraction Field of Multivariate Polynomial Ring in q, g1 over Rational Field
        """
        return self._values.field

    def degree(self) -> Any:
        """Return the degree `n`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticMacdonaldPolynomials(3, 2).degree()
            2
        """
        return ZZ(self._action.n)

    def laurent_ring(self) -> Any:
        """Return the ring of Laurent polynomials of which the family is a basis.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticMacdonaldPolynomials(3, 2).laurent_ring().gens()
            (x1, x2, x3)
        """
        return self._ring

    def q(self) -> Any:
        """Return Macdonald's parameter q.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticMacdonaldPolynomials(2, 2, residue_field=5).q()
            q
        """
        return self._values.q

    def v(self) -> Any:
        """Return v, which is Macdonald's t.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticMacdonaldPolynomials(2, 2, residue_field=5).v()
            1/5
        """
        return self._values.v

    def g(self, a: Any) -> Any:
        """Return the Gauss sum g(a), for any integer ``a``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticMacdonaldPolynomials(2, 3).g(-1)
            g2
        """
        return self._values.g[arguments.residue(a, self._action.n, "a")]

    def _weight(self, mu: Any) -> Exponents:
        """Read a weight."""
        if self._r == 1 and not inputs.is_sequence(mu):
            mu = [mu]
        return inputs.weight(root_datum(f"GL{self._r}"), mu, "mu")

    def _terms(self, f: Any) -> dict[Exponents, Any]:
        """Read a Laurent polynomial."""
        terms = self.operators().operand(f).dict()
        return {tuple(map(int, mu)): c for mu, c in terms.items()}

    def _operand(self, f: Any) -> Polynomial:
        """Read a Laurent polynomial for the operators."""
        return self._action.polynomial(self._terms(f))

    def _result(self, f: Polynomial) -> Any:
        """Return what the operators gave, as a Laurent polynomial."""
        return conversion.laurent_polynomial(self._ring, self._action.coefficients(f))

    def _eigenfunction(self, mu: Exponents) -> dict[Exponents, Any]:
        """Return the coefficients of E[mu], which is x1 ... xr times E[mu - (1, ..., 1)]."""
        low = min(mu)
        base = tuple(x - low for x in mu)
        if base not in self._coefficients:
            if isinstance(self.base_ring(), FLOATING_POINT):
                terms = rounded_coefficients(self._values, base)
            else:
                terms = self._action.coefficients(eigenfunction(self._action, base, self._known))
            self._coefficients[base] = terms | {base: self.base_ring().one()}
        return {tuple(x + low for x in nu): c for nu, c in self._coefficients[base].items()}

    @_bounded_exponents()
    def __getitem__(self, mu: Any) -> Any:
        return conversion.laurent_polynomial(self._ring, self._eigenfunction(self._weight(mu)))

    @_bounded_exponents()
    def permuted_basement(self, mu: Any, w: Any) -> Any:
        r"""Return `T_w E_\mu`, scaled so that `x^{w \mu}` has coefficient 1.

        For `n = 1` it is a multiple of Sage's ``ns_macdonald.E(mu, pi=w)``.

        INPUT:

        - ``mu`` -- a weight
        - ``w`` -- a permutation, a word or ``"w0"``; it moves `\mu_i` to the place `w(i)`

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticMacdonaldPolynomials(3, 2).permuted_basement((0, 1, 0), "w0")
            x2 + (((1 - v)*q^2)/(g1*q^2 + 1))*x3
        """
        T, weight = self.operators(), self._weight(mu)
        word = inputs.weyl_word(T.datum, w)
        if isinstance(self.base_ring(), FLOATING_POINT):
            terms = rounded_coefficients(self._values, weight, word)
        else:
            f = self._action.polynomial(self._eigenfunction(weight))
            terms = self._action.coefficients(permute_basement(self._action, f, weight, word))
        terms[coxeter.act(T.datum, word, weight)] = self.base_ring().one()
        return conversion.laurent_polynomial(self._ring, terms)

    @cached_method
    def operators(self) -> MacdonaldOperators:
        """Return the operators :meth:`T` as objects that compose, add and invert.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: E = MetaplecticMacdonaldPolynomials(3, 2); T = E.operators(); f = E[0, 1, 0]
            sage: (T[1] * T[2])(f) == E.T(1, E.T(2, f)), (T[1]^-1)(E.T(1, f)) == f
            (True, True)
        """
        return MacdonaldOperators(self)

    @_bounded_exponents()
    def expand(self, f: Any) -> dict[Exponents, Any]:
        """Return the non-zero coefficients ``{mu: c}`` with which f is the sum of ``c * E[mu]``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: E = MetaplecticMacdonaldPolynomials(2, 2); x1, x2 = E.laurent_ring().gens()
            sage: E.expand(x2)
            {(0, 1): 1, (1, 0): (-1 + v)/(g1*q^2 - g1)}
        """
        rest, result = self._terms(f), {}
        while rest:
            mu = max(rest, key=_height)
            if not rest[mu].is_zero():
                result[mu] = rest[mu]
                for nu, c in self._eigenfunction(mu).items():
                    rest[nu] = rest.get(nu, 0) - result[mu] * c
            del rest[mu]
        return result

    @_bounded_exponents()
    def T(self, i: Any, f: Any) -> Any:
        r"""Return `T_i f`, for `0 < i < r`. It satisfies `(T_i - v)(T_i + 1) = 0`.

        With `s = \mu_i - \mu_{i+1}`,

        .. MATH::

            T_i x^\mu = (v - 1) \frac{1 - x^{-n \lfloor s/n \rfloor \alpha_i}}{1 - x^{n \alpha_i}}
            x^\mu - g(-s) x^{s_i \mu}.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: E = MetaplecticMacdonaldPolynomials(2, 3); x1, x2 = E.laurent_ring().gens()
            sage: E.T(1, x1)
            (-g2)*x2
        """
        i = arguments.integer(i, "i", 1, self._r - 1)
        return self._result(self._action.hecke(self._operand(f), i))

    @_bounded_exponents()
    def omega(self, f: Any) -> Any:
        r"""Return `\omega f = f(x_2, \ldots, x_r, q^{-n} x_1)`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: E = MetaplecticMacdonaldPolynomials(2, 3); x1, x2 = E.laurent_ring().gens()
            sage: E.omega(x1 + 1 / x2)
            x2 + q^3*x1^-1
        """
        return self._result(self._action.omega(self._operand(f)))

    @_bounded_exponents()
    def Y(self, i: Any, f: Any) -> Any:
        r"""Return `Y_i f = v^{i-1} T_{i-1}^{-1} \cdots T_1^{-1} \omega T_{r-1} \cdots T_i f`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: E = MetaplecticMacdonaldPolynomials(3, 2)
            sage: [E.Y(i, 1) for i in (1, 2, 3)]
            [v^2, v, 1]
        """
        i = arguments.integer(i, "i", 1, self._r)
        return self._result(self._action.cherednik(self._operand(f), i, self._r))

    def eigenvalues(self, mu: Any) -> tuple[Any, ...]:
        r"""Return the eigenvalues of `Y_1, \ldots, Y_r` on `E_\mu`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticMacdonaldPolynomials(3, 3).eigenvalues((0, 1, 0))
            (-v*g1, g2^2/q^3, -g1)
        """
        weight = self._weight(mu)
        return tuple(self._action.eigenvalue(weight, i) for i in range(1, self._r + 1))

    def specialize(
        self, f: Any, q: Any = None, v: Any = None, g: Any = None, residue_field: Any = None
    ) -> Any:
        """Return a polynomial of the generic family with values for any of its parameters.

        This reaches values at which the recursion cannot run, such as q = 0.

        INPUT:

        - ``f`` -- an element of :meth:`laurent_ring`
        - ``q``, ``v``, ``g``, ``residue_field`` -- as for the family, but q and v may be zero

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: E = MetaplecticMacdonaldPolynomials(3, 1)
            sage: E.specialize(E[0, 1, 0], q=0, v=0)
            x1 + x2
        """
        if self is not MetaplecticMacdonaldPolynomials(self._r, self._action.n):
            raise ValueError("this family has values already; specialize from the one without")
        return self._ring(self._terms(f)).specialize(q, v, g, residue_field)

    def _rigorous(self) -> Any:
        """Return a family in which identities can be checked: balls replace floating point."""
        if not isinstance(self.base_ring(), FLOATING_POINT):
            return self
        _, q, v, g = self._values.in_balls(4 * self.base_ring().precision())
        return MetaplecticMacdonaldPolynomials(self._r, len(g), q, v, dict(enumerate(g)))

    def _test_hecke_relations(self, **options: Any) -> None:
        """Check the quadratic and braid relations, and that omega shifts the T_i."""
        tester, E = self._tester(**options), self._rigorous()
        T = E.operators()
        T._test_quadratic_relations()
        T._test_braid_relations()
        for f in T.samples():
            for i in range(2, self._r):
                holds = T.agree(E.omega(T[i - 1](f)), T[i](E.omega(f)))
                tester.assertTrue(holds, f"omega does not shift T_{i - 1} on {f}")

    def _test_commutation(self, **options: Any) -> None:
        """Check that the Y_i commute."""
        tester, E = self._tester(**options), self._rigorous()
        T = E.operators()
        for f in T.samples():
            for i, j in tester.some_elements(combinations(range(1, self._r + 1), 2)):
                statement = f"Y_{i} and Y_{j} do not commute on {f}"
                tester.assertTrue(T.agree(E.Y(i, E.Y(j, f)), E.Y(j, E.Y(i, f))), statement)

    def _test_eigenfunctions(self, **options: Any) -> None:
        """Check that E[mu] is an eigenfunction of each Y_i."""
        tester, E = self._tester(**options), self._rigorous()
        for mu in some_weights(self._r, self._action.n):
            for i, eigenvalue in enumerate(E.eigenvalues(mu), 1):
                statement = f"E{list(mu)} is no eigenfunction of Y_{i}"
                tester.assertTrue(E.operators().agree(E.Y(i, E[mu]), eigenvalue * E[mu]), statement)
