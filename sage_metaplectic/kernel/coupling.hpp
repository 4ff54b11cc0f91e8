// A sweep of two coupled heat baths; coupling.py has the model, and the same steps in NumPy.
#pragma once

#include <initializer_list>

#include "memory.hpp"

namespace metaplectic {

// SplitMix64: the random number of a counter that grows by GOLDEN.
constexpr Word GOLDEN = 0x9E3779B97F4A7C15;

inline Word mixed(Word x) {
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9;
    x = (x ^ x >> 27) * 0x94D049BB133111EB;
    return x ^ x >> 31;
}

struct Coupling {
    Word* bits;         // the two states, by rows of `stride` words, the first and the last empty
    const Word* masks;  // likewise: the faces that can move, and those that are fair
    const std::int32_t* kinds;
    const Int* thresholds;
    std::ptrdiff_t nrows, ncols, stride;

    void sweep(Word seed, Word time) const {
        const Word start = seed + time * nrows * ncols * GOLDEN;
        for (int round = 0; round < 4; ++round)
            for (std::ptrdiff_t parity = round / 2, i = 2 - round % 2; i + 1 < nrows; i += 2)
                for (std::ptrdiff_t k = 1; k + 1 < stride; ++k) {
                    const std::ptrdiff_t at = i * stride + k, face = i * ncols + 64 * (k - 1);
                    const Word own = masks[at] & Word(0x5555555555555555) << (i + parity) % 2;
                    if (own) move(at, own, -Word(parity), face, start + face * GOLDEN);
                }
    }

private:
    // The bits of the faces to the left, and to the right, of those in a word.
    static Word left(const Word* x) { return x[0] << 1 | x[-1] >> 63; }
    static Word right(const Word* x) { return x[0] >> 1 | x[1] << 63; }

    void move(std::ptrdiff_t at, Word own, Word parity, std::ptrdiff_t face, Word counter) const {
        const Word coins = mixed(~counter), fair = masks[nrows * stride + at];
        for (Word* x : {bits + at, bits + nrows * stride + at}) {
            const Word level = x[-stride], below = level ^ parity;
            const Word free = own & ~((level ^ x[stride]) | (level ^ left(x)) | (level ^ right(x)));
            Word up = coins & fair;
            if (Word rest = free & ~fair) {
                const Word nw = left(x - stride) ^ below, ne = right(x - stride) ^ below;
                const Word sw = left(x + stride) ^ below, se = right(x + stride) ^ below;
                for (; rest; rest &= rest - 1) {
                    const int j = __builtin_ctzll(rest);
                    const Word d = (nw >> j & 1) | (ne >> j & 1) << 1 | (sw >> j & 1) << 2 |
                                   (se >> j & 1) << 3;
                    const Int drawn = Int(mixed(counter + j * GOLDEN) >> 11);
                    up |= Word(drawn < thresholds[16 * Word(kinds[face + j]) + d]) << j;
                }
            }
            *x ^= (*x ^ below ^ up) & free;
        }
    }
};

}  // namespace metaplectic
