#include "riskmap/vector_target.hpp"

#include <algorithm>
#include <cctype>
#include <cstdint>
#include <stdexcept>

#include "riskmap/simd/quad.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "riskmap/simd/vector_target.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

namespace riskway::HWY_NAMESPACE {
namespace {

std::int64_t dispatched_target() { return HWY_TARGET; }

}  // namespace
}  // namespace riskway::HWY_NAMESPACE

#if HWY_ONCE
namespace riskway {

HWY_EXPORT(dispatched_target);

namespace {

std::string name_of(std::int64_t target) {
  std::string name = hwy::TargetName(target);
  std::ranges::transform(name, name.begin(), [](unsigned char letter) { return std::tolower(letter); });
  return name;
}

/// Read once, before any pin hides some of them.
const std::vector<std::int64_t>& usable_targets() {
  static const std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
  return targets;
}

}  // namespace

std::string vector_target() { return name_of(HWY_DYNAMIC_DISPATCH(dispatched_target)()); }

// Highway gives the better of two targets the lower bit.
bool has_wide_vectors() { return HWY_DYNAMIC_DISPATCH(dispatched_target)() <= HWY_AVX2; }

std::vector<std::string> available_vector_targets() {
  std::vector<std::string> names;
  for (const std::int64_t target : usable_targets()) names.push_back(name_of(target));
  return names;
}

void pin_vector_target(std::string_view name) {
  std::string choices = "auto";
  for (const std::int64_t target : usable_targets()) {
    if (name == "auto" || name == name_of(target)) {
      hwy::DisableTargets(~target);
      return;
    }
    choices += ", " + name_of(target);
  }
  throw std::invalid_argument("the vector target '" + std::string(name) + "' is not available; choose from " + choices);
}

}  // namespace riskway
#endif
