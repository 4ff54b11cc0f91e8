# distutils: language = c++
# cython: language_level = 3, auto_pickle = False
"""The compiled transfer sweep. Only ``sweep.py`` calls it, and describes its methods."""

import numpy

from . import sizes

cimport cython
from cython.operator cimport dereference
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy
from libcpp.memory cimport make_shared, shared_ptr, unique_ptr
from libcpp.vector cimport vector

include "calls.pxi"
include "arithmetic.pxi"


cdef extern from "sweep.hpp" namespace "metaplectic" nogil:
    cdef cppclass Move
    cdef cppclass Instruction
    cdef struct Transitions:
        const Move* moves
        size_t count
        int pops, pushes, carries
    cdef cppclass Program:
        vector[Transitions] tables
        const Instruction* steps
        int record

    cdef cppclass Frontier:
        size_t size
        Format format
    cdef cppclass Layers "metaplectic::Vector<metaplectic::Layer>":
        bint empty()
    cdef cppclass Sweep:
        size_t key_size, position, peak
        vector[size_t] history
        Layers layers
        Sweep* copy() except +raise_failure
        void advance(Job&, size_t, double, double) except +raise_failure
        size_t find(int, const char*)
        const char* key(size_t)
        const uint64_t* value(size_t)
        const Frontier& current()
    const int WIDEST_KEY
    Sweep* new_sweep(shared_ptr[Program], shared_ptr[Arithmetic], int) except +raise_failure

    cdef cppclass Numbers "metaplectic::Vector<metaplectic::Int>":
        size_t size()
        int64_t* data()
    cdef cppclass Circuit:
        Numbers products, terms, ends, steps, outputs
    Circuit circuit_of(Job&, Layers&, vector[int64_t]&, vector[int64_t]&) except +raise_failure


WIDEST = WIDEST_KEY


cdef array(Numbers& numbers):
    result = numpy.empty(numbers.size(), numpy.int64)
    cdef int64_t[::1] flat = result
    if numbers.size():
        memcpy(&flat[0], numbers.data(), numbers.size() * sizeof(int64_t))
    return result


@cython.final
cdef class CompiledSweep:
    cdef unique_ptr[Sweep] sweep
    cdef readonly object program
    cdef object numbers

    def __init__(self, program, numbers):
        cdef shared_ptr[Program] steps = make_shared[Program]()
        cdef const int64_t[:, ::1] instructions = program.steps
        cdef Transitions table
        cdef bytes data
        self.program = program  # which keeps alive all that is pointed at here
        for transitions in program.tables:
            data = transitions.data
            table.moves, table.count = <const Move*> <const char*> data, len(transitions.moves)
            table.pops, table.pushes = transitions.pops, transitions.pushes
            table.carries = transitions.carries
            steps.get().tables.push_back(table)
        steps.get().steps = <const Instruction*> &instructions[0, 0]
        steps.get().record = program.record
        cdef shared_ptr[Arithmetic] values = arithmetic_of(numbers)
        self.numbers = numbers
        budget_limit.store(budget.limit)
        self.sweep.reset(new_sweep(steps, values, program.width))

    @property
    def position(self):
        return self.sweep.get().position

    @property
    def peak(self):
        return self.sweep.get().peak

    def history(self):
        return self.sweep.get().history

    def copy(self):
        cdef CompiledSweep twin = CompiledSweep.__new__(CompiledSweep)
        twin.program, twin.numbers = self.program, self.numbers
        budget_limit.store(budget.limit)
        twin.sweep.reset(self.sweep.get().copy())
        return twin

    def advance(self, stop, double entries=float("inf"), double memory=float("inf")):
        cdef size_t end = min(stop, len(self.program.steps))
        cdef unique_ptr[Job] job = unique_ptr[Job](new_job())
        with nogil:
            self.sweep.get().advance(dereference(job), end, entries, memory)

    cdef list read(self, size_t begin, size_t end):
        cdef vector[const uint64_t*] values
        for entry in range(begin, end):
            values.push_back(self.sweep.get().value(entry))
        return read_sums(self.numbers, values, self.sweep.get().current().format)

    def value(self, int carry, key):
        cdef bytes data = key.to_bytes(self.sweep.get().key_size, "little")
        cdef size_t entry = self.sweep.get().find(carry, data)
        return self.read(entry, entry + 1)[0] if entry < self.sweep.get().current().size else None

    def keys(self):
        cdef Sweep* sweep = self.sweep.get()
        size = sweep.current().size
        budget.require(size * sizes.RESULT, f"a dictionary of {size} results")
        return [int.from_bytes(sweep.key(k)[: sweep.key_size], "little") for k in range(size)]

    def values(self):
        return self.read(0, self.sweep.get().current().size)

    def circuit_arrays(self, vector[int64_t] atoms, vector[int64_t] ones):
        if self.sweep.get().layers.empty():
            raise ValueError("this sweep has no trace")
        cdef Circuit circuit
        cdef unique_ptr[Job] job = unique_ptr[Job](new_job())
        with nogil:
            circuit = circuit_of(dereference(job), self.sweep.get().layers, atoms, ones)
        return (
            array(circuit.products).reshape(-1, 2),
            array(circuit.terms).reshape(-1, 2),
            array(circuit.ends),
            array(circuit.steps),
            array(circuit.outputs),
        )
