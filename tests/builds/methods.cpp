// `solve` and each named method, for flags such as -Ofast, on a problem built around its solution.
#include <bit>
#include <cstdint>
#include <splitvi/generic.hpp>
#include <string>

#include "expect.hpp"

namespace {

namespace vi = splitvi;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using vi::Index;

constexpr std::uint64_t nan_bits = 0x7FF8'0000'0000'0000, infinity_bits = 0x7FF0'0000'0000'0000;

/// Spoils the last entry of every vector from the one numbered `first`.
struct Fault {
  Index first = -1, seen = 0;
  volatile std::uint64_t bits = nan_bits;

  void visit(VectorXd& values) {
    if (first >= 0 && seen++ >= first) values(values.size() - 1) = std::bit_cast<double>(std::uint64_t{bits});
  }
};

/// f(x) = M(x − x*) + Aᵀλ* + normal, on the orthant, with Ax = Ax*. M is the identity plus a skew matrix, and
/// every third entry of x* is held at 0. Neither M nor A is symmetric, so a mix-up of storage orders shows.
struct Planted {
  explicit Planted(Index size) : A(size / 3, size), M(size, size), solution(size), offset(size) {
    vi::detail::Random random(1);
    const double spread = 1 / std::sqrt(static_cast<double>(size));
    for (Index j = 0; j < size; ++j) {
      A.col(j) = random.uniform_vector(A.rows(), -spread, spread);
      M.col(j) = random.uniform_vector(size, -spread, spread);
      solution(j) = static_cast<double>(j % 3);
      offset(j) = A.col(j).sum() + (j % 3 == 0 ? 1 : 0);
    }
    M = (MatrixXd::Identity(size, size) + M - M.transpose()).eval();
  }

  auto problem() {
    const auto f = [this](const VectorXd& x, VectorXd& value) {
      value = M * (x - solution) + offset;
      in_operator.visit(value);
    };
    const auto project = [this](VectorXd& x) {
      x = x.cwiseMax(0);
      in_set.visit(x);
    };
    return vi::Problem{vi::Block{f, project, A}, A * solution};
  }

  bool solved_by(const vi::Result<double>& result) const {
    return result.status == vi::Status::solved && vi::detail::all_finite(result.x) &&
           (result.x - solution).norm() <= 1e-4 * solution.norm();
  }

  MatrixXd A, M;
  VectorXd solution, offset;
  Fault in_operator, in_set;
};

const vi::Options options{.max_iterations = 20'000, .threads = 1};

void check(const std::string& name, const auto& solve) {
  // The larger size takes the dense LU past its first panel.
  for (const Index size : {6, 60}) {
    Planted planted(size);
    expect(planted.solved_by(solve(planted.problem())), name + " solves size " + std::to_string(size));
  }
  for (const std::uint64_t bits : {nan_bits, infinity_bits}) {
    for (const auto place : {&Planted::in_operator, &Planted::in_set}) {
      for (Index first = 0; first < 2000; first += 1 + first / 4) {
        Planted planted(6);
        Fault& fault = planted.*place;
        fault.first = first;
        fault.bits = bits;
        const auto result = solve(planted.problem());
        const std::string when = vi::detail::join(", for ", name, " with a fault from call ", first);
        expect(result.status != vi::Status::solved || planted.solved_by(result), "solved is right" + when);
        if (first == 0) expect(result.status == vi::Status::not_finite, "the status is not_finite" + when);
      }
    }
  }
}

}  // namespace

int main() {
  check("solve", [](auto problem) { return vi::solve(problem, options); });
  check("Adm", [](auto problem) { return vi::Adm{problem}.solve(options); });
  check("Madm", [](auto problem) {
    return vi::Madm{problem, vi::SelfAdaptivePenalty{}, vi::NewtonSubVi{}}.solve(options);
  });
  check("CocoerciveDescent", [](auto problem) { return vi::CocoerciveDescent{problem}.solve(options); });
  check("ProximalDecomposition",
        [](auto problem) { return vi::ProximalDecomposition{problem}.solve(options); });
  return failures > 0 ? 1 : 0;
}
