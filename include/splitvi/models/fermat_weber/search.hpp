#include "splitvi/models/fermat_weber/solver.hpp"  // A former path.
