#pragma once

#include "splitvi/linear/linear_solver.hpp"
