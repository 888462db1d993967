// A pack is one vector register, as the compiler's own vector type: it has +, −, ×, /, comparisons, ?: and
// []. A plain number is a pack of one lane, which serves `long double` and compilers without such types.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>
#include <utility>

#include "splitvi/core/detail/finite.hpp"
#include "splitvi/core/types.hpp"
#include "splitvi/simd/instruction_set.hpp"

namespace splitvi::detail::simd {

template <Real Scalar, std::size_t bytes>
struct Register {
  using Type = Scalar;
};

#ifdef __GNUC__
template <Real Scalar, std::size_t bytes>
  requires(!std::same_as<Scalar, long double>)
struct Register<Scalar, bytes> {
  using Type [[gnu::vector_size(bytes)]] = Scalar;
};
#endif

template <class V>
concept Packed = Real<V> || requires(V pack) { pack[0] + pack; };

template <Packed V>
struct Lane {
  using Type = V;
};

template <Packed V>
  requires(!Real<V>)
struct Lane<V> {
  using Type = std::remove_cvref_t<decltype(std::declval<V&>()[0])>;
};

template <Packed V>
using LaneOf = typename Lane<V>::Type;

template <Packed V>
inline constexpr Index lanes = Index{sizeof(V)} / Index{sizeof(LaneOf<V>)};

/// A multiple of the lanes of every pack.
inline constexpr Index most_lanes = 16;

inline constexpr Index cache_line = 64;

/// Asks for the memory `ahead` numbers after `from`, which need not exist.
template <Real Scalar>
SPLITVI_INLINE void prefetch([[maybe_unused]] const Scalar* from, [[maybe_unused]] Index ahead = 0) {
#ifdef __GNUC__
  const auto distance = static_cast<std::uintptr_t>(ahead) * sizeof(Scalar);
  // NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer may not be moved past its array.
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(from) + distance), 0, 2);
#endif
}

}  // namespace splitvi::detail::simd
