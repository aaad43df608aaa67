#pragma once

#include "cli/time_left.hpp"
#include "supervisor/supervisor.hpp"

namespace vksi {

// One line on standard error, with any control characters in it spelled out.
void tell(std::string_view message);

// Keeps the user informed on standard error while a run goes on.
class Console final : public RunObserver, NonCopyable {
  public:
    explicit Console(bool verbose);
    ~Console() override;

    bool wants_every_step() const override { return verbose_; }
    void step(const Place& place, const CallId& call) override;
    void crash_or_hang(const Failure& failure) override;
    void driver_output(std::string_view text) override;
    void remark(const std::string& text) override;
    void confirming(size_t position, size_t faults) override;
    void tick(const Report& report) override;

  private:
    void show_progress(const std::string& line);
    void flush_driver_output();

    bool verbose_;
    bool on_terminal_;
    std::vector<std::string> remarks_;
    TimeLeft time_left_;
    std::chrono::steady_clock::time_point next_progress_;
    size_t progress_width_ = 0;
    Place place_;
    std::string confirming_;
    std::string driver_output_;
};

}  // namespace vksi
