#include "certify/chord_refiner.hpp"

#include <Eigen/LU>
#include <algorithm>

#include "algebra/real_types.hpp"
#include "certify/tuning.hpp"
#include "kernels/interpreter.hpp"

namespace pathwarp {
namespace {

/// A program's memory, with its constants, its parameters and a point.
template <class Real>
class Slots {
public:
    Slots(const Program& program, const ExactPoint& parameters, const ExactPoint& point)
        : slots_(2 * static_cast<std::size_t>(program.layout.cell_count)) {
        const Layout& layout = program.layout;
        std::ranges::transform(program.constants, slots_.begin() + 2L * layout.constants, from_rational<Real>);
        set_cells(layout.parameters, parameters);
        set_cells(layout.point, point);
    }

    void run(const std::vector<Instruction>& code) {
        interpret(code.data(), static_cast<int>(code.size()), [this](int k) -> Real& { return slots_[k]; });
    }
    Real& re(long cell) { return slots_[2 * cell]; }
    Real& im(long cell) { return slots_[2 * cell + 1]; }
    std::complex<double> rounded(long cell) { return {to_double(re(cell)), to_double(im(cell))}; }

private:
    void set_cells(long cell, const ExactPoint& values) {
        for (const Gaussian& value : values) {
            re(cell) = from_rational<Real>(value.re);
            im(cell++) = from_rational<Real>(value.im);
        }
    }

    std::vector<Real> slots_;
};

Eigen::MatrixXcd jacobian_in_doubles(const Program& program, const ExactPoint& parameters, const ExactPoint& point) {
    const Layout& layout = program.layout;
    Slots<double> slots(program, parameters, point);
    slots.run(program.code);
    Eigen::MatrixXcd jacobian = Eigen::MatrixXcd::Zero(layout.size, layout.size);
    for (int i = 0; i < layout.size; ++i) {
        for (int j = std::max(0, i - layout.lower); j <= std::min(layout.size - 1, i + layout.upper); ++j)
            jacobian(i, j) = slots.rounded(layout.diagonal + i * layout.row_stride + j);
    }
    return jacobian;
}

}  // namespace

template <class Real>
std::optional<ExactPoint> ChordRefiner::refine_in(const ExactPoint& start, const ExactPoint& parameters,
                                                  int bits) const {
    const Layout& layout = target_.layout;
    const Eigen::MatrixXcd jacobian = jacobian_in_doubles(target_, parameters, start);
    const Eigen::VectorXd row_sizes = jacobian.cwiseAbs().rowwise().maxCoeff();
    const Eigen::PartialPivLU<Eigen::MatrixXcd> factors(row_sizes.cwiseInverse().asDiagonal() * jacobian);
    Slots<Real> slots(target_, parameters, start);
    Eigen::VectorXd sizes(layout.size);
    for (int i = 0; i < layout.size; ++i) sizes(i) = 1 + std::abs(slots.rounded(layout.point + i));
    const double accuracy = std::ldexp(1.0, -bits);
    Eigen::VectorXcd values(layout.size);
    for (double allowed = ChordTuning::kFirstStep;;) {
        slots.run(value_code_);
        for (int i = 0; i < layout.size; ++i) values(i) = slots.rounded(layout.values + i) / row_sizes(i);
        const Eigen::VectorXcd step = factors.solve(values);
        const double length = step.cwiseAbs().cwiseQuotient(sizes).maxCoeff();
        if (!step.allFinite() || length > std::max(allowed, accuracy)) return std::nullopt;
        for (int i = 0; i < layout.size; ++i) {
            slots.re(layout.point + i) = slots.re(layout.point + i) - step(i).real();
            slots.im(layout.point + i) = slots.im(layout.point + i) - step(i).imag();
        }
        if (length <= accuracy) break;
        allowed = length * ChordTuning::kLeastContraction;
    }
    ExactPoint point;
    for (int i = 0; i < layout.size; ++i) {
        const auto exact = [&](const Real& part) {
            return std::abs(to_double(part)) < accuracy * sizes(i) / 2 ? Rational(0) : to_rational(part);
        };
        point.emplace_back(exact(slots.re(layout.point + i)), exact(slots.im(layout.point + i)));
    }
    return point;
}

std::optional<ExactPoint> ChordRefiner::refine(const ExactPoint& start, const ExactPoint& parameters, int bits) const {
    constexpr int kShort = 320;
    constexpr int kLong = 960;
    if (bits + ChordTuning::kSpareBits <= kShort) return refine_in<BigFloat<kShort>>(start, parameters, bits);
    if (bits + ChordTuning::kSpareBits <= kLong) return refine_in<BigFloat<kLong>>(start, parameters, bits);
    return std::nullopt;
}

}  // namespace pathwarp
