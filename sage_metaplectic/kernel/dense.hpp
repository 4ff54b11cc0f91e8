// The sweep without keys: a frontier is an array, with a number for each word of a sector.
//
// A pass takes several vertices at once, so that the array goes through the cache once for all of
// them. It gathers a tile, runs a routine on it, and writes its rows. The edges that it has opened
// come first in the next sector, so that the lanes of a row are neighbors there. Apart from that,
// the edges that close soonest come last, so that the next pass can read runs.
#pragma once

#include <cfenv>
#include <cmath>

#include "job.hpp"
#include "routines.hpp"

namespace metaplectic {

class DenseSweep {
public:
    // A table has for each configuration the spins on `closed` and on `opened`. The number of a
    // weight is `offset` plus that of its configuration. The frontier's charge grows by `gain`.
    struct Vertex {
        int table, offset;
        std::vector<int> closed, opened;
        Int gain;
    };
    std::vector<Vertex> vertices;
    std::vector<std::vector<std::vector<int>>> tables;
    Charges charges;
    std::vector<char> is_zero, is_one;  // for each weight
    int widest = 8;

    Word peak = 0;    // the most numbers of a frontier
    double work = 0;  // their sum over the vertices, and what the ranks of the lanes cost

    // Divides the vertices into passes. Of the `inputs`, the later ones must close sooner.
    void divide(Job& job, const std::vector<int>& inputs, Int total) {
        const int count = int(vertices.size());
        closing_.resize(charges.size());
        for (int k = 0; k < count; ++k) {
            for (int edge : vertices[k].opened) closing_[edge] = count + k;
            for (int edge : vertices[k].closed) closing_[edge] = k;
        }
        passes_.push_back({0, 0, Sector(charges, inputs, total), {}});
        peak = last().size();
        for (double bytes = 0; passes_.back().end < count;) {
            job.poll(), add_pass();
            peak = std::max(peak, last().size());
            work += double(last().size()) * (passes_.back().end - passes_.end()[-2].end);
            for (const auto [charge, node] : last().nodes[passes_.back().opened])
                work += 6.0 * last().depth() * double(last().cells[node].words);
            require_memory(bytes += 64.0 * last().cells.size());
        }
    }

    const Sector& last() const { return passes_.back().sector; }

    // Writes the routines of the first passes once for all runs.
    void prepare(Job& job) {
        const std::size_t count = std::min<std::size_t>(passes_.size() - 1, KEPT);
        job.parallel(count, job.threads(work, GRAIN), [&](std::size_t k, int) {
            passes_[k + 1].routines = routines(k + 1);
        });
    }

    // Returns the exponent of the power of 2 by which floats in `to` are to be multiplied. Throws
    // Overflow if a float was too large or, unless `lossy`, too small beside the others.
    Int run(Job& job, const Scalars& scalars, const double* from, double* to, bool lossy) const {
        const Word bytes = 8 * scalars.parts();
        require_memory(2.0 * bytes * peak);
        const Block arrays[2] = {Block(bytes * peak), Block(bytes * peak)};
        Int exponent = 0;
        int shift = 0;
        for (std::size_t k = 1; k < passes_.size(); ++k) {
            double* const next = k + 1 < passes_.size() ? arrays[k % 2].as<double>() : to;
            const double largest = run_pass(job, k, scalars, from, next, -shift, lossy);
            exponent += shift, from = next;
            shift = largest ? std::max(std::ilogb(largest), -1000) : 0;
        }
        return exponent;
    }

private:
    // A pass has the vertices up to `end`. The first `opened` edges of its sector are its own.
    struct Pass {
        int end, opened;
        Sector sector;
        std::vector<Routine> routines;
    };
    static constexpr std::size_t KEPT = 256;         // passes whose routines are kept
    static constexpr Word TASK = 8 * LANES;          // lanes that a thread takes at a time
    static constexpr double GRAIN = 2e5;             // work that is worth a thread
    static constexpr double MOST_ROWS = 1024;        // of a tile, which fills half an L2 cache
    std::vector<Pass> passes_;
    std::vector<int> closing_;

    int bits(int edge) const { return bit_width(charges[edge].size() - 1); }

    // Takes vertices while a tile fits the cache, and there are enough tiles to repay a routine.
    void add_pass() {
        const Sector& old = last();
        double room = std::clamp(double(old.size()) / (16 * LANES), 64.0, MOST_ROWS);
        if (old.total) room *= 3;  // A tile has the words of one charge.
        std::vector<int> opened, others = old.edges;
        double rows = 1, most = 1;
        int end = passes_.back().end, width = 0;
        Int total = old.total;
        for (const int first = end; end < int(vertices.size()) && end < first + 16; ++end) {
            const Vertex& vertex = vertices[end];
            for (int edge : vertex.closed) {
                if (std::count(opened.begin(), opened.end(), edge)) rows /= charges[edge].size();
                else most *= charges[edge].size(), width += bits(edge);
            }
            for (int edge : vertex.opened) rows *= charges[edge].size(), width += bits(edge);
            most = std::max(most, rows);
            if (end > first && (most > room || width > 63)) break;
            opened.insert(opened.end(), vertex.opened.begin(), vertex.opened.end());
            total += vertex.gain;
        }
        for (auto* edges : {&opened, &others}) {
            std::sort(edges->begin(), edges->end(), [&](int a, int b) {
                return std::pair(closing_[a], a) > std::pair(closing_[b], b);
            });
            while (!edges->empty() && closing_[edges->back()] < end) edges->pop_back();
        }
        others.insert(others.begin(), opened.begin(), opened.end());
        passes_.push_back({end, int(opened.size()), Sector(charges, others, total), {}});
    }

    // The depths in the old sector of the edges that pass k closes: those that the pass before it
    // has opened, and the first of the others, which go on to the end.
    std::pair<std::vector<int>, int> closed_depths(std::size_t k) const {
        const Pass& before = passes_[k - 1];
        std::vector<int> carried;
        int tail = before.sector.depth();
        for (int depth = tail - 1; depth >= 0; --depth)
            if (closing_[before.sector.edges[depth]] < passes_[k].end) {
                if (depth < before.opened) carried.push_back(depth);
                else tail = depth;
            }
        return {carried, tail};
    }

    // What a vertex does to keys. Its edges get their `shifts`, from the bit `width` on.
    DenseStep step_of(const Vertex& vertex, std::map<int, int>& shifts, int& width) const {
        DenseStep step;
        auto& [found, closed, opened] = step;
        for (const auto* edges : {&vertex.closed, &vertex.opened})
            for (int edge : *edges) {
                if (shifts.emplace(edge, width).second) width += bits(edge);
                const Word field = ((Word(1) << bits(edge)) - 1) << shifts[edge];
                (edges == &vertex.closed ? closed : opened) |= field;
            }
        int weight = vertex.offset;
        for (const std::vector<int>& spins : tables[vertex.table]) {
            Word key = 0;
            const int* spin = spins.data();
            for (const auto* edges : {&vertex.closed, &vertex.opened})
                for (int edge : *edges) key |= Word(*spin++) << shifts[edge];
            if (!is_zero[weight])
                found.push_back({key & closed, key & ~closed, weight, bool(is_one[weight])});
            ++weight;
        }
        std::sort(found.begin(), found.end(), [](auto& a, auto& b) { return a.needs < b.needs; });
        return step;
    }

    std::vector<Routine> routines(std::size_t k) const {
        const Pass& pass = passes_[k];
        const Sector &old = passes_[k - 1].sector, &sector = pass.sector;
        const auto [carried, tail] = closed_depths(k);
        std::map<int, int> shifts;
        std::vector<DenseStep> steps;
        for (int step = passes_[k - 1].end, width = 0; step < pass.end; ++step)
            steps.push_back(step_of(vertices[step], shifts, width));
        std::map<int, std::map<Word, Word>> places;
        auto place = [&](Word key, Word rank, int node) { places[node][key] = rank; };
        sector.each(sector.root, 0, pass.opened, shifts, place);
        int choices = 1;
        for (int depth : carried) choices *= old.sizes[depth];

        std::vector<Routine> found;
        for (const auto [charge, node] : sector.nodes[pass.opened]) {
            if (!node) continue;
            Routine& routine = found.emplace_back();
            RoutineWriter writer(routine);
            for (int choice = 0; choice < choices; ++choice) {
                std::vector<int> spins;
                Int missing = old.total - charge;
                Word key = 0;
                for (int rest = choice; spins.size() < carried.size();) {
                    const int depth = carried[spins.size()], edge = old.edges[depth];
                    spins.push_back(rest % old.sizes[depth]), rest /= old.sizes[depth];
                    missing -= charges[edge][spins.back()];
                    key |= Word(spins.back()) << shifts[edge];
                }
                const int run = old.node(tail, missing);
                if (!run) continue;
                auto read = [&](Word key, Word, int) { writer.read(key); };
                old.each(run, tail, old.depth(), shifts, read, key);
                routine.runs.push_back(int(old.cells[run].words));
                routine.spins.insert(routine.spins.end(), spins.begin(), spins.end());
            }
            writer.apply(steps), writer.write(places[node]), routine.lanes = node;
        }
        return found;
    }

    // Returns the largest absolute value of a float in `to`, after it was multiplied by 2^shift.
    double run_pass(Job& job, std::size_t k, const Scalars& scalars, const double* from, double* to,
                    int shift, bool lossy) const {
        const Pass& pass = passes_[k];
        const Sector &old = passes_[k - 1].sector, &sector = pass.sector;
        const std::vector<Routine> fresh = k > KEPT ? routines(k) : std::vector<Routine>();
        std::vector<std::pair<const Routine*, Word>> tasks;
        std::size_t rows = 0;
        for (const Routine& routine : k > KEPT ? fresh : pass.routines) {
            rows = std::max<std::size_t>(rows, routine.rows);
            for (Word lane = 0; lane < sector.cells[routine.lanes].words; lane += TASK)
                tasks.push_back({&routine, lane});
        }
        // Where the spin at each depth of the old sector comes from: a lane's word, or a run.
        const auto closed = closed_depths(k);
        const int carried = int(closed.first.size()), tail = closed.second;
        std::vector<int> sources;
        for (int depth = 0; depth < tail; ++depth) {
            const auto& edges = sector.edges;
            sources.push_back(int(std::find(edges.begin(), edges.end(), old.edges[depth]) -
                                  edges.begin()));
        }
        for (int j = 0; j < carried; ++j) sources[closed.first[j]] = ~j;

        const int steps = pass.end - passes_[k - 1].end;
        const int threads = job.threads(double(sector.size()) * steps, GRAIN);
        const Word doubles = scalars.parts() * rows * LANES;
        const Block tiles(8 * (doubles + LANES) * threads);
        double* const aligned = tiles.as<double>() + -std::uintptr_t(tiles.as<double>()) % 64 / 8;
        std::vector<double> largest(tasks.size());
        const auto worker = tile_worker(widest);
        const int losses = lossy ? FE_OVERFLOW : FE_OVERFLOW | FE_UNDERFLOW;
        job.parallel(tasks.size(), threads, [&](std::size_t task, int thread) {
            const Routine& routine = *tasks[task].first;
            const Word begin = tasks[task].second, depth = sector.depth();
            const Word end = std::min(begin + TASK, sector.cells[routine.lanes].words);
            std::vector<int> word(depth), path(depth + 1, routine.lanes), words(depth * LANES);
            std::vector<Word> starts(routine.runs.size() * LANES + 8);
            sector.unrank(pass.opened, begin, word.data(), path.data());
            std::feclearexcept(losses);
            for (Word first = begin; first < end; first += LANES) {
                const int lanes = int(std::min<Word>(LANES, end - first));
                for (int lane = 0; lane < LANES; ++lane) {  // Spare lanes repeat the last word.
                    for (Word j = pass.opened; j < depth; ++j) words[j * LANES + lane] = word[j];
                    sector.advance(pass.opened, word.data(), path.data());
                }
                for (std::size_t run = 0; run < routine.runs.size(); ++run)
                    rank(old, sources, words.data(), routine.spins.data() + run * carried,
                         &starts[run * LANES]);
                const Tile tile{routine.runs, routine.code, routine.results, from, starts.data(),
                                aligned + thread * doubles, to + first, lanes,
                                std::ldexp(1.0, shift), (k << 40) + (task << 20) + first,
                                old.size(), rows * LANES, sector.size()};
                largest[task] = std::max(largest[task], worker(tile, scalars));
            }
            if (std::fetestexcept(losses)) throw Overflow();
        });
        return tasks.empty() ? 0 : *std::max_element(largest.begin(), largest.end());
    }

    // Writes where a run starts in the old sector, for each lane.
    static void rank(const Sector& old, const std::vector<int>& sources, const int* words,
                     const int* spins, Word* starts) {
        int nodes[LANES];
        std::fill_n(nodes, LANES, old.root), std::fill_n(starts, LANES, 0);
        for (const int source : sources) {
            const int* own = source < 0 ? spins + ~source : words + source * LANES;
            for (int lane = 0, stride = source >= 0; lane < LANES; ++lane) {
                const auto [before, next] = old.branch(nodes[lane], own[lane * stride]);
                starts[lane] += before, nodes[lane] = next;
            }
        }
    }
};

}  // namespace metaplectic
