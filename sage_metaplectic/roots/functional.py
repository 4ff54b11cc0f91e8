"""One Whittaker functional of a cover."""

from __future__ import annotations

from typing import Any

from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.structure.richcmp import richcmp

from ..support.persistence import Saved, saved_as
from . import inputs
from .coxeter import Vector
from .orbits import shifted_action
from .weight import Weight


class WhittakerFunctional(Element):
    r"""A Whittaker functional: a coset `\mu + \Lambda^{(n)}`.

    It prints as its `\theta` for `GL_r` with the default form, and otherwise as a `\mu`.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: MetaplecticCover("GL3", 3).whittaker_functionals()((1, 1, 1))
        theta=(1, 0, 2)
        sage: MetaplecticCover("Sp4", 4).whittaker_functionals()((3, 2))
        mu=(1, 0)
    """

    def __init__(self, parent: Parent, residues: Vector) -> None:
        super().__init__(parent)
        #: The values of the parent's congruences on this coset.
        self._residues = residues

    def __reduce__(self) -> Saved:
        return saved_as("WhittakerFunctional", self.parent(), lifted_coordinates(self))

    def __hash__(self) -> int:
        return hash(self._residues)

    def _richcmp_(self, other: WhittakerFunctional, op: int) -> bool:
        digits = self.parent()._digits
        return richcmp(digits(self._residues), digits(other._residues), op)

    def _symbol(self) -> tuple[str, str]:
        """Return the name and the value that stand for the functional in print."""
        has_theta = self.parent()._has_theta
        entries = ", ".join(map(str, self.theta() if has_theta else lifted_coordinates(self)))
        return "theta" if has_theta else "mu", f"({entries})"

    def _repr_(self) -> str:
        return "{}={}".format(*self._symbol())

    def _latex_(self) -> str:
        return r"\{} = {}".format(*self._symbol())

    def lift(self) -> Weight:
        r"""Return a weight `\mu` in the coset; it is `\rho - \theta` where there is a `\theta`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL3", 3).whittaker_functionals().from_theta((1, 0, 2)).lift()
            (1, 1, -2)
        """
        return self.parent()._datum.weight_lattice()(lifted_coordinates(self))

    def theta(self) -> Vector:
        r"""Return `\theta = \rho - \mu` modulo `n`, for `GL_r` with the default form.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL3", 3).whittaker_functionals()((0, 0, 0)).theta()
            (2, 1, 0)
        """
        F = self.parent()
        F._require_theta()
        return F._digits(self._residues) or (0,) * len(F._rho)  # n = 1 has no digits

    def weyl_action(self, w: Any) -> WhittakerFunctional:
        r"""Return the image under `w`, where `s_i` sends `\mu` to `s_i \mu + \alpha_i`.

        For `GL_r` this permutes the entries of `\theta`. ``w * mu`` does the same.

        INPUT:

        - ``w`` -- an element of the Weyl group, a word, ``"w0"``, or in type A a permutation

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: mu = MetaplecticCover("GL3", 3).whittaker_functionals().from_theta((1, 0, 2))
            sage: mu.weyl_action([1]), mu.weyl_action("w0")
            (theta=(0, 1, 2), theta=(2, 0, 1))
        """
        F, residues = self.parent(), self._residues
        for i in reversed(inputs.weyl_word(F._datum, w)):
            residues = shifted_action(F._datum, F._factors).reflect(i, residues)
        return type(self)(F, residues)

    def _acted_upon_(self, w: Any, self_on_left: bool) -> WhittakerFunctional | None:
        is_ours = hasattr(w, "reduced_word") and w.parent() is self.parent()._datum.weyl_group()
        return self.weyl_action(w) if is_ours and not self_on_left else None

    def orbit(self, J: Any = None) -> list[WhittakerFunctional]:
        """Return the orbit under :meth:`weyl_action`, in the order of the functionals.

        INPUT:

        - ``J`` -- the nodes of a parabolic subgroup; by default the whole Weyl group acts

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL3", 3).whittaker_functionals().from_theta((1, 0, 0)).orbit()
            [theta=(0, 0, 1), theta=(0, 1, 0), theta=(1, 0, 0)]
        """
        F = self.parent()
        nodes = F._datum.index_set() if J is None else inputs.nodes(F._datum, J)
        orbit = shifted_action(F._datum, F._factors).orbit(self._residues, nodes)
        return [type(self)(F, residues) for residues in sorted(orbit, key=F._digits)]


def lifted_coordinates(functional: WhittakerFunctional) -> Vector:
    """Return the coordinates of a functional's ``lift``, as plain integers."""
    F = functional.parent()
    if F._has_theta:
        return tuple(a - b for a, b in zip(F._rho, functional.theta(), strict=True))
    generators = [factor.generator for factor in F._factors]
    return tuple(
        sum(a * mu[k] for a, mu in zip(functional._residues, generators, strict=True)) % F._n
        for k in range(F._datum.dimension())
    )
