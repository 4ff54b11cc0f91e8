# A part of every compiled module: how a call gets its job, and how its failures reach Python.

from . import budget, threads


cdef extern from *:
    """
    #include "job.hpp"
    #include "layout.hpp"
    #include "memory.hpp"

    enum Failure { INTERRUPTED, OVERFLOWED, OVER_BUDGET, OUT_OF_MEMORY };

    // Which exception is being handled.
    static Failure current_failure(double* bytes) {
        metaplectic::recycler.release();  // the session may be short of memory
        try {
            throw;
        } catch (const metaplectic::Interrupted&) {
            return INTERRUPTED;
        } catch (const metaplectic::Overflow&) {
            return OVERFLOWED;
        } catch (const metaplectic::OverBudget& error) {
            *bytes = error.bytes;
            return OVER_BUDGET;
        } catch (const std::exception&) {
            return OUT_OF_MEMORY;
        }
    }
    """
    cdef enum Failure:
        INTERRUPTED, OVERFLOWED, OVER_BUDGET, OUT_OF_MEMORY
    Failure current_failure(double* bytes)


cdef int raise_failure() except -1:
    cdef double size = 0
    cdef Failure failure = current_failure(&size)
    if failure == INTERRUPTED:
        return -1  # the signal's handler has set the exception
    if failure == OVERFLOWED:
        raise OverflowError("too large for the compiled kernel")
    if failure == OVER_BUDGET:
        raise budget.exceeded(int(size), "the next step, with the values already in memory,")
    raise MemoryError("the system has no more memory for this process. Ask for less.")


cdef extern from * namespace "metaplectic" nogil:
    cdef cppclass Counter "std::atomic<std::size_t>":
        size_t load()
        void store(size_t)
    Counter budget_limit "metaplectic::budget"
    Counter in_use "metaplectic::bytes_in_use"

    cdef cppclass Job:
        Job(int, int (*)() noexcept nogil) except +


cdef extern from *:
    # Declared without its error value, so that the exception stays set for raise_failure.
    int check_signals "PyErr_CheckSignals"() noexcept


cdef int interrupted() noexcept nogil:
    with gil:
        return check_signals()


cdef Job* new_job() except NULL:
    budget_limit.store(budget.limit)
    return new Job(threads.count(), interrupted)
