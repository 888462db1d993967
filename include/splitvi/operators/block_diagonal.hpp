#pragma once

#include <array>
#include <tuple>
#include <utility>
#include <vector>

#include "splitvi/core/part.hpp"
#include "splitvi/core/storage.hpp"

namespace splitvi {

/// f(x) = (f₁(x₁), f₂(x₂), …) over consecutive coordinates, as in
/// `BlockDiagonal{Part{f, 3}, AffineOperator{M, q}}`. It has a call, a Jacobian or a resolvent if all its
/// parts have one.
template <Real T, std::copy_constructible... Operators>
class BlockDiagonal {
 public:
  using Scalar = T;
  static constexpr bool affine = (Affine<Operators, Scalar> && ...);
  static constexpr bool separable = (Separable<Operators> && ...);

  template <class... Given>
    requires(sizeof...(Given) == sizeof...(Operators) &&
             (std::same_as<detail::ItemOf<Given>, Operators> && ...))
  explicit BlockDiagonal(Given... operators) : parts_(detail::as_part(std::move(operators))...) {}

  Index size() const { return detail::total_size(parts_); }

  void operator()(const Vector<Scalar>& x, Vector<Scalar>& value)
    requires(CallableOperator<Operators, Scalar> && ...)
  {
    for_each_piece(x, [&](auto& f, Index start, Piece& piece) {
      detail::evaluate(f, piece.x, piece.other);
      value.segment(start, piece.x.size()) = piece.other;
    });
  }

  Eigen::SparseMatrix<Scalar> jacobian(const Vector<Scalar>& x)
    requires(HasJacobian<Operators, Scalar> && ...)
  {
    std::vector<Eigen::Triplet<Scalar, Index>> entries;
    for_each_piece(x, [&](auto& f, Index start, Piece& piece) {
      detail::for_each_entry<Scalar>(
          detail::checked_jacobian(f, piece.x),
          [&](Index i, Index j, Scalar value) { entries.emplace_back(start + i, start + j, value); });
    });
    Eigen::SparseMatrix<Scalar, Eigen::ColMajor, Index> whole(size(), size());
    whole.setFromTriplets(entries.begin(), entries.end());
    return whole;
  }

  void resolvent(Vector<Scalar>& x, Scalar step)
    requires(HasResolvent<Operators, Scalar> && ...)
  {
    for_each_piece(x, [&](auto& f, Index start, Piece& piece) {
      f.resolvent(piece.x, step);
      x.segment(start, piece.x.size()) = piece.x;
    });
  }

  void diagonal_resolvent(Vector<Scalar>& x, const Vector<Scalar>& steps)
    requires(HasDiagonalResolvent<Operators, Scalar> && ...)
  {
    for_each_piece(x, [&](auto& f, Index start, Piece& piece) {
      piece.other = steps.segment(start, piece.x.size());
      f.diagonal_resolvent(piece.x, piece.other);
      x.segment(start, piece.x.size()) = piece.x;
    });
  }

 private:
  /// A part's own vectors, since an operator may insist on whole ones.
  struct Piece {
    Vector<Scalar> x, other;
  };

  template <class Visit>
  void for_each_piece(const Vector<Scalar>& x, Visit&& visit) {
    auto piece = pieces_.begin();
    detail::for_each_part(parts_, [&](auto& f, Index start, Index size) {
      piece->x = x.segment(start, size);
      piece->other.resize(size);
      visit(f, start, *piece++);
    });
  }

  std::tuple<Part<Operators>...> parts_;
  std::array<Piece, sizeof...(Operators)> pieces_;
};

template <class... Given>
BlockDiagonal(Given...)
    -> BlockDiagonal<detail::ScalarOf<detail::ItemOf<Given>...>, detail::ItemOf<Given>...>;

}  // namespace splitvi
