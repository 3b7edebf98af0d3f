// What kernels/proof/majorant.hpp needs to know of a program that does not depend on s.
#pragma once

#include "slp/program.hpp"

namespace pathwarp {

/// Gives the code with every sign made positive, and with the number in `least_slot` added to each lone product.
std::vector<Instruction> majorant_code(const Program& program, int least_slot);

/// Bounds the roundings that any monomial of a result goes through, in the program or in its majorant. This is infinite
/// if the program is no polynomial, or if they may add up to a tenth.
double most_roundings(const Program& program);

}  // namespace pathwarp
