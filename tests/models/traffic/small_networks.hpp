// Networks whose equilibria can be worked out on paper.
#pragma once

#include "models/traffic/town.hpp"

/// Ten trips over two parallel links that cost 1 + v and 2 + v.
inline Town two_roads() { return {{{{1, 2}, {1, 2}}}, {{1, 2, 10}}, {{1, 1, 1, 1}, {2, 2, 1, 1}}}; }

/// Six trips over links that cost 10v, 50 + v, 50 + v, 10v and, for the shortcut, 10 + v.
inline Town braess() {
  const traffic::BprLink steep{1, 1, 10, 1, -1}, flat{50, 50, 1, 1};
  return {
      {{{1, 3}, {1, 4}, {3, 2}, {4, 2}, {3, 4}}}, {{1, 2, 6}}, {steep, flat, flat, steep, {10, 10, 1, 1}}};
}
