"""Save some objects in one build of Sage, and check in another that they load as the same."""

import argparse
import sys

from sage.all import load, save

from sage_metaplectic import GaussSumRing, MetaplecticCover, MetaplecticIwahoriIce


def objects():
    """Return parents and elements from both sides of the main theorem."""
    G = MetaplecticCover("GSp4", 4)
    phi = G.spherical_whittaker_function()
    system = MetaplecticIwahoriIce(3, 3).system((4, 2, 0), (1, 0, 2), [2, 3, 1])
    return [
        GaussSumRing(4).g(3),
        G,
        G.dual_group(),
        G.metaplectic_lattice(),
        G.weight_lattice()((2, 1, 0)),
        G.weyl_group().long_element(),
        G.whittaker_functionals().unrank(5),
        phi,
        phi((2, 1, 0)),
        system,
        system.first(),
        system.partition_function(),
    ]


def main():
    """Check one file, write another, or both."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", metavar="FILE")
    parser.add_argument("--save", metavar="FILE")
    options = parser.parse_args()
    expected = objects()
    if options.check:
        for loaded, computed in zip(load(options.check), expected, strict=True):
            if loaded != computed:
                sys.exit(f"{options.check} has {loaded!r} in place of {computed!r}")
        print(f"{len(expected)} objects loaded as they were saved")
    if options.save:
        save(expected, options.save)


if __name__ == "__main__":
    main()
