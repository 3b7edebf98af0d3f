#include "tests/differential/singular.hpp"

#include <sstream>

#include "tests/support/command.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

// The prime is 5 modulo 8, so 2^((p - 1) / 4) is a square root of -1.
constexpr const char* kPrime = "536870909";
constexpr const char* kProcedure = R"(LIB "primdec.lib";
proc describe(ideal given) {
    ideal whole = std(given);
    ideal points = whole;
    if (dim(whole) > 0) {
        list parts = minAssGTZ(whole);
        for (int k = 1; k <= size(parts); k++) {
            ideal before = 0;
            while (dim(std(parts[k])) > 0 && size(reduce(points, std(before))) > 0) {
                before = points;
                points = std(quotient(points, parts[k]));
            }
            kill before;
        }
    }
    int roots = vdim(points);
    if (roots > 0) { points = std(radical(points)); }
    dim(whole), roots, vdim(points);
}
)";

std::string modular_text(const Polynomial& polynomial) {
    const mpz_class prime(kPrime);
    const auto residue = [&](const Rational& value) {
        return fmt::format("number({})/number({})", mpz_class(value.get_num() % prime).get_str(),
                           mpz_class(value.get_den() % prime).get_str());
    };
    std::string text = "0";
    for (const auto& [monomial, coefficient] : polynomial.terms()) {
        text += fmt::format("+({}+unit*{})", residue(coefficient.re), residue(coefficient.im));
        for (std::size_t i = 0; i < monomial.size(); ++i) text += fmt::format("*x({})^{}", i + 1, monomial[i]);
    }
    return text;
}

}  // namespace

std::vector<SolutionSet> ask_singular(const std::vector<PolynomialSystem>& systems) {
    std::string script = kProcedure;
    for (const PolynomialSystem& system : systems) {
        script += fmt::format("ring r={0},(x(1..{1})),dp; number unit=number(2)^(({0}-1) div 4); describe(ideal(0",
                              kPrime, system.size());
        for (const Formula& equation : system.equations) script += fmt::format(",{}", modular_text(equation.expanded));
        script += ")); kill r;\n";
    }
    const ScratchFolder folder;
    const ShellResult result = shell("Singular -q --no-rc < " + folder.write("script", script + "quit;\n"));
    INFO(result.out, result.err);
    std::istringstream lines(result.out);
    std::vector<SolutionSet> sets(systems.size());
    for (SolutionSet& set : sets) lines >> set.dimension >> set.roots >> set.distinct_roots;
    REQUIRE(!lines.fail());
    return sets;
}

}  // namespace pathwarp::testing
