// The sweep without keys: a frontier is an array, with a number for each word of a sector.
//
// A pass takes several vertices at once, so that the array goes through the cache once for all of
// them. It gathers a tile, runs a routine on it, and writes its rows. The edges that it has opened
// come first in the next sector, so that the lanes of a row are neighbors there. Apart from that,
// the edges that close soonest come last, so that the next pass can read runs.
#pragma once

#include <cfenv>
#include <cmath>
#include <memory>
#include <mutex>

#include "job.hpp"
#include "starts.hpp"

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
    bool wide_vectors, repeated;        // A sweep that is repeated keeps where its tiles start.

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
        passes_.push_back({0, 0, Sector(charges, inputs, total)});
        peak = last().size(), room_ = repeated ? std::min<Int>(KEPT_STARTS, budget / 16) : 0;
        for (double bytes = 0; passes_.back().end < count;) {
            job.poll(), add_pass();
            peak = std::max(peak, last().size());
            work += double(last().size()) * (passes_.back().end - passes_.end()[-2].end);
            for (const auto [charge, node] : last().nodes[passes_.back().opened])
                work += LANE_COST * double(last().cells[node].words);
            require_memory(bytes += 64.0 * last().cells.size());
        }
    }

    const Sector& last() const { return passes_.back().sector; }

    // Returns the exponent of the power of 2 by which floats in `to` are to be multiplied. Throws
    // Overflow if a float was too large or too small beside the others.
    Int run(Job& job, const Scalars& scalars, const double* from, double* to) {
        const std::lock_guard<std::mutex> lock(running_);
        const Word bytes = 8 * scalars.parts();
        require_memory(2.0 * bytes * peak);
        const Block arrays[2] = {Block(bytes * peak), Block(bytes * peak)};
        Int exponent = 0;
        int shift = 0;
        for (std::size_t k = 1; k < passes_.size(); ++k) {
            if (!passes_[k].is_written)
                job.parallel(std::min(KEPT, passes_.size() - k), job.threads(work, GRAIN),
                             [&](std::size_t ahead, int) { write(k + ahead); });
            double* const next = k + 1 < passes_.size() ? arrays[k % 2].as<double>() : to;
            const double largest = run_pass(job, k, scalars, from, next, -shift);
            if (k > KEPT) passes_[k].tasks.clear(), passes_[k].is_written = false;
            exponent += shift, from = next;
            shift = largest ? std::max(std::ilogb(largest), -1000) : 0;
        }
        return exponent;
    }

private:
    // So many lanes of a routine, and perhaps where their runs start.
    struct Task {
        std::shared_ptr<const Routine> routine;
        Word begin, lanes;
        Vector<Word> starts = {};
    };
    // A pass has the vertices up to `end`. The first `opened` edges of its sector are its own.
    struct Pass {
        int end, opened;
        Sector sector;
        bool is_written = false;
        std::vector<Task> tasks = {};
    };
    static constexpr Int KEPT_STARTS = 1 << 28;      // bytes
    static constexpr std::size_t KEPT = 256;         // passes whose routines are kept
    static constexpr double LANE_COST = 100;         // of its starts, in the units of `work`
    static constexpr int TASK_ROWS = 2048;           // of all tiles that a thread takes at a time
    static constexpr double GRAIN = 2e5;             // work that is worth a thread
    static constexpr double MOST_ROWS = 1024;        // of a tile, which fills half an L2 cache
    std::vector<Pass> passes_;
    std::vector<int> closing_;
    std::atomic<Int> room_;  // for the starts that are kept
    std::mutex running_;

    int bits(int edge) const { return bit_width(charges[edge].size() - 1); }

    // Returns how many vertices the next pass can take: while a tile fits the cache, and there are
    // enough tiles to repay a routine.
    int most_vertices() const {
        double room = std::clamp(double(last().size()) / (16 * LANES), 64.0, MOST_ROWS);
        if (last().total) room *= 3;  // A tile has the words of one charge.
        std::vector<int> opened;
        double rows = 1, most = 1;
        const int first = passes_.back().end;
        int count = 0;
        for (int width = 0; first + count < int(vertices.size()) && count < 16; ++count) {
            const Vertex& vertex = vertices[first + count];
            for (int edge : vertex.closed) {
                if (std::count(opened.begin(), opened.end(), edge)) rows /= charges[edge].size();
                else most *= charges[edge].size(), width += bits(edge);
            }
            for (int edge : vertex.opened) rows *= charges[edge].size(), width += bits(edge);
            most = std::max(most, rows);
            if (count && (most > room || width > 63)) break;
            opened.insert(opened.end(), vertex.opened.begin(), vertex.opened.end());
        }
        return count;
    }

    // The last passes share their vertices evenly, since a short one would read short runs.
    void add_pass() {
        const int first = passes_.back().end, left = int(vertices.size()) - first;
        const int passes = (left - 1) / most_vertices() + 1, end = first + (left - 1) / passes + 1;
        std::vector<int> opened, others = last().edges;
        Int total = last().total;
        for (int k = first; k < end; ++k) {
            opened.insert(opened.end(), vertices[k].opened.begin(), vertices[k].opened.end());
            total += vertices[k].gain;
        }
        for (auto* edges : {&opened, &others}) {
            std::sort(edges->begin(), edges->end(), [&](int a, int b) {
                return std::pair(closing_[a], a) > std::pair(closing_[b], b);
            });
            while (!edges->empty() && closing_[edges->back()] < end) edges->pop_back();
        }
        others.insert(others.begin(), opened.begin(), opened.end());
        passes_.push_back({end, int(opened.size()), Sector(charges, others, total)});
    }

    static int place(const std::vector<int>& edges, int edge) {
        return int(std::find(edges.begin(), edges.end(), edge) - edges.begin());
    }

    Reading reading_of(std::size_t k) const {
        const Pass &before = passes_[k - 1], &pass = passes_[k];
        const std::vector<int> &old = before.sector.edges, &edges = pass.sector.edges;
        Reading reading{before.opened, before.opened, int(old.size()), {}, {}};
        auto closes = [&](int depth) { return closing_[old[depth]] < pass.end; };
        while (reading.carried > 0 && closes(reading.carried - 1)) --reading.carried;
        while (reading.tail > reading.opened && closes(reading.tail - 1)) --reading.tail;
        for (int edge : old) reading.sources.push_back(place(edges, edge));
        for (int edge : edges) reading.targets.push_back(place(old, edge));
        return reading;
    }

    // What a vertex does to keys. Its edges get their `shifts`, from the bit `width` on.
    DenseStep step_of(const Vertex& vertex, std::map<int, int>& shifts, int& width) const {
        DenseStep step;
        auto& [found, closed] = step;
        std::vector<int> edges = vertex.closed;
        edges.insert(edges.end(), vertex.opened.begin(), vertex.opened.end());
        for (int edge : edges)
            if (shifts.emplace(edge, width).second) width += bits(edge);
        for (int edge : vertex.closed) closed |= low_bits<Word>(bits(edge)) << shifts[edge];
        int weight = vertex.offset;
        for (const std::vector<int>& spins : tables[vertex.table]) {
            Word key = 0;
            for (Word k = 0; k < edges.size(); ++k) key |= Word(spins[k]) << shifts[edges[k]];
            if (!is_zero[weight])
                found.push_back({key & closed, key & ~closed, weight, bool(is_one[weight])});
            ++weight;
        }
        std::sort(found.begin(), found.end(), [](auto& a, auto& b) { return a.needs < b.needs; });
        return step;
    }

    // Writes the routines of a pass, and divides their lanes into tasks.
    void write(std::size_t k) {
        Pass& pass = passes_[k];
        const Sector &old = passes_[k - 1].sector, &sector = pass.sector;
        const Reading reading = reading_of(k);
        std::map<int, int> shifts;
        std::vector<DenseStep> steps;
        for (int step = passes_[k - 1].end, width = 0; step < pass.end; ++step)
            steps.push_back(step_of(vertices[step], shifts, width));
        std::map<int, std::map<Word, Word>> places;
        auto place = [&](Word key, Word rank, int node) { places[node][key] = rank; };
        sector.each(sector.root, 0, pass.opened, shifts, place);

        pass.is_written = false, pass.tasks.clear();
        for (const auto [charge, node] : sector.nodes[pass.opened]) {
            if (!node) continue;
            const auto routine = std::make_shared<Routine>();
            RoutineWriter writer(*routine);
            auto read = [&](Word key, Word, int) { writer.read(key); };
            std::vector<int> spins(reading.opened - reading.carried);
            // Gives the carried edges from this depth on their spins, and reads the runs.
            std::function<void(int, Word, Int)> carry = [&](int depth, Word key, Int missing) {
                if (depth < reading.opened) {
                    const int edge = old.edges[depth];
                    int& spin = spins[depth - reading.carried];
                    for (spin = 0; spin < old.sizes[depth]; ++spin)
                        carry(depth + 1, key | Word(spin) << shifts[edge],
                              missing - charges[edge][spin]);
                } else if (const int tail = old.node(reading.tail, missing)) {
                    old.each(tail, reading.tail, old.depth(), shifts, read, key);
                    routine->runs.push_back({int(old.cells[tail].words), tail, spins});
                }
            };
            carry(reading.carried, 0, old.total - charge);
            for (const DenseStep& step : steps) writer.apply(step);
            writer.write(places[node]), routine->lanes = node;
            const Word lanes = sector.cells[node].words;
            const Word most = LANES * std::clamp(TASK_ROWS / (routine->rows + 1), 2, 16);
            for (Word lane = 0; lane < lanes; lane += most)
                pass.tasks.push_back({routine, lane, std::min(most, lanes - lane)});
        }
        pass.is_written = true;
    }

    // Returns the largest absolute value of a float in `to`, after it was multiplied by 2^shift.
    double run_pass(Job& job, std::size_t k, const Scalars& scalars, const double* from, double* to,
                    int shift) {
        Pass& pass = passes_[k];
        const Sector &old = passes_[k - 1].sector, &sector = pass.sector;
        const Reading reading = reading_of(k);
        Word size = 0;
        for (const Task& task : pass.tasks) size = std::max<Word>(size, task.routine->rows * LANES);

        const int steps = pass.end - passes_[k - 1].end;
        const int threads = job.threads(double(sector.size()) * steps, GRAIN);
        const Block tiles(8 * (scalars.parts() * size + LANES) * threads);
        double* const aligned = tiles.as<double>() + -std::uintptr_t(tiles.as<double>()) % 64 / 8;
        std::vector<double> largest(pass.tasks.size() + 1);
        const int losses = scalars.lossy ? FE_OVERFLOW : FE_OVERFLOW | FE_UNDERFLOW;
        job.parallel(pass.tasks.size(), threads, [&](std::size_t number, int thread) {
            auto& [routine, begin, lanes, starts] = pass.tasks[number];
            const bool is_new = starts.empty();
            if (is_new)
                starts = starts_of(old, reading, routine->runs,
                                   {sector, pass.opened, routine->lanes, begin}, lanes);
            std::feclearexcept(losses);
            for (Word done = 0; done < lanes; done += LANES) {
                const Tile tile{*routine, from, &starts[done * routine->runs.size()],
                                aligned + thread * scalars.parts() * size, to + begin + done,
                                int(std::min<Word>(LANES, lanes - done)), std::ldexp(1.0, shift),
                                (k << 40) + (number << 20) + begin + done,
                                old.size(), size, sector.size()};
                largest[number] = std::max(largest[number], work_on(tile, scalars, wide_vectors));
            }
            if (is_new && (room_ -= 8 * starts.size()) < 0) starts = Vector<Word>();
            if (std::fetestexcept(losses)) throw Overflow();
        });
        return *std::max_element(largest.begin(), largest.end());
    }
};

}  // namespace metaplectic
