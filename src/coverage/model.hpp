// A coverage problem, checked and scaled exactly so that all that matters lies in [-1, 1].
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "algebra/polynomial.hpp"
#include "chain/density.hpp"
#include "chain/terrain.hpp"
#include "coverage/tabulated.hpp"
#include "pathwarp/coverage.hpp"
#include "samples/point_masses.hpp"

namespace pathwarp {

struct SampleModel {
    SampleRows rows;
    PointMasses points;
    /// These ascend.
    std::vector<dd_real> fixed;
};

struct CoverageModel {
    bool is_polynomial() const { return shape == nullptr && samples == nullptr; }

    // These are not for samples.
    std::shared_ptr<const Density> rounded_density() const;
    PieceSource piece_source() const;
    std::vector<FixedVehicle> scaled_fixed() const;
    Terrain terrain() const;
    /// Gives scaled positions as exact numbers, with the fixed vehicles at their true places.
    std::vector<Rational> exact_positions(const std::vector<double>& positions) const;

    /// The polynomial, the shape with its pieces, or the samples are set.
    Polynomial density = {};
    std::shared_ptr<const Density> shape = {};
    PieceSource pieces = {};
    std::shared_ptr<const SampleModel> samples = {};
    /// The loss is f(y) / 2 for the distance y from the vehicle, without its constant.
    Polynomial loss = {};
    int vehicles = 1;
    /// For samples, it scales only distances and weights.
    Scaling scaling = {};
    /// The domain is as the user gave it. Unless the density is a polynomial, only the part with mass is scaled.
    Domain domain = {};
    bool is_ring = false;
    /// These ascend, and are in the problem's own units.
    std::vector<Rational> fixed = {};
    bool has_variance = true;
    std::vector<std::string> warnings = {};
};

/// All of a problem but its density.
struct Setting {
    /// Without it, the domain is the table's or the samples' own, or for named densities the whole line.
    std::optional<GivenDomain> domain;
    int vehicles = 1;
    std::string cost = "s";
    bool is_ring = false;
    std::vector<Rational> fixed = {};
};

// These throw an InputError that names what is inadmissible. Those with a flag may throw FitCancelled once it is set.

CoverageModel make_model(const std::string& density, const Setting& setting, const std::atomic<bool>* cancel = nullptr);
CoverageModel make_model(TableDensity table, const Setting& setting);
CoverageModel make_model(SampleRows samples, const Setting& setting);
CoverageModel make_model(const CoverageProblem& problem, const std::atomic<bool>* cancel = nullptr);

/// Reads the text of a constant. An irrational one is rounded.
Rational read_position(const std::string& text, const std::string& title);

/// Puts a density, in the problem's own units, into the model of the density 1.
CoverageModel with_density(CoverageModel uniform, const Polynomial& density);

/// Brings a position into [low, high) if the model is a ring.
Rational wrapped(const CoverageModel& model, const Rational& position);

}  // namespace pathwarp
