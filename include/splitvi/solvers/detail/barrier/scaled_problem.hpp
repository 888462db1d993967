#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>

#include "splitvi/accuracy/unit_fit.hpp"
#include "splitvi/solvers/detail/barrier/local_lengths.hpp"
#include "splitvi/solvers/detail/barrier/row_map.hpp"

namespace splitvi::detail::affine {

/// 2 to the nearest whole exponent, kept far from overflow.
template <Real Scalar>
Scalar power_of_two(double exponent) {
  constexpr double widest = std::min(std::numeric_limits<Scalar>::max_exponent / 3, 300);
  const auto whole = static_cast<std::uint64_t>(std::clamp(exponent, -widest, widest) + 1023.5);
  return static_cast<Scalar>(std::bit_cast<double>(whole << 52U));
}

template <Real Scalar>
Scalar nearest_power_of_two(Scalar factor) {
  return power_of_two<Scalar>(std::log2(static_cast<double>(factor)));
}

/// A point of the scaled problem. `lambda` has an entry for each variable, and then for each general row.
template <Real Scalar>
struct Candidate {
  Vector<Scalar> x, lambda;
};

/// The problem that the methods see: l ≤ Ax ≤ u with A = [I; C], in units that bring its coefficients near 1.
/// Row i is the user's divided by `unit(i)`, and the operator is multiplied by c. Every factor is a power of
/// two, so scaling rounds nothing, and a residual computed here and scaled back is the user's own.
template <Real Scalar>
struct ScaledProblem {
  using Vec = Vector<Scalar>;

  Sparse<Scalar> M, Mt, C, Ct;
  Vec q, l, u;
  Vec unit;
  /// 1 where l = u, and 0 elsewhere.
  Vec equalities;
  Scalar c = 1;
  /// The typical sizes of x and of Mx + q that the data suggest.
  Scalar length = 1, force = 1;
  /// The largest length that the data suggest.
  Scalar reach = 1;
  /// See `find_local_lengths`.
  Vec local_lengths;
  bool symmetric = true;
  RowMap<Scalar> map;

  Index variables() const { return M.cols(); }
  Index rows() const { return variables() + C.rows(); }
  /// The largest entry of M.
  Scalar stiffness() const { return stiffness_; }
  /// False if every bound is zero. `length` is then ‖q‖/‖M‖, which the solution exceeds by up to M's
  /// condition.
  bool bounds_give_length() const { return typical_bound_ > 0; }
  bool has_lower(Index i) const { return l(i) > -no_bound<Scalar>; }
  bool has_upper(Index i) const { return u(i) < no_bound<Scalar>; }
  bool has_inequalities() const {
    return (l.array() < u.array() && (l.array() > -no_bound<Scalar> || u.array() < no_bound<Scalar>)).any();
  }
  bool is_equality(Index i) const { return l(i) == u(i); }

  /// These read the head of a longer vector as x.
  void multiply_M(const Vec& x, Vec& image) const { dot_columns(Mt, x, image); }

  void multiply_A(const Vec& x, Vec& image) const {
    image.head(variables()) = x.head(variables());
    dot_columns(Ct, x.data(), image.data() + variables());
  }

  void multiply_At(const Vec& lambda, Vec& image) const {
    dot_columns(C, lambda.data() + variables(), image.data());
    image += lambda.head(variables());
  }

  /// The cost of the three products and of the passes over vectors that go with them.
  double product_work() const { return static_cast<double>(M.nonZeros() + 2 * C.nonZeros() + 15 * rows()); }

  /// Whether row i has the bound that a multiplier pushes against, and that bound.
  bool resists(Index i, Scalar multiplier) const { return multiplier > 0 ? has_lower(i) : has_upper(i); }
  Scalar bound(Index i, Scalar multiplier) const { return multiplier > 0 ? l(i) : multiplier < 0 ? u(i) : 0; }

  /// Whether a bound of row i is so small that it may stand for zero.
  bool may_be_rounding(Index i, Scalar limit) const { return std::abs(limit) <= noise_(i); }

  /// Zeroes the entries up to the size `least`, and those that push against no bound.
  void clean_multipliers(const Vec& lambda, Scalar least, Vec& cleaned) const {
    for (Index i = 0; i < rows(); ++i) {
      cleaned(i) = std::abs(lambda(i)) > least && resists(i, lambda(i)) ? lambda(i) : 0;
    }
  }

  /// The nearest point that meets the bounds on x and the signs of λ.
  void clean(const Candidate<Scalar>& point, Candidate<Scalar>& cleaned) const {
    cleaned.x = point.x.cwiseMax(l.head(variables())).cwiseMin(u.head(variables()));
    clean_multipliers(point.lambda, 0, cleaned.lambda);
  }

  /// h(λ), the least λᵀy for y in [l, u].
  Wide<Scalar> support(const Vec& lambda) const {
    Wide<Scalar> sum = 0;
    for (Index i = 0; i < rows(); ++i) sum += Wide<Scalar>{lambda(i)} * bound(i, lambda(i));
    return sum;
  }

  Candidate<Scalar> origin() const { return {Vec::Zero(variables()), Vec::Zero(rows())}; }
  Vec user_x(const Vec& x) const { return unit.head(variables()).cwiseProduct(x); }
  Vec user_lambda(const Vec& lambda) const { return map.to_user(lambda.cwiseQuotient(unit) / c); }

  Candidate<Scalar> from_user(const Vec& x, const Vec& lambda) const {
    return {x.cwiseQuotient(unit.head(variables())), c * map.from_user(lambda).cwiseProduct(unit)};
  }

  ScaledProblem() = default;

  ScaledProblem(const Sparse<Scalar>& user_M, const Vec& user_q, const Sparse<Scalar>& A, const Vec& user_l,
                const Vec& user_u)
      : M(user_M), symmetric(is_symmetric(M)) {
    Ct = map.split(A);
    C = transposed(Ct);
    map.gather(user_l, user_u, l, u);
    fit_units(user_q);
    balance();
    const Index n = variables();
    for_each_stored(M, [&](int i, int j, int p) { M.valuePtr()[p] *= c * unit(i) * unit(j); });
    for_each_stored(C, [&](int i, int j, int p) { C.valuePtr()[p] *= unit(j) / unit(n + i); });
    for_each_stored(Ct, [&](int j, int i, int p) { Ct.valuePtr()[p] *= unit(j) / unit(n + i); });
    Mt = is_own_transpose(M) ? M : transposed(M);
    stiffness_ = M.nonZeros() == 0 ? 0 : M.coeffs().abs().maxCoeff();
    scale_bounds();
    set_q(user_q);
  }

  void set_q(const Vec& user_q) {
    q = c * unit.head(variables()).cwiseProduct(user_q);
    typical_q_ = typical_size(noise_fraction<Scalar> * max_norm(q), q);
    find_typical_sizes();
  }

  void set_bounds(const Vec& user_l, const Vec& user_u) {
    map.gather(user_l, user_u, l, u);
    scale_bounds();
    find_typical_sizes();
  }

 private:
  /// No equation is judged on a finer scale than this fraction of the typical one, or rounding would fail it.
  static constexpr Scalar least_fraction = Scalar(std::is_same_v<Scalar, float> ? 1e-2 : 1e-9);

  /// The entries of q and of the bounds vary by nature, so they say less about units than those of a matrix.
  static constexpr float vector_weight = 0.1F;

  /// Besides the rows, three quantities get a unit: bounds, the energy qᵀx and the root of the energy xᵀMx.
  void fit_units(const Vec& user_q) {
    const Index n = variables(), bounds = rows(), linear = bounds + 1, quadratic = bounds + 2;
    UnitFit fit(rows() + 3, C.nonZeros() + 3 * rows());

    for_each_stored(Ct, [&](int j, int i, int p) { fit.ask(n + i, j, Ct.valuePtr()[p], 1); });
    const Vec diagonal = M.diagonal();
    bool curved = false;
    for_each_stored(M, [&](int i, int j, int p) {
      if (i != j && (symmetric || (diagonal(i) != 0 && diagonal(j) != 0))) return;
      // Curvature fixes a unit more firmly than the rows of its column do.
      const auto weight = static_cast<float>(1 + (i == j ? 3 * C.col(j).nonZeros() : 0));
      fit.ask(quadratic, i, j, std::sqrt(std::abs(M.valuePtr()[p])), weight);
      curved |= M.valuePtr()[p] != 0;
    });
    for (Index j = 0; j < n; ++j) fit.ask(linear, j, user_q(j), vector_weight);
    for (Index i = 0; i < rows(); ++i) {
      const Scalar low = l(i) == 0 ? no_bound<Scalar> : std::abs(l(i)),
                   high = u(i) == 0 ? no_bound<Scalar> : std::abs(u(i));
      if (std::min(low, high) < no_bound<Scalar>) fit.ask(i, bounds, std::min(low, high), vector_weight);
    }
    const Eigen::VectorXd logs = fit.solve();
    const double level = logs(bounds);
    unit = logs.head(rows()).unaryExpr([&](double log) { return power_of_two<Scalar>(log - level); });
    c = power_of_two<Scalar>(curved ? 2 * (level - logs(quadratic)) : level - logs(linear));
  }

  /// A least-squares fit gives way to tiny entries. A pass of Ruiz's method brings the largest back toward 1.
  void balance() {
    const Index n = variables();
    Vec largest = Vec::Zero(rows());
    largest.head(n) = c * Vec(M.diagonal()).cwiseAbs().cwiseProduct(unit.head(n).cwiseAbs2());
    for_each_stored(C, [&](int i, int j, int p) {
      const Scalar size = std::abs(C.valuePtr()[p]) * unit(j) / unit(n + i);
      largest(j) = std::max(largest(j), size);
      largest(n + i) = std::max(largest(n + i), size);
    });
    for (Index i = 0; i < rows(); ++i) {
      if (largest(i) > 0) unit(i) *= power_of_two<Scalar>((i < n ? -0.5 : 0.5) * rough_log2(largest(i)));
    }
  }

  void scale_bounds() {
    equalities = (l.array() == u.array()).template cast<Scalar>();
    largest_bound_ = 0;
    for (Index i = 0; i < rows(); ++i) {
      if (has_lower(i)) largest_bound_ = std::max(largest_bound_, std::abs(l(i) /= unit(i)));
      if (has_upper(i)) largest_bound_ = std::max(largest_bound_, std::abs(u(i) /= unit(i)));
    }
    typical_bound_ = typical_size(noise_fraction<Scalar> * max_norm(l.cwiseMax(0).cwiseMin(u)), l, u);
    noise_ = find_noise(C, l, u);
    local_lengths = find_local_lengths(C, l, u, noise_).cwiseMax(least_fraction * typical_bound_);
  }

  /// M turns either size into the other, where the data have only one.
  void find_typical_sizes() {
    length = typical_bound_ > 0                 ? typical_bound_
             : typical_q_ > 0 && stiffness_ > 0 ? typical_q_ / stiffness_
                                                : 1;
    force = typical_q_ > 0 ? typical_q_ : stiffness_ > 0 ? stiffness_ * length : 1;
    reach = std::max({length, largest_bound_, stiffness_ > 0 ? max_norm(q) / stiffness_ : 0});
  }

  Vec noise_;
  Scalar stiffness_ = 0, typical_bound_ = 0, largest_bound_ = 0, typical_q_ = 0;
};

}  // namespace splitvi::detail::affine
