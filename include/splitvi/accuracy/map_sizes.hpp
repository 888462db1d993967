#pragma once

#include <algorithm>
#include <cmath>

#include "splitvi/core/detail/apply.hpp"
#include "splitvi/core/random.hpp"

namespace splitvi::detail {

/// The sizes of the terms in products with a map. Without its entries they are sampled, from
/// E[(A(r∘v))_i²] = Σ_j (A_ij v_j)² for random r of unit variance.
template <Real Scalar>
class MapSizes {
 public:
  template <LinearMap<Scalar> A>
  explicit MapSizes(const A& map) : rows_(map.rows()), columns_(map.cols()) {}

  /// squares_i += Σ_j (A_ij v_j)².
  template <LinearMap<Scalar> A>
  void add_row_squares(const A& map, const Vector<Scalar>& v, Vector<Scalar>& squares) {
    if constexpr (HasEntries<A, Scalar>) {
      for_each_entry<Scalar>(map, [&](Index i, Index j, Scalar c) { squares(i) += c * v(j) * (c * v(j)); });
    } else {
      for (Index sample = 0; sample < samples; ++sample) {
        randomise(v, sample, columns_);
        multiply(map, columns_, rows_);
        add_entrywise_product(squares, rows_, rows_);
      }
    }
  }

  /// norms_j = √Σ_i (A_ij v_i)².
  template <LinearMap<Scalar> A>
  void column_norms(const A& map, const Vector<Scalar>& v, Vector<Scalar>& norms) {
    norms.setZero();
    if constexpr (HasEntries<A, Scalar>) {
      for_each_entry<Scalar>(map, [&](Index i, Index j, Scalar c) { norms(j) += c * v(i) * (c * v(i)); });
    } else {
      for (Index sample = 0; sample < samples; ++sample) {
        randomise(v, sample, rows_);
        multiply_transpose(map, rows_, columns_);
        add_entrywise_product(norms, columns_, columns_);
      }
    }
    norms = norms.cwiseSqrt();
  }

 private:
  static constexpr Index samples = 8;

  static void randomise(const Vector<Scalar>& v, Index sample, Vector<Scalar>& out) {
    const Scalar width = std::sqrt(Scalar(12) / samples);
    for (Index k = 0; k < v.size(); ++k)
      out(k) = width * (scatter<Scalar>(samples * k + sample) - Scalar(0.5)) * v(k);
  }

  Vector<Scalar> rows_, columns_;
};

}  // namespace splitvi::detail
