#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <concepts>

#include "splitvi/core/detail/block_oracle.hpp"

namespace splitvi::detail {

/// A steep operator changes its slopes over moves too short to be noticed, so they are also measured each
/// time that the count of steps has grown fourfold.
inline bool slopes_are_due(Index steps) {
  const auto count = static_cast<std::size_t>(steps);
  return steps >= 16 && std::has_single_bit(count) && std::countr_zero(count) % 2 == 0;
}

/// The local slope s_j of an operator in each unknown, and a length ℓ_j to go with it. They equilibrate the
/// Jacobian J, so they follow any change of the units of single unknowns:
///
///     s_j = ‖row j of J·diag(ℓ)‖₂/ℓ_j,   s_j ℓ_j² = max_k s_k x_k²
///
/// Without J, the rows' norms are sampled from f(x + δ·r∘ℓ) − f(x), for a small δ and random r. A length
/// grows far beyond its unknown only as far as f proves linear over such a probe.
template <Real Scalar>
class Slopes {
 public:
  explicit Slopes(Index size)
      : lengths_(filled<Scalar>(size, 1)),
        values_(filled<Scalar>(size, 0)),
        samples_(values_),
        trusted_(values_),
        anchor_(values_),
        rooms_(values_),
        responses_(size),
        probe_(size),
        value_(size),
        near_value_(size) {}

  /// s_j, which is 0 where f shows no response above rounding.
  const Vector<Scalar>& values() const { return values_; }

  const Vector<Scalar>& lengths() const { return lengths_; }

  /// Whoever knows more of the problem, such as its rows, may improve a length.
  void set_length(Index j, Scalar x, Scalar length) {
    trusted_(j) = std::max(trusted_(j), trusted_ratio * std::abs(x));
    // An operator that is never probed puts no limit on it.
    const Scalar longest = trusted_(j) > 0 && measurements_ > 0 ? growth * trusted_(j) : length;
    if (is_finite(length) && length > 0) lengths_(j) = std::max(std::min(length, longest), std::abs(x));
  }

  /// A move of x_j that is known to be modest: its own size, or what a probe has tried.
  Scalar stride(Index j) const {
    if (anchor_(j) != 0) return std::max(std::abs(anchor_(j)), probe_step() * trusted_(j));
    return trusted_(j) > 0 ? trusted_(j) / trusted_ratio : lengths_(j);
  }

  /// Whether the unknowns are so alike that nearly all have been given the same slope.
  bool uniform() const { return uniform_; }

  /// Counts the measurements, and those of them that found a change.
  Index measurements() const { return measurements_; }
  Index version() const { return version_; }

  /// How far x is from where the slopes were measured, in lengths or, if those differ, in strides.
  Scalar drift(const Vector<Scalar>& x) const {
    Scalar most = 0;
    for (Index j = 0; j < x.size(); ++j)
      most = std::max(most, std::abs(x(j) - anchor_(j)) / (uniform_ ? lengths_(j) : stride(j)));
    return most;
  }

  /// Whether the distance from some pole has doubled or halved since then.
  bool outdated_near_poles(const Bounds<Scalar>& bounds, const Vector<Scalar>& x) const {
    for (Index j = 0; j < x.size() && bounds.has_poles(); ++j) {
      const Scalar room = bounds.room(j, x(j));
      if (room / 2 > rooms_(j) || room < rooms_(j) / 2) return true;
    }
    return false;
  }

  /// Measures if that is `due`, or once x has left the radius within which the slopes have proved steady.
  template <AnyOracle S>
  void follow(S& oracle, const Vector<Scalar>& x, bool due) {
    if (due || measurements_ == 0 || drift(x) > radius_ || outdated_near_poles(oracle.bounds(), x))
      measure(oracle, x);
  }

  template <AnyOracle S>
  void measure(S& oracle, const Vector<Scalar>& x) {
    if constexpr (S::callable && !S::zero) {
      if (x.size() == 0) return;
      const Vector<Scalar>& force = *oracle.force(x);
      if (all_finite(force)) settle(oracle.bounds(), x, false, [&] { sample(oracle, x, force); });
    }
  }

  /// The same from a Jacobian at x.
  template <EigenMatrix Jacobian>
  void adopt(const Bounds<Scalar>& bounds, const Vector<Scalar>& x, const Jacobian& jacobian) {
    settle(bounds, x, true, [&] {
      responses_.setZero();
      for_each_entry<Scalar>(jacobian, [&](Index i, Index j, Scalar entry) {
        responses_(i) = std::max(responses_(i), std::abs(entry) * lengths_(j) / lengths_(i));
      });
    });
  }

  /// The step in x_j of a finite difference, which balances truncation against the rounding of f_j.
  Scalar difference_step(const Bounds<Scalar>& bounds, Index j, Scalar x, Scalar force) const {
    const Scalar length = reach(bounds, j, x), response = values_(j) * length;
    const Scalar noise =
        epsilon<Scalar> * (1 + (response > 0 ? std::abs(force) / response : 1 / probe_step()));
    const Scalar step = ill_conditioned ? std::cbrt(noise) : std::sqrt(noise);
    const Scalar longest = probe_step() * (trusted_(j) > 0 ? std::min(trusted_(j), length) : length);
    return std::max(std::min(length * step, longest), 16 * epsilon<Scalar> * std::abs(x));
  }

  /// Set where one-sided differences are too rough to resolve the softest directions.
  bool ill_conditioned = false;

 private:
  /// δ: well above rounding even under a large offset in f, and still local for a steep f.
  static Scalar probe_step() { return std::pow(epsilon<Scalar>, Scalar(0.25)); }

  /// Each round halves the logarithm of a length's error, so these undo units that are 1e16 apart.
  static constexpr int most_rounds = 8;

  /// A probe moves an unknown by a hundredth of itself at this ratio of length to size.
  static constexpr Scalar trusted_ratio = 100;
  /// A length may exceed the trusted one by this factor, for the next probe to test.
  static constexpr Scalar growth = 1000;
  /// A probe that fails is cut by this factor, so that `most_retries` cross any likely range of units.
  static constexpr Scalar shortening = 100;
  static constexpr int most_retries = 12;
  /// Unknowns that differ need more samples, as each has only its own.
  static constexpr int shared_samples = 2, own_samples = 5;

  /// The `drift` after which slopes are measured again: soon at first, and while they keep changing.
  static constexpr Scalar first_radius = Scalar(0.01), unsteady_radius = Scalar(0.1);
  /// Slopes within this factor scale a problem about equally well.
  static constexpr Scalar real_change = 8;
  /// Unknowns are alike up to this variance of their log slopes. Sampling adds as much again.
  static constexpr Scalar alike_variance = Scalar(0.7);
  /// Lengths have settled once their logarithms move by less, at most and in variance: factors of 400 and 2.
  static constexpr Scalar widest_log_move = 6, settled_variance = Scalar(0.5);

  Scalar reach(const Bounds<Scalar>& bounds, Index j, Scalar x) const {
    return std::min(std::max(lengths_(j), std::abs(x)), bounds.room(j, x));
  }

  /// `respond` sets `responses_` to the slopes under the present lengths.
  template <std::invocable Respond>
  void settle(const Bounds<Scalar>& bounds, const Vector<Scalar>& x, bool exact, const Respond& respond) {
    const bool first = measurements_++ == 0;
    const Scalar norm = max_norm(x);
    for (Index j = 0; j < x.size(); ++j) set_length(j, x(j), first && norm > 0 ? norm : lengths_(j));
    const Scalar moved = drift(x);
    bool changed = first;
    for (int round = 0; round < most_rounds; ++round) {
      respond();
      changed = blend(exact, first || round > 0) || changed;
      share_typical_slope(bounds, exact);
      if (!balance_lengths(x)) break;
    }
    if (changed) ++version_;
    // What was linear at the last point need not be here.
    for (Index j = 0; j < x.size() && changed && !first; ++j) {
      if (x(j) != 0)
        trusted_(j) = std::max(trusted_ratio * std::abs(x(j)), std::min(trusted_(j), lengths_(j)) / 10);
    }
    radius_ = first     ? first_radius
              : changed ? std::min(moved / 2, unsteady_radius)
                        : std::max(radius_, moved);
    anchor_ = x;
    for (Index j = 0; j < x.size(); ++j) rooms_(j) = bounds.room(j, x(j));
  }

  /// The root mean square of a few responses.
  template <AnyOracle S>
  void sample(S& oracle, const Vector<Scalar>& x, const Vector<Scalar>& force) {
    const int wanted = x.size() == 1 ? 1 : uniform_ ? shared_samples : own_samples;
    Bounds<Scalar>& bounds = oracle.bounds();
    Scalar step = probe_step();
    responses_.setZero();
    for (int taken = 0, tries = 0; taken < wanted && tries < wanted + most_retries; ++tries) {
      displace(bounds, x, step);
      oracle.project(probe_);
      bounds.keep_off_poles(probe_, x, Scalar(0.5), lengths_);
      oracle.evaluate(probe_, value_);
      if (!all_finite(value_)) {
        if (!bounds.find_poles(probe_, value_, x) && !shorten_untrusted()) step /= shortening;
      } else if (taken > 0 || proves_linear(oracle, x, force)) {
        add_response(bounds, x, force, step, wanted);
        ++taken;
      }
    }
  }

  bool is_trusted(Index j) const { return lengths_(j) <= trusted_(j); }

  bool all_trusted() const {
    for (Index j = 0; j < lengths_.size(); ++j) {
      if (!is_trusted(j)) return false;
    }
    return true;
  }

  bool shorten_untrusted() {
    bool shortened = false;
    for (Index j = 0; j < lengths_.size(); ++j) {
      if (is_trusted(j)) continue;
      lengths_(j) = std::max(lengths_(j) / shortening, trusted_(j));
      shortened = true;
    }
    return shortened;
  }

  /// Tests untrusted lengths: half of the probe, taken backward if the set allows, must bring about half of
  /// its response.
  template <AnyOracle S>
  bool proves_linear(S& oracle, const Vector<Scalar>& x, const Vector<Scalar>& force) {
    if (all_trusted()) return true;
    bool linear = true;
    if constexpr (!Affine<typename S::OperatorType, Scalar>) {
      halve_probe(oracle.bounds(), x, responses_);
      oracle.evaluate(responses_, near_value_);
      linear = !shorten_where_curved(force);
      responses_.setZero();
    }
    for (Index j = 0; j < x.size() && linear; ++j) trusted_(j) = std::max(trusted_(j), lengths_(j));
    return linear;
  }

  void halve_probe(const Bounds<Scalar>& bounds, const Vector<Scalar>& x, Vector<Scalar>& half) const {
    bool turns = bounds.is_box();
    for (Index j = 0; j < x.size() && turns; ++j) {
      half(j) = (3 * x(j) - probe_(j)) / 2;
      turns = bounds.clamp(j, half(j)) == half(j);
    }
    for (Index j = 0; j < x.size() && !turns; ++j) half(j) = (x(j) + probe_(j)) / 2;
  }

  /// A response that is slight beside f_j passes.
  bool shorten_where_curved(const Vector<Scalar>& force) {
    bool shortened = false;
    for (Index j = 0; j < force.size(); ++j) {
      const Scalar whole = std::abs(value_(j) - force(j)), half = std::abs(near_value_(j) - force(j));
      const bool slight = std::max(whole, half) < std::abs(force(j)) / 10 || force(j) == 0;
      const bool curved = !is_finite(half) || (!slight && (whole > 3 * half || half > whole));
      if (!curved || is_trusted(j)) continue;
      lengths_(j) = std::max(lengths_(j) / shortening, trusted_(j));
      shortened = true;
    }
    return shortened;
  }

  void displace(const Bounds<Scalar>& bounds, const Vector<Scalar>& x, Scalar step) {
    for (Index j = 0; j < x.size(); ++j) {
      // Sizes between 1/2 and 3/2 keep a row such as (−1, 2, −1) from cancelling exactly.
      const Scalar r = 2 * scatter<Scalar>(draws_++) - 1;
      const Scalar move = (r + std::copysign(Scalar(0.5), r)) * step * reach(bounds, j, x(j));
      probe_(j) = x(j) + bounds.inward(j, x(j), move);
    }
  }

  void add_response(const Bounds<Scalar>& bounds, const Vector<Scalar>& x, const Vector<Scalar>& force,
                    Scalar step, int count) {
    const Scalar weight = 1 / std::sqrt(static_cast<Scalar>(count));
    for (Index j = 0; j < x.size(); ++j) {
      const Scalar change = std::abs(value_(j) - force(j));
      if (change <= 4 * epsilon<Scalar> * std::abs(force(j))) continue;
      const Scalar move = std::max(std::abs(probe_(j) - x(j)), step * reach(bounds, j, x(j)));
      const Scalar slope = weight * change / move, sum = std::max(responses_(j), slope);
      if (sum > 0)
        responses_(j) = sum * std::sqrt(1 + std::pow(std::min(responses_(j), slope) / sum, Scalar(2)));
    }
  }

  /// Averages samples that chance could explain, and returns whether they show a real change. A sample is
  /// often far too small and seldom far too large.
  bool blend(bool exact, bool new_lengths) {
    Scalar log_change = 0, count = 0;
    bool changed = false;
    for (Index j = 0; j < samples_.size(); ++j) {
      const Scalar old = samples_(j), now = responses_(j);
      const bool averages = !exact && old > 0 && now > 0 && !new_lengths;
      samples_(j) = averages ? std::clamp((old + now) / 2, now / 2, 5 * now) : now;
      if (!(old > 0 && now > 0)) continue;
      changed = changed || now > real_change * std::max(old, values_(j)) ||
                now < old / (exact ? real_change : chance_factor());
      log_change += std::log(now / old);
      ++count;
    }
    return changed || std::abs(log_change) > count;
  }

  /// Chance leaves one of n samples about this many times too small.
  Scalar chance_factor() const {
    return std::max(Scalar(30), 5 * std::sqrt(static_cast<Scalar>(values_.size())));
  }

  /// Where the unknowns are alike, their mean slope is a better estimate than each one's own sample.
  void share_typical_slope(const Bounds<Scalar>& bounds, bool exact) {
    Scalar count = 0, sum = 0, squares = 0;
    for (const Scalar slope : samples_) {
      if (!(slope > 0)) continue;
      const Scalar log = std::log(slope);
      ++count;
      sum += log;
      squares += log * log;
    }
    values_ = samples_;
    const Scalar mean = sum / std::max(count, Scalar(1)), typical = std::exp(mean);
    uniform_ = !bounds.has_poles() &&
               squares <= count * (mean * mean + (exact ? alike_variance : 2 * alike_variance));
    for (Scalar& slope : values_) {
      // A set that is no box may have kept the probes from moving an unknown.
      if (slope == 0 && count > 0 && !bounds.is_box()) slope = typical;
      if (uniform_ && slope < real_change * typical &&
          slope > typical / (exact ? real_change : chance_factor()))
        slope = typical;
    }
  }

  /// Returns whether the lengths' proportions changed enough to change the slopes.
  bool balance_lengths(const Vector<Scalar>& x) {
    const Vector<Scalar>& roots = responses_ = values_.cwiseSqrt();
    Scalar size = max_norm(roots.cwiseProduct(x));
    if (size == 0) size = max_norm(roots.cwiseProduct(lengths_));
    Scalar count = 0, sum = 0, squares = 0, widest = 0;
    for (Index j = 0; j < x.size(); ++j) {
      if (!(values_(j) > 0)) continue;
      const Scalar before = lengths_(j);
      set_length(j, x(j), size / roots(j));
      const Scalar log = std::log(lengths_(j) / before);
      ++count;
      sum += log;
      squares += log * log;
      widest = std::max(widest, std::abs(log));
    }
    return widest > widest_log_move || squares * count - sum * sum > settled_variance * count * count;
  }

  /// `trusted_` are the lengths over whose probes f is known or presumed to be linear.
  Vector<Scalar> lengths_, values_, samples_, trusted_, anchor_, rooms_, responses_, probe_, value_,
      near_value_;
  Scalar radius_ = 0;
  Index measurements_ = 0, version_ = 0, draws_ = 0;
  bool uniform_ = true;
};

}  // namespace splitvi::detail
