"""Mixins that give states, systems, models and R-matrices their pictures."""

from __future__ import annotations

from inspect import signature
from typing import Any

from ...drawing.picture import Picture, Renderings
from . import layouts as picture_layouts


class _Pictures(Renderings):
    """What follows from a method ``picture``."""

    def _picture_and_options(self, options: dict[str, Any]) -> tuple[Picture, dict[str, Any]]:
        """Return the picture with those options that are its own, and the other options."""
        own = {
            name: options.pop(name) for name in signature(self.picture).parameters & options.keys()
        }
        return self.picture(**own), options

    def plot(self, **options: Any) -> Any:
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


class StatePictures(_Pictures):
    """The pictures of a state."""

    _shows_image = Renderings._shows_image

    def picture(
        self: Any,
        weights: bool = False,
        inner_spins: bool = True,
        columns: Any = None,
        paths: Any = None,
    ) -> Picture:
        r"""Return the picture of this state. Colors are solid lines, and scolors dotted ones.

        INPUT:

        - ``weights`` -- whether to write each vertex's weight beside it
        - ``inner_spins`` -- whether to label the inner edges too, or only the boundary
        - ``columns`` -- the columns to draw, from 0 at the left; by default all, or only the first
          and last twelve of more than 120
        - ``paths`` -- for a model of your own, the spins to draw as colored lines

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((1, 0)).ground_state().picture(weights=True)
                  1   0
                 1:0 1:0
                  H1  Hz1
            z1 w0.+=1=+=c1
                  |   H
                  +  1:0
                  |1  H1
            z2 w0.+.0.+=c1
                  |   |
                  +   +
        """
        spins = self.horizontal_spins(), self.vertical_spins()
        notes = self.vertex_weights() if weights else None
        return Picture(
            picture_layouts.grid(self.parent(), *spins, notes, inner_spins, columns, paths)
        )


class SystemPictures(_Pictures):
    """The pictures of a system's boundary."""

    def picture(self: Any, columns: Any = None, paths: Any = None) -> Picture:
        """Return the grid with only its boundary spins; a free side has none.

        The options are those of a state's ``picture``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 2).system((1, 0)).picture()
                 1   0
                 w1  w0
                1:1 1:0
                 H   H
            z1 --+---+=c1
                 |   |
                 |   |
                 |   |
            z2 --+---+=c1
                 |   |
                 +   +
        """
        return Picture(picture_layouts.boundary(self, columns, paths))


class ModelPictures(_Pictures):
    """The pictures of a vertex model's weights, and of its Yang-Baxter equation."""

    def picture(self: Any, column: Any = None, paths: Any = None) -> Picture:
        """Return the table of the Boltzmann weights of a column, by default the first.

        For a model of your own, ``paths`` lists the spins to draw as colored lines.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: VertexModel({"a0b1": 2, "b1a0": 3}).picture()
            +-----------+-----------+
            |     0     |     1     |
            |     |     |     |     |
            | (a)-+-(b) | (b)-+-(a) |
            |     |     |     |     |
            |     1     |     0     |
            |     2     |     3     |
            +-----------+-----------+
        """
        return Picture(picture_layouts.weight_table(self, column, paths))

    def yang_baxter_picture(
        self: Any,
        boundary: Any = None,
        column: Any = None,
        R: Any = None,
        other: Any = None,
        paths: Any = None,
    ) -> Picture:
        r"""Return the two sides of the equation RTT = TTR: their states, with their weights.

        INPUT:

        - ``boundary`` -- the spins ``(sw, nw, top, ne, se, bottom)``, or one of the ``failures``
          of ``check_yang_baxter``; ``None`` gives the bare diagram, with the names of the edges
        - ``column`` -- the column, by default the failure's or the first
        - ``R``, ``other`` -- as for ``check_yang_baxter``; ice has its own R-matrices by default
        - ``paths`` -- for a model of your own, the spins to draw as colored lines

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: M = TokuyamaIce(2); c, w = M.horizontal_spins()
            sage: M.yang_baxter_picture((c, c, 0, c, c, 0))
                       +                +
                       |T1              |T2
                c1  c1=+=c1          c1=+=c1  c1
                 \ /   |                |  \ /
                  X R  +       =        +   X R'
                 / \   |T2              |T1/ \
                c1  c1=+=c1          c1=+=c1  c1
                       |                |
                       +                +
            (z1 - v*z2)*z1*z2     (z1 - v*z2)*z1*z2
        """
        from . import (
            equations as picture_equations,
        )  # which needs RMatrix, a class with these mixins

        return Picture(picture_equations.rtt(self, boundary, column, R, other, paths))


class RMatrixPictures(_Pictures):
    """The pictures of an R-matrix."""

    def picture(self: Any, paths: Any = None) -> Picture:
        r"""Return the table of the weights.

        For a model of your own, ``paths`` lists the spins to draw as colored lines.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: RMatrix({"abab": 2, "abba": 3}).picture()
            +-------+-------+
            | b   a | b   b |
            |  \ /  |  \ /  |
            |   X   |   X   |
            |  / \  |  / \  |
            | a   b | a   a |
            |   2   |   3   |
            +-------+-------+
        """
        return Picture(picture_layouts.r_table(self, paths))

    def yang_baxter_picture(self: Any, boundary: Any = None, paths: Any = None) -> Picture:
        r"""Return the two sides of the equation for three R-vertices.

        The ``boundary`` is ``(sw, nw, top, ne, se, bottom)``, clockwise from the lower left, or one
        of the ``failures`` of ``check_yang_baxter``. ``None`` gives the bare diagram.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).r_table().yang_baxter_picture()
            top----   ----ne       top   -----   --ne
                   \ /                \ /     \ /
                    X R13              X R23   X R12
                   / \                / \     / \
             nw   -   -   se    =   nw   -   -   --se
               \ /     \ /                \ /
                X R12   X R23              X R13
               / \     / \                / \
             sw   ----- bottom      sw----   ----bottom
        """
        from . import equations as picture_equations

        return Picture(picture_equations.rrr(self, boundary, paths))
