#include "kernels/cpu/x86_assembler.hpp"

#include <array>

namespace pathwarp {
namespace {

constexpr unsigned kArgumentRegister = 7;  // rdi

// AVX-512 counts a one-byte offset in whole vectors, which saves 3 bytes of 10 where decoding is the limit.
// Each of these free registers points to the middle of one window that such offsets reach.
constexpr std::array<unsigned, 9> kWindowRegisters{kArgumentRegister, 0, 1, 2, 6, 8, 9, 10, 11};
constexpr unsigned kVectorBytes = 64;
constexpr unsigned kWindowBytes = 256 * kVectorBytes;

/// The prefixes hold the high bits of register numbers inverted.
unsigned inverted_bit(unsigned number, unsigned bit, unsigned place) { return (~number >> bit & 1U) << place; }

}  // namespace

X86Assembler::X86Assembler(int lanes, bool in_floats) : lanes_(lanes), in_floats_(in_floats) {
    for (unsigned window = 1; window < kWindowRegisters.size() && lanes == 8; ++window) {
        const unsigned base = kWindowRegisters.at(window);
        put({0x48 | (base >> 3U) << 2U, 0x8D, 0x80 | (base & 7U) << 3U | kArgumentRegister});  // lea
        put_offset(window * kWindowBytes);
    }
}

void X86Assembler::put_offset(unsigned offset) { put({offset, offset >> 8U, offset >> 16U, offset >> 24U}); }

void X86Assembler::put(std::initializer_list<unsigned> values) {
    for (const unsigned value : values) bytes_.push_back(static_cast<std::uint8_t>(value));
}

void X86Assembler::emit(unsigned opcode, bool is_fused, bool is_scalar, unsigned target, unsigned a, Operand b) {
    const auto offset = static_cast<unsigned>(b.value);
    const unsigned window = (offset + kWindowBytes / 2) / kWindowBytes;
    const bool is_short = b.is_memory && lanes_ == 8 && window < kWindowRegisters.size();
    const unsigned other = is_short ? kWindowRegisters.at(window) : b.is_memory ? kArgumentRegister : b.value;
    const unsigned map = is_fused ? 2 : 1;  // 0F38 or 0F
    // The prefixes are none, 66, F3 and F2. A fused operation has its precision in the bit W alone.
    const unsigned prefix = is_fused ? 1 : (is_scalar ? 2 : 0) + (in_floats_ ? 0 : 1);
    const unsigned wide = in_floats_ ? 0 : 0x80;
    const unsigned high_bits = inverted_bit(target, 3, 7) | inverted_bit(other, 4, 6) | inverted_bit(other, 3, 5);
    const unsigned source = (~a & 15U) << 3U;
    if (lanes_ == 8) {  // EVEX
        put({0x62, high_bits | inverted_bit(target, 4, 4) | map, wide | 4 | source | prefix,
             0x40 | inverted_bit(a, 4, 3)});
    } else {  // VEX
        put({0xC4, high_bits | map, (is_fused ? wide : 0U) | source | (lanes_ == 4 ? 4U : 0U) | prefix});
    }
    put({opcode, (is_short ? 0x40U : b.is_memory ? 0x80U : 0xC0U) | (target & 7U) << 3U | (other & 7U)});
    if (is_short) return put({offset / kVectorBytes});
    if (b.is_memory) put_offset(offset);
}

void X86Assembler::move(int target, Operand source) {
    const bool is_scalar = lanes_ == 1 && source.is_memory;
    emit(is_scalar ? 0x10 : 0x28, false, is_scalar, target, 0, source);  // vmovsd, vmovapd
}

void X86Assembler::store(Operand target, int source) {
    emit(lanes_ == 1 ? 0x11 : 0x29, false, lanes_ == 1, source, 0, target);
}

void X86Assembler::clear(int target) { emit(0x57, false, false, target, target, {target}); }  // vxorpd

void X86Assembler::compute(Opcode opcode, int target, int a, Operand b) {
    const bool is_scalar = lanes_ == 1;
    switch (opcode) {
        case Opcode::multiply_add: return emit(is_scalar ? 0xB9 : 0xB8, true, is_scalar, target, a, b);  // vfmadd231
        case Opcode::multiply_subtract:
            return emit(is_scalar ? 0xBD : 0xBC, true, is_scalar, target, a, b);  // vfnmadd231
        case Opcode::multiply: return emit(0x59, false, is_scalar, target, a, b);
        case Opcode::add: return emit(0x58, false, is_scalar, target, a, b);
        case Opcode::minimum: return emit(0x5D, false, is_scalar, target, a, b);
        default: return emit(0x5C, false, is_scalar, target, a, b);  // vsub
    }
}

void X86Assembler::compute_over_factor(Opcode opcode, int target, int factor, Operand addend) {
    const unsigned packed = opcode == Opcode::multiply_add ? 0xA8 : 0xAC;  // vfmadd213, vfnmadd213
    emit(lanes_ == 1 ? packed + 1 : packed, true, lanes_ == 1, target, factor, addend);
}

void X86Assembler::finish() { put({0xC5, 0xF8, 0x77, 0xC3}); }  // vzeroupper, ret

}  // namespace pathwarp
