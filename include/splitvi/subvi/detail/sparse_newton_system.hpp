#pragma once

#include <algorithm>
#include <vector>

#include "splitvi/linear/automatic_solver.hpp"
#include "splitvi/subvi/detail/dense_newton_system.hpp"

namespace splitvi::detail {

/// The system of `DenseNewtonSystem` for a sparse J and a product of small sets. For u = D·dz it factorises
///
///     [J + σ + E    Aᵀ  ]     E = (D⁻¹ − I)/t
///     [A           −H⁻¹]
///
/// since AᵀHA may be dense. Coordinates that D fixes keep their places as zeros, so one analysis serves every
/// D.
template <Real Scalar>
class SparseNewtonSystem {
 public:
  template <AnySubVi Sub>
  bool linearise(const Sub& sub_vi, const Vector<Scalar>& x) {
    jacobian_ = checked_jacobian(sub_vi.f(), x);
    for (Index j = 0; j < x.size(); ++j) {
      for (typename Sparse::InnerIterator entry(jacobian_, j); entry; ++entry) {
        entry.valueRef() = finite_entry(sub_vi.slopes(), entry.row(), j, entry.value());
      }
    }
    symmetric_ = true;
    for_each_entry<Scalar>(jacobian_, [&](Index i, Index j, Scalar value) {
      symmetric_ = symmetric_ && jacobian_.coeff(j, i) == value;
    });
    sub_vi.slopes().adopt(sub_vi.oracle().bounds(), x, jacobian_);
    return true;
  }

  bool symmetric() const { return symmetric_; }

  void subtract_jacobian(const Vector<Scalar>& v, Vector<Scalar>& out) const {
    out.noalias() -= jacobian_ * v;
  }

  template <AnySubVi Sub>
  bool factorise(const Sub& sub_vi, const Vector<Scalar>& z, const Vector<Scalar>& x,
                 const Vector<Scalar>& steps, const Vector<Scalar>& /*roots*/) {
    steps_ = steps;
    entries_.clear();
    add_springs(sub_vi, z, x);
    const SystemShape shape{symmetric_, sub_vi.metric().is_diagonal() ? 0 : sub_vi.map().rows()};
    Sparse matrix = assemble(sub_vi, shape.constraints);
    const bool analysed = shape.symmetric == shape_.symmetric && same_pattern(matrix, matrix_);
    matrix_.swap(matrix);
    shape_ = shape;
    if (!analysed) solver_.analyze(matrix_, shape);
    right_.setZero(matrix_.rows());
    solution_.setZero(matrix_.rows());
    product_.resize(x.size());
    solver_.set_deadline(sub_vi.deadline());
    return solver_.factorize(matrix_);
  }

  template <AnySubVi Sub>
  void solve(const Sub& sub_vi, const Vector<Scalar>& right, Vector<Scalar>& solution) {
    right_.head(right.size()) = free_.cwiseProduct(right);
    solver_.set_deadline(sub_vi.deadline());
    solver_.solve(right_, solution_, Scalar(1e-4));
    solution = free_.cwiseProduct(solution_.head(right.size()));
    if constexpr (!Sub::Oracle::unconstrained) {
      sub_vi.apply_metric(solution, product_);
      product_ = right - product_;
      subtract_jacobian(solution, product_);
      solution.array() += steps_.array() * (1 - untouched_.array()) * product_.array();
    }
  }

 private:
  using Sparse = Eigen::SparseMatrix<Scalar>;

  /// A direction that D removes within a factor gets a spring this much softer than rigid.
  static Scalar give() { return std::pow(epsilon<Scalar>, Scalar(0.4)); }

  void add(Index i, Index j, Scalar value) {
    entries_.emplace_back(static_cast<int>(i), static_cast<int>(j), value);
  }

  /// Adds E. D is block diagonal, so one product with it gives a column of every block.
  template <AnySubVi Sub>
  void add_springs(const Sub& sub_vi, const Vector<Scalar>& z, const Vector<Scalar>& x) {
    const auto for_each_block = [&](const auto& visit) { for_each_factor(sub_vi.set(), 0, x.size(), visit); };
    Index widest = 0;
    for_each_block([&](Index /*start*/, Index size) { widest = std::max(widest, size); });
    columns_.resize(x.size(), widest);
    for (Index k = 0; k < widest; ++k) {
      product_.setZero(x.size());
      for_each_block([&](Index start, Index size) {
        if (k < size) product_(start + k) = 1;
      });
      differentiate_projection(sub_vi.oracle(), z, x, steps_, product_);
      for (Index j = 0; j < x.size(); ++j) columns_(j, k) = product_(j);
    }
    free_.setOnes(x.size());
    untouched_.setZero(x.size());
    for_each_block([&](Index start, Index size) { add_spring(start, size); });
  }

  void add_spring(Index start, Index size) {
    if (size == 1) {
      const Scalar share = columns_(start, 0);
      free_(start) = share > give() ? 1 : 0;
      untouched_(start) = share > 1 - give() ? 1 : 0;
      return add(start, start, free_(start) > untouched_(start) ? (1 / share - 1) / steps_(start) : 0);
    }
    block_.matrix.resize(size, size);
    for (Index j = 0; j < size; ++j) {
      for (Index i = 0; i < size; ++i) {
        block_.matrix(i, j) =
            (1 - give()) * (columns_(start + i, j) + columns_(start + j, i)) / 2 + (i == j ? give() : 0);
      }
    }
    block_.factorise([] { return false; });
    for (Index j = 0; j < size; ++j) {
      spring_.setZero(size);
      spring_(j) = 1;
      block_.solve_in_place(spring_);
      add(start + j, start + j, std::max(spring_(j) - 1, Scalar(0)) / steps_(start));
      for (Index i = j + 1; i < size; ++i) {
        add(start + i, start + j, spring_(i) / steps_(start));
        add(start + j, start + i, spring_(i) / steps_(start));
      }
    }
  }

  template <AnySubVi Sub>
  Sparse assemble(const Sub& sub_vi, Index constraints) {
    const Index size = free_.size();
    const Metric<Scalar>& Q = sub_vi.metric();
    for (Index j = 0; j < size; ++j) {
      const Scalar own = Q.is_diagonal() ? Q.diagonal()(j) : Q.proximal()(j);
      add(j, j, free_(j) > 0 ? own + regularisation(1 / steps_(j)) : 1 / steps_(j));
    }
    for_each_entry<Scalar>(jacobian_, [&](Index i, Index j, Scalar value) {
      add(i, j, free_(i) * free_(j) * value);
      add(j, i, 0);
    });
    if (constraints > 0) {
      for (Index i = 0; i < constraints; ++i) add(size + i, size + i, -1 / sub_vi.penalty().diagonal()(i));
      for_each_entry<Scalar>(sub_vi.map(), [&](Index i, Index j, Scalar value) {
        add(size + i, j, free_(j) * value);
        add(j, size + i, free_(j) * value);
      });
    }
    Sparse matrix(size + constraints, size + constraints);
    matrix.setFromTriplets(entries_.begin(), entries_.end());
    return matrix;
  }

  static bool same_pattern(const Sparse& a, const Sparse& b) {
    return a.cols() == b.cols() &&
           std::equal(a.outerIndexPtr(), a.outerIndexPtr() + a.cols() + 1, b.outerIndexPtr()) &&
           std::equal(a.innerIndexPtr(), a.innerIndexPtr() + a.nonZeros(), b.innerIndexPtr());
  }

  Sparse jacobian_, matrix_;
  std::vector<Eigen::Triplet<Scalar>> entries_;
  AutomaticSolver<Scalar> solver_;
  SystemShape shape_;
  DenseLu<Scalar> block_;
  Matrix<Scalar> columns_;
  /// `free_` is 0 where D fixes a coordinate, and `untouched_` is 1 where it leaves one as it is.
  Vector<Scalar> steps_, free_, untouched_, spring_, right_, solution_, product_;
  bool symmetric_ = true;
};

}  // namespace splitvi::detail
