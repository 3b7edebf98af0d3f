// The byte layout of checkpoints and of messages between ranks: little-endian numbers, and lengths before sequences.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <utility>

#include "pathwarp/errors.hpp"

namespace pathwarp {

static_assert(std::endian::native == std::endian::little);

class ByteWriter {
public:
    template <class... Numbers>
    ByteWriter& put(Numbers... numbers) {
        static_assert((std::is_scalar_v<Numbers> && ...));
        (bytes.append(reinterpret_cast<const char*>(&numbers), sizeof numbers), ...);
        return *this;
    }

    ByteWriter& put_text(std::string_view text) {
        put(static_cast<std::uint64_t>(text.size())).bytes.append(text);
        return *this;
    }

    std::string bytes;
};

/// Throws an Error when the bytes run out.
class ByteReader {
public:
    explicit ByteReader(std::string_view bytes) : bytes_(bytes) {}

    template <class... Numbers>
    void get(Numbers&... numbers) {
        (std::memcpy(&numbers, take(sizeof numbers).data(), sizeof numbers), ...);
    }

    template <class Number>
    Number next() {
        Number number{};
        get(number);
        return number;
    }

    /// The length of a sequence, each of whose items takes at least a byte.
    std::size_t next_length() {
        const auto length = next<std::uint64_t>();
        require(length);
        return length;
    }

    std::string_view next_text() { return take(next_length()); }
    bool is_empty() const { return bytes_.empty(); }

private:
    void require(std::size_t count) const {
        if (count > bytes_.size()) throw Error("a stored or received record is malformed");
    }

    std::string_view take(std::size_t count) {
        require(count);
        return std::exchange(bytes_, bytes_.substr(count)).substr(0, count);
    }

    std::string_view bytes_;
};

}  // namespace pathwarp
