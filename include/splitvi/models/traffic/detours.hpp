#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "splitvi/models/traffic/origin.hpp"

namespace splitvi::detail::traffic {

/// The ways in which flow can move between known routes. Each route of a pair is a detour from the pair's
/// main route, the one with most flow: it joins some links and leaves others. Many pairs face the same
/// choice, so equal detours are merged, and step 1 has one unknown for each: the flow that it shifts.
class Detours {
 public:
  struct Detour {
    Id first, middle, end;        ///< It joins links [first, middle) and leaves [middle, end).
    double lower = 0, upper = 0;  ///< The range of its shift.
    double shift = 0;
  };

  std::vector<Detour>& all() { return detours_; }
  /// The links of all detours, each once.
  const std::vector<Id>& links() const { return touched_; }
  std::span<const Id> joined(const Detour& d) const { return {links_.data() + d.first, d.middle - d.first}; }
  std::span<const Id> left(const Detour& d) const { return {links_.data() + d.middle, d.end - d.middle}; }

  /// What a unit of shift adds to Σ price × flow.
  double difference(const Detour& detour, const Values& prices) const {
    double gain = 0, loss = 0;
    for (const Id a : joined(detour)) gain += prices(a);
    for (const Id a : left(detour)) loss += prices(a);
    return gain - loss;
  }

  void add(const Detour& detour, double shift, Values& flows) const {
    for (const Id a : joined(detour)) flows(a) += shift;
    for (const Id a : left(detour)) flows(a) -= shift;
  }

  void build(const std::vector<Origin>& origins, Id links) {
    detours_.clear();
    signatures_.clear();
    links_.clear();
    pairs_.clear();
    choices_.clear();
    marks_.assign(links, 0);
    std::size_t most = 1;
    for (const Origin& origin : origins) most += origin.paths.size() - origin.demands.size();
    table_.assign(std::bit_ceil(2 * most), no_id);
    for (Id o = 0; o < origins.size(); ++o) {
      for (Id pair = 0, begin = 0, end = 0; pair < origins[o].demands.size(); ++pair, begin = end) {
        end = origins[o].end_of_pair(pair, begin);
        if (end - begin > 1) add_pair(origins[o], o, begin, end);
      }
    }
    marks_.assign(links, 0);
    touched_.clear();
    for (const Id a : links_) marks_[a] = 1;
    for (Id a = 0; a < links; ++a) {
      if (marks_[a]) touched_.push_back(a);
    }
    differences_.resize(detours_.size());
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

  /// Writes the flows back to the routes.
  void store(std::vector<Origin>& origins) {
    share_shifts();
    for (const Pair& pair : pairs_) {
      std::vector<Origin::Path>& paths = origins[pair.origin].paths;
      paths[pair.path].flow = pair.flow;
      for (const Choice& choice : choices_of(pair)) paths[choice.path].flow = choice.flow;
    }
  }

  struct Survey {
    double excess = 0;   ///< Σ route flow × (route price − price of the pair's cheapest known route).
    double blocked = 0;  ///< The part of it in pairs whose main route has too little flow left to pass on.
  };

  Survey survey(const Values& prices) {
    share_shifts();
    for (std::size_t d = 0; d < detours_.size(); ++d) differences_[d] = difference(detours_[d], prices);
    const auto extra = [&](const Choice& c) {
      return c.reversed ? -differences_[c.detour] : differences_[c.detour];
    };
    Survey found;
    for (const Pair& pair : pairs_) {
      double least = 0, largest = 0;
      for (const Choice& choice : choices_of(pair)) {
        least = std::min(least, extra(choice));
        largest = std::max(largest, choice.flow);
      }
      double excess = -least * pair.flow;
      for (const Choice& choice : choices_of(pair)) excess += choice.flow * (extra(choice) - least);
      found.excess += excess;
      if (pair.end - pair.first > 1 && pair.flow < largest / 4) found.blocked += excess;
    }
    return found;
  }

 private:
  /// A route other than the main one. If `reversed`, a positive shift takes flow from it.
  struct Choice {
    Id path, detour;
    bool reversed;
    double flow;
  };

  /// A pair with several routes: its main route, and its choices [first, end).
  struct Pair {
    Id origin, path, first, end;
    double flow;

    double offer() const { return end - first == 1 ? flow : flow / (end - first); }
  };

  std::span<const Choice> choices_of(const Pair& pair) const {
    return {choices_.data() + pair.first, pair.end - pair.first};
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

  void add_pair(const Origin& origin, Id origin_id, Id begin, Id end) {
    Id main = begin;
    for (Id r = begin; r < end; ++r) main = origin.paths[r].flow > origin.paths[main].flow ? r : main;
    const Id first = count(choices_);
    for (Id r = begin; r < end; ++r) {
      if (r == main) continue;
      const Origin::Path &from = origin.paths[main], &to = origin.paths[r];
      const bool reversed = (to.signature - from.signature) >> 63 != 0;
      choices_.push_back(
          {r, reversed ? intern(origin, to, from) : intern(origin, from, to), reversed, to.flow});
    }
    pairs_.push_back({origin_id, main, first, count(choices_), origin.paths[main].flow});
    widen_ranges(pairs_.back());
  }

  /// Appends the links of `route` that are not in `other`.
  void append_difference(std::span<const Id> route, std::span<const Id> other) {
    for (const Id a : other) marks_[a] = 1;
    for (const Id a : route) {
      if (!marks_[a]) links_.push_back(a);
    }
    for (const Id a : other) marks_[a] = 0;
  }

  /// The detour between two routes, added if it is new. Their common links cancel in the difference of their
  /// signatures, which therefore names it. A clash, at odds of 2⁻⁶³, could only spoil the steps until the
  /// next round, which sums the flows from the routes again.
  Id intern(const Origin& origin, const Origin::Path& from, const Origin::Path& to) {
    const std::uint64_t signature = to.signature - from.signature;
    for (std::uint64_t slot = signature;; ++slot) {
      Id& known = table_[slot & (table_.size() - 1)];
      if (known == no_id) {
        known = count(detours_);
        signatures_.push_back(signature);
        add_detour(origin.links_of(from), origin.links_of(to));
      }
      if (signatures_[known] == signature) return known;
    }
  }

  void add_detour(std::span<const Id> from, std::span<const Id> to) {
    // Two routes of a pair mostly differ in one stretch, so their common ends are cut off first.
    const auto [from_begin, to_begin] = std::mismatch(from.begin(), from.end(), to.begin(), to.end());
    from = {from_begin, from.end()};
    to = {to_begin, to.end()};
    const auto [from_end, to_end] = std::mismatch(from.rbegin(), from.rend(), to.rbegin(), to.rend());
    from = {from.begin(), from_end.base()};
    to = {to.begin(), to_end.base()};

    const Id first = count(links_);
    append_difference(to, from);
    const Id middle = count(links_);
    append_difference(from, to);
    detours_.push_back({first, middle, count(links_)});
  }

  std::vector<Detour> detours_;
  std::vector<Pair> pairs_;
  std::vector<Choice> choices_;
  std::vector<Id> links_, touched_, table_;
  std::vector<std::uint64_t> signatures_;
  std::vector<std::uint8_t> marks_;
  std::vector<double> differences_;
};

}  // namespace splitvi::detail::traffic
