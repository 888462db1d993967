#include "splitvi/maps/identity.hpp"
#include "splitvi/maps/matrix_free.hpp"
#include "support/catch.hpp"
#include "support/vectors.hpp"

namespace {

template <class Map>
void check_map(const Map& map, const MatrixXd& expected) {
  Random random(3);
  const VectorXd x = random.normal_vector(expected.cols()), v = random.normal_vector(expected.rows());
  VectorXd image(map.rows()), back(map.cols());
  vi::detail::multiply(map, x, image);
  vi::detail::multiply_transpose(map, v, back);
  CHECK(distance(image, expected * x) < 1e-14);
  CHECK(distance(back, expected.transpose() * v) < 1e-14);
  if constexpr (vi::HasEntries<Map, double>) {
    MatrixXd entries = MatrixXd::Zero(map.rows(), map.cols());
    vi::detail::for_each_entry<double>(map, [&](Index i, Index j, double value) { entries(i, j) += value; });
    CHECK(entries == expected);
  }
}

}  // namespace

TEST_CASE("each map acts as the matrix that it stands for") {
  using vi::detail::store;
  const MatrixXd A{{1, 0, 2}, {0, -3, 4}}, square{{1, 2}, {3, 4}};
  const Eigen::SparseMatrix<double> sparse = A.sparseView(), sparse_square = square.sparseView();

  check_map(vi::Identity{2, -2}, MatrixXd{{-2, 0}, {0, -2}});
  check_map(vi::StackedIdentity{2, 2, 3}, MatrixXd{{3, 0}, {0, 3}, {3, 0}, {0, 3}});
  check_map(vi::MatrixFree{2, 3, [&](const VectorXd& x) -> VectorXd { return A * x; },
                           [&](const VectorXd& v, VectorXd& out) { out = A.transpose() * v; }},
            A);
  check_map(store(2 * A), 2 * A);
  check_map(store(-sparse.transpose()), -A.transpose());
  check_map(store(std::cref(A)), A);
  check_map(store(std::cref(sparse)), A);
  check_map(store(vec({1, 2}).asDiagonal()), MatrixXd{{1, 0}, {0, 2}});
  check_map(store(square.triangularView<Eigen::Upper>()), MatrixXd{{1, 2}, {0, 4}});
  check_map(store(sparse_square.selfadjointView<Eigen::Lower>()), MatrixXd{{1, 3}, {3, 4}});
  CHECK(store(std::cref(A)).data() == A.data());
  CHECK(store(std::cref(sparse)).valuePtr() == sparse.valuePtr());
}
