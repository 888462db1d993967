#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "splitvi/core/detail/require.hpp"

namespace splitvi {

/// A convex polygon in the plane. The vertices are rows, in order around it either way. The last may repeat
/// the first.
template <Real T = double>
class Polygon {
 public:
  using Scalar = T;

  explicit Polygon(const Dense auto& vertices) {
    detail::require_size("a vertex", vertices.cols(), 2);
    detail::require_finite("vertices", vertices);
    std::vector<Index> corners;
    for (Index i = 0; i < vertices.rows(); ++i) {
      if (vertices.row(i).matrix() != vertices.row((i + 1) % vertices.rows()).matrix()) corners.push_back(i);
    }
    detail::require(corners.size() >= 3, "the number of distinct vertices", corners.size(), "at least 3");
    vertices_ = vertices(corners, Eigen::seqN(0, 2));
    orient(corners);
  }

  static Index size() { return 2; }

  /// Counter-clockwise, with no repeats.
  const Matrix<Scalar>& vertices() const { return vertices_; }

  /// Picks the vertex or foot on an edge whose normal cone is nearest to holding x. Comparing distances
  /// instead would lose half the digits.
  void project(Dense auto& x) const {
    const Point point = x;
    Point nearest = point, before = direction(vertices_.rows() - 1);
    Scalar least = detail::infinity<Scalar>;
    bool inside = true;
    const auto consider = [&](const Point& candidate, Scalar violation) {
      if (violation < least) nearest = candidate;
      least = std::min(least, violation);
    };
    for (Index i = 0; i < vertices_.rows(); ++i) {
      const Point along = direction(i), offset = point - vertex(i);
      const Scalar depth = cross(along, offset), reach = along.dot(offset);
      inside = inside && depth >= 0;
      consider(vertex(i), std::max({reach, -before.dot(offset), std::min(depth, cross(before, offset))}));
      if (reach > 0 && reach < along.dot(edge(i))) consider(vertex(i) + reach * along, depth);
      before = along;
    }
    if (!inside) x = nearest;
  }

  Scalar support(const Dense auto& direction) const {
    return (vertices_.col(0) * direction(0) + vertices_.col(1) * direction(1)).maxCoeff();
  }

 private:
  using Point = Eigen::Matrix<Scalar, 2, 1>;

  static Scalar cross(const Point& a, const Point& b) { return a.x() * b.y() - a.y() * b.x(); }

  Point vertex(Index i) const { return vertices_.row(i % vertices_.rows()); }
  Point edge(Index i) const { return vertex(i + 1) - vertex(i); }
  Point direction(Index i) const { return edge(i) / detail::safe_norm(edge(i)); }

  /// A convex polygon turns one way at every vertex, and once around in all.
  void orient(const std::vector<Index>& corners) {
    const Index count = vertices_.rows();
    Vector<Scalar> turns(count), rounding(count);
    for (Index i = 0; i < count; ++i) {
      const Point before = direction(i + count - 1), after = direction(i);
      const Scalar shorter = std::min(detail::safe_norm(edge(i + count - 1)), detail::safe_norm(edge(i)));
      turns(i) = std::atan2(cross(before, after), before.dot(after));
      rounding(i) = 8 * detail::epsilon<Scalar> * (1 + detail::max_norm(vertex(i)) / shorter);
    }
    const Scalar sense = turns.sum() < 0 ? -1 : 1;
    constexpr Scalar pi = std::numbers::pi_v<Scalar>;
    for (Index i = 0; i < count; ++i) {
      if (sense * turns(i) >= -rounding(i) && sense * turns(i) < pi - rounding(i)) continue;
      detail::reject("the polygon turns back at vertex ", corners[static_cast<std::size_t>(i)], " (",
                     vertex(i).x(), ", ", vertex(i).y(), "), but must be convex, with its vertices in order");
    }
    if (sense * turns.sum() > 3 * pi) detail::reject("the polygon crosses itself, but must be convex");
    if (sense < 0) vertices_.colwise().reverseInPlace();
  }

  Matrix<Scalar> vertices_;
};

template <Dense Vertices>
Polygon(const Vertices&) -> Polygon<typename Vertices::Scalar>;

}  // namespace splitvi
