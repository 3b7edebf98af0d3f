#include "roots/root.hpp"

#include <fmt/format.h>

#include "algebra/limits.hpp"
#include "pathwarp/errors.hpp"

namespace pathwarp {

int checked_multiplicity(const mpz_class& multiplicity) {
    if (multiplicity <= limits::kMultiplicity) return static_cast<int>(multiplicity.get_si());
    throw InputError(fmt::format("the multiplicity {} is above the limit of {}; lower the powers of repeated factors",
                                 multiplicity.get_str(), limits::kMultiplicity));
}

}  // namespace pathwarp
