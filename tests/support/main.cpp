#define DOCTEST_CONFIG_IMPLEMENT
#include "support/skip.hpp"

#include <doctest/doctest.h>

int main(int argc, char** argv) {
    const int status = doctest::Context(argc, argv).run();
    return status == 0 && mote::test::any_test_skipped ? mote::test::skip_exit_code : status;
}
