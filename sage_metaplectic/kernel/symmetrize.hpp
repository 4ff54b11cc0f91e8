// The sum of all T_w of a Weyl group on one monomial, where every n_alpha is 1.
//
// That sum is Demazure's operator for the longest element, and then the product with all
// 1 - v z^-alpha. Demazure's operators are free of v and keep the polynomial small, and each
// product merges two sorted lists, so no large polynomial is ever sorted.
#pragma once

#include <memory>
#include <vector>

#include "combine.hpp"
#include "step.hpp"

namespace metaplectic {

// A sorted polynomial in z and -v with small coefficients that are not negative, so that products
// never cancel. A key is one word. Whatever does not fit throws Overflow. Its short numbers and its
// merge without branches make it about twice as fast as a merge of Polynomials.
class PositiveProduct {
public:
    // The layout must hold all later products too.
    PositiveProduct(Job& job, const Polynomial& f, const Layout& layout)
        : PositiveProduct(f.rows, f.rows) {
        const Rekey rekey(f.layout, layout, [](Int) { return 0; });
        for (const Segment& segment : f.segments) {
            job.poll();
            f.each_row(segment, [&](const Word* row) {
                if (*f.run(row).coefficients() >> 31) throw Overflow();
                Item& item = items_[rows_++] = {0, std::uint32_t(size_), 0, 1};
                rekey.apply<1>(row, &item.key);
                numbers_[size_++] = Number(*f.run(row).coefficients());
            });
        }
    }

    // The product with 1 - v z^shift.
    std::unique_ptr<PositiveProduct> times_binomial(Job& job, Word shift) const {
        const std::size_t room = 2 * size_ + size_ / 4 + SLACK;
        std::unique_ptr<PositiveProduct> product(new PositiveProduct(2 * rows_, room));
        const Item *a = items_, *b = items_, *const end = items_ + rows_;
        const Number* const from = numbers_;
        Item* item = product->items_;
        Number* const to = product->numbers_;
        std::size_t size = 0;
        Lanes seen = {};
        const int usual = usual_length();

        // Writes one row. It has no branch that depends on the data, except for a long run.
        auto write = [&](int takes_a, int takes_b) __attribute__((always_inline)) {
            const Item x = *a, y = *b;  // one row past the end is there to be read
            const int x_length = x.length & -takes_a, y_length = y.length & -takes_b;
            const int y_low = pick(takes_b, y.low + 1, int(x.low));
            const int x_low = pick(takes_a, int(x.low), y_low), low = std::min(x_low, y_low);
            const int length = std::max(x_low + x_length, y_low + y_length) - low;
            *item++ = {pick(takes_a, x.key, y.key + shift), std::uint32_t(size), std::int16_t(low),
                       std::int16_t(length)};
            const Moved left(from + x.start, x_low - low, x_length);
            const Moved right(from + y.start, y_low - low, y_length);
            for (int k = 0, stop = std::max(length, usual); k < stop; k += WIDTH) {
                const Lanes sum = left.at(k) + right.at(k);
                __builtin_memcpy(to + size + k, &sum, sizeof sum);
                seen |= sum;
            }
            size += length, a += takes_a, b += takes_b;
            if (size > room) throw Overflow();
        };
        while (a != end && b != end) {
            job.poll();
            for (auto count = std::min<std::ptrdiff_t>(end - std::max(a, b), 1 << 16); count--;)
                write(a->key <= b->key + shift, a->key >= b->key + shift);
        }
        job.each(0, end - a, [&](std::size_t) { write(1, 0); });
        job.each(0, end - b, [&](std::size_t) { write(0, 1); });
        for (int k = 0; k < WIDTH; ++k)
            if (seen[k] >> 31) throw Overflow();
        product->rows_ = item - product->items_, product->size_ = size;
        *item = {};
        return product;
    }

    Polynomial polynomial(Job& job, const Layout& layout) const {
        constexpr std::size_t TASK = 1 << 12;
        const int usual = usual_length(), threads = job.threads(rows_, 1 << 16);
        return produce(job, layout, (rows_ + TASK - 1) / TASK, threads, [&](std::size_t k, Writer& writer) {
            const Item* const end = items_ + std::min(rows_, (k + 1) * TASK);
            for (const Item* item = items_ + k * TASK; item != end; ++item) {
                const Number* __restrict from = numbers_ + item->start;
                const int stop = std::max<int>(item->length, usual);
                Word* __restrict out = writer.open(stop + 1);
                const Word sign = item->low & 1 ? ~Word(0) : 1;
                for (int j = 0; j < stop; j += 2) out[j] = sign * from[j], out[j + 1] = -sign * from[j + 1];
                writer.close(&item->key, 1, item->low, item->length);
            }
        });
    }

    // The most factors. A run is no longer, so no read or write strays farther from it.
    static constexpr std::size_t FACTORS = 200;

private:
    using Number = std::uint32_t;
    static constexpr int WIDTH = 4;
    static constexpr std::size_t SLACK = 2 * FACTORS + 2 * WIDTH;
    using Lanes = Number __attribute__((vector_size(WIDTH * sizeof(Number))));
    using SignedLanes = std::int32_t __attribute__((vector_size(sizeof(Lanes))));

    struct Item {
        Word key;
        std::uint32_t start;
        std::int16_t low, length;
    };

    // A run that is moved up by some places, with zeros around it.
    struct Moved {
        const Number* origin;
        Lanes first;  // the places in the run of the first lanes; all are offset to compare signed
        SignedLanes length;

        Moved(const Number* run, int moved, int count)
            : origin(run - moved),
              first(Lanes{0, 1, 2, 3} + (0x80000000 - Number(moved))),
              length(SignedLanes{} + (INT_MIN + count)) {}

        Lanes at(int k) const {
            Lanes numbers;
            __builtin_memcpy(&numbers, origin + k, sizeof numbers);
            return numbers & Lanes(SignedLanes(first + Number(k)) < length);
        }
    };

    PositiveProduct(std::size_t rows, std::size_t size)
        : item_block_((rows + 1) * sizeof(Item)),
          number_block_((checked(size, UINT32_MAX - SLACK) + 2 * SLACK) * sizeof(Number)) {
        items_[rows] = {};
    }

    template <class T>
    static T pick(int condition, T yes, T no) {
        return no ^ ((yes ^ no) & -T(condition));
    }

    // A length that most runs do not pass. Loops run this far at least, to be predictable.
    int usual_length() const { return int(std::min(2 + 3 * size_ / (2 * rows_), FACTORS)); }

    const Block item_block_, number_block_;
    Item* const items_ = item_block_.as<Item>();
    Number* const numbers_ = number_block_.as<Number>() + SLACK;
    std::size_t rows_ = 0, size_ = 0;
};

// The image of a dominant monomial in z, for a reduced word of the longest element and the
// positive roots. Without roots it is the character. Its rows are in increasing order.
inline Polynomial symmetrize(Job& job, const Polynomial& f, const std::vector<Reflection>& word,
                             const std::vector<std::vector<Int>>& roots) {
    Polynomial character;
    for (const Reflection& reflection : word)
        character = Step(job, &reflection == &word[0] ? f : character, reflection, true, true).run();
    std::vector<Part> parts{{&character, {}, 0, {1}}};
    character = combine(job, parts, Relation());
    if (!character.rows || roots.empty()) return character;
    Layout layout = character.layout;
    for (const std::vector<Int>& root : roots) {
        for (std::size_t j = 0; j < root.size(); ++j) {
            Field& field = layout[Int(j)];
            Int& end = root[j] > 0 ? field.low : field.high;
            end = checked(__int128(end) - root[j]);
        }
    }
    layout.place(0);
    if (layout.words > 1 || roots.size() >= PositiveProduct::FACTORS) throw Overflow();
    auto product = std::make_unique<PositiveProduct>(job, character, layout);
    for (const std::vector<Int>& root : roots) {
        Word shift = 0;
        for (std::size_t j = 0; j < root.size(); ++j) shift -= Word(root[j]) << layout[Int(j)].shift;
        product = product->times_binomial(job, shift);
    }
    return product->polynomial(job, layout);
}

}  // namespace metaplectic
