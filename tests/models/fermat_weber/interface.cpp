// Every public name of the model, as the guard for later releases.
#include "support.hpp"

#include "splitvi/sets/box.hpp"

static_assert(fw::PointRows<MatrixXd> && !fw::PointRows<double>);
static_assert(fw::Weights<VectorXd> && fw::Weights<fw::Unweighted> && !fw::Weights<vi::Options>);
static_assert(std::same_as<fw::ScalarFor<Eigen::MatrixXf>, double>);
static_assert(std::same_as<decltype(fw::Splitting{vi::Matrix<Long>{}, VectorXd{}})::Scalar, Long>);
static_assert(fw::RegionFor<vi::Box<>, MatrixXd> && !fw::RegionFor<vi::Options, MatrixXd>);
static_assert(fw::ObserverFor<vi::PrintProgress, MatrixXd> && fw::SphereObserver<vi::PrintProgress>);
static_assert(fw::GroupObserver<vi::PrintProgress>);
static_assert(vi::FusedSplitting<fw::Splitting<double, vi::Serial>>);
static_assert(vi::PenaltyRule<vi::CurvaturePenalty, float> && vi::CurvaturePenalty::name == "curvature");

namespace {

/// The optimum is the centre, and (1, 0) within `right_half`.
const MatrixXd diamond{{2, 0}, {-2, 0}, {0, 2}, {0, -2}};
const fw::Region<> right_half = vi::Box{vec({1, -9}), vec({9, 9})};

}  // namespace

TEST_CASE("interface: solve and its result") {
  const fw::Result<double> result = fw::solve(diamond);
  CHECK(result.status == Status::solved);
  CHECK(result.location == vec({0, 0}));
  CHECK(result.objective == Approx(8));
  CHECK(result.gap <= fw::Solver<>::default_tolerance * result.objective);
  CHECK(result.residual == result.gap);
  CHECK(result.warm_start_iterations + result.madm_iterations == result.iterations);
  CHECK(result.passes > result.iterations);

  CHECK(same_bits(fw::solve(vi::Threads{}, diamond, fw::unweighted), result));
  CHECK(fw::solve(diamond, fw::unweighted, right_half).location(0) == 1);
  CHECK(fw::Region<>{}.whole_space());
  CHECK(right_half.magnitude() == 0);
}

TEST_CASE("interface: Solver") {
  fw::Solver<double, vi::Threads> solver{vi::Threads{}, diamond, fw::unweighted,
                                         fw::Settings{.warm_start_iterations = 50, .second_order_size = 0}};
  solver.warm_start(vec({1, 1}));
  std::vector<VectorXd> path;
  solver.solve({}, [&](const vi::Iteration<fw::Solver<>::State>& now) { path.push_back(now.state.y()); });
  CHECK(path.front() == vec({1, 1}));
  CHECK(path.back().norm() <= 1e-3);

  solver.warm_start(fw::solve(diamond, fw::unweighted, right_half));
  CHECK(solver.solve({.max_iterations = 0}).location(0) == 1);

  solver.update_points(diamond, vec({9, 1, 1, 1}));
  solver.confine(right_half);
  CHECK(solver.solve(vi::Goal{{}, 1e-6}).location == vec({2, 0}));
  CHECK_THROWS_WITH(fw::Solver(diamond, fw::unweighted, {-1}), mentions("warm_start_iterations is -1"));
}

TEST_CASE("interface: Splitting") {
  fw::Splitting<double, vi::Threads> splitting{vi::Threads{}, diamond};
  splitting.start_at_zero(1.0);
  splitting.start_at_zero(vec({1, 1, 1, 1}));
  splitting.start_at_mean(1.0);
  splitting.start_at_mean(vec({1, 2, 3, 4}));
  splitting.normalize();
  splitting.confine(right_half);
  vi::Madm solver{std::move(splitting), vi::CurvaturePenalty{5, 2, 4}};
  CHECK(solver.solve().status == Status::solved);
  CHECK(distance(solver.splitting().y(), vec({1, 0})) <= 1e-4);
  CHECK(distance(solver.splitting().lambda().row(0), vec({-1, 0})) <= 1e-4);
  CHECK(solver.splitting().penalties().size() == solver.splitting().blocks());
}

TEST_CASE("interface: the sphere and groups") {
  const fw::SphereRegion cap = fw::Cap{.latitude = 0, .longitude = 0, .kilometres = fw::earth_radius};
  CHECK((!cap.whole_sphere() && cap.cap() && cap.degrees().whole_space()));
  const fw::SphereResult result = fw::solve_on_sphere(diamond);
  CHECK(fw::great_circle_distance(result.latitude, result.longitude, 0, 0) <= 1e-9);
  CHECK_FALSE(result.may_be_local);
  CHECK(same_bits(fw::solve_on_sphere(vi::Threads{}, diamond, fw::unweighted), result));

  const std::vector<Index> groups{0, 0, 0, 1};
  CHECK(fw::solve_groups(diamond, fw::unweighted, groups).back().location == vec({0, -2}));
  CHECK(fw::solve_groups_on_sphere(diamond, fw::unweighted, groups).back().longitude == -2);
}
