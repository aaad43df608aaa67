#pragma once

// What the supervisor and its worker say to each other: one Job, then Messages.

#include "probe/core/job.hpp"

namespace vksi {

// The call that was announced last. There are many, and only the latest matters, so it is left in shared memory unless
// the job asks to be told of every one. The events that are not sent yet follow it there.
struct LastCall {
    Place place{};
    CallId call{};
    bool is_over = false;  // the worker has gone on to work of its own
};

struct Message {
    std::optional<LastCall> call{};
    std::optional<Event> event{};
};

// A driver has written into the channel.
struct DamagedMessage : std::exception {};

std::string pack(const Job& job);
Job unpack_job(std::string_view bytes);

std::string pack(const LastCall& call);
std::string pack(const Event& event);
// Takes the first message off the bytes. Returns nothing if it is not whole yet. Throws DamagedMessage.
std::optional<Message> unpack(std::string_view& bytes);

}  // namespace vksi
