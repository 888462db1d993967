// None of these may give `solved`, a crash or a hang.
#include "solvers/support.hpp"

TEST_CASE("every method survives an operator that misbehaves") {
  const Instance problem({.floor = 0.3, .bend = 1});
  const std::string method = GENERATE(from_range(methods()));
  CAPTURE(method);
  const auto broken = std::make_shared<std::function<void(VectorXd&)>>();
  AnyProblem flaky = erased(problem);
  flaky.x_block().f = [&](const VectorXd& x, VectorXd& value) {
    problem.x.f(x, value);
    if (*broken) (*broken)(value);
  };
  const AnySolver solver = make_solver(method, flaky);
  const auto run_and_break = [&](const std::function<void(VectorXd&)>& fault) {
    return solver.watched({}, [&](const vi::Progress& now) {
      if (now.iterations == 2) *broken = fault;
      return vi::Signal::proceed;
    });
  };

  SECTION("a NaN or an infinity") {
    const double poison = GENERATE(NAN, INFINITY);
    const Result result = run_and_break([&](VectorXd& value) { value(1) = poison; });
    CHECK((result.status == Status::not_finite || result.status == Status::stalled));
    CHECK(problem.residual(result) == Approx(result.residual));
  }
  SECTION("an exception") {
    CHECK_THROWS_WITH(run_and_break([](VectorXd& /*value*/) { throw std::runtime_error("no price"); }),
                      "no price");
  }
  SECTION("a value of the wrong size") {
    CHECK_THROWS_WITH(run_and_break([](VectorXd& value) { value.setZero(2); }), mentions("value has size 2"));
  }
  *broken = nullptr;
  const Result result = solver.solve({.absolute_tolerance = 1e-7});
  CHECK(result.status == Status::solved);
  CHECK(problem.residual(result) <= 1e-7);
}

TEST_CASE("a problem with no solution is never solved") {
  const std::string method = GENERATE(from_range(methods()));
  CAPTURE(method);
  const Projection free = [](VectorXd& /*x*/) {}, positive = [](VectorXd& x) { x = x.cwiseMax(0); };
  const SparseMatrix first = MatrixXd{{1, 0}}.sparseView(), one = planted::identity(1);
  const AnyField same = [](const VectorXd& x, VectorXd& value) { value = x; };
  const auto status = [&](const AnyField& f, const Projection& set, double b) {
    const Result result = make_solver(method, {{f, set, first}, {same, positive, one}, vec({b})})
                              .solve({.max_iterations = 300});
    CHECK(result.x.allFinite());
    return result.status;
  };
  SECTION("the constraints cannot be met") { CHECK(status(same, positive, -1) != Status::solved); }
  SECTION("a force that nothing resists") {
    CHECK(status([](const VectorXd& x, VectorXd& value) { value << x(0), -1; }, free, 1) != Status::solved);
  }
  SECTION("an operator that is not monotone") {
    CHECK(status([](const VectorXd& x, VectorXd& value) { value << x(0), -1 - x(1); }, positive, 1) !=
          Status::solved);
  }
}

TEST_CASE(
    "sets with support functions give a certificate of infeasibility, and a feasible b is solved after it") {
  // Two amounts in [0, 1], each row asking for their sum.
  const vi::Box box{vec({0, 0}), vec({1, 1})};
  const MatrixXd A{{1, 1}, {2, 2}};
  const VectorXd b = GENERATE(vec({3, 6}), vec({1, 2.1}));
  const auto same = [](const VectorXd& x, VectorXd& value) { value = x; };
  vi::Madm solver{vi::Problem{vi::Block{same, box, A}, b}, vi::SelfAdaptivePenalty{}, vi::ProjectionSubVi{}};
  const Result result = solver.solve();
  REQUIRE(result.status == Status::infeasible);
  CHECK((A.transpose() * result.certificate).cwiseMax(0).sum() < result.certificate.dot(b));

  solver.update_b(vec({2, 4}));
  const Result corner = solver.solve();
  CHECK(corner.status == Status::solved);
  CHECK(distance(corner.x, vec({1, 1})) < 1e-6);
}

TEST_CASE("a sub-VI policy that keeps failing shows as stalled") {
  struct Idle {
    static bool solve(const vi::SubVi<vi::detail::BlockOracle<AnyBlock, double>, SparseMatrix>& /*sub_vi*/,
                      VectorXd& /*x*/) {
      return false;
    }
  };
  const Result result = vi::Adm{erased(Instance({})), vi::FixedPenalty{}, Idle{}, Idle{}}.solve();
  CHECK(result.status == Status::stalled);
  CHECK(result.iterations < 200);
}
