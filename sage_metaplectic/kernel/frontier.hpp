// The frontier of a transfer sweep, and the keys that it is sorted by. program.hpp describes them.
#pragma once

#include <algorithm>
#include <bitset>
#include <vector>

#include "memory.hpp"

namespace metaplectic {

// An allocator for vectors that grow with the input, and so count against the budget.
template <class T>
struct Counted {
    using value_type = T;
    Counted() = default;
    template <class U>
    Counted(const Counted<U>&) {}
    bool operator==(const Counted&) const { return true; }
    bool operator!=(const Counted&) const { return false; }

    T* allocate(std::size_t count) {
        require_memory(double(count) * sizeof(T));
        T* data = std::allocator<T>().allocate(count);
        bytes_in_use += count * sizeof(T);
        return data;
    }

    void deallocate(T* data, std::size_t count) {
        bytes_in_use -= count * sizeof(T);
        std::allocator<T>().deallocate(data, count);
    }
};

template <class T>
using Vector = std::vector<T, Counted<T>>;

using DoubleWord = unsigned __int128;

// Wider keys are bitsets, which every standard library stores as words from the lowest up.
template <std::size_t BITS>
bool operator<(const std::bitset<BITS>& x, const std::bitset<BITS>& y) {
    static_assert(sizeof x == BITS / 8 && sizeof(std::size_t) == 8);
    const auto *a = (const std::size_t*)&x, *b = (const std::size_t*)&y;
    int k = BITS / 64 - 1;
    while (k && a[k] == b[k]) --k;
    return a[k] < b[k];
}

template <class Key>
Key low_bits(int count) {
    return ~(~Key(0) << count);
}

// How the values of one frontier are stored. Its arithmetic gives `growth` and `scale` a meaning.
struct Format {
    int words = 0;
    double growth = 0;
    Int scale = 0;
};

// Consecutive entries: their keys in increasing order, and then their values.
struct Chunk {
    Block block;
    std::size_t count, key_words;
    std::size_t first = 0;  // the number of entries before these in the frontier

    Chunk(std::size_t entries, std::size_t key_size, int words)
        : block(entries * (key_size + words * sizeof(Word))),
          count(entries),
          key_words(entries * key_size / sizeof(Word)) {}

    template <class Key>
    Key* keys() const {
        return block.as<Key>();
    }
    Word* values() const { return block.as<Word>() + key_words; }
};

// The bits of a key that hold the spin of an edge, until the step that is `due` to take it.
struct Slot {
    Int edge, due;
    int bits, column;  // the column of the table that it came from
};

// Entries in the order of their keys. It never changes once it is made.
struct Frontier {
    Vector<Chunk> chunks;
    std::vector<Slot> slots;  // from the lowest bits
    std::size_t size = 0;
    Format format;

    // The number of entries before the first whose key fails a test, as all later ones must.
    template <class Key, class Test>
    std::size_t count_while(Test test) const {
        const auto chunk = std::partition_point(chunks.begin(), chunks.end(), [&](const Chunk& c) {
            return test(c.keys<Key>()[c.count - 1]);
        });
        if (chunk == chunks.end()) return size;
        const Key* keys = chunk->template keys<Key>();
        return chunk->first + (std::partition_point(keys, keys + chunk->count, test) - keys);
    }

    const Word* value_at(std::size_t entry) const {
        const Chunk& chunk = chunk_at(entry);
        return chunk.values() + (entry - chunk.first) * format.words;
    }

    const Chunk& chunk_at(std::size_t entry) const {
        return *std::partition_point(chunks.begin(), chunks.end(),
                                     [&](const Chunk& c) { return c.first + c.count <= entry; });
    }

    const char* key_bytes(std::size_t entry, std::size_t key_size) const {
        const Chunk& chunk = chunk_at(entry);
        return chunk.keys<char>() + (entry - chunk.first) * key_size;
    }

    template <class Key>
    const Key& key_at(std::size_t entry) const {
        return *(const Key*)key_bytes(entry, sizeof(Key));
    }

    // Calls visit(chunk, offset, count) for the pieces of a range of entries, which is not empty.
    template <class Visit>
    void each_piece(std::size_t begin, std::size_t end, Visit visit) const {
        for (const Chunk* chunk = &chunk_at(begin); begin < end; ++chunk) {
            const std::size_t count = std::min(end, chunk->first + chunk->count) - begin;
            visit(*chunk, begin - chunk->first, count);
            begin += count;
        }
    }
};

}  // namespace metaplectic
