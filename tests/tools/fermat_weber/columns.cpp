#include "support/catch.hpp"
#include "tools/fermat_weber/reading.hpp"

namespace point_tests {

TEST_CASE("Latitude and longitude are found inside longer names, and nothing else is a coordinate") {
  for (const std::string names :
       {"INTPTLAT,INTPTLONG", "INTPTLAT20,INTPTLON20", "GPSLatitude,GPSLongitude", "lat1,lng1", "ylat,xlong",
        "LATITUDE83,LONGITUDE83", "decimalLatitude,decimalLongitude", "reclat,reclong", "lats,lons",
        "lat_s,lon_s", "lat_w,lon_w", "Latitude (°N),Longitude (°E)", "Y_LAT,X_LONG", "LATDD,LONDD"}) {
    CAPTURE(names);
    const PointTable table = read("area,flat," + names + ",colon\n900,1,33.5,151.25,7\n");
    CHECK((table.schema.geographic && !table.schema.guessed));
    CHECK(table.coordinates == Values{33.5, 151.25});
  }
  for (const std::string names : {"X_COORD_CD,Y_COORD_CD", "Site_Easting_OSGR,Site_Northing_OSGR"})
    CHECK(read(names + ",n\n1,2,3\n").coordinates == Values{1, 2});
  CHECK(read("flat,colon,latency,longevity\n1,2,3,4\n").dimension() == 4);
}

TEST_CASE("An angle is put together from its columns and its header") {
  for (const std::string text :
       {"LatD,LatM,LatS,NS,LonD,LonM,LonS,EW\n33,22,30,S,70,45,0,W\n",
        "latd,latm,lats,latNS,longd,longm,longs,longEW\n33,22,30,s,70,45,,w\n",
        "lat_deg,lat_min,lon_deg,lon_min\n-33,22.5,-70,45\n", "lat,min,sec,lon,min,sec\n-33,22,30,-70,45,0\n",
        "E/W,N/S,lat,lon\nWest,South,33.375,-70.75\n", "lat,a,lon,b\n33.375,S,70.75,W\n",
        "GPSLatitude,GPSLongitude,GPSLatitudeRef,GPSLongitudeRef\n33.375,70.75,S,W\n",
        "Latitude (°S),Longitude (degrees west)\n33.375,70.75\n", "lat_S,lon_W\n33.375,-70.75\n",
        "Lat Deg S,Lat Min,Lon Deg W,Lon Min\n33,22.5,70,45\n", "lat,lon\n33-22-30S,-70:45:00\n",
        "prim_lat,prim_lon,n\n332230S,0704500W,1\n", "South Latitude,West Longitude\n33.375,70.75\n",
        "°S,°W\n33.375,70.75\n", "lat,lat_min,lon,lon_min,heading\n-33.375,1,-70.75,2,E\n",
        "LAT_DEG,LAT_MIN,LAT_DECIMAL,LONG_DEG,LONG_MIN,LONG_DECIMAL\n33,22,-33.375,70,45,-70.75\n"}) {
    CAPTURE(text);
    CHECK(read(text).coordinates == Values{-33.375, -70.75});
  }
  CHECK(read("latd,latm,lond,lonm\n-0,30,0,15\n").coordinates == Values{-0.5, 0.25});
  CHECK(read("lat,lat_min,lat_max,lon,lon_min,lon_max\n2,1,3,5,4,6\n").coordinates == Values{2, 5});
  CHECK(read("lat_rad,lon_rad\n1.5707963267948966,-3.141592653589793\n").coordinates == Values{90, -180});
  CHECK(read("south_lat,north_lat,lon\n1,2,3\n", {.latitude = "1", .longitude = "3"}).coordinates ==
        Values{1, 3});
  CHECK(read("lat,lon,heading\n1,2,W\n").coordinates == Values{1, 2});
}

TEST_CASE("One column may hold whole places") {
  for (const std::string text :
       {"WKT,capacity\nPOINT (11.5 48.25),9\n", "id;geom\n1;\"SRID=4326;POINT Z(11.5 48.25 520)\"\n",
        "the_geom\nMULTIPOINT ((11.5 48.25))\n", "point(11.5 48.25)\n", "at,orders\n\"48.25, 11.5\",9\n",
        "name, at, n\na, \"48.25, 11.5\", 1\n", "name;position\na;48,25 11,5\n",
        "coordinates\n\"48.25,11.5\"\n", "lat/lon\n48.25, 11.5\n", "name\tlng_lat\na\t11.5 48.25\n",
        "Location 1,n\n\"1 High St\n(48.25, 11.5)\",3\n", "name,gps\na,48°15'N 11°30'E\n",
        "name,coordinates\na,\"[11.5, 48.25]\"\n"}) {
    CAPTURE(text);
    CHECK(read(text).schema.geographic);
    CHECK(read(text).coordinates == Values{48.25, 11.5});
  }
  CHECK(read("wkt\nPOINT Z (5e5 4e6 7)\n").coordinates == Values{5e5, 4e6, 7});
  CHECK(read("wkt\nSRID=3857;POINT M (1 2 3)\n").coordinates == Values{1, 2});
  CHECK(read("wkt\nPOINT (1 2)\n", {.planar = true}).coordinates == Values{1, 2});
  CHECK(read("a,b\nPOINT (1 2),POINT (3 4)\n", {.columns = {"b"}}).coordinates == Values{4, 3});
  CHECK(read("phone,a,b\n555 1234,1,2\n").coordinates == Values{1, 2});
}

TEST_CASE("Places that are elsewhere, or in doubt, are refused") {
  for (const auto& [text, cause] :
       Refusals{{"name,Street Address,orders\na,1 High St,10\n", "geocode"},
                {"city,zip,orders,revenue\na,10115,1,2\n", "by city, zip"},
                {"wkt,area\n\"POLYGON ((0 0, 1 0, 0 1, 0 0))\",3\n", "lines or areas"},
                {"wkt\nPOINT (0 1)\n\"LINESTRING (0 0, 1 1)\"\n", "is not a single point"},
                {"a,b\nPOINT (1 2),POINT (3 4)\n", "each of a, b could be the places"},
                {"slat,slon,elat,elon\n1,2,3,4\n", "each of slat, elat"},
                {"min_lat,max_lat,min_lon,max_lon\n1,2,3,4\n", "each of min_lat, max_lat"},
                {"lat,NS,lon,EW\n1,S,2,E\n1,?,2,E\n", "neither N nor S"},
                {"geom,n\n0101000020E61F,3\n", "keeps its places in geom"},
                {"n,INTPTLAT,INTPTLONG\n1,32.5,86.6-\n", "is not a finite number"},
                {"GPSLatitude,speed\n1,2\n", "no longitude"},
                {"coordinates\n1.5,2.5\n", "--delimiter"},
                {"latd,latm,lond,lonm\n1,61,2,0\n", "from 0 to 60"},
                {"lat,NS,lon,EW\n-1,N,2,E\n", "contradicts"},
                {"lat,lat_dir,lon,lon_dir\n1,N,2,O\n", "neither E nor W"}}) {
    CAPTURE(text);
    CHECK_THROWS_WITH(read(text), mentions(cause));
  }
  CHECK(read("ip_address,a,b\nhost,1,2\n").schema.guessed);
}

TEST_CASE("A message names only the flags that would help") {
  const auto flags_for = [](const std::string& text) {
    std::vector<std::string> flags;
    try {
      read(text);
    } catch (const support::InputError& error) {
      for (const char* flag : {"--skip-invalid", "--swap-lat-lon", "--planar", "--weight", "--latitude"}) {
        if (std::string(error.what()).find(flag) != std::string::npos) flags.emplace_back(flag);
      }
    }
    return support::join(flags, " ");
  };
  CHECK(flags_for("lat,lon\n-122,37\n-118,34\n") == "--swap-lat-lon");
  CHECK(flags_for("wkt\nPOINT (37 -122)\n") == "--swap-lat-lon");
  CHECK(flags_for("lat,lon\n5e6,4e5\n5e6,3e5\n") == "--planar");
  CHECK(flags_for("lat,lon\n999,999\n1,2\n3,4\n") == "--skip-invalid");
  CHECK(flags_for("x,y,weight\n1,2,heavy\n3,4,light\n") == "--weight");
  CHECK(flags_for("a,b\n33°30'S,70°W\n") == "--latitude");
}

TEST_CASE("A row of totals may hold means") {
  const std::string table = "name,x,y,demand\na,0,0,3\nb,7,0,2\nc,6,7,4\n";
  for (const char* row : {"Total,4.33,2.33,9", "TOTAL:,4.2,3.1,9", "Average,4.333,2.333,3", "Summe,13,7,9"})
    CHECK_THROWS_WITH(read(table + row), mentions("line 5: holds the totals"));
  for (const char* row : {"Total,1.5,5.5,9", "Summit,4.33,2.33,1"}) CHECK(read(table + row).size() == 4);
  CHECK_THAT(notes_on(table + "合計,4.33,2.33,9"), mentions("the last row is read as a point, but"));
  CHECK_THAT(notes_on("3 2\n0 0\n6 0\n5 5\n"), mentions("may give the table's size"));
}

TEST_CASE("Tables with loose rules read whole") {
  const std::string tail = "\tP\tPPL\tDE\t\t02\t\t\t\t950\t\t520\tEurope/Berlin\t2020-01-01\n";
  const std::string dump = "1\t\"Old\t\"Old\t\t48.5\t11.5" + tail + "2\tNew\"\tNew\"\ta,b\t52.5\t13.5" + tail;
  CHECK(read(dump).coordinates == Values{48.5, 11.5, 52.5, 13.5});
  CHECK(read(dump).weights.empty());
  CHECK(read(dump, {.weight = "population"}).weights == Values{950, 950});
  CHECK(read("DE\t01067\tOld\tA\t1\t\t\t\t\t51.5\t13.5\t\nDE\t01069\tNew\tA\t1\t\t\t\t\t51\t13\t4\n")
            .coordinates == Values{51.5, 13.5, 51, 13});
  CHECK(read("Node \tX \tY \t;\n1 \t1.5 \t \t2.5 \t \t;\n").coordinates == Values{1.5, 2.5});
  const std::string stations = "A1 17.5 -61.5 OLD FIELD\nA2 25.5 55.5 NEW NORTH FIELD\nA3 1 2 HILL\n";
  CHECK_THROWS_WITH(read(stations + "A4 3 4 DALE\n"), mentions("--columns"));
  CHECK(read(stations, {.latitude = "2", .longitude = "3"}).coordinates ==
        Values{17.5, -61.5, 25.5, 55.5, 1, 2});
}

}  // namespace point_tests
