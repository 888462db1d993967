// From the columns of a network file to the library's costs and limits.
#pragma once

#include <optional>

#include "splitvi/models/traffic/bpr.hpp"
#include "splitvi/models/traffic/junction_costs.hpp"
#include "tools/traffic/input/tntp.hpp"

namespace support::traffic {

struct Junctions {
  double period = 1;    ///< T.
  double capacity = 1;  ///< Of a link that gives way.
};

/// Reads the "T,C" of --junctions.
Junctions parse_junctions(const std::string& text);

/// With toll_factor × toll + distance_factor × length as the fixed cost.
model::Bpr bpr_costs(const NetworkFile& file);

/// Links of type 0 give way to those of type 1.
model::JunctionCosts junction_costs(const NetworkFile& file, const Junctions& junctions);

/// Limits every link's flow to `multiple` × its capacity.
void limit_flows(NetworkFile& file, double multiple);

/// Each link's flow over the capacity that its cost sees, or 0 where it has none.
std::vector<double> saturations(const NetworkFile& file, const std::optional<Junctions>& junctions,
                                const splitvi::Vector<double>& flows);

/// Throws an InputError at the line of the pair.
[[noreturn]] void reject_pair(const TripsFile& file, const model::NoRoute& error);

}  // namespace support::traffic
