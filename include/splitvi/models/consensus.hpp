// Many blocks that must agree on one shared vector, in one process or across many.
#pragma once

#include "splitvi/core/detail/prerequisites.hpp"
#include "splitvi/models/consensus/solver.hpp"
