"""Metaplectic Iwahori Whittaker functions and supersymmetric lattice models."""

import sage.all  # noqa: F401  (must come before every other Sage import)

from .drawing import *  # noqa: F403
from .lattice import *  # noqa: F403
from .rings import *  # noqa: F403
from .roots import *  # noqa: F403
from .support import *  # noqa: F403
from .theorems import *  # noqa: F403
from .whittaker import *  # noqa: F403
