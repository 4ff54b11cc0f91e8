// Packed polynomials to and from flat arrays of integers; table.py describes them.
#pragma once

#include <vector>

#include "combine.hpp"

namespace metaplectic {

struct Table {
    std::size_t rows;
    Int* exponents;  // for each row, one for each column
    Int *lows, *lengths, *coefficients;
};

// The sum of the rows of a table, which may repeat a key. `columns` is increasing.
inline Polynomial from_table(Job& job, const Table& table, const std::vector<Int>& columns,
                             const Relation& relation) {
    if (!table.rows) return {};
    const std::size_t width = columns.size();
    Layout layout;
    for (Int column : columns) layout.fields.push_back({column, INT64_MAX, INT64_MIN});
    job.each(0, table.rows, [&](std::size_t k) {
        for (std::size_t j = 0; j < width; ++j) {
            Field& field = layout.fields[j];
            field.low = std::min(field.low, table.exponents[k * width + j]);
            field.high = std::max(field.high, table.exponents[k * width + j]);
        }
    });
    layout.place(0);
    const Polynomial unsorted = produce(job, layout, 1, 1, [&](std::size_t, Writer& writer) {
        const Word* run = reinterpret_cast<const Word*>(table.coefficients);
        job.each(0, table.rows, [&](std::size_t k) {
            Word key[16] = {};
            for (std::size_t j = 0; j < width; ++j) {
                const Field& field = layout.fields[j];
                key[field.word] |= Word(table.exponents[k * width + j] - field.low) << field.shift;
            }
            const int length = int(checked(table.lengths[k], MAX_V_SPAN));
            writer.append(key, layout.words, int(checked(table.lows[k], MAX_V_EXPONENT)), length, run);
            run += length;
        });
    });
    std::vector<Part> parts{{&unsorted, {}, 0, {1}}};
    return combine(job, parts, relation);
}

template <class Visit>
void each_row_between(const Polynomial& f, std::size_t start, std::size_t stop, Visit visit) {
    for (const Segment& segment : f.segments) {
        const std::size_t from = std::min(start, segment.count), to = std::min(stop, segment.count);
        f.each_row({segment.rows + from * (f.layout.words + 1), to - from}, visit);
        start -= from, stop -= to;
    }
}

inline std::size_t count_coefficients(const Polynomial& f, std::size_t start, std::size_t stop) {
    std::size_t count = 0;
    each_row_between(f, start, stop, [&](const Word* row) { count += f.run(row).length(); });
    return count;
}

// Fills a table with the rows from `start` on, with a column for each field of the layout.
inline void fill_table(const Polynomial& f, std::size_t start, Table table) {
    each_row_between(f, start, start + table.rows, [&](const Word* row) {
        for (const Field& field : f.layout.fields) *table.exponents++ = field.exponent(row);
        const Run run = f.run(row);
        *table.lows++ = run.low();
        *table.lengths++ = run.length();
        table.coefficients = std::copy_n(run.coefficients(), run.length(), table.coefficients);
    });
}

}  // namespace metaplectic
