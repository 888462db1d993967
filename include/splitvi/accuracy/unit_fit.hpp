#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <vector>

#include "splitvi/core/types.hpp"

namespace splitvi::detail {

/// log₂|value| within 0.09: the bits of a double, read as an integer.
template <Real Scalar>
double rough_log2(Scalar value) {
  return static_cast<double>(std::bit_cast<std::int64_t>(std::abs(static_cast<double>(value)))) * 0x1p-52 -
         1023;
}

/// Fits a unit to each quantity of a problem, so that its coefficients come as close to 1 as they can, by
/// least squares on their logarithms (Curtis and Reid). A problem in other units gets the same scaled form.
/// Ruiz's method alone does not give that: where it ends depends on where it starts.
class UnitFit {
 public:
  UnitFit(Index quantities, Index expected_terms) : size_(quantities) {
    terms_.reserve(static_cast<std::size_t>(expected_terms));
  }

  /// Asks for unit(above) / √(unit(below)·unit(other_below)) = |ratio|. A ratio of 0 says nothing.
  template <Real Scalar>
  void ask(Index above, Index below, Index other_below, Scalar ratio, float weight) {
    if (ratio == 0) return;
    terms_.push_back({static_cast<int>(above), static_cast<int>(below), static_cast<int>(other_below),
                      static_cast<float>(rough_log2(ratio)), weight});
  }

  template <Real Scalar>
  void ask(Index above, Index below, Scalar ratio, float weight) {
    ask(above, below, below, ratio, weight);
  }

  /// log₂ of each unit. Only their differences mean something. A coefficient that the first fit leaves far
  /// from 1, as it does rounding noise and stand-ins for infinity, has little say in the second.
  Eigen::VectorXd solve() {
    Eigen::VectorXd logs = Eigen::VectorXd::Zero(size_);
    improve(logs);

    for (Term& term : terms_) {
      const double miss = (term.log_ratio - term.fitted(logs)) / usual_miss;
      term.weight /= static_cast<float>(1 + miss * miss);
    }
    improve(logs);
    return logs;
  }

 private:
  /// In powers of two. The units get rounded to whole ones, so a finer fit would be lost.
  static constexpr double usual_miss = 4, resolution = 0.1;
  static constexpr int most_rounds = 40;

  /// Conjugate gradients on the normal equations.
  void improve(Eigen::VectorXd& logs) const {
    Eigen::VectorXd residual = Eigen::VectorXd::Zero(size_), inverse_degree = residual, image = residual;
    for (const Term& term : terms_) {
      term.spread(term.log_ratio - term.fitted(logs), residual);
      inverse_degree(term.above) += term.weight;
      inverse_degree(term.below) += term.weight / 2;
      inverse_degree(term.other_below) += term.weight / 2;
    }
    inverse_degree = (inverse_degree.array() + 1e-9).inverse();
    Eigen::VectorXd direction = inverse_degree.cwiseProduct(residual);
    double squared = direction.dot(residual);
    for (int round = 0; round < most_rounds && max_norm(inverse_degree.cwiseProduct(residual)) > resolution;
         ++round) {
      image.setZero();
      for (const Term& term : terms_) term.spread(term.fitted(direction), image);
      const double step = squared / direction.dot(image), previous = squared;
      logs += step * direction;
      residual -= step * image;
      squared = inverse_degree.dot(residual.cwiseAbs2());
      direction = inverse_degree.cwiseProduct(residual) + (squared / previous) * direction;
    }
  }

  struct Term {
    int above, below, other_below;
    float log_ratio, weight;

    double fitted(const Eigen::VectorXd& logs) const {
      return logs(above) - (logs(below) + logs(other_below)) / 2;
    }

    void spread(double value, Eigen::VectorXd& sums) const {
      sums(above) += weight * value;
      if (below == other_below) {
        sums(below) -= weight * value;
      } else {
        sums(below) -= weight * value / 2;
        sums(other_below) -= weight * value / 2;
      }
    }
  };

  Index size_;
  std::vector<Term> terms_;
};

}  // namespace splitvi::detail
