#pragma once

#include "splitvi/solvers/problem_state.hpp"
