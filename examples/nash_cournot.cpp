// Four firms sell one good through a pipeline that cannot carry all they would like to sell. The multiplier
// of its capacity is the fee at which they choose to fill it exactly.
#include <iostream>
#include <splitvi/generic.hpp>

namespace vi = splitvi;

int main() {
  const Eigen::Vector4d unit_costs(10, 14, 16, 20);
  const double top_price = 100, price_slope = 0.5, capacity = 80;

  // Firm i's marginal loss is c_i − p(Q) − q_i·p'(Q), at the price p(Q) = top_price − price_slope·Q.
  const auto marginal_loss = [&](const Eigen::VectorXd& sales) -> Eigen::VectorXd {
    return unit_costs.array() - top_price + price_slope * (sales.sum() + sales.array());
  };

  // Sales and spare capacity add up to the capacity.
  const vi::Problem game{vi::Block{marginal_loss, vi::Orthant{}, Eigen::RowVector4d::Ones()},
                         vi::Block{vi::ZeroOperator{}, vi::Orthant{}, vi::Identity{1}},
                         Eigen::VectorXd::Constant(1, capacity)};
  const auto result = vi::solve(game);
  const double fee = -result.lambda(0);

  // With a full pipeline and every firm selling, the mean of their conditions gives the fee.
  const double expected = top_price - unit_costs.mean() - price_slope * capacity * (1 + 1.0 / 4);
  std::cout << result.status << " by " << result.method << "\nsales " << result.x.transpose() << "\nfee "
            << fee << " (by hand: " << expected << ")\n";
  return result.status == vi::Status::solved && std::abs(fee - expected) < 1e-5 ? 0 : 1;
}
