#include "family/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "count/constant_field.hpp"
#include "count/exact_count.hpp"
#include "family/generic_count.hpp"
#include "family/last_resort.hpp"
#include "family/small_coordinates.hpp"

namespace pathwarp {
namespace {

struct SweepTuning {
    /// Finding out whether an instance has a curve may take this many of the count's operations.
    static constexpr double kCurveCheck = 1e8;
};

class Sweeper {
public:
    Sweeper(const ParameterFamily& family, std::span<const ExactPoint> instances, WantedRoots wanted,
            const JobContext& context)
        : family_(family), generic_(family.generic()), instances_(instances), wanted_(wanted), context_(context) {}

    Outcome<std::vector<Instance>> run() {
        all_.value.reserve(instances_.size());
        if (family_.was_cancelled()) {
            leave_the_rest();
        } else if (generic_.needs_fresh_solves && wanted_ == WantedRoots::isolated) {
            solve_each_afresh();
        } else {
            track_blocks();
        }
        if (generic_.start_system == StartSystem::monodromy && is_tracked_)
            all_.summary.start_system = generic_.start_system;
        if (!all_.summary.start_system) all_.summary.start_system = generic_.start_system;
        if (is_tracked_) doubt_generic_roots();
        return std::move(all_);
    }

private:
    JobContext next_stage() const { return context_.stage(fmt::format("instance {}", all_.value.size() + 1)); }

    void leave_the_rest() {
        while (all_.value.size() < instances_.size()) add({});
    }

    void solve_each_afresh() {
        const double flops =
            family_.scaled().is_square() ? generic_.root_count * family_.make_tracker().path_flops() : 0;
        for (const ExactPoint& values : instances_)
            add(context_.is_cancelled() ? Outcome<Instance>()
                                        : solve_afresh(family_.scaled(), generic_, values, flops, next_stage()));
    }

    void track_blocks() {
        is_tracked_ = true;
        if (!family_.system().constants.empty()) field_.emplace(family_.system().constants);
        LineTracker tracker = family_.make_tracker();
        tracker.expect(static_cast<double>(instances_.size() * generic_.roots.size()));
        for (std::size_t first = 0; first < instances_.size(); first += family_.block_size()) {
            if (context_.is_cancelled()) return leave_the_rest();
            const auto block = instances_.subspan(first, std::min(family_.block_size(), instances_.size() - first));
            const JobContext stage = context_.stage(fmt::format("instances from {}", first + 1));
            for (TrackedInstance& tracked : all_.summary.merge(track_instances(tracker, generic_, block, stage))) {
                const ExactPoint& values = instances_[all_.value.size()];
                // The tracked roots are proved distinct, so an instance that has as many as the generic one has all.
                const bool has_all = tracked.roots.size() >= generic_.roots.size();
                Outcome<Instance> next;
                if (has_all || context_.is_cancelled()) {
                    sharpen_small_coordinates(family_, values, tracked.roots);
                    next.value.solutions =
                        next.summary.merge(solutions_of(std::move(tracked.roots), family_.scaled(), values, context_));
                    next.summary.completeness = generic_.completeness;
                } else {
                    next = finish_short_instance(tracker, family_, values, std::move(tracked), next_stage());
                }
                if (!next.value.retried) {
                    next.value.has_non_isolated = has_curve(values, has_all && !generic_.roots.empty());
                    next.value.regular_only = next.value.regular_only || !generic_.is_all_regular;
                    if (field_ && next.value.has_non_isolated) {
                        next.value.regular_only = true;
                        all_.summary.paths.non_isolated = std::max<std::uint64_t>(all_.summary.paths.non_isolated, 1);
                    }
                }
                add(std::move(next), has_all);
            }
        }
    }

    /// At special values a curve can recede to infinity, or appear where no path ends. The count shows that if it is
    /// quick. Irrational constants may be special in every instance, so the first one is looked at in any case.
    bool has_curve(const ExactPoint& values, bool has_all) {
        const bool is_expected = field_ ? had_curve_ : generic_.is_known_to_have_curve;
        const bool is_first = field_ && !std::exchange(has_looked_for_curve_, true);
        if ((has_all && !is_expected && !is_first) || !is_curve_check_quick_ || !context_.platform().counts_roots ||
            context_.is_cancelled() || (field_ && !field_->is_faithful()))
            return is_expected;
        std::vector<Polynomial> equations;
        for (Formula& equation : family_.scaled().instance(values).equations)
            equations.push_back(std::move(equation.expanded));
        const std::optional<int> dimension =
            ExactCount({equations, family_.system().size(), field_ ? &*field_ : nullptr}, next_stage().random())
                .dimension(SweepTuning::kCurveCheck);
        is_curve_check_quick_ = dimension.has_value();
        had_curve_ = had_curve_ || dimension > 0;
        return dimension ? *dimension > 0 : is_expected;
    }

    void add(Outcome<Instance> next, bool is_finished = false) {
        next.value.complete = (is_finished || !context_.is_cancelled()) && next.summary.doubts.empty();
        next.summary.limit_doubts_to(Doubt::Scope::instance, all_.value.size());
        Instance& instance = all_.value.emplace_back(all_.summary.merge(std::move(next)));
        if (wanted_ == WantedRoots::regular && instance.solutions.size() > generic_.roots.size())
            std::erase_if(instance.solutions, [](const Solution& solution) { return !solution.certified; });
        instance.missing = generic_.root_count;
        for (const Solution& solution : instance.solutions)
            instance.missing = std::max(0, instance.missing - solution.multiplicity);
    }

    /// No instance has more regular roots than the generic one.
    void doubt_generic_roots() {
        std::size_t needed = 0;
        for (const Instance& instance : all_.value)
            needed = std::max<std::size_t>(needed, std::ranges::count_if(instance.solutions, &Solution::certified));
        const std::optional<Doubt> doubt =
            generic_.doubt ? generic_.doubt : doubt_by_count(generic_.roots.size(), needed);
        if (!doubt) return;
        all_.summary.doubts.push_back(*doubt);
        for (Instance& instance : all_.value) instance.complete = instance.complete && instance.retried;
    }

    const ParameterFamily& family_;
    const GenericInstance& generic_;
    std::span<const ExactPoint> instances_;
    WantedRoots wanted_;
    const JobContext& context_;
    bool is_tracked_ = false;
    bool is_curve_check_quick_ = true;
    std::optional<ConstantField> field_;
    bool has_looked_for_curve_ = false;
    bool had_curve_ = false;
    Outcome<std::vector<Instance>> all_;
};

}  // namespace

Outcome<std::vector<Instance>> sweep(const ParameterFamily& family, std::span<const ExactPoint> instances,
                                     WantedRoots wanted, const JobContext& context) {
    const ExactPoint& constants = family.constants();
    if (constants.empty()) return Sweeper(family, instances, wanted, context).run();
    std::vector<ExactPoint> longer(instances.begin(), instances.end());
    for (ExactPoint& values : longer) values.insert(values.end(), constants.begin(), constants.end());
    return Sweeper(family, longer, wanted, context).run();
}

std::vector<double> typical_magnitudes(std::span<const ExactPoint> instances) {
    std::vector<double> typical(instances.empty() ? 0 : instances.front().size(), 1);
    for (std::size_t k = 0; k < typical.size(); ++k) {
        std::vector<double> magnitudes;
        for (const ExactPoint& instance : instances) {
            const double magnitude = std::abs(nearest_complex(instance[k]));
            if (std::isnormal(magnitude)) magnitudes.push_back(magnitude);
        }
        const auto middle = magnitudes.begin() + std::ssize(magnitudes) / 2;
        std::nth_element(magnitudes.begin(), middle, magnitudes.end());
        if (!magnitudes.empty()) typical[k] = *middle;
    }
    return typical;
}

}  // namespace pathwarp
