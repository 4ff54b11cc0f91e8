"""Pictures as users meet them: in a terminal, in Jupyter, in LaTeX and in files."""

from __future__ import annotations

import os
from numbers import Real
from pathlib import Path
from pickle import PicklingError
from tempfile import TemporaryDirectory
from traceback import walk_stack
from typing import TYPE_CHECKING, Any, NoReturn

import sage.doctest
from sage.misc.latex import LatexExpr, latex
from sage.repl.rich_output import get_display_manager
from sage.structure.sage_object import SageObject

from ..support.arguments import choice
from . import geometry, text, tikz
from .labels import verbatim
from .layout import Layout

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics
    from sage.repl.rich_output.display_manager import DisplayManager
    from sage.repl.rich_output.output_basic import OutputBase
    from sage.typeset.character_art import CharacterArt

#: The most vertices, boxes of a table or lattice points that one picture may have.
MAX_SIZE = 5000

_ENDINGS = (".tex", ".pdf", ".png", ".svg", ".eps")


class TooLargeError(ValueError):
    """The picture asked for would be too large to read."""


def require_size(size: int, what: str, remedy: str, most: int = MAX_SIZE) -> None:
    """Refuse a picture of more than ``most`` things."""
    if size > most:
        raise TooLargeError(
            f"a picture can show {most} {what}, and this has at least {size}; {remedy}"
        )


def is_for_mathjax() -> bool:
    """Return whether LaTeX is being made for a web page, as for ``show([x])`` in a notebook.

    Sage calls the same ``_latex_`` for that as for a document, and tells it nothing.
    """
    return any(frame.f_globals.get("__name__") == "sage.misc.html" for frame, _ in walk_stack(None))


class Drawn:
    """The renderings of an object whose method ``picture`` returns a :class:`Picture`.

    Called without arguments, that method raises a ``ValueError`` if a part must be chosen: the
    object is too large, or has no end. A display then shows its name.
    """

    def picture(self) -> Picture:
        """Return the picture."""
        raise NotImplementedError

    def plot(self, **options: Any) -> Graphics:
        """Return the picture as a Sage plot, which needs no LaTeX.

        INPUT:

        - ``options`` -- those of ``picture``, and those of Sage's ``show``, such as ``figsize``

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((1, 0))[0].plot(weights=True, figsize=3)
            Graphics object consisting of 1 graphics primitive
        """
        from .plot import Figure, render

        of_show = {name: options.pop(name) for name in options.keys() & Figure.SHOW_OPTIONS}
        return render(geometry.shapes(self.picture(**options)._layout), of_show)

    def tikz(self, scale: Any = 1, standalone: bool = False, **options: Any) -> str:
        r"""Return the picture as TikZ code, which needs only ``\usepackage{tikz}``.

        INPUT:

        - ``scale`` -- a factor for the whole picture, letters and lines included
        - ``standalone`` -- whether to return a complete LaTeX document
        - ``options`` -- those of ``picture``

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((1, 0))[0].tikz(scale=1/2, weights=True)
            \begin{tikzpicture}[scale=0.5, ...
            \end{tikzpicture}
        """
        if isinstance(scale, bool) or not isinstance(scale, Real):
            raise TypeError(f"scale must be a number, not {scale!r}")
        if not 0.01 <= float(scale) <= 100:
            raise ValueError(f"scale must lie between 0.01 and 100, not {scale}")
        shapes = geometry.shapes(self.picture(**options)._layout)
        return LatexExpr(tikz.render(shapes, float(scale), standalone))

    def _art(self, is_ascii: bool) -> CharacterArt:
        """Return the picture as character art, or the object's name if that needs arguments."""
        try:
            return text.render(self.picture()._layout, is_ascii)
        except ValueError:
            return text.art(repr(self).splitlines(), [], is_ascii)

    def _ascii_art_(self) -> CharacterArt:
        return self._art(is_ascii=True)

    def _unicode_art_(self) -> CharacterArt:
        return self._art(is_ascii=False)

    def _without_tikz(self) -> str:
        """Return LaTeX for MathJax, which knows no TikZ."""
        lines = r" \\ ".join(verbatim(line.rstrip()) for line in self._ascii_art_())
        return rf"\begin{{array}}{{l}} {lines} \end{{array}}"

    def _latex_(self) -> str:
        if is_for_mathjax():
            return self._without_tikz()
        latex.add_to_preamble("\\usepackage{tikz}\n")
        return self.tikz()

    def _shows_image(self, text_preference: str | None) -> bool:
        """Return whether a notebook shows an image under this ``%display``: in place of TikZ."""
        return text_preference == "latex"

    def _image(self, manager: DisplayManager) -> Graphics | None:
        """Return the plot that a notebook shows, or ``None`` if it shows text."""
        preferences = manager.preferences
        if preferences.graphics == "disable" or not self._shows_image(preferences.text):
            return None
        try:
            return self.plot()
        except ValueError:
            return None

    def _rich_repr_(self, display_manager: DisplayManager, **options: Any) -> OutputBase | None:
        """Show an image in Sage's Jupyter kernel, and leave a terminal its text."""
        takes_images = display_manager.types.OutputImagePng in display_manager.supported_output()
        if not takes_images or display_manager.is_in_terminal() or sage.doctest.DOCTEST_MODE:
            return None
        image = self._image(display_manager)
        return None if image is None else image._rich_repr_(display_manager, **options)

    def _repr_png_(self) -> bytes | None:
        """Show an image in a plain Python kernel."""
        image = self._image(get_display_manager())
        if image is None:
            return None
        with TemporaryDirectory() as directory:
            path = Path(directory, "picture.png")
            image.save(str(path))
            return path.read_bytes()


class Picture(Drawn, SageObject):
    r"""A figure that can be printed, plotted, typeset and saved.

    It shows as text in a terminal and as an image in Jupyter. ``ascii_art``, ``unicode_art``,
    ``latex`` and ``plot`` all accept it. The ``picture`` methods of states, systems and models
    return one.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: unicode_art(TokuyamaIce(1).system([0])[0].picture(weights=True))
              0
             1:0
              ┃1
        z1 w0┄┼━c1
              │
              +
    """

    def __init__(self, layout: Layout) -> None:
        self._layout = layout

    def picture(self) -> Picture:
        """Return the picture itself.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: picture = TokuyamaIce(2).picture()
            sage: picture.picture() is picture
            True
        """
        return self

    def _shows_image(self, text_preference: str | None) -> bool:
        return text_preference not in ("ascii_art", "unicode_art")

    def __copy__(self) -> Picture:
        return self  # It never changes.

    def __deepcopy__(self, memo: object) -> Picture:
        return self

    def __reduce__(self) -> NoReturn:
        raise PicklingError(
            'a picture cannot be pickled; save what it shows, or write a file with save("x.pdf")'
        )

    def _repr_(self) -> str:
        return "\n".join(line.rstrip() for line in text.render(self._layout, is_ascii=True))

    def save(self, filename: str | os.PathLike[str], **options: Any) -> None:
        r"""Write the picture to a file, in the format that its name ends in. No LaTeX is run.

        INPUT:

        - ``filename`` -- ends in ``.pdf``, ``.png``, ``.svg`` or ``.eps``, or in ``.tex`` for a
          standalone document
        - ``options`` -- those of :meth:`plot`; for a document, ``scale``

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: name = tmp_filename(ext=".tex")
            sage: TokuyamaIce(2).picture().save(name)
            sage: with open(name) as file:
            ....:     print(file.readline().strip())
            \documentclass[tikz,border=2pt]{standalone}
        """
        path = Path(filename)
        options.pop("compress", None)  # which Sage's function ``save`` always passes
        if choice(path.suffix.lower(), "the ending of filename", _ENDINGS) == ".tex":
            path.write_text(self.tikz(standalone=True, **options), encoding="utf-8")
        else:
            self.plot(**options).save(str(path))
