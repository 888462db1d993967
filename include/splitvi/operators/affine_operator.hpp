#pragma once

#include <utility>

#include "splitvi/core/detail/apply.hpp"
#include "splitvi/core/detail/storage.hpp"

namespace splitvi {

/// f(x) = Mx + q, for a dense or sparse M with M + Mᵀ positive semidefinite. M is used whole, as given.
template <EigenMatrix M>
class AffineOperator {
 public:
  using Scalar = typename M::Scalar;
  static constexpr bool affine = true;

  template <class Given>
  AffineOperator(Given&& matrix, const Dense auto& q)
      : matrix_(detail::store(std::forward<Given>(matrix))), q_(detail::to_finite_vector<Scalar>("q", q)) {
    if (matrix_.rows() != size() || matrix_.cols() != size()) {
      detail::reject("M is ", matrix_.rows(), " by ", matrix_.cols(), ", but must be ", size(), " by ",
                     size(), " to match q");
    }
    detail::require_finite_entries<Scalar>("M", matrix_);
  }

  Index size() const { return q_.size(); }

  void operator()(const Vector<Scalar>& x, Vector<Scalar>& value) const {
    value = q_;
    detail::add_product(matrix_, x, value);
  }

  const M& jacobian(const Vector<Scalar>& /*x*/) const { return matrix_; }

 private:
  M matrix_;
  Vector<Scalar> q_;
};

template <class Given, Dense Q>
AffineOperator(Given&&, const Q&) -> AffineOperator<detail::Stored<Given>>;

}  // namespace splitvi
