#include <cmath>
#include <string>
#include <vector>

#include "fuzz/gzip.hpp"
#include "fuzz/replay.hpp"
#include "support/catch.hpp"
#include "support/gzip.hpp"
#include "tools/common/input/line_reader.hpp"
#include "tools/common/output/json.hpp"
#include "tools/common/output/output_file.hpp"
#include "tools/common/output/svg.hpp"
#include "tools/common/text.hpp"

namespace shared_support_tests {

using namespace std::string_literals;
using Lines = std::vector<std::string>;

Lines lines_of(const std::string& bytes, std::size_t chunk = 1 << 12) {
  auto reader = support::LineReader::from_memory(bytes, "text", chunk);
  Lines lines;
  while (const auto line = reader.next()) lines.emplace_back(*line);
  return lines;
}

TEST_CASE("Lines end in LF, CR LF or CR, wherever a chunk ends") {
  const std::string first(510, 'a');
  for (const std::size_t chunk : {1U, 2U, 3U, 4096U}) {
    CHECK(lines_of(first + "\r\n\r\nb\rc\n\nd", chunk) == Lines{first, "", "b", "c", "", "d"});
  }
}

TEST_CASE("Every encoding becomes UTF-8") {
  CHECK(lines_of("\xEF\xBB\xBFö€") == Lines{"ö€"});
  CHECK(lines_of("\xF6\x80") == Lines{"ö€"});
  CHECK(lines_of("\xFF\xFE\xF6\0\xAC\x20\x3D\xD8\x00\xDE"s) == Lines{"ö€\U0001F600"});
  CHECK_THROWS_WITH(lines_of("\xFF\xFE\xF6\0\xAC"s), mentions("within a UTF-16 character"));
  CHECK_THROWS_WITH(lines_of("first\nsec\0nd"s), mentions("line 2: holds a zero byte"));
}

TEST_CASE("A line over the limit is refused") {
  CHECK_THROWS_WITH(lines_of(std::string(support::LineReader::longest_line + 2, '1')),
                    mentions("line 1: is longer than the limit of 64 MiB"));
}

TEST_CASE("Gzip is unpacked, member after member, and its faults are named") {
  const std::string packed = gzipped("a\nb");
  for (const std::size_t chunk : {1U, 4096U}) {
    CHECK(lines_of(packed + gzipped("c\n" + std::string(999, 'd')) + "\0\0"s, chunk) ==
          Lines{"a", "bc", std::string(999, 'd')});
  }
  CHECK(lines_of(gzipped("\xFF\xFE\xF6\0"s)) == Lines{"ö"});
  CHECK_THROWS_WITH(lines_of(packed.substr(0, packed.size() - 1)), mentions("cut short"));
  CHECK_THROWS_WITH(lines_of(packed + "more"), mentions("damaged gzip"));
  std::string wrong_sum = packed;
  ++wrong_sum[packed.size() - 6];
  CHECK_THROWS_WITH(lines_of(wrong_sum), mentions("damaged gzip"));
  CHECK_THROWS_WITH(lines_of(gzipped(packed)), mentions("twice"));
}

TEST_CASE("A gzip bomb is refused") {
  const std::string member = gzipped(std::string(1 << 20, '1'));
  std::string bomb;
  for (int i = 0; i < 1000; ++i) bomb += member;
  CHECK_THROWS_WITH(lines_of(bomb), mentions("32 MiB plus 100 times"));
}

TEST_CASE("Mutated gzip files are read or refused") { CHECK(replay_mutations("gzip", fuzz_gzip, 300) > 300); }

TEST_CASE("Numbers read back exactly, and only whole texts are numbers") {
  for (const double value : {0.1, -1.0 / 3, 1e-170, 123456789012345680.0}) {
    CHECK(support::parse_number(support::format_number(value)) == value);
  }
  for (const char* text : {"", "1x", "nan", "1e999", "+-1", "0x10"}) CHECK_FALSE(support::parse_number(text));
}

TEST_CASE("A label stays text") {
  CHECK(support::csv_label("@SUM(A1)") == "'@SUM(A1)");
  CHECK(support::csv_label("-12") == "-12");
  CHECK(support::csv_label("a,\"b\"") == "\"a,\"\"b\"\"\"");
  CHECK(support::printable("a\x1B[2J") == "a [2J");
  CHECK_THAT(support::Svg(1, 1, "<a&b>").finish(), mentions("<title>&lt;a&amp;b&gt;</title>"));
  CHECK(support::Json::array({"\"", HUGE_VAL}).dump() == "[\n  \"\\\"\",\n  null\n]\n");
}

}  // namespace shared_support_tests
