#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "splitvi/models/traffic/graph.hpp"

namespace splitvi::detail::traffic {

/// A 4-ary heap of nodes, nearest first, each at most once.
class NodeHeap {
 public:
  void reset(std::size_t nodes) {
    for (const Id node : popped_) places_[node] = no_id;
    for (std::size_t place = 0; place < size_; ++place) places_[entries_[place].node] = no_id;
    entries_.resize(nodes);
    places_.resize(nodes, no_id);
    popped_.clear();
    size_ = 0;
  }

  /// Since the last reset, in order.
  const std::vector<Id>& popped() const { return popped_; }
  bool empty() const { return size_ == 0; }
  bool has_seen(Id node) const { return places_[node] != no_id; }

  /// Adds a node, or brings it closer. It must not have been popped.
  void offer(Id node, double distance) { lift({distance, node}, has_seen(node) ? places_[node] : size_++); }

  Id pop() {
    const Id nearest = entries_[0].node;
    const Entry last = entries_[--size_];
    std::size_t place = 0;
    for (std::size_t first = 1; first < size_; first = 4 * place + 1) {
      std::size_t child = first;
      double least = entries_[first].distance;
      for (std::size_t other = first + 1; other < std::min(first + 4, size_); ++other) {
        child = entries_[other].distance < least ? other : child;
        least = std::min(least, entries_[other].distance);
      }
      if (!(least < last.distance)) break;
      put(entries_[child], place);
      place = child;
    }
    put(last, place);
    popped_.push_back(nearest);
    return nearest;
  }

 private:
  struct Entry {
    double distance;
    Id node;
  };

  void put(Entry entry, std::size_t place) {
    entries_[place] = entry;
    places_[entry.node] = static_cast<Id>(place);
  }

  void lift(Entry entry, std::size_t place) {
    while (place > 0 && entry.distance < entries_[(place - 1) / 4].distance) {
      put(entries_[(place - 1) / 4], place);
      place = (place - 1) / 4;
    }
    put(entry, place);
  }

  std::vector<Entry> entries_;
  std::vector<Id> places_, popped_;
  std::size_t size_ = 0;
};

}  // namespace splitvi::detail::traffic
