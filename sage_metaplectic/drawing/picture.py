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
from sage.typeset.ascii_art import AsciiArt
from sage.typeset.unicode_art import UnicodeArt

from ..support.arguments import choice
from . import geometry, text, tikz
from .alphabets import ASCII, UNICODE, Alphabet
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


class Renderings:
    """The renderings of an object whose method ``picture`` returns a :class:`Picture`.

    Called without arguments, that method raises a ``ValueError`` if a part must be chosen: the
    object is too large, or has no end. A display then shows its name.
    """

    def picture(self) -> Picture:
        """Return the picture."""
        raise NotImplementedError

    def _art(self, kind: type[CharacterArt], alphabet: Alphabet) -> CharacterArt:
        """Return the picture as character art, or the object's name if that needs arguments."""
        try:
            lines, baseline, cuts = text.render(self.picture()._layout, alphabet)
        except ValueError:
            return kind(repr(self).splitlines())
        return kind(lines, breakpoints=cuts, baseline=len(lines) - 1 - baseline)

    def _ascii_art_(self) -> AsciiArt:
        return self._art(AsciiArt, ASCII)

    def _unicode_art_(self) -> UnicodeArt:
        return self._art(UnicodeArt, UNICODE)

    def _without_tikz(self) -> str:
        """Return LaTeX for MathJax, which knows no TikZ."""
        lines = r" \\ ".join(verbatim(line.rstrip()) for line in self._ascii_art_())
        return rf"\begin{{array}}{{l}} {lines} \end{{array}}"

    def _latex_(self) -> str:
        if is_for_mathjax():
            return self._without_tikz()
        latex.add_to_preamble("\\usepackage{tikz}\n")
        return self.picture().tikz()

    def _shows_image(self, text_preference: str | None) -> bool:
        """Return whether a notebook shows an image, under this setting of ``%display``."""
        return text_preference not in ("ascii_art", "unicode_art")

    def _image(self, manager: DisplayManager) -> Graphics | None:
        """Return the plot that a notebook shows, or ``None`` if it shows text."""
        preferences = manager.preferences
        if preferences.graphics == "disable" or not self._shows_image(preferences.text):
            return None
        try:
            return self.picture().plot()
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


class Picture(Renderings, SageObject):
    r"""A figure that can be printed, plotted, typeset and saved.

    It shows as text in a terminal and as an image in Jupyter. ``ascii_art``, ``unicode_art``,
    ``latex`` and ``plot`` all accept it. The ``picture`` methods of states, systems and models
    return one.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.support import p_part_picture
        sage: picture = p_part_picture({(0, 0): 1, (1, 0): -x})
        sage: unicode_art(picture)
        k2
           1  -x
        0  ●  ●
           0  1  k1
    """

    def __init__(self, layout: Layout) -> None:
        self._layout = layout

    def picture(self) -> Picture:
        """Return the picture itself."""
        return self

    def __copy__(self) -> Picture:
        return self  # It never changes.

    def __deepcopy__(self, memo: object) -> Picture:
        return self

    def __reduce__(self) -> NoReturn:
        raise PicklingError(
            'a picture cannot be pickled; save what it shows, or write a file with save("x.pdf")'
        )

    def _repr_(self) -> str:
        return "\n".join(line.rstrip() for line in text.render(self._layout, ASCII).lines)

    def plot(self, **options: Any) -> Graphics:
        """Return a Sage plot; the options, such as ``figsize`` and ``dpi``, are those of ``show``.

        EXAMPLES::

            sage: from sage_metaplectic.drawing.support import p_part_picture
            sage: p_part_picture({(0, 0): 1, (1, 0): -x}).plot(figsize=2)
            Graphics object consisting of 1 graphics primitive
        """
        from . import plot

        return plot.with_options(plot.render(geometry.shapes(self._layout)), options)

    def tikz(self, scale: Any = 1, standalone: bool = False) -> str:
        r"""Return TikZ code, which needs only ``\usepackage{tikz}``.

        INPUT:

        - ``scale`` -- a factor for the whole picture, letters and lines included
        - ``standalone`` -- whether to return a complete LaTeX document

        EXAMPLES::

            sage: from sage_metaplectic.drawing.support import p_part_picture
            sage: p_part_picture({(0, 0): 1}).tikz(scale=1/2)
            \begin{tikzpicture}[scale=0.5, ...
            \end{tikzpicture}
        """
        if isinstance(scale, bool) or not isinstance(scale, Real):
            raise TypeError(f"scale must be a number, not {scale!r}")
        if not 0.01 <= float(scale) <= 100:
            raise ValueError(f"scale must lie between 0.01 and 100, not {scale}")
        return LatexExpr(tikz.render(geometry.shapes(self._layout), float(scale), standalone))

    def save(self, filename: str | os.PathLike[str], **options: Any) -> None:
        r"""Write the picture to a file, in the format that its name ends in. No LaTeX is run.

        A ``.tex`` file is a standalone document, and takes the option ``scale``. The formats
        ``.pdf``, ``.png``, ``.svg`` and ``.eps`` take the options of :meth:`plot`.

        EXAMPLES::

            sage: from sage_metaplectic.drawing.support import p_part_picture
            sage: name = tmp_filename(ext=".tex")
            sage: p_part_picture({(0, 0): 1}).save(name)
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
