// The `Evaluation` of points in two or three dimensions: each is read once, and all sums stay in registers.

/// One pack of points from row `i` of a block on.
template <Packed V, std::size_t n, Real Scalar>
SPLITVI_INLINE void load_points(const NarrowBlock<Scalar>& block, Index i, V (&b)[n]) {
  if (block.interleaved) {
    load_interleaved(block.b + i * Index{n}, b);
  } else {
    SPLITVI_UNROLL
    for (std::size_t k = 0; k < n; ++k) b[k] = load<V>(block.b + Index(k) * block.col_stride + i);
  }
}

/// Asks for as much of the later input as `rows` rows take.
template <std::size_t n, Index rows, Real Scalar>
SPLITVI_INLINE void prefetch_points(const NarrowBlock<Scalar>& block, Index i) {
  const Scalar* row = block.b + (block.interleaved ? i * Index{n} : i);
  const Index stride = block.interleaved ? rows : block.col_stride;
  SPLITVI_UNROLL
  for (Index k = 0; k < Index{n}; ++k) prefetch(row, k * stride + prefetch_distance);
}

/// The weights of one pack of points, where a pack of `float` takes two of the input's.
template <Packed V, Real Scalar>
SPLITVI_INLINE V load_weights(const NarrowBlock<Scalar>& block, Index i) {
  using Wide = Pack<Scalar>;
  if (block.a == nullptr) return broadcast<V>(1);
  prefetch(block.a + i, prefetch_distance);
  if constexpr (std::same_as<V, Wide>) {
    return load<Wide>(block.a + i);
  } else {
    return narrow(load<Wide>(block.a + i), load<Wide>(block.a + i + lanes<Wide>));
  }
}

/// The pack of a rough pass: `float`, where that doubles the lanes.
template <Real Scalar>
using RoughPack = std::conditional_t<(lanes<Pack<Scalar>> > 1), Pack<float>, Pack<Scalar>>;

/// The sums of a run, spread over lanes.
template <Packed V, std::size_t n>
struct NarrowSums {
  ScalarSums<V> scalars;
  V gradient[n], first_column[n], m_yy, m_yz, m_trace;
};

template <Packed V, std::size_t n>
SPLITVI_INLINE void add_gradient(const Term<V> term, const V (&offset)[n], NarrowSums<V, n>& sums) {
  SPLITVI_UNROLL
  for (std::size_t k = 0; k < n; ++k) sums.gradient[k] = mul_add(term.pull, offset[k], sums.gradient[k]);
}

template <Packed V, std::size_t n>
SPLITVI_INLINE void add_to_m(const Term<V> term, const V (&offset)[n], NarrowSums<V, n>& sums) {
  const V bend = term.pull * opaque(offset[0] * term.inverse_square);
  SPLITVI_UNROLL
  for (std::size_t k = 0; k < n; ++k) sums.first_column[k] = mul_add(bend, offset[k], sums.first_column[k]);
  sums.m_trace += term.pull;
  if constexpr (n == 3) {
    const V second_bend = term.pull * opaque(offset[1] * term.inverse_square);
    sums.m_yy = mul_add(second_bend, offset[1], sums.m_yy);
    sums.m_yz = mul_add(second_bend, offset[2], sums.m_yz);
  }
}

/// As `report`.
template <Packed V, std::size_t n, Real Scalar>
SPLITVI_INLINE void report_narrow(const NarrowSums<V, n>& totals, Scalar length, Scalar weight,
                                  const LaneOf<V>* pulls, const NarrowRun<Scalar>& run,
                                  EvaluationSums<Scalar>& sums) {
  const Scalar pull = weight / length;
  SPLITVI_UNROLL
  for (std::size_t k = 0; k < n; ++k) {
    sums.gradient[k] += total(totals.gradient[k]) * weight;
    sums.probe_product[k] += total(totals.first_column[k]) * pull;
  }
  if constexpr (n == 3) {
    sums.scalars[EvaluationSums<Scalar>::m_yy] += total(totals.m_yy) * pull;
    sums.scalars[EvaluationSums<Scalar>::m_yz] += total(totals.m_yz) * pull;
  }
  sums.scalars[EvaluationSums<Scalar>::m_trace] += total(totals.m_trace) * pull;
  report(totals.scalars, length, weight, pulls, run.first, run.blocks[0].count + run.blocks[1].count, sums);
}

/// For any points, weights and y.
template <std::size_t n, Real Scalar>
void evaluate_narrow(const NarrowRun<Scalar>& run, EvaluationSums<Scalar>& sums) {
  using V = Pack<Scalar>;
  const Frame<Scalar> frame = sums.frame;
  NarrowSums<V, n> totals{};
  alignas(cache_line) Scalar pulls[longest_run];
  Scalar* next_pull = pulls;
  for (const NarrowBlock<Scalar> block : run.blocks) {
    for (Index i = 0; i < block.count; i += lanes<V>, next_pull += lanes<V>) {
      const V a = load_weights<V>(block, i) * frame.weight_scale;
      const V scale = opaque(where_less(V{}, a, broadcast<V>(frame.length_scale)));
      V offset[n], square{};
      load_points(block, i, offset);
      prefetch_points<n, lanes<V>>(block, i);
      SPLITVI_UNROLL
      for (std::size_t k = 0; k < n; ++k) {
        offset[k] =
            offset_from(offset[k], broadcast<V>(frame.rounded[k]), scale, broadcast<V>(frame.remainder[k]));
        square = mul_add(offset[k], offset[k], square);
      }
      const Term<V> term = add_any_term(a, square, totals.scalars);
      store(term.pull, next_pull);
      add_gradient(term, offset, totals);
      add_to_m(term, offset, totals);
    }
  }
  report_narrow(totals, Scalar(1), Scalar(1), pulls, run, sums);
}

/// The usual case in two thirds of the instructions: y has no remainder, and the weights need no scaling.
/// It is exact where V is a pack of `Scalar`. With `RoughPack`, only y − b_i is formed in `Scalar`.
///
/// An exact pass adds nothing and returns false where a point lies at y, or a number overflows.
template <Packed V, std::size_t n, Real Scalar>
bool evaluate_quickly(const NarrowRun<Scalar>& run, EvaluationSums<Scalar>& sums) {
  using Wide = Pack<Scalar>;
  constexpr bool rough = !std::same_as<V, Wide>;
  const Scalar unit = rough ? sums.rough_unit : 1, scale = sums.frame.length_scale / unit;
  const Wide minus_scale = opaque(broadcast<Wide>(-scale));
  Wide y[n];
  SPLITVI_UNROLL
  for (std::size_t k = 0; k < n; ++k) y[k] = opaque(broadcast<Wide>(sums.frame.rounded[k] * scale));

  NarrowSums<V, n> totals{};
  alignas(cache_line) LaneOf<V> pulls[longest_run];
  LaneOf<V>* next_pull = pulls;
  // In the plane a rough M is cheap, and summing all of it often saves an exact pass.
  const Index skipped = sums.thins && !(rough && n == 2) ? (thinning - 1) * lanes<V> : 0;
  for (const NarrowBlock<Scalar> block : run.blocks) {
    for (Index i = 0; i < block.count; i += lanes<V>, next_pull += lanes<V>) {
      Wide b[n], next[n];
      load_points(block, i, b);
      if constexpr (rough) load_points(block, i + lanes<Wide>, next);
      prefetch_points<n, lanes<V>>(block, i);
      V offset[n], square = broadcast<V>(tiny<LaneOf<V>>);
      SPLITVI_UNROLL
      for (std::size_t k = 0; k < n; ++k) {
        if constexpr (rough) {
          offset[k] = narrow(mul_add(b[k], minus_scale, y[k]), mul_add(next[k], minus_scale, y[k]));
        } else {
          offset[k] = opaque(mul_add(b[k], minus_scale, y[k]));
        }
        square = mul_add(offset[k], offset[k], square);
      }
      const Term<V> term = add_term(load_weights<V>(block, i), square, totals.scalars);
      store(term.pull, next_pull);
      add_gradient(term, offset, totals);
      if ((i & skipped) == 0) [[unlikely]]
        add_to_m(term, offset, totals);
    }
  }
  if constexpr (!rough) {
    // Far above the Σ a_i/d_i² of distances near 2^256, and far below that of a point at y.
    constexpr Scalar most_decay = 1;
    const Scalar decay = total(totals.scalars.curvature_decay);
    if (!is_finite(total(totals.scalars.objective) + decay) || decay > most_decay) return false;
  }
  report_narrow(totals, unit, sums.frame.weight_scale, pulls, run, sums);
  return true;
}

/// Converts `count` numbers, which are whole packs.
template <Real Scalar>
void widen_floats(const float* from, Index count, Scalar* to) {
  using V = Pack<Scalar>;
  for (Index i = 0; i < count; i += most_lanes) {
    prefetch(from + i, count);
    SPLITVI_UNROLL
    for (Index lane = 0; lane < most_lanes; lane += lanes<V>) store(load<V>(from + i + lane), to + i + lane);
  }
}
