#include "tools/program.hpp"

#include "types.hpp"

namespace compatibility {

using namespace riskway;

void use_program(int count, char** words) { values<int>(run_program(count, words)); }

}  // namespace compatibility
