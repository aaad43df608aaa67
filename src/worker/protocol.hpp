#pragma once

// What the supervisor and its worker say to each other: one Job, then Messages, each a line of JSON.

#include "probe/job.hpp"

namespace vksi {

// The call that was announced last. There are many, and only the latest matters, so it is left as a note in shared
// memory unless the job asks to be told of every one.
struct Step {
    Place place{};
    std::string call{};
    bool of_window = false;
    bool over = false;  // the worker has gone on to work of its own
};

struct Message {
    std::optional<Step> step{};
    std::optional<Event> event{};
};

std::string to_line(const Job& job);
std::string to_line(const Message& message);
// Each throws a UserError.
Job job_from_line(std::string_view line);
Message message_from_line(std::string_view line);

}  // namespace vksi
