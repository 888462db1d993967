#include "fuzz/replay.hpp"
#include "fuzz/traffic.hpp"
#include "support/catch.hpp"

namespace {

namespace tntp = support::traffic;

template <class File>
File read_tntp(File (*read)(support::LineReader&), const std::string& text) {
  auto lines = support::LineReader::from_memory(text, "file");
  return read(lines);
}

}  // namespace

TEST_CASE("tntp: every published spelling of a link reads the same") {
  const auto text = GENERATE(as<std::string>{}, "7 30 1500000 2 3 0.15 4 50 6 1",
                             "\t7\t30\t1500000\t2\t3\t0.15\t4\t50\t6\t1\t;\n",
                             " \t7  \t30 \t1.5e+006 \t2.000 \t3 \t1.5E-01 \t4 \t50 \t6 \t1 \t; \r\n\r\n",
                             "\xEF\xBB\xBF~ a comment\n7 30 1500000 2 3 .15 4 50 6 1; ~ another\n",
                             "<NUMBER OF LINKS>\t\t1\t link\n<ORIGINAL HEADER>~ Tail Head ;\n"
                             "<END OF METADATA> ~ init term\n7.0 30 1500000 2 3 0.15 4 50 6 1;");
  CAPTURE(text);
  const tntp::NetworkFile file = read_tntp(tntp::read_network, text);
  REQUIRE(file.roads.size() == 1);
  const tntp::Road& road = file.roads[0];
  CHECK((file.network.links[0].from == 7 && file.network.links[0].to == 30));
  CHECK(std::vector{road.capacity, road.length, road.free_flow_time, road.b, road.power, road.toll,
                    road.type} == std::vector<double>{1.5e6, 2, 3, 0.15, 4, 6, 1});
  CHECK(file.network.zones.empty());
  CHECK(file.notes.empty());
}

TEST_CASE("tntp: the metadata name the zones and the factors") {
  const tntp::NetworkFile file =
      read_tntp(tntp::read_network,
                "<FIRST THRU NODE> 30\n<toll factor> 0.5\n<DISTANCE FACTOR> 2\n7 30 1 2 3 0 4 50 6 1\n");
  CHECK(file.network.zones == std::vector<splitvi::traffic::Node>{7});
  CHECK(bpr_costs(file).tangent(0, 0).cost == 3 + 0.5 * 6 + 2 * 2);
}

TEST_CASE("tntp: a faulty link is refused with its line") {
  const auto [row, message] = GENERATE(table<std::string, std::string>({
      {"1 2 1 1 1 1 1 0 0 ;", "the row has 9 fields"},
      {"1 2 1 1 1 1 1 0 0 1 5", "the row has 11 fields, but those above have 10"},
      {"1 2 inf 1 1 1 1 0 0 1", "capacity is 'inf'"},
      {"1 2 1 1 nan 1 1 0 0 1", "free_flow_time is 'nan'"},
      {"1 2 1 1 1 1 1 1e999 0 1", "speed is '1e999'"},
      {"1 2 1 1 1 0,15 1 0 0 1", "b is '0,15'"},
      {"1 2 1 1 1 1 -4 0 0 1", "power is '-4'"},
      {"1 2.5 1 1 1 1 1 0 0 1", "term_node is '2.5'"},
      {"1 2 0 1 1 1 1 0 0 1", "capacity is 0"},
      {"1 2 1 1 1 1 1 0 0 1; 2 1", "'2 1' follows the ';'"},
      {"<FIRST THRU NODE> many", "<FIRST THRU NODE> is 'many'"},
  }));
  CHECK_THROWS_WITH(read_tntp(tntp::read_network, "1 2 1 1 1 1 1 0 0 1\n\n" + row),
                    mentions("file: line 3: " + message));
}

TEST_CASE("tntp: a network that is empty or cut short is refused") {
  CHECK_THROWS_WITH(read_tntp(tntp::read_network, "~ nothing\n"), mentions("no links"));
  CHECK_THROWS_WITH(read_tntp(tntp::read_network, "<NUMBER OF LINKS> 2\n1 2 1 1 1 1 1 0 0 1\n"),
                    mentions("is 2, but the file holds 1 link"));
}

TEST_CASE("tntp: every published spelling of trips reads the same") {
  const auto text =
      GENERATE(as<std::string>{}, "Origin 1\n1 : 0.0; 2 : 100.0; 5 : 2.5;\n\nOrigin 9\n",
               "<TOTAL OD FLOW> 1.025e+002\r\nOrigin \t1 \r\n2 \t: \t1e2 ; \t\r\n~ note\r\n5:2.5",
               "origin 1 2 : 100 5 : 2.5");
  CAPTURE(text);
  const tntp::TripsFile file = read_tntp(tntp::read_trips, text);
  REQUIRE(file.demand.size() == 2);
  CHECK((file.demand[0].origin == 1 && file.demand[0].destination == 2 && file.demand[0].flow == 100));
  CHECK((file.demand[1].origin == 1 && file.demand[1].destination == 5 && file.demand[1].flow == 2.5));
  CHECK(file.notes.empty());
}

TEST_CASE("tntp: faulty trips are refused with their line, and doubtful ones get a note") {
  const auto read = [](const std::string& text) { return read_tntp(tntp::read_trips, text); };
  CHECK_THROWS_WITH(read("2 : 5;"), mentions("line 1: '2' comes before the first 'Origin'"));
  CHECK_THROWS_WITH(read("Origin 1\n2 : ;"), mentions("line 2: the flow is ';'"));
  CHECK_THROWS_WITH(read("Origin 1\n2 5;"), mentions("line 2: the destination '2' needs"));
  CHECK_THROWS_WITH(read("Origin 1\n2 : -5;"), mentions("line 2: the flow is '-5'"));
  CHECK_THROWS_WITH(read("Origin 1\n2 : inf;"), mentions("line 2: the flow is 'inf'"));
  CHECK_THAT(read("<TOTAL OD FLOW> 9\nOrigin 1\n2 : 5;").notes.at(0),
             mentions("is 9, but the flows sum to 5"));
  CHECK_THAT(read("Origin 1\n2 : 5; 2 : 1;").notes.at(0), mentions("from 1 to 2"));
}

TEST_CASE("tntp: nodes read with or without a header") {
  const auto read = [](const std::string& text) { return read_tntp(tntp::read_nodes, text); };
  CHECK(read("Node \tX \tY \t;\n4 \t-96.5 \t \t43 \t; \n").at(4).x == -96.5);
  CHECK(read("4 -96.5 43").at(4).y == 43);
  CHECK_THROWS_WITH(read("4 1 1\n5 1"), mentions("line 2: the row has 2 fields"));
  CHECK_THROWS_WITH(read("4 1 1\n4 2 2"), mentions("line 2: node 4 is listed twice"));
}

TEST_CASE("tntp: mutated files are read or refused") {
  CHECK(replay_mutations("traffic", [](std::string_view bytes) { read_fuzzed_files(bytes); }) > 2000);
}
