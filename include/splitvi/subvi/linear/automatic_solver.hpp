#include "splitvi/linear/automatic_solver.hpp"  // A former path.
