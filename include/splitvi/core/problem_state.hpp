#include "splitvi/solvers/problem_state.hpp"  // A former path.
