#include "tools/fermat_weber/experiments/paper_tables.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "splitvi/parallel/threads.hpp"
#include "tools/common/text.hpp"

namespace support::weber {
namespace {

constexpr int over = 10'001, lost = 0;
constexpr std::array<const char*, 6> printed_starts{"0.01", "0.1", "1", "10", "100", "tuned"};

struct PrintedRow {
  Index n, l;
  std::array<int, 6> adm, madm;
};

constexpr std::array<PrintedRow, 12> first_table{{
    {2, 25, {2044, 210, 179, 1793, over, 99}, {113, 63, 86, 97, 101, 69}},
    {2, 50, {2809, 301, 149, 1443, over, 141}, {55, 58, 60, 58, 66, 48}},
    {2, 75, {4411, 464, 134, 1294, over, 222}, {136, 75, 65, 66, 74, 67}},
    {4, 25, {678, 76, 187, 1814, over, 57}, {49, 38, 66, 66, 77, 48}},
    {4, 50, {1334, 146, 171, 1656, over, 97}, {52, 57, 56, 60, 61, 64}},
    {4, 75, {461, 59, 187, 1807, over, 56}, {52, 36, 65, 71, 71, 40}},
    {8, 25, {356, 47, 236, 2298, over, 43}, {67, 42, 69, 72, 70, 38}},
    {8, 50, {256, 37, 254, 2473, over, 36}, {63, 42, 72, 75, 75, 38}},
    {8, 75, {270, 38, 250, 2436, over, 39}, {68, 43, 72, 79, 77, 37}},
    {16, 25, {182, 42, 338, 3317, lost, 35}, {56, 57, 80, 84, 78, 40}},
    {16, 50, {162, 41, 326, 3190, lost, 37}, {53, 55, 77, 78, 78, 39}},
    {16, 75, {168, 42, 331, 3249, lost, 36}, {53, 58, 80, 81, 82, lost}},
}};

constexpr std::array<int, 10> second_table{85, 89, 90, 92, 91, 95, 102, 105, 110, 111};

Eigen::VectorXd first_penalties(const Trial& trial, const Instance& instance, std::uint64_t seed) {
  if (trial.beta0 == "auto") return {};
  if (trial.beta0 == "tuned") return instance.tuned_penalties();
  if (trial.p == 0) return instance.equal_penalties(parse_number(trial.beta0).value());
  const double most = std::pow(10.0, trial.p);
  return splitvi::detail::Random(~seed).uniform_vector(trial.l, 1 / most, most);
}

std::string cell_text(const Trial& trial) {
  const std::string printed = trial.printed == over   ? ">10000"
                              : trial.printed == lost ? "?"
                                                      : std::to_string(trial.printed);
  return align_right((trial.converged ? "" : ">") + format_number(trial.median_iterations), 8) + '/' +
         align_left(printed, 6);
}

/// The geometric mean of measured over printed, in the cells where both are counts.
std::optional<double> mean_ratio(std::span<const Trial> block) {
  double sum = 0, cells = 0;
  for (const Trial& trial : block) {
    if (!trial.converged || trial.printed == over || trial.printed == lost) continue;
    sum += std::log(trial.median_iterations / trial.printed);
    cells += 1;
  }
  return cells > 0 ? std::optional(std::exp(sum / cells)) : std::nullopt;
}

std::string block_title(const Trial& trial) {
  if (trial.p > 0)
    return "Table 2: self-adaptive, from penalties uniform in (10^-p, 10^p) / the paper's MADM";
  if (trial.beta0 == "auto")
    return "Table 1: curvature, from its own start / the paper's MADM from tuned penalties";
  return "Table 1: " + trial.rule + ", by first penalty / the paper's " +
         (trial.rule == "self-adaptive" ? "MADM" : "ADM");
}

/// The cells of one rule in one table.
std::string block_text(std::span<const Trial> block) {
  const bool is_second = block[0].p > 0;
  const std::size_t width = is_second || block[0].beta0 == "auto" ? 1 : printed_starts.size();
  std::string text = '\n' + block_title(block[0]) + "\n\n   n   l" + (is_second ? "   p" : "");
  for (std::size_t j = 0; width > 1 && j < width; ++j)
    text += align_right(printed_starts[j], j == 0 ? 8 : 15);
  for (std::size_t i = 0; i < block.size(); ++i) {
    if (i % width == 0) {
      text.erase(text.find_last_not_of(' ') + 1);
      text += '\n' + align_right(std::to_string(block[i].n), 4) + align_right(std::to_string(block[i].l), 4);
    }
    text += (is_second ? align_right(std::to_string(block[i].p), 4) : "") + cell_text(block[i]);
  }
  text.erase(text.find_last_not_of(' ') + 1);
  if (const auto ratio = mean_ratio(block))
    text += "\n\nGeometric mean of the ratios: " + format_number(*ratio, 3);
  return text + '\n';
}

}  // namespace

std::vector<Trial> paper_trials(const std::vector<std::string>& rules) {
  std::vector<Trial> trials;
  for (const std::string& rule : rules) {
    for (const PrintedRow& row : first_table) {
      if (rule == "curvature") trials.push_back({row.n, row.l, rule, "auto", 0, row.madm.back()});
      for (std::size_t j = 0; rule != "curvature" && j < printed_starts.size(); ++j) {
        trials.push_back(
            {row.n, row.l, rule, printed_starts[j], 0, rule == "self-adaptive" ? row.madm[j] : row.adm[j]});
      }
    }
  }
  if (std::count(rules.begin(), rules.end(), "self-adaptive") == 0) return trials;
  int p = 0;
  for (const int printed : second_table) trials.push_back({16, 75, "self-adaptive", "random", ++p, printed});
  return trials;
}

bool measure(Trial& trial, Index instances, const splitvi::Options& options, const Watcher& watcher) {
  std::vector<splitvi::Summary> runs(static_cast<std::size_t>(instances));
  splitvi::Threads team;
  team.use_threads(options.threads);
  team.for_each(instances, [&](Index i, int /*thread*/) {
    const auto seed = static_cast<std::uint64_t>(i + 1);
    const Instance instance(trial.n, trial.l, seed);
    runs[seed - 1] =
        run_experiment(instance, trial.rule, first_penalties(trial, instance, seed), options, watcher);
  });
  const auto count = [&](splitvi::Status status) {
    return std::count_if(runs.begin(), runs.end(), [&](const auto& run) { return run.status == status; });
  };
  std::sort(runs.begin(), runs.end(),
            [](const auto& a, const auto& b) { return a.iterations < b.iterations; });
  const auto middle_two = runs[(runs.size() - 1) / 2].iterations + runs[runs.size() / 2].iterations;
  trial.median_iterations = static_cast<double>(middle_two) / 2;
  trial.converged = 2 * count(splitvi::Status::solved) > instances;
  return count(splitvi::Status::stopped) == 0;
}

std::string tables_text(const std::vector<Trial>& trials) {
  std::string text;
  for (auto first = trials.begin(); first != trials.end();) {
    const auto last = std::find_if(
        first, trials.end(), [&](const Trial& trial) { return block_title(trial) != block_title(*first); });
    text += block_text({first, last});
    first = last;
  }
  return text;
}

Json tables_json(const std::vector<Trial>& trials) {
  Json first = Json::array(), second = Json::array();
  for (const Trial& trial : trials) {
    Json cell =
        trial.p > 0
            ? Json::object({{"p", trial.p}})
            : Json::object({{"n", trial.n}, {"l", trial.l}, {"beta0", trial.beta0}, {"rule", trial.rule}});
    const auto whole = static_cast<Index>(trial.median_iterations);
    cell.add("median_iterations", static_cast<double>(whole) == trial.median_iterations
                                      ? Json(whole)
                                      : Json(trial.median_iterations));
    cell.add("converged", trial.converged);
    cell.add("paper_iterations",
             trial.printed == over || trial.printed == lost ? Json() : Json(trial.printed));
    (trial.p > 0 ? second : first).push(std::move(cell));
  }
  return Json::object({{"table1", first}, {"table2", second}});
}

}  // namespace support::weber
