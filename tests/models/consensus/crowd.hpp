#pragma once

#include <functional>

#include "splitvi/models/consensus.hpp"
#include "splitvi/operators/one_norm.hpp"
#include "splitvi/sets/box.hpp"
#include "support/vectors.hpp"

namespace consensus = splitvi::consensus;

/// A random consensus problem around a known solution. Its blocks are asymmetric and nonlinear, have active
/// bounds, and differ a hundredfold in stiffness.
struct Crowd {
  using Field = std::function<void(const VectorXd&, VectorXd&)>;

  struct Member {
    Field f;
    VectorXd lower, b;
  };

  Crowd(Index count, std::uint64_t seed, double forces = 1, double lengths = 1) {
    Random random(seed);
    const VectorXd y = random.normal_vector(size);
    solution = {lengths * y, MatrixXd(size, count), MatrixXd(size, count)};
    const auto field = [&](const VectorXd& at, const VectorXd& value_there) -> Field {
      const MatrixXd turn = random_matrix(random, size, size);
      const double stiffness = std::pow(10, random.uniform(-1, 1));
      const MatrixXd M = stiffness * (MatrixXd::Identity(size, size) + (turn - turn.transpose()) / 2);
      return [=](const VectorXd& x, VectorXd& value) {
        const Eigen::Vector4d offset = x / lengths - at;
        value = forces * (M.lazyProduct(offset) + offset.array().atan().matrix() + value_there);
      };
    };
    VectorXd total = VectorXd::Zero(size);
    for (Index i = 0; i < count; ++i) {
      const VectorXd b = random.normal_vector(size), x = y + b, lambda = random.normal_vector(size);
      const VectorXd normal = VectorXd::Unit(size, 0) * (i == 1 ? 1 : 0);
      members.push_back(
          {field(x, lambda + normal), lengths * (x + normal - VectorXd::Ones(size)), lengths * b});
      solution.x.col(i) = lengths * x;
      solution.lambda.col(i) = forces * lambda;
      total += lambda;
    }
    g = field(y, -total);
  }

  static vi::Box<> above(const VectorXd& lower) {
    return {lower, VectorXd::Constant(lower.size(), INFINITY)};
  }

  /// With the members from `first` up to `last`.
  template <class Policy = vi::AutomaticSubVi>
  consensus::Problem<> share(Index first, Index last, Policy policy = {}) const {
    consensus::Problem problem{size, g, above(VectorXd::Constant(size, -HUGE_VAL)), policy};
    for (Index i = first; i < last; ++i) {
      const Member& member = members[static_cast<std::size_t>(i)];
      problem.add_block(member.f, above(member.lower), member.b, policy);
    }
    return problem;
  }

  consensus::Problem<> whole() const { return share(0, std::ssize(members)); }

  /// ‖e(w)‖∞, from its definition.
  double residual(const consensus::Point<>& w) const {
    VectorXd value(size);
    g(w.y, value);
    double worst = distance(value, -w.lambda.rowwise().sum());
    for (Index i = 0; const auto& [f, lower, b] : members) {
      const VectorXd x = w.x.col(i);
      f(x, value);
      worst = std::max(
          {worst, distance(x, (x - value + w.lambda.col(i++)).cwiseMax(lower)), distance(x - w.y, b)});
    }
    return worst;
  }

  static constexpr Index size = 4;
  std::vector<Member> members;
  Field g;
  consensus::Point<> solution;
};
