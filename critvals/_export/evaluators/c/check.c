/* Compare the evaluator with the library's own answers. In this folder:
 *
 *     cc -std=c99 check.c critvals.c critvals_data.c -lm -o check && ./check */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "critvals.h"

enum { NAME, PARAMS, NOBS, LAGS, KIND, INPUT, EXPECTED, TOLERANCE, FIELDS };

/* Names are percent-encoded. */
static void decode(char *text) {
    char *out = text;
    for (unsigned byte; *text; out++) {
        int is_coded = sscanf(text, "%%%2x", &byte) == 1 && *text == '%';
        *out = is_coded ? (char)byte : *text;
        text += is_coded ? 3 : 1;
    }
    *out = 0;
}

static int agrees(const char *row) {
    char field[FIELDS][1024];
    for (int i = 0; i < FIELDS; i++) {
        int length = (int)strcspn(row, "\t");
        snprintf(field[i], sizeof field[i], "%.*s", length, row);
        row += length + (row[length] != 0);
    }
    decode(field[NAME]);
    critvals_law law;
    int refused = critvals_find(&law, field[NAME], field[PARAMS], atof(field[NOBS]), atoi(field[LAGS])) != CRITVALS_OK;
    if (!strcmp(field[KIND], "refuse")) return refused;
    double input = atof(field[INPUT]), expected = atof(field[EXPECTED]), tolerance = atof(field[TOLERANCE]);
    if (!strcmp(field[KIND], "extrapolated")) return critvals_extrapolated(&law, input) == expected;
    if (!strcmp(field[KIND], "pvalue")) return fabs(critvals_pvalue(&law, input) - expected) <= tolerance * expected;
    return fabs(critvals_critical_value(&law, input) - expected) <= tolerance * fmax(fabs(expected), 1);
}

int main(void) {
    char row[4096];
    int rows = 0, passed = 0;
    FILE *file = fopen("vectors.tsv", "r");
    if (!file || !fgets(row, sizeof row, file)) {
        perror("vectors.tsv");
        return 2;
    }
    for (; fgets(row, sizeof row, file); rows++) {
        if (agrees(row)) passed++;
        else printf("FAIL %s", row);
    }
    fclose(file);
    printf("%d of %d vectors agree\n", passed, rows);
    return passed != rows;
}
