// Baselines as people write them and spreadsheets save them.

#include "compare/baseline/results_csv.hpp"

#include "fixtures.hpp"
#include "spec/selection.hpp"

namespace vksi {
namespace {

std::string rows_in(const std::string& text) {
    return join(mapped(parse_results_csv(text).rows, [](const ResultRow& row) { return to_csv_line(row); }), "\n");
}

std::string refusal(const std::string& text) {
    try {
        parse_results_csv(text);
    } catch (const UserError& error) {
        return error.what();
    }
    return "accepted";
}

GateStatus against_rows(const std::string& rows, Edit run, bool fail_on_fix = false) {
    Baseline baseline;
    baseline.add_rows(parse_results_csv(rows).rows);
    return gate_status(edited(run), {.fail_on = Severity::warning, .fail_on_fix = fail_on_fix}, &baseline);
}

void healthy(Parts&) {}
void rejected(Parts& parts) { reject(parts.cell); }
void crashed(Parts& parts) { parts.cell.outcome = Outcome::crashed; }

TEST_CASE("a row reads the same however it was saved") {
    const std::string row = "1002:744c,xcb/fifo/stretch/min/max,fail,driver-crash,vkCreateSwapchainKHR,";
    for (const char* const text : {
             "1002:744c,xcb/fifo/stretch/min/max,fail,driver-crash,vkCreateSwapchainKHR",
             "GPU;Case;Status;Rule;Call;Detail\r\n;;;;;\r\n1002:744C;XCB/FIFO/stretch/min/"
             "max;FAIL;Driver-Crash;vkCreateSwapchainKHR;\r\n",
             "sep=;\n\"1002:744c\";\"xcb/fifo/stretch/min/"
             "max\";\"fail\";\"driver-crash\";\"vkCreateSwapchainKHR\";\"\"\n",
             "1002:744c\txcb/fifo/stretch/min/max\tfail\tdriver-crash\tvkCreateSwapchainKHR\r\r",
             "# known\n 1002:744c , xcb/fifo/stretch/min/max , fail , driver-crash , vkCreateSwapchainKHR  # bug 7, "
             "open\n",
             "status,case,gpu,call,rule,detail,owner\nfail,xcb/fifo/stretch/min/"
             "max,1002:744c,vkCreateSwapchainKHR,driver-crash,,me\n",
         }) {
        CHECK(rows_in(text) == row);
    }
}

TEST_CASE("a row that names nothing known is refused with its line") {
    const std::pair<const char*, const char*> rows[] = {
        {"*,*,fail,driver-crahs", "unknown rule 'driver-crahs'; did you mean 'driver-crash'?"},
        {"*,*,flakey,driver-crash", "unknown status 'flakey'; did you mean 'flaky'?"},
        {"*,xcb/fifo/stretch/min/max/piture,skip", "picture"},
        {"*,*/strech/*,skip", "no case can match"},
        {"*,*,fail", "needs a rule"},
        {"*,*,pass,driver-crash", "takes no rule"},
        {"16:42:00,*,skip", "is not a GPU"},
        {"a note without its hash", "it has no status"},
    };
    for (const auto& [row, words] : rows) {
        const std::string message = refusal(cat("gpu,case,status,rule,call,detail\n\n", row, "\n"));
        INFO(message);
        CHECK(message.starts_with("line 3: "));
        CHECK(has_text(message, words));
    }
    CHECK(has_text(refusal("gpu,case,status,rule,cal,detail\n"), "unknown column 'cal'"));
    CHECK(refusal("gpu,case,rule\n") == "line 1: the column status is missing");
}

TEST_CASE("a star stands for any text, and an empty call or detail matches any") {
    for (const char* const row :
         {"*,*,fail,*", "1234:*,xcb/*/stretch/*,fail,advertised-*",
          "1234:0001,xcb/fifo/stretch/max/max,fail,advertised-but-rejected,,VK_ERROR_INITIALIZATION_FAILED"}) {
        CHECK(against_rows(row, rejected) == GateStatus::pass);
    }
    for (const char* const row : {"1002:*,*,fail,*", "*,xcb/mailbox/*,fail,*", "*,*,fail,*,vkQueuePresentKHR",
                                  "*,*,fail,*,,VK_ERROR_UNKNOWN", "*,*,unchecked", "# none"}) {
        CHECK(against_rows(row, rejected) == GateStatus::fail);
    }
}

TEST_CASE("a pattern that passed is lost if nothing matches it, unless a filter may be why") {
    const Edit only_fifo = [](Parts& parts) { drop_unselected(parts.report, {.present_modes = {PresentMode::fifo}}); };
    const Edit skips_wayland = [](Parts& parts) { skip_by_name(parts.report, {{.cases = "wayland"}}); };
    CHECK(against_rows("*,xcb/*/stretch/*,pass", healthy) == GateStatus::pass);
    CHECK(against_rows("*,*/immediate/*,pass", skips_wayland) == GateStatus::fail);
    CHECK(against_rows("*,wayland/*,pass", skips_wayland) == GateStatus::pass);
    CHECK(against_rows("*,xlib/fifo/*,pass", only_fifo) == GateStatus::fail);
    CHECK(against_rows("*,xlib/*,pass", only_fifo) == GateStatus::pass);
}

TEST_CASE("a flaky row excuses no crash that stays") {
    CHECK(against_rows("*,*,flaky,driver-crash,vkCreateSwapchainKHR", crashed) == GateStatus::fail);
}

TEST_CASE("a row that no longer fails counts only under --fail-on fix, and a flake never does") {
    const std::string row = "1234:0001,xcb/fifo/stretch/max/max,fail,driver-crash";
    CHECK(against_rows(row, healthy) == GateStatus::pass);
    CHECK(against_rows(row, healthy, true) == GateStatus::fail);
    CHECK(against_rows(row, crashed, true) == GateStatus::pass);
    CHECK(against_rows("*,*,fail,driver-crash", healthy, true) == GateStatus::fail);
    CHECK(against_rows("1234:0001,xcb/fifo/stretch/max/max,flaky,driver-crash", healthy, true) == GateStatus::pass);
}

TEST_CASE("another GPU inherits no excuse, and gives no verdict") {
    CHECK(against_rows("1002:744c,xcb/fifo/stretch/max/max,fail,driver-crash", crashed) == GateStatus::inconclusive);
    CHECK(against_rows("1002:744c,xcb/fifo/stretch/max/max,pass", healthy) == GateStatus::inconclusive);
}

}  // namespace
}  // namespace vksi
