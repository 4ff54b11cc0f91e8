"""Systems whose order of states is released, and a digest of that order.

``orders.json`` holds the digests of the first release, commit 4f3ea49, and ``framed.json``
those of the systems that the second added, from commit 664eb5a. Never regenerate them.
"""

import random
from hashlib import sha256
from itertools import islice, product

import sage_metaplectic as sm

SIX = ["++++", "----", "+-+-", "-+-+", "-++-", "+--+"]


def random_system(seed):
    """Return a system of a shuffled table, in one of many shapes, with some sides free."""
    draw = random.Random(seed)
    table = [key for key in product("ab", "xyz", "ab", "xyz") if draw.random() < 0.3]
    table += [("a", "x", "a", "x"), ("b", "y", "b", "y"), ("a", "z", "a", "z")]
    draw.shuffle(table)
    nrows, ncols = draw.choice([(1, 9), (2, 3), (2, 12), (3, 3), (3, 11), (4, 8), (7, 2), (5, 5)])

    def side(spins, length, free):
        return None if draw.random() < free else draw.choices(spins, k=length)

    return sm.VertexModel(dict.fromkeys(table, 1)).system(
        top=side("xyz", ncols, 0.3),
        right=side("ab", nrows, 0.3),
        bottom=side("xyz", ncols, 0.6),
        left=side("ab", nrows, 0.6),
        rows=nrows,
        columns=ncols,
    )


def systems():
    """Yield names and systems, among which some are listed by rows and some by columns."""
    six = sm.VertexModel(dict.fromkeys(SIX, 1))
    yield "domain walls", six.system("-" * 5, "+" * 5, "+" * 5, "-" * 5)
    yield "fused", six.fuse(2).system(right="++", rows=2, columns=3)
    for nrows, ncols in product((1, 2, 3, 4, 6), (2, 5, 8, 9, 10, 11, 12, 13)):
        yield f"free {nrows} x {ncols}", six.system(rows=nrows, columns=ncols)
    for r, step in product((2, 3, 4), (1, 3, 8, 20, 50)):
        yield f"Tokuyama {r}, {step}", sm.TokuyamaIce(r).system(range(0, r * step, step))
    for mu in [(4, 2, 0), (0, 7, 3), (30, 14, 0)]:
        yield f"metaplectic {mu}", sm.MetaplecticIce(3, 2).system(mu)
        for fusion in ("color", "full"):
            ice = sm.MetaplecticIwahoriIce(3, 2, fusion)
            yield f"{fusion} {mu}", ice.system(mu, w=[3, 2, 1])
        yield f"monochrome {mu}", sm.MetaplecticIwahoriIce(3, 2).system(mu, w=[3, 1, 2])
    for seed in range(40):
        yield f"random {seed}", random_system(seed)


def framed_systems():
    """Yield systems with caps, seams, weighted edges and sums of sides, and some large ones."""
    six = sm.VertexModel(dict.fromkeys(SIX, 1))
    caps = sm.Caps({"+-": 1, "-+": 2})
    for r in 1, 2, 3:
        yield f"caps {r}", six.system("-" * r, caps, "+" * r, "++" * r)
        yield f"wide caps {r}", six.system("-" + "+" * 9 * r, caps, None, caps, rows=2)
    for periodic, size in product(
        ("horizontal", "vertical", "both"), [(1, 1), (3, 3), (2, 9), (8, 2)]
    ):
        system = six.system(rows=size[0], columns=size[1], periodic=periodic, twist={"-": 2})
        yield f"{periodic} {size}", system
    for seed in range(30):
        plain, draw = random_system(seed), random.Random(seed)
        sides = plain.boundary()
        for name, spins in ("top", "xyz"), ("right", "ab"), ("bottom", "xyz"), ("left", "ab"):
            length = plain.ncols() if len(spins) == 3 else plain.nrows()
            edges = [None, None, *spins, set(spins[:2]), {spins[0]: 2, spins[-1]: 1}]
            words = {tuple(draw.choices(spins, k=length)): 3 for _ in range(40)}
            sides[name] = draw.choice([sides[name], None, draw.choices(edges, k=length), words])
        yield (
            f"random {seed}",
            plain.model().system(**sides, rows=plain.nrows(), columns=plain.ncols()),
        )
    yield "domain walls", six.system("-" * 10, "-" * 10, "+" * 10, "+" * 10)
    yield "fused ice", sm.MetaplecticIwahoriIce(4, 3, "full").system((7, 4, 3, 0), w="w0")


def sample(system):
    """Return some ranks, spread over the system, and its first states in iteration."""
    count = int(system.cardinality())
    return sorted({count * k // 7 for k in range(7)}) if count else [], list(islice(system, 30))


def digest(system):
    """Return the number of states and a hash of a sample of their order."""
    ranks, first = sample(system)
    spins = [(s.horizontal_spins(), s.vertical_spins()) for s in first + [system[k] for k in ranks]]
    return f"{system.cardinality()} {sha256(repr(spins).encode()).hexdigest()[:12]}"
