// What all kernels of an `Evaluation` share: from a_i and d_i² to the sums that need no coordinates.

/// A coordinate of y − b_i in scaled units, with y's `remainder`. A point of weight zero has the `scale` 0,
/// so that it lies at y however far it is.
template <Packed V>
SPLITVI_INLINE V offset_from(V b, V rounded, V scale, V remainder) {
  return mul_add(opaque(rounded - b), scale, remainder);
}

template <Packed V>
struct ScalarSums {
  V objective, curvature, curvature_decay, weight_at_y, strongest;
};

template <Packed V>
struct Term {
  V inverse;  ///< 1/d
  V pull;     ///< a/d
  V decay;    ///< a/d²
};

/// A rough pass does not look for points at y.
template <Packed V>
SPLITVI_INLINE Term<V> add_term(V a, V square, ScalarSums<V>& sums) {
  const V least = broadcast<V>(tiny<LaneOf<V>>);
  if constexpr (!std::same_as<LaneOf<V>, float>) {
    const V apart = where_less(least, square, a);
    sums.weight_at_y += opaque(a - apart);
    a = apart;
  }
  const V inverse = opaque(inverse_root(greater(square, least)));
  const V pull = opaque(a * inverse), decay = opaque(pull * inverse);
  sums.objective = mul_add(pull, square, sums.objective);
  sums.curvature += pull;
  sums.curvature_decay += decay;
  sums.strongest = greater(sums.strongest, pull);
  return {inverse, pull, decay};
}

/// The first place of a value that occurs in `count` numbers.
template <Packed V>
SPLITVI_INLINE Index place_of(LaneOf<V> value, const LaneOf<V>* numbers, Index count) {
  Index i = 0;
  for (; i + 4 * lanes<V> < count; i += 4 * lanes<V>) {
    const V low = greater(load<V>(numbers + i), load<V>(numbers + i + lanes<V>));
    const V high = greater(load<V>(numbers + i + 2 * lanes<V>), load<V>(numbers + i + 3 * lanes<V>));
    if (largest(greater(low, high)) == value) break;
  }
  while (i + 1 < count && numbers[i] != value) ++i;
  return i;
}

/// Adds the sums of a run whose lengths are multiples of `unit`. `pulls` are its a_i/d_i.
template <Packed V, Real Scalar>
SPLITVI_INLINE void report(const ScalarSums<V>& run, Scalar unit, const LaneOf<V>* pulls, Index first,
                           Index count, EvaluationSums<Scalar>& sums) {
  using Sums = EvaluationSums<Scalar>;
  sums.scalars[Sums::objective] += total(run.objective) * unit;
  sums.scalars[Sums::curvature] += total(run.curvature) / unit;
  sums.scalars[Sums::curvature_decay] += total(run.curvature_decay) / (unit * unit);
  sums.scalars[Sums::weight_at_y] += total(run.weight_at_y);
  const LaneOf<V> strongest = largest(run.strongest);
  if (strongest / unit > sums.strongest) {
    sums.strongest = strongest / unit;
    sums.strongest_row = first + place_of<V>(strongest, pulls, count);
  }
}
