#include "splitvi/core/iterate.hpp"

#include <sstream>
#include <vector>

#include "support/catch.hpp"
#include "support/vectors.hpp"

namespace {

/// A state whose residuals are written in advance.
struct Script {
  vi::Check check(const vi::Goal& /*goal*/, bool /*last*/) const {
    return {.residual = residuals.at(at), .relative_residual = residuals.at(at) / 10};
  }
  void keep() { kept = at; }

  template <class Observer = vi::Silent>
  vi::Summary run(const vi::Options& options, Observer observer = {}) {
    return vi::detail::iterate(
        *this, [this] { ++at; }, vi::Goal{options, 0.01}, observer,
        [](const vi::Check& check) { return check.residual; });
  }

  std::vector<double> residuals;
  std::size_t at = 0, kept = 0;
};

}  // namespace

TEST_CASE("the loop ends at the first point that meets every tolerance that is set") {
  const auto iterations = [](const vi::Options& options) {
    return Script{{8, 4, 2, 1, 0.5, 0.05}}.run(options).iterations;
  };
  CHECK(iterations({}) == 5);
  CHECK(iterations({.absolute_tolerance = 2}) == 2);
  CHECK(iterations({.relative_tolerance = 0.1}) == 3);
  CHECK(iterations({.relative_tolerance = 0.4, .absolute_tolerance = 0.5}) == 4);
}

TEST_CASE("a run that does not solve returns its best finite point") {
  Script script{{8, 3, 5, NAN}};
  const bool limited = GENERATE(true, false);
  const vi::Summary summary = script.run({.max_iterations = limited ? 2 : 10});
  CHECK(summary.status == (limited ? vi::Status::iteration_limit : vi::Status::not_finite));
  CHECK(summary.residual == 3);
  CHECK(script.kept == 1);
}

TEST_CASE("PrintProgress writes a heading and thins its rows") {
  std::ostringstream stream;
  Script{std::vector<double>(301, 1)}.run({.max_iterations = 300}, vi::PrintProgress{stream});
  CHECK(stream.str().starts_with("iteration"));
  const std::string table = stream.str();
  CHECK(std::count(table.begin(), table.end(), '\n') == 1 + 10 + 9 + 3);
}

TEST_CASE("an option out of range is refused with its name and value") {
  CHECK_THROWS_WITH(Script{}.run({.relative_tolerance = -1}), mentions("relative_tolerance is -1"));
  CHECK_THROWS_WITH(Script{}.run({.absolute_tolerance = NAN}), mentions("absolute_tolerance is nan"));
  CHECK_THROWS_WITH(Script{}.run({.max_iterations = -3}), mentions("max_iterations is -3"));
  CHECK_THROWS_AS(Script{}.run({.threads = -1}), std::invalid_argument);
}
