"""The four ice models: with or without colors, and with or without scolors."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from inspect import signature
from typing import Any

from ...support.arguments import choice, degree, rank
from ...support.persistence import restores
from ..colors import Color, named
from ..spins import counted
from ..systems.system import System
from ..vertex_model import VertexModel
from .columns import FUSIONS
from .model import Ice
from .system import IceSystem, ice_system


def _or_any_boundary(papers_system: Callable[..., IceSystem]) -> Callable[..., System]:
    """Return a method ``system`` that leaves the calls which name sides to :class:`VertexModel`."""
    own = signature(papers_system).parameters

    @wraps(papers_system)
    def system(*arguments: Any, **keywords: Any) -> System:
        # After mu comes theta or w, in which no color stands. After the top comes the right side.
        second = arguments[2] if len(arguments) > 2 else None
        is_right = isinstance(second, list | tuple) and any(named(x, Color) for x in second)
        if is_right or len(arguments) > len(own) or not keywords.keys() <= own.keys():
            return VertexModel.system(*arguments, **keywords)
        return papers_system(*arguments, **keywords)

    return system


@restores("MetaplecticIwahoriIce")
class MetaplecticIwahoriIce(Ice):
    r"""The model with r colors and n scolors, of Brubaker, Buciumas, Bump and Gustafsson.

    Its partition functions are the Iwahori Whittaker functions of the n-fold cover of `GL_r`:

    .. MATH::

        Z(\mathfrak S_{\mu, \theta, w}) = z^\rho \phi_{\theta, w}(z; \varpi^{-\lambda} w'),
        \qquad w' \mu = \lambda + \rho.

    INPUT:

    - ``r`` -- the number of rows and of colors
    - ``n`` -- the number of scolors
    - ``fusion`` -- ``"monochrome"``, ``"color"`` or ``"full"``; see :class:`~.model.Ice`

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: M = MetaplecticIwahoriIce(3, 3); M
        Metaplectic Iwahori ice with 3 rows and 3 scolors
        sage: M.system((4, 2, 0), (1, 0, 2), [2, 3, 1]).partition_function()
        (1 - v)*g1*z1*z2^3*z3^2
    """

    @staticmethod
    def __classcall_private__(cls: type[Ice], r: Any, n: Any, fusion: str = "monochrome") -> Ice:
        return Ice.__classcall__(cls, rank(r), degree(n), choice(fusion, "fusion", FUSIONS))

    def __init__(self, r: int, n: int, fusion: str = "monochrome") -> None:
        name = f"Metaplectic Iwahori ice with {counted(r, 'row')} and {counted(n, 'scolor')}"
        super().__init__(name, (r, n), (r, n, fusion))

    @_or_any_boundary
    def system(self, mu: Any, theta: Any = None, w: Any = None, colors: Any = None) -> IceSystem:
        r"""Return the system `\mathfrak S_{\mu, \theta, w}`.

        INPUT:

        - ``mu`` -- r integers, at least 0: the color `P_j` enters at the top, in block `\mu_j`
        - ``theta`` -- the scolors on the left, from the top; ``None`` leaves them free
        - ``w`` -- a permutation, in any form: row i has the color `P_{w^{-1}(i)}` on the right
        - ``colors`` -- the palette P, by default `(c_r, \ldots, c_1)`; a color may be repeated

        If the palette decreases weakly, and ``mu`` strictly along each run of equal colors, the
        partition function is `z^\rho` times a parahoric Whittaker function.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: M = MetaplecticIwahoriIce(3, 2)
            sage: M.system((4, 2, 0), w=[1, 2])
            System with mu = (4, 2, 0), w = [2, 3, 1]
             of Metaplectic Iwahori ice with 3 rows and 2 scolors
            sage: M.system((4, 2, 0), colors=(2, 1, 1)).boundary()["right"]
            (c2, c1, c1)
        """
        return ice_system(self, mu, theta, w, colors)


@restores("IwahoriIce")
class IwahoriIce(Ice):
    """The model with r colors and one scolor, for the Iwahori Whittaker functions of `GL_r`.

    INPUT:

    - ``r`` -- the number of rows and of colors
    - ``fusion`` -- ``"monochrome"``, ``"color"`` or ``"full"``; see :class:`~.model.Ice`

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: IwahoriIce(2)
        Iwahori ice with 2 rows
    """

    @staticmethod
    def __classcall_private__(cls: type[Ice], r: Any, fusion: str = "monochrome") -> Ice:
        return Ice.__classcall__(cls, rank(r), choice(fusion, "fusion", FUSIONS))

    def __init__(self, r: int, fusion: str = "monochrome") -> None:
        super().__init__(f"Iwahori ice with {counted(r, 'row')}", (r,), (r, 1, fusion))

    @_or_any_boundary
    def system(self, mu: Any, w: Any = None, colors: Any = None) -> IceSystem:
        """Return a system, as :meth:`MetaplecticIwahoriIce.system` does.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: IwahoriIce(2).system((2, 0), [1]).partition_function()
            (1 - v)*z1*z2 - v*z2^2
        """
        return ice_system(self, mu, (0,) * self._r, w, colors)


@restores("MetaplecticIce")
class MetaplecticIce(Ice):
    """The model with one color and n scolors, for spherical Whittaker functions of the cover.

    INPUT:

    - ``r``, ``n`` -- the numbers of rows and of scolors
    - ``fusion`` -- ``"monochrome"``, ``"color"`` or ``"full"``; see :class:`~.model.Ice`

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: MetaplecticIce(2, 3)
        Metaplectic ice with 2 rows and 3 scolors
    """

    @staticmethod
    def __classcall_private__(cls: type[Ice], r: Any, n: Any, fusion: str = "monochrome") -> Ice:
        return Ice.__classcall__(cls, rank(r), degree(n), choice(fusion, "fusion", FUSIONS))

    def __init__(self, r: int, n: int, fusion: str = "monochrome") -> None:
        name = f"Metaplectic ice with {counted(r, 'row')} and {counted(n, 'scolor')}"
        super().__init__(name, (r, n), (1, n, fusion))

    @_or_any_boundary
    def system(self, mu: Any, theta: Any = None) -> IceSystem:
        """Return the system whose paths enter in the different columns ``mu``.

        INPUT:

        - ``mu`` -- r different integers, at least 0; the columns count from 0 at the right
        - ``theta`` -- the scolors on the left, from the top; ``None`` leaves them free

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 3).system((4, 0)).partition_function()
            z1^4 + (1 - v)*z1*z2^3 + g2*z2^4
        """
        return ice_system(self, mu, theta, None, None)


@restores("TokuyamaIce")
class TokuyamaIce(Ice):
    r"""The six-vertex model of Tokuyama's formula: one color and one scolor.

    .. MATH::

        Z(\mathfrak S_{\lambda + \rho}) = s_\lambda(z) \prod_{i < j} (z_i - v z_j)

    INPUT:

    - ``r`` -- the number of rows
    - ``fusion`` -- ``"monochrome"``, ``"color"`` or ``"full"``; see :class:`~.model.Ice`

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: TokuyamaIce(2)
        Tokuyama ice with 2 rows
    """

    @staticmethod
    def __classcall_private__(cls: type[Ice], r: Any, fusion: str = "monochrome") -> Ice:
        return Ice.__classcall__(cls, rank(r), choice(fusion, "fusion", FUSIONS))

    def __init__(self, r: int, fusion: str = "monochrome") -> None:
        super().__init__(f"Tokuyama ice with {counted(r, 'row')}", (r,), (1, 1, fusion))

    @_or_any_boundary
    def system(self, mu: Any) -> IceSystem:
        """Return the system whose states are the strict Gelfand-Tsetlin patterns under ``mu``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((2, 0)).partition_function()
            z1^2 + (1 - v)*z1*z2 - v*z2^2
        """
        return ice_system(self, mu, (0,) * self._r, None, None)
