// The answer as text, JSON, CSV and GeoJSON.
#pragma once

#include <string>

#include "tools/common/output/json.hpp"
#include "tools/fermat_weber/job.hpp"

namespace support::weber {

/// All facilities as one: `stopped` if any is, or else the first status that is not `solved`, the sums of the
/// objectives and of the gaps, and the most iterations.
Facility overall(const Answer& answer);

std::size_t point_count(const Job& job);

/// "latitude" and "longitude" on the globe, and else the titles of the columns.
std::vector<std::string> coordinate_titles(const Job& job);

std::string text_report(const Job& job, const Answer& answer);
Json json_report(const Job& job, const Answer& answer);
std::string csv_report(const Job& job, const Answer& answer);
std::string geojson_report(const Job& job, const Answer& answer);

}  // namespace support::weber
