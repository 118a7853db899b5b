#include "cli/commands.hpp"
#include "format/files.hpp"
#include "format/text.hpp"
#include "import/conversion.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace mote::cli {
namespace {

namespace fs = std::filesystem;
using namespace importing;

struct Order {
    std::string source, output;
};

bool is_taken(const fs::path& path) {
    std::error_code ignored;
    return exists(fs::symlink_status(path, ignored));
}

bool is_same_file(const fs::path& a, const fs::path& b) {
    std::error_code ignored;
    return fs::equivalent(a, b, ignored);
}

bool is_folder(const std::string& path) {
    std::error_code ignored;
    return is_directory(native_path(path), ignored);
}

// Each source's output lies as deep in `output` as it does in `folder`.
std::vector<Order> plan_batch(const std::string& folder, const std::string& output, size_t& skipped) {
    std::vector<fs::path> sources;
    const fs::path root = native_path(folder);
    for (fs::recursive_directory_iterator entry(root, fs::directory_options::skip_permission_denied);
         entry != end(entry); ++entry) {
        std::error_code ignored;
        if (path_text(entry->path().filename()).starts_with('.') ||
            is_same_file(entry->path(), native_path(output)))
            entry.disable_recursion_pending();
        else if (!entry->is_directory(ignored) && may_be_source(path_text(entry->path())))
            sources.push_back(entry->path());
        else if (!entry->is_directory(ignored))
            ++skipped;
    }
    std::ranges::sort(sources);

    std::vector<Order> orders;
    std::set<std::string> names; // In lower case, so that they differ on any file system.
    for (const fs::path& source : sources) {
        const std::string stem =
            path_text(native_path(output) / source.lexically_relative(root).replace_extension());
        const std::string extension = path_text(source.extension());
        std::string name = stem;
        for (int tried = 0; !names.insert(lower_case(name)).second; ++tried)
            name = stem + "-" +
                   (tried == 0 && !extension.empty() ? extension.substr(1) : std::to_string(tried + 1));
        orders.push_back({path_text(source), name + ".json"});
    }
    return orders;
}

void check_output(const Order& order, const Arguments& arguments, const Art& art) {
    const fs::path output = native_path(order.output);
    if (!is_taken(output))
        return;
    const auto is_output = [&](const std::string& path) { return is_same_file(native_path(path), output); };
    if (is_source(order.output) || Atlas::read(order.output) || std::ranges::any_of(art.origins, is_output) ||
        std::ranges::any_of(arguments.imports.textures, is_output))
        throw UsageError(in_quotes(order.output) +
                         " is a source, and is never overwritten; choose another output");
    if (!arguments.imports.force)
        throw UsageError(in_quotes(order.output) +
                         " exists already, and is left as it is; --force replaces it");
}

// Other effects may use a texture that is there, so it is never replaced: it is shared if it is the same, and
// otherwise the new one gets a number.
std::string texture_name(const Art& art, const std::string& output) {
    for (int number = 1;; ++number) {
        std::string name = art.stem + (number > 1 ? fmt::format("-{}", number) : "") + art.extension;
        const std::string path = resolve_path(output, name);
        if (lower_case(name) != lower_case(path_text(native_path(output).filename())) &&
            (!is_taken(native_path(path)) || read_file(path, art.file.size()).bytes == art.file))
            return name;
    }
}

void write_result(const Conversion& conversion, const std::string& output) {
    std::error_code error;
    if (const fs::path folder = native_path(output).parent_path(); !folder.empty())
        create_directories(folder, error);
    if (error)
        throw std::system_error(error, "cannot make the folder for " + output);
    const Art& art = conversion.art();
    const std::string name = art.file.empty() ? art.stem : texture_name(art, output);
    const PendingFile effect(output);
    effect.write(conversion.text(name));
    if (const std::string path = resolve_path(output, name);
        !art.file.empty() && !is_taken(native_path(path))) {
        write_file(path, art.file);
        fmt::print("wrote {}\n",
                   printable(path + (art.origins.empty() ? "" : ", from " + join(art.origins))));
    }
    effect.commit();
    fmt::print("wrote {}\n", printable(output));
}

// The errors, or if there are none the warnings. Returns how many warnings it printed.
size_t print_findings(const Conversion& conversion) {
    const std::vector<SourceDiagnostic> diagnostics = conversion.diagnostics();
    std::fflush(stdout);
    for (const SourceDiagnostic& d : diagnostics) {
        if (info(d.code).severity == Severity::error)
            print_diagnostics({d});
        else if (!conversion.has_errors())
            fmt::print(stderr, "{}:{}:{}: warning: {}\n      help: {}\n", printable(d.path), d.line, d.column,
                       printable(d.message), printable(d.help));
    }
    return conversion.has_errors() ? 0 : diagnostics.size();
}

class Importer {
public:
    explicit Importer(const Arguments& arguments) : arguments_(arguments) {
        for (const std::string& path : arguments.imports.textures) {
            try {
                textures_.supply(path);
            } catch (const AssetError& error) {
                throw UsageError(fmt::format("--texture {} {}", in_quotes(path), error.what()));
            }
        }
    }

    int import_file() {
        fs::path output = native_path(arguments_.output);
        if (is_folder(arguments_.output) || !output.has_filename())
            output /= native_path(arguments_.file).filename().replace_extension(".json");
        const int status = carry_out({arguments_.file, path_text(output)});
        if (status == success && !arguments_.imports.textures.empty() && !textures_.supply_was_used())
            fmt::print(stderr, "mote: warning: --texture is not used, since the source has its own\n");
        return status;
    }

    // A file that fails does not stop the others.
    int import_folder() {
        if (is_taken(native_path(arguments_.output)) && !is_folder(arguments_.output))
            throw UsageError(in_quotes(arguments_.output) + " is a file; a folder is imported into a folder");
        size_t skipped = 0, failed = 0;
        const std::vector<Order> orders = plan_batch(arguments_.file, arguments_.output, skipped);
        if (orders.empty())
            throw UsageError("there is no effect of PixiJS or Particle Designer in " +
                             in_quotes(arguments_.file));
        int worst = success;
        for (const Order& order : orders) {
            int status = cannot_run;
            try {
                status = carry_out(order);
            } catch (const std::runtime_error& error) {
                fmt::print(stderr, "mote: {}\n", printable(error.what()));
            }
            failed += status == success ? 0 : 1;
            worst = std::max(worst, status);
        }
        fmt::print("imported: {}, failed: {}, warnings: {}, other files skipped: {}\n",
                   orders.size() - failed, failed, warnings_, skipped);
        return worst;
    }

private:
    int carry_out(const Order& order) {
        const Conversion conversion(order.source, textures_, arguments_.imports.pixels_per_metre);
        if (!conversion.has_errors())
            check_output(order, arguments_, conversion.art());
        warnings_ += print_findings(conversion);
        if (conversion.has_errors())
            return invalid_effect;
        write_result(conversion, order.output);
        return success;
    }

    const Arguments& arguments_;
    Textures textures_;
    size_t warnings_ = 0;
};

} // namespace

int import_effects(const Arguments& arguments) {
    if (arguments.output.empty())
        throw UsageError("--output is empty; give a file or a folder");
    Importer importer(arguments);
    return is_folder(arguments.file) ? importer.import_folder() : importer.import_file();
}

} // namespace mote::cli
