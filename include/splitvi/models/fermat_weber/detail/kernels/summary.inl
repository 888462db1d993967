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

template <Packed V>
SPLITVI_INLINE void add_moment(V a, V b, Moments<V>& sums) {
  sums.moment = mul_add(a, b, sums.moment);
  sums.high = greater(sums.high, V{} < a ? b : no_moments<V>().high);
  sums.low = lesser(sums.low, V{} < a ? b : no_moments<V>().low);
}

/// The lanes run down a column.
template <Real Scalar, Real Element>
void summarise_by_columns(const Table<Scalar>& b, const WeightedRun<Scalar>& run,
                          const CoordinateSummary<Scalar>& summary) {
  using V = Pack<Scalar>;
  constexpr Index columns_ahead = 4;
  Element buffer[longest_wide_run];
  for (Index k = 0; k < b.cols; ++k) {
    const Element* column = b.column(k, run.first, run.count, buffer);
    const Index ahead = k + columns_ahead < b.cols ? columns_ahead * b.col_stride : run.count;
    Moments<V> even = no_moments<V>(), odd = even;
    for (Index i = 0; i < run.count; i += 2 * lanes<V>) {
      prefetch(column + i, ahead);
      add_moment(load<V>(run.a + i), load<V>(column + i), even);
      add_moment(load<V>(run.a + i + lanes<V>), load<V>(column + i + lanes<V>), odd);
    }
    summary.moment[k] += total(even.moment + odd.moment);
    summary.highest[k] = std::max(summary.highest[k], largest(greater(even.high, odd.high)));
    summary.minus_lowest[k] = std::max(summary.minus_lowest[k], largest(-lesser(even.low, odd.low)));
  }
}

/// Adds the coordinates from `k` on that fill whole packs, and returns the first that is left.
template <Packed V, Real Element, Real Scalar>
SPLITVI_INLINE Index summarise_row(const Element* row, Scalar weight, Index k, Index n, Index ahead,
                                   const CoordinateSummary<Scalar> summary) {
  for (; k + lanes<V> <= n; k += lanes<V>) {
    const V b = load<V>(row + k);
    prefetch(row + k, ahead);
    store(mul_add(broadcast<V>(weight), b, load<V>(summary.moment + k)), summary.moment + k);
    if (!(weight > 0)) continue;
    store(greater(b, load<V>(summary.highest + k)), summary.highest + k);
    store(greater(-b, load<V>(summary.minus_lowest + k)), summary.minus_lowest + k);
  }
  return k;
}

/// The lanes run along a point.
template <Real Scalar, Real Element>
void summarise_by_rows(const Table<Scalar>& b, const WeightedRun<Scalar>& run,
                       const CoordinateSummary<Scalar>& summary) {
  const Index n = b.cols, ahead = (prefetch_distance / n + 1) * b.row_stride;
  for (Index i = 0; i < run.count; ++i) {
    const Element* row = b.template at<Element>(run.first + i);
    const Index rest = summarise_row<Pack<Scalar>>(row, run.a[i], 0, n, ahead, summary);
    summarise_row<Scalar>(row, run.a[i], rest, n, ahead, summary);
  }
}
