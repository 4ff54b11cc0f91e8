"""The characters that pictures are printed with."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .labels import Label
from .routes import BOTTOM, RIGHT, Route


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

    def turn(self, routes: Sequence[Route]) -> str:
        """Return a vertex at which all paths turn and none cross; for any other, nothing."""
        if not all(x.end and (x.start[0] + x.end[0]) % 2 for x in routes):
            return ""
        turns = {(x.start[0] == RIGHT, x.end[0] == BOTTOM) for x in routes if x.end}
        if len(turns) == 1:
            return self.elbow(*turns.pop())
        rising = {right == down for right, down in turns}
        return self.crossing[2 - rising.pop()] if len(rising) == 1 else ""

    def junction(self, routes: Sequence[Route]) -> str:
        """Return the paths at a vertex, without the grid."""
        ways = {end[0] % 2 for route in routes for end in route[1:] if end}
        if len(ways) == 2:
            return self.turn(routes) or self.vertex
        return (self.across, self.down)[ways.pop()][0] if ways else " "


ASCII = Alphabet("-=.", "|H", "+", "X/\\", ".*", "/\\", "^", "+" * 9, "/\\\\/", ":~", "ascii")
UNICODE = Alphabet("─━┄", "│┃", "┼", "╳╱╲", "·●", "╭╮", "∧", "┌┬┐├┼┤└┴┘", "╯╮╰╭", "┊~", "utf-8")
