// Links: examples/tools/fermat_weber/input/cell.cpp examples/tools/fermat_weber/input/column_names.cpp
// Links: examples/tools/fermat_weber/input/decimal_marks.cpp examples/tools/fermat_weber/input/layout.cpp
// Links: examples/tools/fermat_weber/input/point_table.cpp examples/tools/fermat_weber/input/read_points.cpp
// Links: examples/tools/fermat_weber/input/plain_rows.cpp
// Links: examples/tools/fermat_weber/input/sample.cpp
// Links: examples/tools/fermat_weber/input/selection.cpp examples/tools/fermat_weber/input/totals.cpp
#include "fuzz/fermat_weber.hpp"

#include <cstdint>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  fuzz_fermat_weber({reinterpret_cast<const char*>(data), size});
  return 0;
}
