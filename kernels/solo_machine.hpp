// The tracker's machine when each lane holds a whole path.
#pragma once

#include "kernels/dense_solve.hpp"
#include "kernels/predictor.hpp"
#include "kernels/sparse_solve.hpp"
#include "slp/instruction.hpp"

namespace pathwarp {

/// Cells that the tracker needs beside the program's: the differences, and scratch for the weights.
constexpr int kTrackerCellsPerUnknown = kDifferences + 2;

/// The cells of one path, less so many of the tracker's rows that are kept elsewhere.
PATHWARP_SHARED constexpr int cells_of_path(const Layout& layout, int rows_elsewhere = 0) {
    return layout.cell_count + (kTrackerCellsPerUnknown - rows_elsewhere) * layout.size;
}

/// exp(-depth), from operations that every lane type has: to nine digits for depths up to 600, or in floats to five
/// for depths up to 20.
template <class Real>
PATHWARP_INLINE Real time_at_depth(const Real& depth) {
    const Real z = depth * (kIsSingle<Real> ? -1.0 / 64 : -1.0 / 4096);
    const Real z2 = z * z;
    const Real tail = z2 * ((z * (1.0 / 6) + 0.5) + z2 * ((z * (1.0 / 120) + 1.0 / 24) + z2 * (1.0 / 720)));
    if constexpr (kIsSingle<Real>) {
        // Squaring doubles the rounding error, so the first times take (1 + e)^2 - 1 = e (2 + e).
        Real excess = z + tail;
        PATHWARP_UNROLL
        for (int k = 0; k < 3; ++k) excess = excess * (excess + 2.0);
        const Real eighth_root = excess + 1.0;
        const Real fourth_root = eighth_root * eighth_root;
        return (fourth_root * fourth_root) * (fourth_root * fourth_root);
    }
    Real power = (z + 1.0) + tail;
    PATHWARP_UNROLL
    for (int k = 0; k < 12; ++k) power = power * power;
    return power;
}

// A Store provides kIsInMemory (and not in registers), layout(), cell(k) of the program, difference_cell(k),
// scratch_cell(k), and either evaluate(with_drifts) or evaluate_row(i) to run the program; the other does nothing.
// Its sparse_table() is null for a band.
template <class Store>
class SoloMachine {
public:
    using Real = typename Store::Real;
    static constexpr bool kIsLarge = false;

    PATHWARP_INLINE explicit SoloMachine(Store& store) : store_(store) {}

    PATHWARP_INLINE int owned() const { return size(); }
    PATHWARP_INLINE Complex<Real>& point(int i) { return store_.cell(store_.layout().point + i); }
    PATHWARP_INLINE Complex<Real>& parameter(int k) { return store_.cell(store_.layout().parameters + k); }
    PATHWARP_INLINE Complex<Real>& time() { return store_.cell(store_.layout().time); }
    PATHWARP_INLINE Complex<Real>& correction(int i) { return side(0, i); }
    PATHWARP_INLINE Complex<Real>& tangent(int i) { return side(1, i); }
    PATHWARP_INLINE Complex<Real>& difference(int k, int i) { return store_.difference_cell(i * kDifferences + k); }
    PATHWARP_INLINE Real& scale(int i) { return store_.scratch_cell(i).re; }
    PATHWARP_INLINE Real& weight(int i) { return store_.scratch_cell(i).im; }

    template <class Mask>
    PATHWARP_INLINE void set_time(const Real& depth, const Mask& at_end) {
        time().re = select(at_end, Real(0.0), time_at_depth(depth));
    }

    PATHWARP_INLINE void linearize(bool with_tangent) {
        volume_ = Real(1.0);
        store_.evaluate(with_tangent);
        // Both solves of a cycle are at nearly one point, so a store with room for them keeps the rows' weights.
        has_row_weights_ = Store::kIsInMemory && with_tangent;
        if (const int* table = store_.sparse_table()) return solve_sparse_in_place(*this, table, with_tangent ? 2 : 1);
        if constexpr (Store::kIsInMemory) {
            if (lower() == size() - 1) return solve_dense_in_place(*this, with_tangent ? 2 : 1);
        }
        solve_in_place(*this, with_tangent ? 2 : 1);
    }

    PATHWARP_INLINE const Real& volume() const { return volume_; }

    PATHWARP_INLINE static Real total(const Real& value) { return value; }
    PATHWARP_INLINE static Real largest(const Real& value) { return value; }
    template <class Mask>
    PATHWARP_INLINE static bool any(const Mask& lanes) {
        using pathwarp::any;
        return any(lanes);
    }

    // solve_in_place reads the linear system through these members.
    PATHWARP_INLINE int size() const { return store_.layout().size; }
    PATHWARP_INLINE int lower() const { return store_.layout().lower; }
    PATHWARP_INLINE int upper() const { return store_.layout().upper; }
    PATHWARP_INLINE Complex<Real>& side(int k, int i) { return store_.cell(store_.layout().values + k * size() + i); }
    PATHWARP_INLINE Real& row_weight(int i) { return store_.scratch_cell(size() + i).re; }
    PATHWARP_INLINE Complex<Real>& entry(int i, int j) {
        return store_.cell(store_.layout().diagonal + i * store_.layout().row_stride + j);
    }
    PATHWARP_INLINE void note_pivot(int column, const Real& size) { volume_ = volume_ * (size * scale(column)); }
    PATHWARP_INLINE void load_row(int i) {
        store_.evaluate_row(i);
        keep_row_weight(i, has_row_weights_ ? Real(0.0) : row_scale(i));
    }

    // solve_sparse_in_place also needs these.
    PATHWARP_INLINE Complex<Real>& stored(int place) { return store_.cell(store_.layout().diagonal + place); }
    PATHWARP_INLINE bool needs_row_weights() const { return !has_row_weights_; }
    PATHWARP_INLINE void keep_row_weight(int i, const Real& row_size) {
        Real& kept = store_.scratch_cell(size() + i).im;
        if (!has_row_weights_) kept = Real(1.0) / row_size;
        row_weight(i) = kept;
    }

private:
    PATHWARP_INLINE Real row_scale(int i) {
        Real sum = Real(0.0);
        PATHWARP_UNROLL
        for (int j = i < lower() ? 0 : i - lower(); j < band_end(i, upper(), size()); ++j) {
            sum = sum + norm(entry(i, j)) * scale(j);
        }
        return sum;
    }

    Store& store_;
    Real volume_ = Real(1.0);
    bool has_row_weights_ = false;
};

}  // namespace pathwarp
