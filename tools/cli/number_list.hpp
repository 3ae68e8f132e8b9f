#pragma once

#include <string_view>
#include <vector>

namespace riskway {

/// The finite numbers in `text`, parted by commas, of which `form` shows how many there must be, as in "NX,NY".
/// One number does for a form of two if `one_for_both`. Throws InputError, which names `option`.
std::vector<double> number_list(std::string_view option, std::string_view text, std::string_view form,
                                bool one_for_both = false);

}  // namespace riskway
