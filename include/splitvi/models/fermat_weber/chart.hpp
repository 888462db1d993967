#include "splitvi/models/fermat_weber/great_circle.hpp"  // A former path.
