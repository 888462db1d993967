#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <string_view>

#include "splitvi/core/detail/apply.hpp"
#include "splitvi/core/random.hpp"

namespace splitvi::detail {

/// Says how vᵀ(Ax) and (Aᵀv)ᵀx differ, if they do by more than a relative `tolerance`.
template <Real Scalar, LinearMap<Scalar> A>
std::optional<std::string> transpose_fault(std::string_view name, const A& map, const Vector<Scalar>& x,
                                           const Vector<Scalar>& v, Scalar tolerance) {
  Vector<Scalar> image(v.size()), pull(x.size());
  multiply(map, x, image);
  multiply_transpose(map, v, pull);
  const Scalar forward = dot(v, image), backward = dot(pull, x);
  if (std::abs(forward - backward) <= tolerance * (v.norm() * image.norm() + pull.norm() * x.norm()))
    return {};
  return join("two products of ", name, " are not transposes: v'(", name, "x) is ", forward, ", but (", name,
              "'v)'x is ", backward);
}

/// With a wrong Aᵀ the residual is that of another problem, and would pass a wrong answer.
template <Real Scalar, LinearMap<Scalar> A>
void require_transpose(std::string_view name, const A& map) {
  if constexpr (!EigenMatrix<A>) {
    const Vector<Scalar> x = scattered_from(Scalar(-0.4), map.cols());
    // v = Ax is far from orthogonal to Ax at any size, as a random v is not.
    Vector<Scalar> v(map.rows());
    multiply(map, x, v);
    const Scalar size = max_norm(v);
    if (!is_finite(size)) return;  // The solve ends as `not_finite`.
    for (Index i = 0; i < v.size(); ++i) v(i) += size * (scatter<Scalar>(v.size() - 1 - i) - Scalar(0.5));
    if (const auto fault = transpose_fault(name, map, x, v, std::cbrt(epsilon<Scalar>)))
      reject("the ", *fault);
  }
}

}  // namespace splitvi::detail
