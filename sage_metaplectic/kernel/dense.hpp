// The sweep without keys: a frontier is an array, with a number for each word of a sector.
//
// A pass takes several vertices at once, so that the array goes through the cache once for all of
// them. It gathers a tile, runs a routine on it, and writes its rows. The edges that it has opened
// come first in the next sector, so that the lanes of a row are neighbors there. Apart from that,
// the edges that close soonest come last, so that the next pass can read runs.
#pragma once

#include <cfenv>
#include <cmath>
#include <optional>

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
    bool wide_vectors = true;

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
        passes_.push_back({0, 0, Sector(charges, inputs, total), {}, {}});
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

    // Writes the routines of the first passes once for all runs. If runs are `repeated`, so are the
    // starts, as far as they take little memory.
    void prepare(Job& job, bool repeated) {
        const std::size_t count = std::min<std::size_t>(passes_.size() - 1, KEPT);
        job.parallel(count, job.threads(work, GRAIN), [&](std::size_t k, int) {
            passes_[k + 1].routines = routines(k + 1);
        });
        double room = repeated ? std::min(KEPT_STARTS, budget / 16.0) : 0;
        for (std::size_t k = 1; k <= count && room > 0; ++k) keep_starts(job, k, room);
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
        std::optional<Block> starts;
    };
    // Some lanes of a routine. So many `starts` belong to the tasks before it.
    struct Task {
        const Routine& routine;
        Word begin, end, starts;
    };
    static constexpr double KEPT_STARTS = 1 << 28;   // bytes
    static constexpr std::size_t KEPT = 256;         // passes whose routines are kept
    static constexpr int TASK_ROWS = 2048;           // of all tiles that a thread takes at a time
    static constexpr double GRAIN = 2e5;             // work that is worth a thread
    static constexpr double MOST_ROWS = 1024;        // of a tile, which fills half an L2 cache
    std::vector<Pass> passes_;
    std::vector<int> closing_;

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
        passes_.push_back({end, int(opened.size()), Sector(charges, others, total), {}, {}});
    }

    Reading reading_of(std::size_t k) const {
        const Pass &before = passes_[k - 1], &pass = passes_[k];
        const std::vector<int> &old = before.sector.edges, &edges = pass.sector.edges;
        Reading reading{before.opened, before.opened, int(old.size()), {}};
        auto closes = [&](int depth) { return closing_[old[depth]] < pass.end; };
        while (reading.carried > 0 && closes(reading.carried - 1)) --reading.carried;
        while (reading.tail > reading.opened && closes(reading.tail - 1)) --reading.tail;
        for (int edge : old) {
            const auto place = std::find(edges.begin(), edges.end(), edge);
            reading.sources.push_back(int(place - edges.begin()));
        }
        return reading;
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
        const Reading reading = reading_of(k);
        std::map<int, int> shifts;
        std::vector<DenseStep> steps;
        for (int step = passes_[k - 1].end, width = 0; step < pass.end; ++step)
            steps.push_back(step_of(vertices[step], shifts, width));
        std::map<int, std::map<Word, Word>> places;
        auto place = [&](Word key, Word rank, int node) { places[node][key] = rank; };
        sector.each(sector.root, 0, pass.opened, shifts, place);
        int choices = 1;
        for (int depth = reading.carried; depth < reading.opened; ++depth)
            choices *= old.sizes[depth];

        std::vector<Routine> found;
        for (const auto [charge, node] : sector.nodes[pass.opened]) {
            if (!node) continue;
            Routine& routine = found.emplace_back();
            RoutineWriter writer(routine);
            for (int choice = 0; choice < choices; ++choice) {
                std::vector<int> spins(reading.opened - reading.carried);
                Int missing = old.total - charge;
                Word key = 0;
                int rest = choice;
                for (int depth = reading.opened - 1; depth >= reading.carried; --depth) {
                    const int edge = old.edges[depth], spin = rest % old.sizes[depth];
                    spins[depth - reading.carried] = spin, rest /= old.sizes[depth];
                    missing -= charges[edge][spin];
                    key |= Word(spin) << shifts[edge];
                }
                const int run = old.node(reading.tail, missing);
                if (!run) continue;
                auto read = [&](Word key, Word, int) { writer.read(key); };
                old.each(run, reading.tail, old.depth(), shifts, read, key);
                routine.runs.push_back(int(old.cells[run].words));
                routine.spins.insert(routine.spins.end(), spins.begin(), spins.end());
            }
            writer.apply(steps), writer.write(places[node]), routine.lanes = node;
        }
        return found;
    }

    // Returns the tasks of a pass, and the number of all their starts.
    static std::pair<std::vector<Task>, Word> tasks_of(const Sector& sector,
                                                       const std::vector<Routine>& routines) {
        std::vector<Task> tasks;
        Word starts = 0;
        for (const Routine& routine : routines) {
            const Word lanes = sector.cells[routine.lanes].words;
            const Word most = LANES * std::clamp(TASK_ROWS / (routine.rows + 1), 2, 16);
            for (Word lane = 0; lane < lanes; lane += most) {
                const Word size = std::min(most, lanes - lane);
                tasks.push_back({routine, lane, lane + size, starts});
                starts += ((size - 1) / LANES + 1) * LANES * routine.runs.size();
            }
        }
        return {tasks, starts};
    }

    StartFinder finder(std::size_t k, const Reading& reading, const Task& task) const {
        const Pass& pass = passes_[k];
        return {passes_[k - 1].sector, reading, pass.sector, pass.opened, task.routine, task.begin};
    }

    // Keeps the starts of pass k, and takes their bytes from `room`, if there are so many.
    void keep_starts(Job& job, std::size_t k, double& room) {
        Pass& pass = passes_[k];
        std::vector<Task> tasks;
        Word count;
        std::tie(tasks, count) = tasks_of(pass.sector, pass.routines);
        if ((room -= 8.0 * count) < 0) return;
        Block starts(8 * (count + 8));
        std::fill_n(starts.as<Word>() + count, 8, 0);
        const Reading reading = reading_of(k);
        job.parallel(tasks.size(), job.threads(8.0 * count, GRAIN), [&](std::size_t number, int) {
            const Task& task = tasks[number];
            StartFinder tiles = finder(k, reading, task);
            for (Word done = 0; task.begin + done < task.end; done += LANES)
                tiles.next(starts.as<Word>() + task.starts + done * task.routine.runs.size());
        });
        pass.starts.emplace(std::move(starts));
    }

    // Returns the largest absolute value of a float in `to`, after it was multiplied by 2^shift.
    double run_pass(Job& job, std::size_t k, const Scalars& scalars, const double* from, double* to,
                    int shift, bool lossy) const {
        const Pass& pass = passes_[k];
        const Sector &old = passes_[k - 1].sector, &sector = pass.sector;
        const std::vector<Routine> fresh = k > KEPT ? routines(k) : std::vector<Routine>();
        const std::vector<Task> tasks = tasks_of(sector, k > KEPT ? fresh : pass.routines).first;
        const Reading reading = reading_of(k);
        std::size_t rows = 0;
        for (const Task& task : tasks) rows = std::max<std::size_t>(rows, task.routine.rows);

        const int steps = pass.end - passes_[k - 1].end;
        const int threads = job.threads(double(sector.size()) * steps, GRAIN);
        const Word doubles = scalars.parts() * rows * LANES;
        const Block tiles(8 * (doubles + LANES) * threads);
        double* const aligned = tiles.as<double>() + -std::uintptr_t(tiles.as<double>()) % 64 / 8;
        std::vector<double> largest(tasks.size());
        const auto worker = tile_worker(wide_vectors);
        const int losses = lossy ? FE_OVERFLOW : FE_OVERFLOW | FE_UNDERFLOW;
        job.parallel(tasks.size(), threads, [&](std::size_t number, int thread) {
            const Task& task = tasks[number];
            const Routine& routine = task.routine;
            StartFinder unkept = finder(k, reading, task);
            std::vector<Word> own(pass.starts ? 0 : routine.runs.size() * LANES + 8);
            std::feclearexcept(losses);
            for (Word first = task.begin; first < task.end; first += LANES) {
                const Word place = task.starts + (first - task.begin) * routine.runs.size();
                Word* const starts = pass.starts ? pass.starts->as<Word>() + place : own.data();
                if (!pass.starts) unkept.next(starts);
                const int lanes = int(std::min<Word>(LANES, task.end - first));
                const Tile tile{routine.runs, routine.code, routine.results, from, starts,
                                aligned + thread * doubles, to + first, lanes,
                                std::ldexp(1.0, shift), (k << 40) + (number << 20) + first,
                                old.size(), rows * LANES, sector.size()};
                largest[number] = std::max(largest[number], worker(tile, scalars));
            }
            if (std::fetestexcept(losses)) throw Overflow();
        });
        return tasks.empty() ? 0 : *std::max_element(largest.begin(), largest.end());
    }
};

}  // namespace metaplectic
