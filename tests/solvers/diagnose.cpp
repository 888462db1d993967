#include "solvers/support.hpp"

using vi::Fault;

TEST_CASE("diagnose finds no fault in a sound problem, in any units") {
  const Instance problem({.floor = 0,
                          .symmetric = GENERATE(0.0, 1.0),
                          .cubic = GENERATE(0.0, 1.0),
                          .shape = GENERATE(Shape::box, Shape::ball, Shape::simplex, Shape::cone)});
  for (const double factor : {1e-8, 1e8}) {
    const vi::Diagnosis diagnosis = vi::diagnose(erased(problem.scaled(factor, factor)), problem.solution);
    INFO(diagnosis);
    CHECK(diagnosis.findings.empty());
  }
}

TEST_CASE("diagnose names the part that is wrong") {
  const Instance sound({.x_size = 30, .floor = 0, .shape = Shape::free});
  AnyProblem problem = erased(sound);
  Fault fault{};
  std::string words;
  SECTION("one slightly falling direction among thirty") {
    problem.x_block().f = [](const VectorXd& x, VectorXd& value) { value = x.array() - 1.001 * x.mean(); };
    fault = Fault::not_monotone, words = "f is not monotone";
  }
  SECTION("a logarithm outside its domain") {
    problem.y_block().f = [](const VectorXd& y, VectorXd& value) { value = y.array().log(); };
    fault = Fault::not_finite, words = "g is not finite";
  }
  SECTION("clipping and rescaling in place of a projection onto the simplex") {
    problem.y_block().set = [](VectorXd& y) { y = y.cwiseMax(1e-9) / y.cwiseMax(1e-9).sum(); };
    fault = Fault::not_a_projection, words = "onto Y";
  }
  SECTION("a set that is not convex") {
    problem.x_block().set = [](VectorXd& x) { x.normalize(); };
    fault = Fault::not_a_projection, words = "onto X";
  }
  const vi::Diagnosis diagnosis = vi::diagnose(problem);
  REQUIRE(diagnosis.findings.size() == 1);
  CHECK(diagnosis.has(fault));
  CHECK_THAT(vi::detail::join(diagnosis), mentions(words));
}

TEST_CASE("diagnose checks Jacobians, resolvents and transposes") {
  struct Scaling {
    void resolvent(VectorXd& y, double /*step*/) const { y *= factor; }
    double factor;
  };
  const bool wrong = GENERATE(false, true);
  const MatrixXd M{{1, 2}, {-2, 1}}, twin = wrong ? M : M.transpose();
  const vi::Differentiable f{[&](const VectorXd& x) -> VectorXd { return M * x + x.cwiseMax(0); },
                             [&](const VectorXd& x) -> MatrixXd {
                               return twin.transpose() +
                                      MatrixXd((x.array() > 0).cast<double>().matrix().asDiagonal());
                             }};
  const vi::MatrixFree A{2, 2, [&](const VectorXd& x) -> VectorXd { return M * x; },
                         [&](const VectorXd& v) -> VectorXd { return twin * v; }};
  const vi::Problem problem{vi::Block{f, vi::WholeSpace{}, A},
                            vi::Block{Scaling{wrong ? 1.5 : 0.5}, vi::WholeSpace{}, vi::Identity{2}},
                            vec({0, 0})};
  const vi::Diagnosis diagnosis = vi::diagnose(problem);
  INFO(diagnosis);
  for (const Fault fault : {Fault::wrong_jacobian, Fault::wrong_transpose, Fault::not_monotone})
    CHECK(diagnosis.has(fault) == wrong);

  // Every solver sets up such a state.
  if (wrong) {
    CHECK_THROWS_WITH(vi::ProblemState{problem}, mentions("the two products of A are not transposes"));
  } else {
    CHECK_NOTHROW(vi::ProblemState{problem});
  }
}
