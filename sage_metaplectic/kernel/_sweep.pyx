# distutils: language = c++
# cython: language_level = 3, auto_pickle = False
"""The compiled transfer sweep. Only ``sweep.py`` calls it, and describes its methods."""

import numpy

from . import sizes

cimport cython
from cython.operator cimport dereference
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy
from libcpp.memory cimport make_shared, shared_ptr, unique_ptr
from libcpp.vector cimport vector

include "calls.pxi"
include "arithmetic.pxi"


cdef extern from "sweep.hpp" namespace "metaplectic" nogil:
    cdef struct Instruction:
        int64_t table, weights, edges
    cdef cppclass Configurations:
        const int32_t* rows
        size_t count
        int valence
        const int32_t* row(size_t)
    cdef cppclass Program:
        vector[Configurations] tables
        const Instruction* steps
        const int64_t* edges
        const int64_t* sizes
        size_t length
        void prepare(size_t, size_t, vector[int64_t]&) except +raise_failure

    cdef cppclass Frontier:
        size_t size
        Format format
        const uint64_t* value_at(size_t)
    cdef cppclass Layers "metaplectic::Vector<metaplectic::Layer>":
        bint empty()
    cdef enum Flow "metaplectic::Flow":
        NO_FLOW "metaplectic::Flow::NONE"
        INTEGER_FLOW "metaplectic::Flow::INTEGERS"
        DOUBLE_FLOW "metaplectic::Flow::DOUBLES"
    cdef cppclass Flows:
        int words
        vector[uint64_t] integers
        vector[double] relative() except +
    cdef cppclass Sweep:
        size_t key_size, position, peak
        double allowance
        vector[size_t] history
        vector[Flows] flows
        Layers layers
        Sweep* copy(bint) except +raise_failure
        void advance(Job&, size_t, double, double) except +raise_failure
        void retreat(Job&, size_t, bint, Flow) except +raise_failure
        size_t find(const int32_t*)
        size_t source(size_t, int32_t*)
        const char* key(size_t)
        const Frontier& current()
        const Frontier& completions()
    Sweep* new_sweep(shared_ptr[Program], shared_ptr[Arithmetic]) except +raise_failure

    cdef cppclass Numbers "metaplectic::Vector<metaplectic::Int>":
        size_t size()
        int64_t* data()
    cdef cppclass Circuit:
        Numbers products, terms, ends, steps, outputs
    Circuit circuit_of(Job&, Layers&, vector[int64_t]&, vector[int64_t]&) except +raise_failure


cdef array(Numbers& numbers):
    result = numpy.empty(numbers.size(), numpy.int64)
    cdef int64_t[::1] flat = result
    if numbers.size():
        memcpy(&flat[0], numbers.data(), numbers.size() * sizeof(int64_t))
    return result


@cython.boundscheck(False)  # An empty array has an address too.
cdef shared_ptr[Program] program_of(program) except *:
    cdef shared_ptr[Program] result = make_shared[Program]()
    cdef Program* compiled = result.get()
    cdef const int64_t[:, ::1] steps = program.steps
    cdef const int64_t[::1] edges = program.edges, counts = program.sizes
    cdef const int32_t[:, ::1] rows
    cdef Configurations table
    for rows in program.tables:
        table.rows, table.count, table.valence = &rows[0, 0], rows.shape[0], rows.shape[1] - 1
        compiled.tables.push_back(table)
    compiled.steps, compiled.length = <const Instruction*> &steps[0, 0], steps.shape[0]
    compiled.edges, compiled.sizes = &edges[0], &counts[0]
    cdef vector[int64_t] recorded = program.recorded
    compiled.prepare(edges.shape[0], counts.shape[0], recorded)
    return result


def start(program, numbers):
    """Return the sweep of a program, or ``None`` if its keys are too wide."""
    cdef CompiledSweep sweep = CompiledSweep.__new__(CompiledSweep)
    budget_limit.store(budget.limit)
    sweep.program, sweep.numbers = program, numbers  # which keep alive all that is pointed at
    sweep.compiled = program_of(program)
    sweep.sweep.reset(new_sweep(sweep.compiled, arithmetic_of(numbers)))
    return sweep if sweep.sweep.get() else None


@cython.final
cdef class CompiledSweep:
    cdef unique_ptr[Sweep] sweep
    cdef shared_ptr[Program] compiled
    cdef readonly object program
    cdef object numbers

    @property
    def position(self):
        return self.sweep.get().position

    @property
    def peak(self):
        return self.sweep.get().peak

    @property
    def size(self):
        return self.sweep.get().current().size

    def history(self):
        return self.sweep.get().history

    def copy(self):
        cdef CompiledSweep twin = CompiledSweep.__new__(CompiledSweep)
        twin.program, twin.numbers, twin.compiled = self.program, self.numbers, self.compiled
        budget_limit.store(budget.limit)
        twin.sweep.reset(self.sweep.get().copy(False))
        return twin

    def advance(self, stop, double entries=float("inf"), double memory=float("inf")):
        cdef size_t end = min(stop, self.compiled.get().length)
        cdef unique_ptr[Job] job = unique_ptr[Job](new_job())
        with nogil:
            self.sweep.get().advance(dereference(job), end, entries, memory)

    def keys(self):
        cdef Sweep* sweep = self.sweep.get()
        size = sweep.current().size
        budget.require(size * sizes.RESULT, f"a dictionary of {size} results")
        return [int.from_bytes(sweep.key(k)[: sweep.key_size], "little") for k in range(size)]

    def values(self):
        cdef vector[const uint64_t*] values
        cdef size_t entry
        for entry in range(self.sweep.get().current().size):
            values.push_back(self.sweep.get().current().value_at(entry))
        return read_sums(self.numbers, values, self.sweep.get().current().format)

    def keep(self, double allowance):
        self.sweep.get().allowance = allowance

    cdef require_kept(self):
        if self.sweep.get().allowance < 0 or not self.sweep.get().current().size:
            raise ValueError("this sweep has no way back")

    def walk(self, choose, double allowance):
        self.require_kept()
        cdef unique_ptr[Job] job = unique_ptr[Job](new_job())
        cdef unique_ptr[Sweep] twin = unique_ptr[Sweep](self.sweep.get().copy(True))
        cdef Sweep* sweep = twin.get()
        cdef Program* program = self.compiled.get()
        cdef Configurations table
        cdef vector[int32_t] spins = vector[int32_t](len(self.program.sizes) + 1)
        cdef vector[const uint64_t*] values
        cdef vector[size_t] rows
        cdef size_t step, row, entry
        sweep.allowance = allowance
        while sweep.position:
            step = sweep.position - 1
            with nogil:
                sweep.retreat(dereference(job), step, False, NO_FLOW)
            table = program.tables[program.steps[step].table]
            rows.clear()
            values.clear()
            for row in range(table.count):
                entry = sweep.source(row, spins.data())
                if entry < sweep.current().size:
                    rows.push_back(row)
                    values.push_back(sweep.current().value_at(entry))
            row = rows[0]
            if rows.size() > 1:
                sums, ways = read_sums(self.numbers, values, sweep.current().format), []
                for entry in range(rows.size()):
                    weight = program.steps[step].weights + table.row(rows[entry])[table.valence]
                    ways.append((rows[entry], weight, sums[entry]))
                row = ways[choose(step, ways)][0]
            sweep.source(row, spins.data())
        spins.pop_back()
        return spins

    def pull_back(self, size_t stop, bint flows=False):
        self.require_kept()
        cdef unique_ptr[Job] job = unique_ptr[Job](new_job())
        cdef Sweep* sweep = self.sweep.get()
        cdef Flow flow = NO_FLOW
        cdef Flows* step
        cdef size_t at
        if flows:
            flow = INTEGER_FLOW if self.numbers.are_integers() else DOUBLE_FLOW
        with nogil:
            sweep.retreat(dereference(job), stop, True, flow)
        found = []
        while not sweep.flows.empty():
            step = &sweep.flows.back()
            found.append([] if step.words else step.relative())
            at = 0
            while at < step.integers.size():
                found[-1].append(read_integer(&step.integers[at], step.words))
                at += step.words
            sweep.flows.pop_back()
        return found

    def completions(self, vector[int64_t] edges, rows):
        cdef Sweep* sweep = self.sweep.get()
        cdef vector[int32_t] spins = vector[int32_t](len(self.program.sizes))
        cdef size_t k, entry, size = sweep.current().size
        cdef int words = sweep.completions().format.words
        cdef list row, found = []
        for row in rows:
            entry = size
            if None not in row:
                for k in range(edges.size()):
                    spins[edges[k]] = row[k]
                entry = sweep.find(spins.data())
            found.append(read_integer(sweep.completions().value_at(entry), words) if entry < size else 0)
        return found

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
