// The Fermat-Weber problem: the location that minimises a weighted sum of distances.
#pragma once

#include "splitvi/core/detail/prerequisites.hpp"
#include "splitvi/models/fermat_weber/groups.hpp"
#include "splitvi/models/fermat_weber/solver.hpp"
#include "splitvi/models/fermat_weber/sphere.hpp"
#include "splitvi/models/fermat_weber/splitting.hpp"
