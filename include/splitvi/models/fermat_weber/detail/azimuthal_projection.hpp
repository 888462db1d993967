#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "splitvi/core/detail/finite.hpp"
#include "splitvi/core/detail/require.hpp"

namespace splitvi::detail::fermat_weber {

inline constexpr double earth_radius = 6371.0088;
inline constexpr double degree = std::numbers::pi / 180;

/// A place as latitude and longitude in degrees, or an offset in a projection in kilometres.
struct NorthEast {
  double north = 0, east = 0;

  bool operator==(const NorthEast&) const = default;
  NorthEast operator+(NorthEast other) const { return {north + other.north, east + other.east}; }
  NorthEast operator-(NorthEast other) const { return {north - other.north, east - other.east}; }
  NorthEast operator*(double factor) const { return {north * factor, east * factor}; }
  NorthEast operator/(NorthEast unit) const { return {north / unit.north, east / unit.east}; }
  double squared_norm() const { return north * north + east * east; }
  double norm() const { return std::sqrt(squared_norm()); }
};

/// The cosine of a latitude, exactly 0 at a pole.
inline double cos_latitude(double latitude) { return std::sin(opaque(90 - std::abs(latitude)) * degree); }

/// A longitude in [−180, 180].
inline double wrapped(double longitude) {
  return std::abs(longitude) <= 180 ? longitude : std::remainder(longitude, 360);
}

/// `owner` ends the name of the value, as in "the latitude of the cap".
template <Printable... Owner>
void require_on_sphere(double latitude, double longitude, const Owner&... owner) {
  if (is_nan(latitude) || std::abs(latitude) > 90)
    reject("the latitude ", owner..., " is ", latitude, ", but must be in [-90, 90]");
  if (is_nan(longitude) || std::abs(longitude) > 360)
    reject("the longitude ", owner..., " is ", longitude, ", but must be in [-360, 360]");
}

/// The azimuthal equidistant projection, from (latitude, longitude) in degrees to (north, east) in
/// kilometres. It keeps distances and directions from its centre, and never shortens another distance.
class AzimuthalProjection {
 public:
  explicit AzimuthalProjection(NorthEast centre)
      : centre_(centre), sin_(std::sin(centre.north * degree)), cos_(cos_latitude(centre.north)) {}

  const NorthEast& centre() const { return centre_; }

  /// It works on differences of angles, so that short distances keep their relative accuracy.
  NorthEast to_plane(NorthEast place) const {
    const double rise = (place.north - centre_.north) * degree,
                 half_turn = turn_to(place.east) * (degree / 2);
    const double sine = std::sin(half_turn), width = 2 * cos_latitude(place.north) * sine;
    const NorthEast heading{std::sin(rise) + sin_ * width * sine, width * std::cos(half_turn)};
    const double length = heading.norm(), angle = std::atan2(length, std::cos(rise) - cos_ * width * sine);
    // The centre has no direction, and its antipode has them all.
    if (length == 0) return {earth_radius * angle, 0};
    return heading * (earth_radius * angle / length);
  }

  /// The longitude stays within 180° of the centre's.
  NorthEast to_sphere(NorthEast offset) const {
    const double length = offset.norm(), angle = length / earth_radius;
    if (length == 0) return centre_;
    const NorthEast heading = offset * (std::sin(angle) / length);
    const double x = std::cos(angle) * cos_ - heading.north * sin_,
                 z = std::cos(angle) * sin_ + heading.north * cos_;
    const double latitude = std::atan2(z, std::hypot(x, heading.east)) / degree;
    return {std::clamp(latitude, -90.0, 90.0), centre_.east + std::atan2(heading.east, x) / degree};
  }

  /// The kilometres in a degree north and a degree east at the centre.
  NorthEast kilometres_per_degree() const {
    return NorthEast{1, std::max(cos_, 1e-6)} * (earth_radius * degree);
  }

 private:
  /// Across the date line, both longitudes are first measured from it, which rounds nothing.
  double turn_to(double longitude) const {
    const double from = wrapped(centre_.east), to = wrapped(longitude);
    if (std::abs(to - from) <= 180) return to - from;
    return opaque(to - std::copysign(180.0, to)) - opaque(from - std::copysign(180.0, from));
  }

  NorthEast centre_;
  double sin_, cos_;
};

}  // namespace splitvi::detail::fermat_weber
