#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <utility>

#include "splitvi/core/detail/finite.hpp"
#include "splitvi/core/types.hpp"

namespace splitvi::detail::fermat_weber {

/// A location or a direction, for the few operations between two passes. Every formula has the form αx + βy,
/// so one loop serves them all. Eigen compiles a loop for each, which takes longer than the passes' kernels.
template <Real Scalar>
class Coordinates {
 public:
  /// αx.
  struct Term {
    const Coordinates& x;
    Scalar factor;

    Term(const Coordinates& direction, Scalar multiple = 1) : x(direction), factor(multiple) {}
    Scalar operator()(Index k) const { return factor * x(k); }
  };

  /// αx + βy.
  struct Sum {
    Term first, second;

    Scalar operator()(Index k) const { return first(k) + second(k); }

    EIGEN_DONT_INLINE Scalar norm() const {
      Scalar square = 0;
      for (Index k = 0; k < first.x.size(); ++k) square += (*this)(k) * (*this)(k);
      return std::sqrt(square);
    }
  };

  friend Term operator*(Scalar factor, const Coordinates& x) { return {x, factor}; }
  friend Term operator/(const Coordinates& x, Scalar divisor) { return {x, 1 / divisor}; }
  friend Term operator-(const Coordinates& x) { return {x, -1}; }
  friend Sum operator+(Term first, Term second) { return {first, second}; }
  friend Sum operator-(Term first, Term second) { return {first, {second.x, -second.factor}}; }

  Coordinates() = default;
  EIGEN_DONT_INLINE ~Coordinates() {}
  Coordinates(const Coordinates& other) { *this = other; }
  EIGEN_DONT_INLINE Coordinates(Coordinates&& other) noexcept : values_(std::move(other.values_)) {}
  Coordinates& operator=(Coordinates&&) noexcept = default;

  Coordinates& operator=(const Coordinates& other) {
    if (this != &other) assign(other.data(), other.size());
    return *this;
  }

  EIGEN_DONT_INLINE Coordinates& operator=(Term term) {
    resize(term.x.size());
    fill(term);
    return *this;
  }

  EIGEN_DONT_INLINE Coordinates& operator=(const Sum& sum) {
    resize(sum.first.x.size());
    fill(sum);
    return *this;
  }

  Coordinates& operator+=(Term term) { return *this = *this + term; }
  Coordinates& operator-=(Term term) { return *this = *this - term; }
  Coordinates& operator*=(Scalar factor) { return *this = factor * *this; }

  EIGEN_DONT_INLINE void assign(const Scalar* values, Index count, Scalar factor = 1) {
    resize(count);
    fill([values, factor](Index k) { return factor * values[k]; });
  }

  EIGEN_DONT_INLINE void set_zero(Index count) {
    resize(count);
    fill([](Index /*k*/) { return Scalar(0); });
  }

  EIGEN_DONT_INLINE void copy_to(Vector<Scalar>& vector) const {
    vector.resize(size());
    std::copy_n(data(), size(), vector.data());
  }

  void resize(Index count) {
    if (count != size()) reallocate(count);
  }

  Index size() const { return values_.size(); }
  const Scalar* data() const { return values_.data(); }
  Scalar operator()(Index k) const { return data()[k]; }
  Scalar& operator()(Index k) { return values_.data()[k]; }
  const Vector<Scalar>& vector() const { return values_; }
  Vector<Scalar>& vector() { return values_; }

  /// Two partial sums halve the chain of dependent additions.
  EIGEN_DONT_INLINE Scalar dot(const Coordinates& other) const {
    if (size() == 2) return (*this)(0) * other(0) + (*this)(1) * other(1);
    Scalar even = 0, odd = 0;
    Index k = 0;
    for (; k + 1 < size(); k += 2) {
      even += (*this)(k)*other(k);
      odd += (*this)(k + 1) * other(k + 1);
    }
    return k < size() ? even + odd + (*this)(k)*other(k) : even + odd;
  }

  Scalar squared_norm() const { return dot(*this); }
  EIGEN_DONT_INLINE Scalar norm() const { return std::sqrt(squared_norm()); }

  /// ‖x‖∞, or NaN if an entry is.
  EIGEN_DONT_INLINE Scalar max_norm() const {
    Scalar largest = 0;
    for (Index k = 0; k < size() && !is_nan(largest); ++k) largest = std::max(std::abs((*this)(k)), largest);
    return largest;
  }

  EIGEN_DONT_INLINE bool operator==(const Coordinates& other) const {
    return size() == other.size() && std::equal(data(), data() + size(), other.data());
  }

 private:
  /// In the plane, the set-up of a vectorised loop would cost more than the work.
  template <std::invocable<Index> Entry>
  void fill(const Entry& entry) {
    if (size() == 2) {
      (*this)(0) = entry(0);
      (*this)(1) = entry(1);
    } else {
      for (Index k = 0; k < size(); ++k) (*this)(k) = entry(k);
    }
  }

  EIGEN_DONT_INLINE void reallocate(Index count) { values_.resize(count); }

  Vector<Scalar> values_;
};

}  // namespace splitvi::detail::fermat_weber
