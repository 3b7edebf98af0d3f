#include "coverage/mixture.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "algebra/limits.hpp"
#include "algebra/parser.hpp"
#include "coverage/quadrature.hpp"

namespace pathwarp {
namespace {

using Shape = Component::Shape;

constexpr std::array<std::string_view, 3> kShapeNames{"normal", "laplace", "exponential"};
constexpr const char* kForms = "normal(mean, sd), laplace(mean, scale) and exponential(rate)";

/// Minus the logarithm of a shape at the standardised distance z >= 0, against its peak.
double decay(Shape shape, double z) { return shape == Shape::normal ? z * z / 2 : z; }
double distance_of_decay(Shape shape, double decay) { return shape == Shape::normal ? std::sqrt(2 * decay) : decay; }

/// The standardised distance from the peak to the nearest point of the domain; infinite if it has no mass there.
double distance_to(const Component& component, const Domain& domain) {
    if (domain.high && *domain.high <= component.location) {
        return component.shape == Shape::exponential
                   ? HUGE_VAL
                   : nearest_double((component.location - *domain.high) / component.scale);
    }
    return domain.low && *domain.low > component.location
               ? nearest_double((*domain.low - component.location) / component.scale)
               : 0;
}

/// Past this decay a double underflows.
constexpr double kNoMass = 600;

class MixtureDensity : public Density {
public:
    struct Part {
        Shape shape;
        double location;
        double scale;
        double peak;
        double reach;  // standardised; further out it is taken as zero
    };

    explicit MixtureDensity(std::vector<Part> parts) : parts_(std::move(parts)) {}

    double value(double x) const override {
        double sum = 0;
        for (const Part& part : parts_) {
            if (x >= part.location || part.shape != Shape::exponential) {
                sum += part.peak * std::exp(-decay(part.shape, std::abs(x - part.location) / part.scale));
            }
        }
        return sum;
    }

    void moments(double centre, double low, double high, std::span<double> moments) const override {
        std::fill(moments.begin(), moments.end(), 0);
        std::array<double, 2 * limits::kCostDegree + 1> mirrored{};
        for (const Part& part : parts_) {
            add_right_half(part, part.location, centre, low, high, moments);
            if (part.shape != Shape::exponential) {
                add_right_half(part, -part.location, -centre, -high, -low, std::span(mirrored).first(moments.size()));
            }
        }
        for (std::size_t k = 0; k < moments.size(); ++k) moments[k] += k % 2 == 0 ? mirrored.at(k) : -mirrored.at(k);
    }

    std::vector<std::pair<double, double>> gaps() const override {
        std::vector<std::pair<double, double>> supports;
        for (const Part& part : parts_) {
            const double reach = part.reach * part.scale;
            supports.emplace_back(part.location - (part.shape == Shape::exponential ? 0 : reach),
                                  part.location + reach);
        }
        std::sort(supports.begin(), supports.end());
        std::vector<std::pair<double, double>> found;
        double covered = supports.front().second;
        for (const auto& [low, high] : supports) {
            if (low > covered) found.emplace_back(covered, low);
            covered = std::max(covered, high);
        }
        return found;
    }

    /// Most of the rounding is that of the exponential's argument. A location's rounding shifts its whole part.
    Accuracy accuracy(double /*width*/) const override {
        Accuracy accuracy;
        for (const Part& part : parts_) {
            const double slope = part.shape == Shape::normal ? part.reach : 1;
            accuracy.relative = std::max(accuracy.relative, 0x1p-52 * (40 + 3 * decay(part.shape, part.reach)));
            accuracy.of_model =
                std::max(accuracy.of_model, 0x1p-51 * slope * (part.reach + std::abs(part.location) / part.scale));
        }
        return accuracy;
    }

private:
    /// In steps over which the density changes by a factor e at most, which these orders integrate to rounding.
    static void add_right_half(const Part& part, double location, double centre, double low, double high,
                               std::span<double> moments) {
        high = std::min(high, location + part.reach * part.scale);
        for (low = std::max(low, location); low < high;) {
            const double z = (low - location) / part.scale;
            const double longest = part.scale / (part.shape == Shape::normal ? 2 + z : 1);
            const double end = std::min(high, std::max(low + longest, std::nextafter(low, HUGE_VAL)));
            const double share = (end - low) / longest;
            const int nodes = static_cast<int>(moments.size()) / 2 + (share < 2e-3 ? 3 : share < 0.1 ? 5 : 9);
            const auto density = [&](double y) { return part.peak * std::exp(-decay(part.shape, z + y / part.scale)); };
            add_moments(nodes, low - centre, end - low, density, moments);
            low = end;
        }
    }

    std::vector<Part> parts_;
};

Component read_component(Shape shape, const Token& name, Lexer& lexer, ExpansionBudget& budget) {
    const NameResolver no_names = [&](const Token& used) -> Formula {
        lexer.fail(used.offset, "a number is needed here");
    };
    std::vector<Rational> arguments;
    if (!lexer.accept('(')) lexer.fail_expecting("'('");
    do {
        arguments.push_back(parse_formula(lexer, no_names, budget).expanded.coefficient({}).re);
    } while (lexer.accept(','));
    if (!lexer.accept(')')) lexer.fail_expecting("',' or ')'");
    if (arguments.size() != (shape == Shape::exponential ? 1 : 2))
        lexer.fail(name.offset, fmt::format("the forms are {}", kForms));
    if (arguments.back() <= 0)
        lexer.fail(name.offset, fmt::format("the last argument of {} must be positive", name.text));
    if (shape == Shape::exponential) return {shape, 0, 1 / arguments[0], 0};
    return {shape, arguments[0], arguments[1], 0};
}

}  // namespace

bool is_mixture(const std::string& text) {
    return std::any_of(kShapeNames.begin(), kShapeNames.end(),
                       [&](std::string_view name) { return text.find(name) != std::string::npos; });
}

/// Each component is read as a variable of its own, so the weights are the coefficients of a linear form.
std::vector<Component> parse_mixture(const std::string& text) {
    Lexer lexer(text, "density");
    ExpansionBudget budget;
    std::vector<Component> components;
    const NameResolver resolve = [&](const Token& name) -> Formula {
        const auto* found = std::find(kShapeNames.begin(), kShapeNames.end(), name.text);
        if (found == kShapeNames.end())
            lexer.fail(name.offset, fmt::format("a mixture may only be a weighted sum of {}", kForms));
        if (components.size() >= limits::kComponents) {
            lexer.fail(name.offset, fmt::format("there are more components than the limit of {}", limits::kComponents));
        }
        components.push_back(read_component(static_cast<Shape>(found - kShapeNames.begin()), name, lexer, budget));
        return Polynomial::variable(static_cast<int>(components.size()) - 1);
    };
    const Polynomial sum = parse_formula(lexer, resolve, budget).expanded;
    if (lexer.peek().kind != Token::Kind::end) lexer.fail_expecting("an operator");
    for (const auto& [monomial, weight] : sum.terms()) {
        if (degree(monomial) != 1) throw InputError(fmt::format("a mixture may only be a weighted sum of {}", kForms));
        if (weight.re < 0)
            throw InputError(fmt::format("component {} of the density has a negative weight", monomial.size()));
        components[monomial.size() - 1].weight = weight.re;
    }
    std::erase_if(components, [](const Component& component) { return component.weight == 0; });
    if (components.empty()) throw InputError("the density is zero everywhere, so every placement costs the same");
    return components;
}

Interval effective_support(const std::vector<Component>& components, const Domain& domain, int vehicles,
                           int cost_degree) {
    // A tail's loss grows like a power, and the optimal cost falls like a power of the number of vehicles.
    const double tail = 36 + 2 * cost_degree * (3 + std::log(vehicles));
    std::optional<Interval> support;
    for (const Component& component : components) {
        const double nearest = decay(component.shape, distance_to(component, domain));
        if (nearest > kNoMass) continue;
        const Rational reach =
            component.scale * Rational(std::ceil(16 * distance_of_decay(component.shape, nearest + tail)) / 16);
        const Interval own{component.shape == Shape::exponential ? component.location : component.location - reach,
                           component.location + reach};
        support = support ? Interval{std::min(support->low, own.low), std::max(support->high, own.high)} : own;
    }
    if (!support) throw InputError("the density has no mass on the interval, or too little for a double");
    return {std::max(support->low, domain.low.value_or(support->low)),
            std::min(support->high, domain.high.value_or(support->high))};
}

ScaledDensity scale_mixture(const std::vector<Component>& components, const Interval& interval) {
    const Rational centre = (interval.low + interval.high) / 2;
    const Rational half_width = (interval.high - interval.low) / 2;
    std::vector<MixtureDensity::Part> parts;
    std::vector<Rational> peaks;
    Rational unit;
    for (const Component& component : components) {
        const double nearest = decay(component.shape, distance_to(component, {interval.low, interval.high}));
        if (nearest > kNoMass) continue;
        const double area = component.shape == Shape::normal    ? std::sqrt(2 * std::numbers::pi)
                            : component.shape == Shape::laplace ? 2
                                                                : 1;
        peaks.emplace_back(component.weight / component.scale / area);
        unit = std::max<Rational>(unit, peaks.back() * std::exp(-nearest));
        const double scale = nearest_double(component.scale / half_width);
        const double location = nearest_double((component.location - centre) / half_width);
        if (scale < 1e-12 || !std::isfinite(scale + location)) {
            throw InputError("a component is too narrow or too wide, against the others or the interval, for a double");
        }
        const double reach =
            std::min(distance_of_decay(component.shape, nearest + 140), (2 + std::abs(location)) / scale);
        parts.push_back({component.shape, location, scale, 0, reach});
    }
    for (std::size_t k = 0; k < parts.size(); ++k) parts[k].peak = nearest_double(peaks[k] / unit);
    return {std::make_shared<MixtureDensity>(std::move(parts)), unit};
}

}  // namespace pathwarp
