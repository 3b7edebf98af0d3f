// Turns a family's constants into further parameters, of which it is then the special case.
#pragma once

#include <optional>

#include "algebra/system.hpp"
#include "jobs/job_context.hpp"

namespace pathwarp {

struct FreedFamily {
    /// The new parameters follow the family's own.
    PolynomialSystem system;
    /// They have these values in the family.
    ExactPoint constants;
};

/// Puts a new parameter in the place of each of these constants, and its negative in that of theirs. Gives nothing if
/// there are none, or if the result would be too large.
std::optional<PolynomialSystem> with_free_constants(const PolynomialSystem& family, const ExactPoint& constants);

/// Constants that differ at most in their sign become one parameter. Small whole numbers stay, since they mostly give
/// the family its structure, unless a count shows that they do not. Gives nothing if there are no others, or if the
/// result would be too large.
std::optional<FreedFamily> free_constants(const PolynomialSystem& family, const JobContext& context);

}  // namespace pathwarp
