#include "kernels/cpu/machine_code.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <limits>

#include "kernels/cpu/x86_assembler.hpp"
#include "kernels/engine_tuning.hpp"

namespace pathwarp {
namespace {

using Operand = X86Assembler::Operand;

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
/// That rule is from Belady, "A study of replacement algorithms for a virtual-storage computer", 1966.
class Translator {
public:
    Translator(const Program& program, int slot_bytes, X86Assembler& assembler)
        : program_(program),
          slot_bytes_(slot_bytes),
          assembler_(assembler),
          registers_(assembler.register_count()),
          last_holders_(2L * program.layout.cell_count) {}

    void translate() {
        const std::vector<std::array<int, 4>> next_reads = find_next_reads(program_);
        for (std::size_t at = 0; at < program_.code.size(); ++at) translate(program_.code[at], next_reads[at]);
        assembler_.finish();
    }

private:
    struct Register {
        int slot = kNone;
        int next_read = kNever;
        bool is_dirty = false;
        /// The register cannot be evicted during the instruction at this position.
        int pinned_at = kNone;
    };

    Operand memory(int slot) const { return {slot * slot_bytes_, true}; }

    int find(int slot) const {
        const int last = last_holders_[slot];
        return registers_[last].slot == slot ? last : kNone;
    }

    void hold(int index, int slot) {
        registers_[index].slot = slot;
        last_holders_[slot] = index;
    }

    int claim() {
        int index = 0;
        for (int k = 0, furthest = -1; k < std::ssize(registers_) && furthest < kNever; ++k) {
            if (registers_[k].pinned_at == position_ || registers_[k].next_read <= furthest) continue;
            furthest = registers_[k].next_read;
            index = k;
        }
        if (registers_[index].is_dirty) assembler_.store(memory(registers_[index].slot), index);
        registers_[index] = {.pinned_at = position_};
        return index;
    }

    int load(int slot) {
        int index = find(slot);
        if (index == kNone) {
            index = claim();
            hold(index, slot);
            assembler_.move(index, memory(slot));
        }
        return index;
    }

    /// A value that is not read again soon is not worth a register.
    Operand register_or_memory(int slot, int next_read) {
        if (find(slot) == kNone && next_read > position_ + CpuTuning::kReuseDistance) return memory(slot);
        return {load(slot)};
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
        assembler_.move(index, source == kNone ? memory(slot) : Operand{source});
        return index;
    }

    /// Writing the result over a factor saves a copy where a factor is not read again, unless the addend's register is
    /// free for the result.
    bool overwrites_factor(const Instruction& instruction, const std::array<int, 4>& next_reads) const {
        const bool addend_is_expendable = find(instruction.c) != kNone && next_reads[2] == kNever;
        return instruction.opcode <= Opcode::multiply_subtract && !addend_is_expendable &&
               (next_reads[0] == kNever || next_reads[1] == kNever);
    }

    void translate(Instruction instruction, std::array<int, 4> next_reads) {
        for (const int slot : {instruction.a, instruction.b, instruction.c}) {
            if (find(slot) != kNone) registers_[find(slot)].pinned_at = position_;
        }
        const bool commutes = instruction.opcode <= Opcode::add;
        if (commutes && find(instruction.a) == kNone &&
            (find(instruction.b) != kNone || next_reads[1] < next_reads[0])) {
            std::swap(instruction.a, instruction.b);
            std::swap(next_reads[0], next_reads[1]);
        }
        int result = kNone;
        if (instruction.opcode == Opcode::copy) {  // only outputs are copied to
            assembler_.store(memory(instruction.result), load(instruction.a));
        } else if (instruction.opcode == Opcode::negate) {
            result = claim();
            assembler_.clear(result);
            assembler_.compute(Opcode::subtract, result, result, register_or_memory(instruction.a, next_reads[0]));
        } else if (overwrites_factor(instruction, next_reads)) {
            const bool keeps_a = next_reads[0] != kNever;
            result = load(keeps_a ? instruction.b : instruction.a);
            const int factor = load(keeps_a ? instruction.a : instruction.b);
            assembler_.compute_over_factor(instruction.opcode, result, factor,
                                           register_or_memory(instruction.c, next_reads[2]));
        } else {
            const int a = load(instruction.a);
            const Operand b = register_or_memory(instruction.b, next_reads[1]);
            if (instruction.opcode <= Opcode::multiply_subtract) {
                result = expendable_copy(instruction.c, next_reads[2]);
            } else {
                note_reads(instruction, next_reads);
                result = claim();
            }
            assembler_.compute(instruction.opcode, result, a, b);
        }
        note_reads(instruction, next_reads);
        if (result != kNone) keep(result, instruction.result, next_reads[3]);
        ++position_;
    }

    void keep(int index, int slot, int next_read) {
        if (slot >= 2 * program_.layout.temporaries) {
            registers_[index] = {.next_read = next_read, .is_dirty = true};
            hold(index, slot);
        } else {
            assembler_.store(memory(slot), index);
            registers_[index] = {};
        }
    }

    const Program& program_;
    int slot_bytes_;
    X86Assembler& assembler_;
    std::vector<Register> registers_;
    /// This gives the register that last held each slot, which may hold another by now.
    std::vector<int> last_holders_;
    int position_ = 0;
};

}  // namespace

MachineCode::MachineCode(const Program& program, int register_lanes, int slot_lanes, bool in_floats) {
    // An instruction reaches its slot by a signed offset of 32 bits.
    if (2 * sizeof(double) * slot_lanes * program.layout.cell_count > std::numeric_limits<std::int32_t>::max()) return;
    X86Assembler assembler(register_lanes, in_floats);
    const std::size_t slot_bytes = in_floats && slot_lanes == 1 ? sizeof(float) : slot_lanes * sizeof(double);
    Translator(program, static_cast<int>(slot_bytes), assembler).translate();
    size_ = assembler.bytes().size();
    void* memory = mmap(nullptr, size_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) return;
    std::memcpy(memory, assembler.bytes().data(), size_);
    if (mprotect(memory, size_, PROT_READ | PROT_EXEC) == 0) {
        function_ = reinterpret_cast<CompiledProgram>(memory);
    } else {
        munmap(memory, size_);
    }
}

MachineCode::~MachineCode() {
    if (function_ != nullptr) munmap(reinterpret_cast<void*>(function_), size_);
}

}  // namespace pathwarp
