#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "splitvi/models/traffic/detail/graph.hpp"

namespace splitvi::detail::traffic {

/// A 4-ary heap of nodes, least key first, each at most once.
class NodeHeap {
 public:
  void reset(std::size_t nodes) {
    entries_.assign(nodes + arity, {});
    places_.assign(nodes, no_id);
    size_ = 0;
  }

  bool empty() const { return size_ == 0; }

  /// Adds a node, or lowers its key.
  void offer(Id node, double key) { lift({key, node}, places_[node] != no_id ? places_[node] : size_++); }

  Id pop() {
    const Id least = entries_[0].node;
    const Entry last = std::exchange(entries_[--size_], {});
    std::size_t place = 0;
    for (std::size_t first = 1; first < size_; first = arity * place + 1) {
      const std::size_t child = lesser(lesser(first, first + 1), lesser(first + 2, first + 3));
      if (entries_[child].key >= last.key) break;
      put(entries_[child], place);
      place = child;
    }
    if (size_ > 0) put(last, place);
    places_[least] = no_id;
    return least;
  }

 private:
  static constexpr std::size_t arity = 4;

  struct Entry {
    double key = unlimited;  ///< So in the places past the end, which therefore need no test.
    Id node = no_id;
  };

  /// Without a branch, which no processor could predict.
  std::size_t lesser(std::size_t a, std::size_t b) const {
    return a + (b - a) * std::size_t{entries_[b].key < entries_[a].key};
  }

  void put(Entry entry, std::size_t place) {
    entries_[place] = entry;
    places_[entry.node] = static_cast<Id>(place);
  }

  void lift(Entry entry, std::size_t place) {
    while (place > 0 && entry.key < entries_[(place - 1) / arity].key) {
      put(entries_[(place - 1) / arity], place);
      place = (place - 1) / arity;
    }
    put(entry, place);
  }

  std::vector<Entry> entries_;
  std::vector<Id> places_;
  std::size_t size_ = 0;
};

}  // namespace splitvi::detail::traffic
