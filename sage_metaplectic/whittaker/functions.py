"""Iwahori, parahoric and spherical Whittaker functions."""

from __future__ import annotations

import pickle
from collections.abc import Iterable
from concurrent.futures import Executor
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from sage.structure.element import RingElement
from sage.structure.sage_object import SageObject

from ..hecke.expansion import Formula
from ..hecke.plans import whittaker_plan
from ..hecke.routes import parts_at
from ..kernel import Congruences, Exponents, Reflection, Space, Terms
from ..rings import from_terms
from ..rings.point import Point
from ..roots import coxeter, inputs
from ..roots.cover_datum import CoverDatum, congruences, reflections
from ..roots.coxeter import Word
from ..roots.functional import WhittakerFunctional, lifted_coordinates
from ..roots.functionals import select_functional
from ..roots.root_datum import RootDatum
from ..support import arguments
from ..support.parallel import parallel_map
from ..support.persistence import Saved, restores, saved_as
from ..support.tables import ValueTable
from ..support.threads import in_main_thread
from .group.double_cosets import is_group_element, reduction
from .vector import WhittakerVector
from .vectors import WhittakerVectors

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics


class _Recipe(NamedTuple):
    """A Whittaker function in plain integers, which any thread or process can expand."""

    datum: RootDatum
    space: Space
    reflections: dict[int, Reflection]
    congruences: Congruences
    w: Word
    J: Word
    target: Exponents | None

    def formula(self, la: Exponents, w_prime: Word) -> Formula | None:
        """Return the formula for a value, or ``None`` where the function vanishes."""
        if not coxeter.is_almost_dominant(self.datum, la, w_prime):
            return None
        plan = whittaker_plan(self.datum, self.w, self.J, w_prime)
        return Formula(self.space, self.reflections, self.congruences, plan, la, self.target)

    def terms(self, la: Exponents, w_prime: Word) -> Terms:
        """Return the expanded value."""
        formula = self.formula(la, w_prime)
        return {} if formula is None else formula.expanded()

    def encoded(self, la: Exponents, w_prime: Word) -> tuple[object, ...]:
        """Return the expanded value as plain data."""
        return self.space.encode(self.terms(la, w_prime))

    def value_at(self, la: Exponents, w_prime: Word, point: Point) -> RingElement:
        """Return the specialized value."""
        formula = self.formula(la, w_prime)
        return point(point.source.zero()) if formula is None else parts_at(formula, point)[0]

    def pickled_value(self, la: Exponents, w_prime: Word, point: bytes) -> bytes | Exponents:
        """Return the value at a point; or in a thread, which cannot use PARI, hand ``la`` back."""
        if not in_main_thread():
            return la
        source, values = pickle.loads(point)
        return pickle.dumps(self.value_at(la, w_prime, Point(source, at=values)))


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

    def __init__(
        self, cover: CoverDatum, w: Word, J: Word, functional: WhittakerFunctional | None
    ) -> None:
        self._cover, self._functional, self._ring = cover, functional, cover.laurent_ring()
        target = None if functional is None else tuple(-x for x in lifted_coordinates(functional))
        data = self._ring.term_space, reflections(cover), congruences(cover)
        self._recipe = _Recipe(cover.root_datum(), *data, w, J, target)

    def _key(self) -> tuple[object, ...]:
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

    def cover(self) -> CoverDatum:
        """Return the cover on which the function lives.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("Sp4", 3).spherical_whittaker_function().cover()
            3-fold metaplectic cover of Sp4
        """
        return self._cover

    def _argument(
        self, la: Any, w_prime: Any, z: Any, v: Any, g: Any, residue_field: Any
    ) -> tuple[Exponents, Word, Point | None, RingElement | None]:
        """Return la, w' and the point of a call; and for an element of the group, its phase."""
        if not is_group_element(la):
            datum, point = self._recipe.datum, self._point(z, v, g, residue_field)
            return (
                inputs.weight(datum, la),
                inputs.weyl_word(datum, w_prime, "w_prime"),
                point,
                None,
            )
        if any(x is not None for x in (w_prime, v, g)):
            raise TypeError("a matrix determines w_prime, v and g; give only z= or residue_field=")
        x = reduction(self._cover, la, residue_field)
        return x.la, x.w, self._point(z, None, None, x.residue_field), x.phase

    def _point(self, *values: Any) -> Point | None:
        """Read z, v, g and the residue field; ``None`` if none of them is given."""
        if all(x is None for x in values):
            return None
        point = Point(self._ring, *values)
        point.require_torus()
        return point

    def __call__(
        self,
        la: Any,
        w_prime: Any = None,
        z: Any = None,
        v: Any = None,
        g: Any = None,
        residue_field: Any = None,
    ) -> RingElement:
        r"""Return the value at `\varpi^{-\lambda} w'`, which is 0 unless ``la`` is almost dominant.

        INPUT:

        - ``la`` -- a weight; or for `GL_r` an element of ``over(q)``, or a matrix over
          `\mathbf{F}_q(t)`, which stands for its lift
        - ``w_prime`` -- an element of the Weyl group; by default the identity
        - ``z``, ``v``, ``g``, ``residue_field`` -- as in ``specialize``

        When ``z`` is given the polynomial is expanded only if that is faster, so the cost has a
        bound that hardly depends on ``la``. Floating-point results are right to their last
        digit, and balls enclose the value, also where `z^{n_\alpha \alpha} = 1`.

        The value at `\zeta u t^{-\lambda} w' j` is `\zeta \psi(u)` times that at
        `t^{-\lambda} w'`, with true Gauss sums. The paper's normalization includes the factor
        `q^{\langle \lambda, \rho \rangle}`: divide by it for a function in the Whittaker model.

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
        la, word, point, phase = self._argument(la, w_prime, z, v, g, residue_field)
        if point is None:
            return from_terms(self._ring, self._recipe.terms(la, word))
        value = self._recipe.value_at(la, word, point)
        return value if phase is None else value * phase

    def components(
        self,
        la: Any,
        w_prime: Any = None,
        z: Any = None,
        v: Any = None,
        g: Any = None,
        residue_field: Any = None,
    ) -> WhittakerVector:
        """Return the sparse vector of the values for all functionals.

        It is the whole vector, also for a function that was made for one functional. The
        arguments are those of a call of the function.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = MetaplecticCover("GL3", 3).whittaker_function([1, 2])
            sage: phi.components((2, 1, 0))
            {mu=(2, 0, -2), theta=(0, 1, 2): v*z1^-2*z2^3*z3^2,
             mu=(1, 1, -2), theta=(1, 0, 2): (1 - v)*g1*z1^-1*z2^2*z3^2}
            sage: phi.components((2, 1, 0), z=(2, 1, 1), v=1/7, g={1: 3})
            {mu=(2, 0, -2), theta=(0, 1, 2): 1/28,
             mu=(1, 1, -2), theta=(1, 0, 2): 9/7}
        """
        la, word, point, phase = self._argument(la, w_prime, z, v, g, residue_field)
        formula, vectors = self._recipe.formula(la, word), WhittakerVectors(self._cover)
        if formula is not None:
            formula = formula._replace(target=None, by_coset=True)
        if point is None:
            return vectors(from_terms(self._ring, {} if formula is None else formula.expanded()))
        parts = {} if formula is None else parts_at(formula, point)
        if phase is not None:
            parts = {k: x * phase for k, x in parts.items()}
        return vectors._at_point(point, {vectors.functional(k): x for k, x in parts.items()})

    def table(
        self,
        weights: Iterable[Any],
        executor: Executor | None = None,
        w_prime: Any = None,
        z: Any = None,
        v: Any = None,
        g: Any = None,
        residue_field: Any = None,
    ) -> dict[Exponents, RingElement]:
        """Return the dictionary of the values at some weights.

        INPUT:

        - ``weights`` -- a collection of weights
        - ``executor`` -- any ``concurrent.futures`` executor, such as :func:`process_pool` or
          Dask's ``client.get_executor()``. With all of ``z``, only a pool of processes shares
          the work.
        - ``w_prime``, ``z``, ``v``, ``g``, ``residue_field`` -- as in a call of the function

        Its ``latex`` is a ``tabular`` for a paper, with long values broken into lines.
        After an interrupt or a failure, :func:`partial_results` has the values that were finished.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = MetaplecticCover("SL2", 2).spherical_whittaker_function()
            sage: phi.table([[0], [1]])
            {(0,): 1 + g1*z1^-1, (1,): z1 + (1 - v)*z1^-1 + g1*z1^-2}
            sage: phi.table([[0], [1]], z=[2], g={1: 4})
            {(0,): 3, (1,): -9/2}
        """
        recipe, ring, point = self._recipe, self._ring, self._point(z, v, g, residue_field)
        word = inputs.weyl_word(recipe.datum, w_prime, "w_prime")
        listed = arguments.collection(weights, "weights")
        keys = (inputs.weight(recipe.datum, la, "each of the weights") for la in listed)
        cases = {la: (la, word) for la in keys}

        def value(f: Terms) -> RingElement:
            return from_terms(ring, f) if point is None else point(from_terms(ring, f))

        def decoded(data: tuple[object, ...]) -> RingElement:
            return value(recipe.space.decode(data))

        argument = r"\varpi^{-\lambda} w'" if word else r"\varpi^{-\lambda}"
        gather = partial(ValueTable, headings=(r"\lambda", rf"\phi({argument})"))
        run = partial(parallel_map, "values", executor=executor, gather=gather)
        if point is None or not point.has_z:
            if executor is None:
                return run(recipe.terms, cases, value)
            return run(recipe.encoded, cases, decoded)
        if executor is None:
            return run(partial(recipe.value_at, point=point), cases, lambda x: x)

        def finish(x: bytes | Exponents) -> RingElement:
            return pickle.loads(x) if isinstance(x, bytes) else recipe.value_at(x, word, point)

        data = pickle.dumps((ring, point.given))
        return run(recipe.pickled_value, {la: (la, word, data) for la in cases}, finish)

    def plot(self, la: Any, w_prime: Any = None, **options: Any) -> Graphics:
        """Plot the support of a value on the weight lattice, colored by functional, in rank 2.

        INPUT:

        - ``la``, ``w_prime`` -- as in a call of the function
        - ``options`` -- those of Sage's ``show``, such as ``figsize``

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("G2", 2).spherical_whittaker_function().plot((2, 3))
            Graphics object consisting of ... graphics primitives
        """
        from ..drawing.support import plot_support

        vector = WhittakerVectors(self._cover)(self(la, w_prime))
        supports: dict[object, list[Exponents]] = {
            functional: value.support() for functional, value in vector
        }
        return plot_support(supports, self._recipe.datum, **options)


def whittaker_function(
    cover: CoverDatum, J: Any, w: Any = None, theta: Any = None, functional: Any = None
) -> WhittakerFunction:
    """Read the arguments of a parahoric Whittaker function, and return it."""
    datum = cover.root_datum()
    nodes, word = inputs.nodes(datum, J), inputs.weyl_word(datum, w)
    if nodes:
        word = coxeter.reduced(datum, word + coxeter.peel(datum, word, [nodes])[0])
    selected = select_functional(cover.whittaker_functionals(), theta, functional)
    return WhittakerFunction(cover, word, nodes, selected)


@restores("WhittakerFunction")
def _restore(
    cover: CoverDatum, J: Word, w: Word, functional: WhittakerFunctional | None
) -> WhittakerFunction:
    """Rebuild a saved function."""
    return whittaker_function(cover, J, w, functional=functional)
