// Sorts the rows of a polynomial into the cosets of a sublattice.
#pragma once

#include <map>
#include <vector>

#include "polynomial.hpp"

namespace metaplectic {

// The sublattice on which each form vanishes modulo its modulus.
struct Congruences {
    std::vector<std::vector<Int>> forms;
    std::vector<Int> moduli;
};

// Numbers a coset by its residues, read as the digits of one integer.
class CosetNumber {
public:
    CosetNumber(const Layout& layout, const Congruences& congruences) {
        Int cosets = 1;
        for (std::size_t k = 0; k < congruences.moduli.size(); ++k) {
            cosets = checked(__int128(cosets) * congruences.moduli[k]);
            digits_.push_back({LinearForm(layout, congruences.forms[k], 0), congruences.moduli[k]});
        }
    }

    Int operator()(const Word* key) const {
        Int number = 0;
        for (const auto& [form, modulus] : digits_) {
            const Int residue = form(key) % modulus;
            number = number * modulus + (residue < 0 ? residue + modulus : residue);
        }
        return number;
    }

private:
    std::vector<std::pair<LinearForm, Int>> digits_;
};

inline void copy_row(const Polynomial& f, const Word* row, Writer& writer) {
    const Run run = f.run(row);
    writer.append(row, f.layout.words, run.low(), run.length(), run.coefficients());
}

// The rows in the cosets with the `wanted` numbers, which are in increasing order.
inline Polynomial select(Job& job, const Polynomial& f, const Congruences& congruences,
                         const std::vector<Int>& wanted) {
    const CosetNumber number(f.layout, congruences);
    const int threads = job.threads(f.rows, 1 << 13);
    return produce(job, f.layout, f.segments.size(), threads, [&](std::size_t k, Writer& writer) {
        f.each_row(f.segments[k], [&](const Word* row) {
            if (std::binary_search(wanted.begin(), wanted.end(), number(row)))
                copy_row(f, row, writer);
        });
    });
}

// One polynomial for each coset that occurs, by its number.
inline std::map<Int, Polynomial> split(Job& job, const Polynomial& f,
                                       const Congruences& congruences) {
    const CosetNumber number(f.layout, congruences);
    std::map<Int, Writer> writers;
    for (const Segment& segment : f.segments) {
        job.poll();
        f.each_row(segment, [&](const Word* row) { copy_row(f, row, writers[number(row)]); });
    }
    std::map<Int, Polynomial> pieces;
    for (auto& [coset, writer] : writers) {
        job.poll();
        Polynomial& piece = pieces[coset];
        piece.layout = f.layout;
        writer.deliver(piece);
    }
    return pieces;
}

}  // namespace metaplectic
