#pragma once

#include <vector>

#include "splitvi/simd/instruction_set.hpp"

/// All that this processor can run.
inline std::vector<splitvi::detail::simd::InstructionSet> runnable_instruction_sets() {
  using splitvi::detail::simd::InstructionSet;
  std::vector<InstructionSet> sets;
  for (const auto set : {InstructionSet::portable, InstructionSet::avx2, InstructionSet::avx512}) {
    if (set <= splitvi::detail::simd::best_instruction_set()) sets.push_back(set);
  }
  return sets;
}
