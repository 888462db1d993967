#include <cstdio>
#include <cstdlib>
#include <random>
#include <string>
#include <vector>

#include "fuzz/fermat_weber.hpp"
#include "fuzz/replay.hpp"
#include "support/catch.hpp"
#include "tools/common/input/rows.hpp"
#include "tools/fermat_weber/reading.hpp"

namespace point_tests {

std::string utf16(const std::string& ascii, bool big_endian) {
  std::string wide;
  for (const char c : ascii) wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return wide;
}

TEST_CASE("A table gives the same points however it was saved") {
  const std::string clean = "name,x,y,weight\na,1.5,-2,1200\nb,3,4.25,7\n";
  const std::vector<std::string> spellings{
      clean,
      "\xEF\xBB\xBF" + clean,
      "\xFF\xFE" + utf16(clean, false),
      utf16(clean, true),
      "name,x,y,weight\r\nK\xF6ln,1.5,-2,1200\r\nb,3,4.25,7",
      "name,x,y,weight\ra,1.5,-2,1200\rb,3,4.25,7\r",
      "name;x;y;weight\na;1,5;-2;1.200\nb;3;4,25;7\n",
      "name\tx\ty\tweight\na b\t1.5\t-2\t1200\nb\t3\t4.25\t7\n",
      "  name   x    y  weight\n  a    1.5   -2    1200\n  b      3 4.25       7\n",
      "\"name\",\"x\",\"y\",\"weight\"\n\"a, \"\"the\"\"\nfirst\",\"1.5\",\"-2\",\"1,200\"\nb,3,4.25,7\n",
      "Our customers, by town\n\n" + clean + ",,,\n\n",
      "sep=|\nname|x|y|weight\na|1.5|-2|1 200\nb|3|4.25|7\n",
      "# from the survey\n# x y weight\n1.5 -2 1200\n# checked\n3 4.25 7\n",
      " Population , Y (m), X_Coord ,ID\n1200,\u22122,+1.5,17\n7,425e-2,3,18\n",
      ",x,y,Demand\n0,1.5,-2,1200\n1,3,4.25,7\n",
      "\"x\" \"y\" \"weight\"\n\"1\" 1.5 -2 1200\n\"2\" 3 4.25 7\n",
      "x,y,weight\n1.5,-2,1200\nx,y,weight\n3,4.25,7\n"};
  for (const std::string& text : spellings) {
    CAPTURE(text);
    const PointTable table = read(text);
    CHECK(table.coordinates == Values{1.5, -2, 3, 4.25});
    CHECK(table.weights == Values{1200, 7});
  }
}

TEST_CASE("Without known names, the coordinates are the numbers that identify nothing") {
  CHECK(read("1.5,2,3\n4,5,6\n").coordinates == Values{1.5, 2, 3, 4, 5, 6});
  CHECK(read("a,1.5,2\nb,4,5\n").coordinates == Values{1.5, 2, 4, 5});
  CHECK(read("v1,v2,v3\n1,0,0\n2,0,0\n3,0,0\n").dimension() == 3);
  CHECK(read("1.250\t0.5\n3\t4\n").coordinates == Values{1.25, 0.5, 3, 4});
  const PointTable table = read(",customer_id,height,width,zip\n0,17,1.5,2,10115\n1,18,4,5,80331\n");
  CHECK(table.coordinates == Values{1.5, 2, 4, 5});
  CHECK_THAT(table.notes[0], mentions("height, width; weight: none; ignored: column 1, customer_id, zip"));
}

TEST_CASE("Latitude comes first, in any usual spelling") {
  for (const std::string text : {"lng,LAT\n151.25,-33.5\n", "Latitude (deg);Longitude (deg)\n-33,5;151,25\n",
                                 "pickup_lat\tpickup_lon\n33°30'S\t151.25°E\n"}) {
    CAPTURE(text);
    CHECK(read(text).schema.geographic);
    CHECK(read(text).coordinates == Values{-33.5, 151.25});
  }
  CHECK(read("lon,lat\n400,100\n", {.planar = true}).coordinates == Values{400, 100});
}

TEST_CASE("A fault or a doubt is an error that names its place, or the flag that settles it") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"x,y\n1,2\n3,\n", "line 3: column 2 (y): the value is empty"},
      {"x,y\n1,2\n3,inf\n", "line 3: column 2 (y): 'inf' is not a finite number"},
      {"x,y\n1,2\n3,4,5\n", "line 3: has 3 cells"},
      {"x,y,weight\n1,2,-1\n", "negative weight"},
      {"lat,lon\n91,0\n", "beyond 90"},
      {"id,x,y\n\"a,1,2\nb,3,4\n", "line 2: opens a quote"},
      {"id,x,y\na,1,2\nb,3,4\nTotal,4,6\n", "line 4: holds the totals"},
      {"x;y\n1.234;5\n", "--decimal"},
      {"x;y\n1,5;2\n1.5;2\n", "--decimal"},
      {"x\tweight\n1\t1.200\n2\t950\n", "--decimal"},
      {"x,y,demand,population\n1,2,3,4\n", "--weight"},
      {"x,y,lat,lon\n1,2,3,4\n", "--columns"},
      {"1,5.5,6\n2,7,8\n3,9,1\n", "counts the rows"},
      {"101,5.5,6\n102,7,8\n103,9,1\n", "counts the rows"},
      {"PK\x03\x04", "workbook"}};
  for (const auto& [text, cause] : cases) CHECK_THROWS_WITH(read(text), mentions(cause));
}

TEST_CASE("A table far down in its file is found or refused, and a header alone has no points") {
  const auto below = [](int count, const char* line) {
    std::string text;
    for (int i = 0; i < count; ++i) text += line;
    return text + "x,y\n1,2\n";
  };
  for (const char* line : {"# a\n", "% a\n", "// a\n", ",,\n"}) {
    CHECK(read(below(600, line)).coordinates == Values{1, 2});
  }
  CHECK_THROWS_WITH(read(below(101'000, "\n")), mentions("has no table in its first"));
  CHECK(read("a,b,c\n").dimension() == 3);
  CHECK(read("a,b,c\n").size() == 0);
}

TEST_CASE("Skipped rows are counted") {
  const PointTable table = read("x,y\n1,2\n3,NA\n4\n5,6\n", {.skip_invalid = true});
  CHECK(table.coordinates == Values{1, 2, 5, 6});
  CHECK(table.skipped == 2);
  CHECK_THAT(table.notes.back(), mentions("skipped 2 invalid rows, the first at line 3"));
}

TEST_CASE("Groups are numbered as they first appear, across files") {
  PointTable table = read("g,x\nb,1\na,2\nb,3\n", {.group = "g"});
  table.append(read("g,x\nc,1\na,2\n", {.group = "g"}));
  CHECK(table.groups == std::vector<std::ptrdiff_t>{0, 1, 0, 2, 1});
  CHECK(table.labels.labels() == std::vector<std::string>{"b", "a", "c"});
}

TEST_CASE("The quick reader rounds as strtod does, and keeps count of the lines") {
  std::mt19937_64 random(1);
  std::string text = "x,y\n";
  Values expected;
  for (int i = 0; i < 20'000; ++i) {
    char number[64];
    const double value =
        std::ldexp(static_cast<double>(random() >> 11) - 0x1p52, -20 - static_cast<int>(random() % 45));
    std::snprintf(number, sizeof number, i % 7 == 0 ? "%.*e" : "%.*f", static_cast<int>(random() % 20),
                  value);
    text.append(number) += i % 2 == 0 ? ',' : '\n';
    expected.push_back(std::strtod(number, nullptr));
  }
  CHECK((read(text).coordinates == expected));
  CHECK_THROWS_WITH(read(std::string(text).append("1,2x\n").append(text)), mentions("line 10002: column 2"));
}

TEST_CASE("The quick reader takes a short cell as the general one does") {
  const auto outcome = [](const std::string& text) {
    try {
      return read(text, {.sample_lines = 5}).coordinates;
    } catch (const support::InputError&) {
      return Values{};
    }
  };
  std::string head = "x,y\n";
  for (int i = 0; i < 3; ++i) head += "1.5,1\n1,1\n";
  const std::string tail = ",1\n1.000000000000000000,1\n";
  for (const std::string cell : {"-", "--1", "-.5", "1.", "1.2.3", "1-2", "1e2", "-007", "1.5x",
                                 "1:", "999999999999999", "-9999999999999.9", "9007199254740993"}) {
    CAPTURE(cell);
    // A blank after the cell leaves it to the general reader.
    const Values general = outcome(std::string(head).append(cell).append(" ").append(tail));
    CHECK(outcome(std::string(head).append(cell).append(tail)) == general);
  }
}

TEST_CASE("Too many columns are refused") {
  std::string row;
  for (std::size_t j = 0; j < support::most_columns; ++j) row += "1,";
  CHECK_THROWS_WITH(read(row + "1\n", {.delimiter = ','}), mentions("limit of 1000000 columns"));
}

TEST_CASE("Mutated tables are read or refused") {
  CHECK(replay_mutations("fermat_weber", fuzz_fermat_weber, 1000) > 1000);
}

}  // namespace point_tests
