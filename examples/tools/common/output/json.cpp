#include "tools/common/output/json.hpp"

#include <nlohmann/json.hpp>

namespace support {
namespace {

struct ToNlohmann {
  using Tree = nlohmann::ordered_json;

  Tree operator()(const auto& scalar) const { return scalar; }

  Tree operator()(const Json::Array& items) const {
    Tree list = Tree::array();
    for (const Json& item : items) list.push_back(std::visit(*this, item.value()));
    return list;
  }

  Tree operator()(const Json::Object& members) const {
    Tree object = Tree::object();
    for (const auto& [name, member] : members) object[name] = std::visit(*this, member.value());
    return object;
  }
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
  return std::visit(ToNlohmann{}, value_).dump(2, ' ', false, nlohmann::json::error_handler_t::replace) +
         '\n';
}

}  // namespace support
