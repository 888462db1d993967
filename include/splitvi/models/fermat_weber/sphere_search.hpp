#include "splitvi/models/fermat_weber/sphere.hpp"  // A former path.
