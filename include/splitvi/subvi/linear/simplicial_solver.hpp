#pragma once

#include "splitvi/linear/simplicial_solver.hpp"
