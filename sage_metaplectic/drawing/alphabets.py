"""The characters that pictures are printed with."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from .labels import Label
from .pens import Pen
from .routes import BOTTOM, RIGHT, Route

#: The number of a line of text, and that of a character in it.
Spot = tuple[int, int]


class Alphabet(NamedTuple):
    """The characters of one rendering."""

    across: str  # an empty edge, a color, a scolor
    down: str  # an empty edge, one with paths
    vertex: str
    crossing: str  # the middle, a rising arm, a falling arm
    dot: str  # unmarked, marked
    brace: str  # left, right
    wedge: str
    box: str  # the nine joints of a table, row by row
    elbows: str  # from the left up and down, from the right up and down
    seam: str  # of the rows, of the columns
    encoding: str

    def spelled(self, label: Label | None) -> str:
        """Return a label in the encoding."""
        text = label.text if label else ""
        return text.encode(self.encoding, "backslashreplace").decode(self.encoding)

    def elbow(self, from_the_right: bool, down: bool) -> str:
        """Return the turn from a row into a column."""
        return self.elbows[2 * from_the_right + down]

    def stroke(self, down: int, right: int, pens: Sequence[Pen]) -> str:
        """Return the character of a line that has these pens, and goes so far down and right."""
        paths = [pen for pen in pens if pen.is_path]
        if not down or 3 * abs(down) < abs(right):
            return self.across[(2 if paths[0].kind == "scolor" else 1) if paths else 0]
        if 2 * abs(right) < abs(down):
            return self.down[1 if paths else 0]
        return self.crossing[2 if down * right > 0 else 1]

    def line(self, spots: Sequence[Spot], pens: Sequence[Pen]) -> dict[Spot, str]:
        """Return the characters of a line through some spots, with elbows at its right angles."""
        found = {}
        for (y, x), (v, u) in pairwise(spots):
            char = self.stroke(v - y, u - x, pens)
            steps = max(abs(u - x if char in self.across else v - y), 1)
            for k in range(steps + 1):
                found[y + round(k * (v - y) / steps), x + round(k * (u - x) / steps)] = char
        for before, (y, x), after in zip(spots, spots[1:], spots[2:], strict=False):
            for beside, beyond in (before, after), (after, before):
                if beside[0] == y and beyond[1] == x:
                    found[y, x] = self.elbow(beside[1] > x, beyond[0] > y)
        return found

    def turn(self, routes: Sequence[Route]) -> str:
        """Return a vertex at which all paths turn and none cross; for any other, nothing."""
        if not all(x.end and (x.start[0] + x.end[0]) % 2 for x in routes):
            return ""
        turns = {(x.start[0] == RIGHT, x.end[0] == BOTTOM) for x in routes if x.end}
        if len(turns) == 1:
            return self.elbow(*turns.pop())
        rising = {right == down for right, down in turns}
        return self.crossing[1 if rising.pop() else 2] if len(rising) == 1 else ""

    def junction(self, routes: Sequence[Route]) -> str:
        """Return the paths at a vertex, without the grid."""
        ways = {end[0] % 2 for route in routes for end in route[1:] if end}
        if len(ways) == 2:
            return self.turn(routes) or self.vertex
        return (self.across, self.down)[ways.pop()][0] if ways else " "


ASCII = Alphabet("-=.", "|H", "+", "X/\\", ".*", "/\\", "^", "+" * 9, "/\\\\/", ":~", "ascii")
UNICODE = Alphabet("─━┄", "│┃", "┼", "╳╱╲", "·●", "╭╮", "∧", "┌┬┐├┼┤└┴┘", "╯╮╰╭", "┊~", "utf-8")
