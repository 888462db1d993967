#include "fuzz/fermat_weber.hpp"
#include "fuzz/replay.hpp"
#include "support/catch.hpp"
#include "support/gzip.hpp"
#include "tools/fermat_weber/reading.hpp"

namespace point_tests {

std::string feature(const std::string& type, const std::string& coordinates,
                    const std::string& properties = "null") {
  return R"({"properties":)" + properties + R"(,"geometry":{"coordinates":)" + coordinates + R"(,"type":")" +
         type + R"("},"type":"Feature"})";
}

std::string collection(const std::string& features, const std::string& system = "OGC:1.3:CRS84") {
  return R"({"features":[)" + features + R"(],"type":"FeatureCollection","crs":{"properties":{"name":")" +
         system + "\"}}}";
}

TEST_CASE("GeoJSON gives points, with properties for weights and groups") {
  const std::string first =
      feature("Point", "[11.5, 48.25, 520]", R"({"area":"K\u00f6ln ","demand":1.234,"x":1,"y":2})");
  const std::string second = feature("MultiPoint", "[[1,2],[3,4]]", R"({"demand":"5","area":7})");
  const std::vector<std::string> texts{collection(first + ",\n" + second), "\x1E" + first + "\n\x1E" + second,
                                       gzipped("\xEF\xBB\xBF[" + first + ',' + second + ']')};
  for (const std::string& text : texts) {
    const PointTable table = read(text, {.group = "area"});
    CHECK(table.schema.geographic);
    CHECK(table.coordinates == Values{48.25, 11.5, 2, 1, 4, 3});
    CHECK(table.weights == Values{1.234, 5, 5});
    CHECK(table.labels.labels() == std::vector<std::string>{"Köln ", "7"});
  }
  CHECK(read(first, {.columns = {"x", "y"}}).coordinates == Values{1, 2});
  CHECK(read(collection(feature("Point", "[1,2]"), "urn:ogc:def:crs:EPSG::25832")).coordinates ==
        Values{1, 2});
  const std::string mixed = collection(feature("Point", "[1,2]") + ',' + feature("Polygon", "[]") +
                                       R"(,{"type":"Feature","geometry":null})");
  CHECK_THROWS_WITH(read(mixed),
                    mentions("line 1: record 2: geometry: 'Polygon (...)' is not a single point"));
  CHECK(read(mixed, {.skip_invalid = true}).skipped == 2);
}

TEST_CASE("JSON gives the same points in every usual shape") {
  for (const std::string text :
       {"[[1.5,-2],\n[3,4e0]]", "[1.5,-2]\n[3,4]\n", R"([["y","x"],["-2","1.5"],["4","3"]])",
        R"([{"x":1.5,"y":-2,"tags":["a"]},{"n":7,"y":4,"x":3}])", "{\"x\":1.5,\"y\":-2}\n{\"x\":3,\"y\":4}",
        R"({"links":[{"a":1}],"data":{"shops":[{"position":{"x":1.5,"y":-2}},{"position":{"x":3,"y":4}}]}})",
        R"({"x":[1.5,3],"y":[-2,4]})", R"({"x":{"0":1.5,"1":3},"y":{"0":-2,"1":4}})",
        R"({"columns":["y","x"],"index":[0,1],"data":[[-2,1.5],[4,3]]})", R"([{"xy":[1.5,-2]},{"xy":[3,4]}])",
        R"({"a":{"x":1.5,"y":-2},"b":{"x":3,"y":4}})"}) {
    CAPTURE(text);
    CHECK(read(text).coordinates == Values{1.5, -2, 3, 4});
  }
  CHECK(read(R"([{"id":1,"vector":[1,2,3]}])").coordinates == Values{1, 2, 3});
  CHECK(read(R"([{"position":[1,2]}])").schema.guessed);
  CHECK(read("[x],[y]\n1,2\n").coordinates == Values{1, 2});
}

TEST_CASE("Faulty or oversized JSON is refused with its cause") {
  std::string names = "[{";
  for (int i = 0; i < 4096; ++i) names += '"' + std::to_string(i) + "\":0,";
  for (const auto& [text, cause] : Refusals{{"[[1,2],\n[3,4]", "line 2: is not valid JSON"},
                                            {"[[1,2],\n\n[3,NaN]]", "line 3: is not valid JSON"},
                                            {"[[1,2]]\nmore", "line 2: is not valid JSON"},
                                            {"[[1,2],[3,null]]", "record 2: column 2: the value is empty"},
                                            {"[[1,2],[3,4],[5,6,7]]", "record 3: has 3 cells"},
                                            {"// shops\n[[0,0,3],\n[6,0,2]]", "line 2: starts JSON"},
                                            {"[1,2,3]", "one list of numbers"},
                                            {R"([[1,2],{"x":1}])", "both arrays and records"},
                                            {R"([{"x":1,"x":2}])", "'x' twice"},
                                            {R"({"x":[1,2],"y":[3]})", "'y' does not match 'x'"},
                                            {R"({"a":[[1,2]],"b":[[3,4]]})", "several lists ('a', 'b')"},
                                            {R"({"type":"Topology"})", "TopoJSON"},
                                            {std::string(1'000'000, '['), "limit of 64 levels"},
                                            {names + "\"x\":1}]", "limit of 4096 names"}}) {
    CHECK_THROWS_WITH(read(text), mentions(cause));
  }
}

TEST_CASE("TSPLIB gives nodes, and VRPLIB their demands") {
  const std::string head = "NAME : two\nCOMMENT : 2 places\nDIMENSION: 2\nEDGE_WEIGHT_TYPE : ";
  const std::string nodes = "\nNODE_COORD_SECTION\n 1 38.30 -20.45\n 2\t1.0e+01 3\n";
  const std::string planar = head + "EUC_2D" + nodes, manhattan = head + "MAN_2D" + nodes;
  CHECK(read(planar + "EOF\n").coordinates == Values{38.3, -20.45, 10, 3});
  CHECK(read(planar + "DEMAND_SECTION\n2 7\n1 0\nDEPOT_SECTION\n1\n-1\n").weights == Values{0, 7});
  CHECK(read(head + "EUC_3D\nNODE_COORD_SECTION\n1 1 2 3\n2 4 5 6").dimension() == 3);
  const PointTable solomon = read(
      "C1\nVEHICLE\nNUMBER CAPACITY\n 25 200\nCUSTOMER\nCUST NO. XCOORD. YCOORD. DEMAND READY TIME\n\n0 4 5 "
      "0 9\n1 6 7 8 9\n");
  CHECK((solomon.coordinates == Values{4, 5, 6, 7} && solomon.weights == Values{0, 8}));
  const PointTable globe = read(head + "GEO" + nodes);
  CHECK(globe.schema.geographic);
  CHECK(std::hypot(globe.coordinates[0] - 38.5, globe.coordinates[1] + 20.75) < 1e-12);
  CHECK_THAT(notes_on(manhattan), mentions("MAN_2D, but the distances here are Euclidean"));
  for (const auto& [text, cause] : Refusals{{"EXPLICIT\nEDGE_WEIGHT_SECTION\n0 1\n1 0\n", "no coordinates"},
                                            {nodes + "3 0 0\n", "3 nodes, but DIMENSION is 2"},
                                            {nodes + "2 0 0\n", "line 8: lists node 2 again"},
                                            {nodes + "3 0\n", "line 8: expected"},
                                            {nodes + "DEMAND_SECTION\n1 1\n3 1\n", "node 2 has no demand"},
                                            {"\nDIMENSION : 99999999999\n", "limit of 20000000"}}) {
    CHECK_THROWS_WITH(read(head + text), mentions(cause));
  }
}

TEST_CASE("A format that is not read is named, with its conversion") {
  using namespace std::string_literals;
  for (const auto& [text, cause] : Refusals{{"<?xml version=\"1.0\"?>\n<kml>1,2,3\n",
                                             "a KML file, which is not read: convert it with ogr2ogr"},
                                            {"<gpx version=\"1.1\">", "a GPX file"},
                                            {"\0\0\x27\x0A\0\0\0\0"s, "a shapefile"},
                                            {"\xD0\xCF\x11\xE0", "save the sheet as CSV"},
                                            {"<!DOCTYPE html>", "a web page"}}) {
    CHECK_THROWS_WITH(read(text), mentions(cause));
  }
}

TEST_CASE("Mutated JSON and TSPLIB files are read or refused") {
  CHECK(replay_mutations("fermat_weber_json", fuzz_fermat_weber_json, 600) > 600);
  CHECK(replay_mutations("fermat_weber_tsplib", fuzz_fermat_weber_tsplib, 300) > 300);
}

}  // namespace point_tests
