#pragma once

// JUnit's XML, whatever the tests are.

#include "render/words/text_blocks.hpp"

namespace vksi {

enum class JunitStatus { passed, skipped, failure, error };

struct JunitResult {
    JunitStatus status = JunitStatus::passed;
    std::string message{};
    std::vector<std::string> detail{};  // lines
};

class JunitSuite {
  public:
    // The label follows the name where a person reads it, as " (replay)" does.
    JunitSuite(std::string name, std::string label) : name_(std::move(name)), label_(std::move(label)) {}

    // A name that comes again gets a number, since some readers keep only one test of each name.
    void add(std::string_view group, const std::string& test, const JunitResult& result);
    void add_property(std::string_view name, const std::string& value);

    size_t count() const;
    size_t count(JunitStatus status) const;
    std::string to_xml() const;

  private:
    std::string name_;
    std::string label_;
    std::string properties_;
    std::string tests_;
    std::map<std::string, size_t> times_seen_;
    std::map<JunitStatus, size_t> counts_;
};

// The whole document.
std::string to_junit_xml(const std::vector<JunitSuite>& suites, const std::string& label);

}  // namespace vksi
