// Two farms ship to three towns. A route's cost also depends on the next route's flow, but not the other way
// round, so no objective exists. The second farm has a supply target, and its multiplier is the subsidy that
// meets it.
#include <iostream>
#include <limits>
#include <splitvi/generic.hpp>

namespace vi = splitvi;

int main() {
  constexpr int farms = 2, towns = 3, routes = farms * towns, markets = farms + towns;
  constexpr double target = 60;

  Eigen::MatrixXd congestion = 0.2 * Eigen::MatrixXd::Identity(routes, routes);
  congestion.diagonal(1).setConstant(0.15);
  const Eigen::Vector<double, routes> freight{2, 5, 30, 12, 4, 3};

  // The farms' prices rise with their supply, and the towns' fall with their demand. g lists the latter
  // negated.
  const Eigen::Vector<double, markets> slopes{0.5, 0.8, 1, 0.7, 1.2}, levels{10, 25, -80, -70, -90};
  Eigen::VectorXd least = Eigen::VectorXd::Zero(markets);
  least(1) = target;
  const Eigen::VectorXd most = Eigen::VectorXd::Constant(markets, std::numeric_limits<double>::infinity());

  // Each supply and each demand is the sum of its routes' flows.
  Eigen::MatrixXd ends = Eigen::MatrixXd::Zero(markets, routes);
  for (int route = 0; route < routes; ++route)
    ends(route / towns, route) = ends(farms + route % towns, route) = 1;

  const auto prices = [&](const Eigen::VectorXd& amounts) -> Eigen::VectorXd {
    return levels + slopes.cwiseProduct(amounts);
  };
  const auto result = vi::solve(vi::Problem{
      vi::Block{vi::AffineOperator{congestion, freight}, vi::Orthant{}, ends},
      vi::Block{prices, vi::Box{least, most}, vi::Identity{markets, -1}}, Eigen::VectorXd::Zero(markets)});
  const double subsidy = prices(result.y)(1) + result.lambda(1);

  // In equilibrium no route makes a profit, and those in use break even.
  const Eigen::VectorXd paid = prices(ends * result.x) - subsidy * Eigen::VectorXd::Unit(markets, 1);
  const Eigen::VectorXd loss = freight + congestion * result.x + ends.transpose() * paid;
  const double violation = loss.cwiseMin(result.x).cwiseAbs().maxCoeff();

  std::cout << result.status << "\nflows, one farm a row:\n"
            << result.x.reshaped(towns, farms).transpose() << "\nthe second farm supplies " << result.y(1)
            << " at a subsidy of " << subsidy << "\nlargest violation of equilibrium " << violation << '\n';
  return result.status == vi::Status::solved && violation < 1e-4 && subsidy > 0 ? 0 : 1;
}
