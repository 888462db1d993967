#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>
#include <random>

#include "splitvi/core/types.hpp"

namespace splitvi::detail {

/// 64 bits that look random, for each index: the mixer of SplitMix64.
inline std::uint64_t scrambled(std::uint64_t index) {
  std::uint64_t bits = (index + 1) * 0x9E3779B97F4A7C15U;
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
  return bits ^ (bits >> 31);
}

/// A number in [0, 1) for each index, with no pattern that an operator is likely to share.
template <Real Scalar>
Scalar scatter(Index i) {
  return static_cast<Scalar>(scrambled(static_cast<std::uint64_t>(i)) >> 40) * Scalar(0x1p-24);
}

template <Real Scalar>
auto scattered(Index size) {
  return Vector<Scalar>::NullaryExpr(size, [](Index i) { return scatter<Scalar>(i); });
}

/// The same numbers plus an offset, as a vector.
template <Real Scalar>
Vector<Scalar> scattered_from(Scalar offset, Index size) {
  Vector<Scalar> values(size);
  for (Index i = 0; i < size; ++i) values(i) = scatter<Scalar>(i) + offset;
  return values;
}

/// Seeded numbers. The standard fixes the engine but not its distributions, so those are written out here,
/// and `uniform` and `below` give the same values under every standard library.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  double uniform(double low = 0, double high = 1) {
    return std::fma(high - low, static_cast<double>(engine_() >> 11) * 0x1p-53, low);
  }

  double normal() {
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return radius * std::cos(2 * std::numbers::pi * uniform());
  }

  /// An integer in [0, count).
  Index below(Index count) { return static_cast<Index>(engine_() % static_cast<std::uint64_t>(count)); }

  template <Real Scalar = double>
  Vector<Scalar> uniform_vector(Index size, double low, double high) {
    Vector<Scalar> values(size);
    for (Scalar& value : values) value = static_cast<Scalar>(uniform(low, high));
    return values;
  }

  template <Real Scalar = double>
  Vector<Scalar> normal_vector(Index size) {
    Vector<Scalar> values(size);
    for (Scalar& value : values) value = static_cast<Scalar>(normal());
    return values;
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace splitvi::detail
