#include "cli/commands.hpp"
#include "format/text.hpp"
#include "scene/scene_renderer.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mote::cli {
namespace {

// Quotes a CSV field as in RFC 4180. A leading apostrophe stops spreadsheets from evaluating it as a formula.
std::string csv_field(std::string_view text) {
    // Some spreadsheets trim a field first, and some accept full-width operators too.
    const std::string_view trimmed = text.substr(std::min(text.find_first_not_of(" \n"), text.size()));
    const bool is_formula =
        std::ranges::any_of(std::array{"=", "+", "-", "@", "\t", "\r", "＝", "＋", "－", "＠"},
                            [&](const char* sign) { return trimmed.starts_with(sign); });
    std::string field = is_formula ? "'" : "";
    for (size_t at = 0; at < text.size();) {
        const size_t end = std::min(text.find_first_of("\"\n\t", at), text.size());
        field += printable(text.substr(at, end - at));
        if (end < text.size())
            field.append(text[end] == '"' ? 2 : 1, text[end]);
        at = end + 1;
    }
    return field.find_first_of(",;\t\"\n") == std::string::npos ? field : '"' + field + '"';
}

void print_events(Playback& playback, double end) {
    Player& player = playback.player();
    const Program& program = player.program();
    player.listen_to_events(true);
    fmt::print("name,time,x,y,z,vx,vy,vz,nx,ny,nz,emitter,id,count\n");
    std::vector<HostEvent> events;
    uint64_t dropped = 0;
    // One step at a time, so that no queue fills.
    for (int64_t step = 0; program.has_host_events && (step == 0 || player.time() < end - 1e-9); ++step) {
        player.play(std::min(static_cast<double>(step) / program.steps_per_second, end) - player.time());
        events.clear();
        dropped += player.take_events(events, true);
        for (const HostEvent& event : events) {
            const EmitterProgram& emitter = program.emitters[event.emitter];
            std::string row =
                fmt::format("{},{:.9g}", csv_field(emitter.events[event.event].name), event.time + 0.0);
            for (const Point& vector : {event.position, event.velocity, event.normal})
                for (const double value : vector)
                    row += fmt::format(",{:.9g}", value + 0.0);
            fmt::print("{},{},{},{}\n", row, csv_field(emitter.name), event.particle, event.count);
        }
    }
    if (dropped > 0)
        fmt::print(stderr, "mote: {} events did not fit in their queue, and were dropped\n", dropped);
}

} // namespace

int dump(const Arguments& arguments) {
    LoadedEffect effect(arguments.file, arguments.play);
    Playback playback = effect.play();
    Player& player = playback.player();
    // A `depth` collider meets the scene as `mote render` shows it.
    std::optional<SceneRenderer> renderer;
    if (effect.program().sweeps_depth) {
        const auto [width, height] = parse_size(arguments.size);
        const SceneCamera camera =
            camera_for(effect.program(), static_cast<double>(width) / height, arguments.time.value_or(0),
                       [&] { return playback.make_cpu_player(); });
        renderer.emplace(effect.device()).picture(player, camera, width, height);
    }
    if (arguments.events) {
        print_events(playback, arguments.time.value_or(0));
        return success;
    }
    player.seek(arguments.time.value_or(0));

    // Emitters share the column of an attribute with the same name. It is empty for the others.
    std::vector<std::string> custom;
    for (const EmitterProgram& emitter : effect.program().emitters)
        std::ranges::copy_if(emitter.custom_columns, std::back_inserter(custom),
                             [&](const std::string& name) { return std::ranges::count(custom, name) == 0; });
    fmt::print("emitter,id,x,y,z,vx,vy,vz,age,lifetime,size,r,g,b,a{}{}\n", custom.empty() ? "" : ",",
               join(custom, ","));
    for (size_t emitter = 0; emitter < effect.program().emitters.size(); ++emitter) {
        const std::string& name = effect.program().emitters[emitter].name;
        const std::string field = csv_field(name);
        const std::vector<std::string>& own = effect.program().emitters[emitter].custom_columns;
        std::vector<float> values;
        size_t first_value = 0;
        for (const ParticleState& p : player.particles(emitter, &values)) {
            std::string row = fmt::format("{},{}", field, p.id);
            for (const float value :
                 {p.position[0], p.position[1], p.position[2], p.velocity[0], p.velocity[1], p.velocity[2],
                  p.age, p.lifetime, p.size[0], p.color[0], p.color[1], p.color[2], p.color[3]})
                row += fmt::format(",{:.9g}", value + 0.F); // Adding 0 turns -0 into 0.
            for (const std::string& column : custom) {
                const auto index = static_cast<size_t>(std::ranges::find(own, column) - own.begin());
                row += index < own.size() ? fmt::format(",{:.9g}", values[first_value + index] + 0.F) : ",";
            }
            first_value += own.size();
            fmt::print("{}\n", row);
        }
        if (const uint64_t dropped = player.particle_counts(emitter).dropped; dropped > 0)
            fmt::print(stderr, "mote: the emitter {} reached its capacity and dropped {} spawns\n",
                       in_quotes(name), dropped);
    }
    return success;
}

} // namespace mote::cli
