// Linear combinations: sums, products, and the sorting of a polynomial.
#pragma once

#include <cmath>
#include <map>
#include <vector>

#include "groups.hpp"

namespace metaplectic {

// A polynomial times one monomial in z and g, times a polynomial in v.
struct Part {
    const Polynomial* polynomial;
    std::map<Int, Int> monomial;  // from columns to exponents
    Int low;
    std::vector<Int> coefficients;  // of v^low, v^(low + 1), ...
    std::vector<Int> negated = {};  // their negatives, if g(n/2)^2 = -v

    void negate_into(std::vector<Int>& negatives) const {
        negatives.resize(coefficients.size());
        for (std::size_t k = 0; k < coefficients.size(); ++k) negatives[k] = -checked(coefficients[k]);
    }

    Int exponent(Int column) const {
        auto it = monomial.find(column);
        return it == monomial.end() ? 0 : checked(it->second);
    }
};

// The smallest layout for the sum of the parts. `half` is the column of g(n/2), or -1.
inline Layout layout_of(const std::vector<Part>& parts, Int half) {
    Layout layout = parts[0].polynomial->layout;
    Window window;
    for (const Part& part : parts) {
        for (const Field& field : part.polynomial->layout.fields) layout[field.column];
        for (const auto& entry : part.monomial) layout[entry.first];
        const int low = int(checked(part.low, MAX_V_EXPONENT));
        window.include(part.polynomial->window.low + low,
                       part.polynomial->window.high + low + int(part.coefficients.size()));
    }
    window.check();
    for (Field& field : layout.fields) {
        field.low = INT64_MAX, field.high = INT64_MIN;
        for (const Part& part : parts) {
            const Field* source = part.polynomial->layout.find(field.column);
            const Int offset = part.exponent(field.column);
            field.low = std::min(field.low, (source ? source->low : 0) + offset);
            field.high = std::max(field.high, (source ? source->high : 0) + offset);
        }
        if (field.column == half) field.low = 0, field.high = 1;
    }
    layout.place(2 * parts.size() - 1);
    return layout;
}

// A tag is twice the number of the part, plus 1 where g(n/2) met itself and became v or -v.
template <int W>
Groups<W> group_parts(Job& job, const std::vector<Part>& parts, const Layout& layout, Int half) {
    std::vector<Rekey> rekeys;
    std::vector<std::pair<std::size_t, Segment>> sources;
    std::vector<std::size_t> sizes;
    for (const Part& part : parts) {
        for (const Segment& segment : part.polynomial->segments)
            sources.push_back({rekeys.size(), segment}), sizes.push_back(segment.count);
        rekeys.emplace_back(part.polynomial->layout, layout,
                            [&](Int column) { return column == half ? 0 : part.exponent(column); });
    }
    return Groups<W>(job, sizes, layout.tag_mask, [&](std::size_t source, Row<W>* out) {
        const std::size_t index = sources[source].first;
        const Polynomial& polynomial = *parts[index].polynomial;
        const Field* parity = parts[index].exponent(half) ? layout.find(half) : nullptr;
        polynomial.each_row(sources[source].second, [&](const Word* row) {
            Row<W>& item = *out++;
            rekeys[index].apply<W>(row, item.key);
            if (parity) {
                item.key[W - 1] |= parity->stored(item.key);
                item.key[W == 1 ? 0 : parity->word] ^= Word(1) << parity->shift;
            }
            item.key[W - 1] |= 2 * index;
            item.run = row[polynomial.layout.words];
        });
    });
}

// Adds a run times a polynomial in v to `to`. Returns the or of the magnitudes in the run.
inline Word add_product(Word* __restrict to, Run run, const std::vector<Int>& factors) {
    const Word* __restrict from = run.coefficients();
    Word seen = 0;
    for (const Word factor : factors) {
        for (int k = 0, length = run.length(); k < length; ++k) {
            seen |= magnitude(from[k]);
            to[k] += from[k] * factor;
        }
        ++to;
    }
    return seen;
}

template <int W>
Polynomial add_groups(Job& job, const std::vector<Part>& parts, const Layout& layout,
                      Groups<W> groups) {
    double largest_factor = 0;
    for (const Part& part : parts) {
        double factor = 0;
        for (Int coefficient : part.coefficients) factor += std::abs(double(coefficient));
        largest_factor = std::max(largest_factor, factor);
    }
    const Word tag_mask = layout.tag_mask;
    const int threads = job.threads(groups.rows(), 1 << 12);
    return produce(job, layout, groups.batches(), threads, [&](std::size_t batch, Writer& writer) {
        Word magnitudes = 0;
        std::ptrdiff_t largest_group = 1;
        auto part_of = [tag_mask, first = parts.data()](const Row<W>* row) -> const Part& {
            return first[(row->key[W - 1] & tag_mask) >> 1];
        };
        auto factors_of = [=](const Row<W>* row) -> const std::vector<Int>& {
            const Part& part = part_of(row);
            return row->key[W - 1] & 1 && !part.negated.empty() ? part.negated : part.coefficients;
        };
        auto window_of = [=](const Row<W>* row) {
            const Run run(row->run);
            const int low = run.low() + int(part_of(row).low) + int(row->key[W - 1] & 1);
            return Window{low, low + run.length() + int(part_of(row).coefficients.size()) - 1};
        };
        groups.each_group(batch, [&](const Row<W>* begin, const Row<W>* end) {
            Window window = window_of(begin);
            for (const Row<W>* row = begin + 1; row != end; ++row)
                window.include(window_of(row).low, window_of(row).high);
            Word* const out = writer.open(window.length());
            std::fill_n(out, window.length(), 0);
            for (const Row<W>* row = begin; row != end; ++row)
                magnitudes |= add_product(out + (window_of(row).low - window.low), Run(row->run),
                                          factors_of(row));
            largest_group = std::max(largest_group, end - begin);
            Row<W> result = *begin;
            result.key[W - 1] &= ~tag_mask;
            writer.close(result.key, W, window.low, window.length());
        });
        check_coefficients(magnitudes, largest_factor * double(largest_group));
    });
}

// The sum of the parts, with its rows in increasing order.
inline Polynomial combine(Job& job, std::vector<Part>& parts, const Relation& relation) {
    auto is_zero = [](const Part& part) { return !part.polynomial->rows; };
    parts.erase(std::remove_if(parts.begin(), parts.end(), is_zero), parts.end());
    if (parts.empty()) return {};
    if (relation.gives_minus_v(relation.n / 2))
        for (Part& part : parts) part.negate_into(part.negated);
    const Int half = relation.half();
    const Layout layout = layout_of(parts, half);
    return layout.with_words([&](auto words) {
        return add_groups<words>(job, parts, layout, group_parts<words>(job, parts, layout, half));
    });
}

}  // namespace metaplectic
