// Where the runs of a tile start in the frontier that a pass of the dense sweep reads.
#pragma once

#include "routines.hpp"

namespace metaplectic {

// The edges of the sector that a pass reads, by their depths. The pass closes those from `carried`
// up to `opened`, which the pass before it has opened, and those from `tail` on. The others have
// the spins of a lane, and `sources` has their depths in the sector that the pass writes.
struct Reading {
    int carried, opened, tail;
    std::vector<int> sources;
};

// Goes through the tiles of a routine. A start is a rank in the old sector, and has three parts.
// The first is the same for all runs, the second for most lanes, the third for runs of one charge.
class StartFinder {
public:
    // The lanes are the words of `sector` from the depth `top` on, and `lane` is the first.
    StartFinder(const Sector& old, const Reading& reading, const Sector& sector, int top,
                const Routine& routine, Word lane)
        : old_(old), reading_(reading), sector_(sector), top_(top), routine_(routine),
          word_(sector.depth()), path_(sector.depth() + 1, routine.lanes),
          words_(sector.depth() * LANES) {
        sector.unrank(top, lane, word_.data(), path_.data());
    }

    // Writes the starts of the next tile: LANES of them for each run.
    void next(Word* starts) {
        read_lanes();
        Ranks head;
        std::fill_n(head.nodes, LANES, old_.root);
        walk(head, 0, reading_.carried);
        thirds_.clear();
        const int* spins = routine_.spins.data();
        for (std::size_t run = 0; run < routine_.runs.size(); ++run, starts += LANES) {
            int nodes[LANES];
            Sector::Cell second{};
            for (int lane = 0; lane < LANES; ++lane) {
                if (!lane || head.nodes[lane] != head.nodes[lane - 1])
                    second = across_carried(head.nodes[lane], spins);
                starts[lane] = head.ranks[lane] + second.words, nodes[lane] = second.next;
            }
            const auto [third, is_new] = thirds_.try_emplace(nodes[0]);
            if (is_new) {
                std::copy_n(nodes, LANES, third->second.nodes);
                walk(third->second, reading_.opened, reading_.tail);
            }
            for (int lane = 0; lane < LANES; ++lane) starts[lane] += third->second.ranks[lane];
            spins += reading_.opened - reading_.carried;
        }
    }

private:
    struct Ranks {
        int nodes[LANES];
        Word ranks[LANES] = {};
    };

    // Spare lanes repeat the last word.
    void read_lanes() {
        const int depth = sector_.depth();
        for (int lane = 0; lane < LANES; ++lane) {
            for (int j = top_; j < depth; ++j) words_[j * LANES + lane] = word_[j];
            sector_.advance(top_, word_.data(), path_.data());
        }
        varying_ = top_;
        while (varying_ < depth && words_[varying_ * LANES] == words_[(varying_ + 1) * LANES - 1])
            ++varying_;
    }

    Sector::Cell across_carried(int node, const int* spins) const {
        Word rank = 0;
        for (int k = 0; k < reading_.opened - reading_.carried; ++k) {
            const auto [before, next] = old_.branch(node, spins[k]);
            rank += before, node = next;
        }
        return {rank, node};
    }

    // Reads the spins of the lanes between two depths; once for all lanes, as long as they agree.
    void walk(Ranks& found, int depth, int end) const {
        const int* const sources = reading_.sources.data();
        auto& [nodes, ranks] = found;
        if (std::equal(nodes + 1, nodes + LANES, nodes)) {
            for (; depth < end && sources[depth] < varying_; ++depth) {
                const auto [before, next] = old_.branch(nodes[0], words_[sources[depth] * LANES]);
                ranks[0] += before, nodes[0] = next;
            }
            std::fill_n(nodes + 1, LANES - 1, nodes[0]);
            std::fill_n(ranks + 1, LANES - 1, ranks[0]);
        }
        for (; depth < end; ++depth) {
            const int* const spins = &words_[sources[depth] * LANES];
            for (int lane = 0; lane < LANES; ++lane) {
                const auto [before, next] = old_.branch(nodes[lane], spins[lane]);
                ranks[lane] += before, nodes[lane] = next;
            }
        }
    }

    const Sector& old_;
    const Reading& reading_;
    const Sector& sector_;
    const int top_;
    const Routine& routine_;
    std::vector<int> word_, path_, words_;
    int varying_ = 0;              // the first depth at which the lanes differ
    std::map<int, Ranks> thirds_;  // by the node where the first lane's begins
};

}  // namespace metaplectic
