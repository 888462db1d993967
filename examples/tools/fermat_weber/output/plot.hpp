#pragma once

#include <string>

#include "tools/fermat_weber/output/sketch.hpp"

namespace support::weber {

/// An SVG drawing of the points, the facilities and the region, beside the convergence.
std::string plot_answer(const Job& job, const Answer& answer, const Sketch& sketch);

}  // namespace support::weber
