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

struct ImportTask {
    std::string source, output;
};

bool path_exists(const fs::path& path) {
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

// Lists the effects under `folder`, with output paths that mirror its layout under `output`. Adds the number
// of other files to `skipped`.
std::vector<ImportTask> plan_batch(const std::string& folder, const std::string& output, size_t& skipped) {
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

    std::vector<ImportTask> tasks;
    std::set<std::string> names; // Lower case, so that they are distinct on case-insensitive file systems.
    for (const fs::path& source : sources) {
        const std::string stem =
            path_text(native_path(output) / source.lexically_relative(root).replace_extension());
        const std::string extension = path_text(source.extension());
        std::string name = stem;
        for (int attempt = 0; !names.insert(lower_case(name)).second; ++attempt)
            name = stem + "-" +
                   (attempt == 0 && !extension.empty() ? extension.substr(1) : std::to_string(attempt + 1));
        tasks.push_back({path_text(source), name + ".json"});
    }
    return tasks;
}

void check_output(const ImportTask& task, const Arguments& arguments, const EmitterTexture& texture) {
    const fs::path output = native_path(task.output);
    if (!path_exists(output))
        return;
    const auto is_output = [&](const std::string& path) { return is_same_file(native_path(path), output); };
    if (is_source(task.output) || Atlas::read(task.output) ||
        std::ranges::any_of(texture.origins, is_output) ||
        std::ranges::any_of(arguments.imports.textures, is_output))
        throw UsageError(in_quotes(task.output) +
                         " is an input file, which is never overwritten; choose another output");
    if (!arguments.imports.force)
        throw UsageError(in_quotes(task.output) + " already exists; use --force to replace it");
}

// Chooses the texture's file name. Other effects may use an existing file, so it is never replaced: an
// identical file is reused, and otherwise the new name gets a numeric suffix.
std::string texture_name(const EmitterTexture& texture, const std::string& output) {
    for (int number = 1;; ++number) {
        std::string name = texture.stem + (number > 1 ? fmt::format("-{}", number) : "") + texture.extension;
        const std::string path = resolve_path(output, name);
        if (lower_case(name) != lower_case(path_text(native_path(output).filename())) &&
            (!path_exists(native_path(path)) || read_file(path, texture.file.size()).bytes == texture.file))
            return name;
    }
}

void write_result(const Conversion& conversion, const std::string& output) {
    std::error_code error;
    if (const fs::path folder = native_path(output).parent_path(); !folder.empty())
        create_directories(folder, error);
    if (error)
        throw std::system_error(error, "cannot create the folder for " + output);
    const EmitterTexture& texture = conversion.texture();
    const std::string name = texture.file.empty() ? texture.stem : texture_name(texture, output);
    const PendingFile effect(output);
    effect.write(conversion.text(name));
    if (const std::string path = resolve_path(output, name);
        !texture.file.empty() && !path_exists(native_path(path))) {
        write_file(path, texture.file);
        fmt::print("wrote {}\n",
                   printable(path + (texture.origins.empty() ? "" : ", from " + join(texture.origins))));
    }
    effect.commit();
    fmt::print("wrote {}\n", printable(output));
}

// Prints the errors or, if there are none, the warnings. Returns the number of warnings printed.
size_t print_messages(const Conversion& conversion) {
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
                textures_.add_supplied(path);
            } catch (const AssetError& error) {
                throw UsageError(fmt::format("--texture {} {}", in_quotes(path), error.what()));
            }
        }
    }

    int import_file() {
        fs::path output = native_path(arguments_.output);
        if (is_folder(arguments_.output) || !output.has_filename())
            output /= native_path(arguments_.file).filename().replace_extension(".json");
        const int status = run_task({arguments_.file, path_text(output)});
        if (status == success && !arguments_.imports.textures.empty() && !textures_.used_supplied_textures())
            fmt::print(stderr,
                       "mote: warning: --texture is not used, because the effect has its own texture\n");
        return status;
    }

    // A file that fails does not stop the others.
    int import_folder() {
        if (path_exists(native_path(arguments_.output)) && !is_folder(arguments_.output))
            throw UsageError(in_quotes(arguments_.output) + " is a file; a folder is imported into a folder");
        size_t skipped = 0, failed = 0;
        const std::vector<ImportTask> tasks = plan_batch(arguments_.file, arguments_.output, skipped);
        if (tasks.empty())
            throw UsageError("there is no PixiJS or Particle Designer effect in " +
                             in_quotes(arguments_.file));
        int worst = success;
        for (const ImportTask& task : tasks) {
            int status = cannot_run;
            try {
                status = run_task(task);
            } catch (const std::runtime_error& error) {
                fmt::print(stderr, "mote: {}\n", printable(error.what()));
            }
            failed += status == success ? 0 : 1;
            worst = std::max(worst, status);
        }
        fmt::print("imported: {}, failed: {}, warnings: {}, other files skipped: {}\n", tasks.size() - failed,
                   failed, warnings_, skipped);
        return worst;
    }

private:
    int run_task(const ImportTask& task) {
        const Conversion conversion(task.source, textures_, arguments_.imports.pixels_per_metre);
        if (!conversion.has_errors())
            check_output(task, arguments_, conversion.texture());
        warnings_ += print_messages(conversion);
        if (conversion.has_errors())
            return invalid_effect;
        write_result(conversion, task.output);
        return success;
    }

    const Arguments& arguments_;
    TextureFinder textures_;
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
