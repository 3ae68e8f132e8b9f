#pragma once

#include <string>

#include "sim/base/input.hpp"

namespace riskway::test {

/// The message with which `action` refuses its input.
template <class Action>
std::string refusal_of(const Action& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "nothing was refused";
}

}  // namespace riskway::test
