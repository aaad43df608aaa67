#include "worker/worker.hpp"

#include <exception>

#include "base/process.hpp"
#include "probe/probe.hpp"
#include "worker/protocol.hpp"

namespace vksi {
namespace {

class Parent final : public Listener {
  public:
    explicit Parent(bool tell_every_call) : notes_(tell_every_call ? nullptr : notes_for_parent()) {}

    void about_to_call(const Place& place, std::string_view call, bool of_window) override {
        step_ = {place, std::string(call), of_window};
        post();
    }

    void hear(const Event& event) override {
        // A validation message comes from within a call, which may yet hang.
        if (!event.validation && !std::exchange(step_.over, true)) post();
        send_to_parent(to_line(Message{.event = event}));
    }

  private:
    void post() {
        const std::string line = to_line(Message{.step = step_});
        if (!notes_ || !notes_->post(line)) send_to_parent(line);
    }

    NoteBoard* notes_;
    Step step_;
};

}  // namespace

void run_worker(const std::string& channel) {
    Job job = job_from_line(become_worker(channel));
    Parent parent(job.tell_every_call);
    Journal journal(std::move(job), parent);
    try {
        probe(journal);
    } catch (const std::exception& error) {
        // Left to abort, a fault of ours would be blamed on the last driver call.
        journal.send(
            {.note = cat("vkscaleinfo itself failed: ", repair_utf8(error.what())), .signal = Signal::torn_down});
    }
    end_worker(0);
}

}  // namespace vksi
