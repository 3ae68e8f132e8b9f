#pragma once

namespace riskway {

/// The whole riskway program, for a `main` that first registers planners or predictors of its own. Returns the exit
/// status.
int run_program(int count, char** words);

}  // namespace riskway
