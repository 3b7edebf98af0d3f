#include "jobs/ranks.hpp"

#include <thread>

#include "pathwarp/errors.hpp"

namespace pathwarp {

void Ranks::pause() { std::this_thread::sleep_for(std::chrono::microseconds(200)); }

std::string Ranks::await(Subject subject) {
    std::optional<Message> message;
    while (!(message = poll())) pause();
    if (message->subject == Subject::stop) throw JobStopped();
    if (message->subject != subject)
        throw Error("the ranks are out of step; they must run the same program and arguments");
    return std::move(message->bytes);
}

std::string Ranks::share(std::string bytes) {
    if (rank() != 0) return await(Subject::announcement);
    for (int other = 1; other < count(); ++other) send(other, Subject::announcement, bytes);
    return bytes;
}

}  // namespace pathwarp
