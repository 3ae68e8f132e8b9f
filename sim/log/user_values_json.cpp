#include "sim/log/json.hpp"

namespace riskway {
namespace {

struct UserValueJson {
  Json operator()(std::monostate /*nothing*/) const { return {}; }
  Json operator()(const UserTable& table) const { return user_table_json(table); }
  Json operator()(const std::vector<UserValue>& list) const {
    Json json = Json::array();
    for (const UserValue& value : list) json.push_back(std::visit(*this, value));
    return json;
  }
  template <class Single>
  Json operator()(const Single& value) const {
    return value;
  }
};

UserValue user_value_from(const Json& json) {
  if (json.is_boolean()) return json.get<bool>();
  if (json.is_number_integer() && json.get<double>() < 0x1p63) return json.get<std::int64_t>();
  if (json.is_number()) return json.get<double>();
  if (json.is_string()) return json.get<std::string>();
  if (json.is_object()) return user_table_from(json);
  if (!json.is_array()) return {};
  std::vector<UserValue> list;
  list.reserve(json.size());
  for (const Json& element : json) list.push_back(user_value_from(element));
  return list;
}

}  // namespace

Json user_table_json(const UserTable& table) {
  Json json = Json::object();
  for (const auto& [name, value] : table.entries) json[name] = std::visit(UserValueJson(), value);
  return json;
}

UserTable user_table_from(const Json& json) {
  UserTable table;
  for (const auto& entry : json.items()) table.entries.push_back({entry.key(), user_value_from(entry.value())});
  return table;
}

}  // namespace riskway
