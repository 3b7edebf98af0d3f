// Scheduling. Every lane has its own position. Lanes that diverge wait for each other at the
// branch's post-dominator, as on hardware, unless that wait would block the warp.
#include "block.hpp"

#include <algorithm>
#include <bit>
#include <climits>

namespace cudasim {

Mask Block::WarpState::lanes_at(int position, Mask among) const {
    Mask found = 0;
    for (int lane = 0; lane < kLanes; ++lane) found |= static_cast<Mask>(pc[lane] == position) << lane;
    return found & among;
}

void Block::WarpState::move(Mask lanes, int position) {
    for (int lane = 0; lane < kLanes; ++lane) pc[lane] = (lanes >> lane & 1) != 0 ? position : pc[lane];
}

Block::Block(Launch& launch, Counters& totals)
    : counters(totals),
      launch_(launch),
      code_(launch.kernel->code),
      thread_count_(static_cast<int>(launch.block[0] * launch.block[1] * launch.block[2])),
      warps_((thread_count_ + kLanes - 1) / kLanes),
      registers_(warps_.size() * launch.kernel->slot_count * kLanes, ~std::uint64_t{0}),
      shared_(kDynamicShared + launch.dynamic_shared),
      frames_(thread_count_ * launch.kernel->local_size + 1),
      // CUB's kernels race benignly on purpose.
      check_races_(setting("CUDASIM_RACES", 1) != 0 && !launch.kernel->entry.name.starts_with("_ZN3cub") &&
                   !launch.kernel->entry.name.starts_with("_ZN6thrust")),
      warp_sync_time_(thread_count_),
      last_write_(check_races_ ? shared_.size() : 0),
      last_read_(last_write_.size()) {
    if (launch.kernel->specials.contains("%clock64")) clock_slot_ = launch.kernel->specials.at("%clock64");
    for (std::size_t i = 0; i < warps_.size(); ++i) {
        WarpState& warp = warps_[i];
        warp.block = this;
        warp.first_thread = static_cast<int>(i) * kLanes;
        warp.registers = registers_.data() + i * launch.kernel->slot_count * kLanes;
        for (const auto& [value, slot] : launch.kernel->literals) std::fill_n(warp.row(slot), kLanes, value);
    }
}

std::uint64_t Block::special_register(Token name, int thread, const Extent& index) const {
    const Extent& size = launch_.block;
    const auto id = static_cast<unsigned>(thread);
    const Extent position{id % size[0], id / size[0] % size[1], id / size[0] / size[1]};
    const int axis = name.back() - 'x';
    if (name.starts_with("%tid.")) return position.at(axis);
    if (name.starts_with("%ntid.")) return size.at(axis);
    if (name.starts_with("%ctaid.")) return index.at(axis);
    if (name.starts_with("%nctaid.")) return launch_.grid.at(axis);
    const Mask self = Mask{1} << (id % kLanes);
    if (name == "%laneid") return id % kLanes;
    if (name == "%warpid") return id / kLanes;
    if (name == "%lanemask_eq") return self;
    if (name == "%lanemask_lt") return self - 1;
    if (name == "%lanemask_le") return self | (self - 1);
    if (name == "%lanemask_ge") return ~(self - 1);
    if (name == "%lanemask_gt") return ~(self | (self - 1));
    if (name == "%clock64") return counters.warp_instructions;
    if (name == "%dynamic_smem_size") return launch_.dynamic_shared;
    throw Fault("unsupported register " + std::string(name));
}

void Block::reset(WarpState& warp, const Extent& index) {
    const int lanes = std::min(kLanes, thread_count_ - warp.first_thread);
    warp.live = kAllLanes >> (kLanes - lanes);
    warp.pc.fill(launch_.kernel->start);
    warp.rejoins.clear();
    for (const auto& [name, slot] : launch_.kernel->specials) {
        for (int lane = 0; lane < lanes; ++lane) {
            warp.row(slot)[lane] = special_register(name, warp.first_thread + lane, index);
        }
    }
}

void Block::run(const Extent& index) {
    std::fill(shared_.begin(), shared_.end(), std::byte{kPoison});
    std::fill(frames_.begin(), frames_.end(), std::byte{kPoison});
    barrier_time_ = ++clock_;
    current_pc_ = launch_.kernel->start;
    try {
        for (WarpState& warp : warps_) reset(warp, index);
        for (;;) {
            bool progressed = false, alive = false, all_at_barrier = true;
            for (WarpState& warp : warps_) {
                progressed |= run_warp(warp);
                alive |= warp.live != 0;
                all_at_barrier &= warp.at_barrier == warp.live;
            }
            if (!alive) return;
            if (all_at_barrier)
                release_barrier();
            else if (!progressed)
                throw Fault("deadlock: lanes named in a member mask never arrive");
        }
    } catch (const Fault& fault) {
        throw Fault(std::string(fault.what()) + " in block " + std::to_string(index[0]) + " at " +
                    launch_.kernel->module.describe_line(code_[current_pc_].source));
    }
}

bool Block::run_warp(WarpState& warp) {
    constexpr int kTimeSlice = 2000;  // lets a warp that spins on another one yield
    int executed = 0;
    while (executed < kTimeSlice) {
        const Mask ready = runnable(warp);
        if (ready == 0) break;
        int lowest = INT_MAX;
        for_lanes(ready, [&](int lane) { lowest = std::min(lowest, warp.pc[lane]); });
        executed += run_straight(warp, lowest, warp.lanes_at(lowest, ready));
    }
    return executed > 0;
}

Mask Block::runnable(WarpState& warp) {
    for (;;) {
        Mask parked = 0;
        for (std::size_t i = warp.rejoins.size(); i-- > 0;) {
            const Mask expected = warp.rejoins[i].lanes & warp.live;
            const Mask arrived = warp.lanes_at(warp.rejoins[i].pc, expected);
            if (arrived == expected)
                warp.rejoins.erase(warp.rejoins.begin() + static_cast<long>(i));
            else
                parked |= arrived;
        }
        const Mask unblocked = warp.live & ~warp.at_warp_sync & ~warp.at_barrier;
        if ((unblocked & ~parked) != 0) return unblocked & ~parked;
        if (retry_warp_syncs(warp)) continue;
        if (unblocked == 0) return 0;
        warp.rejoins.pop_back();
    }
}

// The lanes waiting at `pc` whose whole member mask has arrived or exited.
Mask Block::satisfied(const WarpState& warp, int pc, Mask arrived) const {
    const std::uint64_t* members = warp.row(code_[pc].control);
    Mask ready = 0;
    for_lanes(warp.lanes_at(pc, arrived), [&](int lane) {
        if ((members[lane] >> lane & 1) == 0) throw Fault("a lane is missing from its own member mask");
        if ((static_cast<Mask>(members[lane]) & warp.live & ~arrived) == 0) ready |= Mask{1} << lane;
    });
    return ready;
}

// Exits can satisfy a wait, and __syncwarp may be met at different places in the code.
bool Block::retry_warp_syncs(WarpState& warp) {
    Mask at_syncwarp = 0;
    for_lanes(warp.at_warp_sync, [&](int lane) {
        if (code_[warp.pc[lane]].orders_memory) at_syncwarp |= Mask{1} << lane;
    });
    std::vector<std::pair<int, Mask>> released;
    for (Mask rest = warp.at_warp_sync; rest != 0;) {
        const int pc = warp.pc[std::countr_zero(rest)];
        const Mask here = warp.lanes_at(pc, rest);
        const Mask ready = satisfied(warp, pc, code_[pc].orders_memory ? at_syncwarp : here);
        if (ready != 0) released.emplace_back(pc, ready);
        rest &= ~here;
    }
    for (const auto& [pc, lanes] : released) synchronize(warp, pc, lanes);
    return !released.empty();
}

void Block::synchronize(WarpState& warp, int pc, Mask lanes) {
    if (code_[pc].orders_memory) {
        ++clock_;
        for_lanes(lanes, [&](int lane) { warp_sync_time_[warp.first_thread + lane] = clock_; });
    } else {
        code_[pc].action(warp, lanes);
    }
    warp.at_warp_sync &= ~lanes;
    warp.move(lanes, pc + 1);
}

// Runs up to the next change of control and returns the number of instructions executed.
int Block::run_straight(WarpState& warp, int pc, Mask lanes) {
    const bool diverged = lanes != warp.live;
    if (clock_slot_ != kNoSlot) std::fill_n(warp.row(clock_slot_), kLanes, counters.warp_instructions);
    for (const int first = pc;; ++pc) {
        const Instruction& instruction = code_[pc];
        if (diverged && pc != first && instruction.labelled) {
            warp.move(lanes, pc);
            return pc - first;
        }
        Mask enabled = lanes;
        if (instruction.guard != kNoSlot) {
            const std::uint64_t* guard = warp.row(instruction.guard);
            Mask set = 0;
            for (int lane = 0; lane < kLanes; ++lane) set |= static_cast<Mask>(guard[lane] & 1) << lane;
            enabled &= instruction.guard_negated ? ~set : set;
        }
        current_pc_ = pc;
        counters.warp_instructions += 1;
        counters.lane_instructions += std::popcount(lanes);
        if (instruction.fp64_flops != 0) {
            counters.fp64_warp_instructions += 1;
            counters.fp64_lane_instructions += std::popcount(enabled);
            counters.fp64_flops += static_cast<std::uint64_t>(instruction.fp64_flops) * std::popcount(enabled);
        }
        if (instruction.fp32_flops != 0) {
            counters.fp32_warp_instructions += 1;
            counters.fp32_lane_instructions += std::popcount(enabled);
            counters.fp32_flops += static_cast<std::uint64_t>(instruction.fp32_flops) * std::popcount(enabled);
        }
        if (instruction.flow != Flow::next) {
            transfer_control(warp, pc, lanes, enabled);
            return pc - first + 1;
        }
        if (enabled != 0) instruction.action(warp, enabled);
    }
}

void Block::transfer_control(WarpState& warp, int pc, Mask lanes, Mask enabled) {
    const Instruction& instruction = code_[pc];
    std::uint64_t* control = instruction.control == kNoSlot ? nullptr : warp.row(instruction.control);
    warp.move(lanes, pc + 1);
    if (enabled == 0) return;
    switch (instruction.flow) {
        case Flow::next: break;
        case Flow::branch: warp.move(enabled, instruction.targets[0]); break;
        case Flow::indexed_branch:
            for_lanes(enabled, [&](int lane) {
                const auto index = static_cast<std::uint32_t>(control[lane]);
                if (index >= instruction.targets.size()) throw Fault("branch index out of range");
                warp.pc[lane] = instruction.targets[index];
            });
            break;
        case Flow::call:
            for_lanes(enabled, [&](int lane) { control[lane] = pc + 1; });
            warp.move(enabled, instruction.targets[0]);
            warp.rejoins.push_back({pc + 1, lanes});
            return;
        case Flow::leave:
            for_lanes(enabled, [&](int lane) { warp.pc[lane] = static_cast<int>(control[lane]); });
            return;
        case Flow::exit:
            if (instruction.action) instruction.action(warp, enabled);
            warp.live &= ~enabled;
            return;
        case Flow::block_sync:
            warp.move(enabled, pc);
            warp.at_barrier |= enabled;
            return;
        case Flow::warp_sync:
            warp.move(enabled, pc);
            warp.at_warp_sync |= enabled;
            if (const Mask ready = satisfied(warp, pc, warp.lanes_at(pc, warp.at_warp_sync)))
                synchronize(warp, pc, ready);
            return;
    }
    const bool split = warp.lanes_at(warp.pc[std::countr_zero(lanes)], lanes) != lanes;
    const auto covers = [&](const Rejoin& r) { return r.pc == instruction.rejoin && (lanes & ~r.lanes) == 0; };
    if (split && instruction.rejoin >= 0 && std::none_of(warp.rejoins.begin(), warp.rejoins.end(), covers)) {
        warp.rejoins.push_back({instruction.rejoin, lanes});
    }
}

void Block::release_barrier() {
    unsigned votes = 0, voters = 0;
    for (WarpState& warp : warps_) {
        for_lanes(warp.at_barrier, [&](int lane) {
            const Statement& barrier = code_[warp.pc[lane]].barrier;
            if (barrier.operands.size() == 1) return;
            voters += 1;
            votes += ((warp.row(barrier.slot(2))[lane] & 1) != 0) != barrier.operands[2].negated;
        });
    }
    for (WarpState& warp : warps_) {
        for_lanes(warp.at_barrier, [&](int lane) {
            const Statement& barrier = code_[warp.pc[lane]++].barrier;
            if (barrier.operands.size() == 1) return;
            warp.row(barrier.slot(0))[lane] = barrier.has("popc")  ? votes
                                              : barrier.has("and") ? votes == voters
                                                                   : votes > 0;
        });
        warp.at_barrier = 0;
    }
    barrier_time_ = ++clock_;
}

std::uint64_t run_grid(Launch& launch, Counters& counters) {
    counters.launches += 1;
    counters.dynamic_shared = launch.dynamic_shared;
    Block block(launch, counters);
    std::uint64_t longest = 0;
    for (unsigned z = 0; z < launch.grid[2]; ++z) {
        for (unsigned y = 0; y < launch.grid[1]; ++y) {
            for (unsigned x = 0; x < launch.grid[0]; ++x) {
                const std::uint64_t before = counters.warp_instructions;
                block.run({x, y, z});
                longest = std::max(longest, counters.warp_instructions - before);
            }
        }
    }
    return longest;
}

}  // namespace cudasim
