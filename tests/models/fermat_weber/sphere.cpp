// Great-circle distances.
#include "support.hpp"

#include <numbers>

#include "splitvi/sets/box.hpp"

namespace {

constexpr Long radians = std::numbers::pi_v<Long> / 180;

/// The weighted sum of distances in kilometres, by the haversine formula.
Long total_kilometres(const Instance& problem, Long latitude, Long longitude) {
  Long total = 0;
  for (Index i = 0; i < problem.points.rows(); ++i) {
    const Long north = std::sin((problem.points(i, 0) - latitude) * radians / 2);
    const Long east = std::sin((problem.points(i, 1) - longitude) * radians / 2);
    const Long widths = std::cos(latitude * radians) * std::cos(problem.points(i, 0) * radians);
    total += problem.weights(i) * 2 * 6371.0088L * std::asin(std::sqrt(north * north + widths * east * east));
  }
  return total;
}

Long optimum_in_degrees(const Instance& problem, Long south, Long west, Long north, Long east) {
  const auto on_parallel = [&](Long latitude) {
    return reference::golden_minimum(
        [&](Long longitude) { return total_kilometres(problem, latitude, longitude); }, west, east);
  };
  return reference::golden_minimum(on_parallel, south, north);
}

/// Places within `spread` degrees of a centre, with longitudes in [−180, 180].
Instance places_around(double latitude, double longitude, double spread) {
  Instance problem = make_instance(Family::uniform, 7, 2, 4);
  for (auto place : problem.points.rowwise()) {
    place << latitude + spread * place(0), std::remainder(longitude + spread * place(1), 360);
  }
  return problem;
}

fw::SphereResult solve_places(const Instance& problem, const fw::SphereRegion& region = {}) {
  fw::SphereResult result = fw::solve_on_sphere(problem.points, problem.weights, region);
  CHECK(result.status == Status::solved);
  CHECK(result.objective ==
        Approx(double(total_kilometres(problem, result.latitude, result.longitude))).epsilon(1e-10));
  CHECK(std::abs(result.longitude) <= 180);
  return result;
}

}  // namespace

TEST_CASE("great-circle distances are in kilometres") {
  const double quarter = std::numbers::pi / 2 * fw::earth_radius;
  CHECK(fw::great_circle_distance(0, 10, 90, -70) == Approx(quarter).epsilon(1e-14));
  CHECK(fw::great_circle_distance(0, 179.5, 0, -179.5) == Approx(quarter / 90).epsilon(1e-14));
  CHECK(fw::great_circle_distance(30, 0, -30, 180) == Approx(2 * quarter).epsilon(1e-14));
}

TEST_CASE("the spherical optimum is found anywhere, across the date line too") {
  const auto [latitude, longitude, spread] =
      GENERATE(table<double, double, double>({{48, 11, 0.01}, {-17, 180, 5}, {60, -179, 20}, {88, 30, 1.9}}));
  CAPTURE(latitude, longitude);
  const Instance problem = places_around(latitude, longitude, spread);
  const auto result = solve_places(problem);
  const Long optimum = optimum_in_degrees(problem, latitude - spread, longitude - spread, latitude + spread,
                                          longitude + spread);
  CHECK(total_kilometres(problem, result.latitude, result.longitude) - optimum <= result.gap);
  CHECK_FALSE(result.may_be_local);
}

TEST_CASE("many places are solved from a sample on every instruction set") {
  // Pairs on opposite bearings from a centre, which is therefore the optimum.
  const auto [latitude, longitude, spread] =
      GENERATE(table<double, double, double>({{48, 11, 0.01}, {-17, 179, 25}, {85, -60, 40}}));
  const Index pairs = 17'003;
  Random random(3);
  Instance problem{MatrixXd(2 * pairs, 2), random.uniform_vector(pairs, 1, 10).replicate(2, 1)};
  const double sine = std::sin(latitude * double(radians)), cosine = std::cos(latitude * double(radians));
  for (Index pair = 0; pair < pairs; ++pair) {
    const double bearing = random.uniform(0, 3);
    for (const Index side : {0, 1}) {
      const double angle = random.uniform(0.01, 1) * (side == 0 ? 1 : -0.3) * spread * double(radians);
      const double north = std::sin(angle) * std::cos(bearing), east = std::sin(angle) * std::sin(bearing);
      const double x = std::cos(angle) * cosine - north * sine, z = std::cos(angle) * sine + north * cosine;
      problem.points(side * pairs + pair, 0) = std::atan2(z, std::hypot(x, east)) / double(radians);
      problem.points(side * pairs + pair, 1) =
          std::remainder(longitude + std::atan2(east, x) / double(radians), 360);
    }
  }
  const Long optimum = total_kilometres(problem, latitude, longitude);
  for (const auto set : runnable_instruction_sets()) {
    CAPTURE(latitude, set);
    fw_detail::SphereSplitting<vi::Threads> splitting{{}, {}};
    splitting.set_points(fw_detail::points_of<double>(problem.points, problem.weights, set));
    const auto result = vi::Madm{std::move(splitting), fw_detail::finishing_rule()}.solve();
    const Long objective = total_kilometres(problem, result.latitude, result.longitude);
    CHECK(result.status == Status::solved);
    CHECK(result.passes <= 4);
    CHECK(std::abs(result.objective - objective) <= 1e-12L * objective);
    CHECK(objective - optimum <= result.gap);
  }
  CHECK(same_bits(fw::solve_on_sphere(problem.points, problem.weights, {.threads = 1}),
                  fw::solve_on_sphere(problem.points, problem.weights, {.threads = 3})));

  problem.weights(20'000) = 1e9;
  CHECK(fw::solve_on_sphere(problem.points, problem.weights).location.transpose() ==
        problem.points.row(20'000));
  problem.points(20'001, 0) = 90.5;
  CHECK_THROWS_WITH(fw::solve_on_sphere(problem.points), mentions("latitude in row 20001 is 90.5"));
  problem.points(20'001, 0) = std::nan("");
  CHECK_THROWS_WITH(fw::solve_on_sphere(problem.points), mentions("row 20001"));
}

TEST_CASE("places around a pole have their optimum where their directions balance") {
  // Seen from the pole, the three lie 120 degrees apart.
  const double side = GENERATE(1, -1);
  const auto result =
      solve_places(unweighted_instance(MatrixXd{{89 * side, 10}, {85 * side, 130}, {80 * side, -110}}));
  CHECK(result.latitude == Approx(90 * side).margin(1e-7).epsilon(0));
}

TEST_CASE("a dominant place is returned exactly") {
  Instance problem = places_around(-33, 151, 3);
  problem.weights(4) = 100;
  CHECK(solve_places(problem).location.transpose() == problem.points.row(4));
}

TEST_CASE("places all over the globe are reported as perhaps only locally optimal") {
  CHECK(solve_places(unweighted_instance(MatrixXd{{0, 0}, {10, 100}, {-20, -130}, {70, 20}})).may_be_local);
}

TEST_CASE("a box in degrees may cross the date line") {
  const Instance problem = places_around(55, -170, 4);
  const auto result = solve_places(problem, vi::Box{vec({40, 170}), vec({60, 185})});
  CHECK(result.longitude == Approx(-175).epsilon(1e-14));
  CHECK(total_kilometres(problem, result.latitude, result.longitude) -
            optimum_in_degrees(problem, 40, 170, 60, 185) <=
        result.gap);
}

TEST_CASE("a cap holds the facility at its edge") {
  // By symmetry the optimum lies on the equator, as far east as the cap allows.
  const auto result =
      solve_places(unweighted_instance(MatrixXd{{10, 30}, {-10, 30}, {0, 40}}), fw::Cap{0, 0, 1000});
  CHECK(distance(result.location, vec({0, double(1000 / fw::earth_radius / radians)})) <= 1e-6);
}

TEST_CASE("a place off the sphere is an error that names the row") {
  CHECK_THROWS_WITH(solve_places(unweighted_instance(MatrixXd{{0, 0}, {91, 0}})),
                    mentions("latitude in row 1 is 91"));
  CHECK_THROWS_WITH(solve_places(unweighted_instance(MatrixXd{{0, 400}})),
                    mentions("longitude in row 0 is 400"));
  CHECK_THROWS_WITH(solve_places(unweighted_instance(MatrixXd{{0, 0, 0}})),
                    mentions("latitude and longitude"));
  CHECK_THROWS_WITH(fw::SphereRegion(fw::Cap{0, 0, -1}), mentions("radius is -1"));
}
