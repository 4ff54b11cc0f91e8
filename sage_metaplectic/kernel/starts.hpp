// Where the runs of a tile start in the frontier that a pass of the dense sweep reads.
#pragma once

#include "frontier.hpp"
#include "routines.hpp"

namespace metaplectic {

// The edges of the sector that a pass reads, by their depths. The pass closes those from `carried`
// up to `opened`, which the pass before it has opened, and those from `tail` on. The others have
// the spins of a lane: `sources` has their depths in the sector that the pass writes, and `targets`
// is its inverse.
struct Reading {
    int carried, opened, tail;
    std::vector<int> sources, targets;
};

// Returns for so many lanes the rank of each run's first word in the old sector: LANES of them for
// one run after another, tile by tile, and then 8 zeros. Spare lanes repeat the last.
//
// Runs of one charge take the same path through the old sector, but for the carried edges. From one
// lane to the next, only the part of that path is read again on which some spins have changed.
inline Vector<Word> starts_of(const Sector& old, const Reading& reading,
                              const std::vector<Routine::Run>& runs, Cursor lane, Word count) {
    struct Path {
        const int* spins;
        std::vector<Sector::Cell> cells;  // what leads to each depth
        Word rank;
    };
    std::map<int, Path> paths;
    std::vector<const Path*> path_of;
    for (const Routine::Run& run : runs) {
        Path& path = paths[run.tail];
        path.spins = run.spins.data(), path.cells.resize(reading.tail + 1, {0, old.root});
        path_of.push_back(&path);
    }
    const Word lanes = (count + LANES - 1) / LANES * LANES;
    Vector<Word> starts(lanes * runs.size() + 8), offsets(runs.size());
    int low = 0, high = reading.tail, head = 0;
    for (Word k = 0; k < lanes && !runs.empty(); ++k) {
        for (auto& [tail, path] : paths)
            for (int depth = low; depth < high; ++depth) {
                const bool is_carried = reading.carried <= depth && depth < reading.opened;
                const int spin = is_carried ? path.spins[depth - reading.carried]
                                            : lane.spins[reading.sources[depth]];
                Sector::Cell cell = old.branch(path.cells[depth].next, spin);
                if (is_carried) cell.words = 0;
                path.rank += cell.words - std::exchange(path.cells[depth + 1], cell).words;
            }
        const int node = path_of[0]->cells[reading.carried].next;
        for (std::size_t r = 0; r < runs.size(); ++r) {
            if (node != head) offsets[r] = old.rank(node, runs[r].spins);
            starts[(k - k % LANES) * runs.size() + r * LANES + k % LANES] =
                path_of[r]->rank + offsets[r];
        }
        head = node, low = reading.tail, high = 0;
        if (k + 1 >= count) continue;
        for (auto [depth, end] = lane.advance(); depth < end; ++depth) {
            low = std::min(low, reading.targets[depth]);
            high = std::max(high, reading.targets[depth] + 1);
        }
    }
    return starts;
}

}  // namespace metaplectic
