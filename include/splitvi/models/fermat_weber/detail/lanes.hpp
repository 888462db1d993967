#pragma once

#include <algorithm>
#include <array>

#include "splitvi/models/fermat_weber/detail/packets.hpp"

namespace splitvi::detail::fermat_weber {

// Runs a statement for each packet i. A macro, so that it is flat at every -O level.
// clang-format off
#define SPLITVI_EACH_PACKET(statement)                           \
  { constexpr Index i = 0; statement; }                          \
  if constexpr (packets > 1) { constexpr Index i = 1; statement; } \
  if constexpr (packets > 2) { constexpr Index i = 2; statement; } \
  if constexpr (packets > 3) { constexpr Index i = 3; statement; }
// clang-format on

/// Independent chains of arithmetic hide their latency. Narrow registers wait for the divider instead.
template <Real Scalar>
inline constexpr Index packets_in_a_tile = Packets<Scalar>::size >= 4 ? 4 : 2;

/// One number for each of a few consecutive points, in Eigen's vector registers. Eigen's arrays would write
/// every intermediate value to memory, and do not vectorise a comparison before version 5.
template <Real Scalar, Index packets = packets_in_a_tile<Scalar>>
class Lanes {
  using Ops = Packets<Scalar>;
  using Packet = typename Ops::Packet;
  static constexpr Index step = Ops::size;

 public:
  static constexpr Index size = packets * step;

  /// A sum of `Lanes` that takes one register. `Sum{}` is zero.
  class Sum {
   public:
    EIGEN_ALWAYS_INLINE Scalar total() const { return Eigen::internal::predux(total_); }

    EIGEN_ALWAYS_INLINE void add(const Lanes& x) {
      using Eigen::internal::padd;
      Packet all = x.p_[0];
      if constexpr (packets > 1) all = padd(all, x.p_[1]);
      if constexpr (packets > 2) all = padd(all, padd(x.p_[2], x.p_[3]));
      total_ = padd(total_, all);
    }

    EIGEN_ALWAYS_INLINE void add_product(const Lanes& x, const Lanes& y) {
      SPLITVI_EACH_PACKET(total_ = Eigen::internal::pmadd(x.p_[i], y.p_[i], total_))
    }

   private:
    Packet total_;
  };

  Lanes() = default;
  EIGEN_ALWAYS_INLINE Lanes(Scalar value) {
    const Packet all = Eigen::internal::pset1<Packet>(value);
    SPLITVI_EACH_PACKET(p_[i] = all)
  }

  /// GCC would copy in halves of a register, which stalls the next load of a whole one.
  EIGEN_ALWAYS_INLINE Lanes(const Lanes& x) { SPLITVI_EACH_PACKET(p_[i] = x.p_[i]); }
  // NOLINTNEXTLINE(bugprone-unhandled-self-assignment): a plain copy is safe.
  EIGEN_ALWAYS_INLINE Lanes& operator=(const Lanes& x) {
    SPLITVI_EACH_PACKET(p_[i] = x.p_[i])
    return *this;
  }

  static EIGEN_ALWAYS_INLINE Lanes load(const Scalar* from) {
    Lanes out;
    SPLITVI_EACH_PACKET(out.p_[i] = Eigen::internal::ploadu<Packet>(from + i * step))
    return out;
  }

  /// Up to `count` numbers that lie `stride` apart, and then zeros.
  static EIGEN_ALWAYS_INLINE Lanes load(const Scalar* from, Index stride, Index count) {
    Lanes out;
    Scalar values[size];
    if constexpr (step <= 2) {
      // A narrow register is gathered about as fast as it is loaded.
      if (count < size) [[unlikely]] {
        Ops::gather(from, stride, count, values, size);
        from = values;
        stride = 1;
      }
      SPLITVI_EACH_PACKET(out.p_[i] = Ops::load_apart(from + i * step * stride, stride))
    } else if (stride == 1 && count >= size) [[likely]] {
      out = load(from);
    } else if (stride == 2 && count >= size) {
      SPLITVI_EACH_PACKET(out.p_[i] = Ops::load_even(from + 2 * i * step))
    } else if (stride == 1) {
      SPLITVI_EACH_PACKET(out.p_[i] = Ops::load_within(from, i * step, count))
    } else {
      Ops::gather(from, stride, count, values, size);
      out = load(values);
    }
    return out;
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
    SPLITVI_EACH_PACKET(Eigen::internal::pstoreu(to + i * step, p_[i]));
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

  EIGEN_ALWAYS_INLINE bool exceeds(Scalar bound) const { return Ops::exceeds(highest(), bound); }

  EIGEN_ALWAYS_INLINE Scalar largest() const { return Eigen::internal::predux_max(highest()); }

  EIGEN_ALWAYS_INLINE Scalar smallest() const { return -(0 - *this).largest(); }

// Defines a function of `Lanes` by its value on packet i.
#define SPLITVI_LANEWISE(signature, value)     \
  friend EIGEN_ALWAYS_INLINE Lanes signature { \
    using namespace Eigen::internal;           \
    Lanes out;                                 \
    SPLITVI_EACH_PACKET(out.p_[i] = (value))   \
    return out;                                \
  }
  SPLITVI_LANEWISE(operator+(const Lanes & x, const Lanes & y), padd(x.p_[i], y.p_[i]))
  SPLITVI_LANEWISE(operator-(const Lanes & x, const Lanes & y), psub(x.p_[i], y.p_[i]))
  SPLITVI_LANEWISE(operator*(const Lanes & x, const Lanes & y), pmul(x.p_[i], y.p_[i]))
  SPLITVI_LANEWISE(operator/(const Lanes & x, const Lanes & y), pdiv(x.p_[i], y.p_[i]))
  SPLITVI_LANEWISE(mul_add(const Lanes& x, const Lanes& y, const Lanes& z), pmadd(x.p_[i], y.p_[i], z.p_[i]))
  SPLITVI_LANEWISE(lesser(const Lanes& x, const Lanes& y), pmin(x.p_[i], y.p_[i]))
  SPLITVI_LANEWISE(greater(const Lanes& x, const Lanes& y), pmax(x.p_[i], y.p_[i]))
  SPLITVI_LANEWISE(magnitude(const Lanes& x), pabs(x.p_[i]))
  SPLITVI_LANEWISE(inverse_root(const Lanes& x), Ops::inverse_root(x.p_[i]))
  /// z where x < y, and 0 elsewhere.
  SPLITVI_LANEWISE(where_less(const Lanes& x, const Lanes& y, const Lanes& z),
                   Ops::where_less(x.p_[i], y.p_[i], z.p_[i]))
#undef SPLITVI_LANEWISE

 private:
  EIGEN_ALWAYS_INLINE Packet highest() const {
    using Eigen::internal::pmax;
    Packet all = p_[0];
    if constexpr (packets > 1) all = pmax(all, p_[1]);
    if constexpr (packets > 2) all = pmax(all, pmax(p_[2], p_[3]));
    return all;
  }

  Packet p_[packets];
};

#undef SPLITVI_EACH_PACKET

/// Some coordinates of one point, for points that are stored by row.
template <Real Scalar>
using Slice = Lanes<Scalar, (Packets<Scalar>::size >= 4 ? 1 : 2)>;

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
