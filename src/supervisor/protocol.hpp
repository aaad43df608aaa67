#pragma once

// What the supervisor and its worker say to each other: one Job as a line of JSON, then Messages. Those are
// many, and so are packed.

#include "probe/core/job.hpp"

namespace vksi {

// The call that was announced last. There are many, and only the latest matters, so it is left as a note in shared
// memory unless the job asks to be told of every one. After it, the note holds the events that are not sent yet.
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
Job job_from_line(std::string_view line);

std::string pack(const Step& step);
std::string pack(const Event& event);
// Takes the first message off. Nothing if it is not whole yet. Throws a UserError if it is damaged.
std::optional<Message> unpack(std::string_view& bytes);

}  // namespace vksi
