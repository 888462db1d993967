#include "splitvi/penalties/detail/secants.hpp"

#include "support/catch.hpp"
#include "support/vectors.hpp"

namespace {

/// The curvatures of three rows, after each side has moved from rest by an image and a price.
VectorXd curvatures_after(const VectorXd& x_image, const VectorXd& x_price, const VectorXd& y_image,
                          const VectorXd& y_price) {
  vi::Penalty<> H = vi::diagonal_penalty(vec({1, 1, 1}));
  H.fit("H", 3);
  vi::detail::Secants<double> secants(3);
  for (const double share : {0.0, 1.0}) {
    secants.record_x(H, share * x_image, share * x_price);
    secants.record_y(H, share * y_image, share * y_price);
  }
  return vec({secants.next_curvature(H, 0), secants.next_curvature(H, 1), secants.next_curvature(H, 2)});
}

}  // namespace

TEST_CASE("a row's curvature is the geometric mean of its slopes, within ten times one of them") {
  // The slopes in x are 4, 2 and 3. In y they are 1, flat and vertical.
  const VectorXd curvatures =
      curvatures_after(vec({1, 1, 1}), vec({4, 2, 3}), vec({1, 1, 0}), vec({1, 0, 1}));
  CHECK(distance(curvatures, vec({2, 0.2, 30})) < 1e-13);
}

TEST_CASE("a side that couples the rows has one slope for all") {
  // The price is four times a rotation of the image, and falls in the second row.
  const VectorXd image = vec({1, 2, 2}), price = 4 * vec({2, -1, 2}), ones = vec({1, 1, 1});
  CHECK(distance(curvatures_after(image, price, ones, vec({1, 4, 9})), vec({2, 4, 6})) < 1e-13);
  CHECK(distance(curvatures_after(ones, vec({1, 4, 9}), image, price), vec({2, 4, 6})) < 1e-13);
}
