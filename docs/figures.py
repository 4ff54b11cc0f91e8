"""Make the images of the README and the manual: ``python docs/figures.py [NAME ...]``."""

import sys
from itertools import accumulate
from pathlib import Path

from PIL import Image
from sage.all import QQ, CyclotomicField, graphs, line, plot, set_random_seed

from sage_metaplectic import (
    MetaplecticCover,
    MetaplecticIwahoriIce,
    TokuyamaIce,
    VertexNetwork,
    vertex_models,
)

IMAGES = Path(__file__).resolve().parent / "images"

ice = MetaplecticIwahoriIce(3, 3)
[state] = ice.system((4, 2, 0), (1, 0, 2), [2, 3, 1])
c1, _, _, w0, *_ = ice.horizontal_spins()

#: For the gallery: the arguments of an entry, those of its standard system, and of the picture.
GALLERY = {
    "SixVertex": ((), (4,), {}),
    "Schur": ((True,), ([3, 1], 3), {}),
    "HallLittlewood": ((), ([4, 3, 3, 3, 2, 2], 4, [2, 2, 2, 1]), {"inner_spins": False}),
    "LLT": ((3,), ([[3, 1], [2, 2], [1]], 3), {"hide": True}),
    "DemazureAtoms": ((3,), ([0, 1, 3],), {"inner_spins": False}),
    "DemazureCharacters": ((3,), ([1, 0, 3],), {"inner_spins": False}),
    "PipeDreams": ((4,), ([1, 4, 3, 2],), {"inner_spins": False}),
    "BumplessPipeDreams": ((4,), ([1, 4, 3, 2],), {"inner_spins": False}),
    "Puzzles": ((True,), ("01011", "01101", "01101"), {"weights": True}),
    "GammaIce": ((2,), ((4, 2, 0),), {}),
    "DeltaIce": ((2,), ((4, 2, 0),), {}),
    "SymplecticIce": ((3,), ((2, 1),), {}),
}


def catalog_state(name):
    """Return the plot of a random state of an entry of the catalog."""
    arguments, boundary, options = GALLERY[name]
    system = getattr(vertex_models, name)(*arguments).standard_system(*boundary)
    return system.random_element().plot(**options)


def symmetric_state(size, symmetry):
    """Return the plot of a random state of a symmetry class."""
    return (
        vertex_models.SixVertex()
        .standard_system(size, symmetry)
        .random_element()
        .plot(hide=True, figsize=4)
    )


def stochastic_state():
    """Return the plot of a state of the stochastic model."""
    system = vertex_models.StochasticSixVertex(QQ(1) / 3, colors=4).standard_system(60)
    return system.random_element(at={"z": QQ(1) / 2}).plot(grid=False, figsize=5)


def matching():
    """Return the plot of a perfect matching of the Petersen graph."""
    G, dimer = graphs.PetersenGraph(), {"100": 1, "010": 1, "001": 1}
    vertices = [(dimer, [frozenset([u, w]) for w in G[u]]) for u in G]
    network = VertexNetwork(vertices, positions=[G.get_pos()[u] for u in G])
    return network[1].plot(paths=["1"], hide=True, figsize=3)


def gauss_sum_picture():
    """Return the plot of the tutorial on series."""
    Z = MetaplecticCover("SL2", 3).multiple_dirichlet_series(CyclotomicField(3))
    H = Z.coefficients(10**4)
    norms = [float(c.norm()) for (c,) in H]
    sums = list(accumulate(g.real() / N**0.5 for g, N in zip(H.values(), norms, strict=True)))
    ratio = sums[-1] / 10 ** (4 * 5 / 6)
    picture = line(zip(norms, sums, strict=True), figsize=(6, 3.5), axes_labels=["X", ""])
    picture += plot(lambda x: x**0.5, 0, 10**4, color="gray")
    return picture + plot(lambda x: ratio * x ** (5 / 6), 0, 10**4, color="red", linestyle="--")


def cylinder():
    """Return the plot of a boundary with a seam and with edges of each kind."""
    x, t = QQ["x, t"].gens()
    top = ["-", None, {"+", "-"}, {"+": 1, "-": t}]
    model = vertex_models.SixVertex()
    system = model.system(top=top, rows=2, periodic="horizontal", twist={"-": x})
    return system.plot(row_labels=["first", "second"], column_labels=False)


def free_fermions(size):
    """Return a random state with domain walls."""
    system = vertex_models.SixVertex(1, 1, 1, 1, 2, 1).standard_system(size)
    return system.random_element(at={})


FIGURES = {
    "state": state.plot,
    "fused": lambda: state.fuse("color").plot(weights=True, inner_spins=False),
    "weights": TokuyamaIce(2).plot,
    "equation": ice.yang_baxter_picture((c1, w0, 0, w0, c1, 0), column=(1, 0)).plot,
    "support": lambda: (
        MetaplecticCover("G2", 2).spherical_whittaker_function().plot((1, 2), figsize=5)
    ),
    "series": gauss_sum_picture,
    "cylinder": cylinder,
    "arctic": lambda: free_fermions(100).plot(),
    "heights": lambda: free_fermions(20).plot(heights=True, grid=False, figsize=4),
    "network": matching,
    "heat": lambda: (
        vertex_models.SixVertex().standard_system(14).plot(probabilities="-", figsize=4)
    ),
    "gallery-diagonal": lambda: symmetric_state(6, "diagonal"),
    "gallery-half-turn": lambda: symmetric_state(7, "half-turn"),
    "gallery-quarter-turn": lambda: symmetric_state(8, "quarter-turn"),
    "gallery-StochasticSixVertex": stochastic_state,
    **{f"gallery-{name}": lambda name=name: catalog_state(name) for name in GALLERY},
}

for name in sys.argv[1:] or FIGURES:
    set_random_seed(0)
    path = IMAGES / f"{name}.png"
    FIGURES[name]().save(str(path), dpi=90)
    Image.open(path).convert("RGB").quantize().save(path, optimize=True)  # a smaller file
