# A part of _packed.pyx: the circuits of the transfer sweep, on packed polynomials.

cdef extern from "circuit.hpp" namespace "metaplectic" nogil:
    cdef cppclass CircuitValues:
        const int64_t* products
        const int64_t* terms
        const int64_t* ends
        const int64_t* steps
        vector[Part] atoms
        Relation relation
        void start(const Polynomial&, const int64_t*, size_t) except +raise_failure
        void advance(Job&, double, vector[size_t]&) except +raise_failure
        Polynomial take(size_t)


@cython.final
cdef class PackedEvaluation:
    """A circuit on its way. Each atom is a monomial in z and g times a polynomial in v."""

    cdef CircuitValues values
    cdef vector[size_t] sizes
    cdef Packed one
    cdef object circuit

    def __init__(self, circuit, atoms, space):
        self.circuit, self.one = circuit, pack(space, {((0,) * space.rank, (), 0): 1})
        self.values.products, self.values.terms = address(circuit.products), address(circuit.terms)
        self.values.ends, self.values.steps = address(circuit.ends), address(circuit.steps)
        self.values.relation = relation_of(space)
        for atom in atoms:
            add_parts(self.values.atoms, NULL, atom)
        uses = circuit.uses()
        self.values.start(self.one.value, address(uses), len(uses))

    def history(self):
        return self.sizes

    def advance(self, double memory):
        cdef unique_ptr[Job] job = unique_ptr[Job](new_job())
        with nogil:
            self.values.advance(dereference(job), memory, self.sizes)

    def outputs(self):
        cdef Packed value
        results = []
        for node in self.circuit.outputs.tolist():
            value = empty(self.one.rank)
            value.value = self.values.take(node)
            results.append(value)
        return results
