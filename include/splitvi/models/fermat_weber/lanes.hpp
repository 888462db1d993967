#pragma once

#include <algorithm>

#include "splitvi/core/types.hpp"

namespace splitvi::detail::fermat_weber {

/// One number for each of a few consecutive points, in Eigen's vector registers. Eigen's arrays would write
/// every intermediate value to memory, and do not vectorise a comparison before version 5.
template <Real Scalar>
class Lanes {
  using Packet = typename Eigen::internal::packet_traits<Scalar>::type;
  static constexpr int packet_size = Eigen::internal::packet_traits<Scalar>::size;
  /// Enough independent chains of arithmetic to hide their latency.
  static constexpr int packets = 4;

 public:
  static constexpr Index size = Index{packets} * packet_size;

  /// A sum of `Lanes` that takes one register.
  class Sum {
   public:
    EIGEN_ALWAYS_INLINE void clear() { total_ = Eigen::internal::pset1<Packet>(0); }
    EIGEN_ALWAYS_INLINE Scalar total() const { return Eigen::internal::predux(total_); }

    EIGEN_ALWAYS_INLINE void add(const Lanes& x) {
      using Eigen::internal::padd;
      total_ = padd(total_, padd(padd(x.p_[0], x.p_[1]), padd(x.p_[2], x.p_[3])));
    }

    EIGEN_ALWAYS_INLINE void add_product(const Lanes& x, const Lanes& y) {
      using Eigen::internal::pmadd;
      total_ = pmadd(x.p_[1], y.p_[1], pmadd(x.p_[0], y.p_[0], total_));
      total_ = pmadd(x.p_[3], y.p_[3], pmadd(x.p_[2], y.p_[2], total_));
    }

   private:
    Packet total_;
  };

  Lanes() = default;
  EIGEN_ALWAYS_INLINE Lanes(Scalar value) {
    p_[0] = p_[1] = p_[2] = p_[3] = Eigen::internal::pset1<Packet>(value);
  }

  static EIGEN_ALWAYS_INLINE Lanes load(const Scalar* from) {
    using Eigen::internal::ploadu;
    constexpr Index step = packet_size;
    return {ploadu<Packet>(from), ploadu<Packet>(from + step), ploadu<Packet>(from + 2 * step),
            ploadu<Packet>(from + 3 * step)};
  }

  /// Up to `count` numbers that lie `stride` apart, and then zeros.
  static EIGEN_ALWAYS_INLINE Lanes load(const Scalar* from, Index stride, Index count) {
    Scalar buffer[size];
    if (stride != 1 || count < size) {
      gather(from, stride, count, buffer);
      from = buffer;
    }
    return load(from);
  }

  /// 1 in the first `count` lanes, and 0 in the others.
  static EIGEN_ALWAYS_INLINE Lanes ones(Index count) {
    constexpr Scalar one = 1;
    return count >= size ? Lanes(1) : load(&one, 0, count);
  }

  EIGEN_ALWAYS_INLINE void store(Scalar* to) const {
    constexpr Index step = packet_size;
    Eigen::internal::pstoreu(to, p_[0]);
    Eigen::internal::pstoreu(to + step, p_[1]);
    Eigen::internal::pstoreu(to + 2 * step, p_[2]);
    Eigen::internal::pstoreu(to + 3 * step, p_[3]);
  }

  /// Asks for the `size` numbers at `from` to be brought into the cache.
  static EIGEN_ALWAYS_INLINE void prefetch(const Scalar* from) {
    constexpr Index line = 64 / sizeof(Scalar);
    for (Index i = 0; i < size; i += line) Eigen::internal::prefetch(from + i);
  }

  EIGEN_ALWAYS_INLINE Scalar sum() const {
    Sum all;
    all.clear();
    all.add(*this);
    return all.total();
  }

  EIGEN_ALWAYS_INLINE Scalar largest() const {
    using Eigen::internal::pmax;
    return Eigen::internal::predux_max(pmax(pmax(p_[0], p_[1]), pmax(p_[2], p_[3])));
  }

  EIGEN_ALWAYS_INLINE Scalar smallest() const {
    using Eigen::internal::pmin;
    return Eigen::internal::predux_min(pmin(pmin(p_[0], p_[1]), pmin(p_[2], p_[3])));
  }

// Defines a function of `Lanes` by its value on packet i. A macro, so that it is flat at every -O level.
#define SPLITVI_LANEWISE(signature, value)     \
  friend EIGEN_ALWAYS_INLINE Lanes signature { \
    using namespace Eigen::internal;           \
    Lanes out;                                 \
    {                                          \
      constexpr int i = 0;                     \
      out.p_[i] = value;                       \
    }                                          \
    {                                          \
      constexpr int i = 1;                     \
      out.p_[i] = value;                       \
    }                                          \
    {                                          \
      constexpr int i = 2;                     \
      out.p_[i] = value;                       \
    }                                          \
    {                                          \
      constexpr int i = 3;                     \
      out.p_[i] = value;                       \
    }                                          \
    return out;                                \
  }
  SPLITVI_LANEWISE(operator+(const Lanes& x, const Lanes& y), padd(x.p_[i], y.p_[i]))
  SPLITVI_LANEWISE(operator-(const Lanes& x, const Lanes& y), psub(x.p_[i], y.p_[i]))
  SPLITVI_LANEWISE(operator*(const Lanes& x, const Lanes& y), pmul(x.p_[i], y.p_[i]))
  SPLITVI_LANEWISE(operator/(const Lanes& x, const Lanes& y), pdiv(x.p_[i], y.p_[i]))
  SPLITVI_LANEWISE(mul_add(const Lanes& x, const Lanes& y, const Lanes& z), pmadd(x.p_[i], y.p_[i], z.p_[i]))
  SPLITVI_LANEWISE(lesser(const Lanes& x, const Lanes& y), pmin(x.p_[i], y.p_[i]))
  SPLITVI_LANEWISE(greater(const Lanes& x, const Lanes& y), pmax(x.p_[i], y.p_[i]))
  SPLITVI_LANEWISE(magnitude(const Lanes& x), pabs(x.p_[i]))
  SPLITVI_LANEWISE(root(const Lanes& x), psqrt(x.p_[i]))
  SPLITVI_LANEWISE(inverse_root(const Lanes& x), prsqrt(x.p_[i]))
  /// z where x < y, and 0 elsewhere.
  SPLITVI_LANEWISE(where_less(const Lanes& x, const Lanes& y, const Lanes& z),
                   masked(x.p_[i], y.p_[i], z.p_[i]))
#undef SPLITVI_LANEWISE

 private:
  EIGEN_ALWAYS_INLINE Lanes(const Packet& a, const Packet& b, const Packet& c, const Packet& d)
      : p_{a, b, c, d} {}

  static EIGEN_ALWAYS_INLINE Packet masked(const Packet& x, const Packet& y, const Packet& z) {
    if constexpr (packet_size == 1) {
      return x < y ? z : 0;
    } else {
      return Eigen::internal::pand(Eigen::internal::pcmp_lt(x, y), z);
    }
  }

  static void gather(const Scalar* from, Index stride, Index count, Scalar* to) {
    using namespace Eigen::internal;
    Lanes(0).store(to);
    const Index end = std::min(count, size);
    Index i = 0;
    for (; i + packet_size <= end; i += packet_size) {
      pstoreu(to + i,
              stride == 1 ? ploadu<Packet>(from + i) : pgather<Scalar, Packet>(from + i * stride, stride));
    }
    for (; i < end; ++i) to[i] = from[i * stride];
  }

  Packet p_[packets];
};

/// Sums over points, one for each coordinate. The first few stay spread over lanes until `flush`.
template <Real Scalar>
class CoordinateSums {
 public:
  CoordinateSums(Scalar* totals, Index count) : totals_(totals), count_(std::min(count, held)) {
    for (Index k = 0; k < count_; ++k) sums_[k].clear();
  }

  EIGEN_ALWAYS_INLINE void add_product(Index k, const Lanes<Scalar>& x, const Lanes<Scalar>& y) {
    if (k < held) {
      sums_[k].add_product(x, y);
    } else {
      totals_[k] += (x * y).sum();
    }
  }

  void flush() {
    for (Index k = 0; k < count_; ++k) totals_[k] += sums_[k].total();
  }

 private:
  static constexpr Index held = 32;

  Scalar* totals_;
  Index count_;
  typename Lanes<Scalar>::Sum sums_[held];
};

}  // namespace splitvi::detail::fermat_weber
