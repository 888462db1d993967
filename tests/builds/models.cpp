// A small user of every model, for flags such as -Ofast. Each answer is known by hand. Every solve asks for
// one thread, and some are large enough for Eigen to start more.
#include <bit>
#include <cstdint>
#include <filesystem>
#include <splitvi/splitvi.hpp>

#include "expect.hpp"

namespace {

namespace vi = splitvi;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using Sparse = Eigen::SparseMatrix<double>;

const vi::Options options{.max_iterations = 5000, .threads = 1};

/// Made at run time, where -ffast-math cannot assume it away.
double not_a_number() {
  const volatile std::uint64_t bits = 0x7FF8'0000'0000'0000;
  return std::bit_cast<double>(std::uint64_t{bits});
}

bool agree(const VectorXd& found, const VectorXd& expected, double error = 1e-5) {
  return found.size() == expected.size() && vi::detail::all_finite(found) &&
         (found - expected).norm() <= error;
}

/// Eigen threads a sparse product of over 20,000 entries.
constexpr int many = 24'000, group_size = 8, groups = many / group_size;

/// Each row sums a group of unknowns.
Sparse group_sums() {
  Sparse A(groups, many);
  A.reserve(Eigen::VectorXi::Constant(many, 1));
  for (int j = 0; j < many; ++j) A.insert(j / group_size, j) = 1;
  A.makeCompressed();
  return A;
}

/// In each group the simplex's nearest point to (2, 0, ..., 0) is (1, 0, ..., 0).
VectorXd first_of_each_group() {
  return VectorXd::NullaryExpr(many, [](vi::Index j) { return j % group_size == 0 ? 1.0 : 0.0; });
}

void generic() {
  const VectorXd answer = first_of_each_group();
  VectorXd target = 2 * answer;
  const auto f = [&](const VectorXd& x, VectorXd& value) { value = x - target; };
  const vi::Problem problem{vi::Block{f, vi::Orthant{}, group_sums()}, VectorXd::Ones(groups)};
  const auto result = vi::solve(problem, options);
  expect(result.status == vi::Status::solved && agree(result.x, answer), "solve finds the nearest point");

  target(1) = not_a_number();
  expect(vi::solve(problem, options).status == vi::Status::not_finite, "solve reports a NaN");
}

void affine() {
  const MatrixXd M{{2, 1}, {0.5, 2}};
  VectorXd q{{-5, -3}};
  const auto game = vi::affine::solve_complementarity(M, q, options);
  expect(game.status == vi::Status::solved && agree(game.x, VectorXd{{2, 1}}), "an asymmetric M is solved");

  Sparse identity(many, many);
  identity.setIdentity();
  const VectorXd ones = VectorXd::Ones(groups);
  const auto spread = vi::affine::solve(identity, VectorXd::Zero(many), group_sums(), ones, ones, options);
  expect(spread.status == vi::Status::solved && agree(spread.x, VectorXd::Constant(many, 1.0 / group_size)),
         "a sparse quadratic program is solved");

  q(1) = not_a_number();
  expect(refuses([&] { vi::affine::solve_complementarity(M, q, options); }), "a NaN in q is refused");
}

void fermat_weber() {
  // The median of a convex quadrilateral is where its diagonals cross.
  MatrixXd corners{{0, 0}, {8, 0}, {6, 6}, {0, 8}};
  const VectorXd weights = VectorXd::Ones(4);
  for (const double offset : {0.0, 1e9}) {
    const MatrixXd moved = corners.array() + offset;
    const auto median = vi::fermat_weber::solve(moved, weights, options);
    expect(median.status == vi::Status::solved &&
               agree(median.location, VectorXd::Constant(2, 4 + offset), 1e-3),
           offset == 0 ? "the median is found" : "the median is found far from the origin");
  }
  corners(2, 1) = not_a_number();
  expect(refuses([&] { vi::fermat_weber::solve(corners, weights, options); }), "a NaN point is refused");

  // A large input is checked inside its passes.
  MatrixXd crowd = corners.topRows(2).replicate(20'001, 1);
  crowd(crowd.rows() - 1, 0) = not_a_number();
  expect(refuses([&] { vi::fermat_weber::solve(crowd, options); }), "a NaN among many points is refused");
}

void traffic() {
  // The costs 10 + v and 20 + v/2 are equal at the flows 40 and 60.
  const vi::traffic::Network network{.links = {{1, 2}, {1, 2}}};
  const vi::traffic::Bpr roads({{.free_flow_time = 10, .capacity = 10, .b = 1, .power = 1},
                                {.free_flow_time = 20, .capacity = 40, .b = 1, .power = 1}});
  vi::traffic::Demand demand{{.origin = 1, .destination = 2, .flow = 100}};
  const auto result = vi::traffic::solve(network, demand, roads, options);
  expect(result.status == vi::Status::solved && agree(result.flows, VectorXd{{40, 60}}),
         "two parallel links share the trips");

  demand[0].flow = not_a_number();
  expect(refuses([&] { vi::traffic::solve(network, demand, roads, options); }), "a NaN demand is refused");
}

void consensus() {
  // ‖y‖₁ + Σ ½‖y − sample‖² is least at the samples' mean, shrunk by 1/2.
  MatrixXd samples{{3, 2}, {0.5, -0.25}};
  vi::consensus::Problem problem{2, vi::OneNorm{1}};
  for (const int i : {0, 1})
    problem.add_block([&samples, i](const auto& x, auto& value) { value = x - samples.col(i); });
  const auto result = vi::consensus::solve(problem, options);
  expect(result.status == vi::Status::solved && agree(result.y, VectorXd{{2, 0}}), "the blocks agree");

  samples(0, 1) = not_a_number();
  expect(vi::consensus::solve(problem, options).status == vi::Status::not_finite, "consensus reports a NaN");
}

}  // namespace

int main() {
  using Model = std::pair<std::string, void (*)()>;
  for (const auto& [name, run] :
       {Model{"generic", generic}, Model{"affine", affine}, Model{"Fermat-Weber", fermat_weber},
        Model{"traffic", traffic}, Model{"consensus", consensus}}) {
    run();
    const std::filesystem::directory_iterator threads("/proc/self/task");
    expect(std::distance(begin(threads), end(threads)) == 1,
           "there is one thread after the " + name + " model");
  }
  return failures;
}
