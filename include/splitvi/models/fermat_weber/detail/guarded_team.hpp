#pragma once

#include <concepts>
#include <initializer_list>
#include <string_view>
#include <utility>

#include "splitvi/parallel/detail/agreement.hpp"
#include "splitvi/parallel/threads.hpp"

namespace splitvi::detail::fermat_weber {

/// The scalars in every tally of points in n dimensions.
inline Index tally_width(Index n) { return 3 * n + 12; }

/// Gives a reduction its shape, with spare sums that fill it to `width`. It allocates only for a new shape.
template <Real Scalar>
EIGEN_DONT_INLINE void reshape(Reduction<Scalar>& reduction, Index parts, Index width, Index maxima = 0,
                               Index least = 0) {
  if (reduction.parts() == parts && reduction.width() == width) return;
  reduction = Reduction<Scalar>(parts, width - maxima - least, maxima, least);
}

/// A team in which one process may fail between two passes, as when its copy of the region throws. It cannot
/// know whether the others go on to a pass or to the end, so every pass has one width, and a run ends with an
/// empty pass. The process joins whichever comes, and its exception travels with that.
template <Real Scalar, Team T>
class GuardedTeam : public T {
 public:
  /// It is one process.
  static constexpr bool alone = std::derived_from<T, Threads>;

  explicit GuardedTeam(T team) : T(std::move(team)) {}

  template <Real S, std::invocable<Index, Tally<S>> Work>
  Tally<S> reduce(Reduction<S>& reduction, Work&& work) {
    all_know_ = true;
    Tally<S> totals = T::reduce(reduction, work);
    all_know_ = false;
    return totals;
  }

  /// Opens a run. Processes that differ in their goal or in `choices` would part ways, so all of them throw.
  void begin(const Goal& goal, std::initializer_list<std::pair<std::string_view, double>> choices) {
    T::use_threads(goal.options().threads);
    if constexpr (!alone) require_agreement(*this, goal, choices);
  }

  void set_dimension(Index n) { width_ = tally_width(n); }

  /// Runs work that includes passes, and shares its failure.
  template <std::invocable Work>
  auto together(const Work& work) {
    all_know_ = false;
    try {
      return work();
    } catch (...) {
      if (!all_know_) {
        T::guard([] { throw; });
        empty_pass();
      }
      throw;
    }
  }

  void finish() {
    empty_pass();
    T::finish();
  }

 private:
  void empty_pass() {
    if constexpr (!alone) {
      reshape(nothing_, 0, width_);
      reduce(nothing_, [](Index /*part*/, Tally<Scalar> /*tally*/) {});
    }
  }

  Index width_ = 0;
  Reduction<Scalar> nothing_;
  bool all_know_ = false;  ///< An exception came from a reduction, which throws in all processes.
};

}  // namespace splitvi::detail::fermat_weber
