#include "splitvi/linear/krylov_solver.hpp"  // A former path.
