#include "tools/fermat_weber/experiments/penalty_plots.hpp"

#include <algorithm>
#include <cmath>

#include "tools/common/output/chart.hpp"
#include "tools/common/text.hpp"
#include "tools/fermat_weber/experiments/paper_tables.hpp"
#include "tools/fermat_weber/named_rule.hpp"

namespace support::weber {
namespace {

constexpr Index plotted_dimension = 4, plotted_points = 50;
constexpr Frame rules_frame{75, 65, 500, 320};

/// A page with a title, and a key with one colour for each rule.
Svg page_of_rules(const std::string& title, const std::string& remark) {
  Svg svg(760, 435, title);
  svg.text({rules_frame.left, 28}, title, Anchor::start, "font-size:16px");
  svg.text({rules_frame.left, 48}, "Fermat-Weber, " + count_of(plotted_points, "point") + " in " +
                                       count_of(plotted_dimension, "dimension") + ", " + remark);
  const std::vector<std::string> rules = rule_names();
  for (std::size_t i = 0; i < rules.size(); ++i) {
    const Xy at{rules_frame.right() + 18, rules_frame.top + 12 + 22 * static_cast<double>(i)};
    svg.line(at, {at.x + 22, at.y}, std::string("stroke-width:3;stroke:").append(palette[i]));
    svg.text({at.x + 30, at.y + 4}, rules[i]);
  }
  return svg;
}

}  // namespace

std::optional<std::string> plot_iterations_by_penalty(Index instances, const splitvi::Options& options,
                                                      const Watcher& watcher) {
  Svg svg = page_of_rules("Iterations by first penalty",
                          "to a residual of " + format_number(options.absolute_tolerance.value_or(0)) +
                              ", median of " + count_of(static_cast<std::size_t>(instances), "instance"));
  const auto limit = static_cast<double>(options.max_iterations);
  const Chart chart(svg, rules_frame, {"first penalty β₀", 1e-6, 1e6, true},
                    {"iterations", 10, std::max(1.6 * limit, 100.0), true});
  const std::vector<std::string> rules = rule_names();
  const auto ring = [&svg](Xy at, std::string_view colour) {
    svg.circle(at, 4.5, std::string("fill:white;stroke-width:1.5;stroke:").append(colour));
  };
  for (std::size_t i = 0; i < rules.size(); ++i) {
    std::vector<Xy> medians, unsolved;
    for (int power = -6; power <= 6; ++power) {
      Trial trial{plotted_dimension, plotted_points, rules[i], "1e" + std::to_string(power)};
      if (!measure(trial, instances, options, watcher)) return std::nullopt;
      medians.push_back({std::pow(10.0, power), trial.converged ? trial.median_iterations : limit});
      if (!trial.converged) unsolved.push_back(medians.back());
    }
    chart.curve(medians, palette[i], true);
    for (const Xy& median : unsolved) ring(chart.place(median), palette[i]);
  }
  ring({rules_frame.right() + 29, rules_frame.top + 134}, palette.back());
  svg.text({rules_frame.right() + 48, rules_frame.top + 138}, "not solved by then");
  return svg.finish();
}

std::string plot_residual_by_iteration() {
  constexpr double beta0 = 1, tolerance = 1e-9;
  constexpr Index iterations = 300;
  Svg svg = page_of_rules("Residual by iteration", "from a first penalty of " + format_number(beta0));
  const Chart chart(svg, rules_frame, {"iteration", 0, iterations},
                    {"natural residual", tolerance, 1000, true});
  const Instance instance(plotted_dimension, plotted_points, 1);
  const std::vector<std::string> rules = rule_names();
  svg.begin_clip(rules_frame);
  for (std::size_t i = 0; i < rules.size(); ++i) {
    std::vector<Xy> residuals;
    const auto record = [&](const splitvi::Progress& now) {
      if (std::isfinite(now.residual))
        residuals.push_back({static_cast<double>(now.iterations), now.residual});
      return splitvi::Signal::proceed;
    };
    run_experiment(instance, rules[i], instance.equal_penalties(beta0),
                   {.absolute_tolerance = tolerance, .max_iterations = iterations}, record);
    chart.curve(residuals, palette[i]);
  }
  svg.end_group();
  return svg.finish();
}

}  // namespace support::weber
