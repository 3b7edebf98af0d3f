#include "pathwarp/solve.hpp"

#include "api/system_access.hpp"
#include "solve/solve_system.hpp"

namespace pathwarp {

Solutions solve(const System& system, const Options& options) {
    if (!system.parameters().empty()) throw InputError("a system with parameters needs a ParametricSolver");
    Run run(options);
    return solve_system(SystemAccess::polynomials(system), run);
}

Solutions solve(const std::string& text, const Options& options) { return solve(System::parse(text), options); }

}  // namespace pathwarp
