// Writes a `Problem` as a `ConicForm`, where its types allow that. Each `lower` takes the coordinates from
// `start` on.
#pragma once

#include "splitvi/core/detail/block_oracle.hpp"
#include "splitvi/operators/block_diagonal.hpp"
#include "splitvi/operators/one_norm.hpp"
#include "splitvi/operators/sum.hpp"
#include "splitvi/operators/sum_of_norms.hpp"
#include "splitvi/sets/friction_cone.hpp"
#include "splitvi/sets/half_space.hpp"
#include "splitvi/sets/simplex.hpp"
#include "splitvi/solvers/detail/barrier/conic_form.hpp"

namespace splitvi::detail {

template <class T, class Scalar>
concept IsCone = std::same_as<T, SecondOrderCone> || std::same_as<T, FrictionCone<Scalar>>;

template <class T, class Scalar>
concept IsNorm = std::same_as<T, OneNorm> || std::same_as<T, SumOfNorms<Scalar>>;

template <class T>
concept HasParts = requires { typename T::Kinds; };

template <class T>
concept IsSum = requires(T& sum) { sum.second(); };

template <class X, class Scalar>
constexpr bool is_conic_set() {
  if constexpr (HasParts<X>) {
    return []<class... Parts>(Kinds<Parts...>) {
      return (is_conic_set<Parts, Scalar>() && ...);
    }(typename X::Kinds{});
  }
  return Separable<X> || IsCone<X, Scalar> || std::same_as<X, Simplex> || std::same_as<X, HalfSpace<Scalar>>;
}

template <class F, class Scalar>
constexpr bool is_conic_operator() {
  if constexpr (HasParts<F>) {
    return []<class... Parts>(Kinds<Parts...>) {
      return (is_conic_operator<Parts, Scalar>() && ...);
    }(typename F::Kinds{});
  } else if constexpr (IsSum<F>) {
    return is_conic_operator<std::remove_reference_t<decltype(std::declval<F&>().first())>, Scalar>() &&
           is_conic_operator<std::remove_reference_t<decltype(std::declval<F&>().second())>, Scalar>();
  } else {
    return requires { requires F::zero; } || Affine<F, Scalar> || IsNorm<F, Scalar>;
  }
}

template <class S>
concept ConicOracle = is_conic_operator<typename S::OperatorType, typename S::Scalar>() &&
                      is_conic_set<typename S::SetType, typename S::Scalar>() &&
                      HasEntries<typename S::MapType, typename S::Scalar>;

/// A linear system needs no barrier.
template <class P>
concept ConicProblem =
    ConicOracle<typename ProblemOracle<P>::XOracle> && ConicOracle<typename ProblemOracle<P>::YOracle> &&
    !(ProblemOracle<P>::XOracle::unconstrained && ProblemOracle<P>::XOracle::callable &&
      ProblemOracle<P>::YOracle::unconstrained && ProblemOracle<P>::YOracle::callable);

/// A separable set shows its bounds when it projects the largest numbers.
template <Real Scalar, Separable X>
void lower_box(X& set, Index start, Index size, ConicForm<Scalar>& form) {
  const Scalar none = ConicForm<Scalar>::no_bound;
  Vector<Scalar> lower = Vector<Scalar>::Constant(size, -none), upper = Vector<Scalar>::Constant(size, none);
  project(set, lower);
  project(set, upper);
  for (Index j = 0; j < size; ++j) {
    if (lower(j) > -none || upper(j) < none) form.add_bounds(start + j, lower(j), upper(j));
  }
}

template <Real Scalar, class X>
void lower_set(X& set, Index start, Index size, ConicForm<Scalar>& form) {
  using Kind = std::remove_const_t<X>;
  const Scalar none = ConicForm<Scalar>::no_bound;
  if constexpr (Separable<X>) {
    lower_box(set, start, size, form);
  } else if constexpr (HasParts<X>) {
    set.for_each_part(
        [&](auto& part, Index offset, Index count) { lower_set(part, start + offset, count, form); });
  } else if constexpr (std::same_as<Kind, SecondOrderCone>) {
    form.add_cone(start, 1, start + 1, size - 1);
  } else if constexpr (std::same_as<Kind, FrictionCone<Scalar>>) {
    form.add_cone(start, set.mu(), start + 1, size - 1);
  } else if constexpr (std::same_as<Kind, Simplex>) {
    const auto total = static_cast<Scalar>(set.total());
    const Index row = form.add_row(total, total);
    for (Index j = start; j < start + size; ++j) {
      form.add_to_A(row, j, 1);
      form.add_bounds(j, 0, none);
    }
  } else {
    const Index row = form.add_row(-none, set.offset());
    for (Index j = 0; j < size; ++j) form.add_to_A(row, start + j, set.normal()(j));
  }
}

/// The cost a‖x‖ is the cost a·t of a new variable with ‖x‖ ≤ t.
template <Real Scalar>
void lower_norm(Scalar weight, Index start, Index size, ConicForm<Scalar>& form) {
  if (weight > 0) form.add_cone(form.add_variable(weight), 1, start, size);
}

template <Real Scalar, class F>
void lower_operator(F& f, Index start, Index size, ConicForm<Scalar>& form) {
  if constexpr (HasParts<F>) {
    f.for_each_part(
        [&](auto& part, Index offset, Index count) { lower_operator(part, start + offset, count, form); });
  } else if constexpr (IsSum<F>) {
    lower_operator(f.first(), start, size, form);
    lower_operator(f.second(), start, size, form);
  } else if constexpr (std::same_as<F, OneNorm>) {
    for (Index j = start; j < start + size; ++j) lower_norm(static_cast<Scalar>(f.weight()), j, 1, form);
  } else if constexpr (std::same_as<F, SumOfNorms<Scalar>>) {
    for (Index i = 0; i < f.weights().size(); ++i)
      lower_norm(f.weights()(i), start + i * f.group_size(), f.group_size(), form);
  } else if constexpr (!requires { requires F::zero; }) {
    const Vector<Scalar> origin = Vector<Scalar>::Zero(size);
    Vector<Scalar> q(size);
    evaluate(f, origin, q);
    for (Index j = 0; j < size; ++j) form.add_to_q(start + j, q(j));
    for_each_entry<Scalar>(checked_jacobian(f, origin), [&](Index i, Index j, Scalar value) {
      form.add_to_M(start + i, start + j, value);
    });
  }
}

/// The entries that an operator adds to M, at most.
template <Real Scalar, class F>
Index count_entries(F& f, Index size) {
  Index entries = 0;
  if constexpr (HasParts<F>) {
    f.for_each_part(
        [&](auto& part, Index /*start*/, Index count) { entries += count_entries<Scalar>(part, count); });
  } else if constexpr (IsSum<F>) {
    entries = count_entries<Scalar>(f.first(), size) + count_entries<Scalar>(f.second(), size);
  } else if constexpr (Affine<F, Scalar>) {
    const Vector<Scalar> origin = Vector<Scalar>::Zero(size);
    for_each_entry<Scalar>(checked_jacobian(f, origin),
                           [&](Index /*i*/, Index /*j*/, Scalar /*value*/) { ++entries; });
  }
  return entries;
}

/// The first variables are x and y, and the first rows are Ax + By = b.
template <ConicProblem P>
ConicForm<typename P::Scalar> lower(ProblemOracle<P>& oracles) {
  using Scalar = typename P::Scalar;
  ConicForm<Scalar> form;
  for (Index j = 0; j < oracles.x.size() + oracles.y.size(); ++j) form.add_variable();
  for (const Scalar b : oracles.b) form.add_row(b, b);
  const auto lower_block = [&](auto& oracle, Index start) {
    for_each_entry<Scalar>(oracle.map(),
                           [&](Index i, Index j, Scalar value) { form.add_to_A(i, start + j, value); });
    lower_operator(oracle.f(), start, oracle.size(), form);
    lower_set(oracle.set(), start, oracle.size(), form);
  };
  lower_block(oracles.x, 0);
  lower_block(oracles.y, oracles.x.size());
  return form;
}

}  // namespace splitvi::detail
