#pragma once

#include "splitvi/linear/supernodal_solver.hpp"
