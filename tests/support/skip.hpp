#pragma once

namespace mote::test {

// Set when a test could not run. Unless another test fails, the program then exits with `skip_exit_code`,
// which tests/CMakeLists.txt tells CTest to report as skipped.
inline bool any_test_skipped = false;
inline constexpr int skip_exit_code = 77;

} // namespace mote::test
