#pragma once

#include <tuple>
#include <utility>
#include <vector>

#include "splitvi/core/detail/storage.hpp"
#include "splitvi/core/part.hpp"

namespace splitvi {

/// f(x) = (f₁(x₁), f₂(x₂), …) over consecutive coordinates, as in
/// `BlockDiagonal{Part{f, 3}, AffineOperator{M, q}}`. A part may be a `std::vector` of parts, or a
/// `std::variant` of them. It has a call, a Jacobian or a resolvent if all its parts have one. Where some
/// have only a call and others only a resolvent, it acts as a `Sum` does.
template <Real T, std::copy_constructible... Operators>
class BlockDiagonal {
 public:
  using Scalar = T;
  using Kinds = detail::KindsIn<Operators...>;
  static constexpr bool affine = Kinds::template affine<Scalar>;
  static constexpr bool separable = Kinds::separable;
  static constexpr bool separable_backward = Kinds::template separable_backward<Scalar>;

  template <class... Given>
    requires(sizeof...(Given) == sizeof...(Operators) &&
             (std::same_as<detail::ItemOf<Given>, Operators> && ...))
  explicit BlockDiagonal(Given... operators) : parts_(detail::as_part(std::move(operators))...) {
    for_each_part([&](auto& /*f*/, Index /*start*/, Index size) {
      pieces_.push_back({Vector<Scalar>(size), Vector<Scalar>(size)});
    });
  }

  Index size() const { return detail::total_size(parts_); }

  /// Calls visit(f, start, size) for each operator in turn.
  template <class Visit>
  void for_each_part(Visit&& visit) {
    detail::for_each_part(parts_, visit);
  }

 protected:
  static constexpr bool by_calls = Kinds::template callable<Scalar>;
  static constexpr bool by_resolvents = Kinds::template with_resolvents<Scalar>;
  static constexpr bool by_both = Kinds::template operators<Scalar> && !by_calls && !by_resolvents;

 public:
  void operator()(const Vector<Scalar>& x, Vector<Scalar>& value)
    requires by_calls
  {
    call_parts(x, value);
  }

  Eigen::SparseMatrix<Scalar> jacobian(const Vector<Scalar>& x)
    requires((by_calls || by_both) && Kinds::template with_jacobians<Scalar>)
  {
    std::vector<Eigen::Triplet<Scalar>> entries;
    for_each_piece(x, [&]<class F>(F& f, Index start, Piece& piece) {
      if constexpr (HasJacobian<F, Scalar>) {
        detail::for_each_entry<Scalar>(
            detail::checked_jacobian(f, piece.x), [&](Index i, Index j, Scalar value) {
              entries.emplace_back(static_cast<int>(start + i), static_cast<int>(start + j), value);
            });
      }
    });
    Eigen::SparseMatrix<Scalar> whole(size(), size());
    whole.setFromTriplets(entries.begin(), entries.end());
    return whole;
  }

  void resolvent(Vector<Scalar>& x, Scalar step)
    requires by_resolvents
  {
    for_each_piece(x, [&](auto& f, Index start, Piece& piece) {
      f.resolvent(piece.x, step);
      x.segment(start, piece.x.size()) = piece.x;
    });
  }

  void diagonal_resolvent(Vector<Scalar>& x, const Vector<Scalar>& steps)
    requires(Kinds::template with_diagonal_resolvents<Scalar>)
  {
    for_each_piece(x, [&](auto& f, Index start, Piece& piece) {
      f.diagonal_resolvent(piece.x, piece.other = steps.segment(start, piece.x.size()));
      x.segment(start, piece.x.size()) = piece.x;
    });
  }

  void forward(const Vector<Scalar>& x, Vector<Scalar>& value)
    requires by_both
  {
    call_parts(x, value);
  }

  void backward(Vector<Scalar>& x, const Vector<Scalar>& steps)
    requires by_both
  {
    for_each_piece(x, [&]<class F>(F& f, Index start, Piece& piece) {
      piece.other = steps.segment(start, piece.x.size());
      if constexpr (detail::Composite<F, Scalar>) f.backward(piece.x, piece.other);
      if constexpr (detail::SetValued<F, Scalar>) detail::resolve(f, piece.x, piece.other);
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
    for_each_part([&](auto& f, Index start, Index size) {
      piece->x = x.segment(start, size);
      visit(f, start, *piece++);
    });
  }

  void call_parts(const Vector<Scalar>& x, Vector<Scalar>& value) {
    for_each_piece(x, [&]<class F>(F& f, Index start, Piece& piece) {
      if constexpr (detail::Composite<F, Scalar>) {
        f.forward(piece.x, piece.other);
      } else if constexpr (CallableOperator<F, Scalar>) {
        detail::evaluate(f, piece.x, piece.other);
      } else {
        piece.other.setZero();
      }
      value.segment(start, piece.x.size()) = piece.other;
    });
  }

  std::tuple<Part<Operators>...> parts_;
  std::vector<Piece> pieces_;
};

template <class... Given>
BlockDiagonal(Given...)
    -> BlockDiagonal<typename detail::KindsIn<detail::ItemOf<Given>...>::Scalar, detail::ItemOf<Given>...>;

}  // namespace splitvi
