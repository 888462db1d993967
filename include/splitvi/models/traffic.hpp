// Traffic equilibrium on a road network, with limits on link flows and costs that may couple links.
#pragma once

#include "splitvi/core/detail/prerequisites.hpp"
#include "splitvi/models/traffic/bpr.hpp"
#include "splitvi/models/traffic/junction_costs.hpp"
#include "splitvi/models/traffic/solver.hpp"
