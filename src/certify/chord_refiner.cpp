#include "certify/chord_refiner.hpp"

#include <Eigen/LU>
#include <algorithm>

#include "algebra/real_types.hpp"
#include "certify/tuning.hpp"
#include "endgame/host_machine.hpp"

namespace pathwarp {
namespace {

template <class Real>
HostStore<Real> store_at(const Program& program, const ExactPoint& parameters, const ExactPoint& point) {
    HostStore<Real> store(program, parameters);
    for (int i = 0; i < program.layout.size; ++i) store.cell(program.layout.point + i) = from_gaussian<Real>(point[i]);
    return store;
}

template <class Real>
std::complex<double> in_doubles(const Complex<Real>& x) {
    return {to_double(x.re), to_double(x.im)};
}

}  // namespace

Eigen::MatrixXcd jacobian_in_doubles(const Program& program, const ExactPoint& parameters, const ExactPoint& point) {
    const Layout& layout = program.layout;
    HostStore<double> store = store_at<double>(program, parameters, point);
    store.run(program.code);
    Eigen::MatrixXcd jacobian = Eigen::MatrixXcd::Zero(layout.size, layout.size);
    for (int i = 0; i < layout.size; ++i) {
        for (int j = std::max(0, i - layout.lower); j <= std::min(layout.size - 1, i + layout.upper); ++j)
            jacobian(i, j) = in_doubles(store.cell(layout.diagonal + i * layout.row_stride + j));
    }
    return jacobian;
}

template <class Real>
std::optional<ExactPoint> ChordRefiner::refine_in(const ExactPoint& start, const ExactPoint& parameters,
                                                  int bits) const {
    const Layout& layout = target_.layout;
    const Eigen::MatrixXcd jacobian = jacobian_in_doubles(target_, parameters, start);
    const Eigen::VectorXd row_sizes = jacobian.cwiseAbs().rowwise().maxCoeff();
    const Eigen::PartialPivLU<Eigen::MatrixXcd> factors(row_sizes.cwiseInverse().asDiagonal() * jacobian);
    HostStore<Real> store = store_at<Real>(target_, parameters, start);
    Eigen::VectorXd sizes(layout.size);
    for (int i = 0; i < layout.size; ++i) sizes(i) = 1 + std::abs(in_doubles(store.cell(layout.point + i)));
    const double accuracy = std::ldexp(1.0, -bits);
    Eigen::VectorXcd values(layout.size);
    for (double allowed = ChordTuning::kFirstStep;;) {
        store.run(value_code_);
        for (int i = 0; i < layout.size; ++i) values(i) = in_doubles(store.cell(layout.values + i)) / row_sizes(i);
        const Eigen::VectorXcd step = factors.solve(values);
        const double length = step.cwiseAbs().cwiseQuotient(sizes).maxCoeff();
        if (!step.allFinite() || length > std::max(allowed, accuracy)) return std::nullopt;
        for (int i = 0; i < layout.size; ++i) {
            Complex<Real>& x = store.cell(layout.point + i);
            x = {x.re - step(i).real(), x.im - step(i).imag()};
        }
        if (length <= accuracy) break;
        allowed = length * ChordTuning::kLeastContraction;
    }
    ExactPoint point;
    for (int i = 0; i < layout.size; ++i) {
        const auto exact = [&](const Real& part) {
            return std::abs(to_double(part)) < accuracy * sizes(i) / 2 ? Rational(0) : to_rational(part);
        };
        point.emplace_back(exact(store.cell(layout.point + i).re), exact(store.cell(layout.point + i).im));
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
