// The sum of all T_w of a Weyl group on one monomial, where every n_alpha is 1.
//
// That sum is Demazure's operator for the longest element, and then the product with all
// 1 - v z^-alpha. Demazure's operators are free of v and keep the polynomial small, and each
// product merges two sorted lists, so no large polynomial is ever sorted.
#pragma once

#include <array>
#include <vector>

#include "combine.hpp"
#include "step.hpp"

namespace metaplectic {

// The product of a sorted polynomial and 1 - v z^shift, in a layout that holds it already.
template <int W>
class BinomialProduct {
public:
    using Key = std::array<Word, W>;

    BinomialProduct(const Polynomial& f, const Key& shift) : f_(f), shift_(shift) {
        for (const Segment& segment : f.segments) starts_.push_back(starts_.back() + segment.count);
    }

    Polynomial run(Job& job) const {
        const std::size_t tasks = (f_.rows + TASK - 1) / TASK;
        const int threads = job.threads(f_.rows, 2 * TASK);
        return produce(job, f_.layout, tasks, threads, [&](std::size_t k, Writer& writer) {
            const std::size_t begin = k * TASK, end = std::min(begin + TASK, f_.rows);
            merge(job, Cursor(*this, begin, end),
                  Cursor(*this, k ? shifted_before(begin) : 0, shifted_before(end)), writer);
        });
    }

private:
    static constexpr std::size_t TASK = 1 << 11;

    // Reads the rows with the numbers from begin to end.
    struct Cursor {
        const Segment* segment = nullptr;
        const Word *row = nullptr, *stop = nullptr;
        std::size_t left;

        Cursor(const BinomialProduct& owner, std::size_t begin, std::size_t end) : left(end - begin) {
            if (!left) return;
            const auto start = std::upper_bound(owner.starts_.begin(), owner.starts_.end(), begin) - 1;
            enter(&owner.f_.segments[start - owner.starts_.begin()]);
            row += (begin - *start) * (W + 1);
        }

        void enter(const Segment* next) {
            segment = next, row = next->rows, stop = row + next->count * (W + 1);
        }

        void advance() {
            row += W + 1;
            if (--left && row == stop) enter(segment + 1);
        }

        Key key(const Key& shift = {}) const {
            Key result;
            for (int w = 0; w < W; ++w) result[w] = row[w] + shift[w];
            return result;
        }
    };

    static bool precedes(const Key& a, const Key& b) { return W == 1 ? a[0] < b[0] : a < b; }

    // The number of rows that come before the row `bound` once they are shifted.
    std::size_t shifted_before(std::size_t bound) const {
        if (bound == f_.rows) return bound;
        const Key limit = Cursor(*this, bound, bound + 1).key();
        std::size_t low = 0, high = f_.rows;
        while (low < high) {
            const std::size_t middle = (low + high) / 2;
            const bool before = precedes(Cursor(*this, middle, middle + 1).key(shift_), limit);
            before ? low = middle + 1 : high = middle;
        }
        return low;
    }

    void merge(Job& job, Cursor same, Cursor moved, Writer& writer) const {
        const Key shift = shift_;
        Word magnitudes = 0;
        auto copy = [&](const Cursor& from, const Key& key, int power, Word negate) {
            const Run run(from.row[W]);
            const Word* __restrict source = run.coefficients();
            Word* __restrict out = writer.open(run.length());
            for (int k = 0, length = run.length(); k < length; ++k)
                out[k] = (source[k] ^ negate) - negate;
            writer.close(key.data(), W, run.low() + power, run.length());
        };
        while (same.left || moved.left) {
            if (moved.left % (1 << 16) == (1 << 16) - 1) job.poll();
            if (!moved.left || (same.left && precedes(same.key(), moved.key(shift)))) {
                copy(same, same.key(), 0, 0), same.advance();
            } else if (!same.left || precedes(moved.key(shift), same.key())) {
                copy(moved, moved.key(shift), 1, ~Word(0)), moved.advance();
            } else {
                const Run a(same.row[W]), b(moved.row[W]);
                const int a_length = a.length(), b_length = b.length();
                const int low = std::min(a.low(), b.low() + 1);
                const int a_start = a.low() - low, b_start = b.low() + 1 - low;
                const int length = std::max(a_start + a_length, b_start + b_length);
                Word* __restrict out = writer.open(length);
                for (int k = 0; k < length; ++k) {
                    // Outside a run this reads its header, and masks it.
                    const bool in_a = unsigned(k - a_start) < unsigned(a_length);
                    const bool in_b = unsigned(k - b_start) < unsigned(b_length);
                    const Word x = a.header[(k - a_start + 1) & -int(in_a)] & -Word(in_a);
                    const Word y = b.header[(k - b_start + 1) & -int(in_b)] & -Word(in_b);
                    out[k] = x - y;
                    magnitudes |= magnitude(x - y);
                }
                writer.close(same.row, W, low, length);
                same.advance(), moved.advance();
            }
        }
        check_coefficients(magnitudes, 2);
    }

    const Polynomial& f_;
    const Key shift_;
    std::vector<std::size_t> starts_{0};
};

// The product of a sorted polynomial and all 1 - v z^-root.
template <int W>
Polynomial times_binomials(Job& job, const Polynomial& f, const Layout& layout,
                           const std::vector<std::vector<Int>>& roots) {
    const Rekey rekey(f.layout, layout, [](Int) { return 0; });
    Polynomial product = produce(job, layout, f.segments.size(), 1, [&](std::size_t k, Writer& writer) {
        f.each_row(f.segments[k], [&](const Word* row) {
            Word key[W];
            rekey.apply<W>(row, key);
            const Run run = f.run(row);
            writer.append(key, W, run.low(), run.length(), run.coefficients());
        });
    });
    for (const std::vector<Int>& root : roots) {
        std::array<Word, W> shift{};
        for (std::size_t j = 0; j < root.size(); ++j)
            if (const Field* field = layout.find(Int(j)))
                shift[field->word] -= Word(root[j]) << field->shift;
        product = BinomialProduct<W>(product, shift).run(job);
    }
    return product;
}

// The image of f, which is free of v and g, for a reduced word of the longest element and the
// positive roots. Its rows are in increasing order.
inline Polynomial symmetrize(Job& job, const Polynomial& f, const std::vector<Reflection>& word,
                             const std::vector<std::vector<Int>>& roots) {
    Polynomial character;
    for (const Reflection& reflection : word)
        character = Step(job, &reflection == &word[0] ? f : character, reflection, true, true).run();
    std::vector<Part> parts{{&character, {}, 0, {1}}};
    character = combine(job, parts, -1);
    if (!character.rows) return character;
    Layout layout = character.layout;
    for (const std::vector<Int>& root : roots) {
        for (std::size_t j = 0; j < root.size(); ++j) {
            Field& field = layout[Int(j)];
            Int& end = root[j] > 0 ? field.low : field.high;
            end = checked(__int128(end) - root[j]);
        }
    }
    layout.place(0);
    return layout.with_words(
        [&](auto words) { return times_binomials<words>(job, character, layout, roots); });
}

}  // namespace metaplectic
