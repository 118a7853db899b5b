#include "viewer/live_effect.hpp"

#include "compiler/compiler.hpp"
#include "compiler/scenery.hpp"
#include "format/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace mote::viewer {
namespace {

bool same_camera(const Program& a, const Program& b) {
    const auto &first = a.scenery->scene.camera, &second = b.scenery->scene.camera;
    if (!first || !second)
        return !first && !second;
    return first->position == second->position && first->target == second->target &&
           first->fov == second->fov && first->height == second->height;
}

} // namespace

LiveEffect::LiveEffect(std::string path, const cli::PlayOptions& options, Backends& backends, double aspect)
    : path_(std::move(path)), options_(options), backends_(backends) {
    watch_.watch({path_});
    load(aspect);
}

void LiveEffect::reload_if_saved(double aspect) {
    if (!watch_.poll())
        return;
    load(aspect);
    if (fault_.empty())
        fmt::print(stderr, "reloaded {}\n", printable(path_));
}

void LiveEffect::load(double aspect) {
    const Compilation compilation = compile_file(path_);
    watch_.watch(compilation.files);
    cli::print_diagnostics(compilation.diagnostics);
    if (!compilation.program) {
        const Diagnostic& first =
            *std::find_if(compilation.diagnostics.begin(), compilation.diagnostics.end(),
                          [](const Diagnostic& d) { return info(d.code).severity == Severity::error; });
        fault_ = fmt::format("line {}: {}", first.line, first.message);
        return;
    }

    try {
        Player next = options_.make_player(compilation.program, backends_.factory());
        // Replaying to the same moment keeps the picture, but an effect that remembers its past could take
        // long.
        constexpr double longest_replay = 10;
        const double time = player_ ? player_->time() : 0;
        next.seek(time <= longest_replay ? time : showcase_time(next.program()));
        player_.reset();
        player_.emplace(std::move(next));
    } catch (const std::runtime_error& refusal) {
        fault_ = refusal.what();
        fmt::print(stderr, "mote: {}\n", printable(fault_));
        return;
    }
    const auto before = std::exchange(program_, compilation.program);
    if (!before || !same_camera(*before, *program_))
        reset_camera(aspect);
    fault_.clear();
}

void LiveEffect::play(double seconds) {
    constexpr double rest = 0.5; // Seconds.
    if (!player_)
        return;
    player_->play(seconds);
    if (player_->time() > program_->end_time + rest)
        player_->seek(0);
}

void LiveEffect::reset_camera(double aspect) {
    if (program_)
        camera = camera_for(*program_, aspect, 0,
                            [&] { return options_.make_player(program_, backends_.cpu_factory()); });
}

} // namespace mote::viewer
