// Where the types show an affine operator on cones, `solve` takes barrier steps.
#include "solvers/support.hpp"

namespace {

using Factor = std::variant<vi::FrictionCone<double>, vi::Box<double>, vi::HalfSpace<double>,
                            vi::Part<vi::Simplex>, vi::Part<vi::SecondOrderCone>>;

/// Mx + q on a product of every kind of set, with Ax = y and the cost Σ‖y_i‖ on pairs. All is built around
/// `answer`.
struct Conic {
  explicit Conic(std::uint64_t seed, double skew, double floor) {
    Random random(seed);
    for (int copy = 0; copy < 6; ++copy) {
      factors.insert(factors.end(), {vi::FrictionCone{random.uniform(0.1, 2)}, vi::FrictionCone{0.0, 2},
                                     vi::Box{-1.0, 0.5, 2}, vi::HalfSpace{random.normal_vector(2), 0.1},
                                     vi::Part{vi::Simplex{2}, 3}, vi::Part{vi::SecondOrderCone{}, 4}});
    }
    const vi::Product set{factors};
    const VectorXd z = random.normal_vector(set.size());
    set.project(answer = z);
    const MatrixXd half = random.uniform_vector(70, -6, 0).array().exp().matrix().asDiagonal() *
                          random_matrix(random, 70, z.size());
    const MatrixXd turn = random_matrix(random, z.size(), z.size());
    M = half.transpose().lazyProduct(half) + skew * (turn - turn.transpose()) +
        floor * MatrixXd::Identity(z.size(), z.size());
    A = random_matrix(random, 6, z.size());
    // The first pair rests at its kink, with any price in the unit disc.
    y = random.normal_vector(6);
    y.head(2).setZero();
    lambda = vec({0.3, -0.2, 0, 0, 0, 0});
    for (const Index i : {2, 4}) lambda.segment(i, 2) = -y.segment(i, 2).normalized();
    q = A.transpose() * lambda - M * answer - (z - answer);
    b = A * answer - y;
  }

  auto posed() const {
    return vi::Problem{vi::Block{vi::AffineOperator{M, q}, vi::Product{factors}, A},
                       vi::Block{vi::SumOfNorms{vec({1, 1, 1}), 2}, vi::WholeSpace{}, vi::Identity{6, -1}},
                       b};
  }

  std::vector<Factor> factors;
  MatrixXd M, A;
  VectorXd q, b, answer, y, lambda;
};

}  // namespace

TEST_CASE("barrier steps solve an affine problem on every kind of cone") {
  const Conic problem(GENERATE(1U, 2U, 3U), GENERATE(0.0, 0.1), GENERATE(1e-6, 1e-3));
  const Result result = vi::solve(problem.posed());
  CHECK(result.status == Status::solved);
  CHECK_THAT(result.method, mentions("barrier steps"));
  CHECK(distance(result.x, problem.answer) < 1e-4 * problem.answer.cwiseAbs().maxCoeff());
  CHECK(distance(result.lambda, problem.lambda) < 1e-4);
  CHECK(result.y.head(2).isZero(0));
}

TEST_CASE("a run of barrier steps can be cut short, resumed and given another b") {
  const Conic problem(4, 0, 1e-3);
  const Result whole = vi::solve(problem.posed());
  vi::Solver solver{problem.posed()};
  Result result = solver.solve({.max_iterations = whole.iterations - 5});
  CHECK(result.status == Status::iteration_limit);
  CHECK(distance(result.x, problem.answer) < 0.1);
  CHECK(solver.solve().status == Status::solved);

  // This b moves each y_i along itself, which leaves x and λ as they are.
  solver.update_b(problem.b - problem.y);
  result = solver.solve({.absolute_tolerance = 1e-7});
  CHECK(result.status == Status::solved);
  CHECK(distance(result.y, 2 * problem.y) < 1e-3);
}

TEST_CASE("the splitting takes over from a barrier that finds no feasible point") {
  const Index n = 60;
  const vi::Problem problem{
      vi::Block{vi::AffineOperator{MatrixXd::Identity(n, n), VectorXd::Ones(n)},
                vi::Product{std::vector<Factor>(n / 3, vi::FrictionCone{0.5})}, MatrixXd::Identity(2, n)},
      vi::Block{vi::SumOfNorms{vec({1}), 2}, vi::WholeSpace{}, vi::Identity{2, 0}}, vec({1, 0.51})};
  const Result result = vi::solve(problem, {.max_iterations = 2000});
  CHECK(result.status == Status::infeasible);
  CHECK(result.certificate.dot(vec({1, 0.51})) > 0);
}
