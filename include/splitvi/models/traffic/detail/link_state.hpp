#pragma once

#include "splitvi/models/traffic/detail/graph.hpp"

namespace splitvi::detail::traffic {

/// The iterate, link by link.
struct LinkState {
  explicit LinkState(Index links) {
    for (Values* values : {&flows, &y, &prices, &penalties, &tolls, &slopes}) values->setZero(links);
  }

  Values flows;      ///< Δx.
  Values y;          ///< The flows that the costs and the limits see.
  Values prices;     ///< −λ.
  Values penalties;  ///< The diagonal of H.
  Values tolls;      ///< What holds y at its limit in step 2.
  Values slopes;     ///< Of the costs, near y.
};

}  // namespace splitvi::detail::traffic
