#include "splitvi/core/problem.hpp"

#include "splitvi/operators/zero_operator.hpp"
#include "splitvi/sets/box.hpp"
#include "splitvi/sets/orthant.hpp"
#include "support/catch.hpp"
#include "support/vectors.hpp"

TEST_CASE("a problem whose parts do not fit is refused with the cause") {
  const vi::Box box{vec({0, 0}), vec({1, 1})};
  const auto pose = [&](const MatrixXd& A, const VectorXd& b) {
    return vi::Problem{vi::Block{vi::ZeroOperator{}, box, A}, b};
  };
  CHECK_THROWS_WITH(pose(MatrixXd::Ones(1, 2), vec({1, 2})), "A has 1 rows, but must have 2 to match b");
  CHECK_THROWS_WITH(pose(MatrixXd::Ones(1, 3), vec({1})), "X has size 2, but must have size 3 to match A");
  CHECK_THROWS_WITH(pose(MatrixXd{{1, INFINITY}}, vec({1})), "A(0, 1) is inf, but must be finite");
  CHECK_THROWS_WITH(pose(MatrixXd::Ones(1, 2), vec({NAN})), "b(0) is nan, but must be finite");
  CHECK_THROWS_WITH((vi::Problem{vi::ZeroOperator{}, vi::Orthant{}}), mentions("write Problem{f, X, size}"));
  CHECK(vi::Problem{vi::ZeroOperator{}, box}.x_block().size() == 2);
}

TEST_CASE("a block evaluates an expression, and views what is passed by std::cref") {
  MatrixXd A = MatrixXd::Ones(1, 2);
  const vi::Block doubled{vi::ZeroOperator{}, vi::Orthant{}, 2 * A};
  const vi::Block viewed{vi::ZeroOperator{}, vi::Orthant{}, std::cref(A)};
  A(0, 0) = 5;
  CHECK(doubled.map(0, 0) == 2);
  CHECK(viewed.map.data() == A.data());
}
