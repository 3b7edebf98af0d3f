// The processes that share a job. All run the same steps; rank 0 hands out the paths and tells the others each result.
#pragma once

#include <optional>
#include <string>

namespace pathwarp {

enum class Subject { request, assignment, announcement, failure, stop };

struct Message {
    int sender = 0;
    Subject subject = Subject::stop;
    std::string bytes;
};

/// Thrown on the other ranks when rank 0 has finished, whatever its result.
struct JobStopped {};

/// One thread at a time may call it.
class Ranks {
public:
    virtual ~Ranks() = default;

    virtual int rank() const = 0;
    virtual int count() const = 0;
    /// This process's number among those on its machine, and how many they are.
    virtual int local_rank() const = 0;
    virtual int local_count() const = 0;

    /// Does not wait for the receiver.
    virtual void send(int receiver, Subject subject, std::string bytes) = 0;
    /// Does not wait for a message.
    virtual std::optional<Message> poll() = 0;

    /// The other ranks wait here for the next message of rank 0. Throws JobStopped.
    std::string await(Subject subject);
    /// Gives every rank the bytes of rank 0.
    std::string share(std::string bytes);
    /// Rests between polls, so that a waiting rank leaves its core to others.
    static void pause();
};

}  // namespace pathwarp
