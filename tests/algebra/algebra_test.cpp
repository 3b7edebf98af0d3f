#include <flint/nmod_poly.h>
#include <flint/nmod_poly_factor.h>

#include "algebra/checksum.hpp"
#include "algebra/evaluator.hpp"
#include "algebra/factor.hpp"
#include "algebra/irreducibility.hpp"
#include "algebra/modular.hpp"
#include "algebra/scaling.hpp"
#include "algebra/sign.hpp"
#include "algebra/tuning.hpp"
#include "pathwarp/errors.hpp"
#include "tests/support/property.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

Polynomial read(const std::string& text) { return parse_univariate(text, "x", "density"); }

std::string refusal(const std::string& text) {
    return message_of<InputError>([&] { read(text); });
}

TEST_CASE("formulas are read as people type them") {
    const std::vector<std::pair<std::string, std::string>> pairs{
        {"2x", "2*x"},        {"x(1-x)", "x - x*x"},   {"x**3", "x*x*x"},     {"1e-3", "1/1000"}, {"x/2", "0.5*x"},
        {"x²−x⁴", "x^2-x^4"}, {"-x^2", "0-x*x"},       {"2^3^2", "512"},      {"2^-2", ".25"},    {"1/2x", "x/2"},
        {"8.+1.E+1", "18"},   {"(x+1)(x-1)", "x^2-1"}, {"3·x × 2", "6*x"},    {"x¹⁰", "x^10"},    {"x - -1", "1+x"},
        {"010", "10"},        {"x^2x", "x^3"},         {"1\u00A0+ x", "1+x"}, {"x^0", "1"}};
    for (const auto& pair : pairs) {
        CHECK_MESSAGE(!read(pair.first).is_zero(), pair.first);
        CHECK_MESSAGE(read(pair.first) == read(pair.second), pair.first);
    }
    CHECK(dense_coefficients(read("0.1x^2 - 3")) == std::vector<Rational>{-3, 0, Rational(1, 10)});
}

TEST_CASE("a syntax error points at its column") {
    CHECK(refusal("x^^2") == "density, column 3: expected a number, a name or '(', found '^'\n  x^^2\n    ^");
    check_contains(refusal("x² + y"), "column 6: unknown name 'y'");
    check_contains(refusal("(1+x"), "column 5: expected an operator or ')' before the end");
    check_contains(refusal("1 2"), "column 3: expected an operator");
    check_contains(refusal("1.2.3"), "column 4");
    check_contains(refusal("0,5*x"), "column 2");
    check_contains(refusal("x\n+ $"), "line 2, column 3");
    check_contains(refusal(""), "before the end");
}

TEST_CASE("what is no polynomial is refused") {
    check_contains(refusal("1/x"), "dividing by a variable");
    check_contains(refusal("x^-1"), "dividing by a variable");
    check_contains(refusal("x/(1-1)"), "division by zero");
    check_contains(refusal("x^0.5"), "whole number");
    check_contains(refusal("2^x"), "whole number");
    check_contains(refusal("x/2(3)"), "unclear");
}

TEST_CASE("input past a limit is refused") {
    check_contains(refusal("(1+x)^100000000"), "degree");
    check_contains(refusal("x^600*x^600"), "degree");
    check_contains(refusal("(((9^99)^99)^99)^99"), "bits");
    check_contains(refusal("9^9^9"), "bits");
    check_contains(refusal("1e999999999999"), "digits");
    check_contains(refusal(std::string(5000, '7')), "digits");
    check_contains(refusal(std::string(50'000, '(') + "x"), "nesting");
    std::string tower = "2";
    for (int k = 0; k < 50'000; ++k) tower += "^1";
    check_contains(refusal(tower), "nesting");
    check_contains(message_of<InputError>([] { formula("(1+x+y+z+u+v+w)^40"); }), "products");
}

TEST_CASE("a scaling past the limit is refused, and does not wrap around") {
    // The term's factor is 2^(2^32), whose exponent is 0 in 32 bits.
    check_contains(message_of<InputError>([] { rescale(formula("x^512 - 1"), {1 << 23}); }), "scaling them");
    const auto balance = [](const std::vector<std::string>& texts) {
        const std::vector<Formula> equations = formulas(texts);
        std::vector<int> exponents = balancing_exponents(equations, static_cast<int>(equations.size()));
        for (const Formula& equation : equations) rescale(equation, exponents);
        return exponents;
    };
    check_contains(message_of<InputError>([&] {
                       balance({"x - 1e2400", "y - x^1000", "z^1000 - y^1000"});
                   }),
                   "scaling them");
    CHECK(balance({"x - 2^3000", "y^100 - x^100"}) == std::vector{3000, 3000});
}

TEST_CASE("both forms of a formula, and its Horner form, are one polynomial") {
    const Formula parsed = formula("(x + 2y - i)^3 (z - 1/3) - x*y*z + 7");
    CHECK(parsed.expanded.coefficient({1, 2, 1}) == Gaussian(12));
    CHECK(expand(parsed.form) == parsed.expanded);
    CHECK(expand(horner_form(parsed.expanded)) == parsed.expanded);
}

TEST_CASE("a double stands for its shortest decimal") {
    CHECK(shortest_decimal(0.1) == Rational(1, 10));
    CHECK(shortest_decimal(-2e-6) == Rational(-1, 500'000));
    CHECK(shortest_decimal(1.5e20) == 15 * power(Rational(10), 19));
    CHECK(nearest_double(Rational(1, 10)) == 0.1);
}

TEST_CASE("negativity is decided exactly") {
    CHECK(!find_negative_point(read("(x-1/3)^2"), 0, 1));
    CHECK(!find_negative_point(read("x(1-x)(x-1/2)^4"), 0, 1));
    CHECK(!find_negative_point(read("(x^2-1/2)^2+1e-60"), 0, 1));
    CHECK(find_negative_point(read("-x^2(x-1/2)^2(x-1)^2"), 0, 1));
    check_property(60, [] {
        const Rational root = Rational(pick(1, 96)) / 97;
        const Polynomial dip =
            power(Polynomial::variable(0) - root, 2 * pick(1, 3)) - power(Rational(10), -pick(3, 80));
        const Polynomial density = dip * read("1 + x^2");
        const std::optional<Rational> point = find_negative_point(density, 0, 1);
        RC_ASSERT(point && *point >= 0 && *point <= 1 && value_at(density, *point) < 0);
    });
}

TEST_CASE("factors multiply back to the polynomial") {
    const auto shape = [](const std::string& text) {
        const Polynomial polynomial = formula(text).expanded;
        std::multiset<std::pair<int, int>> found;
        Polynomial product = 1;
        for (const Factor& factor : irreducible_factors(polynomial)) {
            found.emplace(factor.base.degree(), factor.exponent);
            product = product * power(factor.base, factor.exponent);
        }
        CHECK(product * polynomial.terms().begin()->second == polynomial * product.terms().begin()->second);
        return found;
    };
    using Shape = std::multiset<std::pair<int, int>>;
    CHECK(shape("3(x+y)^2 (x^2+y^2-1) z") == Shape{{1, 1}, {1, 2}, {2, 1}});
    CHECK(shape("(x-1)^3 (y^2 + i*x)") == Shape{{1, 3}, {2, 1}});
    CHECK(shape("5").empty());
    // Modulo the quick test's prime, these lose a degree or have no value.
    CHECK(shape("(1021x + 1)(y^2 + x)") == Shape{{1, 1}, {2, 1}});
    CHECK(shape("(x/1021 + 1)(y^2 + x)") == Shape{{1, 1}, {2, 1}});
}

TEST_CASE("the quick test proves common equations irreducible, and never a product") {
    for (const char* text : {"x + 2y", "x*y*z - 1", "x^2 + y^2 - 1/3", "x^6 - y^6 + z^6 - 1/2", "x^40 + y^40 - 1"})
        CHECK_MESSAGE(is_surely_irreducible(formula(text).expanded), text);
    CHECK_FALSE(is_surely_irreducible(formula("(x^40 + y^40 - 1)*(x^30 - y)").expanded));
    check_property(300, [] {
        const auto factor = [] {
            Polynomial sum = power(Polynomial::variable(pick(0, 2)), 7);
            for (int term = pick(0, 4); term > 0; --term)
                sum.add_term(trimmed({pick(0, 2), pick(0, 2), pick(0, 2)}),
                             Rational(Rational(pick(-2000, 2000)) / pick(1, 9)));
            return pick(0, 3) == 0 ? Polynomial::variable(0) + pick(-9, 9) : sum;
        };
        RC_ASSERT(!is_surely_irreducible(factor() * factor()));
    });
}

TEST_CASE("the degrees of the factors on a line are FLINT's") {
    constexpr int kPrime = IrreducibilityTuning::kPrime;
    check_property(300, [] {
        nmod_poly_t product;
        nmod_poly_t factor;
        nmod_poly_init(product, kPrime);
        nmod_poly_init(factor, kPrime);
        nmod_poly_set_coeff_ui(product, 0, pick(1, kPrime - 1));
        for (int left = pick(1, IrreducibilityTuning::kHighestDegree); left > 0;) {
            const int degree = pick(1, left);
            nmod_poly_zero(factor);
            for (int k = 0; k <= degree; ++k) nmod_poly_set_coeff_ui(factor, k, pick(k / degree, kPrime - 1));
            for (int copies = pick(1, left / degree); copies > 0; --copies, left -= degree)
                nmod_poly_mul(product, product, factor);
        }
        const LinePolynomial coefficients(product->coeffs, product->coeffs + product->length);
        std::vector<std::uint32_t> values(IrreducibilityTuning::kHighestDegree + 1);
        for (std::size_t x = 0; x < values.size(); ++x) values[x] = nmod_poly_evaluate_nmod(product, x);
        nmod_poly_factor_t factors;
        nmod_poly_factor_init(factors);
        nmod_poly_factor(factors, product);
        std::vector<int> degrees;
        for (slong k = 0; k < factors->num; ++k)
            degrees.insert(degrees.end(), factors->exp[k], static_cast<int>(nmod_poly_degree(factors->p + k)));
        std::ranges::sort(degrees);
        nmod_poly_factor_clear(factors);
        nmod_poly_clear(factor);
        nmod_poly_clear(product);
        RC_ASSERT(interpolate(values) == coefficients);
        RC_ASSERT(factor_degrees(coefficients) == degrees);
    });
}

TEST_CASE("the checksum is CRC-64/XZ") {
    CHECK(checksum("123456789") == 0x995DC9BBDF1939FA);
    CHECK(checksum("6789", checksum("12345")) == checksum("123456789"));
}

}  // namespace
}  // namespace pathwarp::testing
