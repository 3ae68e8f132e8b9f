#include "riskmap/vector_target.hpp"

#include "types.hpp"

namespace compatibility {

using namespace riskway;

void use_vector_target(std::string_view name) {
  values<std::string>(vector_target());
  values<std::vector<std::string>>(available_vector_targets());
  pin_vector_target(name);
}

}  // namespace compatibility
