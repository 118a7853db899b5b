#include "viewer/curve_plots.hpp"

#include "compiler/program.hpp"
#include "effect/emitter.hpp"

#include <algorithm>
#include <cassert>

namespace mote::viewer {
namespace {

// Samples a curve by tracing it into IR: with a constant argument, the curve folds to a constant.
std::optional<CurvePlot> sample_curve(const Node& node, const Field& field) {
    constexpr int intervals = 63;
    const bool is_color = field.type.value_type == ValueType::color;
    std::shared_ptr<const ValueForm> form;
    if (!read_value(node, field.type.value_type, field.allowed, form))
        return {};
    ValueForm curve = *form;
    curve.over.clear();

    Diagnostics diagnostics;
    ir::Graph graph;
    const ir::Tracing tracing(graph);
    const Globals globals{&diagnostics, 0U, {}};
    CurvePlot plot{field.name,
                   field.help_text + (field.unit_text.empty() ? "" : " (" + field.unit_text + ")"),
                   is_color,
                   1,
                   {}};
    const auto shared = std::make_shared<const ValueForm>(curve);
    for (int i = 0; i <= intervals; ++i) {
        Scope scope(globals, 0U, "life");
        scope.define("life", Float(curve.numbers.front() +
                                   (curve.numbers.back() - curve.numbers.front()) * i / intervals));
        const Tuple value = is_color ? Tuple::of(4, [components = scope.eval(ColorValue{shared})](
                                                        size_t component) { return components[component]; })
                                     : scope.eval(Value<ValueType::any>{shared});
        assert(value.width <= 4);
        plot.components = value.width;
        std::array<float, 4>& components = plot.samples.emplace_back();
        for (size_t component = 0; component < value.width; ++component)
            components[component] = static_cast<float>(ir::constant_value(value[component]).value_or(0));
    }
    return diagnostics.has_errors() ? std::nullopt : std::optional(plot);
}

void find_curves(const Node& node, const Table& table, const std::string& prefix,
                 std::vector<CurvePlot>& plots) {
    for (const Field& field : table.fields) {
        const std::optional<Node> member = node.find(field.name);
        if (!member)
            continue;
        if (field.type.kind == FieldType::Kind::value && member->find("curve")) {
            if (auto plot = sample_curve(*member, field)) {
                plot->label.insert(0, prefix);
                plots.push_back(*plot);
            }
        }
        const std::vector<const Table*>& tables = field.type.tables;
        for (size_t i = 0; !tables.empty() && i < (member->is(Json::Kind::array) ? member->size() : 1); ++i) {
            const Node item = member->is(Json::Kind::array) ? (*member)[i] : *member;
            const Json* const type = item.json->find("type");
            // A module without a `type` uses the first table, which is the default type.
            const auto match = std::find_if(tables.begin(), tables.end(), [&](const Table* t) {
                return type == nullptr || t->name == type->text;
            });
            if (match != tables.end())
                find_curves(item, **match, prefix + (*match)->name + ' ', plots);
        }
    }
}

} // namespace

std::vector<CurvePlot> curve_plots(const EmitterProgram& emitter) {
    std::vector<CurvePlot> plots;
    Diagnostics ignored;
    const Json root = parse_json(emitter.location.source, ignored).value();
    for (const Json& emitter_json : root.find("emitters")->children)
        if (emitter_json.offset == emitter.location.offset)
            find_curves({&emitter_json, emitter.location, &ignored}, table_of<Emitter>(), "", plots);
    return plots;
}

} // namespace mote::viewer
