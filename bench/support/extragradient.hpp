#pragma once

#include <chrono>

#include "support/planted.hpp"

namespace bench {

/// The extragradient method on w = (x, y, λ) with T(w) = (f(x) − Aᵀλ, g(y) − Bᵀλ, Ax + By − b):
///
///     v = P[w − tT(w)],   w⁺ = P[w − tT(v)]
///
/// t backtracks until t‖T(v) − T(w)‖ ≤ 0.9‖v − w‖, and follows the observed slope back up. The stopping test
/// costs no call of f or g.
class Extragradient {
 public:
  explicit Extragradient(const planted::Instance& problem) : problem_(problem), has_g_(problem.has_g()) {}

  /// A point with ‖e(w)‖∞ ≤ tolerance, or the last one if time runs out.
  vi::Point<double> solve(double tolerance, std::chrono::duration<double> time_limit) {
    const auto deadline = std::chrono::steady_clock::now() + time_limit;
    Point w{VectorXd::Zero(problem_.x.A.cols()), VectorXd::Zero(problem_.y.A.cols()),
            VectorXd::Zero(problem_.b.size())};
    Point at_w = w, v = w, at_v = w;
    advance(w, 0, at_w, w);
    double step = 1;
    for (Index k = 0; k % 64 != 63 || std::chrono::steady_clock::now() < deadline; ++k) {
      evaluate(w, at_w);
      if (k % 5 == 0) {
        advance(w, 1, at_w, v);
        if (std::max({distance(w.x, v.x), distance(w.y, v.y), distance(w.lambda, v.lambda)}) <= tolerance)
          return w;
      }
      double slope = 0;
      for (;;) {
        advance(w, step, at_w, v);
        evaluate(v, at_v);
        slope = between(at_v, at_w) / between(v, w);
        if (!(step * slope > 0.9)) break;
        step = std::min(step / 2, 0.7 / slope);
      }
      advance(w, step, at_v, w);
      step = std::min(1.5 * step, 0.7 / slope);
    }
    return w;
  }

 private:
  using Point = vi::Point<double>;

  void evaluate(const Point& w, Point& value) const {
    problem_.x.f(w.x, value.x);
    value.x.noalias() -= problem_.x.A.transpose() * w.lambda;
    if (has_g_) {
      problem_.y.f(w.y, value.y);
    } else {
      value.y.setZero();
    }
    value.y.noalias() -= problem_.y.A.transpose() * w.lambda;
    value.lambda = -problem_.b;
    value.lambda.noalias() += problem_.x.A * w.x;
    value.lambda.noalias() += problem_.y.A * w.y;
  }

  void advance(const Point& from, double step, const Point& value, Point& to) const {
    to.x = from.x - step * value.x;
    to.y = from.y - step * value.y;
    to.lambda = from.lambda - step * value.lambda;
    problem_.x.project(to.x);
    problem_.y.project(to.y);
  }

  static double between(const Point& a, const Point& b) {
    return std::sqrt((a.x - b.x).squaredNorm() + (a.y - b.y).squaredNorm() +
                     (a.lambda - b.lambda).squaredNorm());
  }

  const planted::Instance& problem_;
  bool has_g_;
};

}  // namespace bench
