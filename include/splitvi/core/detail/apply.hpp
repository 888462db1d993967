// One spelling for each of the forms that the concepts allow.
#pragma once

#include <cmath>
#include <optional>

#include "splitvi/core/detail/kernels.hpp"
#include "splitvi/core/detail/storage.hpp"

namespace splitvi::detail {

template <Dense V, Dense Value>
void assign_checked(std::string_view name, V& target, const Value& value) {
  require_size(name, value.size(), target.size());
  target = value.matrix();
}

/// value = f(x). `value` has the size of x.
template <Real Scalar, CallableOperator<Scalar> F>
void evaluate(F& f, const Vector<Scalar>& x, Vector<Scalar>& value,
              std::string_view name = "the operator's value") {
  if constexpr (Fills<F, Vector<Scalar>>) {
    f(x, value);
    const Index size = value.size();
    value.resize(x.size());
    require_size(name, size, x.size());
  } else {
    assign_checked(name, value, f(x));
  }
}

/// x = (I + diag(steps)·g)⁻¹x. A g with no diagonal resolvent takes the first step for all.
template <Real Scalar, HasResolvent<Scalar> G>
void resolve(G& g, Vector<Scalar>& x, const Vector<Scalar>& steps) {
  if constexpr (SeparableResolvent<G, Scalar>) {
    g.diagonal_resolvent(x, steps);
  } else if (x.size() > 0) {
    g.resolvent(x, steps(0));
  }
  require_size("the resolvent's value", x.size(), steps.size());
}

/// f'(x) as a plain matrix, or as the reference that the operator gave.
template <Real Scalar, HasJacobian<Scalar> F>
decltype(auto) checked_jacobian(F& f, const Vector<Scalar>& x) {
  const auto require_square = [&](const auto& jacobian) {
    if (jacobian.rows() == x.size() && jacobian.cols() == x.size()) return;
    reject("the Jacobian is ", jacobian.rows(), " by ", jacobian.cols(), ", but must be ", x.size(), " by ",
           x.size());
  };
  if constexpr (std::is_lvalue_reference_v<decltype(f.jacobian(x))>) {
    const auto& jacobian = f.jacobian(x);
    require_square(jacobian);
    return jacobian;
  } else {
    auto jacobian = store(f.jacobian(x));
    require_square(jacobian);
    return jacobian;
  }
}

/// x = P[x], for a vector or a segment of one.
template <Dense V, Set<typename V::Scalar> S>
void project(S& set, V& x) {
  using Plain = Vector<typename V::Scalar>;
  const auto run = [&](const auto& call) {
    if constexpr (std::is_void_v<decltype(call())>) {
      const Index size = x.size();
      call();
      require_size("the projection", x.size(), size);
    } else {
      assign_checked("the projection", x, call().eval());
    }
  };
  if constexpr (ProjectsByMember<S, V>) {
    run([&]() -> decltype(auto) { return set.project(x); });
  } else if constexpr (std::same_as<V, Plain>) {
    run([&]() -> decltype(auto) { return set(x); });
  } else {
    Plain copy = x;
    project(set, copy);
    x = copy;
  }
}

/// out += Mx. For a sparse M stored by rows, Eigen's own product would start threads that nobody asked for.
template <Real Scalar, EigenMatrix M>
void add_product(const M& matrix, const Vector<Scalar>& x, Vector<Scalar>& out) {
  if constexpr (Sparse<M> && M::IsRowMajor) {
    for (Index i = 0; i < matrix.rows(); ++i) {
      Scalar sum = 0;
      for (Eigen::InnerIterator<M> entry(matrix, i); entry; ++entry) sum += entry.value() * x(entry.index());
      out(i) += sum;
    }
  } else {
    out.noalias() += matrix * x;
  }
}

/// out = Ax.
template <Real Scalar, LinearMap<Scalar> A>
void multiply(const A& map, const Vector<Scalar>& x, Vector<Scalar>& out) {
  if constexpr (EigenMatrix<A>) {
    out.setZero(map.rows());
    add_product(map, x, out);
  } else {
    map.apply(x, out);
    require_size("the map's product", out.size(), map.rows());
  }
}

/// out = Aᵀv.
template <Real Scalar, LinearMap<Scalar> A>
void multiply_transpose(const A& map, const Vector<Scalar>& v, Vector<Scalar>& out) {
  if constexpr (EigenMatrix<A>) {
    out.setZero(map.cols());
    add_product(map.transpose(), v, out);
  } else {
    map.apply_transpose(v, out);
    require_size("the map's transposed product", out.size(), map.cols());
  }
}

/// Calls visit(row, column, value) for each nonzero of a dense matrix, and each stored entry of another map.
template <Real Scalar, HasEntries<Scalar> A, std::invocable<Index, Index, Scalar> Visit>
void for_each_entry(const A& map, Visit&& visit) {
  if constexpr (Sparse<A>) {
    for (Index outer = 0; outer < map.outerSize(); ++outer) {
      for (Eigen::InnerIterator<A> entry(map, outer); entry; ++entry)
        visit(entry.row(), entry.col(), entry.value());
    }
  } else if constexpr (Dense<A>) {
    for (Index j = 0; j < map.cols(); ++j) {
      for (Index i = 0; i < map.rows(); ++i) {
        if (map(i, j) != 0) visit(i, j, map(i, j));
      }
    }
  } else {
    map.for_each_entry([&](Index i, Index j, auto value) { visit(i, j, static_cast<Scalar>(value)); });
  }
}

template <Real Scalar, HasEntries<Scalar> A>
void require_finite_entries(std::string_view name, const A& map) {
  for_each_entry<Scalar>(map, [&](Index i, Index j, Scalar value) {
    if (!is_finite(value)) reject(name, "(", i, ", ", j, ") is ", value, ", but must be finite");
  });
}

/// Calls visit(start, size) for each run of coordinates that the projection mixes.
template <class X, std::invocable<Index, Index> Visit>
void for_each_factor(const X& set, Index start, Index size, const Visit& visit) {
  if constexpr (Separable<X>) {
    for (Index j = start; j < start + size; ++j) visit(j, 1);
  } else if constexpr (requires { X::product; }) {
    set.for_each_part([&](const auto& part, Index offset, Index count) {
      for_each_factor(part, start + offset, count, visit);
    });
  } else {
    visit(start, size);
  }
}

template <class Part>
std::optional<Index> size_of(const Part& part) {
  if constexpr (Sized<Part>) {
    return static_cast<Index>(part.size());
  } else {
    return std::nullopt;
  }
}

}  // namespace splitvi::detail
