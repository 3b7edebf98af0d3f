// The tracker's machine for one path in high precision, along the real axis of s or around a circle.
#pragma once

#include <vector>

#include "endgame/double_double_interpreter.hpp"
#include "endgame/tuning.hpp"
#include "kernels/cpu/wide_lanes.hpp"
#include "kernels/interpreter.hpp"
#include "kernels/path_state.hpp"
#include "kernels/solo_machine.hpp"
#include "slp/program.hpp"

namespace pathwarp {

template <class Number>
class HostStore {
public:
    using Real = Number;
    static constexpr bool kIsInMemory = true;

    HostStore(const Program& program, const ExactPoint& parameters)
        : program_(program), cells_(cells_of_path(layout())) {
        for (int k = 0; k < layout().constant_count; ++k) {
            slot(2 * layout().constants + k) = from_rational<Real>(program.constants[k]);
        }
        for (int k = 0; k < layout().parameter_count; ++k)
            cell(layout().parameters + k) = from_gaussian<Real>(parameters[k]);
    }

    const Layout& layout() const { return program_.layout; }
    Complex<Real>& cell(int k) { return cells_[k]; }
    Complex<Real>& scratch_cell(int k) { return cells_[layout().cell_count + k]; }
    Complex<Real>& difference_cell(int k) { return scratch_cell(2 * layout().size + k); }
    void evaluate_row(int /*row*/) {}
    const int* sparse_table() const { return program_.sparse_table(); }
    void evaluate(bool /*with_drifts*/) {
        if constexpr (std::is_same_v<Real, dd_real>) {
            interpret_double_doubles(program_, reinterpret_cast<dd_real*>(cells_.data()));
        } else {
            run(program_.code);
        }
    }
    /// The code must be the program's own, or a part of it.
    void run(const std::vector<Instruction>& code) {
        interpret(code.data(), static_cast<int>(code.size()), [this](int k) -> Real& { return slot(k); });
    }

private:
    Real& slot(int k) { return k % 2 == 0 ? cells_[k / 2].re : cells_[k / 2].im; }

    const Program& program_;
    std::vector<Complex<Real>> cells_;
};

template <class Real>
class HostMachine : public SoloMachine<HostStore<Real>> {
public:
    using Base = SoloMachine<HostStore<Real>>;
    using Base::Base;
    static constexpr double kPrice =
        std::is_same_v<Real, dd_real>
            ? PrecisionPriceTuning::kDoubleDoubleAlone
            : PrecisionPriceTuning::kBigFloat + PrecisionPriceTuning::kBigFloatBit * kPrecisionBits<Real>;

    /// From now on the tracker's depth is a position on the circle |s| = exp(-depth). Needs a complex-time program.
    void follow_circle(double depth) {
        radius_ = exp(Real(-depth));
        angle_rate_ = atan(Real(1.0)) * (8 / (kSamplesPerTurn * kMilestoneSpacing));
        is_circling_ = true;
    }

    Complex<Real> direction(const Real& position) const {
        return {cos(position * angle_rate_), sin(position * angle_rate_)};
    }

    void set_time(const Real& depth, bool at_end) {
        if (is_circling_) {
            this->time() = direction(depth) * radius_;
        } else {
            this->time().re = at_end ? Real(0.0) : exp(-depth);
        }
    }

    [[gnu::noinline]] void linearize(bool with_tangent) {
        Base::linearize(with_tangent);
        for (int i = 0; i < this->size() && with_tangent && is_circling_; ++i) {
            this->tangent(i) = this->tangent(i) * Complex<Real>{Real(0.0), -angle_rate_};
        }
    }

    void load(const ExactPoint& point) {
        for (int i = 0; i < this->size(); ++i) this->point(i) = from_gaussian<Real>(point[i]);
    }

    ExactPoint exact_point() {
        ExactPoint result;
        for (int i = 0; i < this->size(); ++i) result.push_back(to_gaussian(this->point(i)));
        return result;
    }

    /// Runs Newton's method until rounding stops it, and returns the last relative correction.
    double polish(double enough) {
        for (double previous = HUGE_VAL;;) {
            linearize(false);
            Real sum = 0.0;
            for (int i = 0; i < this->size(); ++i) {
                this->point(i) = this->point(i) - this->correction(i);
                sum = sum + norm(this->correction(i)) / (norm(this->point(i)) + 1.0);
            }
            if (!(sum < Real(1.0))) return HUGE_VAL;
            const double length = to_double(sqrt(sum));
            if (length <= enough || length > previous / RescueTuning::kLeastPolishGain) return length;
            previous = length;
        }
    }

private:
    bool is_circling_ = false;
    Real radius_;
    Real angle_rate_;
};

}  // namespace pathwarp
