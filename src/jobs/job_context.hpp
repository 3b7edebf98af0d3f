// The context of a stage that tracks paths. It adds the devices, the ranks and the checkpoint.
#pragma once

#include <functional>

#include "jobs/bytes.hpp"
#include "jobs/checkpoint.hpp"
#include "jobs/platform.hpp"
#include "runtime/context.hpp"

namespace pathwarp {

/// Whether the options rule out the CPU back end.
inline bool needs_device(const Options& options) {
    return options.backend == Backend::cuda || !options.devices.empty();
}

class JobContext : public Context {
public:
    /// Throws if the options are invalid, or ask for a device that is not there.
    explicit JobContext(const Options& options, const Platform& platform = {});

    JobContext stage(std::string_view name) const;
    /// Gives the stage's own stream, unless a checkpoint of version 1 dictates the shared one.
    Random random() const;

    const Platform& platform() const { return platform_; }
    /// The devices that this process is to use. Without needs_device, there may be none.
    const std::vector<Device>& devices() const;

    /// Records that slower code stands in, once for the whole job. Any thread may call these.
    void note_fallback(const std::string& fallback) const;
    std::vector<std::string> fallbacks() const;

    /// Opens the checkpoint, if the options name one and none is open. `describe` writes what tells the job from
    /// others. The file is closed with the last context that has it.
    JobContext with_checkpoint(const std::function<void(ByteWriter&)>& describe) const;
    /// It is null on all ranks but the leader, and in a job without one.
    Checkpoint* checkpoint() const { return checkpoint_.get(); }
    /// Names the records of this stage. A stage calls this once.
    RecordKey record_key() const;

    /// Gives every rank and every resumed run the same value of a decision that may differ between processors.
    double agree_on(double value) const;

    /// Version 1 numbers the stages in order, and has them all draw from one stream. Its records would be mistaken for
    /// another stage's once a job departs from that order, so a caller that may do so calls this first. From then on,
    /// stages go by their names.
    void leave_version_1_order() const;
    bool follows_version_1() const;

private:
    struct DeviceCache;
    struct Version1Order;

    Platform platform_;
    std::shared_ptr<DeviceCache> devices_;
    std::shared_ptr<Checkpoint> checkpoint_;
    std::shared_ptr<Version1Order> version_1_;
    bool has_looked_for_checkpoint_ = false;
};

}  // namespace pathwarp
