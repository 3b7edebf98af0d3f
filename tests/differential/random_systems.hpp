// Families of random systems on which a path tracker is easily misled.
#pragma once

#include <string>
#include <vector>

#include "runtime/random.hpp"

namespace pathwarp::testing {

struct SystemFamily {
    const char* name;
    /// Gives one equation a line.
    std::string (*draw)(Random& random);
};

const std::vector<SystemFamily>& system_families();

}  // namespace pathwarp::testing
