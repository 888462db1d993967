#include "tools/common/output/json.hpp"

#include <nlohmann/json.hpp>

namespace support {
namespace {

/// Only scalars go through nlohmann/json: its trees allocate while they are destroyed, which ends the program
/// if memory has run out.
class JsonWriter {
 public:
  void operator()(const auto& scalar) {
    text_ += nlohmann::json(scalar).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  }

  void operator()(const Json::Array& items) { write_list('[', items, ']'); }
  void operator()(const Json::Object& members) { write_list('{', members, '}'); }

  std::string finish() && { return std::move(text_ += '\n'); }

 private:
  void write_item(const Json& item) { std::visit(*this, item.value()); }

  void write_item(const Json::Object::value_type& member) {
    (*this)(member.first);
    text_ += ": ";
    write_item(member.second);
  }

  void write_list(char open, const auto& items, char close) {
    text_ += open;
    indent_ += 2;
    for (const auto& item : items) {
      text_.append(&item == items.data() ? "\n" : ",\n").append(indent_, ' ');
      write_item(item);
    }
    indent_ -= 2;
    if (!items.empty()) text_.append("\n").append(indent_, ' ');
    text_ += close;
  }

  std::string text_;
  std::size_t indent_ = 0;
};

}  // namespace

Json Json::object(std::initializer_list<std::pair<std::string, Json>> members) {
  Json json;
  json.value_.emplace<Object>(members);
  return json;
}

Json Json::array(std::initializer_list<Json> items) {
  Json json;
  json.value_.emplace<Array>(items);
  return json;
}

Json& Json::add(std::string name, Json value) {
  std::get<Object>(value_).emplace_back(std::move(name), std::move(value));
  return *this;
}

Json& Json::push(Json item) {
  std::get<Array>(value_).push_back(std::move(item));
  return *this;
}

std::string Json::dump() const {
  JsonWriter writer;
  std::visit(writer, value_);
  return std::move(writer).finish();
}

}  // namespace support
