/* Builds the tree from libyaml's events. Its own loader would recurse without limit, and forget
 * where text came from. */
#include "ops/read/node.h"

#include <string.h>
#include <yaml.h>

#define QUOTE_IT "put the text in quotes, or on the lines below a `|`"

typedef struct {
    size_t nodes, bytes;
} ExpandedSize;

typedef struct {
    const Node *node;
    ExpandedSize expanded;
} Anchor;

typedef struct {
    Arena *arena;
    const Source *source;
    yaml_parser_t parser;
    yaml_event_t event;    /* the current one */
    GHashTable *anchors;   /* from a name to an Anchor, once its node is complete */
    GPtrArray *nothing;    /* shared by all nodes that have no keys or no values */
    ExpandedSize expanded; /* of the document so far */
    size_t character;      /* libyaml counts characters: this is the last one looked up, */
    size_t byte;           /* and this is where it is */
    GError **error;
} TreeBuilder;

static Place place_of(TreeBuilder *builder, yaml_mark_t mark) {
    const char *text = builder->source->text, *at = text + builder->byte;
    for (; builder->character < mark.index && *at; builder->character++)
        at = g_utf8_next_char(at);
    for (; builder->character > mark.index; builder->character--)
        at = g_utf8_prev_char(at);
    builder->byte = (size_t)(at - text);
    return (Place){builder->source, builder->byte};
}

static bool indented_with_tab(Place place) {
    const char *text = place.source->text;
    size_t start = place.offset;
    while (start > 0 && text[start - 1] != '\n')
        start--;
    return text[start + strspn(text + start, " ")] == '\t';
}

/* What to do about the mistakes that are usual when C is written in YAML. */
static const char *advice(const char *problem, const char *context, Place place) {
    if (indented_with_tab(place))
        return "; YAML is indented with spaces, not tabs";
    if (g_str_has_prefix(place.source->text + place.offset, "```"))
        return "; remove the lines of Markdown's ``` around it";
    if (strstr(problem, "mapping values"))
        return "; if the `: ` is part of a value, as in `c ? x : y`, " QUOTE_IT
               "; otherwise check the indentation";
    if (strstr(context, "tag") || strstr(context, "node") || strstr(context, "anchor") ||
        strstr(context, "alias") || strstr(problem, "cannot start any token"))
        return "; if a value starts with a sign such as `!`, `&`, `*` or `%`, " QUOTE_IT;
    if (strstr(context, "flow"))
        return "; inside `[]` and `{}`, put a value in quotes if it holds any of `,[]{}?:`";
    if (strstr(context, "quoted"))
        return "; close the quotes, or put the text on the lines below a `|`";
    if (strstr(context, "simple key"))
        return "; write `key: value`, and indent the further lines of a value";
    if (strstr(context, "block"))
        return "; check the indentation, and that nothing follows a closing quote or bracket";
    return "";
}

static bool fail_syntax(TreeBuilder *builder) {
    const yaml_parser_t *parser = &builder->parser;
    const char *problem = parser->problem ? parser->problem : "out of memory";
    const char *context = parser->context ? parser->context : "";
    /* What is never closed is noticed far from where it was opened. */
    const bool unclosed = strstr(context, "simple key") || strstr(problem, "end of stream");
    const Place place =
        parser->error == YAML_READER_ERROR
            ? (Place){builder->source, MIN(parser->problem_offset, builder->source->length)}
            : place_of(builder, unclosed ? parser->context_mark : parser->problem_mark);
    return fail_at(builder->error, place, "this is not YAML: %s%s%s%s", problem,
                   *context ? " " : "", context, advice(problem, context, place));
}

static bool advance(TreeBuilder *builder) {
    yaml_event_delete(&builder->event);
    return yaml_parser_parse(&builder->parser, &builder->event) || fail_syntax(builder);
}

static bool add_expanded_size(TreeBuilder *builder, ExpandedSize expanded, Place place) {
    builder->expanded.nodes += expanded.nodes;
    builder->expanded.bytes += expanded.bytes;
    return (builder->expanded.nodes <= YAML_NODES_MAX &&
            builder->expanded.bytes <= YAML_TEXT_MAX) ||
           fail_at(builder->error, place,
                   "the document is over the limit of %d values or %d MiB of text, counting each "
                   "alias as what it stands for",
                   YAML_NODES_MAX, YAML_TEXT_MAX >> 20);
}

static const Node *build_alias(TreeBuilder *builder, Place place) {
    const char *name = (const char *)builder->event.data.alias.anchor;
    const Anchor *anchor = g_hash_table_lookup(builder->anchors, name);
    if (!anchor)
        fail_at(builder->error, place,
                "YAML reads `*%s` as an alias, and no complete value has that anchor; " QUOTE_IT,
                name);
    return anchor && add_expanded_size(builder, anchor->expanded, place) ? anchor->node : NULL;
}

/* Whether a comma inside `[]` or `{}` has cut `text` short of its closing bracket. */
static bool cut_by_comma(const char *text, char next) {
    const char *opening = strrchr(text, '(');
    return next == ',' && ((opening && !strchr(opening, ')')) ||
                           (g_str_has_prefix(text, "map<") && !strchr(text, '>')));
}

static bool build_text(TreeBuilder *builder, Node *node) {
    const char *text = (const char *)builder->event.data.scalar.value;
    const yaml_scalar_style_t style = builder->event.data.scalar.style;
    const char *source = builder->source->text;
    const size_t length = builder->event.data.scalar.length;
    const size_t to = place_of(builder, builder->event.end_mark).offset;
    size_t from = node->place.offset;
    if (style == YAML_LITERAL_SCALAR_STYLE || style == YAML_FOLDED_SCALAR_STYLE)
        from += strcspn(source + from, "\n");
    node->plain = style == YAML_PLAIN_SCALAR_STYLE;
    if (strlen(text) != length)
        return fail_at(builder->error, node->place,
                       "this text holds a NUL; to keep a `\\0` for C, put it below a `|`");
    if (node->plain && cut_by_comma(text, source[to]))
        return fail_at(builder->error, (Place){builder->source, to},
                       "inside `[]` and `{}` this comma ends the value; put the value in quotes");
    node->text = snippet_cut(builder->arena, builder->source, from + !node->plain, to, text);
    return add_expanded_size(builder, (ExpandedSize){0, length}, node->place);
}

static const Node *build(TreeBuilder *builder, int depth);

static bool build_list(TreeBuilder *builder, Node *node, int depth) {
    node->kind = NODE_LIST;
    node->values = arena_list(builder->arena);
    while (advance(builder)) {
        if (builder->event.type == YAML_SEQUENCE_END_EVENT)
            return true;
        const Node *item = build(builder, depth + 1);
        if (!item)
            return false;
        g_ptr_array_add(node->values, (Node *)item);
    }
    return false;
}

/* Adds the entries of `from`, the value of a `<<`, whose keys are not yet `seen`. */
static bool merge(TreeBuilder *builder, Node *node, const Node *from, GHashTable *seen) {
    const bool several = from->kind == NODE_LIST;
    for (size_t i = 0; i < (several ? node_size(from) : 1); i++) {
        const Node *mapping = several ? node_value(from, i) : from;
        if (!node_expect(mapping, NODE_MAPPING, "what `<<` merges", builder->error))
            return false;
        for (size_t j = 0; j < node_size(mapping); j++)
            if (g_hash_table_add(seen, (char *)node_key(mapping, j)->text.text)) {
                g_ptr_array_add(node->keys, (Node *)node_key(mapping, j));
                g_ptr_array_add(node->values, (Node *)node_value(mapping, j));
            }
    }
    return true;
}

static const Node *build_key(TreeBuilder *builder, GHashTable *seen, int depth) {
    const Node *key = build(builder, depth + 1);
    if (!key || !node_expect(key, NODE_TEXT, "a key", builder->error))
        return NULL;
    const Node *first = g_hash_table_lookup(seen, key->text.text);
    if (first) {
        fail_at(builder->error, key->place,
                "duplicate key `%s`: it is on line %zu already; rename or remove one",
                key->text.text, place_line(first->place));
        return NULL;
    }
    g_hash_table_insert(seen, (char *)key->text.text, (Node *)key);
    return key;
}

static bool build_mapping(TreeBuilder *builder, Node *node, int depth) {
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    const Node *merged = NULL;
    node->kind = NODE_MAPPING;
    node->keys = arena_list(builder->arena);
    node->values = arena_list(builder->arena);
    while (advance(builder)) {
        if (builder->event.type == YAML_MAPPING_END_EVENT)
            return !merged || merge(builder, node, merged, seen);
        const Node *key = build_key(builder, seen, depth);
        const Node *value = key && advance(builder) ? build(builder, depth + 1) : NULL;
        if (!value)
            return false;
        if (key->plain && g_str_equal(key->text.text, "<<")) {
            merged = value;
        } else {
            g_ptr_array_add(node->keys, (Node *)key);
            g_ptr_array_add(node->values, (Node *)value);
        }
    }
    return false;
}

typedef struct {
    const yaml_char_t *anchor, *tag;
} Properties;

static Properties properties_of(const yaml_event_t *event) {
    if (event->type == YAML_SCALAR_EVENT)
        return (Properties){event->data.scalar.anchor, event->data.scalar.tag};
    if (event->type == YAML_SEQUENCE_START_EVENT)
        return (Properties){event->data.sequence_start.anchor, event->data.sequence_start.tag};
    return (Properties){event->data.mapping_start.anchor, event->data.mapping_start.tag};
}

static bool build_content(TreeBuilder *builder, Node *node, int depth) {
    if (properties_of(&builder->event).tag)
        return fail_at(builder->error, node->place,
                       "YAML reads a leading `!` as a tag, not as \"not\"; " QUOTE_IT);
    if (depth > YAML_DEPTH_MAX)
        return fail_at(builder->error, node->place,
                       "lists and mappings are nested over the limit of %d deep", YAML_DEPTH_MAX);
    if (builder->event.type == YAML_SCALAR_EVENT)
        return build_text(builder, node);
    if (builder->event.type == YAML_SEQUENCE_START_EVENT)
        return build_list(builder, node, depth);
    return build_mapping(builder, node, depth);
}

/* The node that starts at the current event, which is left at the node's last. */
static const Node *build(TreeBuilder *builder, int depth) {
    const Place place = place_of(builder, builder->event.start_mark);
    if (builder->event.type == YAML_ALIAS_EVENT)
        return build_alias(builder, place);
    g_autofree char *name = g_strdup((const char *)properties_of(&builder->event).anchor);
    const ExpandedSize before = builder->expanded;
    Node *node = arena_alloc(builder->arena, Node, 1);
    *node = (Node){.place = place, .keys = builder->nothing, .values = builder->nothing};
    if (!add_expanded_size(builder, (ExpandedSize){1, 0}, place) ||
        !build_content(builder, node, depth))
        return NULL;
    if (name) {
        Anchor *anchor = g_new(Anchor, 1);
        *anchor = (Anchor){
            node, {builder->expanded.nodes - before.nodes, builder->expanded.bytes - before.bytes}};
        g_hash_table_insert(builder->anchors, g_steal_pointer(&name), anchor);
    }
    return node;
}

static const Node *build_stream(TreeBuilder *builder) {
    const Node *root = NULL;
    while (advance(builder)) {
        if (builder->event.type == YAML_STREAM_END_EVENT) {
            if (!root)
                fail_at(builder->error, (Place){builder->source, 0}, "the file is empty");
            return root;
        }
        if (builder->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        const Node *document = advance(builder) ? build(builder, 1) : NULL;
        if (!document)
            break;
        if (node_is_empty(document))
            continue;
        if (root) {
            fail_at(builder->error, document->place,
                    "a second YAML document starts here; give it a file of its own");
            break;
        }
        root = document;
    }
    return NULL;
}

const Node *node_parse(Arena *arena, const Source *source, GError **error) {
    g_autoptr(GHashTable) anchors = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    TreeBuilder builder = {.arena = arena,
                           .source = source,
                           .anchors = anchors,
                           .nothing = arena_list(arena),
                           .error = error};
    if (!yaml_parser_initialize(&builder.parser))
        g_error("out of memory");
    yaml_parser_set_encoding(&builder.parser, YAML_UTF8_ENCODING);
    yaml_parser_set_input_string(&builder.parser, (const yaml_char_t *)source->text,
                                 source->length);
    const Node *root = build_stream(&builder);
    yaml_event_delete(&builder.event);
    yaml_parser_delete(&builder.parser);
    return root;
}
