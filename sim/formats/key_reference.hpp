#pragma once

#include <string>

namespace riskway {

/// Every key of a scenario with its default, range, unit and meaning, as a Markdown page.
std::string key_reference();

}  // namespace riskway
