#pragma once

#include <cmath>

#include "splitvi/core/detail/storage.hpp"

namespace splitvi {

/// Cx = d, for a dense C whose rows may depend on each other. Many or sparse rows belong in the problem's own
/// constraint Ax + By = b.
template <Real T = double>
class AffineSubspace {
 public:
  using Scalar = T;

  AffineSubspace(const Dense auto& C, const Dense auto& d)
      : normals_(C.transpose()), offsets_(detail::to_finite_vector<Scalar>("d", d)) {
    detail::require_finite("C", C);
    detail::require_size("d", offsets_.size(), C.rows());
    orthonormalise();
  }

  Index size() const { return normals_.rows(); }

  void project(Dense auto& x) const {
    for (Index i = 0; i < normals_.cols(); ++i) x -= (normals_.col(i).dot(x) - offsets_(i)) * normals_.col(i);
  }

  void derivative(const Dense auto& /*z*/, Dense auto& direction) const {
    for (const auto& normal : normals_.colwise()) direction -= normal.dot(direction) * normal;
  }

 private:
  /// Gram-Schmidt, twice over for accuracy, which names the first row that contradicts the earlier ones.
  void orthonormalise() {
    const Scalar negligible = 64 * detail::epsilon<Scalar> * static_cast<Scalar>(normals_.cols() + 1);
    Index rank = 0;
    for (Index row = 0; row < normals_.cols(); ++row) {
      Vector<Scalar> normal = normals_.col(row);
      Scalar offset = offsets_(row);
      const Scalar length = detail::safe_norm(normal);
      const Scalar offset_scale = std::abs(offset) + length * detail::max_norm(offsets_.head(rank));
      for (Index i = 0; i < 2 * rank; ++i) {
        const Scalar overlap = normals_.col(i % rank).dot(normal);
        normal -= overlap * normals_.col(i % rank);
        offset -= overlap * offsets_(i % rank);
      }
      if (const Scalar rest = detail::safe_norm(normal); rest > negligible * length) {
        normals_.col(rank) = normal / rest;
        offsets_(rank++) = offset / rest;
      } else if (std::abs(offset) > 16 * negligible * offset_scale) {
        detail::reject("row ", row, " of Cx = d contradicts the rows before it, so the set is empty");
      }
    }
    normals_.conservativeResize(Eigen::NoChange, rank);
    offsets_.conservativeResize(rank);
  }

  Matrix<Scalar> normals_;
  Vector<Scalar> offsets_;
};

template <Dense C, Dense D>
AffineSubspace(const C&, const D&) -> AffineSubspace<typename C::Scalar>;

}  // namespace splitvi
