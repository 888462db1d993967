#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>

#include "splitvi/core/detail/kernels.hpp"
#include "splitvi/core/random.hpp"

namespace splitvi::detail {

/// One step may shorten the distance from a pole to this share.
template <Real Scalar>
inline constexpr Scalar pole_approach = Scalar(0.1);

/// What the projection shows of a set's bounds. Only a box projects alike in every diagonal metric, so only
/// there may each unknown take a step of its own length.
///
/// A pole is a bound at which the operator was found to be infinite, as log x is at 0. Points keep off it.
template <Real Scalar>
class Bounds {
 public:
  /// A set that does not say that it is `separable` is tried on ever larger points, until one disagrees.
  template <std::invocable<Vector<Scalar>&> Project>
  Bounds(Index size, bool separable, const Project& project)
      : lower_(size),
        upper_(size),
        low_pole_(filled<Scalar>(size, -huge)),
        high_pole_(filled<Scalar>(size, huge)) {
    Vector<Scalar> below(size), above(size), mixed(size);
    Index draw = 0;
    for (int power = separable ? 30 : 0; power <= 30 && is_box_ && size > 0; power += 3) {
      const Scalar reach = separable ? huge / 2 : std::pow(Scalar(10), static_cast<Scalar>(power));
      for (Scalar& value : below) value = -reach * (1 + scatter<Scalar>(draw++));
      for (Scalar& value : above) value = reach * (1 + scatter<Scalar>(draw++));
      project(lower_ = below);
      project(upper_ = above);
      for (int round = 0; round < 2 && !separable; ++round, draw += size) {
        const auto high = [&](Index j) { return scatter<Scalar>(draw + j) < Scalar(0.5); };
        for (Index j = 0; j < size; ++j) mixed(j) = high(j) ? above(j) : below(j);
        project(mixed);
        for (Index j = 0; j < size; ++j) is_box_ = is_box_ && mixed(j) == (high(j) ? upper_(j) : lower_(j));
      }
    }
    for (Index j = 0; j < size; ++j) {
      if (lower_(j) == below(j)) lower_(j) = -huge;
      if (upper_(j) == above(j)) upper_(j) = huge;
    }
  }

  bool is_box() const { return is_box_; }
  void rule_out_box() { is_box_ = false; }
  Scalar clamp(Index j, Scalar value) const { return std::min(std::max(value, lower_(j)), upper_(j)); }

  /// A set counts as a box only for as long as every projection agrees.
  void confirm(const Vector<Scalar>& point, const Vector<Scalar>& projection) {
    if (!is_box_ || !all_finite(point)) return;
    for (Index j = 0; j < point.size(); ++j) is_box_ = is_box_ && projection(j) == clamp(j, point(j));
  }

  /// Whether x_j lies on a bound that `force` presses it against.
  bool holds(Index j, Scalar x, Scalar force) const {
    return is_box_ && ((x <= lower_(j) && force >= 0) || (x >= upper_(j) && force <= 0));
  }

  Scalar width(Index j) const {
    return is_box_ ? std::min(upper_(j) / 2 - lower_(j) / 2, huge / 2) * 2 : huge;
  }

  /// `step`, turned round or cut so that x_j + step stays in a box.
  Scalar inward(Index j, Scalar x, Scalar step) const {
    if (!is_box_) return step;
    const Scalar ahead = clamp(j, x + step) - x, behind = clamp(j, x - step) - x;
    return 2 * std::abs(ahead) >= std::abs(behind) ? ahead : behind;
  }

  bool has_poles() const { return has_poles_; }

  /// x_j minus the nearest pole, which is huge where there is none.
  Scalar from_pole(Index j, Scalar x) const {
    const Scalar offset = x - low_pole_(j) <= high_pole_(j) - x ? x - low_pole_(j) : x - high_pole_(j);
    // A point can rest on a bound that is a pole only while the other unknowns rest on theirs.
    return offset != 0 ? offset : huge;
  }

  Scalar room(Index j, Scalar x) const { return std::abs(from_pole(j, x)); }

  /// Takes in a point whose `force` is not finite, and one whose force is. The only poles that are
  /// recognised on a set that is no box are those at zero. Returns whether there is a new one.
  bool find_poles(const Vector<Scalar>& point, const Vector<Scalar>& force, const Vector<Scalar>& sound) {
    bool found = false;
    for (Index j = 0; j < point.size(); ++j) {
      const bool on_bound = is_box_ ? point(j) == lower_(j) || point(j) == upper_(j) : point(j) == 0;
      if (!on_bound || is_finite(force(j)) || point(j) == sound(j)) continue;
      Scalar& pole = point(j) < sound(j) ? low_pole_(j) : high_pole_(j);
      found = found || pole != point(j);
      pole = point(j);
    }
    has_poles_ = has_poles_ || found;
    return found;
  }

  /// Pulls `point` back toward `from`, so that it keeps a `share` of the distance from each pole, and stays
  /// clear of what would be rounding beside `lengths`.
  void keep_off_poles(Vector<Scalar>& point, const Vector<Scalar>& from, Scalar share,
                      const Vector<Scalar>& lengths) const {
    if (!has_poles_) return;
    Scalar part = 1;
    for (Index j = 0; j < point.size(); ++j) {
      const bool falls = point(j) < from(j);
      const Scalar pole = falls ? low_pole_(j) : high_pole_(j);
      if (std::abs(pole) == huge) continue;
      const Scalar room = std::abs(from(j) - pole), move = std::abs(point(j) - from(j));
      const Scalar least = is_box_ ? 4 * epsilon<Scalar> * std::max(lengths(j), std::abs(pole)) : 0;
      const Scalar kept = std::min(std::max(share * room, least), room);
      if (move <= room - kept) continue;
      if (is_box_) point(j) = falls ? pole + kept : pole - kept;
      part = std::min(part, (room - kept) / move);
    }
    if (is_box_ || part == 1) return;
    for (Index j = 0; j < point.size(); ++j) point(j) = from(j) + part * (point(j) - from(j));
  }

 private:
  /// Stands for no bound. It is finite, so that -ffast-math can compare it.
  static constexpr Scalar huge = std::numeric_limits<Scalar>::max() / 2;

  Vector<Scalar> lower_, upper_, low_pole_, high_pole_;
  bool is_box_ = true, has_poles_ = false;
};

}  // namespace splitvi::detail
