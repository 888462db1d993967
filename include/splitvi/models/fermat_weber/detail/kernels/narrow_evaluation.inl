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

/// The scaled weights of one pack of points, where a pack of `float` takes two of the input's.
template <Packed V, Real Scalar>
SPLITVI_INLINE V load_weights(const NarrowBlock<Scalar>& block, Index i, Scalar scale) {
  using Wide = Pack<Scalar>;
  if (block.a == nullptr) return broadcast<V>(static_cast<LaneOf<V>>(scale));
  prefetch(block.a + i, prefetch_distance);
  if constexpr (std::same_as<V, Wide>) {
    return load<Wide>(block.a + i) * scale;
  } else {
    return narrow(load<Wide>(block.a + i) * scale, load<Wide>(block.a + i + lanes<Wide>) * scale);
  }
}

/// The pack of a rough pass: `float`, where that doubles the lanes.
template <Real Scalar>
using RoughPack = std::conditional_t<(lanes<Pack<Scalar>> > 1), Pack<float>, Pack<Scalar>>;

/// Exact where V is a pack of `Scalar`. With `RoughPack`, only y − b_i is formed in `Scalar`.
template <Packed V, std::size_t n, Real Scalar>
void evaluate_narrow(const NarrowRun<Scalar>& run, EvaluationSums<Scalar>& sums) {
  using Wide = Pack<Scalar>;
  constexpr bool rough = !std::same_as<V, Wide>;
  const Scalar unit = rough ? sums.rough_unit : 1, weight_scale = sums.frame.weight_scale;
  const Wide scale = broadcast<Wide>(sums.frame.length_scale / unit);
  Wide y[n], remainder[n];
  SPLITVI_UNROLL
  for (std::size_t k = 0; k < n; ++k) {
    y[k] = broadcast<Wide>(sums.frame.rounded[k]);
    remainder[k] = broadcast<Wide>(sums.frame.remainder[k]);
  }

  ScalarSums<V> scalars{};
  V gradient[n]{}, first_column[n]{}, m_yy{}, m_yz{};
  alignas(cache_line) LaneOf<V> pulls[longest_run];
  Index done = 0;
  for (const NarrowBlock<Scalar> block : run.blocks) {
    for (Index i = 0; i < block.count; i += lanes<V>) {
      const V a = load_weights<V>(block, i, weight_scale);
      Wide b[n], next[n];
      load_points(block, i, b);
      if constexpr (rough) load_points(block, i + lanes<Wide>, next);
      prefetch_points<n, lanes<V>>(block, i);

      V offset[n], square{};
      SPLITVI_UNROLL
      for (std::size_t k = 0; k < n; ++k) {
        if constexpr (rough) {
          offset[k] = narrow(opaque(y[k] - b[k]) * scale, opaque(y[k] - next[k]) * scale);
        } else {
          offset[k] = offset_from(b[k], y[k], opaque(where_less(V{}, a, scale)), remainder[k]);
        }
        square = k == 0 ? offset[k] * offset[k] : mul_add(offset[k], offset[k], square);
      }

      const Term<V> term = add_term(a, square, scalars);
      store(term.pull, pulls + done + i);
      const V bend = term.decay * opaque(offset[0] * term.inverse);
      SPLITVI_UNROLL
      for (std::size_t k = 0; k < n; ++k) {
        gradient[k] = mul_add(term.pull, offset[k], gradient[k]);
        first_column[k] = mul_add(bend, offset[k], first_column[k]);
      }
      if constexpr (n == 3) {
        const V second_bend = term.decay * opaque(offset[1] * term.inverse);
        m_yy = mul_add(second_bend, offset[1], m_yy);
        m_yz = mul_add(second_bend, offset[2], m_yz);
      }
    }
    done += block.count;
  }

  SPLITVI_UNROLL
  for (std::size_t k = 0; k < n; ++k) {
    sums.gradient[k] += total(gradient[k]);
    sums.probe_product[k] += total(first_column[k]) / unit;
  }
  if constexpr (n == 3) {
    sums.scalars[EvaluationSums<Scalar>::m_yy] += total(m_yy) / unit;
    sums.scalars[EvaluationSums<Scalar>::m_yz] += total(m_yz) / unit;
  }
  report(scalars, unit, pulls, run.first, done, sums);
}
