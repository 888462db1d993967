#include "tools/fermat_weber/input/constraint.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <numbers>

#include "splitvi/sets/ball.hpp"
#include "splitvi/sets/box.hpp"
#include "splitvi/sets/polygon.hpp"
#include "tools/common/text.hpp"
#include "tools/fermat_weber/input/read_points.hpp"

namespace support::weber {
namespace {

using Numbers = std::vector<double>;

Numbers numbers_in(std::string list) {
  std::replace_if(list.begin(), list.end(), [](char c) { return c == ',' || c == ';' || c == ':'; }, ' ');
  Numbers numbers;
  for (const std::string_view word : words(list)) {
    const auto number = parse_number(word);
    if (!number) throw InputError(quote(word) + " is not a number");
    numbers.push_back(*number);
  }
  return numbers;
}

void require_count(const Numbers& numbers, std::size_t count, const std::string& meaning) {
  if (numbers.size() == count) return;
  throw InputError("has " + count_of(numbers.size(), "number") + ", but needs " + std::to_string(count) +
                   ": " + meaning);
}

void require_latitude(double latitude) {
  if (std::abs(latitude) <= 90) return;
  throw InputError("the latitude " + format_number(latitude) +
                   " is beyond 90 degrees: give each latitude before its longitude");
}

Eigen::VectorXd vector_of(const Numbers& numbers, std::size_t first, std::size_t count) {
  return Eigen::Map<const Eigen::VectorXd>(&numbers[first], static_cast<Eigen::Index>(count));
}

/// "x 1, y 2".
std::string place_text(const Eigen::VectorXd& place, const Schema& schema) {
  std::vector<std::string> parts;
  for (const double value : place)
    parts.push_back(schema.coordinates[parts.size()] + ' ' + format_number(value));
  return printable(join(parts), 100);
}

Constraint box_constraint(Numbers numbers, const Schema& schema) {
  const std::size_t n = schema.coordinates.size();
  require_count(numbers, 2 * n, "the lower corner, then the upper one");
  if (schema.geographic) {
    require_latitude(numbers[0]);
    require_latitude(numbers[2]);
    if (numbers[1] > numbers[3]) numbers[3] += 360;  // across the date line
  }
  const splitvi::Box box{vector_of(numbers, 0, n), vector_of(numbers, n, n)};
  const Xy low{numbers[0], n > 1 ? numbers[1] : -HUGE_VAL},
      high{numbers[n], n > 1 ? numbers[n + 1] : HUGE_VAL};
  return {box,
          box,
          {low, {high.x, low.y}, high, {low.x, high.y}, low},
          "the box from " + place_text(box.lower(), schema) + " to " + place_text(box.upper(), schema)};
}

/// The place at an angular distance and a bearing from a centre, whose longitude it stays within 180° of.
Xy place_on_globe(Xy centre, double angle, double bearing) {
  constexpr double degree = std::numbers::pi / 180;
  const double sine = std::sin(centre.x * degree), cosine = std::cos(centre.x * degree);
  const double north = std::sin(angle) * std::cos(bearing), east = std::sin(angle) * std::sin(bearing);
  const double up = sine * std::cos(angle) + cosine * north, out = cosine * std::cos(angle) - sine * north;
  return {std::atan2(up, std::hypot(out, east)) / degree, centre.y + std::atan2(east, out) / degree};
}

Constraint ball_constraint(const Numbers& numbers, const Schema& schema) {
  const std::size_t n = schema.coordinates.size();
  require_count(numbers, n + 1, "the centre, then the radius");
  const double radius = numbers[n];
  const Xy centre{numbers[0], n > 1 ? numbers[1] : 0};
  const splitvi::Ball ball{vector_of(numbers, 0, n), radius};
  Constraint constraint{.in_space = ball};
  if (schema.geographic) {
    require_latitude(centre.x);
    constraint.on_globe = splitvi::fermat_weber::Cap{centre.x, centre.y, radius};
  }
  const double angle = std::min(radius / splitvi::fermat_weber::earth_radius, std::numbers::pi);
  for (int step = 0; step <= 180; ++step) {
    // It starts toward the nearer pole, where the outline of a cap that holds the pole jumps by a whole turn.
    const double bearing =
        (std::clamp<double>(step, 1e-6, 180 - 1e-6) + (centre.x < 0 ? 90 : 0)) * std::numbers::pi / 90;
    constraint.outline.push_back(
        schema.geographic ? place_on_globe(centre, angle, bearing)
                          : Xy{centre.x + radius * std::cos(bearing), centre.y + radius * std::sin(bearing)});
  }
  constraint.description = "the ball of radius " + format_number(radius) + (schema.geographic ? " km" : "") +
                           " about " + place_text(ball.center(), schema);
  return constraint;
}

Numbers vertices_in_file(const std::string& path, const Schema& schema) {
  LineReader lines(path);
  PointTable vertices = read_points(lines, {.weight = "none", .planar = !schema.geographic});
  if (vertices.dimension() != 2) throw InputError(path, "must have two columns of coordinates");
  if (vertices.schema.named && vertices.schema.geographic != schema.geographic) {
    throw InputError(path, "must name its columns latitude and longitude, as the points do");
  }
  return std::move(vertices.coordinates);
}

Constraint polygon_constraint(const std::string& value, const Schema& schema) {
  if (schema.coordinates.size() != 2)
    throw InputError("needs points with 2 coordinates, not " + std::to_string(schema.coordinates.size()));
  std::error_code ignored;
  const bool is_path =
      std::filesystem::exists(value, ignored) || value.find_first_of(",;: ") == std::string::npos;
  Numbers numbers = is_path ? vertices_in_file(value, schema) : numbers_in(value);
  require_count(numbers, std::max<std::size_t>(6, (numbers.size() + 1) / 2 * 2),
                "two for each of at least three vertices");
  Constraint constraint;
  for (std::size_t i = 0; i < numbers.size(); i += 2) {
    if (schema.geographic) require_latitude(numbers[i]);
    // An edge goes the shorter way round the globe.
    if (schema.geographic && i > 0)
      numbers[i + 1] -= 360 * std::nearbyint((numbers[i + 1] - numbers[i - 1]) / 360);
    constraint.outline.push_back({numbers[i], numbers[i + 1]});
  }
  constraint.outline.push_back({numbers[0], numbers[1]});
  const splitvi::Polygon polygon{
      Eigen::MatrixXd(Eigen::Map<Eigen::MatrixXd>(numbers.data(), 2, std::ssize(numbers) / 2).transpose())};
  constraint.in_space = polygon;
  constraint.on_globe = polygon;
  constraint.description = "the polygon that starts at " + place_text(vector_of(numbers, 0, 2), schema);
  return constraint;
}

}  // namespace

Constraint read_constraint(const std::string& flag, const std::string& value, const Schema& schema) {
  try {
    if (flag == "--box") return box_constraint(numbers_in(value), schema);
    if (flag == "--ball") return ball_constraint(numbers_in(value), schema);
    return polygon_constraint(value, schema);
  } catch (const std::exception& mistake) {
    throw InputError(flag, mistake.what());
  }
}

}  // namespace support::weber
