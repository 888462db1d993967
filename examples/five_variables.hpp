// The test problem of Sun (2010): x ≥ 0 in R⁵ with Σx_i = 10, and f(x) = Mx + s·arctan(x − 2) + q.
#pragma once

#include <array>

#include "splitvi/core/problem.hpp"
#include "splitvi/core/result.hpp"
#include "splitvi/sets/orthant.hpp"

namespace five_variables {

struct Operator {
  void operator()(const Eigen::VectorXd& x, Eigen::VectorXd& value) const {
    static const Eigen::Matrix<double, 5, 5> M{{0.726, -0.949, 0.266, -1.193, -0.504},
                                               {1.645, 0.678, 0.333, -0.217, -1.443},
                                               {-1.016, -0.225, 0.769, 0.943, 1.007},
                                               {1.063, 0.587, -1.144, 0.550, -0.548},
                                               {-0.256, 1.453, -1.073, 0.509, 1.026}};
    static const Eigen::Vector<double, 5> q{5.308, 0.008, -0.938, 1.024, -1.312};
    value = M.lazyProduct(x) + s * (x.array() - 2).atan().matrix() + q;
  }

  double s;
};

/// A modulus of co-coercivity that holds for both values of s.
inline constexpr double modulus = 0.02;

struct Run {
  double s;
  std::array<double, 5> from;
  int printed_iterations;

  auto problem() const {
    return splitvi::Problem{splitvi::Block{Operator{s}, splitvi::Orthant{}, Eigen::RowVectorXd::Ones(5)},
                            Eigen::VectorXd::Constant(1, 10)};
  }

  splitvi::Point<double> start() const { return {.x = Eigen::Vector<double, 5>(from.data())}; }

  /// To seven decimals.
  Eigen::Vector<double, 5> solution() const {
    if (s == 10) return {2.0010691, 2.0011135, 1.9998581, 1.9973132, 2.0006461};
    return {2.0005900, 2.0005965, 1.9998440, 1.9986423, 2.0003274};
  }
};

inline constexpr std::array<Run, 8> runs{{{10, {0, 2.5, 2.5, 2.5, 2.5}, 7},
                                          {10, {25, 0, 0, 0, 0}, 12},
                                          {10, {10, 0, 0, 0, 0}, 10},
                                          {10, {10, 0, 10, 0, 10}, 12},
                                          {20, {0, 2.5, 2.5, 2.5, 2.5}, 21},
                                          {20, {25, 0, 0, 0, 0}, 20},
                                          {20, {10, 0, 0, 0, 0}, 24},
                                          {20, {10, 0, 10, 0, 10}, 22}}};

}  // namespace five_variables
