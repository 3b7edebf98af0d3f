#include "count/lifting.hpp"

#include <algorithm>

#include "count/congruences.hpp"
#include "count/traced_algebra.hpp"

namespace pathwarp {
namespace {

struct LiftingTuning {
    /// The form's coefficients are first drawn below this. Larger ones tell the roots apart more often, and lengthen
    /// the eliminants' coefficients.
    static constexpr double kFormRange = 64;
    /// Reconstruction is tried whenever the number of primes has grown by this factor.
    static constexpr double kGrowth = 1.1;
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
          congruences_(std::ranges::all_of(system.equations, &Polynomial::is_real)) {
        const std::unique_ptr<ModularImage> image = ModularImage::draw(system_, random_, budget_);
        choose_form(*image);
        if (image->dimension() == 0) traced_.emplace(system, form_, image->ring().field, random, budget);
    }

    /// Gives nothing if the first prime turns out to be unlucky.
    std::optional<std::vector<Eliminant<Gaussian>>> lift() {
        while (true) {
            if (static_cast<double>(congruences_.primes()) >= next_try_) {
                if (const std::optional<Fractions> numbers = congruences_.numbers(budget_)) return assemble(*numbers);
                next_try_ = static_cast<double>(congruences_.primes()) * LiftingTuning::kGrowth;
            }
            if (!add_primes()) return std::nullopt;
        }
    }

private:
    void choose_form(ModularImage& image) {
        const SpectrumSize generic = measure_spectrum(image.root_algebra(image.draw_form()), image.ring());
        form_.resize(system_.variables);
        for (double range = LiftingTuning::kFormRange;; range = std::min(4 * range, 0x1p29)) {
            for (Residue& coefficient : form_) coefficient = 1 + static_cast<Residue>(random_.uniform() * range);
            const RootAlgebra algebra = image.root_algebra(form_);
            const SpectrumSize own = measure_spectrum(algebra, image.ring());
            if (own.distinct_values < generic.distinct_values || own.minimal_degree < generic.minimal_degree) continue;
            shape_ = eliminants_of(algebra, image.ring());
            return;
        }
    }

    std::optional<RootAlgebra> algebra_in(const PrimeField& field) const {
        const std::unique_ptr<ModularImage> image = ModularImage::in_field(system_, field, random_, budget_);
        return image ? std::optional(image->root_algebra(form_)) : std::nullopt;
    }

    /// Returns false if most of the new primes disagree with the first.
    bool add_primes() {
        std::vector<PrimeField> fields;
        while (fields.size() < RowBlock::kRows) fields.push_back(PrimeField::draw(random_));
        std::vector<std::optional<RootAlgebra>> algebras;
        if (traced_) algebras = traced_->in_fields(fields);
        // A trace is wrong if some entry was zero by chance when it was recorded.
        if (traced_ && congruences_.primes() == 0 && algebras.front() != algebra_in(fields.front())) return false;
        std::size_t agreeing = 0;
        for (std::size_t r = 0; r < fields.size(); ++r) {
            const std::optional<RootAlgebra> algebra = traced_ ? std::move(algebras[r]) : algebra_in(fields[r]);
            if (!algebra) continue;
            Ring ring(fields[r], 0, random_, budget_);
            const ModularEliminants eliminants = eliminants_of(*algebra, ring);
            if (!have_one_shape(eliminants, shape_)) continue;
            congruences_.add(coefficients_of(eliminants), fields[r]);
            ++agreeing;
        }
        return 2 * agreeing > fields.size();
    }

    std::vector<Eliminant<Gaussian>> assemble(const Fractions& numbers) const {
        std::vector<Eliminant<Gaussian>> eliminants;
        auto next = numbers.numerators.begin();
        for (const Eliminant<Residue>& model : shape_) {
            eliminants.push_back(
                {model.multiplicity, {model.polynomials.size(), ExactPoint(model.degree())}, numbers.denominator});
            for (ExactPoint& polynomial : eliminants.back().polynomials) {
                for (Gaussian& coefficient : polynomial) coefficient = *next++;
            }
        }
        return eliminants;
    }

    const ExactSystem& system_;
    Random& random_;
    Budget& budget_;
    Residues form_;
    /// These are the eliminants modulo the first prime, whose degrees and multiplicities the others must have.
    ModularEliminants shape_;
    std::optional<TracedAlgebra> traced_;
    Congruences congruences_;
    double next_try_ = 1;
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
