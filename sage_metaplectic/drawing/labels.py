"""Labels: mathematics that the package typesets, and users' text, which stays text."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sage.misc.latex import latex

_SPECIAL = {
    **{char: "\\" + char for char in "#%&"},
    **{char: rf"\texttt{{\symbol{{{ord(char)}}}}}" for char in '\\^_{}~"`$'},
    **{char: f"${char}$" for char in "<>|"},
    **{char: f"{{{char}}}" for char in "-'!?,;:"},  # braces stop ligatures
    " ": "\\ ",
}
_SYMBOLS = {
    "−": "-",
    "±": r"\pm",
    "×": r"\times",
    "∅": r"\emptyset",
    "⊕": r"\oplus",
    "⊖": r"\ominus",
    "•": r"\bullet",
    "○": r"\circ",
    "←": r"\leftarrow",
    "↑": r"\uparrow",
    "→": r"\rightarrow",
    "↓": r"\downarrow",
}
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))


class Label(NamedTuple):
    """What to write: ``text``, and the same as LaTeX ``math`` unless it is only text."""

    text: str
    math: str | None = None


def plain(x: object) -> Label:
    r"""Return the label that shows ``str(x)`` letter by letter, on one line.

    Only signs and integers are set as mathematics.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.labels import plain
        sage: plain("a_1"), plain(-2)
        (Label(text='a_1', math=None), Label(text='-2', math='-2'))
    """
    text = "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(x))
    return Label(text, text if re.fullmatch(r"[-+]|-?[0-9]+", text) else None)


def formula(x: object) -> Label:
    """Return the label of a Sage object, such as a weight.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.labels import formula
        sage: formula(x^2)
        Label(text='x^2', math='x^{2}')
    """
    return Label(plain(x).text, " ".join(latex(x).split()))


def indexed(letter: str, index: int) -> Label:
    """Return the label of a letter with a subscript.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.labels import indexed
        sage: indexed("z", 12)
        Label(text='z12', math='z_{12}')
    """
    return Label(f"{letter}{index}", f"{letter}_{{{index}}}")


def joined(labels: Sequence[Label]) -> Label:
    """Return labels with commas between them, as mathematics only if all of them are.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.labels import indexed, joined, plain
        sage: joined([indexed("z", 1), plain(2)]), joined([indexed("z", 1), plain("%")])
        (Label(text='z1,2', math='z_{1},2'), Label(text='z1,%', math=None))
    """
    text, maths = ",".join(x.text for x in labels), [x.math for x in labels if x.math]
    return Label(text, ",".join(maths) if len(maths) == len(labels) else None)


def to_tex(label: Label) -> str:
    r"""Return LaTeX for text mode, which needs no package and runs no command of a user's.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.labels import plain, to_tex
        sage: print(to_tex(plain("5%")))
        5\%
    """
    return "".join(map(_escaped, label.text)) if label.math is None else f"${label.math}$"


def verbatim(text: str) -> str:
    r"""Return a line of text for MathJax. Sage's own conversion garbles one with a backslash.

    Each backslash stands alone, so that it cannot end the formula.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.labels import verbatim
        sage: print(verbatim(r"a |\)"))
        \verb|a |\verb!|!\verb|\|\verb|)|
    """
    parts = filter(None, re.split(r"([|\\])", text))
    return "".join(r"\verb!|!" if part == "|" else rf"\verb|{part}|" for part in parts)


def _escaped(char: str) -> str:
    """Return LaTeX that prints ``char``, or its code point if plain LaTeX has no glyph."""
    if char.isascii():
        return _SPECIAL.get(char, char)
    if char in _SYMBOLS:
        return f"${_SYMBOLS[char]}$"
    if char in _GREEK:
        name = unicodedata.name(char).split()[-1].replace("LAMDA", "LAMBDA")
        return f"$\\{name.title() if char.isupper() else name.lower()}$"
    parts = unicodedata.normalize("NFD", char)
    if parts[0].isascii() and parts[0].isalpha() and parts[1:] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    return f"[{ord(char):04X}]"


def width(label: Label) -> float:
    """Estimate the width of a typeset label, in units of the font's size.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.labels import plain, width
        sage: width(plain(2024))
        2.0
    """
    if label.math is None:
        return sum(map(_letter_width, label.text))
    math = re.sub(r"\\(left|right|frac|math[a-z]+|[,;! ])", "", label.math)
    math = re.sub(r"\\[a-zA-Z]+", "x", math)
    script = r"[_^](\{[^{}]*\}|.)"
    small = sum(len(part.strip("{}")) for part in re.findall(script, math))
    large = re.sub(r"[{} ]", "", re.sub(script, "", math))
    signs = len(re.findall(r"(?<=.)[-+=]", large))
    return 0.5 * len(large) + 0.75 * signs + 0.45 * small


def _letter_width(char: str) -> float:
    """Estimate the width of a character of a user's text."""
    if _escaped(char).startswith("[") and char != "[":  # a code point
        return 2.8
    return 0.55 if char.isascii() and not char.isupper() and char not in "mw#%&+=<>@" else 0.8


def product(factors: Iterable[object]) -> Label:
    r"""Return the label of a product that is not multiplied out.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.labels import product
        sage: product([x + 1, 1, x]).text
        '(x + 1)*x'
    """
    labels = [formula(x) for x in factors if x != 1] or [plain(1)]
    if len(labels) == 1:
        return labels[0]
    parts = list(map(_bracketed, labels))
    return Label("*".join(text for text, _ in parts), r" \cdot ".join(f"{m}" for _, m in parts))


def _bracketed(label: Label) -> Label:
    """Return a factor, in brackets if it has a sign or a sum outside any of its own."""
    if not re.search(r"^-| [-+] ", re.sub(r"\([^()]*\)", "", label.text)):
        return label
    return Label(f"({label.text})", rf"\left({label.math}\right)")
