// The operations of one instruction set, from and to plain numbers.

/// Takes three times `most_lanes` numbers in (0, π/2).
inline void probe(const double* x, Answers& answers) {
  using V = Pack<double>;
  using F = Pack<float>;
  V sum{}, high{};
  for (Index i = 0; i < most_lanes; i += lanes<V>) {
    const V pack = load<V>(x + i);
    store(root(pack), answers.root + i);
    store(inverse_root(pack), answers.inverse_root + i);
    store(pack * polynomial(sine_series<double>, pack * pack), answers.sine + i);
    store(polynomial(cosine_series<double>, pack * pack), answers.cosine + i);
    const V quarter = pack * 0.24;
    store(quarter * polynomial(arcsine_series<double>, quarter * quarter), answers.arcsine + i);
    V rows[3];
    load_interleaved(x + 3 * i, rows);
    store(rows[1], answers.second_of_three + i);
    sum += pack;
    high = greater(high, pack);
  }
  for (Index i = 0; i < most_lanes; i += lanes<F>) {
    const F pack = narrow(load<V>(x + i), load<V>(x + i + lanes<V>));
    store(pack, answers.narrowed + i);
    store(rough_inverse_root(pack), answers.rough_inverse_root + i);
  }
  answers.total = total(sum);
  answers.largest = largest(high);
}
