"""The main theorem on the paper's example, and then on a sweep: ``make demo``."""

from __future__ import annotations

import sys

from sage.typeset.unicode_art import unicode_art

from . import MetaplecticCover, MetaplecticIwahoriIce, check_main_theorem

#: The arguments r, n and bound of the checks.
SWEEPS = [(2, 4, 8), (3, 3, 4), (4, 2, 2)]


def main() -> bool:
    """Print the demonstration, and return whether both sides agreed everywhere."""
    mu, theta, w = (4, 2, 0), (1, 0, 2), [1, 2]
    system = MetaplecticIwahoriIce(3, 3).system(mu, theta, w)
    print(f"The paper's example: mu = {mu}, theta = {theta}, w = s1 s2, n = r = 3.")
    print(f"Number of states: {system.cardinality()}. With the columns of each block fused:\n")
    for state in system:
        print(unicode_art(state.fuse("color")), end="\n\n")

    cover = MetaplecticCover("GL3", 3)
    la, w_prime = system.whittaker_data()
    value = cover.whittaker_function(w, theta)(la, w_prime)
    shifted = cover.laurent_ring().monomial((2, 1, 0)) * value
    partition_function = system.partition_function()
    print(f"Partition function:            {partition_function}")
    print(f"Whittaker value at {la}:  {value}")
    print(f"That value times z^rho:        {shifted}\n")

    agreed = partition_function == shifted
    for r, n, bound in SWEEPS:
        report = check_main_theorem(r, n, bound)
        print(report)
        agreed &= bool(report)
    return agreed


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
