#pragma once

#include <algorithm>

#include "splitvi/models/fermat_weber/cloud.hpp"
#include "splitvi/models/fermat_weber/position.hpp"

namespace splitvi::detail::fermat_weber {

/// What one pass learns at y, in scaled units. With d_i = ‖y − b_i‖ and u_i = (y − b_i)/d_i, the sums run
/// over the points apart from y. The Hessian is wI − M, with M = Σ (a_i/d_i) u_i u_iᵀ.
template <Real Scalar>
struct Forces {
  Position<Scalar> y;
  Vector<Scalar> probe;       ///< A unit vector v, or zero if Mv is not wanted.
  Scalar objective = 0;       ///< f = Σ a_i d_i
  Scalar stiffness = 0;       ///< w = Σ a_i/d_i
  Scalar weight_at_y = 0;     ///< The weight of the points that lie at y.
  Vector<Scalar> gradient;    ///< g = Σ a_i u_i
  Vector<Scalar> response;    ///< Mv
  Vector<Scalar> nearest;     ///< The point with the largest a_i/d_i, unscaled.
  Scalar nearest_weight = 0;  ///< Its a_i.
};

/// The pass that fills in `Forces` from their `y` and `probe`. It stores nothing for a point.
template <Real Scalar>
class ForcePass {
 public:
  template <Team T>
  void operator()(T& team, const Cloud<Scalar>& cloud, Forces<Scalar>& forces) {
    const Index n = cloud.dimension;
    const bool probing = (forces.probe.array() != 0).any();
    reshape(reduction_, cloud.parts(), 2 * n + 3, 0, n + 2);
    const Tally<Scalar> all = team.reduce(reduction_, [&](Index part, Tally<Scalar> tally) {
      if (n == 2) {
        add_part<2>(cloud, forces, part, true, tally);
      } else {
        add_part<Eigen::Dynamic>(cloud, forces, part, probing, tally);
      }
    });
    forces.gradient = all.sums.head(n);
    forces.response = all.sums.segment(n, n);
    forces.objective = all.sums(2 * n);
    forces.stiffness = all.sums(2 * n + 1);
    forces.weight_at_y = all.sums(2 * n + 2);
    forces.nearest_weight = all.least(1);
    forces.nearest = all.least.tail(n);
  }

 private:
  using Row = Lanes<Scalar>;

  /// The row with the largest a_i/d_i so far.
  struct Strongest {
    Scalar pull = 0;
    Index row = -1;

    EIGEN_ALWAYS_INLINE void update(const Row& pulls, Index first) {
      const Scalar largest = pulls.largest();
      if (!(largest > pull)) return;
      Scalar values[Row::size];
      pulls.store(values);
      pull = largest;
      row = first + (std::find(values, values + Row::size - 1, largest) - values);
    }

    void report(const Cloud<Scalar>& cloud, Tally<Scalar>& tally) const {
      if (row < 0) return;
      tally.least(0) = -pull;
      tally.least(1) = cloud.points.weight(row) * cloud.weight_scale;
      for (Index k = 0; k < cloud.dimension; ++k) tally.least(k + 2) = cloud.points.b(row, k);
    }
  };

  template <int N>
  static void add_part(const Cloud<Scalar>& cloud, const Forces<Scalar>& at, Index part, bool probing,
                       Tally<Scalar>& tally) {
    constexpr Index cached = N == Eigen::Dynamic ? 32 : N;
    const Index n = N == Eigen::Dynamic ? cloud.dimension : N, last = cloud.end(part);
    const Scalar *y = at.y.rounded.data(), *remainder = at.y.remainder.data(), *v = at.probe.data();
    CoordinateSums<Scalar> gradient(&tally.sums(0), n), response(&tally.sums(n), n),
        scalars(&tally.sums(2 * n), 3);
    Strongest strongest;
    Row offsets[cached];

    for (Index first = cloud.begin(part); first < last; first += Row::size) {
      const Tile<Scalar> tile(cloud, first, last);
      Row square = 0, along = 0;
      for (Index k = 0; k < n; ++k) {
        const Row offset = tile.offset(k, y[k], remainder[k]);
        tile.prefetch(k, n <= 4 ? 8 : n <= cached ? 2 : 1);
        if (k < cached) offsets[k] = offset;
        square = mul_add(offset, offset, square);
        if (probing) along = mul_add(offset, v[k], along);
      }
      const Row apart = where_less(Cloud<Scalar>::tiny, square, tile.a);
      const Row inverse = inverse_root(greater(square, Cloud<Scalar>::tiny));
      const Row pull = apart * inverse, bend = (pull * inverse) * (along * inverse);
      scalars.add_product(0, pull, square);
      scalars.add_product(1, apart, inverse);
      scalars.add_product(2, tile.a - apart, 1);
      strongest.update(pull, first);
      for (Index k = 0; k < n; ++k) {
        const Row offset = k < cached ? offsets[k] : tile.offset(k, y[k], remainder[k]);
        gradient.add_product(k, pull, offset);
        if (probing) response.add_product(k, bend, offset);
      }
    }
    gradient.flush();
    response.flush();
    scalars.flush();
    strongest.report(cloud, tally);
  }

  Reduction<Scalar> reduction_;
};

}  // namespace splitvi::detail::fermat_weber
