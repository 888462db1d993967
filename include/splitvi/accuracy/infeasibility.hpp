#pragma once

#include <cmath>

#include "splitvi/accuracy/map_sizes.hpp"
#include "splitvi/core/detail/block_oracle.hpp"

namespace splitvi::detail {

/// Looks for a d with σ_X(Aᵀd) + σ_Y(Bᵀd) < dᵀb, where σ is a support function. No x ∈ X and y ∈ Y can then
/// meet Ax + By = b. On such a problem the step of λ tends to one.
template <AnyProblem P>
class InfeasibilityTest {
 public:
  using Scalar = typename P::Scalar;

  explicit InfeasibilityTest(const ProblemOracle<P>& oracles)
      : d_(filled<Scalar>(oracles.b.size(), 0)), x_(oracles.x), y_(oracles.y) {}

  /// Called at each check; looks at one step of λ in each `period`.
  bool proves(ProblemOracle<P>& oracles, const Vector<Scalar>& row_terms, const Vector<Scalar>& lambda) {
    if constexpr (HasSupport<typename P::XBlockType::SetType, Scalar> &&
                  HasSupport<typename P::YBlockType::SetType, Scalar>) {
      if (++checks_ % period == period - 1) d_ = lambda;
      if (checks_ % period != 0) return false;
      d_ = lambda - d_;
      if (!(max_norm(d_) > 0)) return false;
      const Scalar settled = settled_share() * max_norm(d_.cwiseProduct(row_terms));
      for (Index i = 0; i < d_.size(); ++i) d_(i) = std::abs(d_(i)) * row_terms(i) <= settled ? 0 : d_(i);
      d_ /= max_norm(d_);
      const Scalar x_reach = x_.reach(oracles.x, d_), y_reach = y_.reach(oracles.y, d_);
      Scalar size = 0;
      for (Index i = 0; i < d_.size(); ++i) size += std::abs(d_(i)) * row_terms(i);
      return dot(d_, oracles.b) - x_reach - y_reach > margin() * size;
    } else {
      return false;
    }
  }

  const Vector<Scalar>& certificate() const { return d_; }

 private:
  /// A look costs about as much as a check, and most problems are feasible.
  static constexpr Index period = 8;

  /// Rows that have settled leave only rounding in the step, below this share of the largest.
  static Scalar settled_share() { return std::pow(epsilon<Scalar>, Scalar(0.6)); }
  /// A sum below this share of its terms is rounding.
  static Scalar cancelled_share() { return std::pow(epsilon<Scalar>, Scalar(0.8)); }
  /// A proof must hold by this share of its terms, which is far more than those two drop.
  static Scalar margin() { return std::pow(epsilon<Scalar>, Scalar(0.4)); }

  struct Support {
    template <AnyOracle S>
    explicit Support(const S& oracle) : sizes(oracle.map()), pull(oracle.size()), terms(oracle.size()) {}

    /// σ(Aᵀd), where entries of Aᵀd that cancel almost to rounding count as zero.
    template <AnyOracle S>
    Scalar reach(S& oracle, const Vector<Scalar>& d) {
      multiply_transpose(oracle.map(), d, pull);
      sizes.column_norms(oracle.map(), d, terms);
      const Scalar negligible = cancelled_share();
      for (Index j = 0; j < pull.size(); ++j)
        pull(j) = std::abs(pull(j)) <= negligible * terms(j) ? 0 : pull(j);
      return static_cast<Scalar>(oracle.set().support(pull));
    }

    MapSizes<Scalar> sizes;
    Vector<Scalar> pull, terms;
  };

  Vector<Scalar> d_;
  Support x_, y_;
  Index checks_ = 0;
};

}  // namespace splitvi::detail
