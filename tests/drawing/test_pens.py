"""The palettes stay distinct in grey and for color-blind readers."""

from itertools import combinations

import numpy as np
import pytest

from sage_metaplectic.drawing.pens import Pen

PALETTES = {
    "colors": [Pen("color", a) for a in range(1, 9)],
    "scolors": [Pen("scolor", x) for x in range(8)],
}

# Linear RGB as dichromats see it, in the model of Machado, Oliveira and Fernandes.
VISIONS = {
    "normal": np.eye(3),
    "protan": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deutan": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritan": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def cielab(ink, vision="normal"):
    rgb = np.array(list(bytes.fromhex(ink[1:]))) / 255
    linear = np.where(rgb < 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    t = TO_XYZ @ np.clip(VISIONS[vision] @ linear, 0, 1) / TO_XYZ.sum(axis=1)
    x, y, z = np.where(t > (6 / 29) ** 3, np.cbrt(t), t / 3 / (6 / 29) ** 2 + 4 / 29)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("palette", PALETTES)
def test_distinct_in_grey_and_from_white(palette):
    inks = [pen.ink for pen in PALETTES[palette]] + ["#FFFFFF"]
    assert min(abs(cielab(a)[0] - cielab(b)[0]) for a, b in combinations(inks, 2)) > 9.5


@pytest.mark.parametrize("vision", VISIONS)
@pytest.mark.parametrize("palette", PALETTES)
def test_distinct_for_dichromats(palette, vision):
    seen = [cielab(pen.ink, vision) for pen in PALETTES[palette]]
    assert min(np.linalg.norm(a - b) for a, b in combinations(seen, 2)) > 17


def test_colors_are_solid_and_scolors_dotted():
    assert not any(pen.dots for pen in PALETTES["colors"])
    assert all(pen.dots for pen in PALETTES["scolors"])
