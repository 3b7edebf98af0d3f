#include "solve/lifted_roots.hpp"

#include <tbb/parallel_for_each.h>

#include <algorithm>

#include "certify/precise_certifier.hpp"
#include "count/eliminant_roots.hpp"
#include "roots/clusters.hpp"

namespace pathwarp {
namespace {

/// While a simple root has no proof, the accuracy doubles, this many times at most.
constexpr int kMostDoublings = 4;
/// Before that it is located to only this many bits, since its proof refines it.
constexpr int kRoughBits = 190;

bool fits_doubles(const Root& root) {
    return std::ranges::all_of(root.end.point, [](std::complex<double> x) { return std::isfinite(std::abs(x)); });
}

Root root_at(ExactPoint point, int multiplicity, int bits) {
    Root root{.end = {}, .multiplicity = multiplicity};
    root.is_real = std::ranges::all_of(point, &Gaussian::is_real);
    root.end.kind = EndKind::singular;
    root.end.proof.radius = singular_radius(std::min(bits, Caution::kMostSingularBits));
    root.end.point = nearest_point(point);
    root.end.exact = std::move(point);
    return root;
}

/// Returns whether every simple root is proved to be regular, and to lie apart from the others.
bool certify(std::vector<Root>& roots, const RootSearch& search, int bits) {
    Homotopy system(static_cast<int>(search.equations.size()));
    std::ranges::transform(search.equations, system.equations.begin(), &Formula::form);
    const Program target = compile_target(system);
    const bool is_real = std::ranges::all_of(search.equations, &Polynomial::is_real, &Formula::expanded);
    tbb::parallel_for_each(roots, [&](Root& root) {
        const PreciseCertifier certifier(target, {});
        Endpoint& end = root.end;
        if (const Proof proof = root.multiplicity == 1 ? certifier.prove(end.exact, is_real, bits) : Proof();
            proof.holds) {
            end.kind = EndKind::regular;
            end.proof = proof;
            end.point = nearest_point(end.exact);
            root.is_real = proof.reality == Reality::real;
            root.is_certified = search.originals.empty();
        }
        end.proof.residual = certifier.residual(exact_point(end.point));
    });
    std::vector<Endpoint> ends;
    for (std::size_t k = 0; k < roots.size(); ++k) ends.emplace_back(roots[k].end).path = k;
    bool are_apart = true;
    for (const Cluster& cluster : gather_clusters(std::move(ends))) {
        if (cluster.size() == 1) continue;
        are_apart = false;
        for (const Endpoint& end : cluster) roots[end.path].is_certified = false;
    }
    return are_apart &&
           std::ranges::all_of(roots, [](const Root& root) { return root.multiplicity > 1 || root.end.proof.holds; });
}

}  // namespace

std::optional<Outcome<std::vector<Root>>> LiftedRoots::find(int bits, double operations) {
    const std::vector<Eliminant<Gaussian>>* eliminants = lifting_.advance(operations);
    if (eliminants == nullptr) return std::nullopt;
    Budget budget(operations, cancel_);
    for (int doublings = 0;; ++doublings, bits *= 2) {
        Outcome<std::vector<Root>> outcome;
        for (const Eliminant<Gaussian>& eliminant : *eliminants) {
            const bool is_rough = doublings == 0 && eliminant.multiplicity == 1;
            std::optional<std::vector<ExactPoint>> points =
                locate_roots(eliminant, is_rough ? kRoughBits : bits, budget);
            if (!points) return std::nullopt;
            for (ExactPoint& point : *points)
                outcome.value.push_back(root_at(std::move(point), eliminant.multiplicity, bits));
        }
        if (std::erase_if(outcome.value, [](const Root& root) { return !fits_doubles(root); }) > 0)
            outcome.summary.doubts.push_back({Doubt::RootOutOfRange{}});
        if (certify(outcome.value, search_, bits) || doublings == kMostDoublings) return outcome;
    }
}

}  // namespace pathwarp
