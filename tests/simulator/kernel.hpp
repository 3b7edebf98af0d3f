// A kernel in executable form: an entry and its callees, decoded into one flat instruction list.
#pragma once

#include <cstring>
#include <functional>
#include <type_traits>

#include "module.hpp"

namespace cudasim {

class Block;

// Every operand is a slot: literals, addresses and special registers are preloaded into slots too.
using Slot = int;
constexpr Slot kNoSlot = -1;

// What an instruction sees of the warp that runs it.
struct Warp {
    std::uint64_t* row(Slot slot) const { return registers + static_cast<std::size_t>(slot) * kLanes; }

    std::uint64_t* registers = nullptr;
    Block* block = nullptr;
    int first_thread = 0;
    Mask carry = 0;
};

template <class T>
inline T from_bits(std::uint64_t bits) {
    if constexpr (std::is_same_v<T, double>)
        return __builtin_bit_cast(double, bits);
    else if constexpr (std::is_same_v<T, float>)
        return __builtin_bit_cast(float, static_cast<std::uint32_t>(bits));
    else
        return static_cast<T>(bits);
}

template <class T>
inline std::uint64_t to_bits(T value) {
    if constexpr (std::is_same_v<T, double>)
        return __builtin_bit_cast(std::uint64_t, value);
    else if constexpr (std::is_same_v<T, float>)
        return __builtin_bit_cast(std::uint32_t, value);
    else
        return static_cast<std::uint64_t>(value);
}

struct Operand {
    std::vector<Slot> slots;  // several for "{a, b}" and "a|b"
    std::int64_t offset = 0;  // of "[base+offset]"
    bool negated = false;     // "!p"
};

// One parsed instruction, such as "ld.global.f64 %fd1, [%rd2+8]".
struct Statement {
    bool has(Token modifier) const;
    Slot slot(std::size_t operand) const { return operands.at(operand).slots.at(0); }
    [[noreturn]] void unsupported() const { throw Fault("unsupported instruction"); }

    Token opcode;
    std::vector<Token> modifiers;
    std::vector<Token> types;  // the modifiers that name a type, in order
    std::vector<Operand> operands;
};

int type_bits(Token type);

using Action = std::function<void(Warp&, Mask)>;

// Each returns an empty action for an opcode that is not its own.
Action decode_arithmetic(const Statement& statement);
Action decode_conversion(const Statement& statement);
Action decode_access(const Statement& statement);
Action decode_collective(const Statement& statement);

enum class Flow { next, branch, indexed_branch, call, leave, exit, warp_sync, block_sync };

struct Instruction {
    Flow flow = Flow::next;
    Action action;
    Slot guard = kNoSlot;
    bool guard_negated = false;
    bool labelled = false;
    bool orders_memory = false;  // __syncwarp, unlike a shuffle
    int fp64_flops = 0;
    int fp32_flops = 0;
    Slot control = kNoSlot;  // member mask, branch index or return address
    std::vector<int> targets;
    int rejoin = -1;    // immediate post-dominator of a branch
    Statement barrier;  // kept for a reducing block barrier only
    const char* source = nullptr;
};

struct Kernel {
    Kernel(const Module& module, const Function& entry);

    const Module& module;
    const Function& entry;
    std::vector<Instruction> code;
    int start = 0;
    int slot_count = 0;
    std::map<std::uint64_t, Slot> literals;
    std::map<Token, Slot> specials;
    std::vector<std::size_t> param_offsets;
    std::size_t param_size = 0;
    std::size_t shared_size = 0;
    std::size_t local_size = 0;
};

// Sets `rejoin` for the branches of the function that fills code[first, code.size()).
void find_rejoin_points(std::vector<Instruction>& code, int first);

}  // namespace cudasim
