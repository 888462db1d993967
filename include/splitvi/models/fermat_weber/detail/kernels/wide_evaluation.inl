// The `Evaluation` of points of many coordinates. A run is read twice: for d_i² and vᵀ(y − b_i), and then,
// from the cache, for g and Mv.

/// One number for each row of a run.
template <Real Scalar>
struct alignas(cache_line) WideTerms {
  Scalar scale[longest_wide_run];                            ///< For `offset_from`.
  Scalar square[longest_wide_run], along[longest_wide_run];  ///< d_i² and vᵀ(y − b_i).
  Scalar pull[longest_wide_run], bend[longest_wide_run];     ///< What multiplies y − b_i in g and in Mv.
};

template <Real Scalar>
SPLITVI_INLINE void start_terms(const WeightedRun<Scalar>& run, Frame<Scalar> frame,
                                WideTerms<Scalar>& terms) {
  using V = Pack<Scalar>;
  for (Index i = 0; i < padded(run.count); i += lanes<V>) {
    const V a = load<V>(run.a + i) * frame.weight_scale;
    store(where_less(V{}, a, broadcast<V>(frame.length_scale)), terms.scale + i);
    store(V{}, terms.square + i);
    store(V{}, terms.along + i);
  }
}

template <Real Scalar>
void finish_terms(const WeightedRun<Scalar>& run, WideTerms<Scalar>& terms, EvaluationSums<Scalar>& sums) {
  using V = Pack<Scalar>;
  const Scalar weight_scale = sums.frame.weight_scale;
  ScalarSums<V> scalars{};
  for (Index i = 0, count = padded(run.count); i < count; i += lanes<V>) {
    const Term<V> term = add_any_term(load<V>(run.a + i) * weight_scale, load<V>(terms.square + i), scalars);
    store(term.pull, terms.pull + i);
    store(term.pull * opaque(load<V>(terms.along + i) * term.inverse_square), terms.bend + i);
  }
  report(scalars, Scalar(1), Scalar(1), terms.pull, run.first, run.count, sums);
}

/// Some columns of a run, and the coordinates of y that belong to them.
template <Packed V, Real Element, Index width>
struct Columns {
  const Element* b[width];
  V rounded[width], remainder[width];
};

template <Index width, Real Element, Real Scalar>
SPLITVI_INLINE auto open_columns(const Table<Scalar>& table, const WeightedRun<Scalar>& run, Index k,
                                 const Frame<Scalar>& frame, Element* buffer) {
  using V = Pack<Scalar>;
  Columns<V, Element, width> columns;
  SPLITVI_UNROLL
  for (Index j = 0; j < width; ++j)
    columns.b[j] = table.column(k + j, run.first, run.count, buffer + j * longest_wide_run);
  SPLITVI_UNROLL
  for (Index j = 0; j < width; ++j) {
    columns.rounded[j] = broadcast<V>(frame.rounded[k + j]);
    columns.remainder[j] = broadcast<V>(frame.remainder[k + j]);
  }
  return columns;
}

template <Packed V, Real Element, Index width, Real Scalar>
SPLITVI_INLINE void measure_columns(const Columns<V, Element, width> columns, const Scalar* probe,
                                    Index count, Index ahead, WideTerms<Scalar>& terms) {
  for (Index i = 0; i < count; i += lanes<V>) {
    const V scale = load<V>(terms.scale + i);
    V square = load<V>(terms.square + i), along = load<V>(terms.along + i);
    SPLITVI_UNROLL
    for (Index j = 0; j < width; ++j) {
      const V offset =
          offset_from(load<V>(columns.b[j] + i), columns.rounded[j], scale, columns.remainder[j]);
      prefetch(columns.b[j] + i, ahead);
      square = mul_add(offset, offset, square);
      along = mul_add(offset, broadcast<V>(probe[j]), along);
    }
    store(square, terms.square + i);
    store(along, terms.along + i);
  }
}

template <Packed V, Real Element, Index width, Real Scalar>
SPLITVI_INLINE void sum_columns(const Columns<V, Element, width> columns, const WideTerms<Scalar>& terms,
                                Index count, Index ahead, Scalar* gradient, Scalar* probe_product) {
  V pulled[width]{}, bent[width]{};
  for (Index i = 0; i < count; i += lanes<V>) {
    const V scale = load<V>(terms.scale + i), pull = load<V>(terms.pull + i), bend = load<V>(terms.bend + i);
    SPLITVI_UNROLL
    for (Index j = 0; j < width; ++j) {
      const V offset =
          offset_from(load<V>(columns.b[j] + i), columns.rounded[j], scale, columns.remainder[j]);
      prefetch(columns.b[j] + i, ahead);
      pulled[j] = mul_add(pull, offset, pulled[j]);
      bent[j] = mul_add(bend, offset, bent[j]);
    }
  }
  SPLITVI_UNROLL
  for (Index j = 0; j < width; ++j) {
    gradient[j] += total(pulled[j]);
    probe_product[j] += total(bent[j]);
  }
}

/// The lanes run down a column.
template <Real Scalar, Real Element>
void evaluate_by_columns(const Table<Scalar>& b, const WeightedRun<Scalar>& run,
                         EvaluationSums<Scalar>& sums) {
  const Index n = b.cols, bundled = n - n % bundle, next_bundle = bundle * b.col_stride;
  Element buffer[bundle * longest_wide_run];
  WideTerms<Scalar> terms;
  start_terms(run, sums.frame, terms);
  for (Index k = 0; k < bundled; k += bundle) {
    measure_columns(open_columns<bundle>(b, run, k, sums.frame, buffer), sums.probe + k, run.count,
                    k + bundle < n ? next_bundle : 0, terms);
  }
  for (Index k = bundled; k < n; ++k)
    measure_columns(open_columns<1>(b, run, k, sums.frame, buffer), sums.probe + k, run.count, 0, terms);
  finish_terms(run, terms, sums);

  // Backward, since the last columns are the likeliest to be still in the cache.
  for (Index k = n - 1; k >= bundled; --k) {
    sum_columns(open_columns<1>(b, run, k, sums.frame, buffer), terms, run.count, 0, sums.gradient + k,
                sums.probe_product + k);
  }
  for (Index k = bundled - bundle; k >= 0; k -= bundle) {
    sum_columns(open_columns<bundle>(b, run, k, sums.frame, buffer), terms, run.count,
                k > 0 ? -next_bundle : run.count, sums.gradient + k, sums.probe_product + k);
  }
}

/// A bundle of rows from row `i` of a run on. Those past its end repeat the last, with the weight zero.
template <Real Element>
struct Rows {
  const Element* b[bundle];
  Index i, n, ahead;
};

template <Real Element, Real Scalar>
SPLITVI_INLINE Rows<Element> open_rows(const Table<Scalar>& table, const WeightedRun<Scalar>& run, Index i,
                                       Index rows_ahead) {
  Rows<Element> rows{{}, i, table.cols, rows_ahead * table.row_stride};
  SPLITVI_UNROLL
  for (Index j = 0; j < bundle; ++j)
    rows.b[j] = table.template at<Element>(run.first + std::min(i + j, run.count - 1));
  return rows;
}

/// Takes the coordinates from `k` on that fill whole packs, and returns the first that is left.
template <Packed V, Real Element, Real Scalar>
SPLITVI_INLINE Index measure_rows(const Rows<Element>& rows, Index k, const Frame<Scalar>& frame,
                                  const Scalar* probe, WideTerms<Scalar>& terms) {
  if (k + lanes<V> > rows.n) return k;
  V square[bundle]{}, along[bundle]{};
  for (; k + lanes<V> <= rows.n; k += lanes<V>) {
    const V rounded = load<V>(frame.rounded + k), remainder = load<V>(frame.remainder + k);
    SPLITVI_UNROLL
    for (Index j = 0; j < bundle; ++j) {
      const V offset =
          offset_from(load<V>(rows.b[j] + k), rounded, broadcast<V>(terms.scale[rows.i + j]), remainder);
      square[j] = mul_add(offset, offset, square[j]);
      along[j] = mul_add(offset, load<V>(probe + k), along[j]);
    }
  }
  SPLITVI_UNROLL
  for (Index j = 0; j < bundle; ++j) {
    terms.square[rows.i + j] += total(square[j]);
    terms.along[rows.i + j] += total(along[j]);
  }
  return k;
}

/// As `measure_rows`.
template <Packed V, Real Element, Real Scalar>
SPLITVI_INLINE Index sum_rows(const Rows<Element>& rows, Index k, const Frame<Scalar>& frame,
                              const WideTerms<Scalar>& terms, Scalar* gradient, Scalar* probe_product) {
  for (; k + lanes<V> <= rows.n; k += lanes<V>) {
    const V rounded = load<V>(frame.rounded + k), remainder = load<V>(frame.remainder + k);
    V pulled{}, bent{};
    SPLITVI_UNROLL
    for (Index j = 0; j < bundle; ++j) {
      const V offset =
          offset_from(load<V>(rows.b[j] + k), rounded, broadcast<V>(terms.scale[rows.i + j]), remainder);
      prefetch(rows.b[j] + k, rows.ahead);
      pulled = mul_add(broadcast<V>(terms.pull[rows.i + j]), offset, pulled);
      bent = mul_add(broadcast<V>(terms.bend[rows.i + j]), offset, bent);
    }
    store(load<V>(gradient + k) + pulled, gradient + k);
    store(load<V>(probe_product + k) + bent, probe_product + k);
  }
  return k;
}

/// The lanes run along a point. The second round fetches the next run.
template <Real Scalar, Real Element>
void evaluate_by_rows(const Table<Scalar>& b, const WeightedRun<Scalar>& run, EvaluationSums<Scalar>& sums) {
  const Frame<Scalar> frame = sums.frame;
  WideTerms<Scalar> terms;
  start_terms(run, frame, terms);
  for (Index i = 0; i < run.count; i += bundle) {
    const Rows<Element> rows = open_rows<Element>(b, run, i, 0);
    const Index rest = measure_rows<Pack<Scalar>>(rows, 0, frame, sums.probe, terms);
    measure_rows<Scalar>(rows, rest, frame, sums.probe, terms);
  }
  finish_terms(run, terms, sums);
  for (Index i = 0; i < run.count; i += bundle) {
    const Rows<Element> rows = open_rows<Element>(b, run, i, run.count);
    const Index rest = sum_rows<Pack<Scalar>>(rows, 0, frame, terms, sums.gradient, sums.probe_product);
    sum_rows<Scalar>(rows, rest, frame, terms, sums.gradient, sums.probe_product);
  }
}
