#include "supervisor/worker.hpp"

#include "base/os/worker_process.hpp"
#include "probe/probe.hpp"
#include "supervisor/protocol.hpp"

namespace vksi {
namespace {

// Tells the supervisor what the probe does. Results are many, so they go through the pipe in batches. The last call and
// the unsent batch lie in shared memory, so a crash loses neither. Without that memory, everything is sent at once.
class SupervisorChannel final : public Listener {
  public:
    explicit SupervisorChannel(SharedLastCall* shared) : shared_(shared) {}

    void about_to_call(const Place& place, const CallId& call) override {
        last_call_ = {place, call};
        post_last_call();
    }

    void hear(const Event& event) override {
        const bool ends_the_call = !event.is_within_call && !last_call_.is_over;
        if (ends_the_call) last_call_.is_over = true;
        if (!shared_) {
            if (ends_the_call) post_last_call();
            send_to_parent(pack(event));
            return;
        }
        // What an attempt is about to do is of no interest once it has a result.
        if (event.attempt) batch_.resize(settled_size_);
        batch_ += pack(event);
        if (is_batch_due(event)) send_batch();
        const bool is_provisional = event.attempt && is_pending(*event.attempt);
        if (!is_provisional) settled_size_ = batch_.size();
        post_last_call();
    }

  private:
    using Clock = std::chrono::steady_clock;

    bool is_batch_due(const Event& latest) const {
        const bool may_wait = latest.attempt && latest.state == WorkerState::none;
        const bool is_large = batch_.size() > SharedLastCall::capacity / 2;
        return !may_wait || is_large || Clock::now() - last_sent_ > std::chrono::milliseconds(50);
    }

    void send_batch() {
        send_to_parent(batch_);
        batch_.clear();
        settled_size_ = 0;
        last_sent_ = Clock::now();
    }

    void post_last_call() {
        const std::string message = pack(last_call_);
        if (!shared_ || !shared_->post(message, batch_)) send_to_parent(message);
    }

    SharedLastCall* shared_;
    LastCall last_call_;
    std::string batch_;
    size_t settled_size_ = 0;  // of the part of the batch that no later event replaces
    Clock::time_point last_sent_;
};

}  // namespace

void run_worker(const std::string& channel) {
    Job job = unpack_job(become_worker(channel));
    SharedMemory* const shared = memory_shared_with_parent();
    if (shared) record_crashes_in(shared->crash);
    SupervisorChannel parent(shared && !job.tell_every_call ? &shared->last_call : nullptr);
    ProbeContext context(std::move(job), parent);
    try {
        probe(context);
    } catch (const std::exception& error) {
        // Left to abort, a fault of ours would be blamed on the last driver call.
        context.end_worker_with(event_for_early_end(error));
    }
    end_worker(0);
}

}  // namespace vksi
