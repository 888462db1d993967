// Reruns the Fermat-Weber tables of He, Wang and Yang, and draws how the penalty rules compare.
#include <iostream>

#include "splitvi/core/goal.hpp"
#include "tools/common/command_line.hpp"
#include "tools/common/input_error.hpp"
#include "tools/common/monitor.hpp"
#include "tools/common/output/output_file.hpp"
#include "tools/common/terminal.hpp"
#include "tools/common/text.hpp"
#include "tools/fermat_weber/experiments/paper_tables.hpp"
#include "tools/fermat_weber/experiments/penalty_plots.hpp"

namespace {

using namespace support;
using namespace support::weber;

struct Study {
  std::vector<std::string> rules{"fixed", "kontogiorgis-meyer", "self-adaptive", "curvature"};
  Index instances = 11;
  std::string plots;
  SharedFlags flags{paper_options()};
};

bool parse_study(Study& study, int argc, const char* const* argv) {
  CommandLine line("fermat_weber_tables",
                   "Reruns the Fermat-Weber tables of He, Wang and Yang beside their printed figures.",
                   "fermat_weber_tables --penalty self-adaptive --instances 101");
  std::string rule;
  line.choice("--penalty", study.rules, rule, "Run this rule alone");
  line.integer("--instances", "COUNT", study.instances, 1,
               "The seeded instances behind each median (default 11)");
  line.text("--plots", "FOLDER", study.plots,
            "In place of the tables, draw iterations_by_penalty.svg and residual_by_iteration.svg");
  line.shared(study.flags, "The bound on the largest entry of the natural residual (default 1e-6)");
  if (!line.parse(argc, argv)) return false;
  if (study.instances > 1'000'000)
    throw InputError("--instances is " + std::to_string(study.instances) + ", but must be at most 1000000");
  if (!study.plots.empty() && (study.flags.json || !rule.empty()))
    throw InputError("--plots draws every rule, and goes with neither --penalty nor --json");
  if (!rule.empty()) study.rules = {rule};
  splitvi::Options& options = study.flags.options;
  if (options.relative_tolerance)
    options.absolute_tolerance = std::exchange(options.relative_tolerance, std::nullopt);
  return true;
}

/// False if the watcher cut the tables short.
bool print_tables(const Study& study, const splitvi::Options& options, const Watcher& watcher) {
  std::vector<Trial> trials = paper_trials(study.rules);
  const std::size_t planned = trials.size();
  std::size_t done = 0;
  for (; done < planned && measure(trials[done], study.instances, options, watcher); ++done) {
    const Trial& trial = trials[done];
    const std::string text = "cell " + std::to_string(done + 1) + " of " + std::to_string(planned) + ": " +
                             trial.rule + ", n " + std::to_string(trial.n) + ", l " +
                             std::to_string(trial.l) + ", beta0 " + trial.beta0 + ": " +
                             format_number(trial.median_iterations);
    study.flags.verbose ? note(text) : show_progress(text);
  }
  trials.resize(done);
  clear_progress();
  if (study.flags.json) {
    std::cout << tables_json(trials).dump();
  } else {
    std::cout << "Iterations to a residual of " << options.absolute_tolerance.value_or(0)
              << " for l points in n dimensions, as measured/printed.\n"
              << "Measured is the median of "
              << count_of(static_cast<std::size_t>(study.instances), "instance")
              << "; printed is one instance, or ? where our copy of the paper lacks it.\n"
              << tables_text(trials);
  }
  return done == planned;
}

bool draw_plots(const Study& study, const splitvi::Options& options, const Watcher& watcher) {
  const std::string first = study.plots + "/iterations_by_penalty.svg",
                    second = study.plots + "/residual_by_iteration.svg";
  check_outputs({first, second}, {});
  const auto drawing = plot_iterations_by_penalty(study.instances, options, watcher);
  if (!drawing) return false;
  write_file(first, *drawing);
  write_file(second, plot_residual_by_iteration());
  note("wrote " + first + " and " + second);
  return true;
}

}  // namespace

int main(int argc, char** argv) {
  return run_tool("fermat_weber_tables", [&] {
    Study study;
    if (!parse_study(study, argc, argv)) return 0;
    // The time limit and Ctrl-C end the whole study, not one run.
    const splitvi::Goal whole(study.flags.options, 0);
    const Monitor monitor(false);
    const auto watcher = [&](const splitvi::Progress& /*now*/) {
      return Monitor::interrupted() || whole.out_of_time() ? splitvi::Signal::stop : splitvi::Signal::proceed;
    };
    splitvi::Options options = study.flags.options;
    options.time_limit = splitvi::Options{}.time_limit;
    if (study.plots.empty() ? print_tables(study, options, watcher) : draw_plots(study, options, watcher))
      return 0;
    note("stopped before the end");
    return 1;
  });
}
