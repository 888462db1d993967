#include "tools/fermat_weber/output/report.hpp"

#include <algorithm>
#include <numeric>

#include "tools/common/output/output_file.hpp"
#include "tools/common/text.hpp"

namespace support::weber {
namespace {

std::string method_title(const Method& method) {
  return method.is_automatic() ? method.name : method.name + ", " + method.penalty;
}

/// A header and one row for each facility. `label` makes words safe for where the table goes.
std::vector<std::vector<std::string>> facility_table(const Job& job, const Answer& answer,
                                                     std::string (*label)(std::string_view), int digits) {
  std::vector<std::vector<std::string>> rows(1);
  if (job.is_grouped()) rows[0].push_back(label(job.table.schema.group));
  for (const std::string& title : coordinate_titles(job)) rows[0].push_back(label(title));
  rows[0].insert(rows[0].end(), {"objective", "gap", "points", "iterations", "status"});
  if (job.is_geographic()) rows[0].emplace_back("may_be_local");
  const auto number = [digits](double value) {
    return digits > 0 ? format_number(value, digits) : format_number(value);
  };
  for (std::size_t i = 0; i < answer.facilities.size(); ++i) {
    const Facility& facility = answer.facilities[i];
    std::vector<std::string>& row = rows.emplace_back();
    if (job.is_grouped()) row.push_back(label(job.table.labels.labels()[i]));
    for (const double value : facility.location) row.push_back(number(value));
    row.insert(row.end(), {number(facility.objective),
                           digits > 0 ? format_number(facility.gap, 2) : number(facility.gap),
                           std::to_string(job.group_sizes[i]), std::to_string(facility.iterations),
                           std::string(to_string(facility.status))});
    if (job.is_geographic()) row.emplace_back(facility.may_be_local ? "true" : "false");
  }
  return rows;
}

std::string aligned_table(const std::vector<std::vector<std::string>>& rows) {
  std::vector<std::size_t> widths(rows[0].size());
  for (const auto& row : rows) {
    for (std::size_t j = 0; j < row.size(); ++j) widths[j] = std::max(widths[j], row[j].size());
  }
  std::string text;
  for (const auto& row : rows) {
    text += align_left(row[0], widths[0]);
    for (std::size_t j = 1; j < row.size(); ++j) text += align_right(row[j], widths[j] + 2);
    text += '\n';
  }
  return text;
}

/// Adds what is known of a facility, or of all together, to an object.
Json with_outcome(Json object, const Job& job, const Facility& facility, std::size_t points) {
  object.add("status", to_string(facility.status));
  if (facility.location.size() > 0) object.add("location", Json::array_of(facility.location));
  if (job.is_geographic() && facility.location.size() > 0) {
    object.add("latitude", facility.location(0)).add("longitude", facility.location(1));
  }
  if (job.is_geographic()) object.add("may_be_local", facility.may_be_local);
  object.add("objective", facility.objective).add("gap", facility.gap);
  object.add("iterations", facility.iterations).add("points", points);
  return object;
}

Json facility_json(const Job& job, const Answer& answer, std::size_t i) {
  Json object = job.is_grouped() ? Json::object({{"group", job.table.labels.labels()[i]}}) : Json::object();
  return with_outcome(std::move(object), job, answer.facilities[i], job.group_sizes[i]);
}

}  // namespace

std::vector<std::string> coordinate_titles(const Job& job) {
  return job.is_geographic() ? std::vector<std::string>{"latitude", "longitude"}
                             : job.table.schema.coordinates;
}

Facility overall(const Answer& answer) {
  Facility all = answer.facilities[0];
  for (std::size_t i = 1; i < answer.facilities.size(); ++i) {
    const Facility& facility = answer.facilities[i];
    if (all.status == splitvi::Status::solved || facility.status == splitvi::Status::stopped)
      all.status = facility.status;
    all.objective += facility.objective;
    all.gap += facility.gap;
    all.iterations = std::max(all.iterations, facility.iterations);
    all.may_be_local = all.may_be_local || facility.may_be_local;
  }
  return all;
}

std::size_t point_count(const Job& job) {
  return std::accumulate(job.group_sizes.begin(), job.group_sizes.end(), std::size_t{0});
}

std::string text_report(const Job& job, const Answer& answer) {
  const Facility all = overall(answer);
  std::string text;
  const auto add = [&](std::string_view name, std::string_view value) {
    text.append(align_left(name, 12)).append(value) += '\n';
  };
  if (job.is_grouped()) {
    text = aligned_table(facility_table(
               job, answer,
               [](std::string_view words) { return trim(words) == words ? printable(words) : quote(words); },
               12)) +
           '\n';
  }
  add("status", to_string(all.status));
  if (job.is_grouped()) {
    add("groups", std::to_string(answer.facilities.size()));
  } else {
    std::vector<std::string> parts = coordinate_titles(job);
    for (std::size_t k = 0; k < parts.size(); ++k) {
      parts[k] = printable(parts[k]) + " = " + format_number(all.location(static_cast<Eigen::Index>(k)));
    }
    add("location", join(parts, parts.size() > 3 ? "\n            " : ", "));
  }
  add("objective",
      format_number(all.objective, 15) + (!job.is_geographic()              ? ""
                                          : job.table.schema.weight.empty() ? " km"
                                                                            : " km times weight"));
  add("gap", format_number(all.gap, 3) + " (proven bound on objective - optimum)");
  const std::string phases = "warm start " + std::to_string(all.warm_start_iterations) + ", MADM " +
                             std::to_string(all.madm_iterations);
  add("iterations", std::to_string(all.iterations) + (job.is_grouped() ? " at most" : "") + " (" +
                        (job.method.is_automatic() && !job.is_grouped() ? phases : method_title(job.method)) +
                        ')');
  add("points", std::to_string(point_count(job)) +
                    (job.table.skipped > 0 ? " (" + count_of(job.table.skipped, "row") + " skipped)" : ""));
  add("seconds", format_number(answer.seconds, 3));
  return text;
}

Json json_report(const Job& job, const Answer& answer) {
  const Schema& schema = job.table.schema;
  const auto text_or_null = [](const std::string& text) { return text.empty() ? Json() : Json(text); };
  Facility all = overall(answer);
  if (job.is_grouped()) all.location.resize(0);
  Json report = with_outcome(Json::object(), job, all, point_count(job));
  report.add("seconds", answer.seconds).add("skipped", job.table.skipped);
  report.add("method", job.method.name).add("penalty", text_or_null(job.method.penalty));
  report.add("columns", Json::array_of(schema.coordinates)).add("columns_guessed", schema.guessed);
  report.add("weight", text_or_null(schema.weight));
  if (!job.is_grouped()) {
    report.add("warm_start_iterations", all.warm_start_iterations)
        .add("madm_iterations", all.madm_iterations);
    return report;
  }
  Json groups = Json::array();
  for (std::size_t i = 0; i < answer.facilities.size(); ++i) groups.push(facility_json(job, answer, i));
  report.add("groups", std::move(groups));
  return report;
}

std::string csv_report(const Job& job, const Answer& answer) {
  std::string text;
  for (const auto& row : facility_table(job, answer, csv_label, 0)) text.append(join(row, ",")) += '\n';
  return text;
}

std::string geojson_report(const Job& job, const Answer& answer) {
  Json features = Json::array();
  for (std::size_t i = 0; i < answer.facilities.size(); ++i) {
    const Eigen::VectorXd& place = answer.facilities[i].location;
    const Json point = Json::object({{"type", "Point"}, {"coordinates", Json::array({place(1), place(0)})}});
    features.push(Json::object(
        {{"type", "Feature"}, {"geometry", point}, {"properties", facility_json(job, answer, i)}}));
  }
  return Json::object({{"type", "FeatureCollection"}}).add("features", std::move(features)).dump();
}

}  // namespace support::weber
