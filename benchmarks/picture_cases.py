"""Large pictures."""

from __future__ import annotations

from pathlib import Path
from tempfile import TemporaryDirectory

from measure import duration, report, timed
from sage.all import set_random_seed

import sage_metaplectic as sm


def arctic_circle(name: str) -> bool:
    """Sample a free-fermionic state with domain walls of size 100 and draw it, within a minute."""
    set_random_seed(0)
    model = sm.vertex_models.SixVertex(1, 1, 1, 1, 2, 1)
    sample = timed(lambda: model.standard_system(100).random_element({}), 1)
    with TemporaryDirectory() as folder:
        drawing = timed(lambda: sample.result.picture().save(Path(folder, "arctic.png")), 1)
    times = f"{duration(sample.seconds):>8} to sample, {duration(drawing.seconds)} to draw"
    return report(name, times, sample.seconds + drawing.seconds < 60)


CASES = {"picture: arctic circle, size 100": arctic_circle}
