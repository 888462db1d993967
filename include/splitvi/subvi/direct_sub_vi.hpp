#pragma once

#include "splitvi/subvi/detail/newton_system.hpp"

namespace splitvi {
namespace detail {

template <Real Scalar, bool MayBeSparse>
class DirectSolver {
 public:
  static constexpr std::string_view name = "direct";

  explicit DirectSolver(bool exact) : exact_(exact) {}

  /// x ← x − (M + Q)⁻¹F(x). A second round is iterative refinement.
  template <AnySubVi Sub>
  bool solve(const Sub& sub_vi, Vector<Scalar>& x) {
    if (system_.needs_jacobian(sub_vi)) system_.linearise(sub_vi, x);
    system_.update_steps(sub_vi, x);
    error_.resize(x.size());
    sub_vi.evaluate(x, error_);
    for (int round = 0; round < most_rounds; ++round) {
      const Scalar before = system_.norm(error_);
      if (!system_.solve(sub_vi, x, x, error_, change_)) return false;
      x -= change_;
      sub_vi.evaluate(x, error_);
      if ((!exact_ && sub_vi.accepts(x, error_)) || system_.is_rounding(sub_vi, x, error_)) return true;
      if (!(system_.norm(error_) < before / 2))
        return system_.is_rounding(sub_vi, x, error_, stalled_rounding<Scalar>);
    }
    return false;
  }

 private:
  /// Each round at least halves the error, and one or two are usual.
  static constexpr int most_rounds = 20;

  bool exact_;
  NewtonSystem<Scalar, MayBeSparse> system_;
  Vector<Scalar> error_, change_;
};

template <class Sub>
concept LinearSubVi = Affine<typename Sub::OperatorType, typename Sub::Scalar> && Sub::Oracle::unconstrained;

}  // namespace detail

/// Solves (M + Q)x = v − q for f(x) = Mx + q on the whole space. M is dense or sparse, symmetric or not. It
/// factorises again only when Q changes.
struct DirectSubVi {
  /// Refine to rounding, whatever accuracy is asked for.
  bool exact = false;

  template <AnySubVi Sub>
  auto prepare(Index /*size*/) const {
    static_assert(
        detail::LinearSubVi<Sub>,
        "splitvi: DirectSubVi needs an affine operator on the WholeSpace; NewtonSubVi takes any set");
    return detail::DirectSolver<typename Sub::Scalar, detail::SparseSubVi<Sub>>(exact);
  }
};

}  // namespace splitvi
