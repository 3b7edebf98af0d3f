#include "count/modular_image.hpp"

#include "count/groebner.hpp"
#include "count/staircase.hpp"

namespace pathwarp {

std::unique_ptr<ModularImage> ModularImage::in_field(const ExactSystem& system, const PrimeField& field,
                                                     const Random& random, Budget& budget) {
    auto image = std::make_unique<ModularImage>(field, system.variables, random, budget);
    std::optional<std::vector<ModularPolynomial>> generators = image->ring_.images_of(system.equations);
    if (!generators) return nullptr;
    image->basis_ = groebner_basis(image->ring_, *generators);
    image->dimension_ = dimension_of(image->basis_);
    return image;
}

std::unique_ptr<ModularImage> ModularImage::draw(const ExactSystem& system, Random& random, Budget& budget) {
    while (true) {
        if (auto image = in_field(system, PrimeField::draw(random), random, budget)) return image;
    }
}

Residues ModularImage::draw_form() {
    Residues form = ring_.field.draw_residues(ring_.monomials.variables(), ring_.random);
    for (Residue& coefficient : form) coefficient = std::max<Residue>(coefficient, 1);
    return form;
}

}  // namespace pathwarp
