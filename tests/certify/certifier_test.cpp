#include <fmt/format.h>

#include "certify/fast_certifier.hpp"
#include "certify/precise_certifier.hpp"
#include "tests/support/property.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

Program target(const std::vector<std::string>& equations) {
    Homotopy homotopy(static_cast<int>(equations.size()));
    for (std::size_t i = 0; i < equations.size(); ++i) homotopy.equations[i] = formula(equations[i]).form;
    return compile_target(homotopy);
}

Proof prove_fast(const Program& program, Point& point, bool is_real = true) {
    Candidate candidate{cells_of(point), nullptr, nullptr, is_real, {}};
    FastCertifier(program, backend().platform.instruction_set).prove({&candidate, 1});
    return candidate.proof;
}

Proof prove_precisely(const Program& program, const Point& point, bool is_real = true) {
    ExactPoint exact = exact_point(point);
    return PreciseCertifier(program, {}).prove(exact, is_real, 192);
}

TEST_SUITE("backend") {
    TEST_CASE("the radius of a hardware proof holds the exact root") {
        check_property(40, [] {
            const Rational a = Rational(pick(1, 900)) / 7;
            const Rational b = Rational(pick(-900, 900)) / 1'100;
            const Program program = target({fmt::format("x^2 - ({})", Rational(a * a).get_str()),
                                            fmt::format("x*y - ({})", Rational(a * b).get_str())});
            Point point{{nearest_double(a) * (1 + 1e-9), 1e-10}, nearest_double(b)};
            const Proof proof = prove_fast(program, point);
            RC_ASSERT(proof.holds && proof.reality == Reality::real && proof.radius < 1e-15);
            RC_ASSERT(point[0].imag() == 0 && point[1].imag() == 0);
            RC_ASSERT(abs(Rational(point[0].real()) - a) <= proof.radius * (1 + a));
            RC_ASSERT(abs(Rational(point[1].real()) - b) <= proof.radius * (1 + abs(b)));
        });
    }

    TEST_CASE("the radius of a rough proof holds the exact root, however its terms cancel or underflow") {
        int proved = 0;
        check_property(300, [&] {
            // The roots are (a, b) and (a + gap, b'). The last term cancels at both.
            const Rational a = Rational(pick(-900, 900)) / 70;
            const Rational b = Rational(pick(-900, 900)) / 1'100;
            const Rational other = a + Rational(std::pow(0.5, pick(0, 30)));
            const Program program =
                target({fmt::format("1e-{}*(x^2 - ({})*x + ({}))", pick(0, 1) * pick(0, 330),
                                    Rational(a + other).get_str(), Rational(a * other).get_str()),
                        fmt::format("y - ({0}) + 1e{2}*(x^5 - ({1})^5)", b.get_str(), a.get_str(), pick(-12, 3))});
            const bool of_floats = pick(0, 1) == 1;
            const double miss = pick(-9, 9) * std::pow(0.5, pick(0, 16) + (of_floats ? 20 : 33));
            Point point{{nearest_double(a) * (1 + miss), miss}, nearest_double(b) - miss};
            Candidate candidate{cells_of(point), nullptr, nullptr, true, {}};
            FastCertifier(program, backend().platform.instruction_set).screen({&candidate, 1}, of_floats);
            if (!candidate.proof.holds) return;
            ++proved;
            for (const auto& [x, exact] : {std::pair(point[0], a), std::pair(point[1], b)})
                RC_ASSERT(std::abs(nearest_complex(Gaussian(x) + -Gaussian(exact))) <=
                          candidate.proof.radius * (1 + std::abs(x)));
        });
        CHECK(proved > 40);
    }

    TEST_CASE("nothing false is proved") {
        const std::vector<std::pair<std::vector<std::string>, Point>> cases{
            {{"x^2 - 2*x + 1"}, {1}},       {{"x^2 - 2*x + 1"}, {1 + 1e-9}},     {{"x^2 - 2"}, {1.4}},
            {{"x - y", "2x - 2y"}, {1, 1}}, {{"x*y - 1", "x"}, {1e-100, 1e100}}, {{"x^2 + 1"}, {1e200}}};
        for (auto next : cases) {
            const Program program = target(next.first);
            CHECK_MESSAGE(!prove_precisely(program, next.second).holds, next.first.front());
            CHECK_MESSAGE(!prove_fast(program, next.second).holds, next.first.front());
            Candidate candidate{cells_of(next.second), nullptr, nullptr, true, {}};
            FastCertifier(program, backend().platform.instruction_set).screen({&candidate, 1}, true);
            CHECK_MESSAGE(!candidate.proof.holds, next.first.front());
        }
    }

    TEST_CASE("a root is proved not to be real, however nearly it is") {
        Point point{3};
        const Proof fast = prove_fast(target({"x - 3 - 1e-14*i"}), point, false);
        CHECK(fast.holds);  // Lanes fill in the reality even where the proof fails.
        CHECK(fast.reality == Reality::not_real);
        CHECK(prove_precisely(target({"x - 3 - 1e-40*i"}), {3}, false).reality == Reality::not_real);
        CHECK(prove_precisely(target({"(x - 3)*(x + i)"}), {3}, false).reality == Reality::real);
    }
}

TEST_CASE("Arb proves what hardware intervals cannot") {
    const Program program = target({"x + y - 2", "x + (1 + 1e-30)*y - 2 - 1e-30"});
    Point point{1, 1};
    CHECK(!prove_fast(program, point).holds);
    const Proof proof = prove_precisely(program, {1, 1});
    CHECK(proof.holds);
    CHECK(proof.reality == Reality::real);
    CHECK(proof.condition > 1e29);
}

}  // namespace
}  // namespace pathwarp::testing
