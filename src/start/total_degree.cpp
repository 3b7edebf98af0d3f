#include "start/total_degree.hpp"

namespace pathwarp {

TotalDegreeHomotopy::TotalDegreeHomotopy(const FactoredSystem& system, Random& random)
    : SubsystemContinuation(system), digits_(system.size()) {
    path_count = checked_path_count(system.bezout_number());
    const std::complex<double> gamma = random.gamma();
    for (int i = 0; i < system.size(); ++i) {
        const Expression start = for_chosen_factor(i, [&](const EquationFactor& factor) {
            const Expression cyclotomic = Expression::power(Expression::variable(i), factor.degree) - 1;
            return Expression::datum(Gaussian(gamma * factor.weight)) * cyclotomic;
        });
        homotopy.equations[i] = homotopy.blend(start, chosen_factor(i));
        for (int factor = 0; factor < std::ssize(system[i]); ++factor) {
            const int degree = system[i][factor].degree;
            for (int k = 0; k < degree; ++k)
                digits_[i].push_back({factor, std::polar(1.0, 2 * std::numbers::pi * k / degree)});
        }
    }
}

PathLabel TotalDegreeHomotopy::start(std::uint64_t path, Numbers point) const {
    std::uint64_t subsystem = 0;
    std::uint64_t place = 1;
    for (int i = 0; i < system().size(); ++i) {
        const Digit& digit = digits_[i][path % digits_[i].size()];
        path /= digits_[i].size();
        point[i] = digit.root;
        subsystem += place * digit.factor;
        place *= system()[i].size();
    }
    return {subsystem, subsystem};
}

}  // namespace pathwarp
