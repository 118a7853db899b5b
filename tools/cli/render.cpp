#include "assets/image.hpp"
#include "cli/commands.hpp"
#include "format/files.hpp"
#include "format/limits.hpp"
#include "format/text.hpp"
#include "render/stage.hpp"

#include <fmt/core.h>

#include <charconv>

namespace mote::cli {

std::pair<int, int> parse_size(const std::string& text) {
    const auto side = [&](std::string_view digits) {
        int value = 0;
        const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
        if (error != std::errc() || end != digits.data() + digits.size() || value < 1 ||
            value > limits::image_side)
            throw WrongCall(
                fmt::format("--size {}: write it like 960x540, with sides from 1 to the limit of {}",
                            in_quotes(text), limits::image_side));
        return value;
    };
    const size_t by = text.find_first_of("xX");
    return {side(text.substr(0, by)), side(by == std::string::npos ? "" : text.substr(by + 1))};
}

int render(const Arguments& arguments) {
    const auto [width, height] = parse_size(arguments.size);
    const std::filesystem::path output = native_path(arguments.output);
    if (lower_case(path_text(output.extension())) != ".png")
        throw WrongCall("the output is a PNG, so give it a name that ends in .png");

    Playback playback(arguments.file, arguments.play);
    for (const std::string& source : playback.files())
        if (std::error_code ignored; equivalent(native_path(source), output, ignored))
            throw WrongCall(
                fmt::format("the effect itself uses {}; choose another output", in_quotes(arguments.output)));

    playback.need_context();
    const double time = arguments.time.value_or(showcase_time(playback.program()));
    const Camera camera = camera_for(playback.program(), static_cast<double>(width) / height, time,
                                     [&] { return playback.cpu_player(); });
    Player player = playback.player();
    player.seek(time);
    const Picture picture = Stage().picture(player, camera, width, height);
    write_file(arguments.output, encode_png(width, height, 3, picture.pixels.data()));
    return success;
}

} // namespace mote::cli
