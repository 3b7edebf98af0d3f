// Holds the fingerprints of all paths as sorted runs, and reads them back merged.
#pragma once

#include <cstdio>
#include <functional>
#include <memory>

#include "track/fingerprint.hpp"

namespace pathwarp {

/// Past a fixed number, fingerprints go to a temporary file, so memory does not grow with the path count.
class FingerprintStore {
public:
    explicit FingerprintStore(std::size_t most_in_memory = std::size_t{1} << 17U) : most_in_memory_(most_in_memory) {}

    /// The fingerprints must be in order.
    void add(std::vector<Fingerprint> run);

    /// Visits the stored fingerprints and the sorted `extra` ones in order, and says which were extra.
    void scan(const std::vector<Fingerprint>& extra, const std::function<void(const Fingerprint&, bool)>& visit,
              const std::atomic<bool>* cancel = nullptr) const;

private:
    struct Extent {
        std::size_t first;
        std::size_t count;
    };
    class Reader;

    void spill();

    std::size_t most_in_memory_;
    std::size_t in_memory_ = 0;
    std::vector<std::vector<Fingerprint>> runs_;
    std::vector<Extent> spilled_;
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
};

}  // namespace pathwarp
