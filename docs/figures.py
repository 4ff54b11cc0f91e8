"""Make the images of the README and the manual: ``python docs/figures.py``."""

from pathlib import Path

from PIL import Image

from sage_metaplectic import MetaplecticCover, MetaplecticIwahoriIce, TokuyamaIce

IMAGES = Path(__file__).resolve().parent / "images"

ice = MetaplecticIwahoriIce(3, 3)
[state] = ice.system((4, 2, 0), (1, 0, 2), [2, 3, 1])
c1, _, _, w0, *_ = ice.horizontal_spins()

FIGURES = {
    "state": state.plot(),
    "fused": state.fuse("color").plot(weights=True, inner_spins=False),
    "weights": TokuyamaIce(2).plot(),
    "equation": ice.yang_baxter_picture((c1, w0, 0, w0, c1, 0), column=(1, 0)).plot(),
    "support": MetaplecticCover("G2", 2).spherical_whittaker_function().plot((1, 2), figsize=5),
}

for name, graphics in FIGURES.items():
    path = IMAGES / f"{name}.png"
    graphics.save(str(path), dpi=90)
    Image.open(path).convert("RGB").quantize().save(path, optimize=True)  # a smaller file
