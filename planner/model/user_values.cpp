#include "planner/model/user_values.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace riskway {
namespace {

template <class Type>
Type value_as(const UserTable& table, std::string_view name, const Type& otherwise, const char* type) {
  const UserValue* value = table.find(name);
  if (value == nullptr) return otherwise;
  if (const Type* typed = std::get_if<Type>(value)) return *typed;
  throw std::invalid_argument("'" + std::string(name) + "' must be " + type);
}

}  // namespace

const UserValue* UserTable::find(std::string_view name) const {
  const auto found = std::ranges::find(entries, name, &UserEntry::name);
  return found == entries.end() ? nullptr : &found->value;
}

void UserTable::set(std::string_view name, UserValue value) {
  auto found = std::ranges::find(entries, name, &UserEntry::name);
  if (found == entries.end()) found = entries.insert(found, {std::string(name), {}});
  found->value = std::move(value);
}

double UserTable::number(std::string_view name, double otherwise) const {
  if (const auto* whole = std::get_if<std::int64_t>(find(name))) return static_cast<double>(*whole);
  return value_as(*this, name, otherwise, "a number");
}

bool UserTable::truth(std::string_view name, bool otherwise) const {
  return value_as(*this, name, otherwise, "true or false");
}

std::string UserTable::text(std::string_view name, const std::string& otherwise) const {
  return value_as(*this, name, otherwise, "text");
}

}  // namespace riskway
