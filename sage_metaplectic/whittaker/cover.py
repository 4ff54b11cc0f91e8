"""The metaplectic cover: the entry point to the representation theory."""

from __future__ import annotations

from typing import Any

from sage.structure.element import Element, Matrix, RingElement

from ..dirichlet.bases import multiple_dirichlet_series
from ..dirichlet.p_part import PPart, p_part, p_part_coefficient
from ..dirichlet.series import MultipleDirichletSeries
from ..hecke import rational
from ..macdonald.families import macdonald_polynomials
from ..macdonald.polynomials import MacdonaldPolynomials
from ..rings import GaussSumRing
from ..rings.point import Point
from ..roots import coxeter, inputs
from ..roots.cover_datum import CoverDatum, reflections
from ..support.persistence import Saved, restores, saved_as
from . import scattering
from .functions import WhittakerFunction, whittaker_function
from .group.covering_group import CoveringGroup
from .operators import DemazureWhittakerOperators, read_function
from .representations import dual_characters, exceptional, factors
from .representations.gelfand_graev import GelfandGraevModule
from .vectors import WhittakerVectors


@restores("MetaplecticCover")
class MetaplecticCover(CoverDatum):
    """The `n`-fold metaplectic cover of a split reductive `p`-adic group.

    INPUT:

    - ``group`` -- the `p`-adic group, never its dual: a name such as ``"GL4"``, ``"Sp4"``,
      ``"SO5"``, ``"PGL3"`` or ``"E6"``, a Cartan type, or a :class:`RootDatum`
    - ``n`` -- the degree, a positive integer
    - ``form`` -- the Gram matrix of the bilinear form `B`, or an integer multiple of the default.
      The default is the identity for `GL_r`, and otherwise the least positive form.
    - ``isogeny`` -- ``"adjoint"``, for a Cartan type that is not to be simply connected

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: G = MetaplecticCover("Sp4", 2); G
        2-fold metaplectic cover of Sp4
        sage: G.dual_group().name(), G.whittaker_functionals().cardinality()
        ('Sp4', 1)
        sage: G.whittaker_function([1])((1, 0))
        (1 - v)*z2 - v*z1^-1*z2^2
    """

    def __init__(self, group: Any, n: Any, form: Any = None, isogeny: Any = None) -> None:
        super().__init__(group, n, form)  # ``__classcall__`` has normalized these

    def __reduce__(self) -> Saved:
        return saved_as("MetaplecticCover", *self._arguments())

    def over(self, q: Any) -> CoveringGroup:
        r"""Return the covering group over `\mathbf{F}_q((t))`, for `GL_r` with the paper's form.

        INPUT:

        - ``q`` -- the order of the residue field, ``GF(q)`` or a :class:`ResidueField`; it is even
          and 1 modulo `n`, or 1 modulo `2n`

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("GL2", 3); H = G.over(4); t = H.field().gen()
            sage: phi = G.spherical_whittaker_function()
            sage: phi(H([[1/t^3, 0], [1/t^4, 1]])) == phi((3, 0), residue_field=4)
            True
        """
        return CoveringGroup(self, q)

    def whittaker_vectors(self) -> WhittakerVectors:
        """Return the space of vectors of functions that are indexed by the functionals.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("SL2", 3); G.whittaker_vectors()(G.laurent_ring().gen())
            {mu=(2): z1}
        """
        return WhittakerVectors(self)

    def whittaker_function(
        self, w: Any = None, theta: Any = None, functional: Any = None
    ) -> WhittakerFunction:
        r"""Return the Iwahori Whittaker function `\phi_{\mu, w}`.

        INPUT:

        - ``w`` -- an element of the Weyl group, a word, a permutation or ``"w0"``; by default 1
        - ``theta`` -- for `GL_r`, the functional `\mu = \rho - \theta`
        - ``functional`` -- the weight `\mu`. With neither, this is the sum over all functionals.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = MetaplecticCover("GL3", 3).whittaker_function([2, 3, 1], theta=(1, 0, 2))
            sage: phi((2, 1, 0))
            (1 - v)*g1*z1^-1*z2^2*z3^2
        """
        return self.parahoric_whittaker_function((), w, theta, functional)

    def spherical_whittaker_function(
        self, theta: Any = None, functional: Any = None
    ) -> WhittakerFunction:
        """Return the spherical Whittaker function, the sum of the Iwahori ones over all w.

        INPUT:

        - ``theta``, ``functional`` -- as for :meth:`whittaker_function`

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 3).spherical_whittaker_function()((3, 0))
            z1^3 + (1 - v)*z2^3 + g2*z1^-1*z2^4
        """
        return self.parahoric_whittaker_function(self._datum.index_set(), None, theta, functional)

    def parahoric_whittaker_function(
        self, J: Any, w: Any = None, theta: Any = None, functional: Any = None
    ) -> WhittakerFunction:
        """Return the sum of the Iwahori Whittaker functions over the coset `w W_J`.

        INPUT:

        - ``J`` -- a set of nodes
        - ``w``, ``theta``, ``functional`` -- as for :meth:`whittaker_function`

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("GL3", 2); la = (2, 1, 0)
            sage: total = G.whittaker_function([2])(la) + G.whittaker_function([2, 1])(la)
            sage: G.parahoric_whittaker_function([1], [2])(la) == total
            True
        """
        return whittaker_function(self, J, w, theta, functional)

    def demazure_whittaker_operators(self) -> DemazureWhittakerOperators:
        """Return the operators `T_i` that lead from one Iwahori Whittaker function to the next.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("G2", 3); T = G.demazure_whittaker_operators()
            sage: phi_1, phi_21 = G.whittaker_function([1]), G.whittaker_function([2, 1])
            sage: T[2](phi_1((2, 3))) == phi_21((2, 3)) != 0
            True
        """
        return DemazureWhittakerOperators(self)

    def weyl_action(self, w: Any, f: Any) -> RingElement:
        r"""Return `w f`, where `w z^\lambda = z^{w \lambda}`, for a polynomial or a fraction.

        INPUT:

        - ``w`` -- an element of the Weyl group, a word, a permutation or ``"w0"``
        - ``f`` -- an element of :meth:`laurent_ring`, or of its fraction field

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("GL3", 2); z1, z2, z3 = G.laurent_ring().gens()
            sage: G.weyl_action([2, 3, 1], z1^2 * z2)
            z2^2*z3
        """
        word, ring = inputs.weyl_word(self._datum, w), self.laurent_ring()
        images = (coxeter.act(self._datum, word, z.support()[0]) for z in ring.gens())
        return read_function(self.laurent_ring(), f).map_exponents(zip(*images, strict=True))

    def chinta_gunnells_action(self, w: Any, f: Any) -> RingElement:
        r"""Return `w \star f`, the Chinta-Gunnells action of the Weyl group on rational functions.

        With `x = z^{\alpha_i}`, `m = \langle \lambda, \alpha_i^\vee \rangle`, and `h` a function
        of the metaplectic lattice,

        .. MATH::

            s_i \star z^\lambda h = \frac{s_i(z^\lambda h)}{1 - v x^{-n_i}} \Bigl( (1 - v)
            x^{m \bmod n_i} - g(-(m + 1) Q(\alpha_i)) x^{n_i - 1} (1 - x^{-n_i}) \Bigr).

        INPUT:

        - ``w`` -- an element of the Weyl group, a word, a permutation or ``"w0"``
        - ``f`` -- an element of :meth:`laurent_ring`, or of its fraction field

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("SL2", 2); star = G.chinta_gunnells_action
            sage: star([1], star([1], G.laurent_ring().gen()))
            z1
        """
        f = read_function(self.laurent_ring(), f)
        f = f.parent().fraction_field()(f)
        for i in reversed(inputs.weyl_word(self._datum, w)):
            f = rational.chinta_gunnells(f, reflections(self)[i])
        return f

    def scattering_matrix(
        self, w: Any, z: Any = None, v: Any = None, g: Any = None, residue_field: Any = None
    ) -> Matrix:
        r"""Return the Kazhdan-Patterson scattering matrix `\tau(w; z^{-1})`.

        Rows and columns follow :meth:`whittaker_functionals`, and
        `\Omega_\mu \circ A_w = \sum_\nu \tau_{\mu, \nu} \Omega_\nu`.

        INPUT:

        - ``w`` -- an element of the Weyl group, a word, a permutation or ``"w0"``
        - ``z``, ``v``, ``g``, ``residue_field`` -- as for ``specialize``; what has no value stays
          symbolic

        OUTPUT: a matrix, which is sparse if it has variables or is large

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("SL2", 3)
            sage: G.scattering_matrix([1], z=[2], v=1/8, g={1: 1/2})
            [  1   1   0]
            [1/2 1/2   0]
            [  0   0   0]
        """
        point = Point(self.laurent_ring(), z, v, g, residue_field)
        return scattering.scattering_matrix(self, inputs.weyl_word(self._datum, w), point)

    def iwahori_basis(self) -> list[Element]:
        """Return the Weyl group as a list, in the order of the rows of :meth:`intertwiner`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL2", 3).iwahori_basis()
            [1, s1]
        """
        return scattering.iwahori_basis(self)

    def intertwiner(
        self, w: Any, z: Any = None, v: Any = None, residue_field: Any = None
    ) -> Matrix:
        r"""Return the matrix of the intertwining operator `A_w^z` on the Iwahori fixed vectors.

        The column of `u` holds the coefficients of `A_w \Phi_u`, in the order of
        :meth:`iwahori_basis`. The Whittaker functions use this operator at `z^{-1}`.

        INPUT:

        - ``w``, ``z``, ``v`` -- as for :meth:`scattering_matrix`
        - ``residue_field`` -- any prime power `q`, or its field, for `v = 1/q`

        OUTPUT: a matrix, which is sparse if it has variables or is large

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL2", 3).intertwiner([1])
            [     (-1 + v)/(z1^3 - 1)                        v]
            [                       1 (-(1 - v)*z1^3)/(z1^3 - 1)]
        """
        if residue_field is not None:
            v = Point(GaussSumRing(1), v=v, residue_field=residue_field).values["v"]
        point = Point(self.laurent_ring(), z, v, gauss_sums=False)
        return scattering.intertwiner(self, inputs.weyl_word(self._datum, w), point)

    def gindikin_karpelevich_factor(self, w: Any) -> RingElement:
        r"""Return the eigenvalue `c_w(z)` of :meth:`intertwiner` on the spherical vector.

        .. MATH::

            c_w(z) = \prod_{\alpha > 0,\ w \alpha < 0}
            \frac{1 - v z^{n_\alpha \alpha}}{1 - z^{n_\alpha \alpha}}

        INPUT:

        - ``w`` -- an element of the Weyl group, a word, a permutation or ``"w0"``

        OUTPUT: a fraction that keeps its factors, and is expanded only when it must be

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 3).gindikin_karpelevich_factor([1])
            (v*z1^3 - z2^3)/((z1 - z2)*(z1^2 + z1*z2 + z2^2))
        """
        return factors.c_functions(self.laurent_ring(), self, inputs.weyl_word(self._datum, w), 1)

    def plancherel_measure(self, w: Any) -> RingElement:
        r"""Return the scalar `\tau(w^{-1}; w z) \tau(w; z) = c_w(z) c_w(z^{-1})`.

        The Haar measure is that of :meth:`gindikin_karpelevich_factor`. Many authors give the
        name to the reciprocal, which is the density `\mu(z)`.

        INPUT:

        - ``w`` -- an element of the Weyl group, a word, a permutation or ``"w0"``

        OUTPUT: a fraction that keeps its factors, and is expanded only when it must be

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 1).plancherel_measure([1])
            (v*z1 - z2)*(z1 - v*z2)/(z1 - z2)^2
        """
        word = inputs.weyl_word(self._datum, w)
        return factors.c_functions(self.laurent_ring(), self, word, 1, -1)

    def scattering_determinant(self, w: Any) -> RingElement:
        """Return the determinant of :meth:`scattering_matrix`, without building the matrix.

        INPUT:

        - ``w`` -- an element of the Weyl group, a word, a permutation or ``"w0"``

        OUTPUT: a fraction that keeps its factors, and is expanded only when it must be

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL2", 3).scattering_determinant([1])
            z1^3*(v*z1^3 - 1)^2*(z1^3 - v)/((z1 - 1)^3*(z1^2 + z1 + 1)^3)
        """
        return factors.scattering_determinant(self, inputs.weyl_word(self._datum, w))

    def exceptional_characters(self) -> list[exceptional.ExceptionalCharacter]:
        """Return one exceptional character for each component of the dual group's center.

        Each has a theta representation, and that of the first has the most Whittaker functionals.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: characters = MetaplecticCover("Sp4", 10).exceptional_characters()
            sage: [chi.whittaker_dimension() for chi in characters]
            [3, 1]
        """
        return exceptional.exceptional_characters(self)

    def dual_character(self, la: Any) -> RingElement:
        r"""Return the character `\chi_\lambda` of the dual group, in :meth:`laurent_ring`.

        INPUT:

        - ``la`` -- the highest weight, in :meth:`metaplectic_lattice`. If it is not dominant,
          Weyl's formula gives 0, or another character up to sign.

        ALGORITHM: Demazure's formula

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 3).dual_character((6, 0))
            z1^6 + z1^3*z2^3 + z2^6
        """
        return dual_characters.dual_character(self, inputs.weight(self._datum, la))

    def gelfand_graev_module(self) -> GelfandGraevModule:
        """Return the free module on the spherical values, on which :meth:`dual_character` acts.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("Sp4", 3); W = G.gelfand_graev_module()
            sage: G.dual_character((3, 0)) * W[0, 0]
            W[3, 0] + g1*W[2, 1] + g2^2*W[1, 1]
        """
        return GelfandGraevModule(self)

    def macdonald_polynomials(
        self,
        dual: Any = False,
        q: Any = None,
        v: Any = None,
        g: Any = None,
        residue_field: Any = None,
    ) -> MacdonaldPolynomials:
        r"""Return the metaplectic Macdonald polynomials, if the root system is irreducible.

        INPUT:

        - ``dual`` -- whether the affine node belongs to the highest short one of the roots
          `n_\alpha \alpha`, and not to the highest
        - ``q``, ``v``, ``g``, ``residue_field`` -- non-zero values, as for ``specialize``; what has
          none stays a variable. Macdonald's ``q`` is not the order of the residue field.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("Sp4", 3).macdonald_polynomials(q=2, v=3, g={1: 5})[0, 1]
            50/197*x1 + x2
        """
        return macdonald_polynomials(self, dual, q, v, g, residue_field)

    def p_part(self, twist: Any = None, sign: Any = 1, residue_field: Any = None) -> PPart:
        r"""Return the p-part of the Weyl group multiple Dirichlet series, as ``{k: H(k)}``.

        `H(k)` is `v^{-(k_1 + \cdots + k_r)}` times the coefficient of
        `z^{\lambda - k_1 \alpha_1 - \cdots - k_r \alpha_r}` in the spherical Whittaker function,
        with `g(-a)` in place of `g(a)`. :doc:`/tutorial-p-parts` says what the sign `-1` changes.

        INPUT:

        - ``twist`` -- the non-negative labels of `\lambda`, by default zero. No weight of the
          lattice need have them.
        - ``sign`` -- `\chi(-1)`, so that `g(a) g(-a) = \chi(-1)^a v`; for even `n` it may be `-1`
        - ``residue_field`` -- any `q \equiv 1 \pmod n`, its field or a :class:`ResidueField`, for
          `v = 1/q` and true Gauss sums. The sign is then that of the field.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: H = MetaplecticCover("GL3", 5).p_part(); sorted(H)
            [(0, 0), (0, 1), (1, 0), (1, 2), (2, 1), (2, 2)]
            sage: H[2, 1], H[2, 2]
            (v^-3*g1*g2, v^-4*g1^2*g2)
            sage: MetaplecticCover("SL2", 2).p_part(residue_field=3)[1]^2
            -3
        """
        return p_part(self, twist, sign, residue_field)

    def p_part_coefficient(
        self, k: Any, twist: Any = None, sign: Any = 1, residue_field: Any = None
    ) -> RingElement:
        """Return ``p_part(twist)[k]``, without computing the other coefficients.

        The work grows with ``k``, and not with the twist or the Weyl group.

        INPUT:

        - ``k`` -- one exponent for each node
        - ``twist``, ``sign``, ``residue_field`` -- as for :meth:`p_part`

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL3", 3).p_part_coefficient((3, 0), twist=(10^6, 0))
            v^-3 - v^-2
        """
        return p_part_coefficient(self, k, twist, sign, residue_field)

    def multiple_dirichlet_series(self, base: Any, twist: Any = None) -> MultipleDirichletSeries:
        r"""Return the Weyl group multiple Dirichlet series that has this cover's p-parts.

        INPUT:

        - ``base`` -- a global field or its ring of integers, under any of Sage's names:
          `\mathbf{F}_q(t)` for `q \equiv 1 \pmod n`, also given as q, ``GF(q)`` or a
          :class:`ResidueField`; the rationals for `n = 2`; the Eisenstein field for `n = 3`; the
          Gaussian field for `n = 4`
        - ``twist`` -- a list `m_1, \ldots, m_r` of monic polynomials, or of non-zero integers of
          the number field; by default all are 1

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL2", 2).multiple_dirichlet_series(9).power_series(3)
            1 + 27*x1 + 648*x1^2 + O(x1^3)
            sage: MetaplecticCover("SL3", 2).multiple_dirichlet_series(QQ).coefficient([9, 3])
            -5.196152422706632?*I
        """
        return multiple_dirichlet_series(self, base, twist)
