// The loops over the points, compiled for each instruction set, and the choice among them.
#pragma once

#include <algorithm>
#include <limits>
#include <utility>

#include "splitvi/models/fermat_weber/detail/kernels/bundles.hpp"
#include "splitvi/simd/simd.hpp"

namespace splitvi::detail::fermat_weber {

/// For one instruction set, and one type of the numbers in `Points::b`.
template <Real Scalar>
struct Kernels {
  using Summarise = void(const Table<Scalar>&, const WeightedRun<Scalar>&, bool,
                         const CoordinateSummary<Scalar>&);
  using EvaluateNarrow = void(const NarrowRun<Scalar>&, EvaluationSums<Scalar>&);
  using TryNarrow = bool(const NarrowRun<Scalar>&, EvaluationSums<Scalar>&);
  using TryWide = bool(const Table<Scalar>&, const WeightedRun<Scalar>&, EvaluationSums<Scalar>&);

  simd::InstructionSet instruction_set;
  Index lanes;
  void (*widen_floats)(const float*, Index, Scalar*);
  void (*summarise_weights)(const Scalar*, Index, WeightSummary<Scalar>&);
  Summarise *summarise_by_columns, *summarise_by_rows;
  EvaluateNarrow* evaluate_narrow[2];  ///< In two and three dimensions.
  TryNarrow *evaluate_quickly[2], *evaluate_roughly[2];
  void (*evaluate_wide)(const Table<Scalar>&, const WeightedRun<Scalar>&, EvaluationSums<Scalar>&);
  TryWide *evaluate_by_columns[2], *evaluate_by_rows[2];  ///< Without and with a probe.
  void (*start_tile)(const Points<Scalar>&, const SweepState<Scalar>&, const SweepStart<Scalar>&, Index,
                     Index, Scalar*);
  Scalar (*sweep_tile)(const Points<Scalar>&, const SweepState<Scalar>&, const SweepStep<Scalar>&, Index,
                       Index, Scalar*);
};

#define SPLITVI_SIMD_SOURCE "splitvi/models/fermat_weber/detail/kernels/planar.inl"
#include "splitvi/simd/each_instruction_set.inl"

/// No instruction set has packs of `long double`.
template <Real Scalar, Real Element = Scalar>
const Kernels<Scalar>* kernels_for([[maybe_unused]] simd::InstructionSet set) {
  if constexpr (std::same_as<Scalar, long double>) {
    return &portable::kernel_table<Scalar, Element>;
  } else {
    return SPLITVI_FOR_SET(set, kernel_table<Scalar, Element>);
  }
}

/// `SweepStep::ask`.
template <class Control, Real Scalar>
auto* rule_kernel([[maybe_unused]] simd::InstructionSet set) {
  if constexpr (std::same_as<Scalar, long double>) {
    return &portable::ask_rule<Control, Scalar>;
  } else {
    return SPLITVI_FOR_SET(set, ask_rule<Control, Scalar>);
  }
}

template <Real Scalar, PointRows P, Weights W>
Points<Scalar> points_of(P&& points, W&& weights, simd::InstructionSet set = simd::best_instruction_set()) {
  using Element = std::conditional_t<Table<Scalar>::template views_floats<P>, float, Scalar>;
  Points<Scalar> all{.b = Table<Scalar>::of(std::forward<P>(points)),
                     .kernels = kernels_for<Scalar, Element>(set)};
  if constexpr (PointRows<W>) {
    all.weighted = true;
    all.a = Table<Scalar>::of(std::forward<W>(weights));
    if (all.a.rows == 1) {
      std::swap(all.a.rows, all.a.cols);
      std::swap(all.a.row_stride, all.a.col_stride);
    }
  }
  return all;
}

}  // namespace splitvi::detail::fermat_weber
