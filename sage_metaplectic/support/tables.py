"""Tables of values, whose LaTeX can go into a paper as it is."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Any

from sage.misc.latex import latex
from sage.misc.table import table

from .persistence import Saved, restores, saved_as

#: About so many characters of a formula in plain text fit on a line, and so many lines on a page.
_WIDTH, _HEIGHT = 70, 32

_PARAGRAPH = r"\parbox[t]{0.75\linewidth}{\raggedright\hangindent=1em\lineskip=2pt $%s$\smallskip}"


def _cell(x: Any) -> str:
    """Typeset an entry. TeX breaks a formula after a sign, except in braces and big brackets."""
    formula = str(latex(x)).strip()
    if len(str(x)) <= _WIDTH:
        return f"${formula}$"
    formula = formula.replace(r"\left(", "(").replace(r"\right)", ")")
    return _PARAGRAPH % re.sub(r"\([^()]{,30}\)", r"{\g<0>}", formula)


def _tabular(headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """Typeset rows of arguments and one value, under headings in LaTeX. No package is needed.

    More rows than fit on a page go on in further tables, which TeX sets like the words of a line.
    """
    pages: list[list[str]] = [[]]
    height = 0
    for row in rows:
        lines = 1 + len(str(row[-1])) // _WIDTH
        if height and height + lines > _HEIGHT:
            pages, height = [*pages, []], 0
        pages[-1].append(" & ".join(map(_cell, row)) + r" \\[2pt]")
        height += lines
    rule, header = r"\hline\noalign{\smallskip}", " & ".join(f"${x}$" for x in headings)
    start = [
        rf"\begin{{tabular}}[t]{{{'c' * (len(headings) - 1)}l}}",
        rule,
        header + r" \\[2pt]",
        rule,
    ]
    tables = ("\n".join([*start, *page, r"\hline", r"\end{tabular}"]) for page in pages)
    return "\\hfil\\allowbreak\\quad\n".join(tables)


@restores("PrintedTable")
class PrintedTable(table):
    """One of Sage's tables, whose header has ``names`` in text and ``headings`` in LaTeX."""

    def __init__(
        self, names: Sequence[str], headings: Sequence[str], rows: Iterable[Sequence[Any]]
    ) -> None:
        self._data = tuple(names), tuple(headings), tuple(map(tuple, rows))
        super().__init__([list(names), *map(list, self._data[2])], header_row=True)

    def __reduce__(self) -> Saved:
        return saved_as("PrintedTable", *self._data)

    def _latex_(self) -> str:
        return _tabular(*self._data[1:])


@restores("ValueTable")
class ValueTable(dict[Any, Any]):
    """A dictionary that is typeset in two columns, under ``headings`` in LaTeX."""

    def __init__(self, items: Any = (), headings: tuple[str, str] = ("", "")) -> None:
        super().__init__(items)
        self._headings = headings

    def __reduce__(self) -> Saved:
        return saved_as("ValueTable", tuple(self.items()), self._headings)

    def _latex_(self) -> str:
        return _tabular(self._headings, self.items())

    def _html_(self) -> str:
        header = [f"${heading}$" for heading in self._headings]
        return table([header, *map(list, self.items())], header_row=True)._html_()
