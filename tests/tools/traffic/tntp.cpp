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

TEST_CASE("tntp: a header says which column is which") {
  const auto text = GENERATE(
      as<std::string>{},
      "~ term_node init_node length capacity free_flow_time b power speed toll link_type ;\n30 7 2 1500 3 "
      "0.5 2 50 6 1;",
      "~ Head Tail Length (ft) Capacity (veh/h) Free Flow Time (min) B Power Speed limit Toll\n30 7 2 1500 3 "
      "0.5 2 50 6 1",
      "~ links from a to b, with their length and capacity\n7 30 1500 2 3 0.5 2 50 6 1",
      "~ init_node term_node capacity length free_flow_time coefficient exponent speed toll type\n7 30 1500 "
      "2 3 0.5 2 50 6 1",
      "~\u00A0to\u00A0from\u00A0length\u00A0capacity\u00A0fft\u00A0b\u00A0power\u00A0speed\u00A0toll\u00A0typ"
      "e\n"
      "30 7 2 1500 3 0.5 2 50 6 1",
      "from;to;capacity;length;fft;b;power;toll\n7;30;1500;2,000;3;0,5;2;6\n",
      "toll,length,init_node,term_node,capacity,free_flow_time,b,power\n6,2,7,30,1500,3,0.5,2\n",
      "sep=;\r\n\"From\";\"To\";\"Capacity "
      "(veh/h)\";Length;FFT;alpha;beta;Toll;Type\r\n7;30;1500;2;3;0.5;2;6;main road\r\n;;;\r\n",
      "from\tto\tspeed\tcapacity\tlength\tfree flow time\tb\tpower\ttoll\n7\t30\t\t1500\t2\t3\t0.5\t2\t6\n",
      "init_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\ttoll\n7 30 1500 2 3 0.5 2 6 ;\n",
      "# from,to,capacity,length,fft,b,power,toll\n7,30,1500,2,3,0.5,2,6\n");
  CAPTURE(text);
  const tntp::NetworkFile file = read_tntp(tntp::read_network, text);
  REQUIRE(file.roads.size() == 1);
  const tntp::Road& road = file.roads[0];
  CHECK((file.network.links[0].from == 7 && file.network.links[0].to == 30));
  CHECK(std::vector{road.capacity, road.length, road.free_flow_time, road.b, road.power, road.toll} ==
        std::vector<double>{1500, 2, 3, 0.5, 2, 6});
  CHECK(file.notes.empty());
}

TEST_CASE("tntp: a header that does not fit is refused, and what it leaves open gets a note") {
  const auto read = [](const std::string& text) { return read_tntp(tntp::read_network, text); };
  CHECK_THROWS_WITH(read("from,to,capacity,time\n1,2,3,4"), mentions("has no free_flow_time"));
  CHECK_THROWS_WITH(read("from,to,tail,capacity,fft\n1,2,3,4,5"), mentions("names init_node twice"));
  CHECK_THROWS_WITH(read("from,to,capacity,fft\n1,2,3,4\n1,2,3,000,4"),
                    mentions("line 3: the row has 5 fields"));
  CHECK_THROWS_WITH(read("from;to;capacity;fft\n1;2;3;4,500"), mentions("decimal point"));
  CHECK_THROWS_WITH(read("from;to;capacity;fft\n1;2;3.000;4,5"), mentions("'3.000' has a point"));
  CHECK_THAT(
      read("~ here come from and to, then length, then capacity and fft\n1 2 1 1 1 1 1 0 0 1").notes.at(0),
      mentions("may name another"));
  CHECK_THAT(read("Roads of 2030\n,,,\nfrom,to,capacity,fft\n1,2,3,4").notes.at(0), mentions("above line 3"));
  CHECK_THROWS_WITH(read("~ from to length capacity fft\n1 2 1 1 1 1 1 0 0 1"), mentions("has 5 names"));
  const tntp::NetworkFile file = read("from,to,name,capacity,fft,b\n1,2,\"High St, north\",3,inf,1");
  CHECK_THAT(support::join(file.notes),
             mentions("ignored: 'name'") && mentions("no column power") && mentions("closed 1 link"));
  CHECK_THROWS_WITH(bpr_costs(file, {.distance = 1}), mentions("no column length"));
}

TEST_CASE("tntp: a tag without effect gets a note") {
  const auto note_on = [](const std::string& tag) {
    return support::join(read_tntp(tntp::read_network, tag + "\n1 2 1 1 1 1 1 0 0 1").notes);
  };
  CHECK_THAT(note_on("<FIRST THROUGH NODE> 4"),
             mentions("line 1: the unknown tag <FIRST THROUGH NODE>") && mentions("is <FIRST THRU NODE>"));
  CHECK_THAT(note_on("<TOLL> 4"), mentions("is <TOLL FACTOR>"));
  CHECK_THAT(note_on("<DEMAND MULTIPLIER> 4"), mentions("belongs in the file of trips"));
  CHECK_THAT(note_on("<TOLL FACTOR> 4\n<Toll_Factor> 5"), mentions("replaces an earlier value"));
}

TEST_CASE("tntp: the metadata name the zones and the factors") {
  const tntp::NetworkFile file =
      read_tntp(tntp::read_network,
                "<FIRST THRU NODE> 30\n<toll factor> 0.5\n<DISTANCE FACTOR> 2\n7 30 1 2 3 0 4 50 6 1\n");
  CHECK(file.network.zones == std::vector<splitvi::traffic::Node>{7});
  const tntp::Fleet fleet = make_fleet(file, {tntp::TripsFile{}}, {});
  CHECK(bpr_costs(file, fleet.shared).tangent(0, 0).cost == 3 + 0.5 * 6 + 2 * 2);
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
  const auto text = GENERATE(
      as<std::string>{}, "Origin 1\n1 : 0.0; 2 : 100.0; 5 : 2.5;\n\nOrigin 9\n",
      "<TOTAL OD FLOW> 1.025e+002\r\nOrigin \t1 \r\n2 \t: \t1e2 ; \t\r\n~ note\r\n5:2.5",
      "origin 1 2 : 100 5 : 2.5", "<DEMAND MULTIPLIER> 0.5\n<TOTAL OD FLOW> 205\nOrigin 1\n2 : 200; 5 : 5;",
      "origin,destination,flow\n1,2,100\n1,5,2.5\n2,1,0\n", "Trips\tTo\tFrom\n100\t2\t1\n2.5\t5\t1\n",
      "origin destination flow\n1 2 100\n1 5 2.5", ",1,2,5\n2,0,0,0\n1,0,100,2.5\n5,,,\n",
      "origin;1;2;5\n1;0;100;2.5\n2;0;0;0\n5;0;0;0\n", "\t1\t2\t5\n1\t\t100\t2.5\n2\t0\t0\t0\n5\t0\t0\t0\n",
      "1,2,3,4,5\n0,100,0,0,2.5\n0,0,0,0,0\n0,0,0,0,0\n0,0,0,0,0\n0,0,0,0,0\n",
      "1,2,5\n1,0,100,2.5\n2,0,0,0\n5,0,0,0\n");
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
  CHECK_THROWS_WITH(read("<PCE> 0\nOrigin 1"), mentions("<PCE> is 0"));
  CHECK_THROWS_WITH(read("origin,destination,cars\n1,2,3"), mentions("no column for the flow"));
  CHECK_THROWS_WITH(read("origin,destination,flow\n1,2,3,000"), mentions("line 2: the row has 4 fields"));
  CHECK_THROWS_WITH(read(",1,2\n1,0,5\n"), mentions("must be square"));
  CHECK_THROWS_WITH(read("0,5,1\n2,0,1\n3,3,0\n"), mentions("no header"));
  CHECK_THROWS_WITH(read("1,2,50\n2,1,30\n1,3,10\n3,1,20\n"), mentions("no header"));
  CHECK_THAT(read("<TOTAL OD FLOW> 9\nOrigin 1\n2 : 5;").notes.at(0),
             mentions("is 9, but the flows sum to 5"));
  CHECK_THROWS_WITH(read("origin,destination\n1,2"), mentions("no column for the flow"));
  CHECK_THAT(read("origin,destination,flow\n").notes.at(0), mentions("no trips"));
  CHECK_THAT(read("Origin 1\n2 : 5; 2 : 1;").notes.at(0), mentions("from 1 to 2"));
}

TEST_CASE("tntp: nodes read with or without a header") {
  const auto read = [](const std::string& text) { return read_tntp(tntp::read_nodes, text); };
  CHECK(read("Node \tX \tY \t;\n4 \t-96.5 \t \t43 \t; \n").at(4).x == -96.5);
  CHECK(read("4 -96.5 43").at(4).y == 43);
  CHECK(read("lat,lon,name,node_id,\n43,-96.5,Mill,4,\n").at(4).y == 43);
  CHECK_THROWS_WITH(read("4 1 1\n5 1"), mentions("line 2: the row has 2 fields"));
  CHECK_THROWS_WITH(read("4 1 1\n4 2 2"), mentions("line 2: node 4 is listed twice"));
}

TEST_CASE("tntp: mutated files are read or refused") {
  CHECK(replay_mutations("traffic", [](std::string_view bytes) { read_fuzzed_files(bytes); }) > 2000);
}
