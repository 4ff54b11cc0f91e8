"""Compare the package's matrices with Sage's dense ones, method by method; print what differs.

A wrong cast would end the process, so ``test_matrices.py`` runs this in one of its own.
"""

import operator
import warnings
from copy import copy

from sage.all import (
    CC,
    CDF,
    GF,
    QQ,
    RDF,
    SR,
    ZZ,
    CyclotomicField,
    Zmod,
    block_matrix,
    diagonal_matrix,
    dumps,
    identity_matrix,
    loads,
    matrix,
    set_random_seed,
    vector,
)
from sage.structure.element import Matrix, Vector

from sage_metaplectic import MetaplecticCover, TokuyamaIce, vertex_models
from sage_metaplectic.lattice.labelled_matrices import labelled_matrix

#: The rings for which large matrices, which are stored as sparse ones, are tried as well.
IN_BOTH_FORMS = [ZZ, QQ, GF(7), RDF, CC, SR]
RINGS = [*IN_BOTH_FORMS, GF(4), Zmod(6), CDF, CyclotomicField(3), QQ["t"], ZZ["s, t"]]

#: What tells the storage, draws, writes or is Sage's machinery; what is random; what is slow.
SKIPPED = {
    *("is_dense", "is_sparse", "parent", "category", "matrix_space", "row_ambient_module"),
    *("column_ambient_module", "plot", "visualize_structure", "dump", "dumps", "save", "rename"),
    *("reset_name", "matrix_window", "items", "randomize", "set_immutable"),
    *("exp", "integer_valued_polynomials_generators"),
}


def uses(size):
    """Return what users do with a matrix and a second one, beside calling a method on it."""
    v = vector(range(size))
    operators = (operator.add, operator.sub, operator.mul, operator.truediv, operator.eq)
    others = (1, QQ((1, 2)), v, identity_matrix(size), diagonal_matrix(v))
    methods = ("stack", "augment", "tensor_product", "commutator", "solve_right", "block_sum")
    return [
        *(lambda A, B, f=f: (f(A, A), f(A, B), f(B, A)) for f in operators),
        *(lambda A, B, f=f, x=x: f(A, x) for f in operators for x in others),
        *(lambda A, B, f=f, x=x: f(x, A) for f in operators for x in others),
        *(lambda A, B, f=f: (getattr(A, f)(B), getattr(B, f)(A)) for f in methods),
        lambda A, B: (A + A * A, -A, A**3, A[1:, :2] * A[:2], A[1], hash(A), list(A), str(A)),
        lambda A, B: (~A, A**-2),
        lambda A, B: (block_matrix([[A, 1], [0, A]]), loads(dumps(A)), loads(dumps(A.T * A))),
        lambda A, B: (A.T * A).change_ring(RDF).eigenvalues(),
        lambda A, B: A.apply_map(lambda x: 2 * x).right_kernel(),
    ]


def plain(x):
    """Return a result in a form that does not tell how matrices are stored."""
    if isinstance(x, Matrix | Vector):
        return x.base_ring(), len(list(x)), plain(x.list())
    if isinstance(x, list | tuple) or hasattr(x, "__next__"):
        return [plain(y) for y in x]
    if hasattr(x, "tolist"):
        return plain(x.tolist())
    if hasattr(x, "ambient_module"):
        return plain(x.gens())
    if isinstance(x, float | type(RDF(0)) | type(CDF(0)) | type(CC(0))):
        return round(complex(x).real, 6) + 0.0, round(complex(x).imag, 6) + 0.0
    return x


def outcome(use, *matrices):
    set_random_seed(0)
    try:
        return plain(use(*matrices))
    except Exception:
        return NotImplemented


def call(name):
    def use(A, B):
        found = getattr(A, name)
        return (found() if callable(found) and not isinstance(found, Matrix) else found), A

    return use


def differences(ours):
    """Yield each use that has an answer for Sage's dense matrix, and another one for ours."""
    dense = matrix(ours.base_ring(), ours.nrows(), ours.list(), sparse=False)
    names = [name for name in dir(type(dense)) if name[0] != "_" and name not in SKIPPED]
    for name, use in [*zip(names, map(call, names), strict=True), *enumerate(uses(ours.nrows()))]:
        A, B = copy(ours), copy(dense)
        if name not in names:
            A.set_immutable(), B.set_immutable()
        expected = outcome(use, B, dense)
        if outcome(use, A, dense) != expected and expected is not NotImplemented:
            yield name


def matrices():
    for ring in RINGS:
        x = SR.var("w") if ring is SR else ring.gen()
        model = vertex_models.SixVertex(*map(ring, (1, 1, 2, 1, 1, 1)))
        T = model.transfer_matrix(2, periodic=True)
        entries = T.dict() | {(1, 2): x}
        yield labelled_matrix(ring, T.labels(), entries.items())
        if ring in IN_BOTH_FORMS:
            yield labelled_matrix(ring, T.labels(), entries.items(), sparse=True)
    yield TokuyamaIce(2).r_matrix()
    cover = MetaplecticCover("SL2", 3)
    yield from (
        cover.scattering_matrix([1], v=4, g={1: 2}),
        cover.intertwiner([1], z=[2], v=RDF(0.3)),
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for ours in matrices():
        print(ours.parent(), "differs in", list(differences(ours)), flush=True)
