#include "tools/affine_vi/input/matrix_market.hpp"

#include <limits>

#include "fuzz/affine_vi.hpp"
#include "fuzz/replay.hpp"
#include "support/catch.hpp"

namespace {

using MarketRows = std::vector<std::vector<double>>;

/// The matrix in a file, given from the third word of its banner on.
MarketRows market(const std::string& rest, support::affine::Infinities infinities = {}) {
  const std::string text = "%%MatrixMarket matrix " + rest;
  auto lines = support::LineReader::from_memory(text, "M.mtx");
  const auto matrix = support::affine::read_matrix_market(lines, infinities);
  MarketRows rows(std::size_t(matrix.rows), std::vector<double>(std::size_t(matrix.columns)));
  for (const auto& [i, j, value] : matrix.entries) rows.at(std::size_t(i)).at(std::size_t(j)) += value;
  return rows;
}

}  // namespace

TEST_CASE("Matrix Market: every format, field and symmetry is read") {
  CHECK(market("coordinate real general\n2 3 2\n1 3 1.5\n2 1 -2E-1\n") ==
        MarketRows{{0, 0, 1.5}, {-0.2, 0, 0}});
  CHECK(market("coordinate integer symmetric\n2 2 2\n1 1 4\n2 1 7\n") == MarketRows{{4, 7}, {7, 0}});
  CHECK(market("coordinate real symmetric\n2 2 1\n1 2 7\n") == MarketRows{{0, 7}, {7, 0}});
  CHECK(market("coordinate real skew-symmetric\n2 2 2\n2 1 3\n1 1 0\n") == MarketRows{{0, -3}, {3, 0}});
  CHECK(market("coordinate pattern symmetric\n2 2 2\n2 1\n2 2\n") == MarketRows{{0, 1}, {1, 1}});
  CHECK(market("array real general\n2 3\n1\n2\n3\n4\n5\n6\n") == MarketRows{{1, 3, 5}, {2, 4, 6}});
  CHECK(market("array unsigned-integer symmetric\n2 2\n1\n2\n3\n") == MarketRows{{1, 2}, {2, 3}});
  CHECK(market("array real skew-symmetric\n3 3\n1\n2\n3\n") ==
        MarketRows{{0, -1, -2}, {1, 0, -3}, {2, 3, 0}});
  CHECK(market("array real general\n0 1\n").empty());
}

TEST_CASE("Matrix Market: comments, blanks, case and repeated entries") {
  CHECK(market("Coordinate REAL General\r\n%\r\n\r\n 1\t1  2\r\n1 1 2 % two\r\n\r\n1 1 3") ==
        MarketRows{{5}});
}

TEST_CASE("Matrix Market: only bounds may be infinite") {
  const std::string text = "array real general\n1 3\n-Inf\ninf\nInfinity\n";
  const double inf = std::numeric_limits<double>::infinity();
  CHECK(market(text, support::affine::Infinities::allowed) == MarketRows{{-inf, inf, inf}});
  CHECK_THROWS_WITH(market(text), mentions("M.mtx: line 3: the value is '-Inf'"));
}

TEST_CASE("Matrix Market: a fault is named with its line") {
  const auto [text, message] = GENERATE(table<const char*, const char*>({
      {"coordinate real\n", "line 1: expected a banner"},
      {"coordinate complex general\n", "line 1: the field is 'complex'"},
      {"coordinate real hermitian\n", "line 1: the symmetry is 'hermitian'"},
      {"dense real general\n", "line 1: the format is 'dense'"},
      {"array pattern general\n", "line 1: an array cannot be a pattern"},
      {"array real general\n%\n", "ends before the line with the sizes"},
      {"array real general\n2 2 4\n", "line 2: expected rows and columns"},
      {"array real general\n-1 2\n", "line 2: the number of rows is '-1'"},
      {"array real symmetric\n1 2\n", "line 2: a symmetric or skew-symmetric matrix must be square"},
      {"array real general\n2000000000 2000000000\n1\n", "line 2: the header claims 4000000000000000000"},
      {"coordinate real general\n9 9 99999999999\n1 1 1\n", "line 2: the header claims 99999999999"},
      {"coordinate real general\n2 2 2\n1 1 1\n", "ends after 1 of 2 entries"},
      {"coordinate real general\n2 2 1\n1 1 1\n2 2 1\n", "line 4: there are more entries"},
      {"coordinate real general\n2 2 1\n0 1 1\n", "line 3: the row is '0'"},
      {"coordinate real general\n2 2 1\n1 3 1\n", "line 3: the column is '3'"},
      {"coordinate real general\n2 2 1\n1 1\n", "line 3: expected a row, a column and a value"},
      {"coordinate real general\n2 2 1\n1 1 nan\n", "line 3: the value 'nan' is not a number"},
      {"coordinate real general\n2 2 1\n1 1 1,5\n", "line 3: the value '1,5' is not a number"},
      {"coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n", "line 4: there are entries on both sides"},
      {"coordinate real skew-symmetric\n2 2 1\n1 1 1\n", "line 3: the diagonal"},
  }));
  CHECK_THROWS_WITH(market(text), mentions(message));
}

TEST_CASE("Matrix Market: mutated files are read consistently or refused") {
  CHECK(replay_mutations("affine_vi", fuzz_affine_vi) > 2000);
}
