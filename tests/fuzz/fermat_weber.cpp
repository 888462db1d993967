// Links: examples/support/fermat_weber/cell.cpp examples/support/fermat_weber/column_names.cpp
// Links: examples/support/fermat_weber/decimal_marks.cpp examples/support/fermat_weber/layout.cpp
// Links: examples/support/fermat_weber/point_table.cpp examples/support/fermat_weber/read_points.cpp
// Links: examples/support/fermat_weber/rows.cpp examples/support/fermat_weber/plain_rows.cpp
// Links: examples/support/fermat_weber/sample.cpp
// Links: examples/support/fermat_weber/selection.cpp examples/support/fermat_weber/totals.cpp
#include "fuzz/fermat_weber.hpp"

#include <cstdint>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  fuzz_fermat_weber({reinterpret_cast<const char*>(data), size});
  return 0;
}
