// Memory under a budget. Every large allocation of the kernel is a Block.
#pragma once

#include <Python.h>
#include <sys/mman.h>

#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <mutex>
#include <new>
#include <utility>

namespace metaplectic {

// Keys and coefficients are unsigned, so that arithmetic wraps. Bounds are checked separately.
using Word = std::uint64_t;
using Int = std::int64_t;

constexpr std::size_t HUGE_PAGE = 1 << 21;

struct OverBudget {
    double bytes;
};

// The one object of this name for all compiled modules. Python loads each with symbols of its own,
// so the first leaves the object's address in budget.py. Modules are loaded under the GIL.
template <class T>
T& shared(const char* name) {
    PyObject* const known = PyModule_GetDict(PyImport_AddModule("sage_metaplectic.kernel.budget"));
    if (!PyDict_GetItemString(known, name))
        PyDict_SetItemString(known, name, PyCapsule_New(new T(), nullptr, nullptr));
    return *static_cast<T*>(PyCapsule_GetPointer(PyDict_GetItemString(known, name), nullptr));
}

inline auto& budget = shared<std::atomic<std::size_t>>("_limit");  // set before each job
inline auto& bytes_in_use = shared<std::atomic<std::size_t>>("_bytes_in_use");

inline void require_memory(double bytes) {
    const double total = bytes + double(bytes_in_use.load());
    if (total > double(budget.load())) throw OverBudget{total};
}

inline int bit_width(Word x) { return x ? 64 - __builtin_clzll(x) : 0; }

// Freed blocks, kept for the next step: a fresh page costs more than the arithmetic done on it.
// They take at most an eighth of the budget, and the system may reclaim all but the first 64 MB.
// The lock is only ever tried, so a forked child cannot hang on it.
class Recycler {
public:
#ifdef __SANITIZE_ADDRESS__
    static bool handles(std::size_t) { return false; }
#else
    static bool handles(std::size_t size) { return size >= 1 << 14 && size <= 1 << 28; }
#endif

    // Sizes are rounded up to powers of two. Pages that are never touched cost nothing.
    static std::size_t rounded(std::size_t size) { return std::size_t(1) << bit_width(size - 1); }

    void* take(std::size_t size) {
        std::unique_lock<std::mutex> lock(mutex_, std::try_to_lock);
        Shelf& shelf = shelves_[bit_width(size)];
        if (!lock || !shelf.count) return nullptr;
        held_ -= size;
        return shelf.blocks[--shelf.count];
    }

    bool give(void* data, std::size_t size) {
        std::unique_lock<std::mutex> lock(mutex_, std::try_to_lock);
        Shelf& shelf = shelves_[bit_width(size)];
        if (!lock || shelf.count == Shelf::PLACES || held_ + size > budget / 8) return false;
        held_ += size;
#ifdef MADV_FREE
        if (held_ > 1 << 26 && size >= HUGE_PAGE) madvise(data, size, MADV_FREE);
#endif
        shelf.blocks[shelf.count++] = data;
        return true;
    }

    void release() {
        for (int bits = 0; bits < SHELVES - 1; ++bits)
            while (void* data = take(std::size_t(1) << bits)) std::free(data);
    }

private:
    static constexpr int SHELVES = 30;
    struct Shelf {
        static constexpr int PLACES = 1024;
        void* blocks[PLACES];
        int count;
    };
    std::mutex mutex_;
    Shelf shelves_[SHELVES] = {};
    std::size_t held_ = 0;
};

inline Recycler& recycler = shared<Recycler>("_recycler");

// Large blocks ask for huge pages, which spare the system most of its page faults.
inline void* allocate(std::size_t size) {
#ifdef MADV_HUGEPAGE
    if (void* data; size >= HUGE_PAGE && !posix_memalign(&data, HUGE_PAGE, size)) {
        madvise(data, size, MADV_HUGEPAGE);
        return data;
    }
#endif
    return std::malloc(size);
}

// Uninitialized memory that counts against the budget while it lives.
class Block {
public:
    explicit Block(std::size_t size) : size_(size ? size : 1) {
        require_memory(double(size_));
        if (Recycler::handles(size_)) data_ = recycler.take(capacity());
        if (!data_) data_ = allocate(capacity());
        if (!data_) recycler.release(), data_ = allocate(capacity());
        if (!data_) throw std::bad_alloc();
        bytes_in_use += size_;
    }

    Block(Block&& other) noexcept
        : data_(std::exchange(other.data_, nullptr)), size_(other.size_) {}

    ~Block() {
        if (!data_) return;
        bytes_in_use -= size_;
        if (!Recycler::handles(size_) || !recycler.give(data_, capacity())) std::free(data_);
    }

    template <class T>
    T* as() const {
        return static_cast<T*>(data_);
    }

private:
    std::size_t capacity() const {
        return Recycler::handles(size_) ? Recycler::rounded(size_) : size_;
    }

    void* data_ = nullptr;
    std::size_t size_;
};

}  // namespace metaplectic
