#include "splitvi/linear/simplicial_solver.hpp"  // A former path.
