#include <ctype.h>

#include "sim/grade/report/agreement.h"
#include "sim/grade/report/changes.h"
#include "sim/grade/report/moments.h"
#include "sim/grade/report/report.h"
#include "sim/grade/report/words.h"
#include "sim/report/html.h"

// Over that of the other pages. This one is light, since it may be printed.
static const char style[] =
    "<style>\n"
    ":root{color-scheme:light;print-color-adjust:exact;-webkit-print-color-adjust:exact}\n"
    "body{background:#fff;color:#1a2230;max-width:920px;margin:2.5em auto}\n"
    "h1{font-size:2em;line-height:1.2;margin:0 0 .5em}\n"
    "h2{font-size:1.3em;margin:2em 0 .6em}h3{font-size:1.1em;margin:0}h2,h3{break-after:avoid}\n"
    "th,dt,small,figcaption,.dim,.note{color:#566273}.good{color:#00704f}.bad{color:#c22e12}\n"
    "small,figcaption,.note{font-size:13px;font-weight:normal}\n"
    ".kind{margin:0;letter-spacing:.08em;text-transform:uppercase}\n"
    ".verdict{border-left:5px solid;border-radius:4px;padding:.8em 1.1em}\n"
    ".verdict.good{background:#eaf7f1}.verdict.bad{background:#fdf0ec}\n"
    ".verdict p{margin:0;color:#1a2230}.verdict b{font-size:1.4em}\n"
    "td,th{border-color:#e4e8ee;padding:.5em 1em .5em 0}td:last-child{white-space:normal}\n"
    "td small{display:block}tr,section,figure,pre{break-inside:avoid}\n"
    "td:first-child{width:5.5em}.trials td:nth-child(2){width:46%}\n"
    "pre{background:#f3f5f8;border-radius:4px;padding:.7em 1em;margin:.6em 0;max-height:none}\n"
    "figure{margin:0}svg{display:block}dd{margin:0}ul{padding:0;list-style:none;columns:22em}\n"
    ".figures{display:flex;flex-wrap:wrap;gap:.6em 2.6em;margin:0 0 1.2em}\n"
    ".figures dt{font-size:13px}.figures dd{font-size:1.3em;font-weight:600}\n"
    ".pair{display:grid;grid-template-columns:1fr 1fr;gap:1.2em 2em}\n"
    ".check{display:grid;grid-template-columns:max-content 1fr;gap:0 1em;font-size:13px}\n"
    "article{border-top:1px solid #cbd3dd;margin-top:1.6em;padding-top:1em}\n"
    "article p{margin:.2em 0}article figure{margin-top:.8em}.narrow{display:none}\n"
    "@media screen and (max-width:660px){body{margin:1.2em auto}h1{font-size:1.6em}\n"
    ".wide,.trials tr:first-child{display:none}.narrow{display:block}\n"
    ".pair{grid-template-columns:1fr}.figures{gap:.6em 1.6em}\n"
    ".trials tr{display:grid;grid-template-columns:5.3em 1fr;border-bottom:1px solid #e4e8ee;"
    "padding:.5em 0}\n"
    ".trials tr>td:nth-child(n){width:auto;border:0;padding:0}.trials td+td{grid-column:2}}\n"
    "@media print{body{font-size:13px;margin:0}small,figcaption,.note,.check,pre{font-size:11px}\n"
    "td,th{padding-block:.25em}article{break-inside:avoid}h2+.note{break-after:avoid}}\n"
    "</style>\n";

static const char *capitalised(arena_t *arena, const char *text)
{
    char *copy = arena_printf(arena, "%s", text);
    copy[0] = (char)toupper((unsigned char)copy[0]);
    return copy;
}

static void write_verdict(FILE *stream, arena_t *arena, const card_t *card)
{
    static const char *const words[] = {"✓ Passed", "✗ Failed", "✗ Incomplete", "✗ Crashed"};
    fputs("<p class=\"kind note\">Report card</p>\n", stream);
    html_element(stream, "<h1>", card->device->name, "</h1>\n");
    fprintf(stream, "<div class=\"verdict %s\"><b>%s</b>",
            card->status == STATUS_PASSED ? "good" : "bad", words[card->status]);
    html_element(stream, "<p>", capitalised(arena, card_verdict(arena, card)), ".</p></div>\n");
    fputs("<p class=\"note\">The firmware ran unmodified on a simulated chip, with models of a "
          "body and its sensor. " CARD_DISCLAIMER "</p>\n",
          stream);
    if (card->device->trouble) {
        html_element(stream, "<h2>What went wrong</h2>\n<pre>", card->device->trouble, "</pre>\n");
    }
}

static void write_changes(FILE *stream, const changes_t *changes)
{
    html_element(stream, "<h2>Since the baseline</h2>\n<p class=\"note\">Compared with ",
                 changes->baseline, changes->first ? ".</p>\n" : ", nothing has changed.</p>\n");
    fputs("<ul>\n", stream);
    for (int is_worse = 1; is_worse >= 0; is_worse--) {
        for (const card_change_t *change = changes->first; change; change = change->next) {
            if (change->is_worse == is_worse) {
                html_element(stream,
                             is_worse ? "<li><b class=\"bad\">Worse:</b> "
                                      : "<li><b class=\"good\">Better:</b> ",
                             change->text, "</li>\n");
            }
        }
    }
    fputs("</ul>\n", stream);
}

static void write_trial(FILE *stream, const trial_result_t *trial)
{
    static const char *const classes[] = {"good", "bad", "dim"}, *const marks[] = {"✓", "✗", "–"};
    fprintf(stream, "<tr%s><td class=\"%s\">%s %s</td>",
            trial->status == TRIAL_SKIPPED ? " class=\"dim\"" : "", classes[trial->status],
            marks[trial->status], card_trial_statuses[trial->status]);
    html_element(stream, "<td><b>", trial->name, "</b>");
    if (trial->question) {
        html_element(stream, "<small>", trial->question, "</small>");
    }
    html_element(stream, "</td><td>", trial->answer, "");
    if (trial->status == TRIAL_FAILED && trial->cause) {
        html_element(stream, "<small class=\"bad\">", trial->cause, "</small>");
    }
    fputs("</td></tr>\n", stream);
}

static void write_trials(FILE *stream, const card_t *card)
{
    fputs("<h2>Trials</h2>\n<table class=\"trials\">\n"
          "<tr><th>Result</th><th>Trial</th><th>Answer</th></tr>\n",
          stream);
    for (int is_skipped = 0; is_skipped <= 1; is_skipped++) {
        for (size_t i = 0; i < card->trial_count; i++) {
            if ((card->trials[i].status == TRIAL_SKIPPED) == is_skipped) {
                write_trial(stream, &card->trials[i]);
            }
        }
    }
    fputs("</table>\n", stream);
}

static void write_found(FILE *stream, arena_t *arena, const device_t *device)
{
    fputs("<section><h2>What was found</h2>\n<table>\n", stream);
    if (device->setup) {
        html_element(stream, "<tr><td class=\"dim\">Setup</td><td>", device->setup, "</td></tr>\n");
    }
    for (vital_t vital = 0; vital < VITAL_COUNT; vital++) {
        const report_t *report = &device->reports[vital];
        if (report->certainty != CERTAINTY_NONE) {
            html_element(stream, "<tr><td class=\"dim\">",
                         capitalised(arena, card_vitals[vital].name), "</td>");
            html_element(stream, "<td>", report->where, "");
            html_element(stream, "<small>", card_certainties[report->certainty].text,
                         "</small></td></tr>\n");
        }
    }
    fputs("</table></section>\n", stream);
}

bool card_write_html(FILE *stream, const card_t *card, size_t worker_count, problem_t *problem)
{
    arena_t arena = {0};
    html_begin(stream, arena_printf(&arena, "%s: report card", card->device->name));
    fputs(style, stream);
    write_verdict(stream, &arena, card);
    if (card->changes) {
        write_changes(stream, card->changes);
    }
    if (card->trial_count > 0) {
        write_trials(stream, card);
    }
    write_found(stream, &arena, card->device);
    for (vital_t vital = 0; vital < VITAL_COUNT; vital++) {
        agreement_write(stream, card, vital);
    }
    arena_release(&arena);
    bool ok = moments_write(stream, card, worker_count, problem);
    html_end(stream);
    return ok;
}
