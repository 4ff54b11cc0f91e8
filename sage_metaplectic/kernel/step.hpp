// The operator T_i, in time linear in its output.
//
// Number the weights of an alpha-string by s = <weight, coroot> + 1, and write p for n_alpha.
// Summing the formula of plain.py over a string gives the coefficient at position u as
//
//     (T f)_u = g(Q u) f_-u + (1 - v) (sum of f_s for s > |u|  -  sum of f_s for s <= -|u|),
//
// where both sums run over s = u mod 2p. So the positions s = c and s = -c mod 2p, for one
// 0 <= c <= p, form two tracks that T mixes with each other only, and a sweep from the ends of
// the string to its middle needs one running sum for each track. Going from track 0 to track 1
// multiplies by g(-Q c). For c = 0 and c = p the tracks are one, and that factor is -v.
// With the sign -1 it also gains (-1)^(Q c <weight, cocycle>), which is constant along a track.
#pragma once

#include <vector>

#include "groups.hpp"

namespace metaplectic {

struct Reflection {
    std::vector<Int> root, coroot, cocycle;
    Relation relation;
    Int norm, period;  // Q(alpha) mod n, and n_alpha
};

class Step {
public:
    // With `inverse`, the operator is v / T = T + 1 - v. If the input is free of v, then
    // `without_v` sets v to 0, where v / T is Demazure's operator.
    Step(Job& job, const Polynomial& input, const Reflection& reflection, bool inverse,
         bool without_v = false)
        : job_(job), input_(input), reflection_(reflection), period_(reflection.period),
          inverse_(inverse), without_v_(without_v), layout_(input.layout) {}

    Polynomial run() {
        if (!input_.rows) return {};
        input_.window.check();
        plan();
        return layout_.with_words([&](auto words) { return sweep_all<words>(); });
    }

private:
    // How the Gauss monomial and the power of v change from track 0 to track 1.
    struct Crossing {
        int word = 0, v_shift = 1;
        Word add = 0, flip = 0;  // flip is the bit of g(n/2), whose square is v or -v
        bool has_sign = false;  // whether the product of the two Gauss sums is -v
    };

    struct Place {
        Int c;
        bool track;
    };

    Place locate(Int s) const {
        if (period_ == 1) return {s & 1, false};
        Int residue = s % (2 * period_);
        if (residue < 0) residue += 2 * period_;
        return {residue > period_ ? 2 * period_ - residue : residue, residue > period_};
    }

    Int level(Int s) const { return period_ == 1 ? std::abs(s) : std::abs(s) / period_; }
    const Crossing& crossing(Int c) const { return crossings_[crossing_index_[c]]; }

    // What one thread learns about the rows before the layout of the output is chosen.
    struct alignas(64) Survey {
        std::vector<Field> moved;  // the fields that the reflection changes, with their new ranges
        std::vector<Word> classes;  // the values of c that occur, as a set of bits
        Int reach = 0;  // the largest |s|
        double length = 0;  // the sum of all |s|
    };

    void survey(const Segment& segment, const LinearForm& position, Survey& result) const {
        input_.each_row(segment, [&](const Word* row) {
            const Int s = checked(position(row), Int(1) << 44);
            result.reach = std::max(result.reach, std::abs(s));
            result.length += double(std::abs(s));
            if (const Word c = locate(s).c; !(result.classes[c / 64] >> c % 64 & 1))
                result.classes[c / 64] |= Word(1) << c % 64;
            for (Field& field : result.moved) {
                const Field& before = input_.layout.fields[field.column];
                const Int image = before.exponent(row) - s * reflection_.root[field.column];
                if (image < field.low) field.low = image;
                if (image > field.high) field.high = image;
            }
        });
    }

    // Widens the layout to hold the output, and works out the crossings.
    void plan() {
        const Int rank = Int(reflection_.root.size());
        Survey start{{}, std::vector<Word>(period_ / 64 + 1)};
        for (Int j = 0; j < rank; ++j)
            if (checked(reflection_.root[j], 1 << 15)) start.moved.push_back(layout_[j]);
        const LinearForm position(input_.layout, reflection_.coroot, 1);
        std::vector<Survey> surveys(job_.threads(input_.rows, 1 << 14), start);
        job_.parallel(input_.segments.size(), int(surveys.size()), [&](std::size_t k, int thread) {
            survey(input_.segments[k], position, surveys[thread]);
        });

        for (const Survey& found : surveys) {
            for (const Field& field : found.moved) {
                Field& wide = layout_[field.column];
                wide.low = std::min(wide.low, field.low);
                wide.high = std::max(wide.high, field.high);
            }
            for (std::size_t k = 0; k < start.classes.size(); ++k)
                start.classes[k] |= found.classes[k];
            reach_ = std::max(reach_, found.reach);
            most_rows_ += found.length / double(period_);
        }
        std::vector<Int> classes;
        for (std::size_t k = 0; k < start.classes.size(); ++k)
            for (Word bits = start.classes[k]; bits; bits &= bits - 1)
                if (Int c = Int(64 * k) + __builtin_ctzll(bits); c % period_) classes.push_back(c);
        if (classes.size() > 2048) throw Overflow();
        plan_crossings(classes);
    }

    void plan_crossings(const std::vector<Int>& classes) {
        const Relation& relation = reflection_.relation;
        const Int n = relation.n;
        auto argument = [&](Int c) { return n - reflection_.norm * c % n; };
        for (Int c : classes) {
            const Int a = argument(c);
            const Field* before = input_.layout.find(relation.column(a));
            Field& field = layout_[relation.column(a)];
            field.low = 2 * a == n ? 0 : (before ? before->low : 0) - 1;
            field.high = 2 * a == n ? 1 : (before ? before->high : 0) + 1;
        }
        layout_.place(Word(2 * reach_));
        crossing_index_.assign(period_ + 1, 0);
        for (Int c : classes) {
            const Int a = argument(c);
            const Field& field = layout_[relation.column(a)];
            const Word unit = Word(1) << field.shift;
            crossing_index_[c] = std::uint16_t(crossings_.size());
            crossings_.push_back(2 * a == n  ? Crossing{field.word, 0, 0, unit}
                                 : 2 * a < n ? Crossing{field.word, 0, unit, 0}
                                             : Crossing{field.word, 1, -unit, 0});
            crossings_.back().has_sign = relation.gives_minus_v(a);
        }
    }

    // A group is the two tracks. Its key is that of position c on track 0, and a tag is s + reach.
    template <int W>
    Polynomial sweep_all() {
        for (std::size_t j = 0; j < reflection_.root.size(); ++j)
            if (const Field* field = layout_.find(Int(j)))
                alpha_[field->word] += Word(reflection_.root[j]) << field->shift;
        const Rekey rekey(input_.layout, layout_, [](Int) { return 0; });
        const LinearForm position(input_.layout, reflection_.coroot, 1);
        std::vector<std::size_t> sizes;
        for (const Segment& segment : input_.segments) sizes.push_back(segment.count);

        Groups<W> groups(job_, sizes, layout_.tag_mask, [&](std::size_t k, Row<W>* out) {
            input_.each_row(input_.segments[k], [&](const Word* row) {
                Row<W>& item = *out++;
                rekey.apply<W>(row, item.key);
                const Int s = position(row);
                const auto [c, track] = locate(s);
                for (int w = 0; w < W; ++w) item.key[w] -= Word((s - c) >> 1) * alpha_[w];
                if (period_ > 1) {
                    const Crossing& cross = crossing(c);
                    Word& word = item.key[W == 1 ? 0 : cross.word];
                    word = track ? (word - cross.add) ^ cross.flip : word;
                }
                item.key[W - 1] |= Word(s + reach_);
                item.run = row[input_.layout.words];
            });
        });
        refuse_if_hopeless(groups);
        const int threads = job_.threads(double(input_.rows) + most_rows_ / 4, 1 << 11);
        return produce(job_, layout_, groups.batches(), threads, [&](std::size_t k, Writer& writer) {
            Sweep<W> sweep(*this, writer);
            groups.each_group(k, [&](const Row<W>* begin, const Row<W>* end) { sweep(begin, end); });
            sweep.check();
        });
    }

    template <int W>
    Int position_of(const Row<W>& row) const {
        return Int(row.key[W - 1] & layout_.tag_mask) - reach_;
    }

    // Counts the rows of the output in advance, if they might not fit.
    template <int W>
    void refuse_if_hopeless(Groups<W>& groups) {
        constexpr double ROW_BYTES = sizeof(Row<W>) + 3 * sizeof(Word);
        if (most_rows_ * ROW_BYTES < double(budget.load())) return;
        double rows = 0;
        for (std::size_t batch = 0; batch < groups.batches(); ++batch) {
            job_.poll();
            groups.each_group(batch, [&](const Row<W>* begin, const Row<W>* end) {
                Int top = 0;
                for (; begin != end; ++begin) top = std::max(top, level(position_of(*begin)));
                rows += double(top);
            });
        }
        require_memory(rows * ROW_BYTES);
    }

    // The work on one group after another, with the scratch space for it.
    template <int W>
    class Sweep {
    public:
        Sweep(const Step& step, Writer& writer)
            : step_(step), writer_(writer), cocycle_(step.layout_, step.reflection_.cocycle, 0),
              slot_count_(2 * (step.level(step.reach_) + 1)),
              stride_(step.input_.window.length() + 2),
              scratch_((slot_count_ + 2 * stride_) * sizeof(Word)) {
            step.job_.each(0, slot_count_, [slots = slots_](std::size_t k) { slots[k] = 0; });
        }

        void operator()(const Row<W>* begin, const Row<W>* end) {
            const Int period = step_.period_, c = step_.locate(step_.position_of(*begin)).c;
            const bool single = c == 0 || c == period;
            const Int top = spread(begin, end);
            prepare(*begin, c, single);
            for (Int level = top; level >= 0; level -= single ? 2 : 1) {
                if ((level & 0xfffe) == 0xfffe) step_.job_.poll();
                const Int t = level & 1 ? (level + 1) * period - c : level * period + c;
                const Word below = std::exchange(slots_[2 * level], 0);
                const Word above = std::exchange(slots_[2 * level + 1], 0);
                Track& upper = tracks_[single ? 0 : level & 1];
                Track& lower = tracks_[single ? 0 : ~level & 1];
                if (!step_.inverse_) accumulate(lower, below, ~Word(0));
                emit(lower, (-t - c) >> 1, t ? above : below);
                if (step_.inverse_) accumulate(lower, below, ~Word(0)), accumulate(upper, above, 0);
                if (t) emit(upper, (t - c) >> 1, below);
                if (!step_.inverse_) accumulate(upper, above, 0);
            }
        }

        void check() const { check_coefficients(magnitudes_, 2 * double(largest_group_) + 1); }

    private:
        struct Track {
            Word key[W];
            Word* sum;  // the running sum over window_, with a zero before and after it
            int v_shift;  // the power of v that a term gains when it is reflected onto this track
            bool started;
        };

        // Puts the runs of a group into their slots, and returns the highest level.
        Int spread(const Row<W>* begin, const Row<W>* end) {
            Window window;
            Int top = 0;
            for (const Row<W>* row = begin; row != end; ++row) {
                const Int s = step_.position_of(*row), level = step_.level(s);
                const Run run(row->run);
                slots_[2 * level + (s > 0)] = row->run;
                window.include(run.low(), run.low() + run.length());
                top = std::max(top, level);
            }
            window_ = window;
            largest_group_ = std::max(largest_group_, end - begin);
            return top;
        }

        void prepare(const Row<W>& row, Int c, bool single) {
            for (int k = 0; k < (single ? 1 : 2); ++k) {
                Track& track = tracks_[k];
                std::copy_n(row.key, W, track.key);
                track.key[W - 1] &= ~step_.layout_.tag_mask;
                track.sum = slots_ + slot_count_ + k * stride_ + 1;
                std::fill_n(track.sum - 1, window_.length() + 2, 0);
                track.v_shift = 1, track.started = false;
            }
            negate_ = single ? ~Word(0) : 0;
            if (single) return;
            const Crossing& cross = step_.crossing(c);
            Word& word = tracks_[1].key[W == 1 ? 0 : cross.word];
            tracks_[1].v_shift = cross.v_shift + ((word & cross.flip) != 0);
            tracks_[0].v_shift = 1 - tracks_[1].v_shift;
            word = (word + cross.add) ^ cross.flip;
            // The relation gives its sign together with v. Both ways have the same sign, since
            // their product is v.
            if (cross.has_sign && (tracks_[1].v_shift + cocycle_(tracks_[0].key)) % 2)
                negate_ = ~Word(0);
        }

        // Adds a run to the running sum, or subtracts it if all bits of `negate` are set.
        void accumulate(Track& track, Word address, Word negate) {
            if (!address) return;
            const Run run(address);
            const Word* __restrict from = run.coefficients();
            Word* __restrict to = track.sum + (run.low() - window_.low);
            Word magnitudes = magnitudes_;
            for (int k = 0, length = run.length(); k < length; ++k) {
                to[k] += (from[k] ^ negate) - negate;
                magnitudes |= magnitude(from[k]);
            }
            magnitudes_ = magnitudes;
            track.started = true;
        }

        // Writes the row `distance` roots along the track, to which `mirror` is reflected.
        void emit(const Track& track, Int distance, Word mirror) {
            if (!mirror && !track.started) return;
            const int low = window_.low, length = window_.length() + 1;
            Word* __restrict out = writer_.open(length);
            const Word* __restrict sum = track.sum;
            for (int k = 0; k < length; ++k) out[k] = sum[k] - sum[k - 1];
            if (mirror) {
                const Run run(mirror);
                const Word* __restrict from = run.coefficients();
                const Word negate = negate_;
                out += run.low() - low + track.v_shift;
                for (int k = 0, count = run.length(); k < count; ++k)
                    out[k] += (from[k] ^ negate) - negate;
            }
            Word key[W];
            for (int w = 0; w < W; ++w) key[w] = track.key[w] + Word(distance) * step_.alpha_[w];
            writer_.close(key, W, low, step_.without_v_ ? 1 : length);
        }

        const Step& step_;
        Writer& writer_;
        const LinearForm cocycle_;
        const std::size_t slot_count_, stride_;
        const Block scratch_;
        Word* const slots_ = scratch_.as<Word>();  // the runs at -t and +t, for each level t / p
        Track tracks_[2];
        Window window_;
        Word negate_ = 0, magnitudes_ = 0;
        std::ptrdiff_t largest_group_ = 0;
    };

    Job& job_;
    const Polynomial& input_;
    const Reflection& reflection_;
    const Int period_;
    const bool inverse_, without_v_;
    Layout layout_;
    Word alpha_[16] = {};  // what the root adds to a key
    Int reach_ = 0;
    double most_rows_ = 0;
    std::vector<Crossing> crossings_{Crossing()};
    std::vector<std::uint16_t> crossing_index_;
};

inline Polynomial step(Job& job, const Polynomial& f, const Reflection& reflection, bool inverse) {
    return Step(job, f, reflection, inverse).run();
}

}  // namespace metaplectic
