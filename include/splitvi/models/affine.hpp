// Affine variational inequalities: find x with l ≤ Ax ≤ u and (x' − x)ᵀ(Mx + q) ≥ 0 for all such x'.
#pragma once

#include "splitvi/core/detail/prerequisites.hpp"
#include "splitvi/models/affine/solve.hpp"
