// The first look at the input. A NaN or an infinity shows in the sums.

/// Adds `count` weights, which are `padded`.
template <Real Scalar>
void summarise_weights(const Scalar* weights, Index count, WeightSummary<Scalar>& summary) {
  using V = Pack<Scalar>;
  const V none = broadcast<V>(std::numeric_limits<Scalar>::max()), one = broadcast<V>(1);
  V sum{}, positive{}, high{}, low = none;
  for (Index i = 0; i < count; i += 2 * lanes<V>) {
    const V a = load<V>(weights + i), next = load<V>(weights + i + lanes<V>);
    sum += a + next;
    positive += where_less(V{}, a, one) + where_less(V{}, next, one);
    high = greater(high, greater(a, next));
    low = lesser(low, lesser(a == V{} ? none : a, next == V{} ? none : next));
  }
  summary.total += total(sum);
  summary.positive_count += total(positive);
  summary.heaviest = std::max(summary.heaviest, largest(high));
  summary.lightest = std::min(summary.lightest, smallest(low));
}

/// A `CoordinateSummary` that is spread over lanes.
template <Packed V>
struct Moments {
  V moment, high, low;
};

template <Packed V>
SPLITVI_INLINE Moments<V> no_moments() {
  const V most = broadcast<V>(std::numeric_limits<LaneOf<V>>::max());
  return {V{}, -most, most};
}

/// With `all_live`, every weight is positive.
template <Packed V>
SPLITVI_INLINE void add_moment(V a, V b, bool all_live, Moments<V>& sums) {
  sums.moment = mul_add(a, b, sums.moment);
  sums.high = greater(sums.high, all_live ? b : V{} < a ? b : no_moments<V>().high);
  sums.low = lesser(sums.low, all_live ? b : V{} < a ? b : no_moments<V>().low);
}

template <Packed V, Real Element>
SPLITVI_INLINE Moments<V> column_moments(const Element* column, const WeightedRun<LaneOf<V>> run,
                                         bool all_live, Index ahead) {
  Moments<V> even = no_moments<V>(), odd = even;
  for (Index i = 0; i < run.count; i += 2 * lanes<V>) {
    prefetch(column + i, ahead);
    add_moment(load<V>(run.a + i), load<V>(column + i), all_live, even);
    add_moment(load<V>(run.a + i + lanes<V>), load<V>(column + i + lanes<V>), all_live, odd);
  }
  return {even.moment + odd.moment, greater(even.high, odd.high), lesser(even.low, odd.low)};
}

/// The lanes run down a column. With `all_live`, every weight is positive.
template <Real Scalar, Real Element>
void summarise_by_columns(const Table<Scalar>& b, const WeightedRun<Scalar>& run, bool all_live,
                          const CoordinateSummary<Scalar>& summary) {
  using V = Pack<Scalar>;
  constexpr Index columns_ahead = 4;
  Element buffer[longest_wide_run];
  for (Index k = 0; k < b.cols; ++k) {
    const Element* column = b.column(k, run.first, run.count, buffer);
    const Index ahead = k + columns_ahead < b.cols ? columns_ahead * b.col_stride : run.count;
    const Moments<V> sums = all_live && run.count % most_lanes == 0
                                ? column_moments<V>(column, run, true, ahead)
                                : column_moments<V>(column, run, false, ahead);
    summary.moment[k] += total(sums.moment);
    summary.highest[k] = std::max(summary.highest[k], largest(sums.high));
    summary.minus_lowest[k] = std::max(summary.minus_lowest[k], largest(-sums.low));
  }
}

/// Adds the coordinates from `k` to `n` that fill whole packs, and returns the first that is left.
template <Packed V, Real Element, Real Scalar>
SPLITVI_INLINE Index summarise_rows(const Bundle<Element>& rows, const Scalar* weights, bool all_live,
                                    Index k, Index n, const CoordinateSummary<Scalar> summary) {
  for (; k + lanes<V> <= n; k += lanes<V>) {
    Moments<V> sums{load<V>(summary.moment + k), load<V>(summary.highest + k),
                    -load<V>(summary.minus_lowest + k)};
    prefetch_pair(rows, 0, k);
    prefetch_pair(rows, 2, k);
    SPLITVI_UNROLL
    for (Index j = 0; j < bundle; ++j)
      add_moment(broadcast<V>(weights[j]), load<V>(rows.b[j] + k), all_live, sums);
    store(sums.moment, summary.moment + k);
    store(sums.high, summary.highest + k);
    store(-sums.low, summary.minus_lowest + k);
  }
  return k;
}

/// The lanes run along a point.
template <Real Scalar, Real Element>
void summarise_by_rows(const Table<Scalar>& b, const WeightedRun<Scalar>& run, bool all_live,
                       const CoordinateSummary<Scalar>& summary) {
  const Index n = b.cols, rows_ahead = bundle + prefetch_distance / n;
  for (Index i = 0; i < run.count; i += bundle) {
    const Bundle<Element> rows = open_rows<Element>(b, run, i, rows_ahead);
    const Index rest = all_live ? summarise_rows<Pack<Scalar>>(rows, run.a + i, true, 0, n, summary)
                                : summarise_rows<Pack<Scalar>>(rows, run.a + i, false, 0, n, summary);
    summarise_rows<Scalar>(rows, run.a + i, false, rest, n, summary);
  }
}
