#include <errno.h>
#include <sys/wait.h>

#include "host/flash/tool.h"
#include "tests/support/unit.h"

static struct error error;

static enum tool_result run_script(const char *script, nanos timeout, const cancel_flag *cancel)
{
    const char *const arguments[] = {"sh", "-c", script, NULL};
    enum tool_result result = tool_run(&(struct tool){arguments, "dash", timeout, cancel}, &error);
    assert_int_equal(waitpid(-1, NULL, WNOHANG), -1);
    assert_int_equal(errno, ECHILD);
    return result;
}

TEST(the_exit_status_is_the_result)
{
    assert_int_equal(run_script("! read line", NEVER, NULL), TOOL_SUCCEEDED);
    assert_int_equal(run_script("exit 3", NEVER, NULL), TOOL_FAILED);
    assert_int_equal(run_script("kill -KILL $$", NEVER, NULL), TOOL_FAILED);
}

TEST(a_tool_that_hangs_is_ended_even_if_it_resists)
{
    assert_int_equal(run_script("trap '' TERM; exec sleep 1000", 200 * MILLISECOND, NULL),
                     TOOL_STOPPED);
    assert_contains(error.text, "had not finished");
}

TEST(a_cancel_ends_it)
{
    const cancel_flag cancel = 1;
    assert_int_equal(run_script("exec sleep 1000", NEVER, &cancel), TOOL_STOPPED);
    assert_contains(error.text, "interrupted");
}

TEST(a_missing_tool_is_named_with_its_package)
{
    const char *const arguments[] = {"no-such-tool", NULL};
    assert_int_equal(tool_run(&(struct tool){arguments, "its-package", SECOND, NULL}, &error),
                     TOOL_STOPPED);
    assert_string_equal(error.text, "no-such-tool is missing; install the package its-package");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_exit_status_is_the_result),
        cmocka_unit_test(a_tool_that_hangs_is_ended_even_if_it_resists),
        cmocka_unit_test(a_cancel_ends_it),
        cmocka_unit_test(a_missing_tool_is_named_with_its_package),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
