// Our side of bench/peers/structured: structured_solve KIND TOLERANCE FOLDER. The folder holds a matrix K as
// triplets and the vectors u and v, as raw doubles. It gets x, and the least time of a few solves is printed,
// with the peak memory in KiB.
#include <filesystem>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

#include "splitvi/generic.hpp"

namespace {

namespace vi = splitvi;
using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using Sparse = Eigen::SparseMatrix<double>;
using Result = vi::Result<double>;

VectorXd read_vector(const std::filesystem::path& path) {
  VectorXd values(static_cast<Index>(std::filesystem::file_size(path) / sizeof(double)));
  std::ifstream(path, std::ios::binary)
      .read(reinterpret_cast<char*>(values.data()), values.size() * Index{sizeof(double)});
  return values;
}

/// The first triplet is the shape.
Sparse read_matrix(const std::filesystem::path& path) {
  const VectorXd values = read_vector(path);
  std::vector<Eigen::Triplet<double>> entries;
  for (Index k = 3; k < values.size(); k += 3) {
    entries.emplace_back(static_cast<int>(values(k)), static_cast<int>(values(k + 1)), values(k + 2));
  }
  Sparse matrix(static_cast<Index>(values(0)), static_cast<Index>(values(1)));
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

struct Data {
  Sparse K;
  MatrixXd dense;
  VectorXd u, v;
  vi::Options options;
};

Result contact(const Data& data) {
  std::vector<vi::FrictionCone<double>> cones;
  for (const double mu : data.v) cones.emplace_back(mu);
  return vi::solve(vi::Problem{vi::AffineOperator{data.K, data.u}, vi::Product{cones}}, data.options);
}

Result game(const Data& data) {
  const Index n = data.dense.rows();
  MatrixXd M = MatrixXd::Zero(2 * n, 2 * n);
  M.topRightCorner(n, n) = data.dense;
  M.bottomLeftCorner(n, n) = -data.dense.transpose();
  const vi::Part strategy{vi::Simplex{}, n};
  return vi::solve(vi::Problem{vi::AffineOperator{M, VectorXd::Zero(2 * n)}, vi::Product{strategy, strategy}},
                   data.options);
}

auto constant(const VectorXd& costs) { return vi::AffineOperator{Sparse(costs.size(), costs.size()), costs}; }

Result transport(const Data& data) {
  return vi::solve(vi::Problem{vi::Block{constant(data.u), vi::Orthant{}, data.K}, data.v}, data.options);
}

Result denoising(const Data& data) {
  Sparse I(data.u.size(), data.u.size());
  I.setIdentity();
  const Index rows = data.K.rows();
  return vi::solve(vi::Problem{vi::Block{vi::AffineOperator{I, -data.u}, vi::WholeSpace{}, data.K},
                               vi::Block{vi::SumOfNorms{data.v, 2}, vi::WholeSpace{}, vi::Identity{rows, -1}},
                               VectorXd::Zero(rows)},
                   data.options);
}

Result lasso(const Data& data) {
  const MatrixXd& C = data.dense;
  const auto gradient = [&](const VectorXd& x) -> VectorXd { return C.transpose() * (C * x - data.u); };
  return vi::solve(vi::Problem{vi::Sum{gradient, vi::OneNorm{data.v(0)}}, vi::WholeSpace{}, C.cols()},
                   data.options);
}

/// x has a unit diagonal, and its copy y is semidefinite.
Result max_cut(const Data& data) {
  const Index n = data.dense.rows();
  MatrixXd lower = MatrixXd::Constant(n, n, -HUGE_VAL), upper = -lower;
  lower.diagonal().setOnes();
  upper.diagonal().setOnes();
  return vi::solve(
      vi::Problem{vi::Block{constant(data.dense.reshaped()), vi::Box{lower.reshaped(), upper.reshaped()},
                            vi::Identity{n * n}},
                  vi::Block{vi::ZeroOperator{}, vi::SemidefiniteCone{n}, vi::Identity{n * n, -1}},
                  VectorXd::Zero(n * n)},
      data.options);
}

int run(const std::string& kind, double tolerance, const std::filesystem::path& folder) {
  Data data{read_matrix(folder / "K"),
            {},
            read_vector(folder / "u"),
            read_vector(folder / "v"),
            {.relative_tolerance = tolerance, .time_limit = std::chrono::seconds(30), .threads = 1}};
  if (kind == "game" || kind == "lasso" || kind == "max_cut") data.dense = data.K;
  const auto solve = kind == "contact"     ? contact
                     : kind == "game"      ? game
                     : kind == "transport" ? transport
                     : kind == "denoising" ? denoising
                     : kind == "lasso"     ? lasso
                                           : max_cut;
  Result result;
  double least = HUGE_VAL;
  for (double spent = 0; spent < 0.2;) {
    const auto start = std::chrono::steady_clock::now();
    result = solve(data);
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    least = std::min(least, taken.count());
    spent += taken.count();
  }
  std::ofstream(folder / "x", std::ios::binary)
      .write(reinterpret_cast<const char*>(result.x.data()), result.x.size() * Index{sizeof(double)});
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmHWM:") {
  }
  status >> word;
  std::cout << result.status << ' ' << least << ' ' << word << '\n';
  return 0;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    return argc == 4 ? run(argv[1], std::stod(argv[2]), argv[3]) : 2;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
