#pragma once

#include "splitvi/models/fermat_weber/detail/azimuthal_projection.hpp"

namespace splitvi::fermat_weber {

/// The earth's mean radius in kilometres, 6371.0088.
inline constexpr double earth_radius = detail::fermat_weber::earth_radius;

/// In kilometres, between two places given in degrees.
inline double great_circle_distance(double latitude, double longitude, double other_latitude,
                                    double other_longitude) {
  detail::fermat_weber::require_on_sphere(latitude, longitude, "of the first place");
  detail::fermat_weber::require_on_sphere(other_latitude, other_longitude, "of the second place");
  return detail::fermat_weber::AzimuthalProjection({latitude, longitude})
      .to_plane({other_latitude, other_longitude})
      .norm();
}

}  // namespace splitvi::fermat_weber
