// Fits a sparse logistic regression to shards of data that never leave their ranks, and checks it against the
// fit of one process. Run it as: mpirun -n 3 build/examples/logistic_regression_mpi
#include <iostream>
#include <random>
#include <splitvi/models/consensus.hpp>
#include <splitvi/operators/one_norm.hpp>
#include <splitvi/parallel/mpi.hpp>

namespace vi = splitvi;

constexpr int features = 30, shards = 7;

/// The gradient of Σ log(1 + exp(−a_jᵀx)), where row a_j is a sample times its label ±1.
struct LossGradient {
  Eigen::VectorXd operator()(const Eigen::VectorXd& x) const {
    return -samples.transpose() * doubt(x).matrix();
  }

  Eigen::MatrixXd jacobian(const Eigen::VectorXd& x) const {
    const Eigen::ArrayXd p = doubt(x);
    return samples.transpose() * (p * (1 - p)).matrix().asDiagonal() * samples;
  }

  Eigen::ArrayXd doubt(const Eigen::VectorXd& x) const { return 1 / (1 + (samples * x).array().exp()); }

  Eigen::MatrixXd samples;
};

/// Stands in for reading a file. Only the first three features bear on the label.
LossGradient make_shard(int number) {
  std::mt19937 engine(static_cast<unsigned>(number));
  std::normal_distribution<double> normal;
  Eigen::MatrixXd samples(100 + 50 * number, features);
  for (auto sample : samples.rowwise()) {
    for (double& value : sample) value = normal(engine);
    if (2 * sample(0) - 1.5 * sample(1) + sample(2) < 2 * normal(engine)) sample = -sample;
  }
  return {samples};
}

/// One block for each shard from `first` on, `stride` apart, and a 1-norm on the shared coefficients.
vi::consensus::Problem<> regression(int first, int stride) {
  vi::consensus::Problem problem{features, vi::OneNorm{60}};
  for (int shard = first; shard < shards; shard += stride) problem.add_block(make_shard(shard));
  return problem;
}

bool fit(const vi::Mpi& team) {
  const vi::Options options{.relative_tolerance = 1e-11};
  const auto shared = vi::consensus::solve(team, regression(team.rank(), team.ranks()), options);
  if (team.rank() != 0) return shared.status == vi::Status::solved;

  const auto alone = vi::consensus::solve(regression(0, 1), options);
  const double difference = (shared.y - alone.y).norm() / alone.y.norm();
  std::cout << shared.status << " on " << team.ranks() << " ranks in " << shared.iterations
            << " iterations\n";
  for (int j = 0; j < features; ++j) {
    if (shared.y(j) != 0) std::cout << "coefficient " << j << ": " << shared.y(j) << '\n';
  }
  std::cout << "relative difference from the fit of one process: " << difference << '\n';
  return shared.status == vi::Status::solved && alone.status == vi::Status::solved && difference <= 1e-9;
}

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  const bool agrees = fit(vi::Mpi{MPI_COMM_WORLD});
  MPI_Finalize();
  return agrees ? 0 : 1;
}
