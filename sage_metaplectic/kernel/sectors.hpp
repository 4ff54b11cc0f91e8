// The words of spins on some edges that have one total charge, in lexicographic order.
#pragma once

#include <algorithm>
#include <map>
#include <vector>

#include "memory.hpp"

namespace metaplectic {

// For each edge, the charge of each of its spins. None is negative.
using Charges = std::vector<std::vector<Int>>;

// An automaton that reads a word, and adds up its rank. A node stands for a depth and for the
// charge that is still missing there. It has a cell with its number of words, and then one for each
// spin, with the number of words before that spin and the next node. Node 0 has no words.
class Sector {
public:
    struct Cell {
        Word words;
        int next;
    };
    std::vector<int> edges, sizes;
    std::vector<Cell> cells{{0, 0}};
    std::vector<std::map<Int, int>> nodes;  // by depth and charge
    Int total;
    int root;

    Sector(const Charges& charges, std::vector<int> edges_, Int total_)
        : edges(std::move(edges_)), nodes(edges.size() + 1), total(total_) {
        for (int edge : edges) sizes.push_back(int(charges[edge].size()));
        root = build(charges, 0, total);
    }

    int depth() const { return int(edges.size()); }
    Word size() const { return cells[root].words; }
    const Cell& branch(int node, int spin) const { return cells[node + 1 + spin]; }

    int node(int depth, Int charge) const {
        const auto found = nodes[depth].find(charge);
        return found == nodes[depth].end() ? 0 : found->second;
    }

    // Calls visit(key, rank, node) for each way from a node down to the depth `end`. A key has the
    // spin of each edge at its bit of `shifts`.
    template <class Visit>
    void each(int node, int depth, int end, const std::map<int, int>& shifts, Visit& visit,
              Word key = 0, Word rank = 0) const {
        if (!node) return;
        if (depth == end) return visit(key, rank, node);
        const int shift = shifts.at(edges[depth]);
        for (int spin = 0; spin < sizes[depth]; ++spin) {
            const auto [before, next] = branch(node, spin);
            each(next, depth + 1, end, shifts, visit, key | Word(spin) << shift, rank + before);
        }
    }

    // The number of words below a node that come before those that start with these spins.
    Word rank(int node, const std::vector<int>& spins) const {
        Word before = 0;
        for (int spin : spins) before += branch(node, spin).words, node = branch(node, spin).next;
        return before;
    }

private:
    static constexpr Word COUNTLESS = Word(1) << 56;  // more words than any memory holds

    int build(const Charges& charges, int depth, Int charge) {
        if (charge < 0 || (depth == this->depth() && charge)) return 0;
        if (nodes[depth].count(charge)) return node(depth, charge);
        std::vector<Cell> own{{depth == this->depth(), 0}};
        if (depth < this->depth())
            for (Int taken : charges[edges[depth]]) {
                const int next = build(charges, depth + 1, charge - taken);
                own.push_back({own[0].words, next});
                own[0].words = std::min(own[0].words + cells[next].words, COUNTLESS);
            }
        const int number = own[0].words ? int(cells.size()) : 0;
        if (number) cells.insert(cells.end(), own.begin(), own.end());
        return nodes[depth][charge] = number;
    }
};

// One of the words below a node, from the depth of that node on.
class Cursor {
public:
    std::vector<int> spins;

    Cursor(const Sector& sector, int depth, int node, Word rank)
        : spins(sector.depth()), sector_(sector), path_(sector.depth() + 1) {
        path_[depth] = node, descend(depth, rank);
    }

    // Goes on to the next word, which must exist. Returns the depths that may have changed.
    std::pair<int, int> advance() {
        for (int k = forced_ - 1;; --k)
            for (int spin = spins[k] + 1; spin < sector_.sizes[k]; ++spin)
                if (const auto [before, next] = sector_.branch(path_[k], spin); next)
                    return {k, descend(k, before)};
    }

private:
    // Takes the word with this rank below a depth, and returns where it rejoins the one before.
    int descend(int depth, Word rank) {
        for (; depth < sector_.depth(); ++depth) {
            const int node = path_[depth];
            int spin = sector_.sizes[depth] - 1;
            while (sector_.branch(node, spin).words > rank) --spin;
            const auto [before, next] = sector_.branch(node, spin);
            spins[depth] = spin, rank -= before;
            if (sector_.cells[node].words > 1) forced_ = depth + 1;
            if (std::exchange(path_[depth + 1], next) == next && sector_.cells[next].words == 1)
                return depth + 1;
        }
        return depth;
    }

    const Sector& sector_;
    std::vector<int> path_;
    int forced_ = 0;  // From this depth on, the word has no choice.
};

}  // namespace metaplectic
