#include "worker/worker.hpp"

#include <exception>

#include "platform/process.hpp"
#include "probe/probe.hpp"
#include "report/json.hpp"

namespace vksi {

void run_worker(const std::string& channel) {
    Journal journal(job_from_json(become_worker(channel)));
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
