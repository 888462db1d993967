#pragma once

#include "splitvi/core/goal.hpp"
#include "splitvi/models/affine/scaled_problem.hpp"

namespace splitvi::detail::affine {

/// A point (x, λ) of the scaled problem, with its products.
template <Real Scalar>
struct Candidate {
  Vector<Scalar> x, lambda;
  Vector<Scalar> Mx, Ax, At_lambda;

  void set_zero(const ScaledProblem<Scalar>& problem) {
    for (auto* vector : {&x, &Mx, &At_lambda}) vector->setZero(problem.variables());
    for (auto* vector : {&lambda, &Ax}) vector->setZero(problem.rows());
  }

  /// The ratio of forces to lengths at this point, or `otherwise` if either is zero.
  Scalar stiffness(const ScaledProblem<Scalar>& problem, Scalar otherwise) const {
    const Scalar ratio = std::max({Mx.norm(), problem.q.norm(), At_lambda.norm()}) / x.norm();
    return std::isnormal(ratio) ? ratio : otherwise;
  }

  void multiply(const ScaledProblem<Scalar>& problem) {
    problem.multiply_M(x, Mx);
    problem.multiply_A(x, Ax);
    problem.multiply_At(lambda, At_lambda);
  }

  /// The three-part test in the user's units. The products must be up to date.
  Check measure(const ScaledProblem<Scalar>& problem) const {
    const auto force = [&](const auto& v) { return max_norm(v.cwiseQuotient(problem.D)) / problem.c; };
    const auto length = [&](const auto& v) { return max_norm(v.cwiseQuotient(problem.E)); };
    const auto clamped = [&](const auto& v) { return v.cwiseMax(problem.l).cwiseMin(problem.u); };

    const Scalar primal = length(Ax - clamped(Ax)) / (1 + length(Ax));
    const Scalar imbalance = force(Mx + problem.q - At_lambda);
    const Scalar dual = imbalance / (1 + std::max({force(Mx), force(problem.q), force(At_lambda)}));
    using Sum = Wide<Scalar>;
    const auto along_x = [&](const Vector<Scalar>& v) {
      return x.template cast<Sum>().dot(v.template cast<Sum>());
    };
    const Sum quadratic = along_x(Mx), linear = along_x(problem.q), h = problem.support(lambda);
    const auto gap =
        static_cast<Scalar>(std::abs(quadratic + linear - h) /
                            (problem.c + std::max({std::abs(quadratic), std::abs(linear), std::abs(h)})));
    // Ax − P[Ax − λ] is the median of Ax − u, λ and Ax − l, which cancels nothing.
    const Scalar complementarity = length((lambda.cwiseProduct(problem.E.cwiseAbs2()) / problem.c)
                                              .cwiseMax(Ax - problem.u)
                                              .cwiseMin(Ax - problem.l));
    Check check;
    check.residual = static_cast<double>(std::max(imbalance, complementarity));
    const Scalar sum = primal + dual + gap;
    check.relative_residual = static_cast<double>(std::isnan(sum) ? sum : std::max({primal, dual, gap}));
    return check;
  }
};

}  // namespace splitvi::detail::affine
