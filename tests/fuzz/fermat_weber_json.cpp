#include "fuzz/fermat_weber.hpp"

#include <cstdint>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  fuzz_fermat_weber_json({reinterpret_cast<const char*>(data), size});
  return 0;
}
