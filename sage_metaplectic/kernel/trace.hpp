// The trace of a sweep of keys, and the circuit that remains of it without its dead ends.
#pragma once

#include "arithmetic.hpp"
#include "job.hpp"

namespace metaplectic {

// Entry source + k of one frontier leads to entry target + places[k] of the next, for k < count.
// Without `places` it leads to entry target + k.
struct Link {
    std::size_t source, target;
    const Place* places;
    Place count;
    int weight;
};

// One step: the size of the frontier after it, and the links into that.
struct Layer {
    std::size_t size = 0;
    Vector<Link> links;
    Vector<Block> blocks;
};

// The fields of `Circuit` in programs.py, with pairs side by side.
struct Circuit {
    Vector<Int> products{0, 0}, terms, ends{0}, steps{0}, outputs;
};

class CircuitBuilder {
public:
    // Weight w is the sum of the atoms from atoms[w] to atoms[w + 1]; `ones` marks those that
    // are 1.
    CircuitBuilder(Job& job, const std::vector<Int>& atoms, const std::vector<Int>& ones)
        : job_(job), atoms_(atoms), ones_(ones) {}

    // Uses the layers up.
    Circuit build(Vector<Layer>& layers) {
        Vector<LiveLayer> live = prune(layers);
        Vector<Term> terms{{0, 0}};
        Vector<std::size_t> ends{0, 1};
        for (std::size_t t = 0; t < live.size(); ++t) {
            job_.poll();
            follow(live[t], terms, ends);
            settle(live[t], Int(t) + 1, t + 1 == live.size(), terms, ends);
            live[t] = {};
        }
        for (const Term& term : terms) circuit_.outputs.push_back(term.node);
        return std::move(circuit_);
    }

private:
    // An entry with this many terms gets a node, so that no step copies long lists.
    static constexpr std::size_t MOST_TERMS = 128;

    struct Edge {
        Place source, target;
        int weight;
    };

    // The edges into the live entries of a frontier, and how many terms use each of them.
    struct LiveLayer {
        Vector<Edge> edges;
        Vector<Place> uses;
    };

    struct Term {
        Place node, product;
    };

    static Place place(std::size_t count) { return Place(checked(Int(count), UINT32_MAX - 1)); }

    // Goes back from the end, and numbers the entries that lead there, from 1.
    Vector<LiveLayer> prune(Vector<Layer>& layers) {
        Vector<LiveLayer> live(layers.size());
        Vector<Place> after(place(layers.back().size)), before, uses(after.size());
        for (std::size_t k = 0; k < after.size(); ++k) after[k] = Place(k + 1);
        for (std::size_t t = layers.size(); t--; layers.pop_back()) {
            live[t].uses = std::exchange(uses, {});
            before.assign(t ? place(layers[t - 1].size) : 1, 0);
            for (const Link& link : layers[t].links) {
                if (link.count > 64) job_.poll();
                for (Place k = 0; k < link.count; ++k) {
                    const Place target = after[link.target + (link.places ? link.places[k] : k)];
                    if (!target) continue;
                    Place& source = before[link.source + k];
                    if (!source) uses.push_back(0), source = Place(uses.size());
                    uses[source - 1] += Place(atoms_[link.weight + 1] - atoms_[link.weight]);
                    live[t].edges.push_back({source - 1, target - 1, link.weight});
                }
            }
            before.swap(after);
        }
        return live;
    }

    // Entry k is the sum of the terms from ends[k] to ends[k + 1]. Moves them over one step.
    void follow(const LiveLayer& layer, Vector<Term>& terms, Vector<std::size_t>& ends) {
        next_ends_.assign(layer.uses.size() + 2, 0);
        for (const Edge& edge : layer.edges)
            next_ends_[edge.target + 2] += (ends[edge.source + 1] - ends[edge.source]) *
                                           (atoms_[edge.weight + 1] - atoms_[edge.weight]);
        for (std::size_t k = 1; k < next_ends_.size(); ++k) next_ends_[k] += next_ends_[k - 1];
        next_terms_.resize(next_ends_.back());
        job_.each(0, layer.edges.size(), [&](std::size_t e) {
            const Edge& edge = layer.edges[e];
            for (Int atom = atoms_[edge.weight]; atom < atoms_[edge.weight + 1]; ++atom)
                for (std::size_t k = ends[edge.source]; k < ends[edge.source + 1]; ++k)
                    next_terms_[next_ends_[edge.target + 1]++] = {terms[k].node,
                                                                  times(terms[k].product, atom)};
        });
        next_ends_.pop_back();
        terms.swap(next_terms_), ends.swap(next_ends_);
    }

    // Makes a node of each sum that is used more than once. The others are left to their users.
    void settle(const LiveLayer& layer, Int step, bool last, Vector<Term>& terms,
                Vector<std::size_t>& ends) {
        next_terms_.clear();
        std::size_t begin = 0;
        job_.each(0, layer.uses.size(), [&](std::size_t entry) {
            const std::size_t end = ends[entry + 1], count = end - begin;
            if (last || (layer.uses[entry] && count > (layer.uses[entry] > 1 ? 1 : MOST_TERMS))) {
                for (std::size_t k = begin; k < end; ++k)
                    circuit_.terms.push_back(terms[k].node),
                        circuit_.terms.push_back(terms[k].product);
                next_terms_.push_back({place(circuit_.ends.size()), 0});
                circuit_.ends.push_back(circuit_.terms.size() / 2);
                circuit_.steps.push_back(step);
            } else {
                for (std::size_t k = begin; k < end; ++k) next_terms_.push_back(terms[k]);
            }
            begin = end, ends[entry + 1] = next_terms_.size();
        });
        terms.swap(next_terms_);
    }

    // A product that was made lately is found again, which keeps their number down.
    Place times(Place product, Int atom) {
        if (ones_[atom]) return product;
        Place& known =
            recent_[(product * 0x9E3779B1u + Place(atom) * 0x85EBCA6Bu) >> (32 - RECENT_BITS)];
        Vector<Int>& products = circuit_.products;
        if (!known || products[2 * Word(known)] != product ||
            products[2 * Word(known) + 1] != atom) {
            known = place(products.size() / 2);
            products.push_back(product), products.push_back(atom);
        }
        return known;
    }

    Job& job_;
    const std::vector<Int>&atoms_, &ones_;
    Circuit circuit_;
    Vector<Term> next_terms_;
    Vector<std::size_t> next_ends_;
    static constexpr int RECENT_BITS = 14;
    std::vector<Place> recent_ = std::vector<Place>(1 << RECENT_BITS);
};

inline Circuit circuit_of(Job& job, Vector<Layer>& layers, const std::vector<Int>& atoms,
                          const std::vector<Int>& ones) {
    return CircuitBuilder(job, atoms, ones).build(layers);
}

}  // namespace metaplectic
