#include "bench/families.hpp"
#include "count/congruences.hpp"
#include "count/eliminant_roots.hpp"
#include "count/exact_count.hpp"
#include "count/lifting.hpp"
#include "count/packed_matrix.hpp"
#include "count/root_guesses.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

std::vector<Polynomial> expansions(const std::vector<std::string>& texts) {
    std::vector<Polynomial> equations;
    for (const Formula& equation : formulas(texts)) equations.push_back(equation.expanded);
    return equations;
}

/// The dimension, the isolated roots with multiplicity, and the distinct ones.
using Counts = std::array<long, 3>;

Counts counts_of(const std::vector<Polynomial>& equations, int variables, std::uint64_t seed = 1) {
    ExactCount count({equations, variables}, Random(seed));
    return {count.dimension(HUGE_VAL).value_or(-9), static_cast<long>(count.roots(HUGE_VAL).value_or(-9)),
            static_cast<long>(count.distinct_roots(HUGE_VAL).value_or(-9))};
}

/// Gives each root's multiplicity and point, in the order of the first coordinates.
std::vector<std::pair<int, Point>> lifted(const std::vector<std::string>& texts, int variables,
                                          std::uint64_t seed = 1) {
    const std::vector<Polynomial> equations = expansions(texts);
    Lifting lifting({equations, variables}, Random(seed));
    std::vector<std::pair<int, Point>> roots;
    Budget budget;
    for (const Eliminant<Gaussian>& eliminant : *lifting.advance(HUGE_VAL)) {
        for (const ExactPoint& point : locate_roots(eliminant, 300, budget).value_or(std::vector<ExactPoint>()))
            roots.emplace_back(eliminant.multiplicity, nearest_point(point));
    }
    std::ranges::sort(roots, {},
                      [](const auto& root) { return std::pair(root.second[0].real(), root.second[0].imag()); });
    return roots;
}

TEST_CASE("a field that is drawn has inverses and a square root of -1") {
    Random random(5);
    for (int k = 0; k < 200; ++k) {
        const PrimeField field = PrimeField::draw(random);
        CHECK(field.multiply(field.imaginary_unit(), field.imaginary_unit()) == field.prime() - 1);
        for (const Residue a : {Residue{1}, Residue{2}, field.prime() - 1, field.draw_residue(random)})
            CHECK(field.multiply(a, field.inverse(a)) == 1);
    }
}

TEST_CASE("the vector loops and the portable ones agree with plain arithmetic, at the largest residues too") {
    Random random(3);
    std::vector<PrimeField> fields{PrimeField(2'147'483'629), PrimeField(1'073'741'833)};
    while (fields.size() < RowBlock::kRows) fields.push_back(PrimeField::draw(random));
    const std::vector<std::uint32_t> columns{2, 0};
    for (const bool uses_vectors : {true, false}) {
        RowBlock block(fields, 3, uses_vectors);
        RowBlock::Column expected = {};
        for (int round = 0; round < 100; ++round) {
            RowBlock::Column factors = {};
            for (std::size_t r = 0; r < fields.size(); ++r)
                factors[r] = round < 50 ? fields[r].prime() - 1 : fields[r].draw_residue(random);
            const std::array own{factors, factors};
            const Residues shared{7, 1'073'741'824};
            block.add_each(factors, columns, own.data());
            block.add(factors, {columns, shared.data()});
            for (std::size_t r = 0; r < fields.size(); ++r)
                expected[r] = (expected[r] + std::uint64_t{factors[r]} * (std::uint64_t{factors[r]} + shared[1])) %
                              fields[r].prime();
        }
        CHECK(block.take(0) == expected);
        CHECK(block.take(1) == RowBlock::Column{});

        const Residue minus_one = fields[0].prime() - 1;
        ResidueMatrix matrix(50, Residues(11, minus_one));
        matrix[3][9] = 2;
        Budget budget;
        CHECK(PackedMatrix(matrix, 11, fields[0], uses_vectors).after(Residues(50, minus_one), budget) ==
              Residues{50, 50, 50, 50, 50, 50, 50, 50, 50, 47, 50});
        matrix.pop_back();
        CHECK(PackedMatrix(matrix, 11, fields[0], uses_vectors).after(Residues(49, minus_one), budget) ==
              Residues{49, 49, 49, 49, 49, 49, 49, 49, 49, 46, 49});
    }
}

TEST_CASE("standard families have their known counts for every prime") {
    for (const bench::Family& family :
         {bench::katsura(6), bench::cyclic(6), bench::noon(4), bench::eco(7), bench::reimer(4)}) {
        const long roots = static_cast<long>(family.roots);
        for (std::uint64_t seed = 1; seed <= 3; ++seed)
            CHECK(counts_of(family.equations, static_cast<int>(family.equations.size()), seed) ==
                  Counts{0, roots, roots});
    }
}

TEST_CASE("the count takes systems of every shape") {
    CHECK(counts_of(expansions({"x^2*(x - 1)", "y^3"}), 2) == Counts{0, 9, 2});
    CHECK(counts_of(expansions({"x*y - 1", "x"}), 2) == Counts{-1, 0, 0});
    CHECK(counts_of(expansions({"x^2 - 1", "y^2 - 1", "x*y - 1"}), 2) == Counts{0, 2, 2});
    CHECK(counts_of(expansions({"x*y - z", "0"}), 4) == Counts{3, 0, 0});
    CHECK(counts_of(expansions({"0"}), 1) == Counts{1, 0, 0});
    CHECK(counts_of(expansions({"x^2 + y^2 - 1", "x + i*y - 2"}), 2) == Counts{0, 1, 1});
    CHECK(counts_of(expansions({"x^2 + y^2", "(x + i*y)*(x - 3)"}), 2) == Counts{1, 1, 1});
}

TEST_CASE("isolated roots are counted beside curves, and points that are embedded in them are not") {
    CHECK(counts_of(expansions({"x^2", "x*y"}), 2) == Counts{1, 0, 0});
    CHECK(counts_of(expansions({"x^2*(x - 1)^2", "x*(y - 2)^3"}), 2) == Counts{1, 6, 1});
    CHECK(counts_of(expansions({"x*(x - 1e-40)", "x*(y - 1)"}), 2) == Counts{1, 1, 1});
    CHECK(counts_of(expansions({"z*(x^2 - 2)", "z*(z - 1)*x", "z*(y - x)*(y - 5)"}), 3) == Counts{2, 4, 4});
    CHECK(counts_of(expansions({"x*y*(z - 1)", "y*z*(x - 1)", "x*z*(y - 1)"}), 3) == Counts{1, 1, 1});
}

TEST_CASE("a prime that divides a coefficient or a denominator is passed over") {
    Random random(1);
    const std::uint32_t first = PrimeField::draw(random).prime();
    CHECK(counts_of(expansions({fmt::format("{}*x^2 + x - 1", first)}), 1) == Counts{0, 2, 2});
    CHECK(counts_of(expansions({fmt::format("x^2/{} + x - 1", first)}), 1) == Counts{0, 2, 2});
}

TEST_CASE("a count stops at its budget, whatever the machine, and when it is cancelled") {
    const bench::Family family = bench::katsura(7);
    ExactCount count({family.equations, 8}, Random(1));
    CHECK(!count.roots(1e5));
    CHECK(count.roots(1e9) == 128);
    CHECK(count.roots(0) == 128);
    const std::atomic<bool> cancel = true;
    CHECK(!ExactCount({family.equations, 8}, Random(1), &cancel).dimension(HUGE_VAL));
}

TEST_CASE("fractions are found from their residues, and not before those determine them") {
    const Rational large = power(Rational(3), 200);
    for (const bool are_real : {true, false}) {
        const ExactPoint numbers{
            {large / 7, are_real ? Rational(0) : 1 / large}, 0, Rational(-5, 11), {1 / (large + 2), are_real ? 0 : 3}};
        Congruences congruences(are_real);
        Random random(2);
        Budget budget;
        std::optional<Fractions> found;
        while (!found && congruences.primes() < 200) {
            const PrimeField field = PrimeField::draw(random);
            Residues images;
            for (const Gaussian& number : numbers) images.push_back(field.residue_of(number).value_or(0));
            congruences.add(images, field);
            congruences.add(images, field);
            found = congruences.numbers(budget);
        }
        const Fractions fractions = found.value_or(Fractions{ExactPoint(numbers.size()), 1});
        for (std::size_t k = 0; k < numbers.size(); ++k)
            CHECK(fractions.numerators[k] == numbers[k] * fractions.denominator);
    }
}

TEST_CASE("lifting finds roots of any size and multiplicity") {
    using Roots = std::vector<std::pair<int, Point>>;
    using namespace std::complex_literals;
    CHECK(lifted({"(x - 1e-30)*(x - 1e40)*x", "y*(x + 1) - 2*x - 2"}, 2) ==
          Roots{{1, {0, 2}}, {1, {1e-30, 2}}, {1, {1e40, 2}}});
    CHECK(lifted({"(x - 1)^2*(x - 3)", "(y - x)^2"}, 2) == Roots{{4, {1, 1}}, {2, {3, 3}}});
    CHECK(lifted({"(x - i/3)*(x - 2)^2", "y - i*x^2"}, 2) == Roots{{1, {1.0i / 3.0, -1.0i / 9.0}}, {2, {2, 4.0i}}});
    CHECK(lifted({"(y - x^2)*(x - 1)", "(y - x^2)*(y - 1 - 1e-9)"}, 2) == Roots{{1, {1, 1 + 1e-9}}});
    CHECK(lifted({"x*y - 1", "x"}, 2).empty());
}

TEST_CASE("the first guesses surround the roots' centroid if the roots do") {
    const auto distances = [](const std::string& text, double centre) {
        const Polynomial polynomial = expansions({text}).front();
        Eliminant<Gaussian> eliminant{1, {ExactPoint(polynomial.degree() + 1)}};
        for (const auto& [monomial, coefficient] : polynomial.terms())
            eliminant.polynomials[0][exponent_of(monomial, 0)] = coefficient;
        eliminant.leading = eliminant.polynomials[0].back();
        eliminant.polynomials[0].pop_back();
        ArbMatrix guesses(polynomial.degree(), 1);
        Budget budget;
        guess_roots(eliminant, guesses, budget);
        std::multiset<double> found;
        for (int k = 0; k < polynomial.degree(); ++k) {
            const Gaussian guess{exact_middle(acb_realref(guesses(k))), exact_middle(acb_imagref(guesses(k)))};
            found.insert(std::abs(nearest_complex(guess) - centre));
        }
        return found;
    };
    const std::multiset<double> around = distances("(x + 3)^60 - 2", -3);
    CHECK((*around.begin() > 0.9 && *around.rbegin() < 1.1));
    // One huge root draws the centroid away from all the others.
    const std::multiset<double> apart = distances("(x^59 - 2)*(x - 1e30)", 0);
    CHECK(std::ranges::count_if(apart, [](double distance) { return distance < 1.1; }) == 59);
}

TEST_CASE("lifting begins again after an unlucky first prime, and goes on after its budget") {
    Random random(1);
    const std::uint32_t first = PrimeField::draw(random).prime();
    CHECK(lifted({"x + y - 1", fmt::format("x + (1 + {0})*y - 1 - 3*{0}", first)}, 2) ==
          std::vector<std::pair<int, Point>>{{1, {-2, 3}}});

    const std::vector<Polynomial> equations = expansions({"x^3 + 1e-90*y - 1/7", "y^3 - 1e80*x*y + 1/3"});
    Lifting lifting({equations, 2}, Random(1));
    int calls = 1;
    while (calls < 1000 && lifting.advance(2e5 * calls) == nullptr) ++calls;
    CHECK((calls > 1 && calls < 1000));
    CHECK(lifting.advance(0)->front().degree() == 9);
}

}  // namespace
}  // namespace pathwarp::testing
