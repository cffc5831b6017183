#include "sim/plot/svg.h"

#include "sim/base/text.h"

// Of the usual fixed-width fonts, the widest.
#define CHARACTER_WIDTH (0.602F * TEXT_SIZE)

static FILE *stream_of(painter_t *painter)
{
    return ((svg_t *)painter)->stream;
}

static colour_t on_white(colour_t colour)
{
    static const colour_t pairs[][2] = {
        {COLOUR_PANEL, 0xF8FAFC},  {COLOUR_RAISED, 0xCBD3DD}, {COLOUR_GRID, 0xE4E8EE},
        {COLOUR_DIM, 0x566273},    {COLOUR_TEXT, 0x1A2230},   {COLOUR_SKY, 0x0072B2},
        {COLOUR_ORANGE, 0xD97B00}, {COLOUR_GREEN, 0x00805E},  {COLOUR_PURPLE, 0xB0558A},
        {COLOUR_YELLOW, 0x8A7D00}, {COLOUR_FAILURE, 0xC22E12}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        if (faded(colour, 0xFF) == pairs[i][0]) {
            return faded(pairs[i][1], (uint8_t)(colour >> 24));
        }
    }
    return colour;
}

static void write_colour(painter_t *painter, const char *attribute, colour_t colour)
{
    colour = ((svg_t *)painter)->is_on_white ? on_white(colour) : colour;
    fprintf(stream_of(painter), " %s=\"#%06x%02x\"", attribute, colour & 0xFFFFFFU, colour >> 24);
}

static void fill(painter_t *painter, box_t box, colour_t colour)
{
    FILE *stream = stream_of(painter);
    fprintf(stream, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\"", box.x, box.y,
            box.width, box.height);
    write_colour(painter, "fill", colour);
    fputs("/>\n", stream);
}

static void text(painter_t *painter, float x, float y, colour_t colour, const char *words)
{
    FILE *stream = stream_of(painter);
    fprintf(stream, "<text x=\"%.1f\" y=\"%.1f\"", x, y + TEXT_SIZE / 3);
    write_colour(painter, "fill", colour);
    fputc('>', stream);
    write_xml_text(stream, words);
    fputs("</text>\n", stream);
}

// Each unbroken stretch is an outline: along its tops, and back along its bottoms.
static void band(painter_t *painter, float x, const span_t *columns, size_t count, colour_t colour)
{
    FILE *stream = stream_of(painter);
    fputs("<path d=\"", stream);
    for (size_t start = 0, end = 0; start < count; start = ++end) {
        for (; end < count && !isnan(columns[end].low); end++) {
            fprintf(stream, "%c%.0f.5 %.1f", end == start ? 'M' : ' ', x + (float)end,
                    columns[end].low);
        }
        for (size_t i = end; i > start; i--) {
            fprintf(stream, " %.0f.5 %.1f%s", x + (float)(i - 1), columns[i - 1].high,
                    i - 1 == start ? "Z" : "");
        }
    }
    fputs("\" stroke-width=\"0.8\" stroke-linejoin=\"round\"", stream);
    write_colour(painter, "fill", colour);
    write_colour(painter, "stroke", colour);
    fputs("/>\n", stream);
}

// Each run of lit pixels in a row is a line.
static void dots(painter_t *painter, box_t box, const bitmap_t *pixels, colour_t colour)
{
    FILE *stream = stream_of(painter);
    fprintf(stream, "<path transform=\"matrix(%g 0 0 %g %g %g)\" d=\"",
            box.width / (float)pixels->width, box.height / (float)pixels->height, box.x, box.y);
    for (int y = 0; y < pixels->height; y++) {
        for (int start = 0, end = 0; start < pixels->width; start = ++end) {
            while (end < pixels->width && pixels->lit[y][end]) {
                end++;
            }
            if (end > start) {
                fprintf(stream, "M%d %d.5h%d", start, y, end - start);
            }
        }
    }
    fputs("\" shape-rendering=\"crispEdges\"", stream);
    write_colour(painter, "stroke", colour);
    fputs("/>\n", stream);
}

svg_t svg_begin(FILE *stream, float width, float height)
{
    fprintf(stream, "<svg viewBox=\"0 0 %.0f %.0f\" font-size=\"%.0f\" role=\"img\">\n", width,
            height, TEXT_SIZE);
    return (svg_t){{CHARACTER_WIDTH, 1, fill, text, band, dots}, .stream = stream};
}

void svg_end(svg_t *svg)
{
    fputs("</svg>\n", svg->stream);
}

void svg_line(svg_t *svg, float x, float y, float to_x, float to_y, colour_t colour)
{
    fprintf(svg->stream, "<path d=\"M%.1f %.1f %.1f %.1f\" stroke-width=\"1.5\"", x, y, to_x, to_y);
    write_colour(&svg->painter, "stroke", colour);
    fputs("/>\n", svg->stream);
}

void svg_dot(svg_t *svg, float x, float y, float radius, colour_t colour)
{
    fprintf(svg->stream, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%g\"", x, y, radius);
    write_colour(&svg->painter, "fill", colour);
    fputs("/>\n", svg->stream);
}
