#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "splitvi/models/traffic/detail/detours.hpp"

namespace splitvi::detail::traffic {

/// Step 1. For the link prices p, and the links D and fixed costs f of the detours, it finds the shifts t:
///
///     minimise (f + Dᵀp)ᵀt + ½‖Dt‖²_H   over lower ≤ t ≤ upper
///
/// Under congestion the detours far outnumber the links, their ranges are narrow, and many moves need several
/// at once, as when two pairs swap places on a steep link. So the method is coordinate descent, which a bound
/// does not interrupt, in random order and with Nesterov's momentum. The momentum carries over to the next
/// iteration, whose problem is almost the same, and restarts when a sweep turns against it.
///
/// Many detours are swept in parts, which may run at once. Part k has a share θ_k of each link and sees the
/// penalty H/θ_k. As (Σ v_k)² ≤ Σ v_k²/θ_k, the parts' moves together lower the objective too.
class RouteStep {
 public:
  /// Starts again, on new detours.
  void prepare(const Threads& team, const Detours& detours, Index links) {
    unknowns_.assign(detours.all().size(), {});
    for (Values* values : {&response_, &velocity_}) values->setZero(links);
    age_ = 0;
    divide(detours);
    if (parts_.size() == 1) {
      parts_[0].shares.setOnes(links);
      return;
    }
    // Shares in proportion to the root of a part's use give the least sum of curvatures.
    for_parts(team, [&](Part& part) {
      part.shares.setConstant(links, unused_weight);
      for (Id d = part.begin; d < part.end; ++d) {
        for (const Id a : detours.links(detours.all()[d])) ++part.shares(a);
      }
      part.shares = part.shares.cwiseSqrt();
    });
    for (const Part& part : parts_) response_ += part.shares;
    for (Part& part : parts_) part.shares.array() /= response_.array();
  }

  /// Moves the shifts and `flows` = Δx, in `sweeps` sweeps at most. Returns whether it reached its accuracy.
  bool solve(const Threads& team, Detours& detours, const Values& penalties, const Values& prices,
             Index sweeps, Values& flows) {
    for_parts(team, [&](Part& part) { linearise(part, detours, penalties, prices); });
    response_.setZero();
    velocity_.array() *= penalties.array();
    double descent = sweep(team, detours);
    const double enough = accuracy * descent;
    for (--sweeps; sweeps > 0 && descent > enough; --sweeps) descent = sweep(team, detours);
    velocity_.array() /= penalties.array();

    // Momentum can overshoot, and prices can fail to be finite.
    if (const double change = change_of_objective(detours, penalties); !is_finite(change) || change > 0) {
      undo(detours);
      return false;
    }
    flows = (flows + response_.cwiseQuotient(penalties)).cwiseMax(0.0);
    return descent <= enough;
  }

  /// The links that it has visited since the last call.
  double take_work() {
    std::size_t work = 0;
    for (Part& part : parts_) work += std::exchange(part.work, 0);
    return static_cast<double>(work);
  }

 private:
  /// Keeps a share positive where a part does not use the link.
  static constexpr double unused_weight = 1e-6;
  /// Two parts need about 1.4 times the sweeps of one, and four twice as many, so there are at most two.
  /// Below this many links of detours, a sweep is over before threads would pay.
  static constexpr std::size_t least_links_to_divide = 50'000;
  /// A step ends at this share of its first sweep's descent. The next iteration goes on from there anyway.
  static constexpr double accuracy = 1e-2;

  struct Unknown {
    double compliance = 0;  ///< 1/Σ H/θ over its links.
    double gradient = 0;    ///< At `start`.
    double start = 0;       ///< Its shift before this step.
    double velocity = 0;    ///< Its move in the last sweep.
  };

  struct alignas(128) Part {
    Id begin = 0, end = 0;     ///< Its detours.
    std::vector<Id> active{};  ///< Those that have not come to rest at a bound in this step.
    Values shares{}, penalties{}, response{};
    std::uint64_t draws = 0;
    std::size_t work = 0;
    double descent = 0;    ///< Σ curvature × step², which measures how far the shifts were from optimal.
    double agreement = 0;  ///< Σ curvature × step × velocity.
  };

  template <std::invocable<Part&> Work>
  void for_parts(const Threads& team, const Work& work) {
    team.for_each(std::ssize(parts_),
                  [&](Index k, int /*thread*/) { work(parts_[static_cast<std::size_t>(k)]); });
  }

  /// Into parts of equal work. Detours are in the order of their origins, so parts tend to use other links.
  void divide(const Detours& detours) {
    std::size_t total = 0, done = 0;
    for (const Detours::Detour& detour : detours.all()) total += detour.end - detour.first;
    parts_.resize(total >= least_links_to_divide ? 2 : 1);
    Id d = 0;
    for (std::size_t k = 0; k < parts_.size(); ++k) {
      parts_[k].begin = d;
      for (; done * parts_.size() < total * (k + 1); ++d)
        done += detours.all()[d].end - detours.all()[d].first;
      parts_[k].end = d;
      parts_[k].active.reserve(d - parts_[k].begin);
    }
  }

  void linearise(Part& part, const Detours& detours, const Values& penalties, const Values& prices) {
    part.penalties = penalties.cwiseQuotient(part.shares);
    part.active.clear();
    for (Id d = part.begin; d < part.end; ++d) {
      const Detours::Detour& detour = detours.all()[d];
      part.work += detour.end - detour.first;
      Unknown& unknown = unknowns_[d];
      unknown.gradient = detours.difference(detour, prices) + detour.fixed_cost;
      unknown.start = detour.shift;
      const bool held = detour.shift == (unknown.gradient > 0 ? detour.lower : detour.upper);
      if (held && unknown.velocity == 0) continue;
      unknown.compliance = 1 / sum_over(detours.links(detour), part.penalties);
      part.active.push_back(d);
    }
  }

  /// Returns the descent.
  double sweep(const Threads& team, Detours& detours) {
    const double momentum = age_ / (age_ + 3);
    for_parts(team, [&](Part& part) { sweep(part, detours, momentum); });
    velocity_ = -response_;
    response_.setZero();
    double descent = 0, agreement = 0;
    for (const Part& part : parts_) {
      response_ += part.shares.cwiseProduct(part.response);
      descent += part.descent;
      agreement += part.agreement;
    }
    velocity_ += response_;
    age_ = agreement < 0 ? 0 : age_ + 1;
    return descent;
  }

  void sweep(Part& part, Detours& detours, double momentum) {
    part.response = response_ + momentum * velocity_;
    shuffle(part);
    double* const response = part.response.data();
    const double* const penalties = part.penalties.data();
    double descent = 0, agreement = 0;
    std::size_t still_active = 0, work = 0;
    for (std::size_t k = 0; k < part.active.size(); ++k) {
      prefetch(part, detours, k);
      const Id d = part.active[k];
      Detours::Detour& detour = detours.all()[d];
      Unknown& unknown = unknowns_[d];
      const double ahead = detour.shift + momentum * unknown.velocity;
      const double gradient = unknown.gradient + detours.difference(detour, part.response);
      const double shift = std::clamp(ahead - gradient * unknown.compliance, detour.lower, detour.upper);
      const double step = shift - ahead;
      unknown.velocity = shift - std::exchange(detour.shift, shift);
      const bool rests = unknown.velocity == 0 && (shift == detour.lower || shift == detour.upper);
      if (!rests) part.active[still_active++] = d;
      work += detour.end - detour.first;
      if (step == 0) continue;
      for (const Id a : detours.joined(detour)) response[a] += penalties[a] * step;
      for (const Id a : detours.left(detour)) response[a] -= penalties[a] * step;
      const double force = step / unknown.compliance;
      descent += force * step;
      agreement += force * unknown.velocity;
    }
    part.active.resize(still_active);
    part.work += work;
    part.descent = descent;
    part.agreement = agreement;
  }

  /// In a random order every detour would wait for memory twice: for its record, and then for its links.
  /// GCC drops a call that only prefetches, unless it is inlined.
  EIGEN_ALWAYS_INLINE void prefetch(const Part& part, const Detours& detours, std::size_t k) const {
    constexpr std::size_t lead = 3, links_in_line = 16, lines = 4;
    if (k + 2 * lead >= part.active.size()) return;
    Eigen::internal::prefetch(&detours.all()[part.active[k + 2 * lead]].fixed_cost);
    Eigen::internal::prefetch(&unknowns_[part.active[k + 2 * lead]].gradient);
    const std::span<const Id> links = detours.links(detours.all()[part.active[k + lead]]);
    for (std::size_t line = 0; line < lines; ++line) {
      Eigen::internal::prefetch(
          reinterpret_cast<const int*>(links.data() + std::min(line * links_in_line, links.size())));
    }
  }

  /// Fisher and Yates, with the same draws under every standard library.
  static void shuffle(Part& part) {
    for (std::size_t size = part.active.size(); size > 1; --size) {
      std::swap(part.active[size - 1], part.active[(scrambled(part.draws++) >> 32) * size >> 32]);
    }
  }

  void undo(Detours& detours) {
    for (Id d = 0; d < unknowns_.size(); ++d) {
      detours.all()[d].shift = unknowns_[d].start;
      unknowns_[d].velocity = 0;
    }
    velocity_.setZero();
    age_ = 0;
  }

  double change_of_objective(const Detours& detours, const Values& penalties) const {
    double change = response_.dot(response_.cwiseQuotient(penalties)) / 2;
    for (Id d = 0; d < unknowns_.size(); ++d) {
      change += unknowns_[d].gradient * (detours.all()[d].shift - unknowns_[d].start);
    }
    return change;
  }

  std::vector<Unknown> unknowns_;
  std::vector<Part> parts_;
  Values response_;  ///< H D (t − start): how far this step has moved the prices.
  Values velocity_;  ///< Its change in the last sweep. Between steps, that over H.
  double age_ = 0;   ///< The sweeps since the momentum restarted.
};

}  // namespace splitvi::detail::traffic
