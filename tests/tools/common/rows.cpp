#include "tools/common/input/rows.hpp"

#include <string>
#include <vector>

#include "support/catch.hpp"

namespace rows_tests {

using Table = std::vector<std::vector<std::string>>;

Table rows_of(const std::string& text, char delimiter = ',') {
  auto lines = support::LineReader::from_memory(text);
  const support::Head head(lines, 1);
  Table table;
  for (support::Rows rows(head, delimiter, 1, &lines); rows.next();) {
    table.emplace_back(rows.cells().begin(), rows.cells().end());
  }
  return table;
}

TEST_CASE("A quoted cell may hold delimiters, quotes and line ends") {
  CHECK(rows_of("a, b ,\n\n\"c,\"\"d\"\"\",\"e\nf\"\n") == Table{{"a", "b"}, {"c,\"d\"", "e\nf"}});
  CHECK_THROWS_WITH(rows_of("a\n\"b\nc\n"), mentions("line 2: opens a quote"));
}

}  // namespace rows_tests
