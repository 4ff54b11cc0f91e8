"""The exceptional characters of a cover, whose principal series have the theta representations."""

from __future__ import annotations

from functools import cached_property, lru_cache
from itertools import product
from math import gcd, lcm, prod
from typing import Any

from sage.arith.misc import euler_phi
from sage.matrix.special import diagonal_matrix
from sage.modules.free_module_element import vector
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement, Vector
from sage.structure.sage_object import SageObject
from sage.structure.unique_representation import UniqueRepresentation

from ...kernel import sizes
from ...kernel.plain import collect
from ...rings import from_terms, plain_terms
from ...rings.character_sums import MAX_CYCLOTOMIC_DEGREE
from ...rings.family import member
from ...rings.fraction_field import ThetaField
from ...rings.residue_field import gauss_sum_values, read_residue_field, require_degree
from ...rings.signature import Signature
from ...roots import inputs
from ...roots.cover_datum import CoverDatum
from ...roots.functionals import read_functional, select_functional
from ...roots.hermite import hermite_basis
from ...support import arguments
from ...support.limits import require_memory
from ...support.persistence import Saved, restores, saved_as
from ...support.threads import require_main_thread
from .dimensions import Counting, torsion
from .theta_values import ThetaPolynomials


@lru_cache(maxsize=16)
def _all_turns(cover: CoverDatum) -> list[tuple[int, ...]]:
    """Return a central element of the dual group in each component of the center.

    It is exp(2 pi i b), and is given by the integer values of b on the n_i alpha_i. These matter
    modulo those of the integral b. The order is that of saved characters, and must stay.
    """
    orders = hermite_basis(cover.dual_group().root_matrix().T).diagonal()
    count = int(prod(orders))
    require_memory(count * sizes.EXCEPTIONAL_CHARACTER, f"A list of {count} exceptional characters")
    return list(product(*map(range, orders)))


def exceptional_characters(cover: CoverDatum) -> list[ExceptionalCharacter]:
    """Return one exceptional character for each component of the dual group's center."""
    return [ExceptionalCharacter(cover, k) for k in range(len(_all_turns(cover)))]


@restores("ExceptionalCharacter")
class ExceptionalCharacter(UniqueRepresentation, SageObject):
    r"""An unramified character whose principal series has a theta representation.

    That series has one irreducible constituent for each set `S` of nodes. The theta
    representation belongs to all the nodes. The Whittaker functions use the contragredient, so
    theta's values lie at a point with `z^{n_i \alpha_i} = v`, and the scattering matrices that
    cut out the constituents at its inverse.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: characters = MetaplecticCover("SL3", 3).exceptional_characters(); characters[1]
        Exceptional character 1 of the 3-fold metaplectic cover of SL3
        sage: [chi.whittaker_dimension() for chi in characters]
        [1, 0, 0]
    """

    def __init__(self, cover: CoverDatum, number: int) -> None:
        self._cover, self._datum, turns = cover, cover.root_datum(), _all_turns(cover)
        self._number = arguments.integer(number, "the character's number", 0, len(turns) - 1)
        self._turns = dict(enumerate(turns[self._number], 1))

    def __reduce__(self) -> Saved:
        return saved_as("ExceptionalCharacter", self._cover, self._number)

    def _repr_(self) -> str:
        return f"Exceptional character {self._number} of the {self._cover}"

    def _latex_(self) -> str:
        return rf"\chi_{{{self._number}}}"

    def cover(self) -> CoverDatum:
        """Return the cover.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("G2", 7).exceptional_characters()[0].cover()
            7-fold metaplectic cover of G2
        """
        return self._cover

    def whittaker_dimension(self, S: Any = None, orbit: Any = None) -> Integer:
        r"""Return the dimension of the space of Whittaker functionals of a constituent.

        It is the rank of ``scattering_matrix("w0")`` at the point `z'` with
        `z'^\lambda = z^{-w \lambda}`. Here `z` is :meth:`satake_parameters`, and `w` is any element
        whose left descents are the nodes outside `S`. The result is exact: orbits of functionals
        are counted, and no rank is computed.

        INPUT:

        - ``S`` -- a set of nodes; by default all, for the theta representation
        - ``orbit`` -- a functional or a weight, for the part of the dimension that comes from
          its orbit under the Weyl group

        ALGORITHM:

        No matrix is built. It is an alternating sum, over the sets of nodes that contain ``S``, of
        numbers of points in an alcove. So the cost doubles with each node outside ``S``, and hardly
        depends on `n`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: chi, = MetaplecticCover("GL3", 3).exceptional_characters()
            sage: [chi.whittaker_dimension(S) for S in ([1, 2], [1], [2], [])]
            [1, 8, 8, 10]
            sage: chi.whittaker_dimension([1], orbit=(0, 0, 0))
            2
            sage: MetaplecticCover("E8", 37).exceptional_characters()[0].whittaker_dimension()
            39
        """
        require_main_thread("A Whittaker dimension")
        nodes = self._datum.index_set() if S is None else inputs.nodes(self._datum, S, "S")
        if orbit is not None:
            orbit = read_functional(self._cover.whittaker_functionals(), orbit, "orbit")
        return ZZ(Counting(self._cover, self._turns).dimension(nodes, orbit))

    def _solve(self, values: list[int]) -> Vector:
        """Return a linear form with these values on the n_i alpha_i, and trailing zeros."""
        degrees = [self._cover.root_degree(i) for i in self._turns]
        roots = diagonal_matrix(QQ, degrees, sparse=False) * self._datum.root_matrix()
        return roots.solve_right(vector(QQ, values))

    @cached_property
    def _point(self) -> tuple[ThetaField, RingElement, list[list[int]]]:
        """The field, a root of unity, and the exponents of u and of that root in each z_i."""
        require_main_thread("The field of theta's values")
        n, turns = int(self._cover.degree()), list(self._turns.values())
        of_v, of_unity = self._solve([1] * len(turns)), self._solve(turns)
        index = lcm(int(of_v.denominator()), 2 - n % 2)
        # A prime that does not divide the order of the character needs no root of unity.
        factors = torsion(self._cover.dual_group().root_matrix().rows())
        least = lcm(*(m // gcd(m, vector(row) * vector(turns)) for m, row in factors))
        needless = ZZ(of_unity.denominator()).prime_to_m_part(least)
        order = of_unity.denominator() // needless
        of_unity *= needless * needless.inverse_mod(order)
        rows = [list(map(int, index * of_v)), list(map(int, order * of_unity))]
        if euler_phi(order) > MAX_CYCLOTOMIC_DEGREE:
            raise ValueError(
                f"exact values with a root of unity of order {order} are out of reach: its degree "
                f"ends at {MAX_CYCLOTOMIC_DEGREE}. Choose a smaller n."
            )
        numbers = CyclotomicField(order) if order > 2 else QQ
        ring = member(Signature(n, names=("u",), base=numbers, index=index))
        return ring.fraction_field(), numbers.gen() if order > 2 else QQ(-1) ** (order - 1), rows

    def value_field(self) -> ThetaField:
        """Return the field of the exact values, which has a root `u` of `v`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL3", 3).exceptional_characters()[1].value_field()
            Fractions of the Gauss sums of degree 3 with u^3 = v, over Cyclotomic Field of order 3
            and degree 2
        """
        return self._point[0]

    def _evaluate(self, f: RingElement, residue_field: Any) -> RingElement:
        """Return the value of a Laurent polynomial at the Satake parameters."""
        field, zeta, rows = self._point
        order, terms = zeta.multiplicative_order(), plain_terms(f.map_exponents(rows)).items()
        image = collect(
            (((k,), gauss, power), c * zeta ** (j % order)) for ((k, j), gauss, power), c in terms
        )
        value = field(from_terms(field.ring(), field.term_space.normalized(image)))
        return value if residue_field is None else value.specialize(residue_field=residue_field)

    def satake_parameters(self, residue_field: Any = None) -> tuple[RingElement, ...]:
        r"""Return the point `z` of theta's values, at which `z^{n_i \alpha_i} = v`.

        Its entries lie in :meth:`value_field`. For `GL_r` the last power of `u` is 1.

        INPUT:

        - ``residue_field`` -- `q`, ``GF(q)`` or a :class:`ResidueField`, for numbers. Any `q`
          will do: for one that Whittaker values do not accept, `u` is the positive root of `1/q`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: chi, = MetaplecticCover("GL3", 3).exceptional_characters()
            sage: chi.satake_parameters(), chi.satake_parameters(residue_field=64)
            ((u^2, u, 1), (1/16, 1/4, 1))
        """
        field, zeta, rows = self._point
        if residue_field is not None:
            try:
                require_degree(read_residue_field(residue_field), self._cover.degree())
            except ValueError:
                v, _ = gauss_sum_values(residue_field, 1)
                numbers = QQbar if v.parent().is_exact() else v.parent()
                u = numbers(v) ** QQ((1, field.signature.index))
                return tuple(u**k * numbers(zeta) ** j for k, j in zip(*rows, strict=True))
        return tuple(self._evaluate(z, residue_field) for z in self._cover.laurent_ring().gens())

    @cached_property
    def _polynomials(self) -> ThetaPolynomials:
        """What gives the values."""
        return ThetaPolynomials(self._cover)

    def theta_value(
        self, la: Any, functional: Any = None, residue_field: Any = None, theta: Any = None
    ) -> RingElement:
        r"""Return the spherical Whittaker value at `\varpi^{-\lambda}` and the Satake parameters.

        These are the coefficients of metaplectic theta functions at powers of a prime. They are
        not normalized, and vanish unless `\lambda` is dominant. The cost hardly depends on ``la``.

        INPUT:

        - ``la`` -- a weight
        - ``functional``, ``theta`` -- one functional, as for ``whittaker_function``. By default
          the value is summed over all, which takes a term for each element of the Weyl group.
        - ``residue_field`` -- `q`, ``GF(q)`` or a :class:`ResidueField`, for a number in ``QQbar``
          or in floating point. By default the value lies in :meth:`value_field`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: chi, = MetaplecticCover("GL2", 3).exceptional_characters()
            sage: [chi.theta_value((k, 0), functional=(-k, 0)) for k in range(5)]
            [1, u, 0, 1, u]
            sage: chi.theta_value((1, 0)) / chi.theta_value((0, 0))
            g1*u^-1
            sage: chi.theta_value((1, 0), residue_field=ResidueField(7, precision=20))
            1.1705 - 0.32113*I
        """
        require_main_thread("A value of theta")
        weight = inputs.weight(self._datum, la)
        selected = select_functional(self._cover.whittaker_functionals(), theta, functional)
        return self._evaluate(self._polynomials(weight, selected), residue_field)
