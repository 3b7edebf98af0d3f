#include "family/parameter_family.hpp"

#include <algorithm>

#include "algebra/scaling.hpp"
#include "jobs/track_paths.hpp"
#include "solve/find_roots.hpp"
#include "start/factored_system.hpp"

namespace pathwarp {
namespace {

struct FamilyTuning {
    /// Each part of a generic value has this many bits. More make a special value less likely, and at this length
    /// double-doubles can still confirm the diverging paths.
    static constexpr int kGenericBits = 20;
    /// The generic solve is as cautious as if the system's own numbers were longer by this many bits.
    static constexpr int kSpareHeight = 2;
    /// An equation whose coefficients are within this many bits of 1 is left as it is, since whole ones are cheaper.
    static constexpr int kHarmlessBits = 40;
    /// A block of instances has about this many paths. More keep a device busy for longer, and take more memory.
    static constexpr std::size_t kBlockPaths = std::size_t{1} << 18U;
};

std::vector<Formula> with_values(const std::vector<Formula>& equations, int unknowns, const ExactPoint& values) {
    std::vector<Formula> replacements;
    replacements.reserve(unknowns + values.size());
    for (int i = 0; i < unknowns; ++i) replacements.emplace_back(Polynomial::variable(i), Expression::variable(i));
    for (const Gaussian& value : values) replacements.emplace_back(value, value);
    std::vector<Formula> result;
    result.reserve(equations.size());
    for (const Formula& equation : equations) result.push_back(substitute(equation, replacements));
    return result;
}

Gaussian generic_value(double magnitude, Random& random) {
    constexpr int kBits = FamilyTuning::kGenericBits;
    const std::complex<double> value = random.unit() * (0.75 + random.uniform() / 2) * std::ldexp(1.0, kBits);
    const Rational unit = power(Rational(2), std::ilogb(magnitude) - kBits);
    return {Rational(std::round(value.real())) * unit, Rational(std::round(value.imag())) * unit};
}

bool is_real_point(const ExactPoint& point) {
    return std::all_of(point.begin(), point.end(), [](const Gaussian& value) { return value.is_real(); });
}

/// Whatever went wrong here, the instances that it concerns are solved on their own, and meet it again if it matters.
Summary without_failures(Summary summary) {
    summary.doubts.clear();
    summary.completeness.reset();
    summary.paths.failed = summary.paths.non_isolated = 0;
    return summary;
}

/// Path k leads from generic root k % roots to instance k / roots.
class ParameterHomotopy : public Continuation {
public:
    ParameterHomotopy(const ParameterFamily& family, std::span<const ExactPoint> instances)
        : Continuation(family.system().size()), roots_(family.roots()), instances_(instances) {
        const bool are_real = std::all_of(instances.begin(), instances.end(), is_real_point);
        homotopy = family.homotopy(are_real ? ParameterKind::real : ParameterKind::complex);
        path_count = roots_.size() * instances.size();
        for (const Formula& equation : family.system().equations) is_real_ = is_real_ && equation.expanded.is_real();
    }

    PathLabel start(std::uint64_t path, Numbers point) const override {
        const Point& root = roots_[path % roots_.size()];
        std::copy(root.begin(), root.end(), point.begin());
        return {path / roots_.size(), path / roots_.size()};
    }
    void parameters(std::uint64_t instance, Numbers values) const override {
        std::transform(instances_[instance].begin(), instances_[instance].end(), values.begin(), nearest_complex);
    }
    ExactPoint exact_parameters(std::uint64_t instance) const override { return instances_[instance]; }
    bool is_real(std::uint64_t instance) const override { return is_real_ && is_real_point(instances_[instance]); }

private:
    const std::vector<Point>& roots_;
    std::span<const ExactPoint> instances_;
    bool is_real_ = true;
};

}  // namespace

Outcome<ParameterFamily> ParameterFamily::solve_generic(PolynomialSystem system, std::vector<double> magnitudes,
                                                        const JobContext& context) {
    magnitudes.resize(system.parameters.size(), 1);
    ParameterFamily family(std::move(system), std::move(magnitudes));
    Summary summary = family.find_generic_roots(context);
    return {std::move(family), without_failures(std::move(summary))};
}

Summary ParameterFamily::find_generic_roots(const JobContext& context) {
    // Every later stage depends on the generic values, so they come from the stream of the job itself.
    Random random = context.random();

    for (const double magnitude : magnitudes_) generic_.push_back(generic_value(magnitude, random));
    const std::vector<Formula> unscaled = with_values(system_.equations, system_.size(), generic_);
    exponents_ = balancing_exponents(unscaled, system_.size());
    const auto is_constant = [](const Formula& equation) { return equation.expanded.is_constant(); };
    if (std::ssize(unscaled) != system_.size() || std::any_of(unscaled.begin(), unscaled.end(), is_constant)) return {};

    RootSearch search{.groups = system_.groups};
    for (std::size_t i = 0; i < unscaled.size(); ++i) {
        const Formula& generic = search.equations.emplace_back(rescale(unscaled[i], exponents_));
        const int bits = log2_norm(generic.expanded);
        const Formula equation = rescale(system_.equations[i], exponents_);
        scaled_.push_back(std::abs(bits) <= FamilyTuning::kHarmlessBits ? equation
                                                                        : scaled(equation, power(Rational(2), -bits)));
        degree_ = std::max(degree_, generic.expanded.degree());
    }
    // Random values bring no near-degeneracy, so only the system's own numbers call for caution.
    ExactPoint units;
    for (const double magnitude : magnitudes_) units.emplace_back(power(Rational(2), std::ilogb(magnitude)));
    std::vector<const Polynomial*> own;
    const std::vector<Formula> typical = with_values(scaled_, system_.size(), units);
    own.reserve(typical.size());
    for (const Formula& equation : typical) own.push_back(&equation.expanded);
    search.height = Caution::for_equations(own).height + FamilyTuning::kSpareHeight;

    auto [found, summary] = find_roots(search, context.stage("generic instance"));
    was_cancelled_ = context.is_cancelled();
    if (was_cancelled_) return summary;
    is_trackable_ = summary.doubts.empty() && summary.paths.non_isolated == 0 && summary.dimension <= 0;
    completeness_ = summary.completeness;
    mpz_class count = 0;
    for (const Root& root : found) {
        roots_.push_back(root.end.point);
        count += root.multiplicity;
        is_trackable_ = is_trackable_ && root.is_certified;
    }
    root_count_ = checked_multiplicity(count);
    return summary;
}

Homotopy ParameterFamily::homotopy(ParameterKind kind) const {
    Homotopy homotopy(system_.size());
    std::vector<Expression> values = Expression::variables(system_.size());
    for (const Gaussian& generic : generic_) {
        const Expression own = homotopy.add_parameter(kind);
        values.push_back(own + homotopy.time() * (Expression::datum(generic) - own));
    }
    for (int i = 0; i < system_.size(); ++i) homotopy.equations[i] = scaled_[i].form;
    homotopy.equations = substitute(homotopy.equations, values);
    return homotopy;
}

PolynomialSystem ParameterFamily::at(const ExactPoint& values) const {
    return {system_.variables, {}, with_values(system_.equations, system_.size(), values), system_.groups, {}};
}

Outcome<std::vector<std::vector<Endpoint>>> ParameterFamily::track(std::span<const ExactPoint> instances,
                                                                   const JobContext& context) const {
    std::vector<std::vector<Endpoint>> roots(instances.size());
    if (!is_trackable_ || context.is_cancelled()) return {std::move(roots)};
    auto [ends, summary] = track_paths(ParameterHomotopy(*this, instances), {.caution = {.degree = degree_}}, context);
    for (Endpoint& end : ends) {
        if (end.kind == EndKind::regular) roots[end.target].push_back(std::move(end));
    }
    summary = without_failures(std::move(summary));
    summary.completeness = completeness_;
    return {std::move(roots), std::move(summary)};
}

std::size_t ParameterFamily::block_size() const {
    return std::max<std::size_t>(1, FamilyTuning::kBlockPaths / std::max<std::size_t>(1, roots_.size()));
}

}  // namespace pathwarp
