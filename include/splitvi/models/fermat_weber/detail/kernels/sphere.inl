// The kernels on places in degrees. The formulas are those of `AzimuthalProjection`, cut into short loops.

/// The places of a run as unit vectors, in the frame of the centre.
template <Real Scalar>
struct alignas(cache_line) Headings {
  Scalar north[longest_sphere_run], east[longest_sphere_run], up[longest_sphere_run];
  Scalar a[longest_sphere_run];        ///< The scaled weight.
  Scalar inverse[longest_sphere_run];  ///< 1/sin d, or 0 at the centre and its antipode.
  Scalar angle[longest_sphere_run];    ///< d
  Index count;
};

/// A longitude less the centre's, within a half turn. Near the date line, adding a full turn rounds nothing.
template <Packed V>
SPLITVI_INLINE V turn_to(V longitude, LaneOf<V> centre) {
  const V full = broadcast<V>(360);
  const V shift = where_less(longitude, broadcast<V>(centre - 180), full) -
                  where_less(broadcast<V>(centre + 180), longitude, full);
  return opaque(opaque(longitude + opaque(shift)) - centre);
}

/// Writes the weights, and as `north` and `east` half the differences of latitude and longitude in radians.
/// Returns how far the places reach beyond the ranges of latitude and longitude, unless the pass is rough.
template <Packed V>
SPLITVI_INLINE double read_places(const NarrowRun<double>& run, const SphereFrame centre,
                                  Headings<LaneOf<V>>& to) {
  using Wide = Pack<double>;
  using Scalar = LaneOf<V>;
  Wide most_latitude{}, most_longitude{};
  Index done = 0;
  for (const NarrowBlock<double> block : run.blocks) {
    for (Index i = 0; i < block.count; i += lanes<V>) {
      Wide place[2];
      load_points(block, i, place);
      V rise, turn;
      if constexpr (std::same_as<V, Wide>) {
        const V latitude = absolute(place[0]);
        most_latitude = greater(most_latitude, latitude);
        most_longitude = greater(most_longitude, absolute(place[1]));
        rise = opaque(place[0] - centre.latitude);
        // A pole has every longitude.
        turn = where_less(latitude, broadcast<V>(90), turn_to(place[1], centre.longitude));
      } else {
        Wide next[2];
        load_points(block, i + lanes<Wide>, next);
        rise = narrow(place[0] - centre.latitude, next[0] - centre.latitude);
        turn = turn_to(narrow(place[1] - centre.longitude, next[1] - centre.longitude), 0);
      }
      store(rise * Scalar(degree / 2), to.north + done + i);
      store(turn * Scalar(degree / 2), to.east + done + i);
      store(load_weights<V>(block, i) * static_cast<Scalar>(centre.weight_scale), to.a + done + i);
    }
    done += block.count;
  }
  to.count = done;
  return std::max(largest(most_latitude) - 90, largest(most_longitude) - 360);
}

/// Replaces angles within a right angle by their sines. The memory is idle, so it fetches `count` later
/// numbers.
template <Packed V>
void find_sines(Index count, LaneOf<V>* angles, LaneOf<V>* cosines, const double* input, Index ahead) {
  for (Index i = 0; i < count; i += lanes<V>) {
    prefetch(input, ahead + i);
    const V x = load<V>(angles + i), square = x * x;
    store(x * polynomial(sine_series<LaneOf<V>>, square), angles + i);
    store(polynomial(cosine_series<LaneOf<V>>, square), cosines + i);
  }
}

/// Leaves sin² d in `angle`, and returns as `read_places`.
template <Packed V>
double find_headings(const NarrowRun<double>& run, const SphereFrame& centre, Headings<LaneOf<V>>& to) {
  using Scalar = LaneOf<V>;
  const double excess = read_places<V>(run, centre, to);
  const Index count = to.count;
  const NarrowBlock<double>& block = run.blocks[0];
  const Index next_run = block.interleaved ? 2 * count : count;
  find_sines<V>(count, to.north, to.up, block.b, next_run);
  find_sines<V>(count, to.east, to.angle, block.b, next_run + (block.interleaved ? count : block.col_stride));
  const V least = broadcast<V>(tiny<Scalar>);
  const auto sine = static_cast<Scalar>(centre.sine), cosine = static_cast<Scalar>(centre.cosine);
  for (Index i = 0; i < count; i += lanes<V>) {
    const V sin_x = load<V>(to.north + i), cos_x = load<V>(to.up + i);
    const V sin_z = load<V>(to.east + i), cos_z = load<V>(to.angle + i);
    const V sin_rise = (sin_x + sin_x) * cos_x, cos_rise = 1 - (sin_x + sin_x) * sin_x;
    const V width = (cosine * cos_rise - sine * sin_rise) * (sin_z + sin_z), sag = width * sin_z;
    const V north = sin_rise + sine * sag, east = width * cos_z;
    store(north, to.north + i);
    store(east, to.east + i);
    store(cos_rise - cosine * sag, to.up + i);
    const V square = mul_add(north, north, east * east);
    const V floored = greater(square, least);
    V inverse;
    if constexpr (std::same_as<Scalar, float>) {
      inverse = where_less(least, square, rough_inverse_root(floored));
    } else {
      inverse = where_less(least, square, inverse_root(floored));
    }
    store(inverse, to.inverse + i);
    store(square, to.angle + i);
  }
  return excess;
}

/// Reflections and a turn by π/4 bring each angle within π/8 of zero, where the arcsine's series is short.
/// Returns the largest angle of a place with a weight.
template <Packed V>
double find_angles(Headings<LaneOf<V>>& places) {
  using Scalar = LaneOf<V>;
  constexpr Scalar pi = std::numbers::pi_v<Scalar>, sine_of_eighth = Scalar(0.3826834);
  const Index count = places.count;
  V spread{};
  for (Index i = 0; i < count; i += lanes<V>) {
    const V sine = load<V>(places.angle + i) * load<V>(places.inverse + i);
    const V up = load<V>(places.up + i), cosine = absolute(up);
    const V low = lesser(sine, cosine), high = greater(sine, cosine);
    const auto turned = low > sine_of_eighth;
    const V x = turned ? (low - high) * (1 / std::numbers::sqrt2_v<Scalar>) : low;
    const V octant =
        mul_add(x, polynomial(arcsine_series<Scalar>, x * x), turned ? broadcast<V>(pi / 4) : V{});
    const V quadrant = opaque(sine > cosine ? pi / 2 - octant : octant);
    const V angle = up < V{} ? pi - quadrant : quadrant;
    store(angle, places.angle + i);
    spread = greater(spread, where_less(V{}, load<V>(places.a + i), angle));
  }
  return largest(spread);
}

/// Adds Σ a_i(north, east, up) to `sums`, and returns as `find_headings`.
template <Packed V>
double sum_headings(const NarrowRun<double>& run, const SphereFrame& centre, double* sums) {
  Headings<double> places;
  const double excess = find_headings<V>(run, centre, places);
  V north{}, east{}, up{};
  for (Index i = 0; i < places.count; i += lanes<V>) {
    const V a = load<V>(places.a + i);
    north = mul_add(a, load<V>(places.north + i), north);
    east = mul_add(a, load<V>(places.east + i), east);
    up = mul_add(a, load<V>(places.up + i), up);
  }
  sums[0] += total(north);
  sums[1] += total(east);
  sums[2] += total(up);
  return excess;
}

/// Writes the offsets of the places in kilometres, and returns the largest angle of one with a weight.
template <Packed V>
double project_places(const NarrowRun<double>& run, const SphereFrame& centre, double* north, double* east) {
  Headings<double> places;
  find_headings<V>(run, centre, places);
  const double spread = find_angles<V>(places);
  for (Index i = 0; i < places.count; i += lanes<V>) {
    const V angle = load<V>(places.angle + i), inverse = load<V>(places.inverse + i);
    const V length = angle * earth_radius, factor = length * inverse;
    // The centre has no direction, and its antipode has them all.
    store(inverse > V{} ? factor * load<V>(places.north + i) : length, places.north + i);
    store(factor * load<V>(places.east + i), places.east + i);
  }
  std::copy_n(places.north, places.count, north);
  std::copy_n(places.east, places.count, east);
  return spread;
}

template <Packed V>
void evaluate_places(const NarrowRun<double>& run, const SphereFrame& centre, SphereSums& sums) {
  Headings<LaneOf<V>> places;
  sums.excess = std::max(sums.excess, find_headings<V>(run, centre, places));
  sums.spread = std::max(sums.spread, find_angles<V>(places));
  V objective{}, pull_north{}, pull_east{}, curvature{}, m_nn{}, m_ne{}, decay{}, at_centre{}, strongest{};
  for (Index i = 0, count = places.count; i < count; i += lanes<V>) {
    const V a = load<V>(places.a + i), inverse = load<V>(places.inverse + i), up = load<V>(places.up + i);
    const V angle = load<V>(places.angle + i), pull = opaque(a * inverse), bend = opaque(pull * up);
    const V north = opaque(load<V>(places.north + i) * inverse),
            east = opaque(load<V>(places.east + i) * inverse);
    objective = mul_add(a, angle, objective);
    pull_north = mul_add(a, north, pull_north);
    pull_east = mul_add(a, east, pull_east);
    curvature += bend;
    m_nn = mul_add(bend * north, north, m_nn);
    m_ne = mul_add(bend * north, east, m_ne);
    decay = mul_add(pull, inverse, decay);
    at_centre = mul_add(inverse > V{} ? V{} : a, up, at_centre);
    strongest = greater(strongest, bend);
    store(bend, places.angle + i);
  }
  const V all[] = {objective, pull_north, pull_east, curvature, m_nn, m_ne, decay, at_centre};
  for (Index k = 0; k < SphereSums::count; ++k) sums.totals[k] += total(all[k]);
  if (const LaneOf<V> most = largest(strongest); most > sums.strongest) {
    sums.strongest = most;
    sums.strongest_row = run.first + place_of<V>(most, places.angle, places.count);
  }
}

/// A template, so that only a program that uses the sphere compiles them.
template <std::same_as<double> Scalar>
inline constexpr SphereKernels sphere_kernel_table{sum_headings<Pack<Scalar>>, project_places<Pack<Scalar>>,
                                                   evaluate_places<Pack<Scalar>>,
                                                   evaluate_places<RoughPack<Scalar>>};
