#pragma once

#include <algorithm>
#include <array>

#include "splitvi/models/fermat_weber/packets.hpp"

namespace splitvi::detail::fermat_weber {

/// One number for each of a few consecutive points, in Eigen's vector registers. Eigen's arrays would write
/// every intermediate value to memory, and do not vectorise a comparison before version 5.
template <Real Scalar>
class Lanes {
  using Ops = Packets<Scalar>;
  using Packet = typename Ops::Packet;
  static constexpr Index step = Ops::size;
  /// Enough independent chains of arithmetic to hide their latency.
  static constexpr int packets = 4;

 public:
  static constexpr Index size = packets * step;

  /// A sum of `Lanes` that takes one register. `Sum{}` is zero.
  class Sum {
   public:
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

  /// GCC would copy in halves of a register, which stalls the next load of a whole one.
  EIGEN_ALWAYS_INLINE Lanes(const Lanes& x) : p_{x.p_[0], x.p_[1], x.p_[2], x.p_[3]} {}
  EIGEN_ALWAYS_INLINE Lanes& operator=(const Lanes& x) {
    p_[0] = x.p_[0];
    p_[1] = x.p_[1];
    p_[2] = x.p_[2];
    p_[3] = x.p_[3];
    return *this;
  }

  static EIGEN_ALWAYS_INLINE Lanes load(const Scalar* from) {
    using Eigen::internal::ploadu;
    return {ploadu<Packet>(from), ploadu<Packet>(from + step), ploadu<Packet>(from + 2 * step),
            ploadu<Packet>(from + 3 * step)};
  }

  /// Up to `count` numbers that lie `stride` apart, and then zeros.
  static EIGEN_ALWAYS_INLINE Lanes load(const Scalar* from, Index stride, Index count) {
    if (stride == 1 && count >= size) [[likely]]
      return load(from);
    if (stride == 2 && count >= size) {
      return {Ops::load_even(from), Ops::load_even(from + 2 * step), Ops::load_even(from + 4 * step),
              Ops::load_even(from + 6 * step)};
    }
    if (stride == 1) {
      return {Ops::load_within(from, 0, count), Ops::load_within(from, step, count),
              Ops::load_within(from, 2 * step, count), Ops::load_within(from, 3 * step, count)};
    }
    Scalar values[size];
    Ops::gather(from, stride, std::min(count, size), values, size);
    return load(values);
  }

  /// 1 in the first `count` lanes, and 0 in the others.
  static EIGEN_ALWAYS_INLINE Lanes ones(Index count) {
    static constexpr auto ones_then_zeros = [] {
      std::array<Scalar, 2 * size> values{};
      std::fill_n(values.begin(), size, 1);
      return values;
    }();
    return count >= size ? Lanes(1) : load(ones_then_zeros.data() + size - count);
  }

  EIGEN_ALWAYS_INLINE void store(Scalar* to) const {
    Eigen::internal::pstoreu(to, p_[0]);
    Eigen::internal::pstoreu(to + step, p_[1]);
    Eigen::internal::pstoreu(to + 2 * step, p_[2]);
    Eigen::internal::pstoreu(to + 3 * step, p_[3]);
  }

  /// Stores up to `count` lanes.
  EIGEN_ALWAYS_INLINE void store(Scalar* to, Index count) const {
    if (count >= size) return store(to);
    Scalar values[size];
    store(values);
    std::copy_n(values, count, to);
  }

  EIGEN_ALWAYS_INLINE void add_to(Scalar* to, Index count) const {
    (*this + load(to, 1, count)).store(to, count);
  }

  /// Asks for the `size` numbers at `from` to be brought into the cache.
  static EIGEN_ALWAYS_INLINE void prefetch(const Scalar* from) {
    constexpr Index line = 64 / sizeof(Scalar);
    for (Index i = 0; i < size; i += line) Ops::prefetch(from + i);
  }

  EIGEN_ALWAYS_INLINE Scalar sum() const {
    Sum all{};
    all.add(*this);
    return all.total();
  }

  EIGEN_ALWAYS_INLINE bool exceeds(Scalar bound) const {
    using Eigen::internal::pmax;
    return Ops::exceeds(pmax(pmax(p_[0], p_[1]), pmax(p_[2], p_[3])), bound);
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
  SPLITVI_LANEWISE(inverse_root(const Lanes& x), Ops::inverse_root(x.p_[i]))
  /// z where x < y, and 0 elsewhere.
  SPLITVI_LANEWISE(where_less(const Lanes& x, const Lanes& y, const Lanes& z),
                   Ops::where_less(x.p_[i], y.p_[i], z.p_[i]))
#undef SPLITVI_LANEWISE

 private:
  EIGEN_ALWAYS_INLINE Lanes(const Packet& a, const Packet& b, const Packet& c, const Packet& d)
      : p_{a, b, c, d} {}

  Packet p_[packets];
};

/// Sums over points, one for each coordinate. The first few stay spread over lanes until `flush`.
template <Real Scalar>
class CoordinateSums {
 public:
  CoordinateSums(Scalar* totals, Index count) : totals_(totals), count_(std::min(count, held)) {
    for (Index k = 0; k < count_; ++k) sums_[k] = {};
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
