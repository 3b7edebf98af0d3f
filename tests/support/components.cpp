#include "tests/support/components.hpp"

#include <fmt/ranges.h>

#include "api/operations.hpp"
#include "io/system_reader.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {

Kinds kinds_of(const Solutions& found) {
    Kinds kinds;
    for (const Component& next : found.components) kinds.push_back({next.dimension, next.degree, next.multiplicity});
    return kinds;
}

Solutions components_of(const std::string& text, std::uint64_t seed, bool may_count) {
    Options options = backend().seeded(seed);
    options.components = true;
    Platform platform = backend().platform;
    platform.counts_roots = may_count;
    return solve(read_system(text, "test", {}, true), options, platform);
}

void check_components(const Solutions& found, const Kinds& expected, std::size_t roots) {
    CHECK(fmt::format("{}", kinds_of(found)) == fmt::format("{}", expected));
    CHECK(fmt::format("{}", found.report.doubts) == "[]");
    CHECK(found.solutions.size() == roots);
    CHECK(found.dimension == (!expected.empty() ? expected.front()[0] : roots > 0 ? 0 : -1));
    CHECK((found.report.paths.non_isolated > 0) == !expected.empty());
    CHECK(std::ranges::all_of(found.components, &Component::confirmed));
}

}  // namespace pathwarp::testing
