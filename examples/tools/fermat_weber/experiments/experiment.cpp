#include "tools/fermat_weber/experiments/experiment.hpp"

#include "splitvi/models/fermat_weber/splitting.hpp"
#include "splitvi/solvers/madm.hpp"
#include "tools/fermat_weber/named_rule.hpp"

namespace support::weber {

splitvi::Summary run_experiment(const Instance& instance, std::string_view rule, const Eigen::VectorXd& beta0,
                                const splitvi::Options& options, const Watcher& watcher) {
  splitvi::fermat_weber::Splitting splitting{instance.points, instance.weights};
  if (beta0.size() > 0) splitting.start_at_zero(beta0);
  splitvi::Madm solver{std::move(splitting),
                       NamedRule{rule, instance.target_penalty(), beta0.size() > 0 ? beta0(0) : 1}};
  return solver.solve(options, [&](const splitvi::Progress& now) {
    return watcher ? watcher(now) : splitvi::Signal::proceed;
  });
}

}  // namespace support::weber
