// Memory under a budget. Every large allocation of the kernel is a Block.
#pragma once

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

struct OverBudget {
    double bytes;
};

inline std::atomic<std::size_t> budget{SIZE_MAX};
inline std::atomic<std::size_t> bytes_in_use{0};

inline void require_memory(double bytes) {
    const double total = bytes + double(bytes_in_use.load());
    if (total > double(budget.load())) throw OverBudget{total};
}

inline int bit_width(Word x) { return x ? 64 - __builtin_clzll(x) : 0; }

// Freed blocks of middling size, kept for the next step: a fresh page costs more than the
// arithmetic done on it. The lock is only ever tried, so a forked child cannot hang on it.
class Recycler {
public:
#ifdef __SANITIZE_ADDRESS__
    static bool handles(std::size_t) { return false; }
#else
    static bool handles(std::size_t size) { return size >= 1 << 14 && size <= 1 << 24; }
#endif

    void* take(std::size_t size) {
        std::unique_lock<std::mutex> lock(mutex_, std::try_to_lock);
        void*& head = heads_[bit_width(size)];
        if (!lock || !head) return nullptr;
        held_ -= size;
        return std::exchange(head, *static_cast<void**>(head));
    }

    bool give(void* data, std::size_t size) {
        std::unique_lock<std::mutex> lock(mutex_, std::try_to_lock);
        if (!lock || held_ + size > CAPACITY) return false;
        held_ += size;
        *static_cast<void**>(data) = std::exchange(heads_[bit_width(size)], data);
        return true;
    }

private:
    static constexpr std::size_t CAPACITY = std::size_t(96) << 20;
    std::mutex mutex_;
    void* heads_[65] = {};
    std::size_t held_ = 0;
};

inline Recycler recycler;

// Large blocks ask for huge pages, which spare the system most of its page faults.
inline void* allocate(std::size_t size) {
#ifdef MADV_HUGEPAGE
    constexpr std::size_t HUGE_PAGE = 1 << 21;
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
        if (Recycler::handles(size_)) size_ = std::size_t(1) << bit_width(size_ - 1);
        require_memory(double(size_));
        if (Recycler::handles(size_)) data_ = recycler.take(size_);
        if (!data_) data_ = allocate(size_);
        if (!data_) throw std::bad_alloc();
        bytes_in_use += size_;
    }

    Block(Block&& other) noexcept
        : data_(std::exchange(other.data_, nullptr)), size_(other.size_) {}

    ~Block() {
        if (!data_) return;
        bytes_in_use -= size_;
        if (!Recycler::handles(size_) || !recycler.give(data_, size_)) std::free(data_);
    }

    template <class T>
    T* as() const {
        return static_cast<T*>(data_);
    }

private:
    void* data_ = nullptr;
    std::size_t size_;
};

}  // namespace metaplectic
