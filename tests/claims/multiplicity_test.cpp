// Multiplicities that overflow, and those that rest on a numerical rank.
#include "pathwarp/pathwarp.hpp"
#include "tests/support/command.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

TEST_CASE("a multiplicity is exact up to the limit, and refused past it") {
    const Solutions found = solve("a^1000; b^1000; c^1000; d^2 (d - 1)");
    REQUIRE(found.solutions.size() == 2);
    CHECK(found.solutions[0].multiplicity == 2'000'000'000);
    CHECK(found.solutions[1].multiplicity == 1'000'000'000);
    CHECK(!(found.solutions[0].certified || found.solutions[1].certified));

    const auto refusal = [](const std::string& text) { return message_of<InputError>([&] { solve(text); }); };
    // The first product is 1 modulo 2^32, and the second 0 modulo 2^64.
    check_contains(refusal("a^879; b^833; c^293; d^179; e^17"), "multiplicity 652835028993 is above the limit");
    check_contains(refusal("a^256; b^256; c^256; d^256; e^256; f^256; g^256; h^256"), "above the limit");
    // Here only the sum over two subsystems is too large.
    check_contains(refusal("a^1000; b^1000; c^1000; d^2 (d - a)"), "multiplicity 3000000000 is above the limit");
    check_contains(
        message_of<InputError>([] { ParametricSolver(System::parse("a^1000; b^1000; c^1000; d^2 (d - p)", {"p"})); }),
        "multiplicity 3000000000 is above the limit");
}

TEST_CASE("a curve has no multiplicity that could be refused") {
    const Solutions found = solve("a^1000; b^1000; c^1000; (d - e)^9; (d - e)^8");
    CHECK(found.solutions.empty());
    CHECK(found.report.paths.non_isolated > 0);
}

/// Makes a - 1 equal to 1 / n^8, a tiny number that the short coefficients do not give away.
std::string with_hidden_small_number(const std::string& equations, int n) {
    return fmt::format("{}; a - 1 = (b - 1)^2; b - 1 = (c - 1)^2; c - 1 = (d - 1)^2; {}d = {}", equations, n, n + 1);
}

TEST_CASE("a rank without a clear gap is settled in higher precision") {
    for (const int n : {16, 24, 28}) {
        INFO("n = ", n);
        // With x - 1 = -(y - 1)^2 / (a - 1), the last equation is a multiple of (y - 1)^3.
        const Solutions found =
            solve(with_hidden_small_number("(a - 1)(x - 1) + (y - 1)^2; (x - 1)^2 + (y - 1)^3; (x - 1)(y - 1)", n));
        CHECK(found.report.complete());
        CHECK(found.report.paths.non_isolated == 0);
        REQUIRE(found.solutions.size() == 1);
        CHECK(found.solutions[0].multiplicity == 3);
    }
}

TEST_CASE("an ill-conditioned regular root of too many equations is no curve") {
    for (const int n : {32, 50}) {
        const Solutions found = solve(with_hidden_small_number("(a - 1)(x - 2) + w - 1; w - 1; (w - 1) x", n));
        CHECK(found.report.paths.non_isolated == 0);
        REQUIRE(found.solutions.size() == 1);
        CHECK(found.solutions[0].point[1] == 2.0);
    }
}

TEST_CASE("a root that is proved but too large for a double is a doubt") {
    const ShellResult result = shell("pathwarp cover --all --density '1 + 1e-400x' --interval -1 1 --vehicles 2");
    CHECK(result.status == 3);
    check_contains(result.out, "too large or too small for a double");
}

}  // namespace
}  // namespace pathwarp::testing
