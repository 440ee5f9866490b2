#include "gba/conformance/report.h"

#include <stdio.h>
#include <string.h>

#include "gba/runtime/registers.h"
#include "gba/runtime/system.h"
#include "gba/runtime/text.h"

enum { MAX_RULES = 192, RULES_PER_PAGE = 5, ROWS_PER_RULE = 4, TEXT_INDENT = 5, VALUES_SIZE = 64 };

// In the order of the pages.
enum verdict { FAIL, DIFF, SAME, PASS, VERDICTS };

static const struct {
    const char *name;
    enum ink ink;
} verdicts[VERDICTS] = {
    [FAIL] = {"FAIL", INK_RED},
    [DIFF] = {"DIFF", INK_YELLOW},
    [SAME] = {"SAME", INK_BLUE},
    [PASS] = {"PASS", INK_GREEN},
};

struct rule {
    const char *text;
    enum verdict verdict;
    unsigned checks; // up to the one that is kept
    uint32_t seen, least, most;
    const char *unit; // NULL for an exact value
};

static struct rule current, rules[MAX_RULES];
static unsigned count, totals[VERDICTS];

static bool is_ruling(const struct rule *rule)
{
    return rule->verdict == SAME || rule->verdict == DIFF;
}

static bool holds(const struct rule *rule)
{
    return rule->verdict == SAME || rule->verdict == PASS;
}

static void describe(char text[VALUES_SIZE], const struct rule *rule)
{
    const char *other = is_ruling(rule) ? "OpenRFU" : "want";
    unsigned long seen = rule->seen, least = rule->least, most = rule->most;
    int used = holds(rule) ? 0 : snprintf(text, VALUES_SIZE, "#%u ", rule->checks);
    size_t left = VALUES_SIZE - (size_t)used;
    if (rule->unit) {
        snprintf(text + used, left, "saw %lu%s, %s %lu-%lu", seen, rule->unit, other, least, most);
    } else {
        snprintf(text + used, left, "saw %lX, %s %lX", seen, other, least);
    }
}

static void close_rule(void)
{
    if (!current.checks) {
        return;
    }
    if (current.verdict == PASS) {
        say("PASS %s", current.text);
    } else {
        char values[VALUES_SIZE];
        describe(values, &current);
        say("%s %s (%s)", verdicts[current.verdict].name, current.text, values);
    }
    totals[current.verdict]++;
    if (count < MAX_RULES) {
        rules[count++] = current;
    }
    current.checks = 0;
}

void report_start(void)
{
    count = 0;
    memset(totals, 0, sizeof totals);
}

void fact(const char *text)
{
    close_rule();
    current = (struct rule){.text = text, .verdict = PASS};
}

void ruling(const char *text)
{
    close_rule();
    current = (struct rule){.text = text, .verdict = SAME};
}

bool expect_within(uint32_t seen, uint32_t least, uint32_t most, const char *unit)
{
    bool held = seen >= least && seen <= most;
    if (holds(&current)) {
        current.checks++;
        current.seen = seen;
        current.least = least;
        current.most = most;
        current.unit = unit;
        if (!held) {
            current.verdict = is_ruling(&current) ? DIFF : FAIL;
        }
    }
    return held;
}

bool expect(uint32_t seen, uint32_t wanted)
{
    return expect_within(seen, wanted, wanted, NULL);
}

static void draw_rule(unsigned row, const struct rule *rule)
{
    int width = TEXT_COLUMNS - TEXT_INDENT;
    int length = (int)strlen(rule->text);
    while (length > width && rule->text[width] != ' ') {
        width--;
    }
    text_at(0, row, verdicts[rule->verdict].ink, "%s", verdicts[rule->verdict].name);
    text_at(TEXT_INDENT, row, INK_WHITE, "%.*s", width, rule->text);
    if (length > width) {
        text_at(TEXT_INDENT, ++row, INK_WHITE, "%s", rule->text + width + 1);
    }
    if (rule->verdict != PASS) {
        char values[VALUES_SIZE];
        describe(values, rule);
        text_at(TEXT_INDENT, row + 1, INK_GREY, "%s", values);
    }
}

static void draw_rules(unsigned page)
{
    unsigned position = 0;
    for (enum verdict verdict = FAIL; verdict < VERDICTS; verdict++) {
        for (unsigned i = 0; i < count; i++) {
            if (rules[i].verdict != verdict) {
                continue;
            }
            if (position / RULES_PER_PAGE == page) {
                draw_rule(position % RULES_PER_PAGE * ROWS_PER_RULE, &rules[i]);
            }
            position++;
        }
    }
}

static void draw_summary(const char *role)
{
    static const char *const meanings[VERDICTS] = {
        [PASS] = "known facts that hold",
        [FAIL] = "known facts that do not",
        [SAME] = "rulings met as in OpenRFU",
        [DIFF] = "rulings met otherwise",
    };
    static const enum verdict order[VERDICTS] = {PASS, FAIL, SAME, DIFF};

    text_centre(1, INK_WHITE, "Wireless adapter conformance");
    text_centre(3, INK_GREY, role);
    for (unsigned i = 0; i < VERDICTS; i++) {
        enum verdict verdict = order[i];
        text_at(2, 6 + 2 * i, totals[verdict] ? verdicts[verdict].ink : INK_GREY, "%s %3u %s",
                verdicts[verdict].name, totals[verdict], meanings[verdict]);
    }
    text_centre(15, totals[FAIL] ? INK_RED : INK_GREEN, totals[FAIL] ? "FAILED" : "PASSED");
}

static unsigned await_key(struct pad *pad)
{
    do {
        system_sleep(IRQ_VBLANK);
        pad_read(pad);
    } while (!(pad->pressed & (KEY_LEFT | KEY_RIGHT | KEY_START)));
    return pad->pressed;
}

void report_finish(const char *role)
{
    close_rule();
    say("Summary: %u passed, %u failed; %u rulings as in OpenRFU, %u different. %s.", totals[PASS],
        totals[FAIL], totals[SAME], totals[DIFF], role);

    struct pad pad = {.held = KEY_ALL};
    unsigned pages = 1 + (count + RULES_PER_PAGE - 1) / RULES_PER_PAGE;
    for (unsigned page = 0, keys = 0; !(keys & KEY_START);) {
        text_clear();
        if (page) {
            draw_rules(page - 1);
        } else {
            draw_summary(role);
        }
        text_at(0, TEXT_ROWS - 1, INK_GREY, "Page %2u/%u  LEFT, RIGHT  START: again", page + 1,
                pages);
        keys = await_key(&pad);
        page = (page + (keys & KEY_LEFT ? pages - 1 : 1)) % pages;
    }
}
