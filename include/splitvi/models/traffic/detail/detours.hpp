#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "splitvi/models/traffic/detail/route_set.hpp"

namespace splitvi::detail::traffic {

/// The ways in which flow can move between known routes. Each route of a pair is a detour from the pair's
/// main route, the one with most flow: it joins some links and leaves others. Many pairs face the same
/// choice, so equal detours are merged, and step 1 has one unknown for each: the flow that it shifts.
class Detours {
 public:
  struct Detour {
    Id block = 0;
    Id first = 0, middle = 0,
       end = 0;                   ///< It joins its block's links [first, middle) and leaves [middle, end).
    double fixed_cost = 0;        ///< What a unit of shift adds to fᵀx.
    double lower = 0, upper = 0;  ///< The range of its shift.
    double shift = 0;
  };

  std::vector<Detour>& all() { return detours_; }
  const std::vector<Detour>& all() const { return detours_; }

  std::span<const Id> links(const Detour& d) const {
    return {blocks_[d.block].links.data() + d.first, d.end - d.first};
  }
  std::span<const Id> joined(const Detour& d) const {
    return {blocks_[d.block].links.data() + d.first, d.middle - d.first};
  }
  std::span<const Id> left(const Detour& d) const {
    return {blocks_[d.block].links.data() + d.middle, d.end - d.middle};
  }

  /// What a unit of shift adds to Σ price × flow.
  double difference(const Detour& detour, const Values& prices) const {
    return sum_over(joined(detour), prices) - sum_over(left(detour), prices);
  }

  /// Every pair must have a route.
  void build(const RouteSet& routes) {
    list_choices(routes);
    merge_choices();
    for (const Pair& pair : pairs_) widen_ranges(pair);
    blocks_.resize(std::max(blocks_.size(), blocks_for(detours_.size())));
    marks_.resize(static_cast<std::size_t>(routes.team().threads()));
    for (std::vector<std::uint8_t>& marks : marks_) marks.resize(routes.graph().links.size());
    for_blocks(routes.team(), detours_.size(), [&](Id block, Id begin, Id end, int thread) {
      blocks_[block].links.clear();
      for (Id d = begin; d < end; ++d) trace(routes, d, block, marks_[static_cast<std::size_t>(thread)]);
    });
    differences_.resize(detours_.size());
    gaps_.resize(blocks_for(pairs_.size()));
  }

  /// Writes the flows back to the routes.
  void store(RouteSet& routes) {
    share_shifts();
    for_blocks(routes.team(), pairs_.size(), [&](Id /*block*/, Id begin, Id end, int /*thread*/) {
      for (const Pair& pair : std::span(pairs_).subspan(begin, end - begin)) {
        std::vector<OriginRoutes::Path>& paths = routes.origins()[pair.origin].paths;
        paths[pair.path].flow = pair.flow;
        for (const Choice& choice : choices_of(pair)) paths[choice.path].flow = choice.flow;
      }
    });
  }

  /// The gap of the problem that is restricted to the known routes.
  struct RestrictedGap {
    double excess = 0;   ///< Σ route flow × (route price − price of the pair's cheapest known route).
    double blocked = 0;  ///< The part of it in pairs whose main route has too little flow left to pass on.
  };

  RestrictedGap restricted_gap(const Threads& team, const Values& prices) {
    share_shifts();
    for_blocks(team, detours_.size(), [&](Id /*block*/, Id begin, Id end, int /*thread*/) {
      for (Id d = begin; d < end; ++d)
        differences_[d] = difference(detours_[d], prices) + detours_[d].fixed_cost;
    });
    for_blocks(team, pairs_.size(), [&](Id block, Id begin, Id end, int /*thread*/) {
      RestrictedGap gap;
      for (Id p = begin; p < end; ++p) add_gap(pairs_[p], gap);
      gaps_[block] = gap;
    });
    RestrictedGap total;
    for (const RestrictedGap& gap : gaps_) total = {total.excess + gap.excess, total.blocked + gap.blocked};
    return total;
  }

 private:
  /// The detours or pairs that a thread takes at a time.
  static constexpr Id block_size = 256;
  /// Fewer are done before a second thread has woken.
  static constexpr Id least_size_for_threads = 2048;

  struct alignas(128) Block {
    std::vector<Id> links;
  };

  /// A route other than the main one. If `reversed`, a positive shift takes flow from it.
  struct Choice {
    Id path = 0, detour = 0;
    bool reversed = false;
    double flow = 0;
  };

  /// A pair with several routes: its main route, and its choices [first, end).
  struct Pair {
    Id origin = 0, path = 0, first = 0, end = 0;
    double flow = 0;

    double offer() const { return end - first == 1 ? flow : flow / (end - first); }
  };

  /// The first two routes that were found to differ by a detour.
  struct Source {
    std::uint64_t key;
    Id origin, from, to;
  };

  static std::size_t blocks_for(std::size_t size) { return (size + block_size - 1) / block_size; }

  template <std::invocable<Id, Id, Id, int> Work>
  static void for_blocks(const Threads& team, std::size_t size, const Work& work) {
    const Serial serial;
    const Threads& workers = size < least_size_for_threads ? serial : team;
    workers.for_each(static_cast<Index>(blocks_for(size)), [&](Index part, int thread) {
      const auto block = static_cast<Id>(part), begin = block * block_size;
      work(block, begin, begin + std::min(block_size, static_cast<Id>(size) - begin), thread);
    });
  }

  std::span<const Choice> choices_of(const Pair& pair) const {
    return {choices_.data() + pair.first, pair.end - pair.first};
  }

  void list_choices(const RouteSet& routes) {
    first_choices_.assign(1, 0);
    for (const OriginRoutes& origin : routes.origins()) {
      first_choices_.push_back(first_choices_.back() + origin.paths.size() - origin.demands.size());
    }
    choices_.resize(first_choices_.back());
    keys_.resize(count(choices_));
    pairs_.resize(choices_.size());
    pair_counts_.resize(routes.origins().size());
    routes.team().for_each(std::ssize(routes.origins()),
                           [&](Index o, int /*thread*/) { list_choices(routes, static_cast<Id>(o)); });
    // Each origin had room for as many pairs as it has choices.
    std::size_t size = 0;
    for (std::size_t o = 0; o < pair_counts_.size(); ++o) {
      for (Id p = 0; p < pair_counts_[o]; ++p) pairs_[size++] = pairs_[first_choices_[o] + p];
    }
    pairs_.resize(size);
  }

  /// The common links of two routes cancel in the difference of their signatures, which is therefore a key to
  /// their detour. A clash, at odds of 2⁻⁶³, could only spoil the steps until the next round, which sums the
  /// flows from the routes again.
  void list_choices(const RouteSet& routes, Id o) {
    const OriginRoutes& origin = routes.origins()[o];
    const std::uint64_t salt = scrambled(routes.classes()[origin.vehicle_class].cost_group);
    Id next = static_cast<Id>(first_choices_[o]), listed = 0;
    for (Id pair = 0, begin = 0, end = 0; pair < origin.demands.size(); ++pair, begin = end) {
      end = origin.end_of_pair(pair, begin);
      if (end - begin == 1) continue;
      Id main = begin;
      for (Id r = begin; r < end; ++r) main = origin.paths[r].flow > origin.paths[main].flow ? r : main;
      pairs_[first_choices_[o] + listed++] = {o, main, next, next + end - begin - 1, origin.paths[main].flow};
      for (Id r = begin; r < end; ++r) {
        if (r == main) continue;
        const std::uint64_t key = origin.paths[r].signature - origin.paths[main].signature;
        const bool reversed = key >> 63 != 0;
        keys_[next] = (reversed ? 0 - key : key) ^ salt;
        choices_[next++] = {r, no_id, reversed, origin.paths[r].flow};
      }
    }
    pair_counts_[o] = listed;
  }

  /// Gives the choices with the same key the same detour, through a hash table.
  void merge_choices() {
    sources_.clear();
    table_.assign(std::bit_ceil(2 * choices_.size() + 1), no_id);
    const std::size_t mask = table_.size() - 1;
    for (const Pair& pair : pairs_) {
      for (Id c = pair.first; c < pair.end; ++c) {
        Choice& choice = choices_[c];
        std::size_t slot = keys_[c] & mask;
        while (table_[slot] != no_id && sources_[table_[slot]].key != keys_[c]) slot = (slot + 1) & mask;
        if (table_[slot] == no_id) {
          table_[slot] = count(sources_);
          sources_.push_back({keys_[c], pair.origin, pair.path, choice.path});
          if (choice.reversed) std::swap(sources_.back().from, sources_.back().to);
        }
        choice.detour = table_[slot];
      }
    }
    detours_.assign(sources_.size(), {});
  }

  /// Finds the links of detour `d`. `marks` is all 0 before and after.
  void trace(const RouteSet& routes, Id d, Id block, std::vector<std::uint8_t>& marks) {
    const OriginRoutes& origin = routes.origins()[sources_[d].origin];
    std::span<const Id> from = origin.links_of(origin.paths[sources_[d].from]);
    std::span<const Id> to = origin.links_of(origin.paths[sources_[d].to]);
    // Two routes of a pair mostly differ in one stretch, so their common ends are cut off first.
    const auto [from_begin, to_begin] = std::mismatch(from.begin(), from.end(), to.begin(), to.end());
    from = {from_begin, from.end()};
    to = {to_begin, to.end()};
    const auto [from_end, to_end] = std::mismatch(from.rbegin(), from.rend(), to.rbegin(), to.rend());
    from = {from.begin(), from_end.base()};
    to = {to.begin(), to_end.base()};

    Detour& detour = detours_[d];
    std::vector<Id>& list = blocks_[block].links;
    detour.block = block;
    detour.first = count(list);
    list.resize(list.size() + from.size() + to.size());
    detour.middle = detour.first + copy_difference(to, from, marks.data(), list.data() + detour.first);
    detour.end = detour.middle + copy_difference(from, to, marks.data(), list.data() + detour.middle);
    list.resize(detour.end);
    const ClassData& vehicles = routes.classes()[origin.vehicle_class];
    if (vehicles.has_fixed_costs()) detour.fixed_cost = difference(detour, vehicles.fixed_costs);
  }

  /// Copies the links of `route` that are not in `other`, and returns their number.
  static Id copy_difference(std::span<const Id> route, std::span<const Id> other, std::uint8_t* marks,
                            Id* out) {
    for (const Id a : other) marks[a] = 1;
    Id size = 0;
    for (const Id a : route) {
      out[size] = a;
      size += 1U - marks[a];
    }
    for (const Id a : other) marks[a] = 0;
    return size;
  }

  /// A main route offers an equal part of its flow to each of its detours, so that any shifts within the
  /// ranges leave no route negative.
  void widen_ranges(const Pair& pair) {
    const double offer = pair.offer();
    for (const Choice& choice : choices_of(pair)) {
      Detour& detour = detours_[choice.detour];
      detour.lower -= choice.reversed ? offer : choice.flow;
      detour.upper += choice.reversed ? choice.flow : offer;
    }
  }

  /// Moves the routes by the shifts, which start again from 0. One pair's part of a shift is used up before
  /// the next pair's, which keeps the routes few.
  void share_shifts() {
    if (std::all_of(detours_.begin(), detours_.end(), [](const Detour& d) { return d.shift == 0; })) return;
    for (Detour& detour : detours_) {
      // A shift to the end of its range must empty its routes exactly, whatever the rounding.
      if (detour.shift == detour.lower || detour.shift == detour.upper) detour.shift *= 2;
      detour.lower = detour.upper = 0;
    }
    for (Pair& pair : pairs_) {
      const double offer = pair.offer();
      for (Id c = pair.first; c < pair.end; ++c) {
        Choice& choice = choices_[c];
        double& shift = detours_[choice.detour].shift;
        if (shift == 0) continue;
        const double sign = choice.reversed ? -1 : 1;
        const double moved = std::clamp(sign * shift, -choice.flow, offer);
        choice.flow += moved;
        pair.flow = std::max(0.0, pair.flow - moved);
        shift -= sign * moved;
      }
      widen_ranges(pair);
    }
    for (Detour& detour : detours_) detour.shift = 0;
  }

  void add_gap(const Pair& pair, RestrictedGap& gap) const {
    const auto extra = [&](const Choice& c) {
      return c.reversed ? -differences_[c.detour] : differences_[c.detour];
    };
    double least = 0, largest = 0;
    for (const Choice& choice : choices_of(pair)) {
      least = std::min(least, extra(choice));
      largest = std::max(largest, choice.flow);
    }
    double excess = -least * pair.flow;
    for (const Choice& choice : choices_of(pair)) excess += choice.flow * (extra(choice) - least);
    gap.excess += excess;
    if (pair.end - pair.first > 1 && pair.flow < largest / 4) gap.blocked += excess;
  }

  std::vector<Detour> detours_;
  std::vector<Block> blocks_;
  std::vector<Pair> pairs_;
  std::vector<Choice> choices_;

  std::vector<Source> sources_;
  std::vector<std::uint64_t> keys_;
  std::vector<std::size_t> first_choices_;
  std::vector<Id> pair_counts_, table_;
  std::vector<std::vector<std::uint8_t>> marks_;
  std::vector<double> differences_;
  std::vector<RestrictedGap> gaps_;
};

}  // namespace splitvi::detail::traffic
