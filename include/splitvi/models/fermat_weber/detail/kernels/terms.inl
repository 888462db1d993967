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

/// What multiplies y − b_i in g is `pull`. In Mv it is `pull` times vᵀ(y − b_i)·`inverse_square`.
template <Packed V>
struct Term {
  V pull;            ///< a/d
  V inverse_square;  ///< 1/d²
};

/// For a d² of at least `tiny`. A rough pass proves nothing, so it leaves out what only a proof needs.
template <Packed V>
SPLITVI_INLINE Term<V> add_term(V a, V square, ScalarSums<V>& sums) {
  constexpr bool rough = std::same_as<LaneOf<V>, float>;
  Term<V> term;
  if constexpr (rough || refines_inverse_root) {
    V inverse;
    if constexpr (rough) {
      inverse = rough_inverse_root(square);
    } else {
      inverse = inverse_root(square);
    }
    term = {opaque(a * inverse), opaque(inverse * inverse)};
    sums.objective = mul_add(term.pull, square, sums.objective);
    if constexpr (!rough) sums.curvature_decay = mul_add(a, term.inverse_square, sums.curvature_decay);
  } else {
    // The root and the division do not wait for each other.
    const V inverse_square = opaque(1 / square), distance = opaque(root(square)),
            decay = opaque(a * inverse_square);
    term = {opaque(decay * distance), inverse_square};
    sums.objective = mul_add(a, distance, sums.objective);
    sums.curvature_decay += decay;
  }
  sums.curvature += term.pull;
  sums.strongest = greater(sums.strongest, term.pull);
  return term;
}

/// For any d². The points at y are counted apart.
template <Packed V>
SPLITVI_INLINE Term<V> add_any_term(V a, V square, ScalarSums<V>& sums) {
  const V least = broadcast<V>(tiny<LaneOf<V>>), apart = where_less(least, square, a);
  sums.weight_at_y += opaque(a - apart);
  return add_term(apart, greater(square, least), sums);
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

/// Adds the sums of a run, whose lengths are multiples of `length` and whose weights are multiples of
/// `weight`. `pulls` are its a_i/d_i.
template <Packed V, Real Scalar>
SPLITVI_INLINE void report(const ScalarSums<V>& run, Scalar length, Scalar weight, const LaneOf<V>* pulls,
                           Index first, Index count, EvaluationSums<Scalar>& sums) {
  using Sums = EvaluationSums<Scalar>;
  const Scalar pull = weight / length;
  sums.scalars[Sums::objective] += total(run.objective) * (weight * length);
  sums.scalars[Sums::curvature] += total(run.curvature) * pull;
  sums.scalars[Sums::curvature_decay] += total(run.curvature_decay) * (pull / length);
  sums.scalars[Sums::weight_at_y] += total(run.weight_at_y) * weight;
  const LaneOf<V> strongest = largest(run.strongest);
  if (strongest * pull > sums.strongest) {
    sums.strongest = strongest * pull;
    sums.strongest_row = first + place_of<V>(strongest, pulls, count);
  }
}
