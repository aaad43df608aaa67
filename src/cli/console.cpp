#include "cli/console.hpp"

#include "base/os/system.hpp"
#include "base/text/unicode.hpp"
#include "phrases/phrases.hpp"
#include "report/lookup.hpp"

namespace vksi {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

// Where progress cannot be kept on one line, as in a CI job's log.
constexpr std::chrono::milliseconds log_interval = 30s;

// Rounded up, and no finer than it is sure.
std::string describe_time_left(std::optional<std::chrono::seconds> left) {
    if (!left) return "";
    if (*left > 90s) return cat("; about ", (left->count() + 59) / 60, " min left");
    return cat("; about ", (left->count() / 5 + 1) * 5, " s left");
}

std::string describe(const Place& place) {
    if (!place.device) return "instance";
    std::string text = cat("GPU ", *place.device);
    if (place.name.kind) text += cat(" ", place.name);
    if (place.phase == Phase::picture) text += " (picture)";
    return text;
}

std::string_view unit_of_work(Phase phase) {
    if (phase == Phase::picture) return "picture";
    return phase == Phase::lifecycle ? "scenario" : "swapchain";
}

// ", swapchain 7 of 160". A surface's cases are known only once it has been queried, so each has a count of its own.
std::string describe_progress_on(const Surface& surface, Phase phase) {
    size_t all = 0;
    size_t done = 0;
    for (const Attempt* attempt : attempts_in(surface)) {
        if (is_scenario(attempt->variant) != (phase == Phase::lifecycle)) continue;
        if (phase == Phase::picture && !attempt->picture) continue;
        const bool is_left = phase == Phase::picture ? picture_is_pending(*attempt) : is_pending(*attempt);
        ++all;
        if (!is_left) ++done;
    }
    if (all == 0) return "";
    return cat(", ", unit_of_work(phase), " ", std::min(done + 1, all), " of ", all);
}

std::string describe_progress(const Report& report, const Place& place) {
    if (!place.device) return "the drivers";
    const Surface* current = locate(report, place.device, place.name).surface;
    size_t position = 0;
    size_t surfaces = 0;
    for (const Device& device : report.devices) {
        for (const Surface& surface : device.surfaces) {
            if (surface.reason.code != ReasonCode::other_system) ++surfaces;
            // A call of the whole GPU, such as vkCreateDevice, counts towards its first unfinished surface.
            if (!current && device.index == place.device && has_pending_work(surface)) current = &surface;
            if (&surface == current) position = surfaces;
        }
    }
    if (!current) return cat("GPU ", *place.device);
    return cat("GPU ", *place.device, " ", current->kind, ": surface ", position, " of ", surfaces,
               describe_progress_on(*current, place.phase));
}

}  // namespace

void tell(std::string_view message) { write_to(Stream::error, cat("vkscaleinfo: ", printable(message), "\n")); }

Console::Console(bool verbose)
    : verbose_(verbose),
      on_terminal_(is_terminal(Stream::error)),
      next_progress_(Clock::now() + (on_terminal_ ? 500ms : log_interval)) {}

Console::~Console() {
    flush_driver_output();
    show_progress("");
}

void Console::step(const Place& place, const CallId& call) {
    place_ = place;
    if (verbose_) tell(cat(describe(place), ": ", call));
}

void Console::crash_or_hang(const Failure& failure) {
    flush_driver_output();
    if (verbose_) tell(cat(describe(failure.place), ": ", failure));
}

void Console::driver_output(std::string_view text) {
    if (!verbose_) return;
    for (const char letter : text) {
        if (letter != '\n' && letter != '\r') driver_output_ += letter == '\t' ? ' ' : letter;
        if (letter == '\n' || driver_output_.size() > 4096) flush_driver_output();
    }
}

void Console::flush_driver_output() {
    if (!driver_output_.empty()) tell("driver says: " + driver_output_);
    driver_output_.clear();
}

void Console::remark(const std::string& text) {
    if (contains(remarks_, text)) return;
    remarks_.push_back(text);
    show_progress("");
    tell(text);
}

void Console::confirming(size_t position, size_t faults) {
    confirming_ = faults == 0 ? "" : cat("confirming fault ", position, " of ", faults);
}

void Console::tick(const Report& report) {
    const Clock::time_point now = Clock::now();
    if (confirming_.empty()) time_left_.watch(report, now);
    if (verbose_ || now < next_progress_) return;
    next_progress_ = now + (on_terminal_ ? 100ms : log_interval);
    std::string line = confirming_;
    if (line.empty())
        line = cat("probing ", describe_progress(report, place_), describe_time_left(time_left_.estimate(report, now)));
    if (on_terminal_) {
        show_progress(line.substr(0, terminal_width(Stream::error).value_or(80) - 1));
    } else {
        tell(line);
    }
}

void Console::show_progress(const std::string& line) {
    if (line.empty() && progress_width_ == 0) return;
    write_to(Stream::error,
             cat("\r", line, std::string(progress_width_ - std::min(progress_width_, line.size()), ' '), "\r"));
    progress_width_ = line.size();
}

}  // namespace vksi
