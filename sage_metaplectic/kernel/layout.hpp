// How the exponents of a monomial are packed into a key of a few machine words.
//
// Column j < rank holds the exponent of z_(j+1), and column rank - 1 + a that of g(a), for
// 1 <= a <= n/2. Each column is a bit field just wide enough for its range, and a column that
// is absent is 0. Fields run from the top of the first word, so keys sort lexicographically.
// The lowest bits of the last word are left free for a tag, which an operation may use.
#pragma once

#include <algorithm>
#include <type_traits>
#include <vector>

#include "memory.hpp"

namespace metaplectic {

// Something does not fit in a machine word. The caller then turns to plain Python.
struct Overflow {};

constexpr Int MAX_EXPONENT = Int(1) << 60;

inline Int checked(__int128 x, Int bound = MAX_EXPONENT) {
    if (x > bound || x < -bound) throw Overflow();
    return Int(x);
}

struct Field {
    Int column, low, high;  // the field stores its exponent minus low
    int word = 0, shift = 0;
    Word mask = 0;

    Word stored(const Word* key) const { return key[word] >> shift & mask; }
    Int exponent(const Word* key) const { return low + Int(stored(key)); }
};

class Layout {
public:
    std::vector<Field> fields;  // in the order of their columns
    int words = 1;
    Word tag_mask = 0;

    const Field* find(Int column) const {
        auto it = std::lower_bound(fields.begin(), fields.end(), column, precedes);
        return it != fields.end() && it->column == column ? &*it : nullptr;
    }

    // The field of a column, which is added if it is absent. Call place() after any change.
    Field& operator[](Int column) {
        auto it = std::lower_bound(fields.begin(), fields.end(), column, precedes);
        if (it == fields.end() || it->column != column) it = fields.insert(it, {column, 0, 0});
        return *it;
    }

    void place(Word largest_tag) {
        int word = 0, free = 64;
        auto take = [&](int bits) {
            if (bits > free) ++word, free = 64;
            free -= bits;
        };
        for (Field& field : fields) {
            const int bits = bit_width(Word(checked(field.high) - checked(field.low)));
            take(bits);
            field.word = word;
            field.shift = bits ? free : 0;
            field.mask = (Word(1) << bits) - 1;
        }
        take(bit_width(largest_tag));
        tag_mask = (Word(1) << bit_width(largest_tag)) - 1;
        if (word >= 16) throw Overflow();
        words = word < 2 ? word + 1 : word < 4 ? 4 : 16;
    }

    // Calls action(words) with the number of words as a compile-time constant.
    template <class Action>
    auto with_words(Action action) const {
        switch (words) {
            case 1: return action(std::integral_constant<int, 1>());
            case 2: return action(std::integral_constant<int, 2>());
            case 4: return action(std::integral_constant<int, 4>());
            default: return action(std::integral_constant<int, 16>());
        }
    }

private:
    static bool precedes(const Field& field, Int column) { return field.column < column; }
};

// Rewrites keys in another layout, and adds offset(column) to each exponent.
class Rekey {
public:
    template <class Offset>
    Rekey(const Layout& from, const Layout& to, Offset offset) {
        moves_.reserve(from.fields.size());
        for (const Field& target : to.fields) {
            const Field* source = from.find(target.column);
            const Int low = (source ? source->low : 0) + offset(target.column);
            constant_[target.word] += Word(low - target.low) << target.shift;
            if (!source || !source->mask) continue;
            const Move move{source->word, target.word, std::max(target.shift - source->shift, 0),
                            std::max(source->shift - target.shift, 0)};
            if (moves_.empty() || !moves_.back().parallel_to(move)) moves_.push_back(move);
            moves_.back().mask |= source->mask << source->shift;
        }
    }

    template <int W>
    void apply(const Word* from, Word* to) const {
        Word key[W];
        for (int w = 0; w < W; ++w) key[w] = constant_[w];
        for (const Move& move : moves_)
            key[W == 1 ? 0 : move.to] += (from[move.from] & move.mask) << move.left >> move.right;
        for (int w = 0; w < W; ++w) to[w] = key[w];
    }

private:
    // Neighbouring fields that shift by the same amount move together.
    struct Move {
        int from, to, left, right;
        Word mask = 0;
        bool parallel_to(const Move& other) const {
            return from == other.from && to == other.to && left == other.left &&
                   right == other.right;
        }
    };
    std::vector<Move> moves_;
    Word constant_[16] = {};
};

// The function constant + sum of coefficient[j] * (exponent of z_(j+1)), read off a key.
class LinearForm {
public:
    LinearForm(const Layout& layout, const std::vector<Int>& coefficients, Int constant) {
        __int128 total = constant, reach = 0;
        for (std::size_t j = 0; j < coefficients.size(); ++j) {
            const Field* field = layout.find(Int(j));
            const Int coefficient = checked(coefficients[j], Int(1) << 40);
            if (!field || !coefficient) continue;
            total += __int128(coefficient) * field->low;
            reach += __int128(std::abs(coefficient)) * (field->high - field->low);
            terms_.push_back({*field, coefficient});
        }
        constant_ = checked(total);
        checked(reach);
    }

    Int operator()(const Word* key) const {
        Int value = constant_;
        for (const auto& [field, coefficient] : terms_) value += coefficient * Int(field.stored(key));
        return value;
    }

private:
    std::vector<std::pair<Field, Int>> terms_;
    Int constant_;
};

}  // namespace metaplectic
