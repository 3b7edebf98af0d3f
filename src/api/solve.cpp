#include "pathwarp/solve.hpp"

#include "io/system_reader.hpp"
#include "solve/solve_system.hpp"

namespace pathwarp {

Solutions solve(const std::string& text, const Options& options) {
    const PolynomialSystem system = read_system(text, "the system");
    Run run(options);
    return solve_system(system, run);
}

}  // namespace pathwarp
