#include "splitvi/linear/linear_solver.hpp"  // A former path.
