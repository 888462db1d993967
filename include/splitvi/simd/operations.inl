// The operations on packs that every instruction set spells alike. Each set includes this after its own.

template <Real Scalar>
SPLITVI_INLINE Scalar mul_add(Scalar x, Scalar y, Scalar z) {
  return x * y + z;
}

template <Real Scalar>
SPLITVI_INLINE Scalar root(Scalar x) {
  return std::sqrt(x);
}

template <Real Scalar>
SPLITVI_INLINE Scalar inverse_root(Scalar x) {
  return 1 / std::sqrt(x);
}

template <Packed V>
SPLITVI_INLINE V broadcast(LaneOf<V> value) {
  return value - V{};
}

/// From numbers of the pack's own type, or from `float`.
template <Packed V, Real Element>
SPLITVI_INLINE V load(const Element* from) {
  if constexpr (Real<V>) {
    return *from;
  } else if constexpr (std::same_as<Element, LaneOf<V>>) {
    V pack;
    std::memcpy(&pack, from, sizeof pack);
    return pack;
  } else {
    return widen(from);
  }
}

/// The columns of a row-major table, one row a lane.
template <Real Scalar, std::size_t columns>
SPLITVI_INLINE void load_interleaved(const Scalar* from, Scalar (&to)[columns]) {
  std::copy_n(from, columns, to);
}

template <Packed V>
SPLITVI_INLINE void store(V pack, LaneOf<V>* to) {
  std::memcpy(to, &pack, sizeof pack);
}

template <Packed V>
SPLITVI_INLINE V lesser(V x, V y) {
  return x < y ? x : y;
}

template <Packed V>
SPLITVI_INLINE V greater(V x, V y) {
  return x > y ? x : y;
}

template <Packed V>
SPLITVI_INLINE V absolute(V x) {
  if constexpr (Real<V>) {
    return std::abs(x);
  } else {
    using Bits = decltype(x < V{});
    using Word = std::conditional_t<sizeof(LaneOf<V>) == 8, std::int64_t, std::int32_t>;
    return V(Bits(x) & std::numeric_limits<Word>::max());
  }
}

/// z where x < y, and 0 elsewhere.
template <Packed V>
SPLITVI_INLINE V where_less(V x, V y, V z) {
  return x < y ? z : V{};
}

enum class Fold { sum, maximum };

template <Fold how, Packed V>
SPLITVI_INLINE V combine(V x, V y) {
  return how == Fold::sum ? x + y : greater(x, y);
}

template <Fold how, Packed V>
SPLITVI_INLINE LaneOf<V> fold(V pack) {
  if constexpr (Real<V>) {
    return pack;
  } else if constexpr (sizeof(V) > 16) {
    return fold<how>(combine<how>(lower_half(pack), upper_half(pack)));
  } else if constexpr (lanes<V> == 2) {
    return combine<how>(pack[0], pack[1]);
  } else {
    return combine<how>(combine<how>(pack[0], pack[2]), combine<how>(pack[1], pack[3]));
  }
}

template <Packed V>
SPLITVI_INLINE LaneOf<V> total(V pack) {
  return fold<Fold::sum>(pack);
}

/// Adds the total of each pack to one of four numbers.
template <Packed V>
SPLITVI_INLINE void add_totals(const V (&packs)[4], LaneOf<V>* to) {
  SPLITVI_UNROLL
  for (Index j = 0; j < 4; ++j) to[j] += total(packs[j]);
}

template <Packed V>
SPLITVI_INLINE LaneOf<V> largest(V pack) {
  return fold<Fold::maximum>(pack);
}

template <Packed V>
SPLITVI_INLINE LaneOf<V> smallest(V pack) {
  return -largest(-pack);
}

/// Σ coefficients[k]·x^k, as two chains that run side by side.
template <Packed V, std::size_t terms>
SPLITVI_INLINE V polynomial(const std::array<LaneOf<V>, terms>& coefficients, V x) {
  const V square = x * x;
  V chains[2];
  SPLITVI_UNROLL
  for (std::size_t done = 0; done < terms; ++done) {
    const std::size_t k = terms - 1 - done;
    const V coefficient = broadcast<V>(coefficients[k]);
    chains[k % 2] = done < 2 ? coefficient : mul_add(chains[k % 2], square, coefficient);
  }
  return mul_add(chains[1], x, chains[0]);
}
