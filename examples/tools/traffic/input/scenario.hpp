// From the columns of the files to the library's costs, classes and limits.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "splitvi/models/traffic/bpr.hpp"
#include "splitvi/models/traffic/junction_costs.hpp"
#include "tools/traffic/input/network_file.hpp"
#include "tools/traffic/input/trips_file.hpp"

namespace support::traffic {

struct Junctions {
  double period = 1;    ///< T.
  double capacity = 1;  ///< Of a link that gives way.
};

/// Reads the "T,C" of --junctions.
Junctions parse_junctions(const std::string& text);

/// A link's fixed cost is toll × its toll + distance × its length.
struct Factors {
  double toll = 0, distance = 0;
};

/// The values of the flags that concern classes: none, one for all, or one for each.
struct ClassFlags {
  std::vector<double> toll_factors, distance_factors, car_equivalents;
};

/// One class for each file of trips.
struct Fleet {
  model::VehicleClasses classes;
  std::vector<std::string> files;
  std::vector<Factors> factors;
  /// The factors that all classes have in common. They go into the link costs, and only the rest into
  /// `classes`.
  Factors shared;
  std::vector<std::string> notes;
};

/// A flag goes before a tag of the trips, and that before a tag of the network.
Fleet make_fleet(const NetworkFile& net, const std::vector<TripsFile>& trips, const ClassFlags& flags);

model::Bpr bpr_costs(const NetworkFile& file, const Factors& factors = {});

/// Links of type 0 give way to those of type 1.
model::JunctionCosts junction_costs(const NetworkFile& file, const Junctions& junctions,
                                    const Factors& factors = {});

/// Limits every link's flow to `multiple` × its capacity.
void limit_flows(NetworkFile& file, double multiple);

/// Each link's flow over the capacity that its cost sees, or 0 where it has none.
std::vector<double> saturations(const NetworkFile& file, const std::optional<Junctions>& junctions,
                                const splitvi::Vector<double>& flows);

/// Throws an InputError at the line of the first pair.
[[noreturn]] void reject_pairs(const std::vector<TripsFile>& trips, const model::NoRoute& error);

}  // namespace support::traffic
