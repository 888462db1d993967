#pragma once

#include <concepts>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace support {

/// A JSON value to print. Members keep their order. Numbers read back exactly, and are null unless finite.
class Json {
 public:
  using Array = std::vector<Json>;
  using Object = std::vector<std::pair<std::string, Json>>;
  using Value = std::variant<std::nullptr_t, bool, long long, double, std::string, Array, Object>;

  Json() = default;
  Json(bool value) : value_(value) {}
  Json(double value) : value_(value) {}
  template <std::integral Integer>
  Json(Integer value) : value_(static_cast<long long>(value)) {}
  Json(const char* text) : value_(std::string(text)) {}
  Json(std::string_view text) : value_(std::string(text)) {}
  Json(std::string text) : value_(std::move(text)) {}

  static Json object(std::initializer_list<std::pair<std::string, Json>> members = {});
  static Json array(std::initializer_list<Json> items = {});

  /// An array of the items of a container or an Eigen vector.
  template <class Range>
    requires requires(const Range& range) { Json(*range.begin()); }
  static Json array_of(const Range& range) {
    Json list = array();
    for (const auto& item : range) list.push(item);
    return list;
  }

  /// Adds a member to an object.
  Json& add(std::string name, Json value);

  /// Adds an item to an array.
  Json& push(Json item);

  const Value& value() const { return value_; }

  /// Indented, with a final line end.
  std::string dump() const;

 private:
  Value value_;
};

}  // namespace support
