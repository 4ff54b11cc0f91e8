// A circuit of the transfer sweep (programs.py), evaluated on packed polynomials.
#pragma once

#include "combine.hpp"

namespace metaplectic {

class CircuitValues {
public:
    // The arrays of the circuit, which the caller keeps alive.
    const Int *products, *terms, *ends, *steps;
    std::vector<Part> atoms;  // without their polynomials
    Relation relation;

    // `uses` has, for each node, the number of terms and outputs that name it.
    void start(const Polynomial& one, const Int* uses, std::size_t nodes) {
        require_memory(double(nodes) * (sizeof(Polynomial) + sizeof(Int)));
        one_ = &one, uses_.assign(uses, uses + nodes), values_.resize(nodes);
    }

    // Computes the nodes of one step after another, until the memory that they hold is past a
    // limit.
    void advance(Job& job, double memory, std::vector<std::size_t>& history) {
        while (next_ < values_.size()) {
            const Level nodes = level();
            const std::size_t before = bytes_in_use;
            compute(job, nodes);
            const std::size_t most = std::max(held_, held_ + (bytes_in_use - before));
            held_ += bytes_in_use - before;
            history.resize(steps[next_] - 1, history.empty() ? 0 : history.back());
            history.push_back(most);
            next_ = nodes.end;
            if (double(most) > memory) return;
        }
    }

    Polynomial take(std::size_t node) { return std::move(values_[node]); }

private:
    const Polynomial& value(Int node) const { return node ? values_[node] : *one_; }

    // A thread is worth its while for this many rows.
    static constexpr double SHARE = 1 << 10;

    // The nodes of the next step end at `end`. They add up so many rows: in all, and at most.
    struct Level {
        std::size_t end, total, largest;
    };

    Level level() const {
        Level found{next_, 0, 0};
        for (; found.end < values_.size() && steps[found.end] == steps[next_]; ++found.end) {
            std::size_t rows = 0;
            for (Int k = ends[found.end - 1]; k < ends[found.end]; ++k)
                rows += 32 + value(terms[2 * k]).rows;
            found.total += rows, found.largest = std::max(found.largest, rows);
        }
        return found;
    }

    // Small nodes get a thread each, and large ones all of them.
    void compute(Job& job, const Level& nodes) {
        const int threads = job.threads(double(nodes.total), SHARE);
        const bool small = nodes.largest < 1 << 13 ||
                           (nodes.largest < 1 << 19 && nodes.largest * threads <= nodes.total);
        job.parallel(nodes.end - next_, small ? threads : 1, [&](std::size_t task, int) {
            const std::size_t node = next_ + task;
            std::vector<Part> parts;
            parts.reserve(ends[node] - ends[node - 1]);
            for (Int k = ends[node - 1]; k < ends[node]; ++k)
                parts.push_back(part(value(terms[2 * k]), terms[2 * k + 1]));
            Job alone(1, [] { return 0; });
            values_[node] = combine(small ? alone : job, parts, relation);
            for (Int k = ends[node - 1]; k < ends[node]; ++k)
                if (!__atomic_sub_fetch(&uses_[terms[2 * k]], 1, __ATOMIC_ACQ_REL))
                    values_[terms[2 * k]] = {};
        });
    }

    Part part(const Polynomial& polynomial, Int product) const {
        Part result{&polynomial, {}, 0, {1}};
        for (; product; product = products[2 * product]) {
            const Part& atom = atoms[products[2 * product + 1]];
            for (const auto& [column, exponent] : atom.monomial) {
                Int& sum = result.monomial[column];
                sum = checked(__int128(sum) + exponent);
            }
            result.low = checked(__int128(result.low) + atom.low);
            multiply(result.coefficients, atom.coefficients);
        }
        if (auto it = result.monomial.find(relation.half()); it != result.monomial.end()) {
            const Int squares = it->second / 2;
            result.low += squares, it->second %= 2;
            if (squares % 2 && relation.gives_minus_v(relation.n / 2))
                result.negate_into(result.coefficients);
        }
        return result;
    }

    static void multiply(std::vector<Int>& run, const std::vector<Int>& factor) {
        const Int length = Int(run.size()), other = Int(factor.size());
        if (other == 1 && factor[0] == 1) return;
        run.resize(checked(length + other - 1, MAX_V_SPAN));
        for (Int k = length + other - 1; k--;) {
            __int128 sum = 0;
            for (Int j = std::max<Int>(0, k - length + 1); j < other && j <= k; ++j)
                sum += checked(__int128(factor[j]) * run[k - j]);
            run[k] = checked(sum);
        }
    }

    const Polynomial* one_;
    std::vector<Polynomial> values_;
    std::vector<Int> uses_;
    std::size_t next_ = 1, held_ = 0;
};

}  // namespace metaplectic
