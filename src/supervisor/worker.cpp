#include "supervisor/supervisor.hpp"

#include <exception>

#include "base/os/child_process.hpp"
#include "base/text/unicode.hpp"
#include "probe/probe.hpp"
#include "supervisor/protocol.hpp"

namespace vksi {
namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

class SupervisorChannel final : public Listener {
  public:
    explicit SupervisorChannel(bool tell_every_call) : shared_(tell_every_call ? nullptr : last_call_for_parent()) {}

    void about_to_call(const Place& place, const CallId& call) override {
        step_ = {place, call};
        post();
    }

    void hear(const Event& event) override {
        // A validation message comes from within a call, which may yet hang.
        const bool call_is_over = !event.validation && !std::exchange(step_.over, true);
        // What an attempt is about to do is of no interest once it has a result.
        if (event.attempt) batch_.resize(settled_);
        batch_ += pack(event);
        const bool provisional = event.attempt && is_pending(*event.attempt);
        if (!shared_ && call_is_over) post();
        if (!shared_ || !event.attempt || batch_.size() > SharedLastCall::capacity / 2 || Clock::now() - sent_ > 50ms)
            send_batch();
        if (!provisional) settled_ = batch_.size();
        if (shared_) post();
    }

  private:
    void send_batch() {
        send_to_parent(std::exchange(batch_, {}));
        settled_ = 0;
        sent_ = Clock::now();
    }

    void post() {
        const std::string step = pack(step_);
        if (!shared_ || !shared_->post(step, batch_)) send_to_parent(step);
    }

    SharedLastCall* shared_;
    LastCall step_;
    // Results are many, so they are sent in batches. Unsent ones stay in shared memory, so a crash loses none.
    std::string batch_;
    size_t settled_ = 0;
    Clock::time_point sent_;
};

}  // namespace

void run_worker(const std::string& channel) {
    Job job = unpack_job(become_worker(channel));
    SupervisorChannel parent(job.tell_every_call);
    ProbeContext context(std::move(job), parent);
    try {
        probe(context);
    } catch (const std::exception& error) {
        // Left to abort, a fault of ours would be blamed on the last driver call.
        context.send(
            {.note = cat("vkscaleinfo itself failed: ", repair_utf8(error.what())), .state = WorkerState::torn_down});
    }
    end_worker(0);
}

}  // namespace vksi
