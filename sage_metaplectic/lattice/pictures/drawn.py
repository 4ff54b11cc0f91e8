"""What states, systems, models and R-matrices get from their method ``picture``."""

from __future__ import annotations

from inspect import signature
from typing import TYPE_CHECKING, Any

from ...drawing.picture import Picture, Renderings
from .options import Options

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics


class Drawn(Renderings):
    """What follows from a method ``picture``."""

    def _picture_and_options(self, options: dict[str, Any]) -> tuple[Picture, dict[str, Any]]:
        """Return the picture with those options that are its own, and the other options."""
        names = signature(self.picture).parameters.keys()
        names_passed_on = Options._fields if "options" in names else ()
        own = {name: options.pop(name) for name in options.keys() & {*names, *names_passed_on}}
        return self.picture(**own), options

    def plot(self, **options: Any) -> Graphics:
        """Return the picture as a Sage plot; the options are those of ``picture`` and ``show``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((1, 0))[0].plot(weights=True, figsize=3)
            Graphics object consisting of 1 graphics primitive
        """
        picture, rest = self._picture_and_options(options)
        return picture.plot(**rest)

    def tikz(self, **options: Any) -> str:
        r"""Return the picture as TikZ; the options are ``scale``, ``standalone`` and its own.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((1, 0))[0].tikz(standalone=True)
            \documentclass[tikz,border=2pt]{standalone}
            ...
            \end{document}
        """
        picture, rest = self._picture_and_options(options)
        return picture.tikz(**rest)

    def _shows_image(self, text_preference: str | None) -> bool:
        """Show text in a notebook, unless that would be TikZ, which it cannot typeset."""
        return text_preference == "latex"
