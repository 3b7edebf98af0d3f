// Brings the roots of an attempt up to the exact count, by the cheapest means that does so.
#pragma once

#include "count/exact_count.hpp"
#include "solve/attempt.hpp"
#include "solve/lifted_roots.hpp"

namespace pathwarp {

/// The primes depend on the equations too, so that no system is unlucky for a seed by design.
Random stream_of_primes(std::span<const Formula> equations, const Context& context);

class CountedSearch {
public:
    using Roots = Outcome<std::vector<Root>>;

    /// The search and the context must outlive this. The stream gives the primes. The lifting never gets more than
    /// `most_lifting` operations at once.
    CountedSearch(const RootSearch& search, const Random& random, double most_lifting, const Context& context);

    /// Tries to count with this many operations, and tells whether the number of roots is known.
    bool count(double operations);
    bool is_counted() const { return counted_roots_.has_value(); }
    /// This may be known even if the number of isolated roots is not.
    std::optional<int> dimension() const { return dimension_; }

    /// Gives the roots of the attempt if they match the count.
    std::optional<Roots> matching(const Attempt& attempt);

    /// Follows open paths, the likeliest first, and lifts the roots in turn with that. Gives nothing if the roots
    /// still do not match the count when no path is left.
    std::optional<Roots> complete(Attempt& attempt);

    /// The last resort. If that fails too, the attempt's own roots are returned with a doubt.
    Roots conclude(const Attempt& attempt);

    /// How many roots of the attempt are beyond doubt, with multiplicity.
    std::size_t sure_roots(const Attempt& attempt);

private:
    std::optional<std::size_t> distinct_roots();
    Isolation isolation(const Attempt& attempt);
    bool agrees_with(const std::vector<Root>& roots);
    bool recount();
    std::optional<Roots> follow_in_lanes(Attempt& attempt, Effort effort);
    std::optional<Roots> lifted(const Attempt& attempt, double operations);
    Summary settled_by_count(const Attempt& attempt, Summary summary, std::size_t lifted_roots) const;

    const RootSearch& search_;
    const Context& context_;
    std::vector<Polynomial> equations_;
    /// These differ only if the coefficients have been rounded. The first is lifted, and the second counted.
    ExactSystem rational_system_;
    ExactSystem system_;
    Random random_;
    std::shared_ptr<ExactCount> count_;
    LiftedRoots lifted_roots_;
    double most_lifting_;
    /// The largest budget that the count has had.
    double allowance_ = 0;
    std::optional<int> dimension_;
    std::optional<std::size_t> counted_roots_;
    bool has_recounted_ = false;
};

}  // namespace pathwarp
