"""The rendering of a layout as text, in ASCII or in Unicode."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from .labels import Label
from .layout import (
    Caption,
    Claim,
    Crossing,
    Dot,
    Edge,
    Layout,
    Panel,
    Place,
    Vertex,
    braced_rows,
    pens_at,
    rows,
    sides,
    spread,
)


class Alphabet(NamedTuple):
    """The characters that a rendering draws with."""

    across: str  # an empty edge, a color, a scolor
    down: str  # an empty edge, one with paths
    vertex: str
    crossing: str  # the middle, a rising arm, a falling arm
    dot: str  # unmarked, marked
    brace: str  # left, right
    wedge: str
    box: str  # the nine joints of a table, row by row
    encoding: str


ASCII = Alphabet("-=.", "|H", "+", "X/\\", ".*", "/\\", "^", "+" * 9, "ascii")
UNICODE = Alphabet("─━┄", "│┃", "┼", "╳╱╲", "·●", "╭╮", "∧", "┌┬┐├┼┤└┴┘", "utf-8")


class Block(NamedTuple):
    """Lines of equal length, the index of the main one, and where they may be cut."""

    lines: list[str]
    baseline: int
    cuts: list[int]


def render(layout: Layout, alphabet: Alphabet) -> Block:
    r"""Return the text of a layout.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.diagrams import *
        sage: from sage_metaplectic.drawing.text import ASCII, render
        sage: table = crossing_table([([Spin(Label(s)) for s in "abcd"], Label("1"))])
        sage: print("\n".join(render(table, ASCII).lines[1:-1]))
        | b   c |
        |  \ /  |
        |   X   |
        |  / \  |
        | a   d |
        |   1   |
    """
    blocks = [[_Sheet(panel, alphabet).block() for panel in line] for line in layout.lines]
    if layout.ruled:
        return _table(blocks, alphabet)
    if len(blocks) == 1:
        return _beside(blocks[0])
    lines = [text for line in blocks for text in ["", *_beside(line).lines]][1:]
    size = max(map(len, lines))
    return Block([text.ljust(size) for text in lines], len(lines) // 2, [])


def _beside(blocks: list[Block]) -> Block:
    """Return the blocks side by side, with their main lines level."""
    if len(blocks) == 1:
        return blocks[0]
    above = max(b.baseline for b in blocks)
    below = max(len(b.lines) - b.baseline for b in blocks)
    columns = []
    for b in blocks:
        blank = [" " * len(b.lines[0])]
        top = blank * (above - b.baseline) + b.lines
        columns.append(top + blank * (above + below - len(top)))
    cuts = list(accumulate(len(b.lines[0]) + 2 for b in blocks[:-1]))
    return Block(["  ".join(parts) for parts in zip(*columns, strict=True)], above, cuts)


def _table(blocks: list[list[Block]], alphabet: Alphabet) -> Block:
    """Return blocks of one height in boxes of one width."""
    size = max(len(b.lines[0]) for line in blocks for b in line) + 2
    across, bar = len(blocks[0]), alphabet.down[0]

    def rule(joints: str) -> str:
        return joints[0] + joints[1].join([alphabet.across[0] * size] * across) + joints[2]

    lines = []
    for k, line in enumerate(blocks):
        lines.append(rule(alphabet.box[3:6] if k else alphabet.box[:3]))
        for parts in zip(*(b.lines for b in line), strict=True):
            boxes = [*parts, *[""] * (across - len(parts))]
            lines.append(bar + bar.join(part.center(size) for part in boxes) + bar)
    lines.append(rule(alphabet.box[6:]))
    return Block(lines, len(lines) // 2, [(size + 1) * k for k in range(1, across)])


class _Sheet:
    """A panel, set in characters."""

    def __init__(self, panel: Panel, alphabet: Alphabet) -> None:
        self.panel, self.alphabet = panel, alphabet
        self.words = {place: self._word(place) for place in panel}
        self.x = {j: int(x) for j, x in spread(self._claims(), 2, 1).items()}
        self.y: dict[int, int] = {}
        y, drawn_above, braced = 0, False, braced_rows(panel)
        dots = any(isinstance(cell, Dot) for cell in panel.values())
        for i, drawn in rows(panel).items():
            y += drawn and (drawn_above or dots)
            self.y[i] = y
            y, drawn_above = y + 1 + (i in braced), drawn
        self.characters: dict[tuple[int, int], str] = {}
        self.uncut: set[int] = set()

    def _spelled(self, label: Label | None) -> str:
        """Return a label in the alphabet's encoding."""
        encoding = self.alphabet.encoding
        return label.text.encode(encoding, "backslashreplace").decode(encoding) if label else ""

    def _in_column(self, place: Place) -> bool:
        """Return whether a vertex stands at ``place``, and not just a wire."""
        return isinstance(self.panel.get(place), Vertex) and sides(place)[1] in self.panel

    def _word(self, place: Place) -> str:
        """Return what stands at a place."""
        cell, alphabet = self.panel[place], self.alphabet
        match cell:
            case Caption():
                return self._spelled(cell.label)
            case Vertex():
                return alphabet.vertex if self._in_column(place) else ""
            case Crossing():
                return alphabet.crossing[0]
            case Dot():
                return alphabet.dot[cell.note is not None]
        if cell.spin is None or not cell.written():
            return ""
        numbers = [str(pen.number) for pen in cell.spin.pens]
        if cell.spin.numbered and len(numbers) > 1:
            return alphabet.wedge.join(map(":".join, zip(numbers[::2], numbers[1::2], strict=True)))
        word, beside = self._spelled(cell.spin.label), list(map(self._in_column, sides(place)[::2]))
        if cell.spin.numbered:
            return numbers[0] if all(beside) else word
        return f"({word})" if any(beside) else word  # or a spin + or - would pass for a line

    def _claims(self) -> Iterator[Claim]:
        """Yield the room that each word and note needs."""
        for (i, j), cell in self.panel.items():
            size = len(self.words[i, j])
            yield Claim(i, j, (size - 1) // 2 if size else 0, size // 2 + 1)
            if isinstance(cell, Vertex | Dot):
                size = len(self._spelled(cell.note))
                left = size // 2 if isinstance(cell, Dot) else 0
                yield Claim((i, "notes"), j, left, size - left + 1)
            elif isinstance(cell, Crossing):
                yield Claim(i, j, 0, 2 + len(self._spelled(cell.note)))

    def _write(self, y: int, x: int, word: str) -> None:
        """Write a word from ``x`` on."""
        self.characters.update({(y, x + k): char for k, char in enumerate(word)})
        self.uncut.update(range(x + 1, x + len(word)))

    def _center(self, y: int, x: int, word: str) -> None:
        """Write a word around ``x``."""
        self._write(y, x - (len(word) - 1) // 2, word)

    def _across(self, y: int, ends: tuple[int, int], place: Place) -> None:
        """Draw a horizontal part of the edge at ``place``."""
        pens = pens_at(self.panel, place)
        char = self.alphabet.across[1 + (pens[0].kind == "scolor") if pens else 0]
        self.characters.update({(y, x): char for x in range(min(ends), max(ends) + 1)})

    def _join(self, place: Place) -> None:
        """Draw the lines from a vertex to its edges."""
        y, x = self.y[place[0]], self.x[place[1]]
        for i, j in filter(lambda p: isinstance(self.panel.get(p), Edge), sides(place)):
            if i == place[0]:
                self._across(y, (x, self.x[j]), (i, j))
            else:
                char = self.alphabet.down[bool(pens_at(self.panel, (i, j)))]
                self.characters[self.y[i], x] = self.characters[(y + self.y[i]) // 2, x] = char

    def _cross(self, place: Place) -> None:
        """Draw the arms of a crossing."""
        y, x = self.y[place[0]], self.x[place[1]]
        for di in (-1, 1):
            for dj in (-1, 1):
                i, j = place[0] + di, place[1] + dj
                self._write(y + di, x + dj, self.alphabet.crossing[1 + (di == dj)])
                self._across(self.y[i], (x + 2 * dj, self.x[j]), (i, j))

    def block(self) -> Block:
        """Return the finished text."""
        for (i, j), cell in self.panel.items():
            y, x = self.y[i], self.x[j]
            if isinstance(cell, Vertex):
                self._join((i, j))
                self._write(y - 1, x + 1, self._spelled(cell.note))
            elif isinstance(cell, Crossing):
                self._cross((i, j))
                self._write(y, x + 2, self._spelled(cell.note))
            elif isinstance(cell, Dot):
                self._center(y - 1, x, self._spelled(cell.note))
            elif isinstance(cell, Caption) and cell.reach is not None:
                start, end = self.x[j - cell.reach], self.x[j + cell.reach] + 1
                line = self.alphabet.across[0] * (end - start - 1)
                for k, char in enumerate(line.join(self.alphabet.brace)):
                    self.characters[y + 1, start + k] = char
        for (i, j), word in self.words.items():
            self._center(self.y[i], self.x[j], word)
        ys, xs = (range(min(axis), max(axis) + 1) for axis in zip(*self.characters, strict=True))
        lines = ["".join(self.characters.get((y, x), " ") for x in xs) for y in ys]
        cuts = [x - xs[0] for x in xs[1:] if x not in self.uncut]
        return Block(lines, self.y[0] - ys[0], cuts)
