#include "tools/fermat_weber/experiments/comparison.hpp"

#include "tools/common/text.hpp"
#include "tools/fermat_weber/input/load_job.hpp"
#include "tools/fermat_weber/named_rule.hpp"

namespace support::weber {

Comparison compare_rules() {
  const Instance instance = built_in_instance();
  const auto starts = {0.01, 0.1, 1.0, 10.0, 100.0};
  std::string text = "\nIterations of each penalty rule to a residual of 1e-6, from y = 0:\n\n" +
                     align_left("first penalty", 18);
  for (const double beta0 : starts) text += align_right(format_number(beta0), 8);
  Json runs = Json::array();
  for (const std::string& rule : rule_names()) {
    text += '\n' + align_left(rule, 18);
    for (const double beta0 : starts) {
      const splitvi::Summary run = run_experiment(instance, rule, instance.equal_penalties(beta0));
      text +=
          align_right((run.status == splitvi::Status::solved ? "" : ">") + std::to_string(run.iterations), 8);
      runs.push(Json::object({{"rule", rule},
                              {"beta0", beta0},
                              {"status", to_string(run.status)},
                              {"iterations", run.iterations}}));
    }
  }
  return {text + '\n', std::move(runs)};
}

}  // namespace support::weber
