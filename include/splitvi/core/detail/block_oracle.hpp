#pragma once

#include <utility>

#include "splitvi/core/detail/bounds.hpp"
#include "splitvi/core/problem.hpp"

namespace splitvi::detail {

/// A block as a solver uses it. It counts the operator's calls and remembers the latest f(x), so that a
/// sub-VI and the check that follows it share one call.
template <AnyBlock B, Real T>
class BlockOracle {
 public:
  using Scalar = T;
  using OperatorType = typename B::OperatorType;
  using SetType = typename B::SetType;
  using MapType = typename B::MapType;

  /// For f + g, the operator that is called is f, and g joins the set in `backward`.
  static constexpr bool composite = Composite<OperatorType, Scalar>;
  static constexpr bool callable = CallableOperator<OperatorType, Scalar> || composite;
  static constexpr bool zero = requires { requires OperatorType::zero; };
  static constexpr bool unconstrained = Unconstrained<SetType> && !composite;
  static constexpr bool resolves_on_set = resolves_on<OperatorType, SetType, Scalar>(false);

  explicit BlockOracle(B block)
      : block_(std::move(block)),
        bounds_(size(), Separable<SetType> || unconstrained,
                [&](Vector<Scalar>& x) { detail::project(block_.set, x); }),
        at_(size()),
        force_(size()),
        unprojected_(size()) {
    if (composite && !separates_backward<OperatorType, Scalar>()) bounds_.rule_out_box();
  }

  Index size() const { return block_.size(); }
  OperatorType& f() { return block_.f; }
  SetType& set() { return block_.set; }
  const MapType& map() const { return block_.map; }

  Bounds<Scalar>& bounds() { return bounds_; }
  const Bounds<Scalar>& bounds() const { return bounds_; }

  void project(Vector<Scalar>& x) {
    const bool confirms = !Separable<SetType> && !unconstrained && bounds_.is_box();
    if (confirms) unprojected_ = x;
    detail::project(block_.set, x);
    if (confirms) bounds_.confirm(unprojected_, x);
  }

  /// The step that follows z = x − diag(steps)·F(x): the projection, after the resolvent of a composite's g.
  /// The steps differ only on a box.
  void backward(Vector<Scalar>& z, [[maybe_unused]] const Dense auto& steps) {
    if constexpr (composite) block_.f.backward(z, steps_ = steps);
    project(z);
  }

  /// f(x), leaving the remembered value alone.
  void evaluate(const Vector<Scalar>& x, Vector<Scalar>& value)
    requires callable
  {
    if constexpr (!zero) ++calls_;
    if constexpr (composite) {
      block_.f.forward(x, value);
    } else {
      detail::evaluate(block_.f, x, value);
    }
  }

  /// f(x), or null for a set-valued operator whose resolvent did not just return x.
  const Vector<Scalar>* force(const Vector<Scalar>& x) {
    if (known_ && same(at_, x)) return &force_;
    if constexpr (callable) {
      known_ = false;
      evaluate(x, force_);
      at_ = x;
      known_ = true;
      return &force_;
    } else {
      return nullptr;
    }
  }

  /// A price or a logarithm is often infinite on a bound. Such a start moves inward, by one at most.
  void leave_singularity(Vector<Scalar>& x) {
    const Vector<Scalar>* value = force(x);
    if (value == nullptr || all_finite(*value)) return;
    Vector<Scalar> inside = x;
    for (Index j = 0; j < x.size(); ++j) {
      if (is_finite((*value)(j))) continue;
      inside(j) += bounds_.inward(j, x(j), std::min(Scalar(1), bounds_.width(j) / 2));
    }
    if (!bounds_.is_box()) inside.setOnes();
    project(inside);
    const Vector<Scalar> singular = *value;
    if (all_finite(*force(inside))) bounds_.find_poles(x, singular, inside);
    x = inside;
  }

  /// A bound on the rounding error of the remembered force.
  Scalar force_error() const { return force_error_; }

  /// x = (I + step·f)⁻¹x, on the set where `resolves_on_set`. The step is a scalar or a vector.
  template <class Step>
  void try_resolvent(Vector<Scalar>& x, const Step& step) {
    if constexpr (!zero) ++calls_;
    if constexpr (Real<Step>) {
      block_.f.resolvent(x, step);
    } else {
      block_.f.diagonal_resolvent(x, step);
    }
    require_size("the resolvent's value", x.size(), size());
    if constexpr (resolves_on_set) project(x);
  }

  /// The same, remembering (x before − x after)/step as the element of a set-valued f(x).
  template <class Step>
  void resolvent(Vector<Scalar>& x, const Step& step) {
    if constexpr (callable) {
      try_resolvent(x, step);
    } else {
      known_ = false;
      force_ = x;
      try_resolvent(x, step);
      if constexpr (Real<Step>) {
        force_ -= x;
        force_ /= step;
        force_error_ = epsilon<Scalar> * max_norm(x) / step;
      } else {
        force_ -= x;
        force_ = force_.cwiseQuotient(step);
        force_error_ = epsilon<Scalar> * max_norm(x.cwiseQuotient(step));
      }
      at_ = x;
      known_ = true;
    }
  }

  Index calls() const { return calls_; }

  /// Starts a run. A callable may have been changed through a captured reference, so it is asked afresh.
  void begin() {
    calls_ = 0;
    if constexpr (callable) known_ = false;
  }

 private:
  B block_;
  Bounds<Scalar> bounds_;
  Vector<Scalar> at_, force_, unprojected_, steps_;
  Scalar force_error_ = 0;
  Index calls_ = 0;
  bool known_ = false;
};

template <class T>
inline constexpr bool is_oracle = false;

template <class B, class Scalar>
inline constexpr bool is_oracle<BlockOracle<B, Scalar>> = true;

template <class T>
concept AnyOracle = is_oracle<T>;

/// The oracles of both blocks of a problem, and its right-hand side.
template <AnyProblem P>
struct ProblemOracle {
  using Scalar = typename P::Scalar;
  using XOracle = BlockOracle<typename P::XBlockType, Scalar>;
  using YOracle = BlockOracle<typename P::YBlockType, Scalar>;

  explicit ProblemOracle(P problem)
      : x(std::move(problem.x_block())), y(std::move(problem.y_block())), b(problem.b()), image_(b.size()) {}

  /// c = Ax + By − b.
  void coupling(const Vector<Scalar>& at_x, const Vector<Scalar>& at_y, Vector<Scalar>& c) {
    multiply(x.map(), at_x, c);
    multiply(y.map(), at_y, image_);
    for (Index i = 0; i < c.size(); ++i) c(i) += image_(i) - b(i);
  }

  XOracle x;
  YOracle y;
  Vector<Scalar> b;

 private:
  Vector<Scalar> image_;
};

}  // namespace splitvi::detail
