#pragma once

#include "splitvi/linear/krylov_solver.hpp"
