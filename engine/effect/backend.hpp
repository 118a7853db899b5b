#pragma once

#include <string>
#include <vector>

namespace mote {

// Where an emitter is simulated. `automatic` and `gpu` are requests that resolve to one of the other four.
enum class Backend { automatic, cpu, gpu, compute, pingpong, stateless };
inline std::vector<std::string> choices(Backend /*tag*/) {
    return {"auto", "cpu", "gpu", "compute", "pingpong", "stateless"};
}

inline std::string name_of(Backend backend) { return choices(backend)[static_cast<size_t>(backend)]; }

} // namespace mote
