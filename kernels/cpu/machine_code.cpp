#include "kernels/cpu/machine_code.hpp"

#include <asmjit/x86.h>

#include <algorithm>
#include <array>
#include <limits>

namespace pathwarp {
namespace {

namespace x86 = asmjit::x86;

constexpr int kNever = std::numeric_limits<int>::max();
constexpr int kNone = -1;

/// For each instruction, where the values in its slots a, b, c and result are next read.
std::vector<std::array<int, 4>> find_next_reads(const Program& program) {
    std::vector<int> next_read(2 * static_cast<std::size_t>(program.layout.cell_count), kNever);
    std::vector<std::array<int, 4>> found(program.code.size());
    for (int at = static_cast<int>(program.code.size()) - 1; at >= 0; --at) {
        const Instruction& instruction = program.code[at];
        const int of_result = std::exchange(next_read[instruction.result], kNever);
        found[at] = {next_read[instruction.a], next_read[instruction.b], next_read[instruction.c], of_result};
        next_read[instruction.a] = next_read[instruction.b] = next_read[instruction.c] = at;
    }
    return found;
}

/// Keeps slots in registers, and evicts the one whose next read is furthest away.
class Translator {
public:
    Translator(const Program& program, int register_lanes, int slot_lanes, asmjit::CodeHolder& holder)
        : program_(program),
          register_lanes_(register_lanes),
          slot_lanes_(slot_lanes),
          assembler_(&holder),
          registers_(register_lanes == 8 ? 32 : 16) {}

    void translate() {
        const std::vector<std::array<int, 4>> next_reads = find_next_reads(program_);
        for (std::size_t at = 0; at < program_.code.size(); ++at) translate(program_.code[at], next_reads[at]);
        assembler_.vzeroupper();
        assembler_.ret();
    }

private:
    struct Register {
        int slot = kNone;
        int next_read = kNever;
        bool is_dirty = false;
        bool is_pinned = false;
    };

    x86::Vec vector(int index) const {
        if (register_lanes_ == 8) return x86::zmm(index);
        if (register_lanes_ == 4) return x86::ymm(index);
        return x86::xmm(index);
    }
    x86::Mem memory(int slot) const {
        return x86::ptr(x86::rdi, slot * slot_lanes_ * static_cast<int>(sizeof(double)));
    }
    asmjit::InstId choose(asmjit::InstId packed, asmjit::InstId single) const {
        return register_lanes_ == 1 ? single : packed;
    }
    asmjit::InstId move() const { return choose(x86::Inst::kIdVmovapd, x86::Inst::kIdVmovsd); }

    int find(int slot) const {
        const auto found =
            std::find_if(registers_.begin(), registers_.end(), [&](const Register& r) { return r.slot == slot; });
        return found == registers_.end() ? kNone : static_cast<int>(found - registers_.begin());
    }

    int claim() {
        const auto victim = std::max_element(registers_.begin(), registers_.end(), [](const auto& a, const auto& b) {
            return std::pair(!a.is_pinned, a.next_read) < std::pair(!b.is_pinned, b.next_read);
        });
        const int index = static_cast<int>(victim - registers_.begin());
        if (victim->is_dirty) assembler_.emit(move(), memory(victim->slot), vector(index));
        *victim = {.is_pinned = true};
        return index;
    }

    x86::Vec load(int slot) {
        int index = find(slot);
        if (index == kNone) {
            index = claim();
            registers_[index].slot = slot;
            assembler_.emit(move(), vector(index), memory(slot));
        }
        return vector(index);
    }

    /// A value that is not read again soon is not worth a register.
    asmjit::Operand register_or_memory(int slot, int next_read) {
        constexpr int kSoon = 8;
        if (find(slot) == kNone && next_read > position_ + kSoon) return memory(slot);
        return load(slot);
    }

    void note_reads(const Instruction& instruction, const std::array<int, 4>& next_reads) {
        const std::array slots{instruction.a, instruction.b, instruction.c};
        for (std::size_t k = 0; k < slots.size(); ++k) {
            const int index = find(slots.at(k));
            if (index == kNone) continue;
            registers_[index].next_read = next_reads.at(k);
            if (next_reads.at(k) == kNever) registers_[index] = {};
        }
    }

    /// A register with the value of `slot` that may be overwritten.
    int expendable_copy(int slot, int next_read) {
        const int source = find(slot);
        if (source != kNone && next_read == kNever) return source;
        const int index = claim();
        if (source == kNone) assembler_.emit(move(), vector(index), memory(slot));
        if (source != kNone) assembler_.emit(x86::Inst::kIdVmovapd, vector(index), vector(source));
        return index;
    }

    asmjit::InstId mnemonic(Opcode opcode) const {
        switch (opcode) {
            case Opcode::multiply_add: return choose(x86::Inst::kIdVfmadd231pd, x86::Inst::kIdVfmadd231sd);
            case Opcode::multiply_subtract: return choose(x86::Inst::kIdVfnmadd231pd, x86::Inst::kIdVfnmadd231sd);
            case Opcode::multiply: return choose(x86::Inst::kIdVmulpd, x86::Inst::kIdVmulsd);
            case Opcode::add: return choose(x86::Inst::kIdVaddpd, x86::Inst::kIdVaddsd);
            case Opcode::minimum: return choose(x86::Inst::kIdVminpd, x86::Inst::kIdVminsd);
            default: return choose(x86::Inst::kIdVsubpd, x86::Inst::kIdVsubsd);
        }
    }

    void translate(Instruction instruction, std::array<int, 4> next_reads) {
        for (Register& r : registers_) {
            r.is_pinned = r.slot == instruction.a || r.slot == instruction.b || r.slot == instruction.c;
        }
        const bool commutes = instruction.opcode <= Opcode::add;
        if (commutes && find(instruction.a) == kNone &&
            (find(instruction.b) != kNone || next_reads[1] < next_reads[0])) {
            std::swap(instruction.a, instruction.b);
            std::swap(next_reads[0], next_reads[1]);
        }
        int result = kNone;
        if (instruction.opcode == Opcode::copy) {  // only outputs are copied to
            assembler_.emit(move(), memory(instruction.result), load(instruction.a));
        } else if (instruction.opcode == Opcode::negate) {
            result = claim();
            assembler_.emit(x86::Inst::kIdVxorpd, vector(result), vector(result), vector(result));
            assembler_.emit(mnemonic(Opcode::subtract), vector(result), vector(result),
                            register_or_memory(instruction.a, next_reads[0]));
        } else {
            const x86::Vec a = load(instruction.a);
            const asmjit::Operand b = register_or_memory(instruction.b, next_reads[1]);
            if (instruction.opcode <= Opcode::multiply_subtract) {
                result = expendable_copy(instruction.c, next_reads[2]);
            } else {
                note_reads(instruction, next_reads);
                result = claim();
            }
            assembler_.emit(mnemonic(instruction.opcode), vector(result), a, b);
        }
        note_reads(instruction, next_reads);
        if (result != kNone) keep(result, instruction.result, next_reads[3]);
        ++position_;
    }

    void keep(int index, int slot, int next_read) {
        if (slot >= 2 * program_.layout.temporaries) {
            registers_[index] = {.slot = slot, .next_read = next_read, .is_dirty = true};
        } else {
            assembler_.emit(move(), memory(slot), vector(index));
            registers_[index] = {};
        }
    }

    const Program& program_;
    int register_lanes_;
    int slot_lanes_;
    x86::Assembler assembler_;
    std::vector<Register> registers_;
    int position_ = 0;
};

/// AsmJit reports a failure and then carries on without the instruction.
struct FailureFlag : asmjit::ErrorHandler {
    void handleError(asmjit::Error /*error*/, const char* /*message*/, asmjit::BaseEmitter* /*origin*/) override {
        is_set = true;
    }
    bool is_set = false;
};

}  // namespace

struct MachineCode::Memory {
    asmjit::JitRuntime runtime;
};

MachineCode::MachineCode(const Program& program, int register_lanes, int slot_lanes)
    : memory_(std::make_unique<Memory>()) {
    FailureFlag failure;
    asmjit::CodeHolder holder;
    holder.init(memory_->runtime.environment());
    holder.setErrorHandler(&failure);
    Translator(program, register_lanes, slot_lanes, holder).translate();
    if (failure.is_set || memory_->runtime.add(&function_, &holder) != asmjit::kErrorOk) function_ = nullptr;
}

MachineCode::~MachineCode() = default;

}  // namespace pathwarp
