#include "crowd.hpp"
#include "splitvi/solvers/two_block_splitting.hpp"
#include "support/allocations.hpp"
#include "support/catch.hpp"

using vi::Status;

namespace {

/// f(x) = x − center.
Crowd::Field toward(const VectorXd& center) {
  return [center](const VectorXd& x, VectorXd& value) { value = x - center; };
}

vi::Box<> anywhere(Index size) { return Crowd::above(VectorXd::Constant(size, -HUGE_VAL)); }

}  // namespace

TEST_CASE("consensus reaches a planted solution and reports its true residual") {
  const Crowd crowd(GENERATE(1, 3, 20, 100), GENERATE(1U, 2U));
  const auto result = consensus::solve(crowd.whole(), {.absolute_tolerance = 1e-8});
  CHECK(result.status == Status::solved);
  CHECK(crowd.residual(result) == Approx(result.residual).margin(1e-11));
  CHECK(distance(result.y, crowd.solution.y) < 1e-7);
}

TEST_CASE("consensus does not mind units") {
  const Index plain = consensus::solve(Crowd(10, 3).whole()).iterations;
  const double lengths = GENERATE(1e-6, 1e6);
  const Crowd crowd(10, 3, GENERATE(1e-6, 1e6), lengths);
  const auto result = consensus::solve(crowd.whole());
  CHECK(result.status == Status::solved);
  CHECK(result.iterations <= 2 * plain);
  CHECK(distance(result.y, crowd.solution.y) < 1e-6 * lengths);
}

TEST_CASE("the fused sweep gives the iterates of the generic path") {
  constexpr Index count = 3, n = Crowd::size;
  const Crowd crowd(count, 4);
  const vi::AutomaticSubVi exact{.exact = true};
  const vi::MadmSettings settings{.gamma = GENERATE(1.0, 1.5)};
  const auto stacked = [&](const VectorXd& x, VectorXd& value) {
    VectorXd piece(n);
    for (Index i = 0; const auto& member : crowd.members) {
      member.f(x.segment(n * i, n), piece);
      value.segment(n * i++, n) = piece;
    }
  };
  VectorXd lower(count * n), b(count * n);
  lower << crowd.members[0].lower, crowd.members[1].lower, crowd.members[2].lower;
  b << crowd.members[0].b, crowd.members[1].b, crowd.members[2].b;

  const vi::Problem problem{
      vi::Block{Crowd::Field(stacked), Crowd::above(lower), vi::StackedIdentity{count * n, 1}},
      vi::Block{crowd.g, anywhere(n), vi::StackedIdentity{n, count, -1}}, b};
  vi::Madm generic{problem, vi::FixedPenalty{}, vi::ProjectionSubVi{.exact = true},
                   vi::ProjectionSubVi{.exact = true}, settings};
  vi::Madm fused{consensus::Splitting{crowd.share(0, count, exact)}, vi::SelfAdaptivePenalty{0.5}, settings};
  fused.set_penalty(0.1);
  for (int k = 0; k < 8; ++k) {
    const auto& state = fused.splitting();
    generic.set_penalty(vi::block_penalty(vec({state.penalty(0), state.penalty(1), state.penalty(2)}), n));
    generic.solve({.max_iterations = 1});
    fused.solve({.max_iterations = 1});
    CHECK(distance(state.y(), generic.splitting().y()) < 1e-10);
    CHECK(distance(state.x(2), generic.splitting().x().tail(n)) < 1e-10);
    CHECK(distance(state.lambda(1), generic.splitting().lambda().segment(n, n)) < 1e-10);
  }
  CHECK(fused.splitting().penalty(0) != 0.1);
}

TEST_CASE("a 1-norm on y shrinks the mean, to exactly zero where it is strong") {
  const double weight = GENERATE(2.0, 100.0);
  consensus::Problem problem{2, vi::OneNorm{weight}};
  problem.add_block(toward(vec({1, 1})), anywhere(2));
  problem.add_block(toward(vec({5, -2})), anywhere(2));
  const auto result = consensus::solve(problem);
  CHECK(result.status == Status::solved);
  CHECK(result.y(0) == Approx(std::max(0.0, 3 - weight / 2)));
  CHECK(result.y(1) == 0);
}

TEST_CASE("blocks that are bare sets find a common point, if there is one") {
  const double start = GENERATE(1.5, 3.0);
  consensus::Problem problem{1};
  problem.add_block(vi::ZeroOperator{}, vi::Box{vec({1}), vec({2})});
  problem.add_block(vi::ZeroOperator{}, vi::Box{vec({start}), vec({4})});
  const auto result = consensus::solve(problem, {.max_iterations = 500});
  CHECK((result.status == Status::solved) == (start < 2));
  if (start < 2) CHECK(std::abs(result.y(0) - 1.75) <= 0.25 + 1e-7);
}

TEST_CASE("iterates that run away are not solved") {
  consensus::Problem problem{2};
  problem.add_block(
      Crowd::Field([](const VectorXd& x, VectorXd& value) { value << x(0) - x(1) - 1, x(1) - x(0); }),
      anywhere(2));
  CHECK(consensus::solve(problem, {.relative_tolerance = 1e-4, .max_iterations = 500}).status !=
        Status::solved);
}

TEST_CASE("a consensus solver can be started, stopped and used again") {
  Crowd crowd(70, 5);
  consensus::Solver solver{crowd.whole()};
  SECTION("a warm start at the solution ends at once") {
    solver.warm_start(crowd.solution);
    const auto result = solver.solve();
    CHECK(result.status == Status::solved);
    CHECK(result.iterations == 0);
  }
  SECTION("a resumed run on three threads has the bits of a whole one on one") {
    const auto whole = consensus::solve(vi::Serial{}, crowd.whole());
    CHECK(solver.solve({.max_iterations = 5, .threads = 3}).status == Status::iteration_limit);
    const auto rest = solver.solve({.threads = 3});
    CHECK(rest.iterations + 5 == whole.iterations);
    CHECK(rest.lambda == whole.lambda);
  }
  SECTION("a new b") {
    solver.solve();
    crowd.members[7].b(2) += 0.3;
    solver.update_b(7, crowd.members[7].b);
    CHECK(crowd.residual(solver.solve({.absolute_tolerance = 1e-7})) <= 1e-7);
  }
  SECTION("an iteration allocates nothing") {
    AllocationWatch watch{.first = 2, .last = 10};
    CHECK(solver.solve({.max_iterations = 10, .threads = 1}, watch).iterations == 10);
    CHECK(watch.in_iterations == 0);
  }
}

TEST_CASE("a mistake in a consensus problem is refused with its block") {
  consensus::Problem problem{2};
  CHECK_THROWS_WITH(consensus::solve(problem), "the problem has no blocks");
  problem.add_block(toward(vec({1, 1})), anywhere(2));
  CHECK_THROWS_WITH((consensus::Solver{problem, {.gamma = 2}}), mentions("gamma is 2"));
  CHECK_THROWS_WITH(consensus::Solver{problem}.update_b(1, vec({0, 0})), mentions("block is 1"));
  CHECK_THROWS_WITH(consensus::Solver{problem}.warm_start({.y = vec({1})}), mentions("y is 1 by 1"));
  SECTION("a set of another size") {
    problem.add_block(toward(vec({1, 1})), anywhere(3));
    CHECK_THROWS_WITH(consensus::solve(problem), "block 1: the set has size 3, but must have size 2");
  }
  SECTION("a NaN in b") {
    problem.add_block(toward(vec({1, 1})), anywhere(2), vec({0, NAN}));
    CHECK_THROWS_WITH(consensus::solve(problem), "block 1: b(1) is nan, but must be finite");
  }
}
