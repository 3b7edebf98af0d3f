#include "witness/regular_sets.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <map>

#include "certify/precise_certifier.hpp"
#include "roots/vanishing.hpp"
#include "solve/deflation.hpp"
#include "solve/refinement.hpp"
#include "witness/moving_slice.hpp"

namespace pathwarp {
namespace {

/// A deflation of the equations and the slice at one witness point.
class DeflatedSystem {
public:
    /// Gives nothing if the ranks are such that a hyperplane is left out.
    static std::optional<DeflatedSystem> make(std::vector<Expression> equations, const Slice& slice,
                                              const ExactPoint& point, RankRule rule) {
        const std::size_t own = equations.size();
        for (int j = 0; j < slice.dimension(); ++j) equations.push_back(slice.hyperplane(j).form);
        std::optional<Deflation> deflation = Deflation::at(point, equations, rule);
        if (!deflation) return std::nullopt;
        std::vector<Expression> rows = deflation->equations();
        const auto is_hyperplane = [&](const Expression& row) {
            return std::ranges::count(std::span(equations).subspan(own), row.identity(), &Expression::identity) > 0;
        };
        if (std::erase_if(rows, is_hyperplane) != slice.forms.size()) return std::nullopt;
        return DeflatedSystem(std::move(*deflation), moving_slice_homotopy(rows, slice), slice.offsets);
    }

    const std::shared_ptr<const Homotopy>& homotopy() const { return homotopy_; }

    /// Gives the regular root over the witness point, if there is one. The ranks were guesses, so it must be shown to
    /// satisfy every equation.
    std::optional<Endpoint> lift(const Endpoint& witness, std::span<const VanishingTest> equations, int bits) const {
        std::optional<ExactPoint> guess = deflation_.extended(witness.exact);
        if (!guess) return std::nullopt;
        Endpoint root{.kind = EndKind::regular, .proof = {}, .point = {}, .exact = std::move(*guess)};
        root.proof = PreciseCertifier(target_, parameters_).prove(root.exact, false, bits);
        root.point = nearest_point(root.exact);
        const bool is_over_it = root.proof.holds && may_coincide(witness, root) && all_vanish(equations, root);
        return is_over_it ? std::optional(root) : std::nullopt;
    }

private:
    DeflatedSystem(Deflation deflation, Homotopy homotopy, const ExactPoint& offsets)
        : deflation_(std::move(deflation)),
          homotopy_(std::make_shared<Homotopy>(std::move(homotopy))),
          target_(compile_target(*homotopy_)),
          parameters_(slice_parameters({offsets}, {offsets})) {}

    Deflation deflation_;
    std::shared_ptr<const Homotopy> homotopy_;
    Program target_;
    ExactPoint parameters_;
};

std::vector<Formula> distinct_factors(std::span<const FactoredSystem::Factors> equations) {
    std::vector<Formula> all;
    for (const FactoredSystem::Factors& factors : equations) {
        for (const EquationFactor& factor : factors) {
            const auto is_same = [&](const Formula& known) {
                return ratio_of(factor.formula.expanded, known.expanded).has_value();
            };
            if (std::ranges::none_of(all, is_same)) all.push_back(factor.formula);
        }
    }
    return all;
}

std::shared_ptr<const Homotopy> homotopy_of_rows(std::span<const Formula> rows, const Slice& slice) {
    std::vector<Expression> forms;
    std::ranges::transform(rows, std::back_inserter(forms), &Formula::form);
    return std::make_shared<Homotopy>(moving_slice_homotopy(forms, slice));
}

class Deflator {
public:
    Deflator(SlicedSystem& system, const Context& context)
        : system_(system),
          caution_(system.caution()),
          context_(context),
          factors_(distinct_factors(system.factors())),
          equations_(system.equations()),
          tests_(equations_.begin(), equations_.end()) {}

    /// Splits points of one multiplicity. Those that no deflation makes regular come last, without a homotopy.
    void split(WitnessSet all, std::vector<WitnessSet>& sets) const {
        std::vector<Endpoint> waiting = std::exchange(all.points, {});
        std::vector<Part> parts;
        take_parts(waiting, all.slice, parts);
        if (!waiting.empty()) {
            sharpen(waiting, all);
            // A component must stay in one part, so the deflations that it may have go first.
            for (Part& part : parts) take_lifted(waiting, part);
            take_parts(waiting, all.slice, parts);
        }
        for (Part& part : parts) {
            WitnessSet& set = sets.emplace_back(all);
            set.homotopy = part.system.homotopy();
            set.points = std::move(part.points);
        }
        if (!waiting.empty()) sets.emplace_back(std::move(all)).points = std::move(waiting);
    }

private:
    struct Part {
        DeflatedSystem system;
        std::vector<Endpoint> points = {};
    };

    /// Small pivots show only at more accurate points, which the lifting can give.
    void sharpen(std::vector<Endpoint>& points, const WitnessSet& set) const {
        const PolynomialSystem sliced = system_.exact_system(set.slice.dimension());
        RootRefiner refiner(sliced, system_.exponents(), context_);
        constexpr int kBits = Caution::kMostSingularBits;
        for (Endpoint& point : points) {
            if (context_.is_cancelled()) return;
            std::optional<ExactPoint> refined = refiner.refine({point, set.multiplicity}, kBits);
            if (!refined) continue;
            point.exact = std::move(*refined);
            point.proof.radius = singular_radius(kBits);
        }
    }

    /// Leaves the points that no deflation makes regular.
    void take_parts(std::vector<Endpoint>& waiting, const Slice& slice, std::vector<Part>& parts) const {
        std::vector<Endpoint> left;
        while (!waiting.empty() && !context_.is_cancelled()) {
            if (std::optional<DeflatedSystem> deflated = deflate_at(waiting.back(), slice)) {
                take_lifted(waiting, parts.emplace_back(Part{std::move(*deflated)}));
            } else {
                left.push_back(std::move(waiting.back()));
                waiting.pop_back();
            }
        }
        waiting = std::move(left);
    }

    std::optional<Endpoint> lift(const DeflatedSystem& deflated, const Endpoint& point) const {
        const int bits = std::max(caution_.coincidence_bits(point.exact), accurate_bits(point));
        return deflated.lift(point, tests_, std::max(caution_.proof_bits(), PreciseCertifier::precision_for(bits)));
    }

    /// The factors that vanish have the same component, and often no multiplicity on it.
    std::optional<DeflatedSystem> deflate_at(const Endpoint& point, const Slice& slice) const {
        std::vector<Expression> vanishing;
        for (const Formula& factor : factors_) {
            if (VanishingTest(factor.expanded).vanishes(point)) vanishing.push_back(factor.form);
        }
        for (const RankRule& rule : kRankRules) {
            if (rule.bits > std::max(accurate_bits(point), kDoubleBits) || context_.is_cancelled()) continue;
            std::optional<DeflatedSystem> deflated = DeflatedSystem::make(vanishing, slice, point.exact, rule);
            if (deflated && lift(*deflated, point)) return deflated;
        }
        return std::nullopt;
    }

    void take_lifted(std::vector<Endpoint>& waiting, Part& part) const {
        std::vector<std::optional<Endpoint>> roots(waiting.size());
        tbb::parallel_for(std::size_t{0}, waiting.size(), [&](std::size_t k) {
            if (!context_.is_cancelled()) roots[k] = lift(part.system, waiting[k]);
        });
        std::vector<Endpoint> left;
        for (std::size_t k = 0; k < roots.size(); ++k)
            (roots[k] ? part.points : left).push_back(std::move(roots[k]).value_or(std::move(waiting[k])));
        waiting = std::move(left);
    }

    const SlicedSystem& system_;
    Caution caution_;
    const Context& context_;
    std::vector<Formula> factors_;
    std::vector<Polynomial> equations_;
    std::vector<VanishingTest> tests_;
};

}  // namespace

std::vector<WitnessSet> make_regular_sets(SlicedSystem& system, WitnessPoints found, const Context& context) {
    std::map<int, std::vector<Endpoint>> by_multiplicity;
    for (Root& root : found.points) by_multiplicity[root.multiplicity].push_back(with_exact_point(std::move(root.end)));
    std::vector<WitnessSet> sets;
    std::optional<Deflator> deflator;
    for (auto& [multiplicity, points] : by_multiplicity) {
        WitnessSet set{system.slice(found.dimension), multiplicity, std::move(points), nullptr,
                       system.caution().degree};
        if (multiplicity > 1) {
            (deflator ? *deflator : deflator.emplace(system, context)).split(std::move(set), sets);
            continue;
        }
        set.homotopy = homotopy_of_rows(found.rows, set.slice);
        sets.push_back(std::move(set));
    }
    return sets;
}

void drop_other_factors(SlicedSystem& system, WitnessSet& component, Random& random) {
    const auto is_reducible = [](const FactoredSystem::Factors& factors) { return factors.size() > 1; };
    if (component.multiplicity > 1 || std::ranges::none_of(system.factors(), is_reducible)) return;
    std::vector<Formula> divisors;
    for (const FactoredSystem::Factors& factors : system.factors()) {
        Polynomial product = 1;
        std::vector<Expression> forms;
        for (const EquationFactor& factor : factors) {
            const VanishingTest test(factor.formula.expanded);
            const auto is_root = [&](const Endpoint& point) { return test.vanishes(point); };
            if (is_reducible(factors) && std::ranges::none_of(component.points, is_root)) continue;
            product = product * factor.formula.expanded;
            forms.push_back(factor.formula.form);
        }
        if (forms.empty()) return;
        divisors.push_back(normalized({std::move(product), Expression::product(std::move(forms))}));
    }
    component.homotopy =
        homotopy_of_rows(system.draw_rows(divisors, component.slice.dimension(), random), component.slice);
}

}  // namespace pathwarp
