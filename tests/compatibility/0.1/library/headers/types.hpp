// The functions in this folder are compiled and linked, but never called. They call instead of taking addresses, as a
// later version may add overloads and parameters with defaults.
#pragma once

#include <concepts>
#include <utility>

namespace compatibility {

/// Compiles if each argument can be written to, and is exactly a T.
template <class T, std::same_as<T>... Actual>
void fields(Actual&... /*unused*/) {}

/// Compiles if each argument is exactly a T.
template <class T, std::same_as<T>... Actual>
void values(const Actual&... /*unused*/) {}

}  // namespace compatibility
