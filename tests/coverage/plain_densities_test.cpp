// The quick path of CoverageSolver against exact arithmetic.
#include "algebra/decimal.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

TEST_CASE("a double's shortest decimal is found to 100 bits") {
    Random random(8);
    for (int k = 0; k < 2000; ++k) {
        const double value =
            k < 200 ? (k - 100) / 10.0 : (random.uniform() - 0.5) * std::pow(10, 160 * random.uniform() - 80);
        const Rational exact = shortest_decimal(value);
        CHECK(abs(to_rational(near_shortest_decimal(value).value()) - exact) <= abs(exact) * 0x1p-100);
    }
    for (const double value : {1e-300, 1e300, HUGE_VAL, std::nan("")}) CHECK(!near_shortest_decimal(value));
}

TEST_SUITE("backend") {
    TEST_CASE("a vehicle is at the centroid, however far out a tiny term of the cost puts the other roots") {
        for (const char* cost : {"s + 1e-50*s^2", "s + 1e-72*s^2", "s + 1e-200*s^2"}) {
            const Placements found = CoverageSolver({.degree = 1, .cost = cost}, backend().options)
                                         .solve(std::vector<double>{0, 1, 1, 0.5, 1, 1e-9});
            const std::vector centroids{2.0 / 3, 8.0 / 15, 0.5 + 1e-9 / 12};
            for (std::size_t k = 0; k < centroids.size(); ++k)
                CHECK(std::abs(found.positions[k] - centroids[k]) < 1e-15);
        }
    }

    TEST_CASE("plain densities and close cases get the placements that cover gives them") {
        const CoverageFamily family{.degree = 4, .interval = {-0.7, 0.7}, .vehicles = 2, .cost = "0.1 + s"};
        // These tie, nearly tie, touch zero, dip below it by a hair, have a wide scale, and have a lower degree.
        std::vector<double> coefficients{1e-3,
                                         0,
                                         0,
                                         0,
                                         1,
                                         /**/ 1e-3,
                                         1e-13,
                                         0,
                                         0,
                                         1,
                                         /**/ 0.01,
                                         -0.2,
                                         1,
                                         0,
                                         1e-30, /**/
                                         0.0099999999999999,
                                         -0.2,
                                         1,
                                         0,
                                         0,
                                         /**/ 3e90,
                                         1e90,
                                         2e90,
                                         1e89,
                                         1e90,
                                         /**/ 2,
                                         1,
                                         0,
                                         0,
                                         0};
        Random random(6);
        for (int k = 0; k < 5 * 6; ++k) coefficients.push_back(k % 5 == 0 ? 2 : 2 * random.uniform() - 1);
        const Placements found = CoverageSolver(family, backend().options).solve(coefficients);
        CHECK(found.report.complete());
        for (std::size_t k = 0; k < found.costs.size(); ++k) {
            INFO(k);
            CHECK(found.statuses[k] == (k == 3 ? PlacementStatus::inadmissible : PlacementStatus::optimal));
            if (k == 3) continue;
            const double* c = &coefficients[5 * k];
            const Coverage exact = cover(
                {.density = fmt::format("{} + ({})*x + ({})*x^2 + ({})*x^3 + ({})*x^4", c[0], c[1], c[2], c[3], c[4]),
                 .interval = family.interval,
                 .vehicles = 2,
                 .cost = family.cost},
                {.backend = Backend::cpu});
            CHECK(found.costs[k] == exact.cost);
            for (std::size_t i = 0; i < 2; ++i)
                CHECK(std::abs(found.positions[2 * k + i] - exact.positions[i]) < 3e-16);
        }
    }
}

}  // namespace
}  // namespace pathwarp::testing
