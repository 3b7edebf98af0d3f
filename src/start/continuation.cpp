#include "start/continuation.hpp"

#include <fmt/format.h>

#include "algebra/limits.hpp"
#include "pathwarp/errors.hpp"

namespace pathwarp {

std::uint64_t checked_path_count(const mpz_class& count) {
    if (count <= limits::kPaths) return count.get_ui();
    const std::string digits = count.get_str();
    const std::string shown =
        digits.size() <= 15 ? digits : fmt::format("about {}e{}", digits.front(), digits.size() - 1);
    throw InputError(fmt::format("this takes {} paths, more than the limit of {}", shown, limits::kPaths));
}

}  // namespace pathwarp
