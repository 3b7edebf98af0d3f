#include "bench/parametric_families.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "examples/chicago/scene.hpp"

namespace pathwarp::bench {
namespace {

using chicago::Vector;

double signed_uniform(Random& random) { return 2 * random.uniform() - 1; }

PlantedInstance draw_scene(Random& random) {
    auto uniform = [&] { return signed_uniform(random); };
    const chicago::Scene scene = chicago::plant_scene(uniform);
    PlantedInstance instance;
    for (const auto& view : scene.parameters)
        instance.parameters.insert(instance.parameters.end(), std::begin(view), std::end(view));
    for (const Vector<double>& r : std::span(scene.rotations).subspan(1))
        instance.planted.insert(instance.planted.end(), {r.x, r.y, r.z});
    return instance;
}

std::vector<double> typical_of_scene() {
    std::vector<double> typical(chicago::kParameters);
    for (int k = 0; k < chicago::kParameters; ++k) typical[k] = chicago::typical_magnitude(k);
    return typical;
}

System chicago_with_translations() {
    System system;
    for (const std::string& name : chicago::equations().parameters()) system.parameter(name);
    const auto vector = [&](char letter, int view) {
        const auto part = [&](char axis) { return system.unknown(fmt::format("{}{}{}", letter, view, axis)); };
        return Vector<Expr>{part('x'), part('y'), part('z')};
    };
    const std::array rotations{vector('r', 2), vector('r', 3)};
    const auto seen = [&](char letter, int k, int view) {
        return system.parameter(fmt::format("{}{}{}", letter, k, view));
    };
    const auto sought = [&](char letter, int k, int view) {
        return system.unknown(fmt::format("{}{}{}", letter, k, view));
    };
    const auto ray = [&](int k, int view) { return Vector<Expr>{seen('x', k, view), seen('y', k, view), 1}; };
    const auto point = [&](int k, int view) {
        return k == 1 && view == 1 ? ray(k, view) : sought('a', k, view) * ray(k, view);
    };
    const auto direction = [&](int k, int view) {
        const Vector<Expr> in_image{seen('u', k, view), seen('w', k, view), 0};
        return sought('e', k, view) * ray(k, view) + (view == 1 ? in_image : sought('m', k, view) * in_image);
    };
    const auto require_zero = [&](const Vector<Expr>& gap) {
        for (const Expr& part : {gap.x, gap.y, gap.z}) system.add_equation(part);
    };
    for (const int view : {2, 3}) {
        const Vector<Expr>& r = rotations.at(view - 2);
        for (int k = 1; k <= chicago::kPoints; ++k)
            require_zero(point(k, view) - rotate_and_stretch(r, point(k, 1)) - vector('t', view));
        for (int k = 1; k <= chicago::kLines; ++k)
            require_zero(direction(k, view) - rotate_and_stretch(r, direction(k, 1)));
    }
    return system;
}

/// The coefficients of x^2, x y, y^2, x, y and 1.
template <class Number>
struct Conic {
    Number at(const Number& x, const Number& y) const {
        return (c[0] * x + c[1] * y + c[3]) * x + (c[2] * y + c[4]) * y + c[5];
    }
    Number slope_in_x(const Number& x, const Number& y) const { return 2 * c[0] * x + c[1] * y + c[3]; }
    Number slope_in_y(const Number& x, const Number& y) const { return c[1] * x + 2 * c[2] * y + c[4]; }

    std::array<Number, 6> c;
};

constexpr int kConics = 5;

/// Plants an ellipse, and adds to it multiples of its tangents times random lines.
PlantedInstance draw_conics(Random& random) {
    const double a = 1.5 + signed_uniform(random) / 2;
    const double b = 1 + signed_uniform(random) / 2;
    PlantedInstance instance{.parameters = {}, .planted = {-1 / (a * a), 0, -1 / (b * b), 0, 0}};
    for (int k = 0; k < kConics; ++k) {
        const std::complex<double> turn = random.unit();
        const double p = turn.real() / a;
        const double q = turn.imag() / b;
        // The conic is (p x + q y - 1)(u x + v y + w) + (d x + e y - f)^2, where both the first and the last line
        // pass through the point of contact.
        const double u = signed_uniform(random);
        const double v = signed_uniform(random);
        const double w = signed_uniform(random);
        const double d = signed_uniform(random);
        const double e = signed_uniform(random);
        const double f = d * a * turn.real() + e * b * turn.imag();
        instance.parameters.insert(instance.parameters.end(),
                                   {p * u + d * d, p * v + q * u + 2 * d * e, q * v + e * e, p * w - u - 2 * d * f,
                                    q * w - v - 2 * e * f, f * f - w});
    }
    return instance;
}

}  // namespace

bool PlantedInstance::is_found_in(const Instance& solved) const {
    const auto is_near = [](double wanted, std::complex<double> found) { return std::abs(found - wanted) < 1e-6; };
    return std::ranges::any_of(solved.solutions, [&](const Solution& root) {
        return root.certified && root.real && std::equal(planted.begin(), planted.end(), root.point.begin(), is_near);
    });
}

ParametricFamily chicago14() { return {"chicago14", chicago::equations(), 328, typical_of_scene(), draw_scene}; }

ParametricFamily chicago30() { return {"chicago30", chicago_with_translations(), 376, typical_of_scene(), draw_scene}; }

ParametricFamily steiner() {
    System system;
    Conic<Expr> sought{{0, 0, 0, 0, 0, 1}};
    for (int j = 0; j < 5; ++j) sought.c.at(j) = system.unknown(fmt::format("a{}", j + 1));
    for (int k = 1; k <= kConics; ++k) {
        Conic<Expr> given;
        for (int j = 0; j < 6; ++j) given.c.at(j) = system.parameter(fmt::format("c{}{}", k, j + 1));
        const Expr x = system.unknown(fmt::format("x{}", k));
        const Expr y = system.unknown(fmt::format("y{}", k));
        system.add_equation(sought.at(x, y));
        system.add_equation(given.at(x, y));
        system.add_equation(sought.slope_in_x(x, y) * given.slope_in_y(x, y) -
                            sought.slope_in_y(x, y) * given.slope_in_x(x, y));
    }
    return {"steiner", system, 3264, {}, draw_conics};
}

}  // namespace pathwarp::bench
