#pragma once

#include <concepts>
#include <optional>
#include <utility>

#include "splitvi/models/fermat_weber/great_circle.hpp"
#include "splitvi/models/fermat_weber/region.hpp"

namespace splitvi::fermat_weber {

/// The places within a great-circle distance of a centre.
struct Cap {
  double latitude = 0, longitude = 0, kilometres = 0;
};

/// Where a facility on the sphere may stand: anywhere, in a `Cap`, or in a convex set of (latitude,
/// longitude) in degrees. Longitudes count modulo 360, so a box across the date line runs from 170 to 190.
class SphereRegion {
 public:
  SphereRegion() = default;

  SphereRegion(const Cap& cap) : cap_(cap) {
    detail::fermat_weber::require_on_sphere(cap.latitude, cap.longitude, "of the cap");
    detail::require_nonnegative("the cap's radius", cap.kilometres);
  }

  template <std::convertible_to<Region<double>> S>
  SphereRegion(S set) : degrees_(std::move(set)) {}

  bool whole_sphere() const { return !cap_ && degrees_.whole_space(); }
  const std::optional<Cap>& cap() const { return cap_; }
  const Region<double>& degrees() const { return degrees_; }

 private:
  std::optional<Cap> cap_;
  Region<double> degrees_;
};

}  // namespace splitvi::fermat_weber
