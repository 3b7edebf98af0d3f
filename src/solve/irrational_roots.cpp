#include "solve/irrational_roots.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "algebra/scaling.hpp"
#include "certify/fast_certifier.hpp"
#include "certify/precise_certifier.hpp"
#include "count/constant_field.hpp"
#include "roots/clusters.hpp"
#include "solve/nearness.hpp"

namespace pathwarp {
namespace {

/// Gives an end for each root, whose proof is for the enclosures of the constants.
std::vector<Endpoint> prove_with_enclosures(const std::vector<Root*>& roots, const PolynomialSystem& system,
                                            const ExactPoint& values, const std::vector<int>& exponents,
                                            InstructionSet set) {
    const Program target = compile_scaled(system, exponents);
    const bool is_real = has_real_coefficients(system);
    const Point heads = nearest_point(values);
    if (!std::ranges::all_of(heads, [](std::complex<double> x) { return std::isfinite(x.real()); })) return {};
    Point tails;
    append_rounding_errors(tails, values, heads);
    std::vector<Endpoint> ends(roots.size());
    std::vector<Candidate> candidates;
    for (std::size_t k = 0; k < roots.size(); ++k) {
        ends[k] = {.path = k,
                   .kind = EndKind::regular,
                   .proof = {},
                   .point = roots[k]->end.point,
                   .exact = roots[k]->end.exact};
        candidates.push_back({cells_of(ends[k].point), cells_of(heads), cells_of(tails), is_real, {}});
    }
    FastCertifier(target, set).prove(candidates);
    tbb::parallel_for(std::size_t{0}, ends.size(), [&](std::size_t k) {
        Endpoint& end = ends[k];
        end.proof = candidates[k].proof;
        if (end.exact.empty() && is_final(end.proof)) return;
        if (end.exact.empty()) end.exact = exact_point(roots[k]->end.point);
        const int bits = PreciseCertifier::precision_for(std::max(accurate_bits(roots[k]->end), 2 * kDoubleBits));
        end.proof = PreciseCertifier(target, values).prove(end.exact, is_real, bits);
        end.point = nearest_point(end.exact);
    });
    return ends;
}

/// A root that was certified for the rounded system stays so only if it is proved for the true one.
void certify_again(std::vector<Root>& all, const PolynomialSystem& system, const ExactPoint& values,
                   const std::vector<int>& exponents, InstructionSet set) {
    std::vector<Root*> roots;
    for (Root& root : all) {
        if (std::exchange(root.is_certified, false)) roots.push_back(&root);
    }
    if (roots.empty()) return;
    std::vector<Endpoint> ends = prove_with_enclosures(roots, system, values, exponents, set);
    std::erase_if(ends, [](const Endpoint& end) { return !end.proof.holds; });
    for (Cluster& cluster : gather_clusters(std::move(ends))) {
        Endpoint& proved = cluster.front();
        Root& root = *roots[proved.path];
        root.is_certified = cluster.size() == 1 && (!proved.exact.empty() || may_coincide(root.end, proved));
        if (!root.is_certified) continue;
        root.is_real = proved.proof.reality == Reality::real;
        if (proved.exact.empty()) continue;
        // An ill-conditioned root may have moved by more than its radius.
        proved.proof.residual = root.end.proof.residual;
        root.end = std::move(proved);
    }
}

}  // namespace

int height_with_constants(const PolynomialSystem& system, const std::vector<int>& exponents,
                          std::span<const Formula> rounded) {
    std::vector<Formula> scaled;
    for (const Formula& equation : system.equations)
        scaled.emplace_back(rescale(equation.expanded, exponents), Expression());
    return std::max({coefficient_height(scaled), coefficient_span(rounded), height_of_constants(system.constants)});
}

Outcome<std::vector<Root>> find_irrational_roots(const PolynomialSystem& system, const std::vector<int>& exponents,
                                                 RootSearch search, CoefficientRounder& round,
                                                 const JobContext& context) {
    const ExactPoint values = rounded_constants(system.constants);
    std::optional<ConstantField> built;
    const auto field = [&]() -> const ConstantField& { return built ? *built : built.emplace(system.constants); };
    const bool is_square = search.originals.empty();
    if (!search.height) search.height = height_with_constants(system, exponents, search.equations);
    search.irrational = {{}, field};
    std::vector<FactoredSystem::Factors> factors;
    for (const Formula& equation : system.equations) {
        search.irrational->equations.push_back(equation.expanded);
        if (is_square)
            factors.push_back(FactoredSystem::as_factors(search.equations[factors.size()],
                                                         round.factors(equation.expanded, exponents)));
    }
    if (is_square) search.factors.emplace(std::move(factors));
    // Special values can give too many equations more roots than generic ones do.
    search.may_count = search.may_count && (std::ssize(system.equations) <= system.size() || field().is_faithful());

    auto [roots, summary] = find_roots(search, context);
    certify_again(roots, system, values, exponents, context.platform().instruction_set);
    // Only the rounded system may have a simple root that has no proof.
    bool is_known = std::ranges::none_of(
        roots, [&](const Root& root) { return is_square && root.multiplicity == 1 && !root.is_certified; });
    if (summary.completeness == Completeness::numerical) {
        const bool has_known_curve = summary.dimension > 0;
        is_known =
            is_known && (summary.paths.non_isolated == 0 || has_known_curve) &&
            std::ranges::none_of(roots, [&](const Root& root) { return !is_square || is_tracked_multiple(root); });
    }
    const bool is_plain = summary.completeness == Completeness::proved && is_square &&
                          search.factors->subsystem_count() == 1 && !roots.empty();
    if (!is_plain && !field().is_faithful()) {
        // The paths have shown no other curves than generic values have, but that is no proof.
        summary.dimension.reset();
        if (!std::ranges::all_of(roots, &Root::is_certified)) summary.completeness = Completeness::numerical;
        if (std::erase_if(summary.doubts, [](const Doubt& doubt) { return doubt.is<Doubt::CountNotReached>(); }) > 0)
            is_known = false;
    }
    if (!is_known && !context.is_cancelled()) summary.doubts.push_back({Doubt::UnknownRelation{}});
    return {std::move(roots), std::move(summary)};
}

void allow_for_dropped(const std::vector<Polynomial>& dropped, std::span<const Constant> constants, Summary& summary,
                       const Context& context) {
    if (dropped.empty()) return;
    const ConstantField field(constants);
    Random random = context.stage("dropped coefficients").random();
    if (std::ranges::all_of(dropped, [&](const Polynomial& number) { return field.annuls(number, random); })) {
        if (summary.completeness == Completeness::proved) summary.completeness = Completeness::counted;
        return;
    }
    summary.dimension.reset();
    summary.doubts.push_back({Doubt::UnknownRelation{}});
}

}  // namespace pathwarp
