"""Iwahori, parahoric and spherical Whittaker functions."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any

from sage.categories.fields import Fields
from sage.structure.sage_object import SageObject

from ..kernel import Congruences, Exponents, Reflection, Space, Terms
from ..rings.parameters import ENCLOSURES, FLOATING_POINT, into, is_rounded
from ..rings.points import PointValues
from ..roots import coxeter, inputs
from ..roots.coxeter import Word
from ..roots.root_datum import RootDatum
from ..support import arguments
from ..support.persistence import Saved, restores, saved_as
from ..support.sweep import sweep
from .operators.expansion import Coset, expand
from .operators.numerical import numerical_value
from .operators.plans import whittaker_plan
from .operators.point_values import exact_value
from .operators.recursion import Recursion

if TYPE_CHECKING:
    from .cover import MetaplecticCover


class _Recipe:
    """A Whittaker function in plain integers, which any thread or process can evaluate."""

    def __init__(
        self, cover: MetaplecticCover, w: Word, J: Word, coset_weight: Exponents | None
    ) -> None:
        self.datum: RootDatum = cover.root_datum()
        self.space: Space = cover.laurent_ring().term_space
        self.reflections: dict[int, Reflection] = cover.kernel_reflections()
        self.congruences: Congruences = cover.congruences()
        self.w, self.J, self.coset_weight = w, J, coset_weight

    def terms(self, la: Exponents, w_prime: Word) -> Terms:
        """Return the expanded value."""
        if not coxeter.is_almost_dominant(self.datum, la, w_prime):
            return {}
        coset = None if self.coset_weight is None else Coset(self.congruences, self.coset_weight)
        plan = whittaker_plan(self.datum, self.w, self.J, w_prime)
        return expand(self.space, self.reflections, plan, la, coset)

    def encoded(self, la: Exponents, w_prime: Word) -> tuple[Any, ...]:
        """Return the expanded value as plain data."""
        return self.space.encode(self.terms(la, w_prime))

    def recursion(self, la: Exponents, w_prime: Word) -> Recursion:
        """Return the recursion for values at points."""
        plan = whittaker_plan(self.datum, self.w, self.J, w_prime)
        return Recursion(self.reflections, self.congruences, plan, la, self.coset_weight)


class WhittakerFunction(SageObject):
    r"""A Whittaker function on a cover: for one functional, or the sum over all of them.

    For the Iwahori basis vector `\Phi_w`, and a `w'`-almost dominant weight `\lambda`,

    .. MATH:: \phi_w(z; \varpi^{-\lambda} w') = v^{\ell(w')} T_w T_{w'}^{-1} z^\lambda,

    and the functional `\mu` keeps the monomials `z^\nu` with `\nu + \mu \in \Lambda^{(n)}`.
    Parahoric and spherical functions are sums of these over a coset of `W_J`, and over `W`.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: G = MetaplecticCover("GL3", 3)
        sage: phi = G.whittaker_function([2, 3, 1], theta=(1, 0, 2)); phi
        Iwahori Whittaker function for w = s1*s2 and theta=(1, 0, 2)
        on the 3-fold metaplectic cover of GL3
        sage: phi((2, 1, 0))
        (1 - v)*g1*z1^-1*z2^2*z3^2
    """

    def __init__(self, cover: MetaplecticCover, w: Word, J: Word, functional: Any) -> None:
        self._cover, self._functional = cover, functional
        weight = (
            None if functional is None else tuple(-int(x) for x in functional.lifted_coordinates())
        )
        self._recipe = _Recipe(cover, w, J, weight)

    def _key(self) -> tuple[Any, ...]:
        """Return what determines the function."""
        return self._cover, self._recipe.J, self._recipe.w, self._functional

    def __reduce__(self) -> Saved:
        return saved_as("WhittakerFunction", *self._key())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, WhittakerFunction) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _repr_(self) -> str:
        J, w = self._recipe.J, "*".join(f"s{i}" for i in self._recipe.w) or "1"
        kind, data = ("Parahoric", [f"J = {list(J)}"]) if J else ("Iwahori", [])
        if J == self._recipe.datum.index_set():
            kind, data = "Spherical", []
        else:
            data.append(f"w = {w}")
        data.append("the sum of all functionals" if self._functional is None else self._functional)
        return f"{kind} Whittaker function for {' and '.join(map(str, data))} on the {self._cover}"

    def cover(self) -> MetaplecticCover:
        """Return the cover on which the function lives."""
        return self._cover

    def _argument(self, la: Any, w_prime: Any) -> tuple[Exponents, Word]:
        """Read a group element."""
        datum = self._recipe.datum
        return inputs.weight(datum, la), inputs.weyl_word(datum, w_prime, "w_prime")

    def __call__(
        self,
        la: Any,
        w_prime: Any = None,
        z: Any = None,
        v: Any = None,
        g: Any = None,
        residue_field: Any = None,
    ) -> Any:
        r"""Return the value at `\varpi^{-\lambda} w'`, which is 0 unless ``la`` is almost dominant.

        The other arguments are those of ``specialize``. When ``z`` is given the polynomial is
        not expanded, so the cost hardly depends on ``la``. Floating-point results are right to
        their last digit, and balls enclose the value, also where `z^{n_\alpha \alpha} = 1`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = MetaplecticCover("GL2", 3).spherical_whittaker_function()
            sage: phi((3, 0))
            z1^3 + (1 - v)*z2^3 + g2*z1^-1*z2^4
            sage: phi((3, 0), z=(1, 1), v=1/4, g={2: 1/2})
            9/4
            sage: phi((3 * 10^12, 0), z=(1, 1), v=1/4, g={2: 1/2})
            1500000000003/2
        """
        argument, ring = self._argument(la, w_prime), self._cover.laurent_ring()
        if z is None and v is None and g is None and residue_field is None:
            return ring.from_terms(self._recipe.terms(*argument))
        point = PointValues(ring, z, v, g, residue_field)
        if point.has_z and coxeter.is_almost_dominant(self._recipe.datum, *argument):
            value = self._at_point(self._recipe.recursion(*argument), point)
            if value is not None:
                return value
        return point.substitution(ring.from_terms(self._recipe.terms(*argument)))

    @staticmethod
    def _at_point(recursion: Recursion, point: PointValues) -> Any:
        """Return the value by the recursion, or ``None`` if the ring cannot divide as it must."""
        g = {a: point.g(a) for a in recursion.gauss_arguments()}
        if isinstance(point.ring, FLOATING_POINT + ENCLOSURES):
            return numerical_value(recursion, point.ring, point.z, point.v, g)
        if any(map(is_rounded, point.substitution.values.values())):
            return None  # rounding among symbols; the expanded value has no pole to lose digits at
        try:
            return point.settle(into(point.ring, exact_value(recursion, point.z, point.v, g)))
        except (ArithmeticError, NotImplementedError, TypeError, ValueError):
            if point.ring in Fields():
                raise
            return None

    def components(self, la: Any, w_prime: Any = None) -> Any:
        """Return the sparse vector of the values for all functionals.

        It is the whole vector, also for a function that was made for one functional.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL3", 3).whittaker_function([1, 2]).components((2, 1, 0))
            {mu=(2, 0, -2), theta=(0, 1, 2): v*z1^-2*z2^3*z3^2,
             mu=(1, 1, -2), theta=(1, 0, 2): (1 - v)*g1*z1^-1*z2^2*z3^2}
        """
        total = WhittakerFunction(self._cover, self._recipe.w, self._recipe.J, None)
        return self._cover.whittaker_vectors()(total(la, w_prime))

    def table(
        self, weights: Iterable[Any], executor: Executor | None = None, w_prime: Any = None
    ) -> dict[Exponents, Any]:
        """Return the dictionary of the values at some weights.

        ``executor`` is any ``concurrent.futures`` executor, such as a process pool or Dask's
        ``client.get_executor()``. After an interrupt or a failure, :func:`partial_results` has
        the values that were finished.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = MetaplecticCover("SL2", 2).spherical_whittaker_function()
            sage: phi.table([[0], [1]])
            {(0,): 1 + g1*z1^-1, (1,): z1 + (1 - v)*z1^-1 + g1*z1^-2}
        """
        recipe, ring = self._recipe, self._cover.laurent_ring()
        word = inputs.weyl_word(recipe.datum, w_prime, "w_prime")
        listed = arguments.collection(weights, "weights")
        keys = (inputs.weight(recipe.datum, la, "each of the weights") for la in listed)
        cases = {la: (la, word) for la in keys}
        if executor is None:
            return sweep("values", recipe.terms, cases, ring.from_terms)

        def finish(data: Any) -> Any:
            return ring.from_terms(recipe.space.decode(data))

        return sweep("values", recipe.encoded, cases, finish, executor)

    def plot(self, la: Any, w_prime: Any = None, **options: Any) -> Any:
        """Plot the support of a value on the weight lattice, colored by functional, in rank 2.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("G2", 2).spherical_whittaker_function().plot((2, 3))
            Graphics object consisting of ... graphics primitives
        """
        from ..drawing.support import plot_support

        vector = self._cover.whittaker_vectors()(self(la, w_prime))
        supports = {functional: value.support() for functional, value in vector}
        return plot_support(supports, self._recipe.datum, **options)


@restores("WhittakerFunction")
def _restore(cover: MetaplecticCover, J: Word, w: Word, functional: Any) -> WhittakerFunction:
    """Rebuild a saved function."""
    return cover.parahoric_whittaker_function(J, w, functional=functional)
