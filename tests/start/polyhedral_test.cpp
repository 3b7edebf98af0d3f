#include "start/polyhedral.hpp"

#include <numbers>
#include <set>

#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

/// Whether the paths start at distinct roots of a_i + b_i x^(row i), of which there are |det rows| = `count`.
bool starts_at_every_root(const std::vector<Monomial>& rows, std::uint64_t count) {
    Subdivision subdivision{{}, {}, {{.edges = {}, .normal = {}, .volume = count}}};
    for (const Monomial& row : rows) {
        subdivision.supports.push_back({Monomial(rows.size()), row});
        subdivision.cells[0].edges.emplace_back(0, 1);
    }
    Random random(1);
    const PolyhedralHomotopy continuation(subdivision, random);
    Point first(rows.size());
    continuation.start(0, first);
    std::set<std::vector<long>> seen;
    for (std::uint64_t path = 0; path < count; ++path) {
        Point point(rows.size());
        continuation.start(path, point);
        std::vector<long> steps;
        for (std::size_t i = 0; i < rows.size(); ++i) {
            std::complex<double> term = continuation.coefficients()[i][1];
            for (std::size_t j = 0; j < rows.size(); ++j) term *= std::pow(point[j], rows[i][j]);
            if (!(std::abs(continuation.coefficients()[i][0] + term) < 1e-9)) return false;
            // In each coordinate, two roots differ by a root of unity of order `count`.
            const long order = static_cast<long>(count);
            steps.push_back((std::lround(std::arg(point[i] / first[i]) / (2 * std::numbers::pi) * order) + order) %
                            order);
        }
        seen.insert(steps);
    }
    return seen.size() == count;
}

TEST_CASE("a cell's paths start at its binomials' roots, even where elimination outgrows 64 bits") {
    CHECK(starts_at_every_root({{3, 1}, {1, 4}}, 11));
    CHECK(starts_at_every_root({{1, 1, 2, 3, 0, 1, 1, 0, 3, 3},
                                {1, 2, 3, 3, 2, 2, 0, 0, 0, 2},
                                {1, 1, 2, 1, 0, 1, 1, 2, 3, 1},
                                {0, 2, 3, 3, 0, 1, 1, 2, 3, 0},
                                {0, 3, 2, 0, 3, 0, 3, 2, 1, 3},
                                {1, 2, 0, 3, 3, 3, 3, 1, 0, 1},
                                {1, 3, 0, 1, 1, 3, 0, 2, 2, 1},
                                {0, 3, 0, 0, 2, 0, 0, 2, 1, 2},
                                {1, 0, 2, 2, 2, 0, 0, 2, 1, 0},
                                {1, 3, 1, 2, 1, 1, 1, 2, 0, 2}},
                               1180));
    CHECK(starts_at_every_root({{2, 0, 2, 0, 3, 2, 1, 0, 3},
                                {0, 1, 2, 3, 1, 0, 1, 0, 1},
                                {3, 3, 0, 3, 2, 1, 1, 0, 2},
                                {3, 2, 2, 2, 0, 3, 0, 0, 1},
                                {0, 3, 0, 3, 3, 2, 0, 2, 3},
                                {2, 2, 3, 2, 1, 2, 1, 3, 2},
                                {3, 3, 0, 2, 2, 3, 2, 1, 3},
                                {2, 0, 1, 2, 1, 3, 2, 3, 2},
                                {3, 1, 3, 2, 3, 2, 0, 3, 3}},
                               849));
}

}  // namespace
}  // namespace pathwarp::testing
