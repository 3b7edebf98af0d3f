#include "bench/deficient_families.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "coverage/equations.hpp"
#include "runtime/random.hpp"

namespace pathwarp::bench {
namespace {

Polynomial unknown(int index) { return Polynomial::variable(index); }

/// A decimal with this many places, between 0.5 and 1.5 in magnitude.
Rational decimal(int places, Random& random) {
    const Rational unit = power(Rational(10), -places);
    const double sign = random.uniform() < 0.5 ? -1 : 1;
    return Rational(std::round(sign * (0.5 + random.uniform()) / unit.get_d())) * unit;
}

Polynomial linear_form(int variables, int places, Random& random) {
    Polynomial form = decimal(places, random);
    for (int i = 0; i < variables; ++i) form += decimal(places, random) * unknown(i);
    return form;
}

/// x_i^2 - 2 x_i + x_1 + ... + x_n = n - 1 has a root of high multiplicity at (1, ..., 1).
Family multiple_root(int n, std::size_t roots) {
    Polynomial sum = 1 - n;
    for (int i = 0; i < n; ++i) sum += unknown(i);
    Family family{fmt::format("multiple-root{}", n), {}, roots};
    for (int i = 0; i < n; ++i) family.equations.push_back(unknown(i) * (unknown(i) - 2) + sum);
    return family;
}

/// The harmonic balance of a driven chain of weakly damped Duffing oscillators, with coefficients of three digits.
Family duffing_chain(int modes, std::size_t roots) {
    Random random(1);
    Family family{fmt::format("duffing{}", modes), {}, roots};
    const Rational coupling = decimal(2, random) / 10;
    for (int k = 0; k < modes; ++k) {
        const Polynomial power = unknown(2 * k) * unknown(2 * k) + unknown(2 * k + 1) * unknown(2 * k + 1);
        const Rational offset = decimal(2, random);
        const Polynomial detuning = offset + decimal(2, random) * power;
        const Rational loss = decimal(2, random) / 1000;
        for (const int part : {0, 1}) {
            Polynomial equation =
                detuning * unknown(2 * k + part) + Rational((1 - 2 * part) * loss) * unknown(2 * k + 1 - part);
            for (const int neighbour : {k - 1, k + 1}) {
                if (neighbour >= 0 && neighbour < modes) equation += coupling * unknown(2 * neighbour + part);
            }
            family.equations.push_back(k == 0 && part == 0 ? equation + Rational(1, 100) : equation);
        }
    }
    return family;
}

/// Cubics that share a quadric but for terms of 1e-10.
Family near_surface(int n, std::size_t roots) {
    Random random(2);
    Polynomial quadric = linear_form(n, 1, random);
    for (int i = 0; i < n; ++i) quadric += decimal(1, random) * unknown(i) * unknown(i);
    Family family{fmt::format("near-surface{}", n), {}, roots};
    for (int i = 0; i < n; ++i) {
        const Polynomial product = quadric * linear_form(n, 1, random);
        family.equations.push_back(product + power(Rational(10), -10) * linear_form(n, 1, random));
    }
    return family;
}

/// Combinations of n - 1 quadrics with linear multipliers vanish on a curve, and at isolated points off it.
Family curve_and_points(int n, std::size_t roots) {
    Random random(3);
    std::vector<Polynomial> quadrics;
    for (int i = 0; i + 1 < n; ++i) quadrics.push_back(unknown(i) * unknown(i + 1) + linear_form(n, 3, random));
    Family family{fmt::format("curve-and-points{}", n), std::vector<Polynomial>(n), roots};
    for (Polynomial& equation : family.equations) {
        for (const Polynomial& quadric : quadrics) equation += linear_form(n, 3, random) * quadric;
    }
    return family;
}

/// A platform on six legs of given lengths. The unknowns are a unit quaternion and a translation.
Family platform(std::size_t roots) {
    Random random(4);
    const auto q = [](int a, int b) { return unknown(a) * unknown(b); };
    const std::array<std::array<Polynomial, 3>, 3> rotation{
        {{q(0, 0) + q(1, 1) - q(2, 2) - q(3, 3), 2 * (q(1, 2) - q(0, 3)), 2 * (q(1, 3) + q(0, 2))},
         {2 * (q(1, 2) + q(0, 3)), q(0, 0) - q(1, 1) + q(2, 2) - q(3, 3), 2 * (q(2, 3) - q(0, 1))},
         {2 * (q(1, 3) - q(0, 2)), 2 * (q(2, 3) + q(0, 1)), q(0, 0) - q(1, 1) - q(2, 2) + q(3, 3)}}};
    Family family{"platform", {q(0, 0) + q(1, 1) + q(2, 2) + q(3, 3) - 1, q(4, 4) + q(5, 5) + q(6, 6) - 2}, roots};
    for (int leg = 1; leg < 6; ++leg) {
        const std::array joint{decimal(9, random), decimal(9, random), decimal(9, random)};
        Polynomial equation = decimal(9, random);
        for (int i = 0; i < 3; ++i) {
            const Rational foot = decimal(9, random);
            Polynomial turned;
            for (int j = 0; j < 3; ++j) turned += joint.at(j) * rotation.at(i).at(j);
            equation += turned * (unknown(4 + i) - foot) - foot * unknown(4 + i);
        }
        family.equations.push_back(std::move(equation));
    }
    return family;
}

}  // namespace

std::vector<Family> deficient_families() {
    return {multiple_root(4, 6),  duffing_chain(2, 9),
            multiple_root(7, 65), duffing_chain(3, 27),
            near_surface(4, 9),   curve_and_points(4, 33),
            platform(80),         {"cover-gradient3", gradient_equations(make_model(two_peak_problem(3))), 63}};
}

}  // namespace pathwarp::bench
