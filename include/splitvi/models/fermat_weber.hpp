// The Fermat-Weber problem: the location that minimises a weighted sum of distances.
#pragma once

#include "splitvi/models/fermat_weber/solver.hpp"
#include "splitvi/models/fermat_weber/splitting.hpp"
