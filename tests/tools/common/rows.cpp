#include "tools/common/input/rows.hpp"

#include <string>
#include <vector>

#include "support/catch.hpp"
#include "tools/common/text.hpp"

namespace rows_tests {

using Table = std::vector<std::vector<std::string>>;

Table rows_of(const std::string& text, char delimiter = ',',
              support::Quotes quotes = support::Quotes::judged) {
  auto lines = support::LineReader::from_memory(text);
  const support::Head head(lines, 1);
  Table table;
  support::Rows rows(head, delimiter, 1, &lines);
  rows.treat_quotes_as(quotes);
  while (rows.next()) table.emplace_back(rows.labels().begin(), rows.labels().end());
  return table;
}

TEST_CASE("A quoted cell may hold delimiters, quotes and line ends") {
  CHECK(rows_of("a, b ,\n\n\"c,\"\"d\"\"\",\"e\nf\"\n") == Table{{"a", "b"}, {"c,\"d\"", "e\nf"}});
  CHECK_THROWS_WITH(rows_of("a\n\"b\nc\n"), mentions("line 2: opens a quote"));
}

TEST_CASE("Spaces are kept inside quotes, and only there") {
  CHECK(rows_of(" \" a \" , b ,\"c\" d\n") == Table{{" a ", "b", "c d"}});
}

TEST_CASE("A stray quote swallows no row, within the head or after it") {
  for (const std::size_t above : {0U, 3U, 9U}) {
    Table expected(above, {"a", "0", "0"});
    expected.insert(
        expected.end(),
        {{"\"b", "1", "2"}, {"c", "3", "4"}, {"d 12\"", "5", "6"}, {"\"e\" f", "7", "8"}, {"\"g", "9", "9"}});
    const auto text = [&](const char* delimiter, std::size_t rows) {
      std::string lines;
      for (std::size_t i = 0; i < rows; ++i) lines += support::join(expected[i], delimiter) + '\n';
      return lines;
    };
    CHECK(rows_of(text("\t", above + 5), '\t') == expected);
    CHECK(rows_of(text(",", above + 5), ',', support::Quotes::text) == expected);
    CHECK_THROWS_WITH(rows_of(text(",", above + 3)),
                      mentions("would swallow line " + std::to_string(above + 2)));
    CHECK(rows_of(text(",", above + 3), ',', support::Quotes::trusted).size() == above + 1);
  }
  CHECK(rows_of("1\t2\t\"a\nb\"\n", '\t') == Table{{"1", "2", "a\nb"}});
  CHECK(rows_of("1,2,\"a\n3, b, c\"\n") == Table{{"1", "2", "a\n3, b, c"}});
}

}  // namespace rows_tests
