#include "tools/fermat_weber/input/load_job.hpp"

#include <algorithm>

#include "tools/common/terminal.hpp"
#include "tools/common/text.hpp"
#include "tools/fermat_weber/input/read_points.hpp"

namespace support::weber {
namespace {

PointTable built_in_table() {
  const Instance instance = built_in_instance();
  PointTable table;
  table.schema = {.file = "built-in instance", .coordinates = {"x", "y"}, .weight = "weight"};
  for (Index i = 0; i < instance.points.rows(); ++i) {
    table.coordinates.insert(table.coordinates.end(), {instance.points(i, 0), instance.points(i, 1)});
    table.weights.push_back(instance.weights(i));
  }
  table.notes = {"no FILE, so a built-in instance: " + count_of(table.size(), "random point") +
                 " in [10, 100]^2, with weights in [1, 10] (see --help)"};
  return table;
}

/// The files are dealt out in their order, in runs of about equal length.
PointTable read_share(const Request& request, const Processes& processes) {
  const Texts& files = request.files;
  if (files.empty() && processes.rank() == 0) return built_in_table();
  PointTable table;
  for (std::size_t i = 0; i < files.size(); ++i) {
    if (i * std::min(processes.count(), files.size()) / files.size() != processes.rank()) continue;
    if (files[i] == "-" && processes.rank() > 0) throw InputError("standard input must be the first FILE");
    Texts remarks;
    LineReader lines(files[i], [&](std::string_view text) { remarks.emplace_back(text); });
    table.append(read_points(lines, request.reading));
    table.notes.insert(table.notes.end(), remarks.begin(), remarks.end());
  }
  return table;
}

void agree_on_columns(PointTable& table, const Processes& processes) {
  const Schema& own = table.schema;
  Texts message{own.file,
                own.weight,
                own.group,
                own.named ? "named" : "",
                own.geographic ? "geographic" : "",
                own.guessed ? "guessed" : ""};
  message.insert(message.end(), own.coordinates.begin(), own.coordinates.end());
  Schema common;
  for (const Texts& other : processes.exchange(message)) {
    common.merge({other[0],
                  {other.begin() + 6, other.end()},
                  other[1],
                  other[2],
                  !other[3].empty(),
                  !other[4].empty(),
                  !other[5].empty()});
  }
  table.schema = std::move(common);
}

void agree_on_groups(PointTable& table, const Processes& processes) {
  GroupLabels common;
  for (const Texts& labels : processes.exchange(table.labels.labels())) {
    for (const std::string& label : labels) common.number_of(label);
  }
  std::vector<std::ptrdiff_t> renumbered;
  for (const std::string& label : table.labels.labels()) renumbered.push_back(common.number_of(label));
  for (std::ptrdiff_t& group : table.groups) group = renumbered[static_cast<std::size_t>(group)];
  table.labels = std::move(common);
}

/// Counts the points of each group and the skipped rows, and refuses a group with nothing to serve.
void take_census(Job& job, const std::string& source, const Processes& processes) {
  PointTable& table = job.table;
  const std::size_t groups = job.is_grouped() ? table.labels.labels().size() : 1;
  std::vector<double> sizes(groups), weights(groups);
  for (std::size_t row = 0; row < table.size(); ++row) {
    const std::size_t group = job.is_grouped() ? static_cast<std::size_t>(table.groups[row]) : 0;
    sizes[group] += 1;
    weights[group] += table.weight(row);
  }
  auto skipped = static_cast<double>(table.skipped);
  processes.add_up(sizes);
  processes.add_up(weights);
  processes.add_up({&skipped, 1});
  table.skipped = static_cast<std::size_t>(skipped);
  if (groups == 0 || sizes[0] == 0) throw InputError(source, "has no points");
  for (std::size_t group = 0; group < groups; ++group) {
    job.group_sizes.push_back(static_cast<std::size_t>(sizes[group]));
    if (weights[group] > 0) continue;
    const std::string rows =
        job.is_grouped() ? "every row of group " + quote(table.labels.labels()[group]) : "every row";
    throw InputError(source, "the weight in " + rows + " is 0, but at least one must be positive");
  }
}

}  // namespace

Job load_job(const Request& request, const Processes& processes) {
  Job job{.method = request.method, .options = request.shared.options};
  processes.together([&] { job.table = read_share(request, processes); });
  for (const Texts& notes : processes.exchange(job.table.notes)) {
    for (const std::string& text : notes) note(text);
  }
  agree_on_columns(job.table, processes);
  if (processes.count() > 1) agree_on_groups(job.table, processes);
  if (const auto twins = job.table.labels.near_twins()) {
    note("warning: " + quote(twins->first) + " and " + quote(twins->second) +
         " are two groups, although they are the same but for spaces");
  }
  take_census(job, request.files == Texts{"-"} ? "standard input" : join(request.files), processes);

  if (job.is_geographic() && !job.method.is_automatic()) {
    throw InputError("great-circle distances need --method auto; --method " + job.method.name +
                     " needs --planar");
  }
  if (job.is_geographic()) note("distances are great circles in kilometres (--planar turns this off)");
  if (!request.region_flag.empty()) {
    processes.together(
        [&] { job.constraint = read_constraint(request.region_flag, request.region, job.table.schema); });
    note("confined to " + job.constraint.description);
  }
  return job;
}

}  // namespace support::weber
