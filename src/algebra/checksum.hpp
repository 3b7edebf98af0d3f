// A checksum for stored data: CRC-64/XZ.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace pathwarp {

/// Pass an earlier result as `running` to go on from it.
inline std::uint64_t checksum(std::string_view bytes, std::uint64_t running = 0) {
    static constexpr std::array<std::uint64_t, 256> kTable = [] {
        std::array<std::uint64_t, 256> table{};
        for (std::uint64_t byte = 0; byte < table.size(); ++byte) {
            std::uint64_t value = byte;
            for (int bit = 0; bit < 8; ++bit) value = (value >> 1U) ^ ((value & 1U) != 0 ? 0xC96C5795D7870F42 : 0);
            table[byte] = value;
        }
        return table;
    }();
    running = ~running;
    for (const char byte : bytes)
        running = (running >> 8U) ^ kTable[(running ^ static_cast<unsigned char>(byte)) & 0xFFU];
    return ~running;
}

}  // namespace pathwarp
