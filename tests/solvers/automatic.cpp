#include "five_variables.hpp"
#include "solvers/support.hpp"

namespace {

/// One block, with Ax = b.
AnyProblem single(const AnyField& f, const Projection& set, const MatrixXd& A, const VectorXd& b) {
  return {
      {f, set, A.sparseView()},
      {[](const VectorXd& /*y*/, VectorXd& /*value*/) {}, [](VectorXd& /*y*/) {}, SparseMatrix(b.size(), 0)},
      b};
}

void clamp_at_zero(VectorXd& x) { x = x.cwiseMax(0); }

}  // namespace

TEST_CASE("solve does not mind the units of the operators or of the rows") {
  const Instance problem({.x_size = 12, .y_size = 8, .rows = 5, .bend = 2, .seed = GENERATE(1U, 2U, 3U)});
  const Result plain = vi::solve(erased(problem));
  const double factor = GENERATE(1e-8, 1e-4, 1e4, 1e8);
  Instance uneven = problem;
  const VectorXd rows = vec({factor, 1, 1 / factor, 1, factor});
  uneven.x.A = rows.asDiagonal() * problem.x.A;
  uneven.y.A = rows.asDiagonal() * problem.y.A;
  uneven.b = rows.cwiseProduct(problem.b);
  for (const Instance& scaled : {problem.scaled(factor, 1), problem.scaled(1, factor), uneven}) {
    const Result result = vi::solve(erased(scaled));
    CHECK(result.status == Status::solved);
    CHECK(result.iterations <= 2 * plain.iterations);
    CHECK(distance(result.x, problem.solution.x) < 1e-5);
  }
}

TEST_CASE("solve takes at most 25 iterations on each run of the five-variable problem") {
  for (const five_variables::Run& run : five_variables::runs) {
    vi::Solver solver{
        single(five_variables::Operator{run.s}, clamp_at_zero, MatrixXd::Ones(1, 5), vec({10}))};
    solver.warm_start(run.start());
    const Result result = solver.solve({.absolute_tolerance = 1e-6});
    CHECK(result.status == Status::solved);
    CHECK(result.iterations <= 25);
    CHECK(distance(result.x, run.solution()) < 1e-6);
    CHECK(result.method == "MADM, balanced penalty, Anderson acceleration; x: Newton, y: projection");
  }
}

TEST_CASE("solve finds a solution at the origin, which has no length to judge by") {
  const MatrixXd M{{1, 2, 0}, {-2, 1, 1}, {0, -1, 1}};
  vi::Solver solver{single([&](const VectorXd& x, VectorXd& value) { value = M * x; }, [](VectorXd& /*x*/) {},
                           MatrixXd::Ones(1, 3), vec({0}))};
  solver.warm_start({.x = vec({1, 2, 3})});
  const Result result = solver.solve();
  CHECK(result.status == Status::solved);
  CHECK(result.x.norm() < 1e-8);
}

TEST_CASE("solve starts away from a pole at zero") {
  // Maximising Σ a_i log x_i shares the total in proportion to a.
  const AnyField marginal = [](const VectorXd& x, VectorXd& value) {
    value = -vec({1, 2, 5}).cwiseQuotient(x);
  };
  const Result result = vi::solve(single(marginal, clamp_at_zero, MatrixXd::Ones(1, 3), vec({16})));
  CHECK(result.status == Status::solved);
  CHECK(distance(result.x, vec({2, 4, 10})) < 1e-6);
}

TEST_CASE("solve finds the vertex of a linear program") {
  const AnyField costs = [](const VectorXd& /*x*/, VectorXd& value) { value << -3, -5, 0, 0, 0; };
  const MatrixXd A{{1, 0, 1, 0, 0}, {0, 2, 0, 1, 0}, {3, 2, 0, 0, 1}};
  const Result result = vi::solve(single(costs, clamp_at_zero, A, vec({4, 12, 18})));
  CHECK(result.status == Status::solved);
  CHECK(distance(result.x, vec({2, 6, 2, 0, 0})) < 1e-5);
  CHECK(distance(result.lambda, vec({0, -1.5, -1})) < 1e-5);
}

TEST_CASE("solve reaches a tolerance near rounding where its penalty had grown large") {
  const Instance problem({.y_size = 0, .bend = 1, .seed = GENERATE(1U, 2U, 3U, 4U)});
  const Result result =
      make_solver("solve", erased(problem)).solve({.absolute_tolerance = 1e-13, .max_iterations = 100});
  CHECK(result.status == Status::solved);
  CHECK(problem.residual(result) <= 1e-13);
}

TEST_CASE("solve frees the rows whose only unbound variable has a tiny coefficient") {
  // Row i is u_i + ε_i v_i + y_i = b_i, with f = (u + 2000, v) and g = y, or y + 2000 where ε_i < 1. There
  // u_i = y_i = 0 and λ_i = b_i/ε_i², and in the other rows v_i = y_i = λ_i = b_i/2.
  const Index rows = 40;
  SparseMatrix A(rows, 2 * rows);
  VectorXd b(rows), lambda(rows), x_offset = VectorXd::Zero(2 * rows), y_offset = VectorXd::Zero(rows);
  for (Index i = 0; i < rows; ++i) {
    const double epsilon = i % 2 == 0 ? 1 : std::pow(0.87, static_cast<double>(i));
    A.insert(i, i) = 1;
    A.insert(i, rows + i) = epsilon;
    lambda(i) = 1 + static_cast<double>(i % 7);
    b(i) = epsilon == 1 ? 2 * lambda(i) : epsilon * epsilon * lambda(i);
    x_offset(i) = 2000;
    y_offset(i) = epsilon == 1 ? 0 : 2000;
  }
  const auto shifted = [](const VectorXd& offset) -> AnyField {
    return [offset](const VectorXd& x, VectorXd& value) { value = x + offset; };
  };
  const AnyProblem problem{
      {shifted(x_offset), clamp_at_zero, A}, {shifted(y_offset), clamp_at_zero, planted::identity(rows)}, b};
  const Result result = vi::solve(problem, {.absolute_tolerance = 1e-9, .max_iterations = 200});
  CHECK(result.status == Status::solved);
  CHECK(distance(result.lambda, lambda) < 1e-3);
}
