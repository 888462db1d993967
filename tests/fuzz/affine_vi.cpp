// Links: examples/tools/affine_vi/input/matrix_market.cpp
#include "fuzz/affine_vi.hpp"

#include <cstdint>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  fuzz_affine_vi({reinterpret_cast<const char*>(data), size});
  return 0;
}
