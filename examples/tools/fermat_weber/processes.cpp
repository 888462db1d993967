#include "tools/fermat_weber/processes.hpp"

#include <new>

#include "tools/common/input_error.hpp"

namespace support::weber {

void Processes::together(const std::function<void()>& work) const {
  Texts failure;
  try {
    work();
  } catch (const std::bad_alloc&) {
    failure = {"the problem does not fit in memory"};
  } catch (const std::exception& error) {
    failure = {error.what()};
  }
  for (const Texts& reported : exchange(failure)) {
    if (!reported.empty()) throw InputError(reported[0]);
  }
}

}  // namespace support::weber
