#include <limits>

#include "fuzz/affine_vi_mps.hpp"
#include "fuzz/replay.hpp"
#include "support/catch.hpp"

namespace {

using Numbers = std::vector<double>;
using MpsEntries = std::vector<support::affine::Entry>;

constexpr double no_limit = std::numeric_limits<double>::infinity();

support::affine::Problem mps(const std::string& text) {
  auto lines = support::LineReader::from_memory(text);
  return support::affine::read_mps(lines);
}

/// Two variables and one row, on lines 1 to 6. `rest` starts on line 7.
std::string two_variables(const std::string& rest) {
  return "ROWS\n N cost\n L row\nCOLUMNS\n x cost 1 row 2\n y row 3\n" + rest + "ENDATA\n";
}

}  // namespace

TEST_CASE("MPS: the fixed form, with spaces in names") {
  const auto problem = mps(read_seeds("affine_vi_mps")[0]);
  CHECK(problem.names == std::vector<std::string>{"PIPE 1", "PIPE 2"});
  CHECK(problem.q == Numbers{1, -0.5});
  CHECK(problem.M.entries == MpsEntries{{0, 0, 2}, {0, 1, 1}, {1, 0, 1}, {1, 1, 4}});
  CHECK(problem.A.entries == MpsEntries{{0, 0, 1}, {0, 1, 1}, {1, 0, 1}, {2, 1, 1}});
  CHECK(problem.l == Numbers{3, 2, -no_limit});
  CHECK(problem.u == Numbers{no_limit, 2, no_limit});
}

TEST_CASE("MPS: a maximum with a constant becomes a minimum") {
  const auto problem = mps(read_seeds("affine_vi_mps")[1]);
  CHECK(problem.maximises);
  CHECK(problem.q == Numbers{-3, -5});
  CHECK(problem.constant == -7);
  CHECK(problem.M.entries == MpsEntries{{0, 0, 2}, {0, 1, 0.5}, {1, 0, 0.5}, {1, 1, 1}});
  CHECK(problem.l == Numbers{-no_limit, 1, 4, -no_limit, 0});
  CHECK(problem.u == Numbers{10, no_limit, 6, no_limit, 4});
  CHECK_THAT(problem.notes.at(0), mentions("1 row of type N"));
  for (const std::string sense : {"OBJSENSE MAXIMIZE\n", "OBJSENSE\nmax\n"})
    CHECK(mps(sense + two_variables("")).maximises);
  CHECK(mps("OBJNAME second\nROWS\nN first\nN second\nCOLUMNS\nx first 1 second 2\nENDATA").q == Numbers{2});
}

TEST_CASE("MPS: ranges widen each type of row on its own side") {
  const auto problem =
      mps("ROWS\n L a\n L b\n G c\n G d\n E e\n E f\n L g\nCOLUMNS\n x a 1\nRHS\n a 5 b 5\n c 5 d 5\nRHS e 5 "
          "f 5\n g 1e30\n"
          "RANGES\n a 2 b -2\n c 2 d -2\n e 2 f -2\nENDATA\n");
  CHECK(problem.l == Numbers{3, 3, 5, 5, 5, 3, -no_limit, 0});
  CHECK(problem.u == Numbers{5, 5, 7, 7, 7, 5, no_limit, no_limit});
}

TEST_CASE("MPS: every continuous type of bound") {
  const auto [bounds, lower, upper] = GENERATE(table<std::string, double, double>({
      {"", 0, no_limit},
      {" LO b x -2\n UP b x -1\n", -2, -1},
      {" UP b x -1\n LO b x -2\n", -2, -1},
      {" UP x -1\n", -no_limit, -1},
      {" UP b x 0\n", 0, 0},
      {" FX b x 1.5D1\n", 15, 15},
      {" FR x\n", -no_limit, no_limit},
      {" FR x 0\n", -no_limit, no_limit},
      {" UP b x 3\n MI b x 0\n", -no_limit, 3},
      {" UP b x 3\n PL b x\n", 0, no_limit},
      {" lo b x -1e20\n up b x +Infinity\n", -no_limit, no_limit},
  }));
  const auto problem = mps(two_variables("BOUNDS\n" + bounds));
  CAPTURE(bounds);
  CHECK((problem.l[1] == lower && problem.u[1] == upper));
  CHECK(problem.notes.size() == (bounds == " UP x -1\n" ? 1 : 0));
}

TEST_CASE("MPS: faults name their line") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"* only a comment\n", "the file is empty"},
      {"%%MatrixMarket matrix\n", "line 1: expected a section of an MPS file"},
      {"NAME\n L a\n", "line 2: expected a section"},
      {"ROWS\n X a\n", "line 2: the type of a row is 'X'"},
      {"ROWS\n L a\n\n G a\n", "line 4: there are two rows called 'a'"},
      {"ROWS\n L a\nCOLUMNS\n x a 1\n", "line 4: the file ends without ENDATA"},
      {"ROWS\n L a\nENDATA\n", "line 3: there are no variables"},
      {"ROWS\n L  A B\nCOLUMNS\n    X         A B       1,5\n", "line 4: the value '1,5' is not a number"},
      {"OBJSENSE\n UP\n", "line 2: the sense is 'UP'"},
      {two_variables("") + "QMATRIX\n", "line 8: there is text after ENDATA"},
      {two_variables(" z rwo 1\n"), "line 7: the row 'rwo' is not in ROWS"},
      {two_variables(" z row\n"), "line 7: expected a variable"},
      {two_variables(" z row nan\n"), "line 7: the value 'nan' is not a number"},
      {two_variables(" z row inf\n"), "line 7: the value is 'inf'"},
      {two_variables(" x row 1\n"), "line 7: the variable 'x' has two values in the row 'row'"},
      {two_variables(" m 'MARKER' 'INTORG'\n z row 1\n"), "line 8: the variable 'z' is an integer"},
      {two_variables("BOUNDS\n BV b y\n"), "line 8: the variable 'y' is an integer"},
      {two_variables("BOUNDS\n UI b y 4\n"), "line 8: the variable 'y' is an integer"},
      {two_variables("BOUNDS\n SC b y 4\n"), "line 8: the variable 'y' is semi-continuous"},
      {two_variables("BOUNDS\n XX b y 4\n"), "line 8: the type of a bound is 'XX'"},
      {two_variables("BOUNDS\n UP b z 4\n"), "line 8: the variable 'z' is not in COLUMNS"},
      {two_variables("BOUNDS\n LO b x 4\n UP b x 3\n"), "line 9: the variable 'x' must lie between 4 and 3"},
      {two_variables("RHS\n one row 1\n two cost 2\n"),
       "line 9: this section holds the sets 'one' and 'two'"},
      {two_variables("RHS\n row 1 row 2\n"), "line 8: the row 'row' has two values"},
      {two_variables("RHS\n row -inf\n"), "line 8: this row must lie between"},
      {two_variables("RANGES\n cost 1\n"), "line 8: the row 'cost' is of type N"},
      {two_variables("QUADOBJ\n x y 1\n y x 1\n"), "line 9: the term of 'y' and 'x' is given twice"},
      {two_variables("QMATRIX\n x y 1\n"), "line 8: the term of 'x' and 'y' has no equal"},
      {two_variables("QCMATRIX row\n"), "line 7: quadratic and conic constraints"},
      {two_variables("QSECTION row\n"), "line 7: quadratic constraints"},
      {two_variables("SOS\n"), "line 7: the section 'SOS'"},
  }));
  CHECK_THROWS_WITH(mps(text), mentions(message));
}

TEST_CASE("MPS: mutated files are read consistently or refused") {
  CHECK(replay_mutations("affine_vi_mps", fuzz_affine_vi_mps) > 2000);
}
