// The heat bath on blocks of 2 x 2 vertices; markov.py has the model, and the same steps in Python.
#pragma once

#include <array>
#include <cmath>
#include <map>

#include "frontier.hpp"
#include "job.hpp"

namespace metaplectic {

// SplitMix64: the random number of a counter that grows by GOLDEN.
constexpr Word GOLDEN = 0x9E3779B97F4A7C15;

inline Word mixed(Word x) {
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9;
    x = (x ^ x >> 27) * 0x94D049BB133111EB;
    return x ^ x >> 31;
}

class HeatBath {
public:
    using Spin = std::uint16_t;

    struct Vertex {
        Spin left, top, right, bottom;
        double logarithm;
    };

    std::vector<std::vector<Vertex>> tables;
    std::vector<int> kinds;                  // the table of each vertex, by rows
    std::vector<Spin> horizontal, vertical;  // the spins on the left and at the top of each vertex
    std::size_t nrows, ncols;
    Word seed;

    void run(Job& job, std::size_t sweeps) {
        const std::vector<Place> types = block_types();
        slots_.assign(1 << 10, {});
        Spin *const h = horizontal.data(), *const v = vertical.data();
        for (std::size_t sweep = 0; sweep < sweeps; ++sweep)
            for (std::size_t i = 0; i < nrows; ++i) {
                if (ncols > 64 || !(sweep % 64)) job.poll();
                const std::size_t a = i * ncols, b = (i + 1) % nrows * ncols,
                                  c = (i + 2) % nrows * ncols;
                for (std::size_t j = 0, k = 1, l = 2 % ncols; j < ncols;
                     ++j, k = l, l = l + 1 < ncols ? l + 1 : 0) {
                    const Slot& slot =
                        find({pack(h[a + j], h[b + j], h[a + l], h[b + l]),
                              pack(v[a + j], v[a + k], v[c + j], v[c + k]), types[a + j]});
                    if (slot.count < 2) continue;
                    const double drawn = uniform();
                    const Filling* filling = &fillings_[slot.first];
                    for (Place m = 1; m < slot.count; ++m)
                        filling += fillings_[slot.first + m - 1].below <= drawn;
                    h[a + k] = filling->upper, h[b + k] = filling->lower;
                    v[b + j] = filling->left, v[b + k] = filling->right;
                }
            }
    }

private:
    using Place = std::uint32_t;

    // The spins around a block: the left and right ones, the top and bottom ones; and its type.
    struct Outside {
        Word across, down;
        Place type;
    };

    struct Slot {
        Outside key;
        Place first, count;  // of its fillings; a free slot has none
    };

    // The four inner spins, and the probability of this filling and of those before it.
    struct Filling {
        Spin upper, lower, left, right;
        double below;
    };

    static Word pack(Word a, Word b, Word c, Word d) { return a | b << 16 | c << 32 | d << 48; }

    double uniform() { return double(mixed(seed += GOLDEN) >> 11) * 0x1p-53; }

    // Blocks with the same four tables share what is known of their fillings.
    std::vector<Place> block_types() {
        std::map<std::array<int, 4>, Place> numbers;
        std::vector<Place> types;
        for (std::size_t i = 0; i < nrows; ++i)
            for (std::size_t j = 0; j < ncols; ++j) {
                const int *upper = &kinds[i * ncols], *lower = &kinds[(i + 1) % nrows * ncols];
                const std::array<int, 4> block{upper[j], upper[(j + 1) % ncols], lower[j],
                                               lower[(j + 1) % ncols]};
                const auto [it, is_new] = numbers.try_emplace(block, Place(blocks_.size()));
                if (is_new) blocks_.push_back(block);
                types.push_back(it->second);
            }
        return types;
    }

    Slot& slot_for(const Outside& key) {
        const Word hash =
            (key.across * 0x9E3779B97F4A7C15 + key.down * 0xBF58476D1CE4E5B9 + key.type);
        for (std::size_t k = (hash ^ hash >> 32) * 0x94D049BB133111EB >> 32;; ++k) {
            Slot& slot = slots_[k & (slots_.size() - 1)];
            if (!slot.count || (slot.key.across == key.across && slot.key.down == key.down &&
                                slot.key.type == key.type))
                return slot;
        }
    }

    const Slot& find(const Outside& key) {
        const Slot& known = slot_for(key);
        return known.count ? known : insert(key);
    }

    __attribute__((noinline)) const Slot& insert(const Outside& key) {
        if (4 * ++used_ > slots_.size())
            for (const Slot& slot : std::exchange(slots_, Vector<Slot>(2 * slots_.size())))
                if (slot.count) slot_for(slot.key) = slot;
        const std::size_t first = fillings_.size();
        list_fillings(key);
        double most = -INFINITY, total = 0;
        for (std::size_t k = first; k < fillings_.size(); ++k)
            most = std::max(most, fillings_[k].below);
        for (std::size_t k = first; k < fillings_.size(); ++k)
            fillings_[k].below = total += std::exp(fillings_[k].below - most);
        for (std::size_t k = first; k < fillings_.size(); ++k) fillings_[k].below /= total;
        return slot_for(key) = {key, Place(first),
                                Place(std::max<std::size_t>(fillings_.size() - first, 1))};
    }

    // Appends the fillings, each with the logarithm of its weight.
    void list_fillings(const Outside& key) {
        auto across = [&](int k) { return Spin(key.across >> 16 * k); };
        auto down = [&](int k) { return Spin(key.down >> 16 * k); };
        const std::array<int, 4>& block = blocks_[key.type];
        for (const Vertex& a : tables[block[0]]) {
            if (a.left != across(0) || a.top != down(0)) continue;
            for (const Vertex& b : tables[block[1]]) {
                if (b.left != a.right || b.top != down(1) || b.right != across(2)) continue;
                for (const Vertex& c : tables[block[2]]) {
                    if (c.left != across(1) || c.top != a.bottom || c.bottom != down(2)) continue;
                    for (const Vertex& d : tables[block[3]])
                        if (d.left == c.right && d.top == b.bottom && d.right == across(3) &&
                            d.bottom == down(3))
                            fillings_.push_back(
                                {a.right, c.right, a.bottom, b.bottom,
                                 a.logarithm + b.logarithm + c.logarithm + d.logarithm});
                }
            }
        }
    }

    std::vector<std::array<int, 4>> blocks_;
    Vector<Slot> slots_;
    Vector<Filling> fillings_;
    std::size_t used_ = 0;
};

}  // namespace metaplectic
