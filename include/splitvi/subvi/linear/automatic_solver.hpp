#pragma once

#include "splitvi/linear/automatic_solver.hpp"
