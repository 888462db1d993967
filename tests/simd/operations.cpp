#include <algorithm>
#include <cmath>

#include "splitvi/simd/series.hpp"
#include "splitvi/simd/simd.hpp"
#include "support/catch.hpp"
#include "support/instruction_sets.hpp"
#include "support/vectors.hpp"

namespace probes {

using splitvi::detail::simd::most_lanes;

struct Answers {
  double root[most_lanes], inverse_root[most_lanes], second_of_three[most_lanes];
  double sine[most_lanes], cosine[most_lanes], arcsine[most_lanes];
  float narrowed[most_lanes], rough_inverse_root[most_lanes];
  double total, largest;
};

#define SPLITVI_SIMD_SOURCE "simd/probes.inl"
#include "splitvi/simd/each_instruction_set.inl"

TEST_CASE("each instruction set agrees with the standard library") {
  constexpr double last_places = 4 * std::numeric_limits<double>::epsilon();
  Random random(1);
  for ([[maybe_unused]] const auto set : runnable_instruction_sets()) {
    for (int round = 0; round < 20; ++round) {
      const VectorXd x = random.uniform_vector(3 * most_lanes, 1e-3, 1.57);
      Answers answers{};
      SPLITVI_FOR_SET(set, probe)(x.data(), answers);
      for (Index i = 0; i < most_lanes; ++i) {
        CAPTURE(set, x(i));
        CHECK(answers.root[i] == std::sqrt(x(i)));
        CHECK(std::abs(answers.inverse_root[i] * std::sqrt(x(i)) - 1) <= last_places);
        CHECK(std::abs(answers.rough_inverse_root[i] * std::sqrt(x(i)) - 1) <= 0x1p-11);
        CHECK(std::abs(answers.sine[i] / std::sin(x(i)) - 1) <= last_places);
        CHECK(std::abs(answers.cosine[i] - std::cos(x(i))) <= last_places);
        CHECK(std::abs(answers.arcsine[i] / std::asin(0.24 * x(i)) - 1) <= last_places);
        CHECK(answers.narrowed[i] == static_cast<float>(x(i)));
        CHECK(answers.second_of_three[i] == x(3 * i + 1));
      }
      CHECK(answers.total == Approx(x.head(most_lanes).sum()).epsilon(1e-14));
      CHECK(answers.largest == x.head(most_lanes).maxCoeff());
    }
  }
}

}  // namespace probes
