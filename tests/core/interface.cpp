// Uses every public name of the two lower floors, so that a change to one fails here.
#include <sstream>

#include "splitvi/generic.hpp"
#include "support/catch.hpp"
#include "support/vectors.hpp"

using Dynamic = vi::AffineOperator<vi::Matrix<double>>;
static_assert(vi::Real<float> && vi::Dense<vi::Vector<double>> && vi::Sparse<Eigen::SparseMatrix<double>>);
static_assert(vi::EigenMatrix<MatrixXd> && std::same_as<vi::Index, Eigen::Index>);
static_assert(vi::Operator<Dynamic, double> && vi::CallableOperator<Dynamic, double> && vi::Sized<Dynamic>);
static_assert(vi::HasJacobian<Dynamic, double> && vi::Affine<Dynamic, double> &&
              !vi::HasResolvent<Dynamic, double>);
static_assert(vi::HasDiagonalResolvent<vi::OneNorm, double> && vi::Separable<vi::OneNorm>);
static_assert(vi::Operator<vi::Sum<Dynamic, vi::Entropy>, double>);
static_assert(vi::Set<vi::Orthant, double> && vi::HasSupport<vi::Orthant, double>);
static_assert(vi::HasDerivative<vi::Orthant, double> && vi::Unconstrained<vi::WholeSpace>);
static_assert(vi::LinearMap<vi::Identity, double> && vi::HasEntries<vi::Identity, double>);
static_assert(vi::Team<vi::Serial> && vi::Team<vi::Threads> && vi::Observer<vi::Silent, int>);
static_assert(vi::LinearSolver<vi::AutomaticSolver<double>, double> &&
              vi::LinearSolver<vi::KrylovSolver<double>, double>);
static_assert(vi::LinearSolver<vi::SimplicialSolver<double>, double> &&
              vi::LinearSolver<vi::SupernodalSolver<double>, double>);
static_assert(vi::SystemShape{.symmetric = false, .constraints = 2}.constraints == 2);
static_assert(vi::default_tolerance<double> == 1e-8);

TEST_CASE("interface: sets") {
  const VectorXd zero = vec({0, 0}), one = vec({1, 1});
  const vi::Box box{zero, one};
  CHECK(vi::Box{0.0, 1.0, 2}.upper() == box.upper());
  const vi::Ball ball{zero, 1.0};
  const vi::Polygon polygon{MatrixXd{{0, 0}, {1, 0}, {0, 1}}};
  const vi::Product all{box,
                        ball,
                        polygon,
                        vi::OneNormBall{zero, 1.0},
                        vi::HalfSpace{one, 1.0},
                        vi::AffineSubspace{MatrixXd{{1, 1}}, vec({1})},
                        vi::SemidefiniteCone<double>{1},
                        vi::Part{vi::Simplex{1}, 2},
                        vi::Part{vi::SecondOrderCone{}, 2},
                        vi::FrictionCone{1.0, 2},
                        vi::Part{vi::Orthant{}, 1}};
  const VectorXd inside = VectorXd::Constant(all.size(), 0.5);
  VectorXd projected = inside;
  all.project(projected);
  CHECK(distance(projected, inside) < 1e-15);
  CHECK(box.upper() - box.lower() == ball.center() + ball.radius() * one);
  CHECK(polygon.vertices().rows() == 3);
}

TEST_CASE("interface: operators, maps and problems") {
  const auto twice = [](const VectorXd& x) -> VectorXd { return 2 * x; };
  const auto slope = [](const VectorXd& /*x*/) { return MatrixXd{{2.0}}; };
  const vi::BlockDiagonal f{vi::Part{vi::Differentiable{twice, slope}, 1},
                            vi::AffineOperator{MatrixXd{{1.0}}, vec({3})}};
  const vi::BlockDiagonal g{vi::Part{vi::OneNorm{2}, 0}, vi::SumOfNorms{vec({1}), 1},
                            vi::Part{vi::ZeroOperator{}, 0}};
  const vi::Block first{f, vi::WholeSpace{}, vi::MatrixFree{2, 2, twice, twice}};
  const vi::Problem problem{first, vi::Block{g, vi::WholeSpace{}, vi::StackedIdentity{1, 2, -1}},
                            vec({0, 0})};
  static_assert(vi::AnyBlock<std::remove_const_t<decltype(first)>> &&
                vi::AnyProblem<std::remove_const_t<decltype(problem)>>);
  CHECK(problem.x_block().f.size() + problem.y_block().map.cols() + problem.b().size() == 5);
  CHECK(vi::Problem{first, vec({0, 0})}.x_block().size() ==
        vi::Problem{twice, first.set, 2}.x_block().size());

  const vi::Point<double> e =
      vi::natural_residual(problem, {.x = vec({1, 1}), .y = vec({2}), .lambda = vec({0, 0})});
  CHECK(e.x == vec({2, 4}));
  CHECK(e.y == vec({1}));
  CHECK(e.lambda == vec({0, 0}));
}

TEST_CASE("interface: penalties") {
  for (vi::Penalty<double> H :
       {vi::Penalty<>(2), vi::block_penalty(vec({2, 2}), {1, 1}), vi::block_penalty(vec({2}), 2),
        vi::diagonal_penalty(vec({2, 2})), vi::full_penalty(MatrixXd{{2, 0}, {0, 2}}),
        vi::block_penalty(std::vector(2, MatrixXd{{2.0}}))}) {
    VectorXd image(2), back(2);
    H.fit("H", 2);
    H.apply(vec({1, 3}), image);
    H.apply_inverse(image, back);
    CHECK(distance(back, vec({1, 3})) < 1e-15);
    CHECK(H.diagonal() == vec({2, 2}));
    CHECK(H.values().size() == H.blocks());
  }

  const vi::BlockState<double> block{.block = 0,
                                     .iteration = 1,
                                     .allowance = vi::paper_allowance(1),
                                     .penalty = 1,
                                     .stationarity = 0,
                                     .coupling = 1,
                                     .curvature = 3};
  CHECK(vi::FixedPenalty{}.propose(block) == 1);
  CHECK(vi::SelfAdaptivePenalty{0.1}.propose(block) == 2);
  CHECK(vi::CurvaturePenalty{10, 1, 10}.propose(block) == 3);
  CHECK(vi::MonotonePenalty{4, 100}.propose(block) == 4);
  CHECK(vi::KontogiorgisMeyerPenalty{5}.propose(block) == 1.05);

  static_assert(vi::PenaltyRule<vi::WindowedPenalty, double>);
  const vi::WindowedPenalty windowed{{.window = 1,
                                      .doubling = 30,
                                      .full_windows = 300,
                                      .factor = 2,
                                      .mu = 0.1,
                                      .lowest = 1e-6,
                                      .highest = 1e6,
                                      .leaping_windows = 0}};
  vi::PenaltyControl<double, vi::WindowedPenalty> control{windowed, 1500};
  control.reset(1);
  control.advance();
  CHECK((control.due() && control.iteration() == 1 && control.allowance() == 1));
  CHECK(control.next(0, 1, 0, 1, 0) == 2);
}

TEST_CASE("interface: options, statuses, observers and teams") {
  using enum vi::Status;
  const vi::Goal goal{vi::Options{.relative_tolerance = 1e-3,
                                  .absolute_tolerance = 1,
                                  .paper_tolerance = 1,
                                  .max_iterations = 5,
                                  .time_limit = std::chrono::hours(1),
                                  .threads = 1},
                      1e-8};
  const vi::Check check{
      .measured = true, .residual = 0.5, .relative_residual = 0, .paper_residual = 0, .verdict = stalled};
  CHECK((goal.met_by(check) && !goal.out_of_time() && goal.seconds() >= 0 &&
         goal.options().max_iterations == 5));

  std::ostringstream text;
  for (const vi::Status status :
       {solved, iteration_limit, time_limit, stopped, stalled, infeasible, unbounded, not_finite})
    text << status << ' ';
  CHECK(text.str() == "solved iteration_limit time_limit stopped stalled infeasible unbounded not_finite ");
  const vi::Summary summary{
      vi::Progress{.iterations = 0, .residual = 0.25, .relative_residual = 1, .seconds = 0}, solved};
  vi::PrintProgress{text}(summary);
  CHECK_THAT(text.str(), mentions("2.500e-01"));
  CHECK(vi::to_string(summary.status) == "solved");

  vi::Reduction<double> reduction(3, 1, 1, 1);
  const auto totals = vi::Serial{}.reduce(reduction, [](Index part, vi::Tally<double> tally) {
    tally.sums(0) = tally.maxima(0) = tally.least(0) = static_cast<double>(part);
  });
  CHECK(vec({totals.sums(0), totals.maxima(0), totals.least(0)}) == vec({3, 2, 0}));
}
