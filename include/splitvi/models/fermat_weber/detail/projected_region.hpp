#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "splitvi/models/fermat_weber/detail/find_root.hpp"
#include "splitvi/models/fermat_weber/sphere_region.hpp"

namespace splitvi::detail::fermat_weber {

/// A `SphereRegion` as a convex set in a projection. The two agree to first order at the projection's centre,
/// so they have the same optimum once the centre is there.
class ProjectedRegion {
 public:
  ProjectedRegion(splitvi::fermat_weber::SphereRegion region, const AzimuthalProjection& projection)
      : region_(std::move(region)), projection_(projection) {
    if (region_.degrees().whole_space()) return;
    const NorthEast& centre = projection.centre();
    turn_ = best_turn(centre);
    const auto contains = [&](double longitude) {
      return in_degrees({centre.north, longitude}, 0) == NorthEast{centre.north, longitude};
    };
    circles_ = (contains(-180) && contains(180)) || (contains(0) && contains(360));
  }

  /// Places in degrees are rounded like numbers of this many kilometres.
  static double magnitude() { return earth_radius / 2; }

  /// The place itself if it is in the region, and otherwise a near one that is.
  NorthEast admit(NorthEast place) {
    if (const auto& cap = region_.cap()) {
      const AzimuthalProjection around({cap->latitude, cap->longitude});
      const NorthEast offset = around.to_plane(place);
      return offset.norm() <= cap->kilometres ? place
                                              : around.to_sphere(offset * (cap->kilometres / offset.norm()));
    }
    NorthEast admitted = in_degrees(place, best_turn(place));
    // A set may reach past a pole, and its part short of the pole is found by alternating projections.
    for (int round = 0; round < 1000 && std::abs(admitted.north) > 90; ++round) {
      admitted.north = std::copysign(90.0, admitted.north);
      admitted = in_degrees(admitted, best_turn(admitted));
    }
    require(std::abs(admitted.north) <= 90 + 1e-9, "the region's nearest latitude", admitted.north,
            "in [-90, 90]");
    return {std::clamp(admitted.north, -90.0, 90.0), admitted.east};
  }

  /// The place that a location in the projected set stands for.
  NorthEast place_of(NorthEast offset) {
    const NorthEast direct = projection_.to_sphere(offset);
    NorthEast admitted = admit(direct);
    if (admitted == direct || region_.cap()) return admitted;
    return admit(projection_.centre() + offset / projection_.kilometres_per_degree());
  }

  void project(Vector<double>& location) {
    const NorthEast offset{location[0], location[1]};
    const NorthEast nearest = region_.cap() ? nearest_in_cap(offset, *region_.cap()) : nearest_in_set(offset);
    location[0] = nearest.north;
    location[1] = nearest.east;
  }

 private:
  NorthEast nearest_in_cap(NorthEast offset, const splitvi::fermat_weber::Cap& cap) const {
    if (cap.kilometres >= std::numbers::pi * earth_radius) return offset;
    const NorthEast centre = projection_.to_plane({cap.latitude, cap.longitude}), radial = offset - centre;
    return radial.norm() > cap.kilometres ? centre + radial * (cap.kilometres / radial.norm()) : offset;
  }

  /// The plain projection, with the set moved west by `turn`.
  NorthEast in_degrees(NorthEast place, double turn) {
    scratch_.resize(2);
    scratch_[0] = place.north;
    scratch_[1] = place.east + turn;
    region_.degrees().project(scratch_);
    return {scratch_[0], scratch_[1] == place.east + turn ? place.east : scratch_[1] - turn};
  }

  /// The whole turn that brings a place nearest to the set.
  double best_turn(NorthEast place) {
    const double base = wrapped(place.east) - place.east;
    double best = 0, least = infinity<double>;
    for (const double turn : {base, base + 360, base - 360}) {
      const double distance = (in_degrees(place, turn) - place).norm();
      if (distance >= least) continue;
      least = distance;
      best = turn;
    }
    return best;
  }

  /// A set that circles the globe has no edge where its ends meet.
  NorthEast nearest_in_degrees(NorthEast place) {
    return in_degrees(place, circles_ ? best_turn(place) : turn_);
  }

  /// A degree east is shorter than a degree north by c = cos(latitude). The nearest point in that metric is
  /// the plain projection x of (latitude, τ), where τ = x_east + c²(longitude − x_east).
  NorthEast nearest_in_set(NorthEast offset) {
    const NorthEast unit = projection_.kilometres_per_degree(), aim = projection_.centre() + offset / unit;
    const double squeeze = unit.east * unit.east / (unit.north * unit.north);
    NorthEast nearest = nearest_in_degrees(aim);
    if (nearest == aim) return offset;
    const auto miss = [&](double shift) {
      nearest = nearest_in_degrees({aim.north, aim.east + shift});
      return shift - (1 - squeeze) * (nearest.east - aim.east);
    };
    if (const double first = -miss(0); first != 0) find_root(miss, first, first / squeeze, 1e-15);
    if (nearest.north != aim.north) offset.north = (nearest.north - projection_.centre().north) * unit.north;
    if (nearest.east != aim.east) offset.east = (nearest.east - projection_.centre().east) * unit.east;
    return offset;
  }

  splitvi::fermat_weber::SphereRegion region_;
  AzimuthalProjection projection_;
  Vector<double> scratch_;
  double turn_ = 0;
  bool circles_ = false;
};

}  // namespace splitvi::detail::fermat_weber
