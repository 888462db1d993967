// The `Evaluation` of points of many coordinates. A run is read twice: for d_i² and vᵀ(y − b_i), and then,
// from the cache, for g and Mv.

/// One number for each row of a run.
template <Real Scalar>
struct alignas(cache_line) WideTerms {
  Scalar square[longest_wide_run], along[longest_wide_run];  ///< d_i² and vᵀ(y − b_i).
  Scalar pull[longest_wide_run], bend[longest_wide_run];     ///< What multiplies y − b_i in g and in Mv.
};

template <Real Scalar>
SPLITVI_INLINE void clear_terms(Index count, WideTerms<Scalar>& terms) {
  using V = Pack<Scalar>;
  for (Index i = 0; i < padded(count); i += lanes<V>) {
    store(V{}, terms.square + i);
    store(V{}, terms.along + i);
  }
}

/// Finds `pull` and `bend`. If it `may_refuse`, it adds nothing and returns false where a d_i² has
/// overflowed.
template <Real Scalar>
bool finish_terms(const WeightedRun<Scalar>& run, WideTerms<Scalar>& terms, bool may_refuse,
                  EvaluationSums<Scalar>& sums) {
  using V = Pack<Scalar>;
  const Scalar weight_scale = sums.frame.weight_scale;
  ScalarSums<V> scalars{};
  V all_squares{};
  for (Index i = 0, count = padded(run.count); i < count; i += lanes<V>) {
    const V square = load<V>(terms.square + i);
    const Term<V> term = add_any_term(load<V>(run.a + i) * weight_scale, square, scalars);
    all_squares += square;
    store(term.pull, terms.pull + i);
    store(term.pull * opaque(load<V>(terms.along + i) * term.inverse_square), terms.bend + i);
  }
  if (may_refuse && !is_finite(total(all_squares))) return false;
  if (sums.probe != nullptr) sums.scalars[EvaluationSums<Scalar>::m_trace] += total(scalars.curvature);
  report(scalars, Scalar(1), Scalar(1), terms.pull, run.first, run.count, sums);
  return true;
}

/// Coordinate k of y − b_i for a run.
template <Real Scalar>
void column_offsets(const Table<Scalar>& b, const WeightedRun<Scalar>& run, Index k,
                    const Frame<Scalar> frame, Scalar* to) {
  using V = Pack<Scalar>;
  const Scalar* column = b.column(k, run.first, run.count, to);
  const V rounded = broadcast<V>(frame.rounded[k]), remainder = broadcast<V>(frame.remainder[k]);
  for (Index i = 0, count = run.count; i < count; i += lanes<V>) {
    const V scale =
        opaque(where_less(V{}, load<V>(run.a + i) * frame.weight_scale, broadcast<V>(frame.length_scale)));
    store(offset_from(load<V>(column + i), rounded, scale, remainder), to + i);
  }
}

/// For any points and y, a column at a time. The two kernels below are for the usual case, in which y has no
/// remainder and nothing overflows. They return as `finish_terms`.
template <Real Scalar>
void evaluate_wide(const Table<Scalar>& b, const WeightedRun<Scalar>& run, EvaluationSums<Scalar>& sums) {
  using V = Pack<Scalar>;
  WideTerms<Scalar> terms;
  alignas(cache_line) Scalar offsets[longest_wide_run];
  const Index count = run.count;
  clear_terms(count, terms);
  for (Index k = 0; k < b.cols; ++k) {
    column_offsets(b, run, k, sums.frame, offsets);
    const V probe = broadcast<V>(sums.probe != nullptr ? sums.probe[k] : 0);
    for (Index i = 0; i < count; i += lanes<V>) {
      const V offset = load<V>(offsets + i);
      store(mul_add(offset, offset, load<V>(terms.square + i)), terms.square + i);
      store(mul_add(offset, probe, load<V>(terms.along + i)), terms.along + i);
    }
  }
  finish_terms(run, terms, false, sums);
  for (Index k = 0; k < b.cols; ++k) {
    column_offsets(b, run, k, sums.frame, offsets);
    V pulled{}, bent{};
    for (Index i = 0; i < count; i += lanes<V>) {
      pulled = mul_add(load<V>(terms.pull + i), load<V>(offsets + i), pulled);
      bent = mul_add(load<V>(terms.bend + i), load<V>(offsets + i), bent);
    }
    sums.gradient[k] += total(pulled);
    sums.probe_product[k] += total(bent);
  }
}

/// The lanes run down a column.
template <Real Scalar, Real Element, bool probed>
bool evaluate_by_columns(const Table<Scalar>& b, const WeightedRun<Scalar>& run,
                         EvaluationSums<Scalar>& sums) {
  using V = Pack<Scalar>;
  const Index n = b.cols, count = run.count, next_bundle = bundle * b.col_stride;
  // If a run stays in the cache, each round fetches half of the next. Otherwise it fetches its next bundle.
  const bool cached = n * count <= cached_numbers;
  const Scalar scale = sums.frame.length_scale, *rounded = sums.frame.rounded;
  const V minus_scale = opaque(broadcast<V>(-scale));
  Element buffer[bundle * longest_wide_run];
  WideTerms<Scalar> terms;
  clear_terms(count, terms);
  for (Index k = 0; k < n; k += bundle) {
    const Bundle<Element> columns = open_columns(b, run, k,
                                                 cached           ? count
                                                 : k + bundle < n ? next_bundle
                                                                  : 0,
                                                 buffer);
    const Index width = std::min(bundle, n - k);
    V y[bundle], probe[bundle];
    SPLITVI_UNROLL
    for (Index j = 0; j < bundle; ++j) {
      y[j] = opaque(broadcast<V>(j < width ? rounded[k + j] * scale : 0));
      probe[j] = broadcast<V>(probed && j < width ? sums.probe[k + j] : 0);
    }
    for (Index i = 0; i < count; i += lanes<V>) {
      V square = load<V>(terms.square + i), along = load<V>(terms.along + i);
      prefetch_pair(columns, 0, i);
      if (!cached) prefetch_pair(columns, 2, i);
      SPLITVI_UNROLL
      for (Index j = 0; j < bundle; ++j) {
        if (j >= width) [[unlikely]]
          break;
        const V offset = opaque(mul_add(load<V>(columns.b[j] + i), minus_scale, y[j]));
        square = mul_add(offset, offset, square);
        if constexpr (probed) along = mul_add(offset, probe[j], along);
      }
      store(square, terms.square + i);
      if constexpr (probed) store(along, terms.along + i);
    }
  }
  if (!finish_terms(run, terms, true, sums)) return false;

  // Backward, since the last columns are the likeliest to be still in the cache.
  for (Index k = (n - 1) / bundle * bundle; k >= 0; k -= bundle) {
    const Bundle<Element> columns = open_columns(b, run, k, cached || k == 0 ? count : -next_bundle, buffer);
    const Index width = std::min(bundle, n - k);
    V y[bundle], pulled[bundle]{}, bent[bundle]{};
    SPLITVI_UNROLL
    for (Index j = 0; j < bundle; ++j) y[j] = opaque(broadcast<V>(j < width ? rounded[k + j] * scale : 0));
    for (Index i = 0; i < count; i += lanes<V>) {
      const V pull = load<V>(terms.pull + i), bend = load<V>(terms.bend + i);
      if (!cached) prefetch_pair(columns, 0, i);
      prefetch_pair(columns, 2, i);
      SPLITVI_UNROLL
      for (Index j = 0; j < bundle; ++j) {
        const V offset = opaque(mul_add(load<V>(columns.b[j] + i), minus_scale, y[j]));
        pulled[j] = mul_add(pull, offset, pulled[j]);
        if constexpr (probed) bent[j] = mul_add(bend, offset, bent[j]);
      }
    }
    if (width == bundle) {
      add_totals(pulled, sums.gradient + k);
      if constexpr (probed) add_totals(bent, sums.probe_product + k);
      continue;
    }
    SPLITVI_UNROLL
    for (Index j = 0; j + 1 < bundle; ++j) {
      if (j >= width) break;
      sums.gradient[k + j] += total(pulled[j]);
      sums.probe_product[k + j] += total(bent[j]);
    }
  }
  return true;
}

/// The next number to prefetch lies `ahead` of `origin`.
template <Real Element>
struct NextRun {
  const Element* origin;
  Index ahead;
};

/// Asks for half as many numbers as `packs` packs hold, so that the memory is busy in both rounds.
template <Packed V, Index packs, Real Element>
SPLITVI_INLINE void fetch_half(NextRun<Element>& next) {
  constexpr Index half = packs * lanes<V> / 2, line = cache_line / Index{sizeof(Element)};
  SPLITVI_UNROLL
  for (Index done = 0; done < half; done += line) prefetch(next.origin, next.ahead + done);
  next.ahead += half;
}

/// Takes the coordinates from `k` to `n` that fill whole packs, and returns the first that is left.
template <Packed V, bool probed, Real Element, Real Scalar>
SPLITVI_INLINE Index measure_rows(const Bundle<Element>& rows, Index k, Index n, const Frame<Scalar>& frame,
                                  const Scalar* probe, Scalar* squares, Scalar* alongs,
                                  NextRun<Element>& next) {
  if (k + lanes<V> > n) return k;
  const V minus_scale = opaque(broadcast<V>(-frame.length_scale));
  V square[bundle]{}, along[bundle]{};
  for (; k + lanes<V> <= n; k += lanes<V>) {
    const V y = opaque(load<V>(frame.rounded + k) * -minus_scale);
    fetch_half<V, bundle>(next);
    SPLITVI_UNROLL
    for (Index j = 0; j < bundle; ++j) {
      const V offset = opaque(mul_add(load<V>(rows.b[j] + k), minus_scale, y));
      square[j] = mul_add(offset, offset, square[j]);
      if constexpr (probed) along[j] = mul_add(offset, load<V>(probe + k), along[j]);
    }
  }
  add_totals(square, squares);
  if constexpr (probed) add_totals(along, alongs);
  return k;
}

/// Adds to g and Mv in strips of `packs` packs from coordinate `k` on, and returns the first that is left.
template <Packed V, Index packs, bool probed, Real Element, Real Scalar>
SPLITVI_INLINE Index sum_strips(const Table<Scalar>& b, const WeightedRun<Scalar>& run, Index k,
                                const WideTerms<Scalar>& terms, EvaluationSums<Scalar>& sums,
                                NextRun<Element>& next) {
  constexpr Index width = packs * lanes<V>;
  const Index count = run.count, stride = b.row_stride;
  const V minus_scale = opaque(broadcast<V>(-sums.frame.length_scale));
  for (; k + width <= b.cols; k += width) {
    V y[packs], pulled[packs]{}, bent[packs]{};
    SPLITVI_UNROLL
    for (Index j = 0; j < packs; ++j)
      y[j] = opaque(load<V>(sums.frame.rounded + k + j * lanes<V>) * -minus_scale);
    const Element* strip = b.template at<Element>(run.first, k);
    for (Index i = 0; i < count; ++i) {
      const Element* row = strip + i * stride;
      const V pull = broadcast<V>(terms.pull[i]), bend = broadcast<V>(terms.bend[i]);
      fetch_half<V, packs>(next);
      SPLITVI_UNROLL
      for (Index j = 0; j < packs; ++j) {
        const V offset = opaque(mul_add(load<V>(row + j * lanes<V>), minus_scale, y[j]));
        pulled[j] = mul_add(pull, offset, pulled[j]);
        if constexpr (probed) bent[j] = mul_add(bend, offset, bent[j]);
      }
    }
    SPLITVI_UNROLL
    for (Index j = 0; j < packs; ++j) {
      Scalar *gradient = sums.gradient + k + j * lanes<V>, *product = sums.probe_product + k + j * lanes<V>;
      store(load<V>(gradient) + pulled[j], gradient);
      if constexpr (probed) store(load<V>(product) + bent[j], product);
    }
  }
  return k;
}

/// The lanes run along a point.
template <Real Scalar, Real Element, bool probed>
bool evaluate_by_rows(const Table<Scalar>& b, const WeightedRun<Scalar>& run, EvaluationSums<Scalar>& sums) {
  const Frame<Scalar> frame = sums.frame;
  const Index n = b.cols;
  const Scalar* probe = sums.probe;
  WideTerms<Scalar> terms;
  NextRun<Element> next{b.template at<Element>(run.first), run.count * b.row_stride};
  clear_terms(run.count, terms);
  for (Index i = 0; i < run.count; i += bundle) {
    const Bundle<Element> rows = open_rows<Element>(b, run, i, 0);
    const Index rest =
        measure_rows<Pack<Scalar>, probed>(rows, 0, n, frame, probe, terms.square + i, terms.along + i, next);
    measure_rows<Scalar, probed>(rows, rest, n, frame, probe, terms.square + i, terms.along + i, next);
  }
  if (!finish_terms(run, terms, true, sums)) return false;
  Index k = sum_strips<Pack<Scalar>, bundle, probed>(b, run, 0, terms, sums, next);
  k = sum_strips<Pack<Scalar>, 1, probed>(b, run, k, terms, sums, next);
  sum_strips<Scalar, 1, probed>(b, run, k, terms, sums, next);
  return true;
}
