#include "count/lifting.hpp"

#include <algorithm>

#include "count/congruences.hpp"

namespace pathwarp {
namespace {

struct LiftingTuning {
    /// The form's coefficients are first drawn below this. Larger ones tell the roots apart more often, and lengthen
    /// the eliminants' coefficients.
    static constexpr double kFormRange = 64;
    /// Reconstruction is tried whenever the number of primes has grown by this factor.
    static constexpr double kGrowth = 1.1;
    /// After this many primes in a row whose eliminants have other degrees, the first prime is the unlucky one.
    static constexpr int kMostMismatches = 3;
};

using ModularEliminants = std::vector<Eliminant<Residue>>;

bool have_one_shape(const ModularEliminants& first, const ModularEliminants& second) {
    return std::equal(first.begin(), first.end(), second.begin(), second.end(), [](const auto& a, const auto& b) {
        return a.multiplicity == b.multiplicity && a.degree() == b.degree();
    });
}

Residues coefficients_of(const ModularEliminants& eliminants) {
    Residues all;
    for (const Eliminant<Residue>& eliminant : eliminants) {
        for (const Residues& polynomial : eliminant.polynomials)
            all.insert(all.end(), polynomial.begin(), polynomial.end());
    }
    return all;
}

}  // namespace

class Lifting::Lifter {
public:
    Lifter(const ExactSystem& system, Random& random, Budget& budget)
        : system_(system),
          random_(random),
          budget_(budget),
          is_real_(std::all_of(system.equations.begin(), system.equations.end(),
                               [](const Polynomial& equation) { return equation.is_real(); })) {
        choose_form();
        congruences_ = Congruences(coefficients_of(shape_).size() * (is_real_ ? 1 : 2));
    }

    /// Gives nothing if the first prime turns out to be unlucky.
    std::optional<std::vector<Eliminant<Gaussian>>> lift() {
        for (int mismatches = 0; mismatches < LiftingTuning::kMostMismatches;) {
            const PrimeField field = PrimeField::draw(random_);
            const std::optional<Residues> parts = parts_modulo(field);
            mismatches = parts ? 0 : mismatches + 1;
            if (!parts) continue;
            congruences_.add(*parts, field, budget_);
            if (++primes_ < next_try_) continue;
            next_try_ = primes_ * LiftingTuning::kGrowth;
            if (const std::optional<std::vector<Rational>> numbers = congruences_.numbers()) return assemble(*numbers);
        }
        return std::nullopt;
    }

private:
    void choose_form() {
        const std::unique_ptr<ModularImage> image = ModularImage::draw(system_, random_, budget_);
        const SpectrumSize generic = measure_spectrum(image->root_algebra(image->draw_form()), image->ring());
        form_.resize(system_.variables);
        for (double range = LiftingTuning::kFormRange;; range = std::min(4 * range, 0x1p29)) {
            for (Residue& coefficient : form_) coefficient = 1 + static_cast<Residue>(random_.uniform() * range);
            const RootAlgebra algebra = image->root_algebra(form_);
            const SpectrumSize own = measure_spectrum(algebra, image->ring());
            if (own.distinct_values < generic.distinct_values || own.minimal_degree < generic.minimal_degree) continue;
            shape_ = eliminants_of(algebra, image->ring());
            return;
        }
    }

    std::optional<Residues> coefficients_modulo(const PrimeField& field) const {
        const std::unique_ptr<ModularImage> image = ModularImage::in_field(system_, field, random_, budget_);
        if (!image) return std::nullopt;
        const ModularEliminants eliminants = eliminants_of(image->root_algebra(form_), image->ring());
        return have_one_shape(eliminants, shape_) ? std::optional(coefficients_of(eliminants)) : std::nullopt;
    }

    /// A complex system gives a real and an imaginary part for each coefficient, from the two square roots of -1.
    std::optional<Residues> parts_modulo(const PrimeField& field) const {
        std::optional<Residues> first = coefficients_modulo(field);
        if (is_real_ || !first) return first;
        const std::optional<Residues> second = coefficients_modulo(field.conjugate());
        if (!second) return std::nullopt;
        const Residue half = field.inverse(2);
        const Residue half_over_i = field.multiply(half, field.negate(field.imaginary_unit()));
        Residues parts;
        for (std::size_t k = 0; k < first->size(); ++k) {
            parts.push_back(field.multiply(field.add((*first)[k], (*second)[k]), half));
            parts.push_back(field.multiply(field.add((*first)[k], field.negate((*second)[k])), half_over_i));
        }
        return parts;
    }

    std::vector<Eliminant<Gaussian>> assemble(const std::vector<Rational>& parts) const {
        std::vector<Eliminant<Gaussian>> eliminants;
        auto next = parts.begin();
        for (const Eliminant<Residue>& model : shape_) {
            eliminants.push_back({model.multiplicity, {model.polynomials.size(), ExactPoint(model.degree())}});
            for (ExactPoint& polynomial : eliminants.back().polynomials) {
                for (Gaussian& coefficient : polynomial) {
                    coefficient.re = *next++;
                    if (!is_real_) coefficient.im = *next++;
                }
            }
        }
        return eliminants;
    }

    const ExactSystem& system_;
    Random& random_;
    Budget& budget_;
    bool is_real_;
    Residues form_;
    /// These are the eliminants modulo the first prime, whose degrees and multiplicities the others must have.
    ModularEliminants shape_;
    Congruences congruences_;
    int primes_ = 0;
    double next_try_ = 2;
};

Lifting::Lifting(const ExactSystem& system, Random random, const std::atomic<bool>* cancel)
    : system_(system), random_(std::move(random)), cancel_(cancel) {}

Lifting::~Lifting() = default;

const std::vector<Eliminant<Gaussian>>* Lifting::advance(double operations) try {
    budget_ = Budget(operations, cancel_);
    while (!eliminants_) {
        if (!lifter_) lifter_ = std::make_unique<Lifter>(system_, random_, budget_);
        eliminants_ = lifter_->lift();
        lifter_.reset();
    }
    return &*eliminants_;
} catch (const Budget::Exhausted&) {
    return nullptr;
}

}  // namespace pathwarp
