#include "start/total_degree.hpp"

namespace pathwarp {

TotalDegreeHomotopy::TotalDegreeHomotopy(const FactoredSystem& system, Random& random) : SubsystemContinuation(system) {
    path_count = checked_path_count(system.bezout_number());
    const std::complex<double> gamma = random.gamma();
    for (int i = 0; i < system.size(); ++i) {
        const Expression start = for_chosen_factor(i, [&](const EquationFactor& factor) {
            const Expression cyclotomic = Expression::power(Expression::variable(i), factor.degree) - 1;
            return Expression::datum(Gaussian(gamma * factor.weight)) * cyclotomic;
        });
        homotopy.equations[i] = homotopy.blend(start, chosen_factor(i));
        const auto first = static_cast<int>(starts_.table.size());
        for (int factor = 0; factor < std::ssize(system[i]); ++factor) {
            const int degree = system[i][factor].degree;
            for (int k = 0; k < degree; ++k)
                starts_.table.push_back(std::polar(1.0, 2 * std::numbers::pi * k / degree));
            starts_.factors.resize(starts_.table.size(), factor);
        }
        starts_.digits.push_back(
            {static_cast<int>(starts_.table.size()) - first, first, static_cast<int>(system[i].size())});
    }
}

PathLabel TotalDegreeHomotopy::start(std::uint64_t path, Numbers point) const {
    const unsigned subsystem =
        starts_.rule(path, kHostAddress).make(0, system().size(), reinterpret_cast<Complex<double>*>(point.data()));
    return {subsystem, subsystem};
}

std::uint64_t TotalDegreeHomotopy::describe_starts(PathStarts& starts) const {
    starts = starts_;
    return system().subsystem_count().get_ui();
}

}  // namespace pathwarp
