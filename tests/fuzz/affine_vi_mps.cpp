// Links: examples/tools/affine_vi/input/mps.cpp examples/tools/affine_vi/input/mps_lines.cpp
#include "fuzz/affine_vi_mps.hpp"

#include <cstdint>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  fuzz_affine_vi_mps({reinterpret_cast<const char*>(data), size});
  return 0;
}
