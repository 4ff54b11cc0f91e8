"""One object of every kind that can be saved. As a script, this saves or checks a folder of them.

python samples.py save FOLDER      writes the files that the folder lacks
python samples.py check FOLDERS    compares each file with the object, computed afresh
"""

import runpy
import sys
from itertools import product
from pathlib import Path

from sage.all import load, save


def samples():
    files = sorted(Path(__file__).parent.glob("*_samples.py"))
    return {k: x for file in files for k, x in runpy.run_path(str(file))["samples"]().items()}


def main(action, *folders):
    objects = samples()
    for folder, (name, x) in product(folders, objects.items()):
        path = Path(folder, f"{name}.sobj")
        if action == "save" and not path.exists():
            path.parent.mkdir(exist_ok=True)
            save(x, str(path))
        if load(str(path)) != x:
            sys.exit(f"{path} does not hold {x!r}")
    print(f"{len(objects)} objects load as they were saved")


if __name__ == "__main__":
    main(*sys.argv[1:])
