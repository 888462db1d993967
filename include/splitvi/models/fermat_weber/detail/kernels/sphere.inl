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

/// ±`amount` where x lies beyond ±180, and 0 elsewhere.
template <Packed V>
SPLITVI_INLINE V beyond_half_turn(V x, LaneOf<V> amount) {
  return opaque(
      where_less(broadcast<V>(180), absolute(x), x < V{} ? broadcast<V>(-amount) : broadcast<V>(amount)));
}

/// Returns how far the places reach beyond the ranges of latitude and longitude, unless the pass is rough.
template <Packed V>
double find_headings(const NarrowRun<double>& run, const SphereFrame centre, Headings<LaneOf<V>>& to) {
  using Wide = Pack<double>;
  using Scalar = LaneOf<V>;
  constexpr bool rough = !std::same_as<V, Wide>;
  const auto sine = static_cast<Scalar>(centre.sine), cosine = static_cast<Scalar>(centre.cosine);
  Wide excess{};
  Index done = 0;
  for (const NarrowBlock<double> block : run.blocks) {
    for (Index i = 0; i < block.count; i += lanes<V>) {
      Wide place[2];
      load_points(block, i, place);
      prefetch_points<2, lanes<V>>(block, i);
      V rise, turn;
      if constexpr (rough) {
        Wide next[2];
        load_points(block, i + lanes<Wide>, next);
        rise = narrow(place[0] - centre.latitude, next[0] - centre.latitude);
        turn = narrow(place[1] - centre.longitude, next[1] - centre.longitude);
        turn -= beyond_half_turn(turn, 360);
      } else {
        excess = greater(excess, greater(absolute(place[0]) - 90, absolute(place[1]) - 360));
        const V longitude = opaque(place[1] - beyond_half_turn(place[1], 360));
        const V date_line = beyond_half_turn(longitude - centre.longitude, 180);
        rise = place[0] - centre.latitude;
        turn = opaque(longitude - date_line) - opaque(centre.longitude + date_line);
      }
      // The sines and cosines of half the differences, which lie within a right angle.
      const V x = opaque(rise) * Scalar(degree / 2), z = opaque(turn) * Scalar(degree / 2);
      const V sin_x = x * polynomial(sine_series<Scalar>, x * x),
              cos_x = polynomial(cosine_series<Scalar>, x * x);
      const V sin_z = z * polynomial(sine_series<Scalar>, z * z),
              cos_z = polynomial(cosine_series<Scalar>, z * z);
      const V sin_rise = (sin_x + sin_x) * cos_x, cos_rise = 1 - (sin_x + sin_x) * sin_x;
      V cos_latitude = cosine * cos_rise - sine * sin_rise;
      if constexpr (!rough) cos_latitude = where_less(absolute(place[0]), broadcast<V>(90), cos_latitude);
      const V width = cos_latitude * (sin_z + sin_z), sag = width * sin_z;
      store(sin_rise + sine * sag, to.north + done + i);
      store(width * cos_z, to.east + done + i);
      store(cos_rise - cosine * sag, to.up + done + i);
      store(load_weights<V>(block, i) * static_cast<Scalar>(centre.weight_scale), to.a + done + i);
    }
    done += block.count;
  }
  to.count = done;
  return largest(excess);
}

/// Reflections and a turn by π/4 bring each angle within π/8 of zero, where the arcsine's series is short.
template <Packed V>
void find_angles(Headings<LaneOf<V>>& places) {
  using Scalar = LaneOf<V>;
  constexpr Scalar pi = std::numbers::pi_v<Scalar>, sine_of_eighth = Scalar(0.3826834);
  const V least = broadcast<V>(tiny<Scalar>);
  const Index count = places.count;
  for (Index i = 0; i < count; i += lanes<V>) {
    const V north = load<V>(places.north + i), east = load<V>(places.east + i);
    const V square = mul_add(north, north, east * east);
    const V inverse = where_less(least, square, inverse_root(greater(square, least)));
    store(inverse, places.inverse + i);
    store(square * inverse, places.angle + i);
  }
  for (Index i = 0; i < count; i += lanes<V>) {
    const V sine = load<V>(places.angle + i), up = load<V>(places.up + i), cosine = absolute(up);
    const V low = lesser(sine, cosine), high = greater(sine, cosine);
    const auto turned = low > sine_of_eighth;
    const V x = turned ? (low - high) * (1 / std::numbers::sqrt2_v<Scalar>) : low;
    const V octant =
        mul_add(x, polynomial(arcsine_series<Scalar>, x * x), turned ? broadcast<V>(pi / 4) : V{});
    const V quadrant = opaque(sine > cosine ? pi / 2 - octant : octant);
    store(up < V{} ? pi - quadrant : quadrant, places.angle + i);
  }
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
  find_angles<V>(places);
  V spread{};
  for (Index i = 0; i < places.count; i += lanes<V>) {
    const V angle = load<V>(places.angle + i), inverse = load<V>(places.inverse + i);
    const V length = angle * earth_radius, factor = length * inverse;
    // The centre has no direction, and its antipode has them all.
    store(inverse > V{} ? factor * load<V>(places.north + i) : length, places.north + i);
    store(factor * load<V>(places.east + i), places.east + i);
    spread = greater(spread, where_less(V{}, load<V>(places.a + i), angle));
  }
  std::copy_n(places.north, places.count, north);
  std::copy_n(places.east, places.count, east);
  return largest(spread);
}

template <Packed V>
void evaluate_places(const NarrowRun<double>& run, const SphereFrame& centre, SphereSums& sums) {
  Headings<LaneOf<V>> places;
  sums.excess = std::max(sums.excess, find_headings<V>(run, centre, places));
  find_angles<V>(places);
  V objective{}, pull_north{}, pull_east{}, curvature{}, m_nn{}, m_ne{}, decay{}, at_centre{}, spread{},
      strongest{};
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
    spread = greater(spread, where_less(V{}, a, angle));
    strongest = greater(strongest, bend);
    store(bend, places.angle + i);
  }
  const V all[] = {objective, pull_north, pull_east, curvature, m_nn, m_ne, decay, at_centre};
  for (Index k = 0; k < SphereSums::count; ++k) sums.totals[k] += total(all[k]);
  sums.spread = std::max<double>(sums.spread, largest(spread));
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
