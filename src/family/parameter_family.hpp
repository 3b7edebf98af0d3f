// A system with parameters, solved once at random complex values. Its other instances need only those roots' paths.
#pragma once

#include "family/generic_instance.hpp"

namespace pathwarp {

/// All that it takes to set a family up again without solving it.
struct StartSolutions {
    std::vector<double> magnitudes;
    std::vector<int> exponents;
    GenericInstance generic;
};

/// Copies share the equations and their program, and threads may use them at once.
class ParameterFamily {
public:
    /// Solves the generic instance. `magnitudes` has one positive number for each parameter, or is empty for ones.
    /// The summary has no doubts, since they show in the instances.
    static Outcome<ParameterFamily> solve_generic(PolynomialSystem system, std::vector<double> magnitudes,
                                                  GenericSearch how, const JobContext& context);
    /// Gives nothing unless the roots are proved to be distinct regular roots of this system. A job that is to verify
    /// its result counts them too.
    static std::optional<ParameterFamily> restore(PolynomialSystem system, StartSolutions start,
                                                  const JobContext& context);

    const ScaledFamily& scaled() const { return *scaled_; }
    const PolynomialSystem& system() const { return scaled_->system(); }
    const GenericInstance& generic() const { return generic_; }
    const std::vector<Point>& roots() const { return generic_.roots; }
    StartSolutions start_solutions() const { return {scaled_->magnitudes(), scaled_->exponents(), generic_}; }
    struct Wider;
    /// This is null, unless the generic roots need more than doubles and those of a wider family do not.
    const Wider* wider() const { return wider_.get(); }
    /// If the generic solve was cancelled, the family has no roots and cannot be tracked.
    bool was_cancelled() const { return was_cancelled_; }

    /// The family must be square, and must outlive the tracker. A tracker serves one thread.
    LineTracker make_tracker() const { return {*scaled_, compiled_}; }
    /// How many instances to track at once.
    std::size_t block_size() const;

private:
    ParameterFamily(ScaledFamily scaled, const JobContext& context);
    static ParameterFamily unsolved(PolynomialSystem system, std::vector<double> magnitudes, const JobContext& context);
    Summary solve(GenericSearch how, const JobContext& context);
    Summary solve_directly(const JobContext& context);
    Outcome<ParameterFamily> solved_at_unit_sizes(const JobContext& context) const;
    Outcome<std::optional<ParameterFamily>> solved_with_free_constants(const JobContext& context) const;

    std::shared_ptr<const ScaledFamily> scaled_;
    std::shared_ptr<const CompiledHomotopy> compiled_;
    GenericInstance generic_;
    std::shared_ptr<const Wider> wider_;
    bool was_cancelled_ = false;
};

/// Its parameters are the family's own, and then one for each of these constants.
struct ParameterFamily::Wider {
    ParameterFamily family;
    ExactPoint constants;
};

}  // namespace pathwarp
