// The iterations of each penalty rule from each first penalty: a table for each problem, or for the user's
// points. See docs/penalties.md.
#include <iostream>
#include <optional>
#include <string>
#include <vector>

#include "rules.hpp"
#include "tools/common/terminal.hpp"
#include "tools/common/text.hpp"
#include "tools/fermat_weber/input/read_points.hpp"
#include "tools/fermat_weber/request.hpp"

namespace {

using namespace penalty_bench;
using namespace support;

/// Under a second for a run that does not converge.
constexpr Index most_work = 400'000'000;

/// As `fermat_weber --method madm` solves them: from their mean, in units that make β₀ comparable.
class UsersPoints {
 public:
  explicit UsersPoints(const weber::PointTable& table)
      : points_(static_cast<Index>(table.size()), static_cast<Index>(table.dimension())),
        weights_(points_.rows()) {
    for (std::size_t row = 0; row < table.size(); ++row) {
      weights_(static_cast<Index>(row)) = table.weight(row);
      for (std::size_t k = 0; k < table.dimension(); ++k) {
        points_(static_cast<Index>(row), static_cast<Index>(k)) = table.coordinate(row, k);
      }
    }
  }

  Index numbers() const { return points_.size(); }

  /// The mean weight over the mean distance, in those units.
  static double target_penalty() { return 5.0 / 32; }

  template <vi::PenaltyRule<double> Rule>
  Outcome solve(const Rule& rule, const Setting& setting, const vi::Options& options) const {
    vi::fermat_weber::Splitting splitting{points_, weights_};
    splitting.normalize();
    splitting.start_at_mean(setting.beta0);
    const auto result = vi::Madm{std::move(splitting), rule, {.gamma = setting.gamma}}.solve(options);
    return {result, result.iterations};
  }

 private:
  Eigen::MatrixXd points_;
  Eigen::VectorXd weights_;
};

struct Request {
  std::vector<std::string> files;
  weber::ReadOptions reading;
  std::optional<double> gamma;
  Index max_iterations = 0;  ///< 0 leaves it to the size of the problem.
  bool csv = false;
};

struct Table {
  std::string problem, goal;
  Index size = 0, max_iterations = 0;
  std::vector<std::string> rules{};
  std::vector<Outcome> outcomes{};  ///< By rule, then by first penalty.

  const Outcome& at(std::size_t rule, std::size_t start) const {
    return outcomes[rule * first_penalties.size() + start];
  }
};

/// The threads share out the runs.
template <class Problem>
Table fill(Table table, const Problem& problem, vi::Options options, const Request& request) {
  const std::vector<Contender<Problem>> rules = contenders<Problem>();
  for (const Contender<Problem>& rule : rules) table.rules.push_back(rule.name);
  table.max_iterations =
      request.max_iterations > 0 ? request.max_iterations : iteration_limit(problem.numbers(), most_work);
  options.max_iterations = table.max_iterations;
  options.threads = 1;
  table.outcomes.resize(rules.size() * first_penalties.size());
  vi::Threads{}.for_each(std::ssize(table.outcomes), [&](Index part, int /*thread*/) {
    const auto run = static_cast<std::size_t>(part);
    const Setting setting{first_penalties[run % first_penalties.size()], request.gamma.value_or(1)};
    table.outcomes[run] = rules[run / first_penalties.size()].solve(problem, setting, options);
  });
  return table;
}

void print_text(const Table& table) {
  constexpr std::size_t name_width = 24, cell_width = 8;
  std::cout << table.problem << ", size " << table.size << ": iterations to " << table.goal
            << " (- if not within " << table.max_iterations << ")\n"
            << align_left("first penalty", name_width);
  for (const double beta0 : first_penalties) std::cout << align_right(format_number(beta0, 3), cell_width);
  for (std::size_t rule = 0; rule < table.rules.size(); ++rule) {
    std::cout << '\n' << align_left(table.rules[rule], name_width);
    for (std::size_t start = 0; start < first_penalties.size(); ++start) {
      const Outcome& run = table.at(rule, start);
      std::cout << align_right(run.status == vi::Status::solved ? std::to_string(run.iterations) : "-",
                               cell_width);
    }
  }
  std::cout << "\n\n" << std::flush;
}

void print_csv(const Table& table) {
  for (std::size_t rule = 0; rule < table.rules.size(); ++rule) {
    for (std::size_t start = 0; start < first_penalties.size(); ++start) {
      const Outcome& run = table.at(rule, start);
      std::cout << table.problem << ',' << table.size << ',' << table.rules[rule] << ','
                << format_number(first_penalties[start]) << ',' << run.status << ',' << run.iterations << ','
                << run.operator_calls << '\n';
    }
  }
}

weber::PointTable read_files(const Request& request) {
  weber::PointTable table;
  for (const std::string& file : request.files) {
    LineReader lines(file, [](std::string_view text) { note(text); });
    table.append(read_points(lines, request.reading));
  }
  for (const std::string& text : table.notes) note(text);
  if (table.size() == 0) throw InputError(join(request.files), "has no points");
  if (table.schema.geographic) {
    throw InputError("the penalty rules work in a plane, so latitudes and longitudes need --planar");
  }
  return table;
}

std::optional<Request> parse_request(int argc, const char* const* argv) {
  Request request;
  CommandLine line("compare_penalties",
                   "Prints the iterations that each penalty rule takes from each first penalty.",
                   "bench/compare_penalties shops.csv --weight orders");
  line.texts("FILE", request.files, "Points, as fermat_weber reads them (default: the built-in problems)");
  line.number("--gamma", "GAMMA", request.gamma, 0, "The step of the multipliers, below 1.618 (default 1)");
  line.integer("--max-iterations", "COUNT", request.max_iterations, 1,
               "The limit of each run (default 10000, and less for large problems)");
  line.flag("--csv", request.csv, "Print a row for each run");
  weber::add_reading_flags(line, request.reading);
  if (!line.parse(argc, argv)) return std::nullopt;
  if (!request.reading.group.empty())
    throw InputError("--group is of no use here: a table is for one facility");
  if (request.files.empty() && request.reading != weber::ReadOptions{}) {
    throw InputError("the flags for reading need a FILE, or - for standard input");
  }
  return request;
}

void compare(const Request& request) {
  bool needs_header = request.csv;
  const auto print = [&](const Table& table) {
    if (std::exchange(needs_header, false))
      std::cout << "problem,size,rule,beta0,status,iterations,operator_calls\n";
    request.csv ? print_csv(table) : print_text(table);
  };
  if (!request.files.empty()) {
    const weber::PointTable points = read_files(request);
    const Table table{"points", "a relative gap of 1e-9", static_cast<Index>(points.size())};
    return print(fill(table, UsersPoints(points), {.relative_tolerance = 1e-9}, request));
  }
  for_each_problem([&]<class Problem>(std::type_identity<Problem>) {
    const Index size = Problem::sizes().front();
    print(fill({Problem::name, "a residual of 1e-6", size}, Problem(size), weber::paper_options(), request));
  });
}

}  // namespace

int main(int argc, char** argv) {
  return run_tool("compare_penalties", [&] {
    if (const std::optional<Request> request = parse_request(argc, argv)) compare(*request);
    return 0;
  });
}
