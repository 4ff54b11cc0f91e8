"""Iwahori, parahoric and spherical Whittaker functions."""

from __future__ import annotations

import pickle
from collections.abc import Iterable
from concurrent.futures import Executor
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject
from sage.structure.unique_representation import UniqueRepresentation

from ..hecke.expansion import Formula
from ..hecke.plans import whittaker_plan
from ..hecke.routes import parts_at
from ..kernel import Exponents
from ..rings import from_terms
from ..rings.point import Point
from ..rings.scalars import common_ring
from ..roots import coxeter, inputs
from ..roots.cover_datum import CoverDatum, congruences, reflections
from ..roots.coxeter import Word
from ..roots.functional import WhittakerFunctional, lifted_coordinates
from ..roots.functionals import select_functional
from ..support import arguments
from ..support.parallel import parallel_map
from ..support.persistence import Saved, restores, saved_as
from ..support.tables import ValueTable
from ..support.threads import in_main_thread
from .group.covering_group import is_group_element, reduction
from .vectors import WhittakerVector, WhittakerVectors

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics


_identity = lru_cache(maxsize=64)(Point)


def _point(ring: Parent, *values: Any) -> Point:
    """Read z, v, g and the residue field."""
    if all(x is None for x in values):
        return _identity(ring)
    point = Point(ring, *values)
    point.require_torus()
    return point


def _parts(formula: Formula | None, point: Point) -> dict[int, RingElement]:
    """Return the parts of a value by their cosets. Without a formula the value is 0."""
    parts = {} if formula is None else parts_at(formula, point)
    return parts or {0: point(point.source.zero())}


def _portable_value(formula: Formula | None, point: bytes | None) -> object:
    """Return for another process the value at a point, or without one its terms.

    A thread cannot use PARI, and so hands the formula for a value at a point back.
    """
    if formula is not None and point is None:
        return formula.space.encode(formula.expanded())
    if point is None or not in_main_thread():
        return formula
    source, values = pickle.loads(point)
    return pickle.dumps(_parts(formula, Point(source, at=values))[0])


class WhittakerFunction(UniqueRepresentation, SageObject):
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
        self._cover, self._w, self._J, self._functional = cover, w, J, functional
        self._datum, self._ring = cover.root_datum(), cover.laurent_ring()

    def __reduce__(self) -> Saved:
        return saved_as("WhittakerFunction", self._cover, self._J, self._w, self._functional)

    def _repr_(self) -> str:
        J, w = self._J, "*".join(f"s{i}" for i in self._w) or "1"
        kind, data = "Iwahori", [f"w = {w}"]
        if J == self._datum.index_set():
            kind, data = "Spherical", []
        elif J:
            kind, data = "Parahoric", [f"J = {list(J)}", *data]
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

    def _formula(self, la: Exponents, w_prime: Word, by_coset: bool = False) -> Formula | None:
        """Return the formula for a value or for all its components; ``None`` where it vanishes."""
        if not coxeter.is_almost_dominant(self._datum, la, w_prime):
            return None
        target = None
        if self._functional is not None and not by_coset:
            target = tuple(-x for x in lifted_coordinates(self._functional))
        plan = whittaker_plan(self._datum, self._w, self._J, w_prime)
        simple, lattice = reflections(self._cover), congruences(self._cover)
        return Formula(self._ring.term_space, simple, plan, la, lattice, target, by_coset)

    def _values(
        self, by_coset: bool, la: Any, w_prime: Any, z: Any, v: Any, g: Any, residue_field: Any
    ) -> dict[int, RingElement]:
        """Read the arguments of a call, and return the parts of the value."""
        if not is_group_element(la):
            point, la = _point(self._ring, z, v, g, residue_field), inputs.weight(self._datum, la)
            word = inputs.weyl_word(self._datum, w_prime, "w_prime")
            return _parts(self._formula(la, word, by_coset), point)
        if any(x is not None for x in (w_prime, v, g)):
            raise TypeError("a matrix determines w_prime, v and g; give only z= or residue_field=")
        la, word, phase, field = reduction(self._cover, la, residue_field)
        parts = _parts(self._formula(la, word, by_coset), _point(self._ring, z, None, None, field))
        return {k: x * phase for k, x in parts.items()}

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
        return self._values(False, la, w_prime, z, v, g, residue_field)[0]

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

        It is the whole vector, also for a function that was made for one functional.

        INPUT:

        - ``la``, ``w_prime``, ``z``, ``v``, ``g``, ``residue_field`` -- as in a call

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
        parts = self._values(True, la, w_prime, z, v, g, residue_field)
        return WhittakerVectors(self._cover)._over(common_ring(parts.values()))._from_cosets(parts)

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
        ring, point = self._ring, _point(self._ring, z, v, g, residue_field)
        word = inputs.weyl_word(self._datum, w_prime, "w_prime")
        listed = arguments.collection(weights, "weights")
        keys = (inputs.weight(self._datum, la, "each of the weights") for la in listed)
        cases = {la: [self._formula(la, word)] for la in keys}

        def finish(x: Formula | bytes | tuple[object, ...] | None) -> RingElement:
            if x is None or isinstance(x, Formula):
                return _parts(x, point)[0]
            if isinstance(x, bytes):
                return pickle.loads(x)
            return point(from_terms(ring, ring.term_space.decode(x)))

        argument = r"\varpi^{-\lambda} w'" if word else r"\varpi^{-\lambda}"
        gather = partial(ValueTable, headings=(r"\lambda", rf"\phi({argument})"))
        if executor is None:
            return parallel_map("values", lambda formula: formula, cases, finish, gather=gather)
        data = pickle.dumps((ring, point.given)) if point.has_z else None
        task = partial(_portable_value, point=data)
        return parallel_map("values", task, cases, finish, executor, gather)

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
        return plot_support({key: f.support() for key, f in vector}, self._datum, **options)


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
