// A circuit of the transfer sweep (sweep.py), evaluated on packed polynomials.
#pragma once

#include "combine.hpp"

namespace metaplectic {

class CircuitValues {
public:
    // The arrays of the circuit, which the caller keeps alive.
    const Int *products, *terms, *ends, *steps;
    std::vector<Part> atoms;  // without their polynomials
    Int half;

    // `uses` has, for each node, the number of terms and outputs that name it.
    void start(const Polynomial& one, const Int* uses, std::size_t nodes) {
        require_memory(double(nodes) * (sizeof(Polynomial) + sizeof(Int)));
        one_ = &one, uses_.assign(uses, uses + nodes), values_.resize(nodes);
    }

    // Computes the nodes of one step after another, until the memory that they hold is past a limit.
    void advance(Job& job, double memory, std::vector<std::size_t>& history) {
        while (next_ < values_.size()) {
            std::size_t end = next_;
            while (end < values_.size() && steps[end] == steps[next_]) ++end;
            const std::size_t before = bytes_in_use;
            compute(job, next_, end);
            const std::size_t most = held_ + (bytes_in_use - before);
            for (Int k = ends[next_ - 1]; k < ends[end - 1]; ++k)
                if (!--uses_[terms[2 * k]]) values_[terms[2 * k]] = {};
            held_ += bytes_in_use - before;
            history.resize(steps[next_] - 1, history.empty() ? 0 : history.back());
            history.push_back(most);
            next_ = end;
            if (double(most) > memory) return;
        }
    }

    Polynomial take(std::size_t node) { return std::move(values_[node]); }

private:
    const Polynomial& value(Int node) const { return node ? values_[node] : *one_; }

    // Small nodes get a thread each, and large ones all of them.
    void compute(Job& job, std::size_t begin, std::size_t end) {
        std::size_t total = 0, largest = 0;
        for (std::size_t node = begin; node < end; ++node) {
            std::size_t rows = 0;
            for (Int k = ends[node - 1]; k < ends[node]; ++k) rows += 32 + value(terms[2 * k]).rows;
            total += rows, largest = std::max(largest, rows);
        }
        const int threads = job.threads(double(total), 1 << 11);
        const bool small = largest < 1 << 19 && largest * threads <= total;
        job.parallel(end - begin, small ? threads : 1, [&](std::size_t task, int) {
            std::vector<Part> parts;
            parts.reserve(ends[begin + task] - ends[begin + task - 1]);
            for (Int k = ends[begin + task - 1]; k < ends[begin + task]; ++k)
                parts.push_back(part(value(terms[2 * k]), terms[2 * k + 1]));
            Job alone(1, [] { return 0; });
            values_[begin + task] = combine(small ? alone : job, parts, half);
        });
    }

    Part part(const Polynomial& polynomial, Int product) const {
        Part result{&polynomial, {}, 0, {1}};
        for (; product; product = products[2 * product]) {
            const Part& atom = atoms[products[2 * product + 1]];
            for (const auto& [column, exponent] : atom.monomial)
                result.monomial[column] = checked(__int128(result.monomial[column]) + exponent);
            result.low = checked(__int128(result.low) + atom.low);
            multiply(result.coefficients, atom.coefficients);
        }
        if (auto it = result.monomial.find(half); it != result.monomial.end())
            result.low += it->second / 2, it->second %= 2;
        return result;
    }

    static void multiply(std::vector<Int>& run, const std::vector<Int>& factor) {
        const Int length = Int(run.size()), other = Int(factor.size());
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
