#include "slp/program.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "kernels/cpu/machine_code.hpp"
#include "kernels/cpu/workspace.hpp"
#include "kernels/cpu/x86_assembler.hpp"
#include "kernels/interpreter.hpp"
#include "tests/support/property.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

Expression random_expression(int variables, int depth) {
    if (depth == 0) {
        const int kind = pick(0, 5);
        if (kind == 0) return Gaussian(pick(-2, 2), pick(-1, 1));
        if (kind == 1) return Expression::datum(Gaussian(pick(-2, 2), pick(-1, 1)));
        return Expression::variable(pick(0, variables - 1));
    }
    const Expression left = random_expression(variables, depth - 1);
    const Expression right = random_expression(variables, pick(0, depth - 1));
    const std::array options{left + right, left - right, left * right, left * right + left,
                             Expression::power(right, pick(0, 2))};
    return options.at(pick(0, 4));
}

Homotopy random_homotopy() {
    Homotopy homotopy(pick(1, 4));
    homotopy.add_parameter(ParameterKind::complex);
    for (Expression& equation : homotopy.equations) equation = random_expression(homotopy.size() + 2, 4);
    return homotopy;
}

template <class Number>
std::vector<Number> run(const Program& program, const std::vector<Number>& inputs,
                        const std::vector<Number>& constants) {
    std::vector<Number> slots = inputs;
    slots.resize(2L * program.layout.cell_count);
    std::copy(constants.begin(), constants.end(), slots.begin() + 2L * program.layout.constants);
    interpret(program.code.data(), static_cast<int>(program.code.size()),
              [&](int k) -> Number& { return slots.at(k); });
    return slots;
}

TEST_CASE("a program gives the exact value and derivatives") {
    check_property(150, [] {
        const Homotopy homotopy = random_homotopy();
        const Program program =
            compile(homotopy, {.complex_time = true, .rows_share_work = pick(0, 1) == 1, .may_be_sparse = false});
        const Layout& layout = program.layout;
        std::vector<mpf_class> inputs;
        std::vector<Polynomial> point;
        for (int k = 0; k < layout.size + 2; ++k) {
            const Gaussian value(pick(-3, 3), pick(-3, 3));
            point.emplace_back(value);
            inputs.insert(inputs.end(), {value.re, value.im});
        }
        const std::vector<mpf_class> slots = run(program, inputs, {program.constants.begin(), program.constants.end()});
        const auto cell = [&](long k) {
            return Polynomial(Gaussian(Rational(slots[2 * k]), Rational(slots[2 * k + 1])));
        };
        for (int i = 0; i < layout.size; ++i) {
            const Polynomial equation = expand(homotopy.equations[i]);
            RC_ASSERT(cell(layout.values + i) == substitute(equation, point));
            RC_ASSERT(cell(layout.drifts + i) ==
                      point[layout.size] * substitute(derivative(equation, layout.size), point));
            for (int j = 0; j < layout.size; ++j) {
                const bool is_stored = j >= i - layout.lower && j <= i + layout.upper;
                const Polynomial entry = is_stored ? cell(layout.diagonal + i * layout.row_stride + j) : 0;
                RC_ASSERT(entry == substitute(derivative(equation, j), point));
            }
        }
    });
}

TEST_CASE("machine code agrees with the interpreter") {
    int tested = 0;
    for (const InstructionSet set : {InstructionSet::scalar, InstructionSet::avx2, InstructionSet::avx512}) {
        if (!is_supported(set)) continue;
        ++tested;
        check_property(100, [lanes = traits(set).register_lanes] {
            const Program program = compile(random_homotopy());
            const Layout& layout = program.layout;
            std::vector<double> inputs(2L * layout.values);
            for (double& input : inputs) input = pick(-3, 3);
            const std::vector<double> expected = run(program, inputs, program.rounded_constants());
            Workspace workspace(expected.size() * lanes);
            auto* slots = static_cast<double*>(workspace.data());
            for (long k = 0; k < 2L * layout.temporaries; ++k) {
                const bool is_output = k >= 2L * layout.values && k < 2L * layout.constants;
                std::fill_n(slots + k * lanes, lanes, is_output ? 0 : expected[k]);
            }
            // Many outputs are zero, so one that the code fails to write must not start as zero.
            for (const Instruction& next : program.code) std::fill_n(slots + 1L * next.result * lanes, lanes, NAN);
            MachineCode(program, lanes, lanes).function()(slots);
            for (long k = 0; k < 2L * layout.temporaries * lanes; ++k) RC_ASSERT(slots[k] == expected[k / lanes]);
        });
    }
    CHECK((tested > 0 || best_instruction_set() == InstructionSet::portable));
}

TEST_CASE("a program whose offsets would pass 32 bits is left to the interpreter") {
    Homotopy homotopy(1);
    homotopy.equations[0] = Expression::variable(0) - 1;
    Program program = compile(homotopy);
    CHECK((MachineCode(program, 4, 8).function() != nullptr));
    program.layout.cell_count = (1 << 24) + 1;
    CHECK((MachineCode(program, 4, 8).function() == nullptr));
}

TEST_CASE("AVX-512 instructions have the bytes that the GNU assembler gives them") {
    X86Assembler assembler(8);
    assembler.compute(Opcode::multiply_subtract, 25, 18, {9});
    assembler.compute(Opcode::add, 3, 12, {30});
    assembler.move(17, {0x1FC0, true});
    assembler.store({0x2000, true}, 8);
    assembler.clear(31);
    assembler.compute_over_factor(Opcode::multiply_add, 20, 7, {0x21FC0, true});
    assembler.move(1, {0x22000, true});  // past the last window of short offsets
    CHECK(fmt::format("{:02x}", fmt::join(assembler.bytes(), "")) ==
          "488d8700400000488d8f00800000488d9700c00000488db700000100"
          "4c8d87004001004c8d8f008001004c8d9700c001004c8d9f00000200"
          "6242ed40bcc962919d4858de62e1fd48284f7f6271fd482940806201854057ff62c2c548a8637f62f1fd48288f00200200");
}

TEST_CASE("AVX-512 instructions for floats have the bytes that the GNU assembler gives them") {
    X86Assembler assembler(8, true);
    const std::size_t prologue = assembler.bytes().size();
    assembler.compute(Opcode::multiply_subtract, 25, 18, {9});
    assembler.compute(Opcode::add, 3, 12, {30});
    assembler.move(17, {0x1FC0, true});
    assembler.store({0x2000, true}, 8);
    assembler.clear(31);
    assembler.compute_over_factor(Opcode::multiply_add, 20, 7, {0x21FC0, true});
    assembler.compute(Opcode::minimum, 1, 2, {0x22000, true});
    CHECK(fmt::format("{:02x}", fmt::join(std::span(assembler.bytes()).subspan(prologue), "")) ==
          "62426d40bcc962911c4858de62e17c48284f7f62717c482940806201044057ff62c24548a8637f62f16c485d8f00200200");
}

TEST_CASE("a chain of equations has a banded Jacobian, and a program whose length is linear in it") {
    const auto chain = [](int size) {
        Homotopy homotopy(size);
        const std::vector<Expression> x = Expression::variables(size);
        for (int i = 0; i < size; ++i)
            homotopy.equations[i] = x[std::max(i - 1, 0)] * x[i] * x[std::min(i + 1, size - 1)] - 1;
        return compile(homotopy);
    };
    CHECK(chain(10).is_banded());
    CHECK(chain(10).layout.lower == 1);
    CHECK(chain(10).layout.upper == 2);
    CHECK(cycle_flops(chain(20)) > cycle_flops(chain(10)));
    CHECK(cycle_flops(chain(30)) - cycle_flops(chain(20)) == cycle_flops(chain(20)) - cycle_flops(chain(10)));
}

TEST_CASE("a decaying parameter follows exp(-w s)") {
    Homotopy homotopy(1);
    homotopy.equations[0] = homotopy.add_parameter(ParameterKind::decay) * Expression::variable(0);
    const Program program = compile(homotopy);
    for (const double rate : {0.0, 0.3, 4.0, 50.0, 1e9}) {
        const std::vector<double> slots = run<double>(program, {1, 0, 0.5, 0, rate, 0}, program.rounded_constants());
        CHECK(std::abs(slots[2L * program.layout.values] - std::exp(-rate / 2)) < 1e-9);
        CHECK(std::abs(slots[2L * program.layout.drifts] + rate / 2 * std::exp(-rate / 2)) < 1e-8);
    }
}

}  // namespace
}  // namespace pathwarp::testing
