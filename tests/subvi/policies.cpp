#include "splitvi/generic.hpp"
#include "support/catch.hpp"
#include "support/planted.hpp"

namespace {

/// Counts how often its Jacobian is asked for.
template <class M>
struct CountedAffine : vi::AffineOperator<M> {
  const M& jacobian(const VectorXd& x) const {
    ++*asked;
    return vi::AffineOperator<M>::jacobian(x);
  }
  int* asked;
};

/// Minimises ½‖Cx − d‖² + w‖x‖₁ by coordinate descent.
VectorXd lasso(const MatrixXd& C, const VectorXd& d, double weight, double lower) {
  VectorXd x = VectorXd::Zero(C.cols());
  for (int sweep = 0; sweep < 300; ++sweep) {
    for (Index j = 0; j < x.size(); ++j) {
      const double slope = C.col(j).squaredNorm(), pull = C.col(j).dot(d - C * x) + slope * x(j);
      x(j) = std::max(lower, (pull - std::clamp(pull, -weight, weight)) / slope);
    }
  }
  return x;
}

}  // namespace

TEST_CASE("the direct policy solves affine blocks, dense or sparse, symmetric or not") {
  const planted::Instance problem({.x_size = GENERATE(8, 400),
                                   .y_size = 5,
                                   .rows = 4,
                                   .skew = GENERATE(0.0, 1.0),
                                   .shape = planted::Shape::free});
  int asked = 0;
  const CountedAffine<planted::SparseMatrix> f{{problem.x.f.M, problem.x.f.q}, &asked};
  const vi::AffineOperator g{MatrixXd(problem.y.f.M), problem.y.f.q};
  vi::Madm solver{vi::Problem{vi::Block{f, vi::WholeSpace{}, problem.x.A},
                              vi::Block{g, vi::WholeSpace{}, MatrixXd(problem.y.A)}, problem.b},
                  vi::SelfAdaptivePenalty{}, vi::DirectSubVi{}, vi::DirectSubVi{}};
  const auto result = solver.solve({.absolute_tolerance = 1e-10});
  CHECK(result.method == "MADM, self-adaptive penalty; x: direct, y: direct");
  CHECK(problem.residual(result) <= 1e-10);
  CHECK(asked == 1);
}

TEST_CASE("Newton's method takes a sparse Jacobian on a box") {
  const Index size = GENERATE(10, 400);
  const planted::Instance problem({.x_size = size,
                                   .y_size = size,
                                   .rows = size / 2,
                                   .bend = 3,
                                   .cubic = 0.5,
                                   .degenerate = GENERATE(false, true)});
  const auto result = vi::Madm{problem.with_jacobians(),
                               vi::SelfAdaptivePenalty{},
                               vi::NewtonSubVi{},
                               vi::NewtonSubVi{},
                               {.acceleration = 10}}
                          .solve({.absolute_tolerance = 1e-7});
  CHECK(result.status == vi::Status::solved);
  CHECK(problem.residual(result) <= 1e-7);
}

TEST_CASE("the resolvent policy iterates where the map leaves no closed form") {
  // The 1-norm of x, with Cx − y = d and g(y) = y.
  Random random(4);
  const MatrixXd C = random_matrix(random, 12, 6);
  const VectorXd d = random.normal_vector(12);
  const vi::Block misfit{[](const VectorXd& y, VectorXd& value) { value = y; }, vi::WholeSpace{},
                         vi::Identity{12, -1}};
  const auto fit = [&](auto set) {
    return vi::Madm{vi::Problem{vi::Block{vi::OneNorm{1.5}, set, C}, misfit, d}, vi::SelfAdaptivePenalty{},
                    vi::ResolventSubVi{}, vi::ProjectionSubVi{}}
        .solve();
  };
  // The library cannot know that the lambda is separable, so it splits the set from the operator.
  for (const auto& result : {fit(vi::Orthant{}), fit([](VectorXd& x) { x = x.cwiseMax(0); })}) {
    CHECK(result.status == vi::Status::solved);
    CHECK_THAT(result.method, mentions("x: iterated resolvent"));
    CHECK(distance(result.x, lasso(C, d, 1.5, 0)) < 1e-6);
  }
}

TEST_CASE("a few stiff coordinates do not shorten the projection steps of the others") {
  // With A = I and one iteration from λ = 0, x solves (1 + β_i)x_i + q_i = 0 on x ≥ 0.
  const Index size = 200;
  Random random(2);
  const VectorXd q = random.normal_vector(size);
  VectorXd betas = VectorXd::Ones(size);
  for (Index i = 0; i < size; i += 4) betas(i) = std::pow(10.0, random.uniform(0, 6));
  const vi::Problem problem{
      vi::Block{planted::Field{planted::identity(size), q}, vi::Orthant{}, planted::identity(size)},
      VectorXd::Zero(size)};
  vi::Madm solver{problem, vi::FixedPenalty{}, vi::ProjectionSubVi{.exact = true}};
  solver.set_penalty(vi::diagonal_penalty(betas));
  const auto result = solver.solve({.max_iterations = 1});
  CHECK(distance(solver.splitting().x(), (-q.array() / (1 + betas.array())).max(0).matrix()) < 1e-12);
  CHECK(result.operator_calls < 200);
}
