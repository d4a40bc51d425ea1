// A count of the calls of operator new in this program.
#pragma once

namespace wavemap::tests {

long allocations();

}  // namespace wavemap::tests
