#pragma once

#include <functional>
#include <map>
#include <memory>
#include <set>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace riskway {

/// Ways to make a `Product`, by name. Not to be changed while another thread reads it.
template <class Product, class... Arguments>
class Registry {
 public:
  using Factory = std::function<std::unique_ptr<Product>(Arguments...)>;

  explicit Registry(std::map<std::string, Factory> built_in) : factories_(std::move(built_in)) {}

  /// Replaces any factory of the same name.
  void add(const std::string& name, Factory factory) {
    factories_[name] = std::move(factory);
    added_.insert(name);
  }

  [[nodiscard]] bool is_built_in(const std::string& name) const {
    return factories_.contains(name) && !added_.contains(name);
  }

  /// Throws std::invalid_argument for an unknown name.
  [[nodiscard]] std::unique_ptr<Product> make(const std::string& name, Arguments... arguments) const {
    const auto found = factories_.find(name);
    if (found == factories_.end()) throw std::invalid_argument("nothing is registered as '" + name + "'");
    return found->second(arguments...);
  }

  [[nodiscard]] std::vector<std::string> names() const {
    std::vector<std::string> result;
    result.reserve(factories_.size());
    for (const auto& entry : factories_) result.push_back(entry.first);
    return result;
  }

 private:
  std::map<std::string, Factory> factories_;
  std::set<std::string> added_;
};

}  // namespace riskway
