/* Writes the SVG elements that the picture and its legend are made of. */
#include "trace/shapes.h"

#include "qemu/host/text.h"

#include <stdint.h>
#include <string.h>

#define GREY "#57606a"
#define RED "#c5221f"
#define GREEN "#137333"

static const char style[] =
    "text{font:13px Helvetica,Arial,sans-serif;fill:#1f2328}\n"
    ".title{font-size:17px;font-weight:bold} .verb,.heading{font-weight:bold}\n"
    ".faint{fill:" GREY ";font-size:12px} .middle{text-anchor:middle} .end{text-anchor:end}\n"
    ".trouble{fill:" RED "} .handled{fill:" GREEN "} .declined{fill:#8a5300} "
    ".machine{fill:#0b57d0}\n"
    ".number{font-size:11px;font-weight:bold;text-anchor:middle;fill:" RED "} .white{fill:#fff}\n"
    ".stripe{fill:#f4f5f7} .alarm{fill:#fdeceb} .rule{fill:#c9ced4}\n"
    ".user{fill:#d3e5fd;stroke:#6b9be0} .supervisor{fill:#c9efe8;stroke:#3aa595}\n"
    ".executive{fill:#fdeab5;stroke:#cf9f1f} .kernel{fill:#e5d4f7;stroke:#9a6bd0}\n"
    ".handler{stroke:" GREEN ";stroke-width:2.5}\n";

static const struct {
    const char *colour, *width, *dashes;
} arrows[] = {
    [ARROW_CALL] = {GREY, "1.2", "none"}, [ARROW_RETURN] = {GREY, "1.2", "3 3"},
    [ARROW_SEARCH] = {RED, "2", "none"},  [ARROW_DELIVERY] = {GREEN, "2", "none"},
    [ARROW_GO_ON] = {GREEN, "2", "5 3"},
};

void shape_begin(FILE *stream, int width, int height)
{
    fprintf(stream,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
            "viewBox=\"0 0 %d %d\">\n<title>A Remi trace</title>\n<style>\n%s</style>\n<defs>\n",
            width, height, width, height, style);
    for (size_t i = 0; i < COUNT_OF(arrows); i++)
        fprintf(stream,
                "<marker id=\"head%zu\" markerUnits=\"userSpaceOnUse\" markerWidth=\"9\" "
                "markerHeight=\"8\" refX=\"8\" refY=\"4\" orient=\"auto\">"
                "<path d=\"M0 0L9 4L0 8z\" fill=\"%s\"/></marker>\n",
                i, arrows[i].colour);
    fputs("</defs>\n", stream);
    shape_box(stream, (struct point){0, 0}, (struct point){width, height}, "white");
}

void shape_escape(FILE *stream, const char *text, size_t most)
{
    for (size_t count = 0; *text; text++) {
        bool begins_character = (*text & 0xC0) != 0x80;
        count += begins_character;
        if (begins_character && count >= most && text[1] != '\0') {
            fputs("&#x2026;", stream);
            return;
        }
        if (strchr("<>&\"'", *text)) {
            fprintf(stream, "&#%d;", *text);
        } else if (text_starts_with(text, "\xEF\xBF\xBE") ||
                   text_starts_with(text, "\xEF\xBF\xBF")) {
            fputs("&#xFFFD;", stream); /* XML cannot hold these two in any form */
            text += 2;
        } else {
            fputc(*text, stream);
        }
    }
}

/* Not every viewer honours dominant-baseline, so the baseline is moved by hand. */
void shape_text(FILE *stream, struct point at, const char *class, const char *text)
{
    fprintf(stream, "<text x=\"%d\" y=\"%d\" class=\"%s\">", at.x, at.y + 4, class);
    shape_escape(stream, text, SIZE_MAX);
    fputs("</text>\n", stream);
}

void shape_box(FILE *stream, struct point corner, struct point size, const char *class)
{
    fprintf(stream, "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" class=\"%s\"/>\n", corner.x,
            corner.y, size.x, size.y, class);
}

void shape_arrow(FILE *stream, struct point from, struct point to, enum arrow arrow)
{
    fprintf(stream, "<path d=\"M%d %d", from.x, from.y);
    if (from.y != to.y)
        fprintf(stream, "V%d", to.y);
    if (from.x != to.x)
        fprintf(stream, "H%d", to.x);
    fprintf(stream,
            "\" fill=\"none\" stroke=\"%s\" stroke-width=\"%s\" stroke-dasharray=\"%s\" "
            "marker-end=\"url(#head%d)\"/>\n",
            arrows[arrow].colour, arrows[arrow].width, arrows[arrow].dashes, arrow);
}

void shape_mark(FILE *stream, struct point at, enum mark mark, unsigned number)
{
    static const char *const marks[] = {
        [MARK_RAISED] = "<path d=\"M0-11L3-5L10-6L6 0L10 6L3 5L0 11L-3 5L-10 6L-6 0L-10-6L-3-5z\" "
                        "fill=\"" RED "\"/>",
        [MARK_DECLINED] = "<circle r=\"8\" fill=\"#fff\" stroke=\"" RED "\" stroke-width=\"1.5\"/>",
        [MARK_MATCHED] = "<circle r=\"8.5\" fill=\"" GREEN "\"/>",
        [MARK_CANCELLED] = "<path d=\"M-5-5L5 5M5-5L-5 5\" stroke=\"#1f2328\" stroke-width=\"2\"/>",
        [MARK_OTHER] = "<circle r=\"3\" fill=\"" GREY "\"/>",
    };
    fprintf(stream, "<g transform=\"translate(%d %d)\">%s", at.x, at.y, marks[mark]);
    if (number)
        fprintf(stream, "<text y=\"4\" class=\"number%s\">%u</text>",
                mark == MARK_MATCHED ? " white" : "", number);
    fputs("</g>\n", stream);
}
