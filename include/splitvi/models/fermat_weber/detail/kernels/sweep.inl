// The formulas of `Sweep`, on one tile. Each loop is short, so that many of its rounds overlap.

/// The points of a tile, and one number for each.
template <Real Scalar>
struct alignas(cache_line) Tile {
  /// The columns of y − b_i that are held at once. If there are more, they are formed each time.
  static constexpr Index kept = 32;

  Scalar a[tile_rows], live[tile_rows];  ///< The scaled weight, and 1 if it is positive.
  Scalar square[tile_rows];              ///< d_i² at the rounded y.
  Scalar inverse[tile_rows];             ///< 1/d_i
  Scalar held[tile_rows];                ///< ‖θ_i‖², and then min(1, a_i/‖θ_i‖).
  Scalar product[tile_rows];             ///< θ_iᵀ(y − b_i)
  Scalar offsets[kept][tile_rows];
  const Table<Scalar>* b;
  Frame<Scalar> frame;
  Index first, count;
  Scalar *theta, *beta;
};

/// Forms coordinate k of y − b_i. With `measures`, it adds to d_i² too.
template <Real Scalar>
void form_offsets(Tile<Scalar>& tile, Index k, bool measures) {
  using V = Pack<Scalar>;
  Scalar* offsets = tile.offsets[k % Tile<Scalar>::kept];
  const Scalar* column = tile.b->column(k, tile.first, tile.count, offsets);
  const V rounded = broadcast<V>(tile.frame.rounded[k]), remainder = broadcast<V>(tile.frame.remainder[k]);
  const Scalar scale = tile.frame.length_scale;
  for (Index i = 0, count = tile.count; i < count; i += lanes<V>) {
    const V live = load<V>(tile.live + i),
            to_rounded = opaque(opaque(rounded - load<V>(column + i)) * opaque(live * scale));
    store(mul_add(live, remainder, to_rounded), offsets + i);
    if (measures) store(mul_add(to_rounded, to_rounded, load<V>(tile.square + i)), tile.square + i);
  }
}

/// Puts the columns from `first` on in `offsets`, and returns how many they are.
template <Real Scalar>
Index hold_offsets(Tile<Scalar>& tile, Index first) {
  const Index n = tile.b->cols, width = std::min(Tile<Scalar>::kept, n - first);
  for (Index k = 0; width < n && k < width; ++k) form_offsets(tile, first + k, false);
  return width;
}

/// Reads the points from row `first` on, and adds their objective to `sums`.
template <Real Scalar>
void open_tile(const Points<Scalar>& points, const SweepState<Scalar>& state, Index first, Index count,
               Tile<Scalar>& tile, Scalar* sums) {
  using V = Pack<Scalar>;
  const Index n = points.b.cols;
  tile.b = &points.b;
  tile.frame = state.frame;
  tile.first = first;
  tile.count = count;
  tile.theta = state.theta + first * n;
  tile.beta = state.beta + first;
  const Scalar* weights = points.weights(first, count, tile.a);
  for (Index i = 0; i < count; i += lanes<V>) {
    const V a = load<V>(weights + i) * state.frame.weight_scale;
    prefetch(weights + i, 2 * tile_rows);
    store(a, tile.a + i);
    store(where_less(V{}, a, broadcast<V>(1)), tile.live + i);
    store(V{}, tile.square + i);
  }
  for (Index k = 0; k < n; ++k) form_offsets(tile, k, true);
  V objective{};
  for (Index i = 0; i < count; i += lanes<V>) {
    const V square = load<V>(tile.square + i), inverse = opaque(inverse_root(square + tiny<Scalar>));
    prefetch(tile.beta + i, 2 * tile_rows);
    store(inverse, tile.inverse + i);
    objective = mul_add(load<V>(tile.a + i) * inverse, square, objective);
  }
  sums[n + SweepState<Scalar>::objective_sum] += total(objective);
}

/// min(1, a/‖θ‖).
template <Packed V>
SPLITVI_INLINE V held_share(V a, V square) {
  return lesser(a * inverse_root(square + tiny<LaneOf<V>>), broadcast<V>(1));
}

/// With λ_i in place of θ_i, sets θ_i = λ_i + β_i(y − b_i), and adds ξ_i, ξ_iᵀ(y − b_i) and β_i to `sums`.
template <Real Scalar>
void close_tile(Tile<Scalar>& tile, Scalar* sums) {
  using V = Pack<Scalar>;
  const Index n = tile.b->cols, count = tile.count;
  const Scalar* beta = tile.beta;
  // Only columns of `Scalar` need to be fetched, since the processor follows few streams by itself.
  const bool in_place = tile.b->row_stride == 1 && !tile.b->holds_floats;
  const Scalar* points = in_place ? tile.b->at(tile.first) : tile.theta;
  const Index col_stride = in_place ? tile.b->col_stride : 0;
  for (Index first = 0; first < n; first += Tile<Scalar>::kept) {
    const Index width = hold_offsets(tile, first);
    for (Index i = 0; i < count; i += lanes<V>) {
      const V penalty = load<V>(beta + i);
      V square = first == 0 ? V{} : load<V>(tile.held + i),
        product = first == 0 ? V{} : load<V>(tile.product + i);
      Scalar* thetas = tile.theta + first * tile_rows + i;
      for (Index k = 0; k < width; ++k) {
        const V offset = load<V>(tile.offsets[k] + i),
                theta = mul_add(penalty, offset, load<V>(thetas + k * tile_rows));
        prefetch(points, (first + k) * col_stride + tile_rows + i);
        store(theta, thetas + k * tile_rows);
        square = mul_add(theta, theta, square);
        product = mul_add(theta, offset, product);
      }
      store(square, tile.held + i);
      store(product, tile.product + i);
    }
  }
  V minorant{}, penalty{};
  for (Index i = 0; i < count; i += lanes<V>) {
    const V held = held_share(load<V>(tile.a + i), load<V>(tile.held + i));
    store(held, tile.held + i);
    minorant = mul_add(held, load<V>(tile.product + i), minorant);
    penalty = mul_add(load<V>(tile.live + i), load<V>(beta + i), penalty);
  }
  sums[n + SweepState<Scalar>::minorant_sum] += total(minorant);
  sums[n + SweepState<Scalar>::penalty_sum] += total(penalty);
  for (Index k = 0; k < n; ++k) {
    const Scalar* thetas = tile.theta + k * tile_rows;
    V slope{};
    for (Index i = 0; i < count; i += lanes<V>)
      slope = mul_add(load<V>(tile.held + i), load<V>(thetas + i), slope);
    sums[k] += total(slope);
  }
}

/// Sets the first β_i and θ_i.
template <Real Scalar>
void start_tile(const Points<Scalar>& points, const SweepState<Scalar>& state,
                const SweepStart<Scalar>& start, Index first, Index count, Scalar* sums) {
  Tile<Scalar> tile;
  open_tile(points, state, first, count, tile, sums);
  const Scalar penalty_unit = state.force_unit / state.length_unit, most_inverse = 1 / state.least_distance;
  const Index rows = (count + lanes<Pack<Scalar>> - 1) / lanes<Pack<Scalar>> * lanes<Pack<Scalar>>;
  const Scalar* penalties = start.penalties.size() > 0 ? start.penalties.data() + first : nullptr;
  for (Index i = 0; i < rows; ++i) {
    const Scalar given = penalties != nullptr && i < count ? penalties[i] : start.penalty;
    const Scalar beta =
        given > 0 ? given / penalty_unit : tile.a[i] * std::min(tile.inverse[i], most_inverse);
    tile.beta[i] = beta < std::numeric_limits<Scalar>::min() ? most_inverse : beta;
  }
  using V = Pack<Scalar>;
  for (Index k = 0; k < points.b.cols; ++k) {
    if (k % Tile<Scalar>::kept == 0) hold_offsets(tile, k);
    const Scalar* offsets = tile.offsets[k % Tile<Scalar>::kept];
    for (Index i = 0; i < count; i += lanes<V>) {
      const V pull = start.zero_multipliers ? V{} : load<V>(tile.a + i) * load<V>(tile.inverse + i);
      store(pull * load<V>(offsets + i), tile.theta + k * tile_rows + i);
    }
  }
  close_tile(tile, sums);
}

/// Asks the rule for the β_i⁺, given ‖e_x,i‖² and ‖c_i‖² in `states`.
template <Real Scalar>
SPLITVI_INLINE void adapt_tile(const SweepState<Scalar> state, const SweepStep<Scalar>& step,
                               Tile<Scalar>& tile, TileStates<Scalar>& states) {
  using V = Pack<Scalar>;
  const Index count = tile.count;
  const Scalar unit = state.force_unit / state.length_unit, inverse_unit = 1 / unit;
  const V most_inverse = broadcast<V>(1 / state.least_distance);
  Scalar* beta = tile.beta;
  for (Index i = 0; i < count; i += lanes<V>) {
    store(load<V>(beta + i) * unit, states.penalty + i);
    store(root(load<V>(states.stationarity + i)) * state.force_unit, states.stationarity + i);
    store(root(load<V>(states.coupling + i)) * state.length_unit, states.coupling + i);
    store(load<V>(tile.a + i) * lesser(load<V>(tile.inverse + i), most_inverse) * unit, states.curvature + i);
  }
  step.ask(step.control, tile.first, count, states);
  for (Index i = 0; i < count; i += lanes<V>) store(load<V>(states.penalty + i) * inverse_unit, beta + i);
}

/// Finishes an iteration, and returns the largest entry of e_x and of c in the user's units.
template <Real Scalar>
Scalar sweep_tile(const Points<Scalar>& points, const SweepState<Scalar>& state,
                  const SweepStep<Scalar>& step, Index first, Index count, Scalar* sums) {
  using V = Pack<Scalar>;
  const Index n = points.b.cols;
  Tile<Scalar> tile;
  TileStates<Scalar> states;
  alignas(cache_line) Scalar x_share[tile_rows];
  open_tile(points, state, first, count, tile, sums);
  const Scalar* beta = tile.beta;
  for (Index i = 0; i < count; i += lanes<V>) {
    V square{};
    for (Index k = 0; k < n; ++k) {
      const V theta = load<V>(tile.theta + k * tile_rows + i);
      square = mul_add(theta, theta, square);
    }
    const V held = held_share(load<V>(tile.a + i), square);
    store(held, tile.held + i);
    store((1 - held) / load<V>(beta + i), x_share + i);
    store(V{}, states.stationarity + i);
    store(V{}, states.coupling + i);
  }

  const V relaxation = broadcast<V>(1 - step.gamma);
  V worst_force{}, worst_coupling{}, squared_coupling{};
  for (Index first_column = 0; first_column < n; first_column += Tile<Scalar>::kept) {
    const Index width = hold_offsets(tile, first_column);
    const Scalar* y_step = step.step + first_column;
    Scalar* thetas = tile.theta + first_column * tile_rows;
    for (Index i = 0, ahead = n * tile_rows; i < count; i += lanes<V>) {
      const V share = load<V>(x_share + i), held = load<V>(tile.held + i);
      const V penalty = load<V>(tile.live + i) * load<V>(beta + i);
      V stationarity = load<V>(states.stationarity + i), coupling = load<V>(states.coupling + i);
      for (Index k = 0; k < width; ++k, ahead += lanes<V>) {
        const V theta = load<V>(thetas + k * tile_rows + i);
        const V c = mul_add(share, theta, -load<V>(tile.offsets[k] + i));
        const V excess = penalty * mul_add(c, relaxation, broadcast<V>(y_step[k]));
        prefetch(thetas, ahead);
        store(mul_add(held, theta, excess), thetas + k * tile_rows + i);
        stationarity = mul_add(excess, excess, stationarity);
        coupling = mul_add(c, c, coupling);
        worst_force = greater(worst_force, absolute(excess));
        worst_coupling = greater(worst_coupling, absolute(c));
      }
      store(stationarity, states.stationarity + i);
      store(coupling, states.coupling + i);
    }
  }
  for (Index i = 0; i < count; i += lanes<V>) squared_coupling += load<V>(states.coupling + i);
  sums[n + SweepState<Scalar>::squared_coupling] += total(squared_coupling);

  if (step.ask != nullptr) adapt_tile(state, step, tile, states);
  close_tile(tile, sums);
  return std::max(largest(worst_force) / state.frame.weight_scale,
                  largest(worst_coupling) / state.frame.length_scale);
}

template <class Control, Real Scalar>
SPLITVI_INLINE void ask_rule_for(Control& control, Index first, Index i, TileStates<Scalar>& states) {
  states.penalty[i] = control.next(first + i, states.penalty[i], states.stationarity[i], states.coupling[i],
                                   states.curvature[i]);
}

/// `SweepStep::ask` for one type of control. A fixed count lets the compiler vectorise the rule.
template <class Control, Real Scalar>
void ask_rule(void* erased, Index first, Index count, TileStates<Scalar>& __restrict states) {
  Control& control = *static_cast<Control*>(erased);
  Index done = 0;
  if (count == tile_rows) {
    for (; done < tile_rows; ++done) ask_rule_for(control, first, done, states);
  }
  for (; done < count; ++done) ask_rule_for(control, first, done, states);
}
