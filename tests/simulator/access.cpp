// Loads, stores and atomics, and the checks on them.
#include <algorithm>
#include <sstream>

#include "block.hpp"
#include "dispatch.hpp"

namespace cudasim {
namespace {

[[noreturn]] void refuse(const char* problem, std::uint64_t address, int thread) {
    std::ostringstream text;
    text << problem << " (address 0x" << std::hex << address << std::dec << ", thread " << thread << ")";
    throw Fault(text.str());
}

bool in_window(std::uint64_t address, std::uint64_t window) { return address - window < kWindowSize; }

// Calls visit(lane, bytes) for each lane and counts the traffic.
template <class F>
void visit_addresses(Warp& warp, Mask mask, const Operand& address, std::size_t size, Access access, F visit) {
    Counters& counters = warp.block->counters;
    std::array<std::uint64_t, kLanes> sectors;
    auto last = sectors.begin();
    for_lanes(mask, [&](int lane) {
        const std::uint64_t at = warp.row(address.slots[0])[lane] + address.offset;
        if (in_window(at, kSharedWindow)) {
            counters.shared_bytes += size;
        } else if (in_window(at, kLocalWindow)) {
            counters.local_bytes += size;
        } else if (!in_window(at, kParamWindow)) {
            counters.global_bytes += size;
            if (std::find(sectors.begin(), last, at / 32) == last) *last++ = at / 32;
        }
        visit(lane, warp.block->locate(at, size, warp.first_thread + lane, access));
    });
    counters.global_sectors += last - sectors.begin();
}

Access access_kind(const Statement& s, Access plain) {
    const bool ordered = s.has("volatile") || s.has("relaxed") || s.has("acquire") || s.has("release");
    return ordered ? Access::atomic : plain;
}

template <class T>
Action load(const Statement& s) {
    return [values = s.operands[0].slots, address = s.operands[1], access = access_kind(s, Access::read)](Warp& warp,
                                                                                                          Mask mask) {
        visit_addresses(warp, mask, address, sizeof(T) * values.size(), access, [&](int lane, std::byte* bytes) {
            for (std::size_t i = 0; i < values.size(); ++i) {
                T value;
                std::memcpy(&value, bytes + i * sizeof(T), sizeof(T));
                warp.row(values[i])[lane] = to_bits(value);
            }
        });
    };
}

template <class T>
Action store(const Statement& s) {
    return [address = s.operands[0], values = s.operands[1].slots, access = access_kind(s, Access::write)](Warp& warp,
                                                                                                           Mask mask) {
        visit_addresses(warp, mask, address, sizeof(T) * values.size(), access, [&](int lane, std::byte* bytes) {
            for (std::size_t i = 0; i < values.size(); ++i) {
                std::memcpy(bytes + i * sizeof(T), &warp.row(values[i])[lane], sizeof(T));
            }
        });
    };
}

template <class T>
T (*atomic_update(const Statement& s))
(T, T, T) {
    if (s.has("add")) return [](T old, T a, T) -> T { return old + a; };
    if (s.has("exch")) return [](T, T a, T) { return a; };
    if constexpr (std::is_integral_v<T>) {
        if (s.has("cas")) return [](T old, T a, T b) { return old == a ? b : old; };
        if (s.has("min")) return [](T old, T a, T) { return std::min(old, a); };
        if (s.has("max")) return [](T old, T a, T) { return std::max(old, a); };
        if (s.has("and")) return [](T old, T a, T) -> T { return old & a; };
        if (s.has("or")) return [](T old, T a, T) -> T { return old | a; };
        if (s.has("xor")) return [](T old, T a, T) -> T { return old ^ a; };
        if (s.has("inc")) return [](T old, T a, T) -> T { return old >= a ? 0 : old + 1; };
        if (s.has("dec")) return [](T old, T a, T) -> T { return old == 0 || old > a ? a : old - 1; };
    }
    s.unsupported();
}

template <class T>
Action atomic(const Statement& s) {
    const std::size_t first = s.opcode == "atom" ? 1 : 0;  // "red" returns nothing
    return [update = atomic_update<T>(s), result = first == 1 ? s.slot(0) : kNoSlot, address = s.operands[first],
            a = s.slot(first + 1), b = s.slot(s.operands.size() - 1)](Warp& warp, Mask mask) {
        visit_addresses(warp, mask, address, sizeof(T), Access::atomic, [&](int lane, std::byte* bytes) {
            T old;
            std::memcpy(&old, bytes, sizeof(T));
            const T updated = update(old, from_bits<T>(warp.row(a)[lane]), from_bits<T>(warp.row(b)[lane]));
            std::memcpy(bytes, &updated, sizeof(T));
            if (result != kNoSlot) warp.row(result)[lane] = to_bits(old);
        });
    };
}

// cp.async completes at once, so its commits and waits have nothing to do.
Action asynchronous_copy(const Statement& s) {
    if (s.has("bulk") || s.has("mbarrier")) s.unsupported();
    if (s.operands.size() < 3) return [](Warp&, Mask) {};
    return [to = s.operands[0], from = s.operands[1], size = s.slot(2), valid = s.slot(s.operands.size() - 1)](
               Warp& warp, Mask mask) {
        for_lanes(mask, [&](int lane) {
            const auto at = [&](const Operand& address, Slot count, Access access) {
                return warp.block->locate(warp.row(address.slots[0])[lane] + address.offset,
                                          from_bits<std::uint32_t>(warp.row(count)[lane]), warp.first_thread + lane,
                                          access);
            };
            std::byte* target = at(to, size, Access::write);
            std::memset(target, 0, warp.row(size)[lane]);
            const auto count = from_bits<std::uint32_t>(warp.row(valid)[lane]);
            if (count != 0) std::memcpy(target, at(from, valid, Access::read), count);
        });
    };
}

}  // namespace

std::byte* Block::locate(std::uint64_t address, std::size_t size, int thread, Access access) {
    if ((size & (size - 1)) == 0 && (address & (size - 1)) != 0) refuse("misaligned access", address, thread);
    const std::size_t offset = address % kWindowSize;
    if (in_window(address, kSharedWindow)) {
        const std::size_t limit = offset < kDynamicShared ? launch_.kernel->shared_size : shared_.size();
        if (offset + size > limit) refuse("shared memory access out of bounds", address, thread);
        if (check_races_ && access != Access::atomic) check_race(offset, size, thread, access);
        return &shared_[offset];
    }
    if (in_window(address, kLocalWindow)) {
        if (offset + size > launch_.kernel->local_size) refuse("local memory access out of bounds", address, thread);
        return frame(thread) + offset;
    }
    if (in_window(address, kParamWindow)) {
        if (offset + size > launch_.params.size()) refuse("parameter access out of bounds", address, thread);
        return &launch_.params[offset];
    }
    if (!recent_.holds(address, size)) {
        const Allocation* found = heap().find(address);
        if (found == nullptr || !found->holds(address, size)) {
            refuse(Heap::is_device_address(address) ? "global memory access out of bounds" : "access to host memory",
                   address, thread);
        }
        if (found->residence == Residence::device && found->device != launch_.device) {
            refuse("access to another device's memory", address, thread);
        }
        recent_ = *found;
    }
    return recent_.at(address);
}

// Checks the first byte of every word: two threads conflict unless a barrier lies between them.
void Block::check_race(std::size_t offset, std::size_t size, int thread, Access access) {
    const auto conflicts = [&](const Touch& earlier) {
        if (earlier.thread < 0 || earlier.thread == thread || earlier.time < barrier_time_) return false;
        return earlier.thread / kLanes != thread / kLanes || earlier.time >= warp_sync_time_[thread];
    };
    for (std::size_t byte = offset; byte < offset + size; byte += 4) {
        if (conflicts(last_write_[byte]) || (access == Access::write && conflicts(last_read_[byte]))) {
            refuse("shared memory race: __syncwarp or __syncthreads is missing", kSharedWindow + byte, thread);
        }
        (access == Access::write ? last_write_ : last_read_)[byte] = {thread, clock_};
    }
}

Action decode_access(const Statement& s) {
    const Token op = s.opcode;
    if (op == "ld" || op == "ldu") return with_any(s, s.types.at(0), [&]<class T>() { return load<T>(s); });
    if (op == "st") return with_any(s, s.types.at(0), [&]<class T>() { return store<T>(s); });
    if (op == "atom" || op == "red") return with_any(s, s.types.at(0), [&]<class T>() { return atomic<T>(s); });
    if (op == "cp") return asynchronous_copy(s);
    return {};
}

}  // namespace cudasim
