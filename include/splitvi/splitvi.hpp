// Everything that needs only Eigen. MPI has its own header, splitvi/parallel/mpi.hpp.
#pragma once

#include "splitvi/generic.hpp"
#include "splitvi/models/affine.hpp"
#include "splitvi/models/consensus.hpp"
#include "splitvi/models/fermat_weber.hpp"
#include "splitvi/models/traffic.hpp"
