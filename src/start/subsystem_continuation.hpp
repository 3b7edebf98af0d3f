// The base of continuations whose paths lead to the subsystems of a factored system, all in one batch.
#pragma once

#include "start/continuation.hpp"
#include "start/factored_system.hpp"

namespace pathwarp {

/// A path's instance and target are the number of its subsystem. The system must outlive the continuation.
class SubsystemContinuation : public Continuation {
public:
    explicit SubsystemContinuation(const FactoredSystem& system) : Continuation(system.size()), system_(system) {
        for (int i = 0; i < system.size(); ++i) selectors_.emplace_back(homotopy, system[i].size());
    }

    void parameters(std::uint64_t instance, Numbers values) const override {
        const std::vector<int> chosen = system_.choices(instance);
        for (int i = 0; i < system_.size(); ++i) selectors_[i].choose(chosen[i], values);
    }

    bool is_real(std::uint64_t instance) const override { return system_.is_real(instance); }

protected:
    const FactoredSystem& system() const { return system_; }

    /// make(factor), for the factor that the path's subsystem takes from the equation.
    template <class Make>
    Expression for_chosen_factor(int equation, Make make) const {
        std::vector<Expression> options;
        for (const EquationFactor& factor : system_[equation]) options.push_back(make(factor));
        return selectors_[equation].pick(options);
    }

    Expression chosen_factor(int equation) const {
        return for_chosen_factor(equation, [](const EquationFactor& factor) { return factor.formula.form; });
    }

private:
    const FactoredSystem& system_;
    std::vector<Selector> selectors_;
};

}  // namespace pathwarp
