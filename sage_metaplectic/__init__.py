"""Metaplectic Iwahori Whittaker functions and supersymmetric lattice models.

After Brubaker, Buciumas, Bump and Gustafsson. ``MetaplecticCover`` leads to the representation
theory, ``MetaplecticIwahoriIce`` to the paper's lattice model, and ``VertexModel`` to your own.

EXAMPLES::

    sage: from sage_metaplectic import *
    sage: MetaplecticCover("GL3", 3).whittaker_function([2, 3, 1], theta=(1, 0, 2))((2, 1, 0))
    (1 - v)*g1*z1^-1*z2^2*z3^2
    sage: MetaplecticIwahoriIce(3, 3).system((4, 2, 0), (1, 0, 2), [2, 3, 1]).partition_function()
    (1 - v)*g1*z1*z2^3*z3^2
"""

import sage.all  # noqa: F401  (must come before every other import from Sage)

from . import lattice, rings, roots, support, theorems, whittaker
from .lattice import *  # noqa: F403
from .rings import *  # noqa: F403
from .roots import *  # noqa: F403
from .support import *  # noqa: F403
from .theorems import *  # noqa: F403
from .whittaker import *  # noqa: F403

__all__ = []
__all__ += lattice.__all__
__all__ += rings.__all__
__all__ += roots.__all__
__all__ += support.__all__
__all__ += theorems.__all__
__all__ += whittaker.__all__
