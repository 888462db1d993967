#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/common/input/line_reader.hpp"

namespace support {

/// The text starts as a JSON array or object does.
bool starts_like_json(std::string_view text);

/// The values of a JSON text, in one flat list. Numbers keep their spelling, and each value knows its line.
class JsonDocument {
 public:
  static constexpr std::size_t most_bytes = std::size_t{1} << 30, most_depth = 64;

  enum class Kind : std::uint8_t { null, boolean, number, string, array, object };

  /// A view of one value. It is also the iterator over the items or members of its parent.
  class Value {
   public:
    Kind kind() const { return document_->nodes_[index_].kind; }
    bool is(Kind wanted) const { return kind() == wanted; }
    bool is_scalar() const { return kind() < Kind::array; }
    std::size_t line() const { return document_->nodes_[index_].line; }

    /// The name of a member.
    std::string_view name() const;

    /// Empty for null, an array or an object.
    std::string_view text() const;

    std::optional<Value> member(std::string_view wanted) const;
    std::size_t count() const;
    bool empty() const { return begin() == end(); }

    Value begin() const { return {document_, index_ + 1}; }
    Value end() const { return {document_, document_->nodes_[index_].end}; }
    Value operator*() const { return *this; }
    Value& operator++() { return *this = end(); }
    bool operator==(const Value&) const = default;

   private:
    friend JsonDocument;
    Value(const JsonDocument* document, std::size_t index) : document_(document), index_(index) {}

    const JsonDocument* document_;
    std::size_t index_;
  };

  /// Reads one array or object, or several in a row as in JSON Lines. Every fault is an InputError.
  explicit JsonDocument(LineReader& lines);

  /// An array of the values at the top level.
  Value top() const { return {this, 0}; }

 private:
  class Source;
  class Builder;

  /// Its name and then its text lie in `texts_`, after those of the node before it.
  struct Node {
    std::uint32_t name_end = 0, text_end = 0;
    std::uint32_t end = 0;  ///< The node after all that this one holds.
    std::uint32_t line = 0;
    Kind kind = Kind::null;
  };

  std::vector<Node> nodes_;
  std::string texts_;
};

}  // namespace support
