// The loops over places on the sphere, compiled for each instruction set.
#pragma once

#include <algorithm>
#include <numbers>

#include "splitvi/models/fermat_weber/detail/azimuthal_projection.hpp"
#include "splitvi/models/fermat_weber/detail/kernels/kernels.hpp"
#include "splitvi/simd/series.hpp"

namespace splitvi::detail::fermat_weber {

/// What a kernel keeps of this many rows fits in the first cache.
inline constexpr Index longest_sphere_run = 384;

/// The centre of a pass in degrees, with a longitude in [−180, 180].
struct SphereFrame {
  double latitude, longitude;
  double sine, cosine;  ///< Of the latitude.
  double weight_scale;
};

/// The sums of a `SphereEvaluation` over one part of the places.
struct SphereSums {
  /// The places in `totals`.
  enum : Index {
    objective,
    pull_north,
    pull_east,
    curvature,
    m_nn,
    m_ne,
    curvature_decay,
    weight_at_centre,
    count
  };

  double* totals;
  double spread = 0, excess = 0;
  double strongest = 0;  ///< The largest a_i cot d_i, and its row.
  Index strongest_row = -1;
};

struct SphereKernels {
  using Evaluate = void(const NarrowRun<double>&, const SphereFrame&, SphereSums&);

  double (*sum_headings)(const NarrowRun<double>&, const SphereFrame&, double*);
  double (*project)(const NarrowRun<double>&, const SphereFrame&, double*, double*);
  Evaluate *evaluate, *evaluate_roughly;
};

#define SPLITVI_SIMD_SOURCE "splitvi/models/fermat_weber/detail/kernels/sphere.inl"
#include "splitvi/simd/each_instruction_set.inl"

template <std::same_as<double> Scalar>
const SphereKernels& sphere_kernels_for([[maybe_unused]] const Points<Scalar>& places) {
  return *SPLITVI_FOR_SET(places.kernels->instruction_set, sphere_kernel_table<Scalar>);
}

}  // namespace splitvi::detail::fermat_weber
