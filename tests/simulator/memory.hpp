// The device's address space.
#pragma once

#include <map>

#include "vocabulary.hpp"

namespace cudasim {

// Per-block, per-thread and per-launch memory lies in fixed windows below 2^31, so 32-bit and
// generic addresses coincide and `cvta` changes nothing.
constexpr std::uint64_t kWindowSize = 1U << 24;
constexpr std::uint64_t kSharedWindow = 0x70000000;
constexpr std::uint64_t kLocalWindow = kSharedWindow + kWindowSize;
constexpr std::uint64_t kParamWindow = kLocalWindow + kWindowSize;
constexpr std::uint64_t kDynamicShared = 0x10000;  // offset past the largest static allocation

// Fresh memory reads as NaN or -1, which exposes reads before writes.
constexpr int kPoison = 0xFF;

enum class Residence { device, managed, pinned, module };

struct Allocation {
    std::uint64_t address = 0;  // as the program sees it
    std::byte* bytes = nullptr;
    std::size_t size = 0;
    Residence residence = Residence::device;
    int device = 0;

    bool holds(std::uint64_t start, std::size_t count) const {
        return start >= address && start - address + count <= size;
    }
    std::byte* at(std::uint64_t start) const { return bytes + (start - address); }
};

class Heap {
public:
    // Device addresses are non-canonical: host code that dereferences one crashes, as on hardware.
    const Allocation& allocate(std::size_t size, Residence residence, int device);
    bool release(std::uint64_t address);
    const Allocation* find(std::uint64_t address) const;
    std::size_t used(int device) const;

    static bool is_device_address(std::uint64_t address) { return (address & kDeviceTag) != 0; }

private:
    static constexpr std::uint64_t kDeviceTag = std::uint64_t{1} << 60;
    std::map<std::uint64_t, Allocation> allocations_;
};

Heap& heap();

}  // namespace cudasim
