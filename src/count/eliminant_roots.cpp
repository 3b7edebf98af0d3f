#include "count/eliminant_roots.hpp"

#include <algorithm>

#include "algebra/flint_caches.hpp"
#include "count/root_guesses.hpp"

namespace pathwarp {
namespace {

struct AberthTuning {
    /// The iteration begins with this precision, and doubles it until the points are accurate.
    static constexpr slong kFirstBits = 128;
    /// The other roots' share of a correction only has to be roughly right, so it has this precision.
    static constexpr slong kRepulsionBits = 60;
    /// A root has converged once a correction changes no more than this many of its last bits.
    static constexpr slong kRoundingBits = 8;
    /// A multiply-add of complex balls costs this many operations, and the second for each 64 bits to the power 1.6.
    static constexpr double kBallPrice = 1000;
    static constexpr double kLimbPrice = 60;
};

/// An eliminant in one precision.
class BallEliminant {
public:
    BallEliminant(const Eliminant<Gaussian>& exact, slong bits, Budget& budget)
        : degree_(static_cast<int>(exact.degree())),
          unknowns_(static_cast<int>(exact.polynomials.size()) - 1),
          bits_(bits),
          budget_(budget),
          coefficients_(unknowns_ + 2, degree_ + 1) {
        for (int row = 0; row <= unknowns_; ++row) {
            for (int k = 0; k < degree_; ++k) set_ball(coefficients_(row, k), exact.polynomials[row][k], bits);
        }
        set_ball(coefficients_(0, degree_), exact.leading, bits);
        for (int k = 0; k < degree_; ++k)
            acb_mul_ui(coefficients_(slope_row(), k), coefficients_(0, k + 1), k + 1, bits);
    }

    /// Moves each root until rounding errors hide the polynomial's value there.
    void iterate(ArbMatrix& roots) {
        std::vector<bool> is_done(degree_);
        // Roots that lie close together gain a constant share of a bit in each sweep.
        for (slong sweep = 0; sweep < bits_ + degree_ && std::ranges::count(is_done, false) > 0; ++sweep) {
            for (int k = 0; k < degree_; ++k) is_done[k] = is_done[k] || !correct(roots, k);
        }
    }

    /// Gives nothing unless the roots are proved to lie apart, and every coordinate is accurate.
    std::optional<std::vector<ExactPoint>> points_at(const ArbMatrix& roots, int wanted_bits) {
        ArbMatrix discs(degree_, 1);
        std::vector<ExactPoint> points;
        for (int k = 0; k < degree_; ++k) {
            enclose(discs(k), roots(k));
            for (int other = 0; other < k; ++other) {
                if (acb_overlaps(discs(k), discs(other)) != 0) return std::nullopt;
            }
            evaluate(slope(), slope_row(), discs(k));
            ExactPoint& point = points.emplace_back();
            for (int row = 1; row <= unknowns_; ++row) {
                evaluate(value(), row, discs(k));
                acb_div(value(), value(), slope(), bits_);
                if (!is_accurate(value(), wanted_bits)) return std::nullopt;
                const auto part = [](arb_srcptr ball) { return arb_contains_zero(ball) != 0 ? 0 : exact_middle(ball); };
                point.emplace_back(part(acb_realref(value())), part(acb_imagref(value())));
            }
        }
        return points;
    }

private:
    int slope_row() const { return unknowns_ + 1; }
    acb_ptr value() { return scratch_(0); }
    acb_ptr slope() { return scratch_(1); }

    void evaluate(acb_ptr result, int row, acb_srcptr at) {
        budget_.spend(degree_ * (AberthTuning::kBallPrice + AberthTuning::kLimbPrice * std::pow(bits_ / 64, 1.6)));
        acb_set(result, coefficients_(row, degree_));
        for (int k = degree_; k-- > 0;) {
            acb_mul(result, result, at, bits_);
            acb_add(result, result, coefficients_(row, k), bits_);
        }
    }

    /// The correction is 1 / (f' / f - sum 1 / (z_k - z_j)). Returns false once the root has converged.
    bool correct(ArbMatrix& roots, int k) {
        evaluate(value(), 0, roots(k));
        if (acb_is_zero(value()) != 0 || acb_rel_accuracy_bits(value()) < 2) return false;
        evaluate(slope(), slope_row(), roots(k));
        acb_get_mid(value(), value());
        acb_div(slope(), slope(), value(), bits_);
        acb_ptr repulsion = scratch_(2);
        acb_zero(repulsion);
        for (int other = 0; other < degree_; ++other) {
            acb_sub(value(), roots(k), roots(other), AberthTuning::kRepulsionBits);
            if (acb_is_zero(value()) != 0) continue;
            acb_inv(value(), value(), AberthTuning::kRepulsionBits);
            acb_add(repulsion, repulsion, value(), AberthTuning::kRepulsionBits);
        }
        budget_.spend(2 * degree_ * AberthTuning::kBallPrice);
        acb_sub(slope(), slope(), repulsion, bits_);
        acb_get_mid(slope(), slope());
        if (acb_is_zero(slope()) != 0) return false;
        acb_inv(value(), slope(), bits_);
        acb_sub(roots(k), roots(k), value(), bits_);
        acb_get_mid(roots(k), roots(k));
        acb_div(value(), value(), roots(k), AberthTuning::kRepulsionBits);
        acb_mul_2exp_si(value(), value(), bits_ - AberthTuning::kRoundingBits);
        return upper_bound(value()) > 1;
    }

    /// A polynomial of degree d has a root within d |f / f'| of any point.
    void enclose(acb_ptr disc, acb_srcptr centre) {
        evaluate(value(), 0, centre);
        evaluate(slope(), slope_row(), centre);
        acb_div(value(), value(), slope(), AberthTuning::kRepulsionBits);
        acb_mul_ui(value(), value(), degree_, AberthTuning::kRepulsionBits);
        acb_set(disc, centre);
        acb_get_mag(arb_radref(acb_realref(disc)), value());
        acb_get_mag(arb_radref(acb_imagref(disc)), value());
    }

    /// A part that is set to zero moves by up to its radius, so the radii have two bits to spare.
    static bool is_accurate(acb_srcptr ball, int bits) {
        if (acb_is_finite(ball) == 0) return false;
        const auto is_small = [&](arb_srcptr part) { return mag_cmp_2exp_si(arb_radref(part), -bits - 2) < 0; };
        return acb_rel_accuracy_bits(ball) > bits + 2 || (is_small(acb_realref(ball)) && is_small(acb_imagref(ball)));
    }

    int degree_;
    int unknowns_;
    slong bits_;
    Budget& budget_;
    /// The rows are f, each g_j, and f'.
    ArbMatrix coefficients_;
    ArbMatrix scratch_{3, 1};
};

}  // namespace

std::optional<std::vector<ExactPoint>> locate_roots(const Eliminant<Gaussian>& eliminant, int bits,
                                                    Budget& budget) try {
    free_flint_caches_at_thread_exit();
    ArbMatrix roots(static_cast<int>(eliminant.degree()), 1);
    guess_roots(eliminant, roots, budget);
    for (slong precision = AberthTuning::kFirstBits;; precision *= 2) {
        Budget::require_memory(static_cast<double>(precision * eliminant.degree() * eliminant.polynomials.size()));
        BallEliminant balls(eliminant, precision, budget);
        balls.iterate(roots);
        if (precision <= bits) continue;
        if (auto points = balls.points_at(roots, bits)) return points;
    }
} catch (const Budget::Exhausted&) {
    return std::nullopt;
}

}  // namespace pathwarp
