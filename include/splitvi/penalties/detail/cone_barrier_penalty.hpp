#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "splitvi/linear/linear_solver.hpp"
#include "splitvi/penalties/detail/barrier_penalty.hpp"
#include "splitvi/penalties/detail/cone_scaling.hpp"

namespace splitvi::detail {

/// Second-order cones on some variables. Cone c holds factors(k)·x(variables[k]) for k from starts[c] to
/// starts[c + 1].
template <Real Scalar>
struct Cones {
  std::vector<Index> starts{0}, variables{};
  std::vector<Scalar> factors{};

  Index count() const { return std::ssize(starts) - 1; }

  /// Calls visit(cone, first entry, entries).
  template <std::invocable<Index, Index, Index> Visit>
  void for_each(const Visit& visit) const {
    for (std::size_t c = 0; c + 1 < starts.size(); ++c)
      visit(static_cast<Index>(c), starts[c], starts[c + 1] - starts[c]);
  }

  Index variable(Index k) const { return variables[static_cast<std::size_t>(k)]; }
  Scalar factor(Index k) const { return factors[static_cast<std::size_t>(k)]; }
};

/// `BarrierPenalty` with cones beside its bounds. A cone's penalty is the block W⁻² of its `ConeScaling`, and
/// Newton's equations for s∘z = r are v∘(v + W⁻¹ds + W dz) = r.
template <Real Scalar>
class ConeBarrierPenalty {
 public:
  using Vec = Vector<Scalar>;
  using Sparse = Eigen::SparseMatrix<Scalar>;
  using Bounds = BarrierPenalty<Scalar>;
  using Side = typename Bounds::Side;

  struct Products {
    typename Bounds::Products of_bounds;
    Vec of_cones;

    void setZero() {
      of_bounds.setZero();
      of_cones.setZero();
    }
  };

  /// The cones' part is ds, W⁻¹ds and W dz.
  struct Direction {
    typename Bounds::Direction of_bounds;
    Vec ds, scaled_ds, scaled_dz;
    StepLengths<Scalar> longest;
  };

  ConeBarrierPenalty() = default;

  /// M stores an entry, if only a zero, for each pair of variables in a cone.
  ConeBarrierPenalty(Cones<Scalar> cones, const Sparse& M)
      : cones_(std::move(cones)), covered_(Vec::Zero(M.cols())) {
    for (Vec* vector : {&s_, &z_, &w_, &v_, &residual_, &aim_, &work_, &other_, &product_})
      vector->setZero(cones_.starts.back());
    scalings_.resize(static_cast<std::size_t>(cones_.count()));
    for (const Index j : cones_.variables) covered_(j) = 1;
    for_each_pair([&](Index /*c*/, Index first, Index i, Index j) {
      const int *rows = M.innerIndexPtr(), *column = M.outerIndexPtr() + cones_.variable(first + j);
      places_.push_back(std::lower_bound(rows + column[0], rows + column[1], cones_.variable(first + i)) -
                        rows);
    });
    if (cones_.count() > 0) stiffened_ = M;
  }

  void set_sides(const std::vector<Side>& sides) { bounds_.set_sides(sides); }
  Index size() const { return bounds_.size() + cones_.count(); }
  bool covers(Index row) const { return row < covered_.size() && covered_(row) > 0; }

  Products products() const { return {bounds_.products(), Vec::Zero(s_.size())}; }
  Direction direction() const { return {bounds_.direction(), work_, work_, work_, {}}; }

  Scalar mu() const { return mean(bounds_.mu(), s_.dot(z_)); }

  void start(const Vec& y, const Vec& lambda, Scalar length, Scalar force) {
    bounds_.start(y, lambda, length, force);
    for (Index k = 0; k < s_.size(); ++k) {
      s_(k) = cones_.factor(k) * y(cones_.variable(k));
      z_(k) = lambda(cones_.variable(k)) / cones_.factor(k);
    }
    move_inside(s_, length);
    move_inside(z_, std::max(force, max_norm(z_)));
  }

  void add_multipliers(Vec& lambda) const {
    bounds_.add_multipliers(lambda);
    for (Index k = 0; k < z_.size(); ++k) lambda(cones_.variable(k)) += cones_.factor(k) * z_(k);
  }

  void linearise(const Vec& y, const Vec& delta, bool elastic, Vec& penalties, Vec& violations) {
    bounds_.linearise(y, delta, elastic, penalties, violations);
    for (Index k = 0; k < s_.size(); ++k) residual_(k) = cones_.factor(k) * y(cones_.variable(k)) - s_(k);
    cones_.for_each([&](Index c, Index first, Index d) {
      scalings_[static_cast<std::size_t>(c)].fit(&s_(first), &z_(first), d, &w_(first), &v_(first));
    });
  }

  /// M plus the cones' blocks, which a diagonal penalty cannot hold. It is null where there are none.
  const Sparse* stiffen(const Sparse& M) {
    if (cones_.count() == 0) return nullptr;
    std::copy_n(M.valuePtr(), M.nonZeros(), stiffened_.valuePtr());
    auto place = places_.begin();
    for_each_pair([&](Index c, Index first, Index i, Index j) {
      const Scalar entry =
          cones_.factor(first + i) * cones_.factor(first + j) * scaling(c).stiffness(&w_(first), i, j);
      stiffened_.valuePtr()[*place++] += i == j ? entry * (1 + lift) : entry;
    });
    return &stiffened_;
  }

  void aim(const Products& products, Vec& pulls) {
    bounds_.aim(products.of_bounds, pulls);
    work_ = residual_;
    cones_.for_each([&](Index c, Index first, Index d) {
      scaling(c).divide(&v_(first), &products.of_cones(first), d, &aim_(first));
      scaling(c).shrink(&w_(first), d, &work_(first));
      for (Index k = first; k < first + d; ++k) work_(k) = aim_(k) - work_(k);
      scaling(c).shrink(&w_(first), d, &work_(first));
    });
    // W⁻¹v is z, which is known to more digits.
    for (Index k = 0; k < z_.size(); ++k) pulls(cones_.variable(k)) += cones_.factor(k) * (work_(k) - z_(k));
  }

  void follow(const Vec& dy, Direction& direction) const {
    bounds_.follow(dy, direction.of_bounds);
    for (Index k = 0; k < s_.size(); ++k)
      direction.ds(k) = cones_.factor(k) * dy(cones_.variable(k)) + residual_(k);
    direction.scaled_ds = direction.ds;
    Scalar primal = 1 / direction.of_bounds.longest.primal, dual = 1 / direction.of_bounds.longest.dual;
    cones_.for_each([&](Index c, Index first, Index d) {
      scaling(c).shrink(&w_(first), d, &direction.scaled_ds(first));
      for (Index k = first; k < first + d; ++k)
        direction.scaled_dz(k) = aim_(k) - v_(k) - direction.scaled_ds(k);
      primal = std::max(primal, scaling(c).blockage(&v_(first), &direction.scaled_ds(first), d));
      dual = std::max(dual, scaling(c).blockage(&v_(first), &direction.scaled_dz(first), d));
    });
    direction.longest = {1 / primal, 1 / dual};
  }

  Scalar mu_after(const Direction& direction, StepLengths<Scalar> lengths) const {
    Scalar sum = 0;
    for (Index k = 0; k < v_.size(); ++k) {
      sum +=
          (v_(k) + lengths.primal * direction.scaled_ds(k)) * (v_(k) + lengths.dual * direction.scaled_dz(k));
    }
    return mean(bounds_.size() > 0 ? bounds_.mu_after(direction.of_bounds, lengths) : 0, sum);
  }

  void correct(const Direction& direction, Scalar mu, Scalar share, Products& products) const {
    bounds_.correct(direction.of_bounds, mu, share, products.of_bounds);
    products.of_cones.setZero();
    cones_.for_each([&](Index /*c*/, Index first, Index d) {
      products.of_cones(first) = mu;
      add_jordan_product(-share, &direction.scaled_ds(first), &direction.scaled_dz(first), d,
                         &products.of_cones(first));
    });
  }

  /// Among thousands of cones a few cut each step short. Under half a step, centring pays at any cost.
  int centrings_needed(const Direction& direction) const {
    return cones_.count() > 0 && 2 * direction.longest.shorter() < 1 ? 2 : 0;
  }

  /// A cone's product is pulled back by its two eigenvalues.
  void centre(const Direction& direction, StepLengths<Scalar> lengths, Scalar mu, Products& products) {
    bounds_.centre(direction.of_bounds, lengths, mu, products.of_bounds);
    work_ = v_ + lengths.primal * direction.scaled_ds;
    other_ = v_ + lengths.dual * direction.scaled_dz;
    product_.setZero();
    cones_.for_each([&](Index /*c*/, Index first, Index d) {
      add_jordan_product(Scalar(1), &work_(first), &other_(first), d, &product_(first));
      const Spectrum product(&product_(first), d);
      const Scalar low = Bounds::pull_to_centre(product.low, mu),
                   high = Bounds::pull_to_centre(product.high, mu);
      products.of_cones(first) += (high + low) / 2;
      for (Index k = first + 1; k < first + d && product.radius > 0; ++k) {
        products.of_cones(k) += (high - low) / 2 * product_(k) / product.radius;
      }
    });
  }

  StepLengths<Scalar> safe_lengths(const Direction& direction, Scalar mu) const {
    if (cones_.count() == 0) return bounds_.safe_lengths(direction.of_bounds, mu);
    const Scalar length = std::min(Scalar(1), (1 - margin) * direction.longest.shorter());
    return {length, length};
  }

  void move(const Direction& direction, StepLengths<Scalar> lengths) {
    bounds_.move(direction.of_bounds, lengths);
    work_ = direction.scaled_dz;
    cones_.for_each([&](Index c, Index first, Index d) { scaling(c).shrink(&w_(first), d, &work_(first)); });
    s_ += lengths.primal * direction.ds;
    z_ += lengths.dual * work_;
    // One cone that has reached the rounding of its boundary must not stop the others.
    cones_.for_each([&](Index /*c*/, Index first, Index d) {
      for (Scalar* point : {&s_(first), &z_(first)})
        *point = std::max(*point, Spectrum(point, d).radius * (1 + 2 * lift));
    });
  }

 private:
  /// The share of a step that is left before the boundary. Cones lose their centring faster than bounds do.
  static constexpr Scalar margin = Scalar(0.01);
  /// Keeps a block definite once rounding has wiped out its least eigenvalue.
  static constexpr Scalar lift = 2 * epsilon<Scalar>;

  const ConeScaling<Scalar>& scaling(Index cone) const { return scalings_[static_cast<std::size_t>(cone)]; }

  Scalar mean(Scalar of_bounds, Scalar sum_over_cones) const {
    return size() == 0 ? 0
                       : (of_bounds * static_cast<Scalar>(bounds_.size()) + sum_over_cones) /
                             static_cast<Scalar>(size());
  }

  template <std::invocable<Index, Index, Index, Index> Visit>
  void for_each_pair(const Visit& visit) const {
    cones_.for_each([&](Index c, Index first, Index d) {
      for (Index j = 0; j < d; ++j) {
        for (Index i = 0; i < d; ++i) visit(c, first, i, j);
      }
    });
  }

  /// Moves each cone's point along the axis, to a depth of at least `depth` and of the worst violation.
  void move_inside(Vec& points, Scalar depth) const {
    cones_.for_each([&](Index /*c*/, Index first, Index d) {
      depth = std::max(depth, -Spectrum(&points(first), d).low);
    });
    cones_.for_each([&](Index /*c*/, Index first, Index d) {
      points(first) += depth - std::min(Spectrum(&points(first), d).low, Scalar(0));
    });
  }

  Bounds bounds_;
  Cones<Scalar> cones_;
  std::vector<ConeScaling<Scalar>> scalings_;
  /// Where each entry of each block lies among the values of M.
  std::vector<Index> places_;
  Sparse stiffened_;
  /// `aim_` is the x with v∘x = r.
  Vec covered_, s_, z_, w_, v_, residual_, aim_, work_, other_, product_;
};

}  // namespace splitvi::detail
