#include "splitvi/linear/supernodal_solver.hpp"  // A former path.
