// With Y near the inverse Jacobian at x, and X the polydisc of radii r around x, there is exactly one root in X if
//     |Y F(x)| + |I - Y F'(X)| r < r,
// and it lies within the second term of x - Y F(x).
// The operator is from Krawczyk, "Newton-Algorithmen zur Bestimmung von Nullstellen mit Fehlerschranken", 1969. For
// complex roots, see Breiding, Rose and Timme, "Certifying zeros of polynomial systems using interval arithmetic",
// 2020.
#pragma once

#include "kernels/interpreter.hpp"
#include "kernels/linear_solve.hpp"
#include "kernels/proof/majorant.hpp"
#include "kernels/sparse_solve.hpp"

namespace pathwarp::PATHWARP_ISA {

#ifdef __CUDACC__
/// The threads of a warp interleave their arrays, so that their accesses coalesce.
constexpr int kStride = 32;
#else
constexpr int kStride = 1;
#endif

class Krawczyk {
public:
    using Real = Pack;

    /// The workspace is that of kStride threads, of which this is the one in `column`.
    PATHWARP_IN_LANES Krawczyk(const ProofJob& job, void* workspace, unsigned column)
        : job_(job),
          layout_(job.layout),
          balls_(workspace, column, 2L * layout_.cell_count),
          rough_(job, workspace, column),
          wide_(workspace, column, 2L * layout_.cell_count),
          factors_(workspace, column, layout_.cell_count),
          inverse_(workspace, column, static_cast<long>(size()) * size()),
          rows_(workspace, column, size()) {
        for (int k = 0; k < layout_.constant_count; ++k) {
            set_input(2 * layout_.constants + k, job.constant_heads[k], job.constant_tails[k]);
        }
    }

    /// Takes one candidate for each lane; spare lanes repeat the last one.
    PATHWARP_IN_LANES void run(Candidate* const* candidates, int count) {
        load(candidates, count);
        job_.is_rough ? enclose_roughly() : enclose_in_balls();
        if (job_.sparse_table == nullptr) {
            solve_in_place(*this, size());
        } else {
            invert_sparsely();
        }
        for (int i = 0; i < size(); ++i) bound_row(i);
        for (int j = 0; j < size(); ++j) bound_defect_column(j);
        for (int i = 0; i < size(); ++i)
            rows_[i].error = rounded_up(fused(rows_[i].radius, (2.0 * size() + 8) * kUnitRoundoff, rows_[i].error));
        judge(candidates, count);
    }

    // solve_in_place finds Y through these members.
    PATHWARP_INLINE int size() const { return layout_.size; }
    PATHWARP_INLINE int lower() const { return layout_.lower; }
    PATHWARP_INLINE int upper() const { return layout_.upper; }
    PATHWARP_INLINE Complex<Pack>& entry(int i, int j) { return factors_[i * layout_.row_stride + j]; }
    PATHWARP_INLINE Complex<Pack>& side(int k, int i) { return inverse_[i * size() + k]; }
    PATHWARP_INLINE Pack& row_weight(int i) { return rows_[i].weight; }
    PATHWARP_INLINE void note_pivot(int /*column*/, const Pack& /*size*/) {}
    PATHWARP_IN_LANES void load_row(int i) {
        for (int j = first_column(i); j < band_end(i, upper(), size()); ++j) entry(i, j) = middle(jacobian_cell(i, j));
        measure_row(i, i);
    }

    // invert_sparse_in_place also needs these. The rows have their weights already.
    PATHWARP_INLINE Complex<Pack>& stored(int place) { return factors_[place]; }
    PATHWARP_INLINE static bool needs_row_weights() { return false; }
    PATHWARP_INLINE static Pack scale(int /*column*/) { return 1.0; }
    PATHWARP_INLINE void keep_row_weight(int /*row*/, const Pack& /*size*/) {}

private:
    template <class T>
    class Array {
    public:
        /// Takes its room from the front of the workspace.
        PATHWARP_INLINE Array(void*& workspace, unsigned column, long length)
            : first_(static_cast<T*>(workspace) + column) {
            workspace = static_cast<T*>(workspace) + length * kStride;
        }
        PATHWARP_INLINE T& operator[](long index) const { return first_[index * kStride]; }

    private:
        T* first_;
    };

    struct Row {
        /// The root is sought within this distance r_i of x_i.
        Pack radius;
        /// F_i(x) lies within this radius of this value.
        Pack value_radius;
        Complex<Pack> value;
        Pack weight;
        /// The row has the size (|F'| r)_i.
        Pack scale;
        /// This bounds what is uncertain in F_i and (F' r)_i.
        Pack slack;
        /// The root lies within this distance of x_i - step.
        Pack error;
        /// This is (|Y| |F'| r)_i, and its largest ratio to r_i is Skeel's condition number.
        Pack gain;
        Complex<Pack> step;
    };
    static_assert(sizeof(Row) <= 12 * sizeof(Pack), "proof_workspace_size counts on this");

    PATHWARP_INLINE int first_column(int i) const { return i < lower() ? 0 : i - lower(); }
    PATHWARP_INLINE int jacobian_cell(int i, int j) const { return layout_.diagonal + i * layout_.row_stride + j; }
    PATHWARP_INLINE Complex<Pack> middle(long cell) const {
        return {balls_[2 * cell].middle, balls_[2 * cell + 1].middle};
    }
    PATHWARP_INLINE Pack radius(long cell) const { return balls_[2 * cell].radius + balls_[2 * cell + 1].radius; }
    PATHWARP_INLINE const Complex<Pack>& value(long i) const { return rows_[i].value; }

    /// The input is head + tail, and in X it may move by `reach`. Only one of the last two is not zero.
    PATHWARP_IN_LANES void set_input(int slot, const Pack& head, const Pack& tail, const Pack& reach = 0.0) {
        balls_[slot] = {head, larger(reach, rounded_up(magnitude(tail)))};
        if (job_.is_rough) return rough_.set_input(slot, head, reach);
        wide_[slot] = {head, tail, rounded_up(magnitude(tail) * kUnitRoundoff)};
    }

    PATHWARP_IN_LANES void load(Candidate* const* candidates, int count) {
        const auto gather = [&](auto field, int index) {
            Complex<Pack> cell{0.0, 0.0};
            for (int lane = 0; lane < kLanes; ++lane) {
                const Complex<double>* numbers = candidates[lane < count ? lane : count - 1]->*field;
                if (numbers != nullptr) set_lane(cell, lane, numbers[index]);
            }
            return cell;
        };
        for (int i = 0; i < size(); ++i) {
            const Complex<Pack> x = gather(&Candidate::point, i);
            const int slot = 2 * (layout_.point + i);
            rows_[i].radius =
                (taxicab(x) + (job_.is_rough ? ScreeningTuning::kFloor : FastProofTuning::kFloor)) * job_.reach;
            set_input(slot, x.re, 0.0, rows_[i].radius);
            set_input(slot + 1, x.im, 0.0, rows_[i].radius);
        }
        for (int k = 0; k < layout_.parameter_count; ++k) {
            const Complex<Pack> head = gather(&Candidate::parameters, k);
            const Complex<Pack> tail = gather(&Candidate::parameter_tails, k);
            set_input(2 * (layout_.parameters + k), head.re, tail.re);
            set_input(2 * (layout_.parameters + k) + 1, head.im, tail.im);
        }
    }

    /// Leaves F(x) in the rows, and F'(X) in the balls.
    PATHWARP_IN_LANES void enclose_in_balls() {
        interpret(job_.value_code, job_.value_code_length, [this](int k) -> WideBall& { return wide_[k]; });
        interpret(job_.code, job_.code_length, [this](int k) -> Ball& { return balls_[k]; });
        for (int i = 0; i < size(); ++i) {
            const WideBall& re = wide_[2L * (layout_.values + i)];
            const WideBall& im = wide_[2L * (layout_.values + i) + 1];
            rows_[i].value = {re.head, im.head};
            rows_[i].value_radius = re.radius + im.radius;
        }
    }

    /// Does the same by the majorant.
    PATHWARP_IN_LANES void enclose_roughly() {
        rough_.run();
        for (int i = 0; i < size(); ++i) {
            const Ball re = rough_.at_point(2L * (layout_.values + i));
            const Ball im = rough_.at_point(2L * (layout_.values + i) + 1);
            rows_[i].value = {re.middle, im.middle};
            rows_[i].value_radius = re.radius + im.radius;
            const long end = 2L * jacobian_cell(i, band_end(i, upper(), size()));
            for (long slot = 2L * jacobian_cell(i, first_column(i)); slot < end; ++slot)
                balls_[slot] = rough_.over_box(slot);
        }
    }

    /// The solver has the row's right-hand sides and its weight in another place if the elimination is sparse.
    PATHWARP_IN_LANES void measure_row(int i, int place) {
        Pack scale = 0.0;
        Pack spread = 0.0;
        for (int j = first_column(i); j < band_end(i, upper(), size()); ++j) {
            scale = fused(taxicab(middle(jacobian_cell(i, j))), rows_[j].radius, scale);
            spread = fused(radius(jacobian_cell(i, j)), rows_[j].radius, spread);
        }
        for (int k = 0; k < size(); ++k) side(k, place) = {k == i ? 1.0 : 0.0, 0.0};
        // A complex dot product of this length errs by at most this share of the sum of its terms' taxicab norms.
        const double dot_error = (2.0 * size() + 8) * kUnitRoundoff;
        rows_[i].scale = scale;
        rows_[place].weight = 1.0 / (scale * scale);
        rows_[i].slack = spread + rows_[i].value_radius + (scale + taxicab(value(i))) * dot_error;
    }

    /// The test holds for any Y, so its truth does not rest on the table.
    PATHWARP_IN_LANES void invert_sparsely() {
        const int* table = job_.sparse_table;
        for (int i = 0, place = 0; i < size(); ++i) {
            measure_row(i, *table++);
            for (const int end = place + *table++; place < end; ++place) {
                const int j = *table++;
                const bool is_in_band = j >= first_column(i) && j < band_end(i, upper(), size());
                stored(place) = is_in_band ? middle(jacobian_cell(i, j)) : Complex<Pack>{0.0, 0.0};
            }
        }
        invert_sparse_in_place(*this, job_.sparse_table);
    }

    PATHWARP_IN_LANES void bound_row(int i) {
        Complex<Pack> minus_step{0.0, 0.0};
        Pack error = 0.0;
        Pack gain = 0.0;
        for (int k = 0; k < size(); ++k) {
            minus_step = minus_product(minus_step, side(k, i), value(k));
            error = fused(taxicab(side(k, i)), rows_[k].slack, error);
            gain = fused(taxicab(side(k, i)), rows_[k].scale, gain);
        }
        rows_[i].step = minus_step * Pack(-1.0);
        rows_[i].error = error;
        rows_[i].gain = gain;
    }

    /// Adds column j of |I - Y F'| r to the errors. An entry of F' that is zero in every lane adds nothing.
    PATHWARP_IN_LANES void bound_defect_column(int j) {
        // The factors are no longer needed.
        const Array<Complex<Pack>>& defects = factors_;
        for (int i = 0; i < size(); ++i) defects[i] = {i == j ? 1.0 : 0.0, 0.0};
        for (int k = j < upper() ? 0 : j - upper(); k < band_end(j, lower(), size()); ++k) {
            const Complex<Pack> slope = middle(jacobian_cell(k, j));
            if (!any(!(taxicab(slope) <= Pack(0.0)))) continue;
            for (int i = 0; i < size(); ++i) defects[i] = minus_product(defects[i], side(k, i), slope);
        }
        for (int i = 0; i < size(); ++i) rows_[i].error = fused(taxicab(defects[i]), rows_[j].radius, rows_[i].error);
    }

    /// Estimates F at the rounded new point to first order, and measures it against the size of its terms.
    PATHWARP_IN_LANES Pack residual() const {
        Pack worst = 0.0;
        for (int i = 0; i < size(); ++i) {
            Complex<Pack> remainder = value(i);
            for (int j = first_column(i); j < band_end(i, upper(), size()); ++j) {
                remainder = minus_product(remainder, middle(jacobian_cell(i, j)), rows_[j].step);
            }
            worst = larger(worst, taxicab(remainder) / larger(Pack(1.0), rows_[i].scale * (1 / job_.reach)));
        }
        return worst;
    }

    PATHWARP_IN_LANES void judge(Candidate* const* candidates, int count) {
        PackMask holds(true);
        PackMask is_near(true);
        PackMask holds_conjugate(true);  // X holds the root's conjugate too, so in a real system they are equal
        PackMask is_complex(false);
        PackMask is_blurred(false);
        Pack widest = 0.0;
        // A proof's radius is about the new point, so every step within X must be taken.
        const double longest_step = pathwarp::larger(1.0, FastProofTuning::kLongestCorrection / job_.reach);
        Pack condition = 0.0;
        for (int i = 0; i < size(); ++i) {
            Row& row = rows_[i];
            const Complex<Pack> x = middle(layout_.point + i);
            Complex<Pack> moved = x - row.step;
            const Pack extent = taxicab(row.step) + row.error;
            holds = holds & (rounded_up(extent) < row.radius);
            is_near = is_near & (taxicab(row.step) < row.radius * longest_step);
            holds_conjugate = holds_conjugate & (rounded_up(fused(magnitude(x.im), 2.0, extent)) < row.radius);
            is_complex = is_complex | (magnitude(moved.im) > row.error * 2.0);
            is_blurred = is_blurred | (taxicab(moved) * FastProofTuning::kBlurredShare < row.error);
            // A part that cannot be told from zero is reported as zero.
            assign_where(magnitude(moved.re) < row.error, moved.re, Pack(0.0));
            assign_where(magnitude(moved.im) < row.error, moved.im, Pack(0.0));
            widest = larger(widest, row.error * 6.0 / (taxicab(moved) + 1.0) + 2 * kUnitRoundoff);
            condition = larger(condition, row.gain / row.radius);
            row.step = x - moved;
            factors_[i] = moved;
        }
        const Pack residuals = job_.is_rough ? Pack(0.0) : residual();
        for (int lane = 0; lane < count; ++lane) {
            Candidate& candidate = *candidates[lane];
            const bool is_real = candidate.system_is_real && holds_conjugate.get(lane);
            const Reality reality = is_real                ? Reality::real
                                    : is_complex.get(lane) ? Reality::not_real
                                                           : Reality::undecided;
            candidate.proof = {holds.get(lane),    reality, is_blurred.get(lane), widest.get(lane), condition.get(lane),
                               residuals.get(lane)};
            for (int i = 0; i < size() && is_near.get(lane); ++i) {
                candidate.point[i] = get_lane(factors_[i], lane);
                if (is_real && holds.get(lane)) candidate.point[i].im = 0;
            }
        }
    }

    const ProofJob& job_;
    const Layout layout_;
    const Array<Ball> balls_;
    /// These two take the same room, since a job uses only one of them.
    const MajorantBounds<Array<Pack>> rough_;
    const Array<WideBall> wide_;
    /// This holds the factors of the Jacobian's midpoint, and afterwards the new point.
    const Array<Complex<Pack>> factors_;
    const Array<Complex<Pack>> inverse_;
    const Array<Row> rows_;
};

}  // namespace pathwarp::PATHWARP_ISA
