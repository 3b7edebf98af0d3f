// Builds unions of known components under random changes of coordinates, and finds them again.
#include <fmt/ranges.h>

#include "api/operations.hpp"
#include "tests/support/components.hpp"
#include "tests/support/property.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

/// Its equations are in x, y and z, and its dimensions are those in three unknowns.
struct Shape {
    std::vector<std::string> equations;
    Kinds kinds;
};

const std::vector<Shape> kShapes{
    {{"x"}, {{2, 1, 1}}},
    {{"x*y - z"}, {{2, 2, 1}}},
    {{"x^2"}, {{2, 1, 2}}},
    {{"x", "y"}, {{1, 1, 1}}},
    {{"x^2 + y^2 - 1", "z"}, {{1, 2, 1}}},
    {{"y - x^2", "z - x*y"}, {{1, 3, 1}}},
    {{"x^2 - 2*y^2", "z"}, {{1, 1, 1}, {1, 1, 1}}},
    {{"x^2 + y^2 + z^2 - 1", "x*y - z - 2"}, {{1, 4, 1}}},
    {{"x*y + z^2 - 1", "x*y - 1"}, {{1, 2, 2}}},
    {{"y - x^3", "y"}, {{1, 1, 3}}},
    {{"x^2", "x*y", "y^2"}, {{1, 1, 3}}},
    {{"x", "y", "z"}, {{0, 1, 1}}},
};

/// The matrix has a dominant diagonal, so the map can be inverted.
std::vector<Polynomial> random_affine_map(int unknowns, Random& random) {
    const auto entry = [&] { return Rational(Rational(static_cast<int>(random.uniform() * 199) - 99) / 100); };
    std::vector<Polynomial> images;
    for (int i = 0; i < unknowns; ++i) {
        Polynomial& image = images.emplace_back(Polynomial(Rational(2 * entry())));
        for (int j = 0; j < unknowns; ++j)
            image += Rational(entry() + (i == j ? unknowns : 0)) * Polynomial::variable(j);
    }
    std::rotate(images.begin(), images.begin() + static_cast<int>(random.uniform() * unknowns), images.end());
    return images;
}

/// Near a generic point of one ideal's set, the product of ideals is that ideal.
std::vector<Polynomial> product_with(const std::vector<Polynomial>& ideal, const Shape& shape, int unknowns,
                                     Random& random) {
    const std::vector<Polynomial> map = random_affine_map(unknowns, random);
    std::vector<Polynomial> products;
    for (const Formula& equation : formulas(shape.equations)) {
        for (const Polynomial& generator : ideal) products.push_back(generator * substitute(equation.expanded, map));
    }
    return products;
}

TEST_CASE("unions of known components are found again in any coordinates") {
    check_property(60, [] {
        const int unknowns = pick(3, 4);
        Random random(pick(1, 1'000'000));
        std::vector<Polynomial> ideal{1};
        Kinds expected;
        for (int left = pick(2, unknowns == 3 ? 3 : 2); left > 0; --left) {
            const Shape& shape = kShapes[pick(0, static_cast<int>(kShapes.size()) - 1)];
            ideal = product_with(ideal, shape, unknowns, random);
            for (const auto& [dimension, degree, multiplicity] : shape.kinds)
                expected.push_back({dimension + unknowns - 3, degree, multiplicity});
        }
        // Sums of the equations hide their factors, and the units of the unknowns differ widely.
        std::vector<Polynomial> units;
        PolynomialSystem system;
        for (int i = 0; i < unknowns; ++i) {
            units.push_back(power(Rational(10), pick(-4, 4)) * Polynomial::variable(i));
            system.variables.push_back(fmt::format("x{}", i));
        }
        for (std::size_t k = 0; k < ideal.size(); ++k)
            system.equations.emplace_back(substitute(k == 0 ? ideal[k] : ideal[k] + pick(1, 3) * ideal[k - 1], units));

        const Solutions found =
            solve(system, {.seed = static_cast<std::uint64_t>(pick(1, 1000)), .components = true}, {});
        Kinds kinds = kinds_of(found);
        for (const Solution& root : found.solutions) kinds.push_back({0, 1, root.multiplicity});
        std::ranges::sort(expected, std::greater());
        RC_ASSERT(fmt::format("{}{}", kinds, found.report.doubts) == fmt::format("{}[]", expected));
    });
}

}  // namespace
}  // namespace pathwarp::testing
